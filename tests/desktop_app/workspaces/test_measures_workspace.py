"""The Measures workspace, worked with the mouse."""

import re

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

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
    assert workspace.answer.text() == rank_measures(user.scenario).answer
    assert len(workspace.ranking.content.rows) == len(user.scenario.measures) + 1


def test_a_click_on_the_front_takes_its_set(user):
    workspace = user.switch_to("Measures")
    user.enter(workspace.budget.money, "1000")
    user.wait(lambda: workspace.adviser.finished() and workspace.adviser.advice.best)
    best, chart = workspace.adviser.advice.best, workspace.budget.chart_view
    assert best.winner.name == "Masks"
    user.qtbot.wait(50)
    user.will_answer(Button.Apply)
    user.click(chart.canvas, chart.pixel_of(400, best.winner.new_cases))
    user.wait(lambda: user.scenario.policies)
    assert [each.name for each in user.scenario.measures] == ["Air"]
    user.wait(workspace.adviser.ranked)
    assert workspace.adviser.advice.ranking.baseline.new_cases == best.winner.new_cases
    user.window.document.history.undo()
    assert not user.scenario.policies and len(user.scenario.measures) == 2


@pytest.mark.parametrize("by", ["chart", "table"])
def test_each_set_that_is_clicked_is_the_one_that_is_offered(user, by):
    workspace = user.switch_to("Measures")
    user.enter(workspace.budget.money, "5000")
    user.wait(workspace.adviser.finished)
    page, front = workspace.budget, workspace.adviser.advice.best.front
    assert [each.name for each in front] == ["As it is", "Masks", "Masks + Air"]
    user.qtbot.wait(50)
    for outcome in front[1:]:
        asked = user.will_answer(Button.Cancel)
        if by == "chart":
            user.click(
                page.chart_view.canvas, page.chart_view.pixel_of(outcome.cost, outcome.new_cases)
            )
        else:
            place = [row[0] for row in page.table.content.rows].index(outcome.name)
            cell = page.table.visualRect(page.table.content.index(place, 0))
            user.click(page.table.viewport(), cell.center())
        user.wait(lambda asked=asked: asked)
        assert re.findall(r"• (\w+):", asked[0]) == outcome.name.split(" + ")
    assert not user.scenario.policies


def test_a_budget_outlasts_cancel_and_can_be_cleared(user):
    workspace = user.switch_to("Measures")
    user.wait(workspace.adviser.finished)
    user.enter(workspace.budget.money, "1000")
    user.press(workspace.cancel)
    assert not workspace.report.isEnabled()
    user.press(workspace.budget.search)
    user.wait(workspace.adviser.finished)
    assert workspace.budget.words.text().startswith("Within a budget of 1,000")
    workspace.budget.money.selectAll()
    QTest.keyClick(workspace.budget.money, Qt.Key.Key_Delete)
    user.wait(workspace.adviser.finished)
    assert not (workspace.adviser.advice.best or workspace.budget.words.text())
    assert not workspace.budget.problem.text()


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
    assert workspace.ranking.content.rows[1][-1] == "50"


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


def test_without_a_building_it_says_what_to_do(start):
    workspace = start().switch_to("Measures")
    assert not (workspace.try_usual.isVisible() or workspace.adviser.running)
    assert workspace.candidates.isHidden()
