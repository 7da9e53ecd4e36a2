"""The Measures workspace, worked with the mouse."""

import re

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFrame

from desktop_app.core.dialogs import Button
from sim import rank_measures
from tests.desktop_app.user import building_part

TWO = [
    {"name": "Masks", "cost": 400, "policies": [{"kind": "masks"}]},
    {"name": "Air", "cost": 900, "policies": [{"kind": "ventilation", "air_changes": 3}]},
]


@pytest.fixture
def user(start):
    return start("office-building", run__replicates=300, measures=TWO)


def test_a_head_teacher_gets_from_the_gallery_to_a_report_in_six_clicks(start, tmp_path):
    user = start("choir", run__replicates=100)
    user.press(user.window.files.gallery)
    user.wait(QApplication.activeModalWidget)
    user.click(QApplication.activeModalWidget().cards["school-building"])
    user.window.document.edit({"run.replicates": 200})  # only to keep the test short
    workspace = user.switch_to("Measures")
    user.press(workspace.try_usual)
    user.wait(workspace.report.isEnabled)
    user.will_pick_file(tmp_path / "school.pdf")
    user.press(workspace.report)
    user.wait(lambda: not user.window.exports.busy)
    assert (tmp_path / "school.pdf").read_bytes().startswith(b"%PDF")
    shown = f"{workspace.as_it_is.text()} {workspace.answer.text()}"
    assert shown == rank_measures(user.scenario).answer
    assert len(workspace.ranking.content.rows) == len(user.scenario.measures) + 1


def click_cell(user, table, row):
    index = table.content.index(row, 0)
    table.scrollTo(index)
    user.click(table.viewport(), table.visualRect(index).center())


def click_room(user, plan, place):
    user.click(plan, plan.camera.to_screen(QPointF(*user.scenario.rooms[place].middle)).toPoint())


def test_the_list_is_shown_on_the_plan_and_can_be_taken(start):
    user = start("office-building", run__replicates=300, measures=TWO, products=[{}])
    workspace = user.switch_to("Measures")
    page = workspace.budget
    user.enter(page.money, "1200")
    user.wait(lambda: workspace.adviser.finished() and workspace.adviser.advice.best)
    best = workspace.adviser.advice.best
    assert best.winner.other_measures == user.scenario.measures[:1]
    assert page.plan.units == {each.room: each.count for each in best.winner.purchases} != {}
    assert rank_measures(user.scenario, budget=1200).best_in_words.startswith(
        workspace.answer.text()
    )
    user.will_answer(Button.Apply)
    user.press(page.take)
    user.wait(lambda: user.scenario.policies)
    assert [each.name for each in user.scenario.measures] == ["Air"]
    assert page.budget is None and not page.money.text()
    user.wait(workspace.adviser.ranked)
    assert workspace.adviser.advice.ranking.baseline.new_cases == best.winner.new_cases
    user.window.document.history.undo()
    assert not user.scenario.policies and len(user.scenario.measures) == 2


def test_each_budget_that_is_clicked_is_the_one_that_is_offered(user, tmp_path):
    workspace = user.switch_to("Measures")
    page = workspace.budget
    user.enter(page.money, "1000")
    user.wait(workspace.adviser.finished)
    assert [row[::3] for row in page.table.content.rows] == [
        ("0", "Nothing"),
        ("500", "Masks"),
        ("1,000", "Nothing"),
        ("1,500", "Air"),
        ("2,000", "Nothing"),
    ]
    for row, names in ((1, ["Masks"]), (3, ["Masks", "Air"])):
        click_cell(user, page.table, row)
        assert re.findall(r"“(\w+)”", workspace.answer.text()) == names
        user.will_pick_file(path := tmp_path / f"{row}.html")
        user.press(workspace.report)
        user.wait(lambda: not user.window.exports.busy)
        assert workspace.answer.text() in path.read_text("utf-8").replace("\u00a0", " ")
        asked = user.will_answer(Button.Cancel)
        user.press(page.take)
        user.wait(lambda asked=asked: asked)
        assert re.findall(r"• (\w+):", asked[0]) == names
    assert not user.scenario.policies


def test_two_cleaners_in_two_rooms_take_three_clicks_and_no_card_lies_in_another(user):
    workspace = user.switch_to("Measures")
    user.wait(workspace.adviser.ranked)
    for place in (1, 2):
        click_room(user, workspace.budget.plan, place)
    user.press(workspace.budget.try_placed)
    added, names = user.scenario.measures[-1], tuple(each.name for each in user.scenario.rooms[1:3])
    assert [(each.cleaner, each.room) for each in added.policies] == [(400, names)]
    assert added.cost == 700 and not workspace.budget.plan.units
    user.wait(workspace.adviser.ranked)
    rows = [row[0] for row in workspace.ranking.content.rows]
    click_cell(user, workspace.ranking, next(n for n, row in enumerate(rows) if added.name in row))
    card = workspace.candidates.page.fields["measures"].items[2]
    user.wait(card.fields["policies"].items[0].fields["cleaner"].isVisible)
    assert card.findChildren(QFrame, "tile") == []


def test_columns_sort_and_closures_stay_apart(start):
    rota = {"name": "Rota", "cost": 1, "policies": [{"kind": "rota"}]}
    user = start("office-building", run__replicates=300, measures=[*TWO, rota])
    table = user.switch_to("Measures").ranking
    user.wait(user.window.workspace.adviser.ranked)
    header, cost = table.horizontalHeader(), table.content.columns.index("Cost")
    for order in (["Masks", "Air"], ["Air", "Masks"]):
        user.click(header.viewport(), QPoint(header.sectionViewportPosition(cost) + 20, 8))
        names = [re.sub(r"^[\d=\u2007]*", "", row[0]) for row in table.content.rows]
        assert names == [*order, "Rota (keeps people away)", "As it is"]
        assert table.outcome_at(0).name == order[0]


def test_the_aim_is_chosen_with_the_mouse_and_the_headline_follows(start):
    user = start("care-home-building", run__replicates=200, measures=TWO)
    workspace = user.switch_to("Measures")
    user.wait(workspace.adviser.ranked)
    assert "of the Residents" in workspace.as_it_is.text()
    fields = workspace.candidates.page.fields
    menu = fields["advice.protect"].button.menu()
    for name, protect in (("Day carers", ("Day carers",)), ("Everybody", ())):
        menu.aboutToShow.emit()
        menu.popup(QPoint(50, 50))
        action = next(each for each in menu.actions() if each.text() == name)
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        assert user.scenario.advice.protect == protect
    user.select(fields["advice.goal"].list, "Days off")
    user.wait(workspace.adviser.ranked)
    assert workspace.as_it_is.text().startswith("As it is, people have about")


def test_a_budget_outlasts_cancel_and_can_be_cleared(user):
    workspace = user.switch_to("Measures")
    user.wait(workspace.adviser.finished)
    user.enter(workspace.budget.money, "1000")
    user.press(workspace.cancel)
    assert workspace.report.isEnabled() and not workspace.adviser.finished()
    user.press(workspace.budget.search)
    user.wait(workspace.adviser.finished)
    assert workspace.answer.text().startswith("Within a budget of 1,000")
    workspace.budget.money.selectAll()
    QTest.keyClick(workspace.budget.money, Qt.Key.Key_Delete)
    user.wait(workspace.adviser.finished)
    assert not workspace.adviser.advice.best and "Give a budget" in workspace.budget.words.text()
    assert not workspace.budget.problem.text()


def test_the_days_away_can_be_given_as_a_share(user):
    page = user.switch_to("Measures").budget
    user.enter(page.days, "5 %")
    assert page.budget.days == 0.05 * 80 * 40
    user.enter(page.days, "some")
    assert "days away" in page.problem.text() and page.budget.days == 160


def test_it_can_be_cancelled_and_goes_on(user):
    workspace = user.switch_to("Measures")
    user.press(workspace.cancel)
    assert not (workspace.adviser.running or workspace.report.isEnabled())
    user.press(workspace.resume)
    user.wait(workspace.report.isEnabled)
    user.click(
        workspace.ranking.viewport(),
        workspace.ranking.visualRect(workspace.ranking.content.index(1, 0)).center(),
    )
    user.qtbot.wait(5)
    user.enter(workspace.candidates.page.fields["measures"].items[1].fields["cost"].box, 50)
    assert not workspace.report.isEnabled()
    user.wait(workspace.adviser.ranked)
    assert workspace.ranking.content.rows[1][-2] == "50"


def test_a_change_that_was_compared_is_kept_as_a_measure(user):
    before = user.scenario
    user.tab(user.simulate.results.pages, "Compare")
    user.press(user.simulate.compare.pin)
    user.type("rooms.2.air_changes", 9)
    user.wait(building_part(user.simulate).keep.isVisible)
    QTimer.singleShot(100, lambda: QApplication.activeModalWidget().accept())
    user.press(building_part(user.simulate).keep)
    assert user.scenario.measures[-1].changes == ("rooms.Meeting room.air_changes=9",)
    assert user.scenario.rooms == before.rooms
    user.wait(user.window.workspace.adviser.ranked)
