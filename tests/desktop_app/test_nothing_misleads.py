"""No work is lost, nothing changes silently, and no number reads as another."""

import threading

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from desktop_app.core.dialogs import Button
from desktop_app.runs import playback
from desktop_app.views.world.world_view import WorldView
from desktop_app.widgets.table_view import TableView
from sim import State, load_scenario
from sim.charts.colours import STATE_COLOURS
from sim.export.table import Table
from tests.desktop_app.user import pixels, share_of
from tests.helpers import scenario


@pytest.mark.parametrize(
    "replace",
    [
        lambda user: user.select(user.simulate.form.presets, "Crowded facility"),
        lambda user: user.click(user.new("Facility").finish),
    ],
)
def test_an_edited_preset_is_not_replaced_without_a_question(user, replace, tmp_path):
    user.type("disease.radius", 9)
    user.will_answer(Button.Cancel)
    replace(user)
    assert user.scenario == scenario(disease__radius=9)
    assert user.simulate.form.presets.currentIndex() == -1
    user.will_answer(Button.Save)
    user.will_pick_file(tmp_path / "radius 2.5")
    replace(user)
    assert load_scenario(tmp_path / "radius 2.5.toml") == scenario(disease__radius=9)
    assert user.scenario.disease.radius == 4


def test_a_stray_key_does_not_replace_the_scenario(user):
    user.type("population.size", 77)
    user.add("groups")
    before, presets = user.scenario, user.simulate.form.presets
    assert QApplication.focusWidget() is not presets
    for key in (Qt.Key.Key_End, Qt.Key.Key_E, Qt.Key.Key_PageDown, Qt.Key.Key_Down):
        QTest.keyClick(presets, key)
    presets.hidePopup()
    assert user.scenario == before


def test_another_scenario_drops_the_pin(user):
    user.choose("Run", "Pin")
    user.wait(lambda: user.simulate.comparer.comparison)
    user.select(user.simulate.form.presets, "Crowded facility")
    user.wait_for_results()
    assert user.simulate.comparer.pinned is None


def test_the_window_shows_the_warnings_of_runs_and_comparisons(start):
    user = start(policies=[{"start": 550, "end": 4000}])
    results = user.simulate.results
    assert "2 waves" in results.warning.text() and results.tiles["alpha"].below.text() == "poor fit"
    user.choose("Run", "Pin")
    user.type("run.time_step", 2)
    user.wait(lambda: "per step" in results.warning.text())
    assert results.warning.isVisible()


def test_a_range_says_that_it_is_of_other_repeats(start):
    results = start(population__size=100, world__width=50, run__replicates=3).simulate.results
    while " to " not in results.tiles["alpha"].below.text():
        QTest.qWait(20)
    assert "repeats" in results.ranges_note.text() and results.ranges_note.isVisible()


def test_what_changes_with_an_edit_is_said(start):
    user = start()
    note = user.simulate.form.note
    user.select(user.field("disease.model").list, "SIS")
    assert note.isVisible() and "“Longest run” changed with it, from 1000000 to 5000" in note.text()
    user.type("disease.radius", 5)
    assert not note.isVisible()
    user.select(user.field("world.kind").list, "Planet")
    user.add("outbreaks")
    assert "“First cases, at random” changed with it, from 200 to 0" in note.text()


def test_another_unit_of_time_leaves_the_outbreak_as_it_is(start):
    user = start("office", run__replicates=2)
    before = user.wait_for_results()
    user.select(user.field("run.time_unit").list, "Days")
    assert user.field("disease.infectious_time").box.text() == "4"
    assert user.wait_for_results().numbers["ever_infected"] == before.numbers["ever_infected"]


def test_the_old_agents_go_while_another_engine_compiles(user, monkeypatch):
    compiled, compile_kernels = threading.Event(), playback.compile_kernels
    monkeypatch.setattr(playback, "kernels_are_ready", lambda _: False)
    monkeypatch.setattr(
        playback, "compile_kernels", lambda each: compiled.wait(30) and compile_kernels(each)
    )
    user.window.files.open_preset("office")
    blue = share_of(user.picture(), STATE_COLOURS[State.SUSCEPTIBLE].on_light)
    shown = user.view.snapshot
    compiled.set()
    assert blue < 0.001 and shown.scenario.world.width == 36


def test_a_box_grows_with_its_number(start):
    user = start(run__time_unit="minutes", run__seed=2**62)
    for box in (user.field("run.duration").box, user.simulate.world.transport.seed.box):
        user.qtbot.wait(10)
        assert box.cursorPositionAt(QPoint(box.width() - 1, 8)) == len(box.text())
        assert box.cursorPositionAt(QPoint(0, 8)) == 0


def test_a_number_at_a_tables_edge_is_not_shown_in_part(qtbot):
    def picture(number, width):
        qtbot.addWidget(table := TableView("Numbers"))
        table.show_table(Table(("A long heading", "Another"), [(1, number)]))
        table.resize(table.columnWidth(0) + table.columnWidth(1) - width, 100)
        table.show()
        return pixels(table.viewport().grab().toImage())

    assert (picture(100_000, 25) == picture(999_999, 25)).all()
    assert (picture(100_000, -9) != picture(999_999, -9)).any()


def test_a_right_click_on_a_plot_leaves_the_run_where_it_is(user):
    canvas = user.simulate.curves.chart_view.canvas
    QTest.mouseClick(canvas, Qt.MouseButton.RightButton, pos=canvas.rect().center())
    assert user.simulate.playback.step_wanted == 0
    user.click(canvas)
    assert user.simulate.playback.step_wanted > 0


def test_an_immune_agent_has_no_chance_of_infection(start):
    user = start(population__susceptible_share=0)
    user.simulate.playback.inspect(5)
    user.wait(lambda: "None: immune" in user.simulate.inspector.details.text())


def test_a_new_zone_is_in_sight_and_open_cards_stay_open(start):
    user = start("care-home", run__replicates=1)
    user.field("groups.2.size")
    user.add("zones")
    user.qtbot.wait(500)
    form = user.simulate.form
    last = form.page.fields["zones"].items[2].fields["height"]
    assert last.visibleRegion().boundingRect() == QRect(QPoint(), last.size())
    assert user.field("groups").items[1].fields["size"].isVisible()


def test_open_offers_case_counts_too(user, tmp_path):
    (tmp_path / "cases.csv").write_text("day,total\n1,1\n2,5\n3,9\n")
    data, filters = user.switch_to("Data"), []
    user._when_open(QFileDialog, lambda dialog: filters.append(dialog.nameFilters()[0]))
    user.will_pick_file(tmp_path / "cases.csv")
    user.choose("File", "Open…")
    user.wait(lambda: data.data.current)
    assert "*.csv" in filters[0]


def test_a_closed_menu_leaves_nothing_behind_after_optimise(user):
    user.switch_to("Optimise")
    user.qtbot.wait(300)
    user.switch_to("Simulate")
    user.simulate.ensemble.stop()
    window = user.window

    def on_screen():
        user.qtbot.wait(400)
        corner = window.mapToGlobal(QPoint(0, 40))
        return pixels(window.screen().grabWindow(0, corner.x(), corner.y(), 280, 250).toImage())

    before = on_screen()
    user.choose("File")
    assert (on_screen() != before).mean() > 0.05
    QApplication.activePopupWidget().close()
    assert (on_screen() != before).mean() < 0.005
    native = [each for each in window.findChildren(QWidget) if each.internalWinId()]
    assert all(each.isWindow() or isinstance(each, WorldView) for each in native)


def test_a_study_says_when_the_scenario_has_moved_on(start):
    user = start(population__size=100, world__width=50, run__replicates=2)
    study = user.switch_to("Study")
    user.enter(study.form.first.last, 100)
    user.press(study.run)
    user.wait(lambda: study.figures.study and not study.work.running)
    assert "as it was" not in study.figures.warning.text()
    user.switch_to("Simulate")
    user.type("disease.radius", 9)
    assert "as it was" in study.figures.warning.text()
