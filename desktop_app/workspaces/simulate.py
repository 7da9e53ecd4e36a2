"""Set a scenario up, watch one run, and read the ensemble's results."""

import threading
from pathlib import Path

from desktop_app.ensemble_follower import EnsembleFollower
from desktop_app.panels.curves_panel import CurvesPanel
from desktop_app.panels.form.scenario_form import ScenarioForm
from desktop_app.panels.results_panel import ResultsPanel
from desktop_app.panels.world_panel import WorldPanel
from desktop_app.playback import Playback
from desktop_app.theme import Action
from desktop_app.workspaces.workspace import Services, Workspace, stacked
from sim.charts.catalogue import caption_of, figure_of
from sim.charts.chart import Figure
from sim.files.results_folder import RESULT_FILES, write_results
from sim.files.run_tables import numbers_table, write_curves
from sim.scenario.model import Scenario, same_runs
from sim.studies.result import Result


class SimulateWorkspace(Workspace):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        document = self.document
        self._played: Scenario | None = None
        self._in_front = False
        self.playback = Playback(self, document.scenario)
        self.ensemble = EnsembleFollower(self, document.scenario, services.workers)
        self.recompute = Action(self, "Re&compute results", icon="refresh", keys="F5")
        self.recompute.setIconText("Recompute")
        self.recompute.triggered.connect(self._recompute)

        self.world = world = WorldPanel(document, self.playback, self.ensemble)
        self.form = ScenarioForm(document, world.tools)
        self.curves = CurvesPanel(document, self.playback, self.ensemble)
        self.results = ResultsPanel(document, self.ensemble, self.export_menu, self.recompute)
        right = stacked((self.curves, 1), (self.results, 0))
        self.lay_out((self.form, 305, 0), (world, 585, 3), (right, 440, 2))
        self._offer_exports()
        transport = world.transport
        self.menu_entries = {
            "Edit": [*world.tools.values(), world.delete],
            "View": [*world.view_actions, None, *self.curves.views.actions()],
            "Run": [
                transport.play,
                transport.step,
                transport.reset,
                transport.new_seed,
                None,
                self.recompute,
            ],
        }
        document.changed.connect(self._follow_document)

    def start(self) -> None:
        self._in_front = True
        self._follow_document()

    def rest(self) -> None:
        self._in_front = False
        self.playback.pause()
        self.ensemble.stop()

    def stop(self) -> None:
        self.rest()
        self.playback.stop()

    def _follow_document(self) -> None:
        if not self._in_front:
            return
        scenario = self.document.scenario
        if self._played is None or not same_runs(self._played, scenario):
            self._played = scenario
            self.playback.restart(scenario)
        self._recompute()

    def _recompute(self) -> None:
        self.ensemble.follow(self.document.scenario)

    def _result(self) -> Result | None:
        return self.ensemble.result if self.ensemble.current else None

    def _plot(self) -> Figure | None:
        result, chart = self._result(), self.curves.chart_view.as_seen()
        return (
            Figure(result.scenario.name, (chart,), caption_of(result)) if result and chart else None
        )

    def _offer_exports(self) -> None:
        menu, exports = self.export_menu, self.services.exports

        def curves(result: Result) -> None:
            def write(path: Path, cancel: threading.Event, semicolons: bool) -> None:
                write_curves(result, path, cancel, semicolons=semicolons)

            exports.csv(write, f"{result.scenario.name} curves")

        def everything(result: Result) -> None:
            exports.folder(
                RESULT_FILES, lambda to, job: write_results(result, to, cancel=job.cancel)
            )

        menu.offer("&Curves as CSV…", self._result, curves)
        menu.offer_table("&Results", self._result, numbers_table)
        menu.addSeparator()
        menu.offer_plot(self._plot)
        menu.offer(
            "&Every plot on one page…", self._result, lambda each: exports.figure(figure_of(each))
        )
        menu.addSeparator()
        menu.offer(
            "&View as PNG…",
            lambda: self.world.view,
            lambda _: exports.picture(self.world.picture(), "view"),
        )
        menu.offer_window()
        menu.addSeparator()
        menu.offer("&All results and the scenario into a folder…", self._result, everything)
