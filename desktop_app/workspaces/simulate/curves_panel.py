"""The live curves, and the choice between their views."""

from contextlib import suppress
from dataclasses import replace
from typing import Protocol

from PySide6.QtGui import QAction

from desktop_app.core.document import Document
from desktop_app.core.worker import delayed
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.runs.playback import Playback
from desktop_app.runs.watched_run import Snapshot
from desktop_app.views.charts.chart_view import ChartView
from desktop_app.widgets.layout import Card, Tabs, row
from desktop_app.workspaces.simulate.comparer import Comparer
from sim import InputError, Result, Scenario
from sim.charts.chart import Chart
from sim.charts.ensemble.catalogue import View, all_views, chart_of, views_of
from sim.charts.ensemble.comparison import with_pinned
from sim.charts.ensemble.over_time import ChartOverTime
from sim.registry import outputs_of, world_of
from sim.scenario.edits.editing import in_time_unit

# A plot costs more to draw than the world does, and changes less from frame to frame.
_REDRAW_MILLISECONDS = 100
_OUTDATED_AFTER_MILLISECONDS = 600


class LiveView(Protocol):
    """It draws a view that has no chart of the ensemble, from the run that is being watched."""

    def chart(self, snapshot: Snapshot | None) -> Chart: ...

    def step_at(self, x: float) -> int | None: ...


class CurvesPanel(Card):
    def __init__(
        self, document: Document, playback: Playback, ensemble: EnsembleFollower, comparer: Comparer
    ) -> None:
        super().__init__()
        self._document, self._playback, self._ensemble = document, playback, ensemble
        self._view = self._main_view = outputs_of(document.scenario).main_view(document.scenario)
        self._chart = chart_of(self._view, document.scenario, None)
        self._charted: object = None
        self._comparer = comparer
        self.live_views: dict[View, LiveView] = {}
        self._pinned: Result | None = None
        self._chosen = ""
        self.views = Tabs(self, {view.name: view.help for view in all_views()})
        for view, action in zip(all_views(), self.views.actions(), strict=True):
            action.setShortcut(f"Ctrl+{view.key}")
            action.setData(view)
        self.views.triggered.connect(self._choose_view)
        self.chart_view = ChartView()
        self.column.add(row(*self.views.buttons, None, spacing=2), (self.chart_view, 1))
        self._redraw = delayed(self, _REDRAW_MILLISECONDS, self.draw)
        self._fade = delayed(
            self, _OUTDATED_AFTER_MILLISECONDS, lambda: self.chart_view.set_outdated(True)
        )
        self.chart_view.clicked.connect(self._seek)

        document.selected.connect(self._draw_soon)
        comparer.changed.connect(self._follow_pin)
        playback.advanced.connect(self._draw_soon)
        ensemble.changed.connect(self._follow_ensemble)
        document.changed.connect(self._follow_document)
        self._follow_document()
        self.draw()

    def _follow_document(self) -> None:
        scenario = self._document.scenario
        main, views = outputs_of(scenario).main_view(scenario), views_of(scenario)
        if main != self._main_view or self._view not in views:
            self._view = self._main_view = main
            self._rebuild()
        for action in self.views.actions():
            action.setVisible(action.data() in views)
            action.setChecked(action.data() == self._view)

    @property
    def view(self) -> View:
        return self._view

    def show_view(self, view: View, chosen: str = "") -> None:
        """`chosen` is the part of the world to pick out in it."""
        self._chosen = chosen
        self.views.actions()[all_views().index(view)].trigger()

    def _chart_of(self, scenario: Scenario, result: Result | None, unit: str = "") -> ChartOverTime:
        return chart_of(self._view, scenario, result, unit, self._chosen, self._comparer.pinned)

    def _choose_view(self, action: QAction) -> None:
        self._view = action.data()
        self._rebuild()

    def _seek(self, x: float, _y: float) -> None:
        if live := self.live_views.get(self._view):
            if (step := live.step_at(x)) is not None:
                self._playback.seek(step)
        elif self._chart.has_time_axis:
            self._playback.seek(self._chart.step_at(x))

    def _follow_pin(self) -> None:
        if self._comparer.pinned is not self._pinned:
            self._rebuild()

    def _follow_ensemble(self) -> None:
        result = self._ensemble.result
        # Intervals arrive with the same runs, and change nothing here.
        if result is None or result.runs is not self._charted:
            self._rebuild()
        if result is None or self._ensemble.fresh or self._view in self.live_views:
            self._fade.stop()
            self.chart_view.set_outdated(False)
        else:
            self._fade.start()

    def _rebuild(self) -> None:
        result = self._ensemble.result
        self._charted = result.runs if result else None
        if result and self._view not in views_of(result.scenario):  # it is of another world
            result = None
        scenario = result.scenario if result else self._document.scenario
        self._chart = self._chart_of(scenario, result)
        self._pinned = pinned = self._comparer.pinned
        tip = "Click to see the run at that time" if self._chart.has_time_axis else ""
        self.chart_view.canvas.setToolTip(tip)
        if pinned and self._chart.has_time_axis and self._view in views_of(pinned.scenario):
            alike = pinned.scenario
            with suppress(InputError):  # the curves are then left out
                alike = alike.with_values(in_time_unit(alike, scenario.run.time_unit))
            pinned = replace(pinned, scenario=alike)
            behind = self._chart_of(alike, pinned, self._chart.time_unit).ensemble
            self._chart.ensemble = with_pinned(self._chart.ensemble, behind)
        self.draw()

    def _draw_soon(self) -> None:
        if not self._redraw.isActive():
            self._redraw.start()

    def draw(self) -> None:
        snapshot = self._playback.snapshot
        chart = self._chart.ensemble
        world = world_of(self._chart.scenario)
        if snapshot and not snapshot.problem and world_of(snapshot.scenario) == world:
            chart = self._chart.with_run(snapshot.curves)
        live = self.live_views.get(self._view)
        self.chart_view.show_chart(live.chart(snapshot) if live else chart)
