"""The live curves, and the choice between their views."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction, QActionGroup

from desktop_app.document import Document
from desktop_app.ensemble_follower import EnsembleFollower
from desktop_app.panels.parts import Card, button, label, row, tooltip
from desktop_app.playback import Playback
from desktop_app.theme import Action
from desktop_app.views.chart_view import ChartView
from sim.charts.outbreak import VIEW_HELP, OutbreakChart, View

# A plot costs more to draw than the world does, and changes less from frame to frame.
_REDRAW_MILLISECONDS = 60
_OUTDATED_AFTER_MILLISECONDS = 600


class CurvesPanel(Card):
    def __init__(self, document: Document, playback: Playback, ensemble: EnsembleFollower) -> None:
        super().__init__()
        self._document, self._playback, self._ensemble = document, playback, ensemble
        self._view = View.RAW
        self._chart = OutbreakChart(self._view, document.scenario, None)
        self._charted: object = None
        self.views = QActionGroup(self)
        for number, view in enumerate(View, start=1):
            action = Action(self, view.value, keys=f"Ctrl+{number}")
            action.setToolTip(tooltip(view.value, "", VIEW_HELP[view]))
            action.setCheckable(True)
            action.setChecked(view is self._view)
            action.setData(view)
            self.views.addAction(action)
        self.views.triggered.connect(self._choose_view)
        self.chart_view = ChartView()
        tabs = [button(action, with_text=True) for action in self.views.actions()]
        self.column.addLayout(row(label("Curves", "title"), None, *tabs, spacing=2))
        self.column.addWidget(self.chart_view, 1)
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._redraw.timeout.connect(self._draw)
        self._fade = QTimer(self, singleShot=True, interval=_OUTDATED_AFTER_MILLISECONDS)
        self._fade.timeout.connect(lambda: self.chart_view.set_outdated(True))
        playback.advanced.connect(self._draw_soon)
        ensemble.changed.connect(self._follow_ensemble)
        self._draw()

    def _choose_view(self, action: QAction) -> None:
        self._view = action.data()
        self._rebuild()

    def _follow_ensemble(self) -> None:
        result = self._ensemble.result
        # Intervals arrive with the same runs, and change nothing here.
        if result is None or result.runs is not self._charted:
            self._rebuild()
        if result is None or self._ensemble.current:
            self._fade.stop()
            self.chart_view.set_outdated(False)
        else:
            self._fade.start()

    def _rebuild(self) -> None:
        result = self._ensemble.result
        self._charted = result.runs if result else None
        scenario = result.scenario if result else self._document.scenario
        self._chart = OutbreakChart(self._view, scenario, result)
        self._draw()

    def _draw_soon(self) -> None:
        if not self._redraw.isActive():
            self._redraw.start()

    def _draw(self) -> None:
        moment = self._playback.moment
        chart = self._chart.with_run(moment.curves) if moment else self._chart.ensemble
        self.chart_view.show_chart(chart)
