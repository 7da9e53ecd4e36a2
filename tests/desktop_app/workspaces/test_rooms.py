"""The Rooms workspace, worked with the mouse."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop_app.core.dialogs import Button
from desktop_app.worlds.building.rooms.log_dialog import LogDialog
from desktop_app.worlds.building.rooms.table_model import COLUMNS
from desktop_app.worlds.building.view.ducts import handler_colour
from sim import check_air, new_building
from sim.worlds.building.measures.charts import FAILS, PASSES
from tests.desktop_app.user import building_part, pixels, share_of
from tests.sim.building.air.made_up_logs import made_up_log

CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def user(start):
    user = start("choir", run__replicates=100)
    school = new_building("school", pupils=75, classrooms=3)
    user.window.document.replace(school.with_values({"run.replicates": 100, "run.duration": 14}))
    user.wait_for_results()
    return user


def rooms_of(user):
    workspace = user.switch_to("Rooms")
    user.wait(lambda: workspace.checker.fresh)
    return workspace


def middle(table, row, name):
    return table.visualRect(table.content.index(row, COLUMNS.index(name))).center()


def select(user, table, name, first, last):
    user.drag(table.viewport(), middle(table, first, name), middle(table, last, name))


def type_into(user, table, text):
    QTest.keyClick(table, Qt.Key.Key_F2)
    editor = table.indexWidget(table.currentIndex())
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.qtbot.wait(20)


def column_of(table, name):
    return [table.content.text_of(place, name) for place in table.content.order]


def drop(user, path, widget, at):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    place = QPointF(widget.mapTo(user.window, at))
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(place, Qt.DropAction.CopyAction, data, *buttons))
    user.wait(lambda: isinstance(QApplication.activeModalWidget(), LogDialog))
    return QApplication.activeModalWidget()


def test_from_a_new_school_to_what_to_buy_in_five_clicks(start, tmp_path):
    user = start("choir", run__replicates=100)
    dialog = user.new("School")  # File, New, School
    user.click(dialog.finish)
    user.window.document.edit({"run.replicates": 200})  # only to keep the test short
    user.wait_for_results()
    card = building_part(user.simulate).answer
    assert card.stuffy.text().startswith("7 rooms get stuffy")
    user.press(card.check_air)
    workspace = user.window.workspace
    user.wait(workspace.take.isEnabled)
    assert workspace.answer.text() == "All 8 rooms in use fall short of the CDC's guideline (2023)."
    assert workspace.list.text().startswith("For every room to meet it, buy 17 × Air cleaner")
    assert column_of(workspace.table, "remedies")[0] == "2 × Air cleaner, or 5 air changes"
    assert share_of(pixels(workspace.plan.grab().toImage()), FAILS.on_light, 3) > 0.1
    user.will_pick_file(tmp_path / "air.pdf")
    user.press(workspace.report)
    user.wait(lambda: not user.window.exports.busy)
    assert (tmp_path / "air.pdf").read_bytes().startswith(b"%PDF")
    user.will_answer(Button.Apply)
    user.press(workspace.take)
    user.wait(lambda: workspace.answer.text().startswith("Every room in use meets"))
    plan = pixels(workspace.plan.grab().toImage())
    assert share_of(plan, PASSES.on_light, 3) > 0.1 > 0.01 > share_of(plan, FAILS.on_light, 3)
    assert "Cleaners of 800 m³/h to a room (in Class 1, " in workspace.notes.text()
    user.select(workspace.form.page.fields["advice.guideline"].list, "WHO")
    user.wait(lambda: "fall short of the WHO" in workspace.answer.text())


def test_many_cells_are_changed_at_once_in_the_order_shown_and_undone_together(user):
    table, before = rooms_of(user).table, user.scenario
    header, column = table.horizontalHeader(), COLUMNS.index("area")
    heading = header.rect().center()
    heading.setX(header.sectionViewportPosition(column) + 20)
    for _ in range(2):
        user.click(header.viewport(), heading)
    areas = [float(each) for each in column_of(table, "area")]
    assert areas == sorted(areas, reverse=True) and column_of(table, "name")[0] == "Dining hall"
    largest = table.content.order[:2]
    select(user, table, "air_changes", 0, 1)
    type_into(user, table, "300 L/s")
    flows = check_air(user.scenario, "who").rooms.values()
    assert [at for at, each in enumerate(flows) if abs(each.clean_air - 1080) < 5] == sorted(
        largest
    )
    type_into(user, table, "plenty")
    assert "air changes: " in user.window.workspace.message.text()
    user.choose("Edit", "Undo")
    assert user.scenario == before


def test_a_block_is_pasted_whole_or_not_at_all_and_a_copy_changes_nothing(user):
    table, before = rooms_of(user).table, user.scenario
    QTest.keyClick(table, Qt.Key.Key_A, CONTROL)
    for key in (Qt.Key.Key_C, Qt.Key.Key_V):
        QTest.keyClick(table, key, CONTROL)
    assert QApplication.clipboard().text().startswith("Room\tUse\tArea, m²")
    assert user.scenario == before and not user.window.workspace.message.property("refused")
    user.click(table.viewport(), middle(table, 1, "name"))
    for text, names in (
        ("Oak\tGym\t50,5\t2.8\r\nElm\t\t40\tlow\r\n", ["Class 2", "Class 3"]),
        ("Oak\tGym\t50,5\t2.8\r\nElm\t\t40\t\r\n", ["Oak", "Elm"]),
    ):
        QApplication.clipboard().setText(text)
        QTest.keyClick(table, Qt.Key.Key_V, CONTROL)
        assert [each.name for each in user.scenario.rooms[1:3]] == names
    values = [(each.use, each.area, each.ceiling) for each in user.scenario.rooms[1:3]]
    assert values == [("gym", 50.5, 2.8), ("auto", 40, 3)]
    assert user.scenario.groups[0].schedule[0].places == ("Class 1", "Oak", "Elm")
    select(user, table, "area", 1, 2)
    QTest.keyClick(table, Qt.Key.Key_Delete)
    assert {each.area for each in user.scenario.rooms} == {"auto"}


def test_a_wing_gets_a_new_air_handler_with_the_mouse_and_both_plans_show_it(user):
    workspace = rooms_of(user)
    table = workspace.table
    select(user, table, "air_handler", 0, 1)
    user.click(table.viewport(), middle(table, 0, "air_handler"))
    editor = table.indexWidget(table.currentIndex())
    user.wait(editor.view().isVisible)
    editor.view().setCurrentIndex(editor.model().index(editor.findText("A new air handler"), 0))
    QTest.keyClick(editor.view(), Qt.Key.Key_Return)
    assert [each.air_handler for each in user.scenario.rooms[:3]] == [*["Air handler"] * 2, "none"]
    user.qtbot.wait(10)
    fields = workspace.form.page.fields["air_handlers"].items[0].fields
    user.select(fields["filter"].kinds, "MERV 13")
    assert user.scenario.air_handlers[0].filter == 0.77
    user.wait(lambda: "is only assumed" in workspace.notes.text())
    colour = handler_colour(0).name()
    assert share_of(pixels(workspace.plan.grab().toImage()), colour, 3) > 0
    user.switch_to("Simulate")
    assert "through the ducts" in user.wait_for_results().answer
    assert share_of(user.picture(), colour, 3) > 0


def test_a_log_that_is_dropped_on_a_room_gives_it_its_air_changes(user, tmp_path):
    path = made_up_log(3, "school", 1.6, 5).write(tmp_path / "class.csv")
    plan = rooms_of(user).plan
    at = plan.camera.to_screen(QPointF(*user.scenario.rooms[1].middle)).toPoint()
    dialog = drop(user, path, plan, at)
    user.wait(dialog.use.isEnabled)
    assert dialog.room.currentText() == "Class 2" and dialog.chart.chart.dated
    user.click(dialog.use)
    found = [each.air_changes for each in user.scenario.rooms[:3]]
    assert found == pytest.approx([1, 1.6, 1], abs=0.11)


def test_a_log_that_is_opened_as_case_counts_is_sent_here(user, tmp_path):
    path = made_up_log(3, "school", 1.6, 5).write(tmp_path / "class.csv")
    at = user.view.camera.to_screen(QPointF(*user.scenario.rooms[2].middle)).toPoint()
    dialog = drop(user, path, user.view, at)
    user.wait(dialog.use.isEnabled)
    assert dialog.room.currentText() == "Class 3" and user.window.switcher.chosen == "Rooms"
    dialog.reject()
    assert not user.switch_to("Data").data.all


def test_the_list_follows_ones_own_product_here_and_in_measures(user):
    rooms = rooms_of(user)
    user.press(rooms.prices)
    user.qtbot.wait(150)
    user.enter(rooms.form.page.fields["products"].items[0].fields["cleaner"].box, "2000")
    user.wait(lambda: "buy 5 × Air cleaner" in rooms.list.text())
    user.press(rooms.choices)
    workspace = user.window.workspace
    user.wait(workspace.adviser.finished)
    assert workspace.answer.text().startswith("For every room to meet the CDC's")
    assert workspace.budget.plan.units and not workspace.budget.money.isVisible()


def test_only_a_building_is_offered_its_workspaces(user):
    def offered():
        return [each.text() for each in user.window.switcher.actions() if each.isVisible()]

    rooms_of(user)
    user.window.document.history.undo()
    assert offered()[:3] == ["Simulate", "Rooms", "Measures"]
    user.window.document.edit({"world.kind": "planet"})
    assert offered() == ["Simulate", "Study", "Optimise", "Data"]
    assert user.window.workspace is user.simulate
