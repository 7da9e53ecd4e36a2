"""Set a scenario up, watch one run, and read the ensemble's results."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QImage
from PySide6.QtWidgets import QMenu, QSplitter, QVBoxLayout, QWidget

from desktop_app.document import Document
from desktop_app.ensemble_follower import EnsembleFollower
from desktop_app.exports import Exports
from desktop_app.panels.curves_panel import CurvesPanel
from desktop_app.panels.form.scenario_form import ScenarioForm
from desktop_app.panels.results_panel import ResultsPanel
from desktop_app.panels.world_panel import WorldPanel
from desktop_app.playback import Playback
from desktop_app.scenario_files import file_stem
from desktop_app.theme import Action
from sim.scenario.model import same_runs
from sim.studies.result import Result

_GAP = 8


class SimulateWorkspace(QSplitter):
    def __init__(self, document: Document, exports: Exports, threads: int | None) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._document, self._exports = document, exports
        self._played = document.scenario
        self.playback = Playback(self, document.scenario)
        self.ensemble = EnsembleFollower(self, document.scenario, threads)
        self.recompute = Action(self, "Re&compute results", icon="refresh", keys="F5")
        self.recompute.setIconText("Recompute")
        self.recompute.triggered.connect(self._recompute)

        self.world = WorldPanel(document, self.playback, self.ensemble)
        self.form = ScenarioForm(document, self.world.tools)
        self.curves = CurvesPanel(document, self.playback, self.ensemble)
        self._result_exports: list[QAction] = []
        self.export_menu = self._make_export_menu()
        self.results = ResultsPanel(document, self.ensemble, self.export_menu, self.recompute)

        right = QWidget()
        column = QVBoxLayout(right)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(_GAP)
        column.addWidget(self.curves, 1)
        column.addWidget(self.results)
        for place, (widget, stretch) in enumerate(((self.form, 0), (self.world, 3), (right, 2))):
            self.addWidget(widget)
            self.setStretchFactor(place, stretch)
        self.setHandleWidth(_GAP)
        self.setChildrenCollapsible(False)
        self.setContentsMargins(_GAP, 4, _GAP, 0)
        self.setSizes([305, 585, 440])
        document.changed.connect(self._follow_document)
        self.ensemble.changed.connect(self._enable_exports)
        self._enable_exports()

    def start(self) -> None:
        self.playback.restart(self._document.scenario)
        self._recompute()

    def stop(self) -> None:
        self.playback.stop()
        self.ensemble.stop()

    def _follow_document(self) -> None:
        if not same_runs(self._played, self._document.scenario):
            self._played = self._document.scenario
            self.playback.restart(self._played)
        self._recompute()

    def _recompute(self) -> None:
        self.ensemble.follow(self._document.scenario)

    def _make_export_menu(self) -> QMenu:
        menu, exports = QMenu("&Export", self), self._exports
        for text, export in (
            ("&Curves as CSV…", exports.curves),
            ("&Results as CSV…", exports.numbers),
            ("&Figure of the curves as PNG…", exports.figure),
            ("&All these and the scenario into a folder…", exports.everything),
        ):
            self._result_exports.append(menu.addAction(text, partial(self._export_result, export)))
        menu.addSeparator()
        view = menu.addAction("&View as PNG…", lambda: self._export(self.world.picture(), "view"))
        view.setEnabled(self.world.view is not None)
        menu.addAction(
            "&Window as PNG…", lambda: self._export(self.window().grab().toImage(), "window")
        )
        return menu

    def _export_result(self, export: Callable[[Result, str], None]) -> None:
        if self.ensemble.result:
            export(self.ensemble.result, file_stem(self._document.scenario))

    def _export(self, picture: QImage, what: str) -> None:
        self._exports.picture(picture, f"{file_stem(self._document.scenario)}-{what}")

    def _enable_exports(self) -> None:
        for action in self._result_exports:
            action.setEnabled(self.ensemble.current)
