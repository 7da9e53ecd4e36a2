"""Plots under the mouse, the scenario's form in other workspaces, and the manual's search."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop_app.shell.manual import Manual
from desktop_app.widgets.form.scenario_form import ScenarioForm


def test_values_zoom_and_a_logarithmic_axis(user):
    result, view = user.wait_for_results(), user.simulate.curves.chart_view
    user.wait(lambda: view.chart.bands)
    at = view.pixel_of(600, 300)
    for spot in (at + QPoint(0, 3), at):
        user.qtbot.wait(30)
        QTest.mouseMove(view.canvas, spot)
    user.wait(view.readout.isVisible)
    step = int(view.readout.heading.rpartition(" ")[2])
    assert abs(step - 600) < 8
    assert float(view.readout.readings[0].text) == pytest.approx(result.mean()[step], rel=1e-3)

    wheel = QWheelEvent(
        QPointF(at),
        QPointF(view.canvas.mapToGlobal(at)),
        QPoint(),
        QPoint(0, 480),
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(view.canvas, wheel)
    (left, right), _ = view.as_seen().zoomed_to
    assert 0 < left < 600 < right < result.steps[-1]
    user.type("disease.radius", 5)
    user.wait_for_results()
    assert view.as_seen().zoomed_to[0] == (left, right)
    user.press(view.show_all)
    assert view.as_seen().zoomed_to is None

    user.press(view.log)
    low, middle, high = (view.pixel_of(0, cases).y() for cases in (10, 100, 1000))
    assert view.as_seen().log_y and low - middle == pytest.approx(middle - high, abs=2)


@pytest.mark.parametrize("name", ["Study", "Optimise"])
def test_the_scenario_is_changed_without_leaving(user, name):
    workspace = user.switch_to(name)
    user.select(workspace.bar.presets, "Planet")
    user.press(workspace.bar.edit)
    form = workspace.bar.findChild(ScenarioForm)
    user.wait(form.isVisible)
    for page in form.tabs.actions()[::-1]:
        page.trigger()
    user.qtbot.wait(20)
    user.enter(form.page.fields["disease.radius"].box, 0.03)
    assert (user.scenario.world.kind, user.scenario.disease.radius) == ("planet", 0.03)
    assert user.window.workspace is workspace


def test_the_manual_is_searched(user):
    user.choose("Help", "Manual")
    manual = user.window.findChild(Manual)
    QTest.keyClicks(manual.search, "cutting travel")
    assert manual.contents.currentItem().text() == "The Earth by country"
    first = manual.text.textCursor()
    assert first.selectedText().lower() == "cutting travel"
    QTest.keyClick(manual.search, Qt.Key.Key_Return)
    assert manual.text.textCursor().position() > first.position() and manual.isVisible()
    QTest.keyClicks(manual.search, " xyzzy")
    assert manual.found.text() == "No page has that."
