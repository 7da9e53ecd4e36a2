"""The live curves, and the choice between their views."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction

from desktop_app.core.document import Document
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.runs.playback import Playback
from desktop_app.runs.snapshot import Snapshot
from desktop_app.views.charts.chart_view import ChartView
from desktop_app.views.floor_plan.tints import CO2
from desktop_app.widgets.parts import Card, row, tabs, tooltip
from desktop_app.workspaces.simulate.comparer import Comparer
from desktop_app.workspaces.simulate.watch_choices import WatchChoices
from sim.charts.building import SizesChart, room_chart
from sim.charts.catalogue import chart_of, main_view, views_of
from sim.charts.chart import Chart
from sim.charts.comparison import with_pinned
from sim.charts.countries import CountriesChart
from sim.charts.over_time import ChartOverTime
from sim.charts.view import VIEW_HELP, View
from sim.errors import InputError
from sim.results.result import Result
from sim.scenario.derived import hours_per_step
from sim.scenario.editing import in_time_unit
from sim.scenario.model import Scenario

# A plot costs more to draw than the world does, and changes less from frame to frame.
_REDRAW_MILLISECONDS = 100
_OUTDATED_AFTER_MILLISECONDS = 600
_LATE_EVENING = 23.9  # a click must not turn the page to the next day


class CurvesPanel(Card):
    def __init__(
        self,
        document: Document,
        playback: Playback,
        ensemble: EnsembleFollower,
        comparer: Comparer,
        choices: WatchChoices,
    ) -> None:
        super().__init__()
        self._document, self._playback, self._ensemble = document, playback, ensemble
        self._view = self._main_view = main_view(document.scenario)
        self._chart = chart_of(self._view, document.scenario, None)
        self._charted: object = None
        self._comparer, self._choices = comparer, choices
        self._pinned: Result | None = None
        self._country = ""
        self.views, buttons = tabs(self, (view.value for view in View))
        for place, (view, action) in enumerate(zip(View, self.views.actions(), strict=True)):
            # A building has no arrivals, so its sizes can have their key.
            keys = {View.SIZES: 1, View.ROOM: 9, View.COUNTRIES: 9}
            action.setShortcut(f"Ctrl+{keys.get(view, place - 1)}")
            action.setToolTip(tooltip(view.value, "", VIEW_HELP[view]))
            action.setData(view)
        self.views.triggered.connect(self._choose_view)
        self.chart_view = ChartView()
        self.column.addLayout(row(*buttons, None, spacing=2))
        self.column.addWidget(self.chart_view, 1)
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._redraw.timeout.connect(self._draw)
        self._fade = QTimer(self, singleShot=True, interval=_OUTDATED_AFTER_MILLISECONDS)
        self._fade.timeout.connect(lambda: self.chart_view.set_outdated(True))
        self.chart_view.clicked.connect(self._seek)
        choices.tints.triggered.connect(self._draw)
        document.selected.connect(self._draw_soon)
        comparer.changed.connect(self._follow_pin)
        playback.advanced.connect(self._draw_soon)
        ensemble.changed.connect(self._follow_ensemble)
        document.changed.connect(self._follow_document)
        self._follow_document()
        self._draw()

    def _follow_document(self) -> None:
        scenario = self._document.scenario
        if main_view(scenario) is not self._main_view or self._view not in views_of(scenario):
            self._view = self._main_view = main_view(scenario)
            self._rebuild()
        for action in self.views.actions():
            action.setVisible(action.data() in views_of(scenario))
            action.setChecked(action.data() is self._view)

    @property
    def view(self) -> View:
        return self._view

    def show_room(self) -> None:
        self.views.actions()[list(View).index(View.ROOM)].trigger()

    def show_country(self, code: str) -> None:
        """Without a code, several are shown again."""
        self._country = code
        if code or self._view is View.COUNTRIES:
            self.views.actions()[list(View).index(View.COUNTRIES)].trigger()

    def _chart_of(self, scenario: Scenario, result: Result | None, unit: str = "") -> ChartOverTime:
        if self._view is View.COUNTRIES:
            return CountriesChart(scenario, result, unit, self._country, self._comparer.pinned)
        return chart_of(self._view, scenario, result, unit)

    def _choose_view(self, action: QAction) -> None:
        self._view = action.data()
        self._rebuild()

    def _seek(self, x: float, _y: float) -> None:
        snapshot = self._playback.snapshot
        if self._view is View.ROOM and snapshot and snapshot.rooms:
            hours = snapshot.rooms.day.times[0] + min(max(x, 0), _LATE_EVENING)
            self._playback.seek(round(hours / hours_per_step(snapshot.scenario)))
        elif self._view is not View.SIZES:
            self._playback.seek(self._chart.step_at(x))

    def _follow_pin(self) -> None:
        if self._comparer.pinned is not self._pinned:
            self._rebuild()

    def _follow_ensemble(self) -> None:
        result = self._ensemble.result
        # Intervals arrive with the same runs, and change nothing here.
        if result is None or result.runs is not self._charted:
            self._rebuild()
        if result is None or self._ensemble.fresh or self._view is View.ROOM:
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
        tip = "" if self._view is View.SIZES else "Click to see the run at that time"
        self.chart_view.canvas.setToolTip(tip)
        if self._view is View.SIZES:
            self._chart = SizesChart(scenario, result, pinned=pinned)
        elif pinned and self._view in views_of(pinned.scenario):
            alike = pinned.scenario
            with suppress(InputError):  # the curves are then left out
                alike = alike.with_values(in_time_unit(alike, scenario.run.time_unit))
            pinned = replace(pinned, scenario=alike)
            behind = self._chart_of(alike, pinned, self._chart.time_unit).ensemble
            self._chart.ensemble = with_pinned(self._chart.ensemble, behind)
        self._draw()

    def _draw_soon(self) -> None:
        if not self._redraw.isActive():
            self._redraw.start()

    def _draw(self) -> None:
        snapshot = self._playback.snapshot
        chart = self._chart.ensemble
        if (
            snapshot
            and not snapshot.problem
            and snapshot.scenario.world.kind == self._chart.scenario.world.kind
        ):
            chart = self._chart.with_run(snapshot.curves)
        self.chart_view.show_chart(self._room_chart(snapshot) if self._view is View.ROOM else chart)

    def _room_chart(self, snapshot: Snapshot | None) -> Chart:
        if not (snapshot and snapshot.rooms):
            return Chart("", "", why_empty="It appears as soon as the run has started.")
        kind, _, number = self._document.selection.partition(".")
        chosen = kind == "rooms" and int(number) <= len(snapshot.scenario.rooms)
        day, hours, co2 = snapshot.rooms.day, snapshot.rooms.hours, self._choices.tint is CO2
        return room_chart(
            snapshot.scenario, day, hours, int(number) - 1 if chosen else None, co2=co2
        )
