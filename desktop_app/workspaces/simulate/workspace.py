"""Set a scenario up, watch one run, and read the ensemble's results."""

import threading
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, QSize
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from desktop_app.core.registry import UIS, ui_of
from desktop_app.core.theme import Action
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.runs.playback import Playback
from desktop_app.runs.watched_run import Snapshot
from desktop_app.widgets.export.exports import png_of
from desktop_app.widgets.export.view_exports import offer_view, picture_of_view
from desktop_app.widgets.form.scenario_form import ScenarioForm
from desktop_app.workspaces.base import Services, Workspace, stacked
from desktop_app.workspaces.simulate.compare_page import ComparePage
from desktop_app.workspaces.simulate.comparer import Comparer
from desktop_app.workspaces.simulate.curves_panel import CurvesPanel
from desktop_app.workspaces.simulate.inspector import Inspector
from desktop_app.workspaces.simulate.plan_chooser import PlanChooser
from desktop_app.workspaces.simulate.results_panel import ResultsPanel
from desktop_app.workspaces.simulate.world_panel import WorldPanel
from sim import Comparison, Result
from sim.charts.chart import Figure
from sim.charts.ensemble.catalogue import figure_of
from sim.export.agent_tables import agents_table, infections_table
from sim.export.comparison_folder import differences_table
from sim.export.results_folder import ResultFile, own_files, result_files, write_results
from sim.export.run_tables import numbers_table, write_curves
from sim.registry import WORLDS, outputs_of
from sim.scenario.derived import has_disease
from sim.scenario.model import Scenario, same_runs
from sim.scenario.settings import changed_keys

_TRIED_IN_PLACE = {"policies", "regions", "run.duration"}


class SimulateWorkspace(Workspace):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        document = self.document
        self.played: Scenario | None = None
        """The scenario whose run is being watched."""
        self._in_front = False

        self.playback = Playback(self)
        self.ensemble = EnsembleFollower(self, document.scenario, services.workers)
        document.changed.connect(self._give_a_head_start)  # before all that redraw
        self.recompute = Action(self, "Re&compute results", icon="refresh", keys="F5")
        self.recompute.setIconText("Recompute")
        self.recompute.triggered.connect(self._recompute)

        self.comparer = Comparer(self, self.ensemble)
        self.plans = PlanChooser(self, services)
        inspect = Action(
            self, "I&nspect an agent by its number…", self._ask_for_agent, keys="Ctrl+I"
        )

        self.world = world = WorldPanel(document, self.playback, self.ensemble)
        self.form_tools = {**world.controls.tools, "picture.data": self.plans.choose}
        """By their keys, the actions that the form offers beside a field."""
        self.inspector = Inspector(self.playback)
        self.curves = CurvesPanel(document, self.playback, self.ensemble, self.comparer)
        self.compare = ComparePage(self.comparer, self.ensemble)
        self.results = ResultsPanel(
            document, self.ensemble, self.export_menu, self.recompute, self.compare
        )
        self.cards: list[tuple[QWidget, int]] = [(self.curves, 1), (self.results, 0)]
        """Those on the right, each with its share of the height."""
        self._offer_exports()
        self.entries: dict[str, list[QAction | None]] = {
            "File": [],
            "Edit": [*world.controls.for_editing, self.plans.choose],
            "View": [*world.controls.for_looking, inspect, None, *self.curves.views.actions()],
            "Run": [
                *world.transport.entries,
                world.intervene.menu().menuAction(),
                None,
                self.compare.pin,
                self.compare.unpin,
                self.recompute,
            ],
        }
        self.add_ons = {
            kind: kind(self) for kind in dict.fromkeys(ui.add_on for ui in UIS.values())
        }
        self.menu_entries = {**self.entries}
        self.form = ScenarioForm(document, self.form_tools, services.files.gallery)
        left = stacked((self.form, 1), (self.inspector, 0))
        self.lay_out((left, 305, 0), (world, 585, 3), (stacked(*self.cards), 440, 2))

        document.replaced.connect(self.comparer.unpin)
        document.changed.connect(self._follow_document)
        world.measured.connect(self.plans.set_scale)

    def open_path(self, path: Path) -> None:
        self.plans.take(path)

    def take_drop(self, path: Path, at: QPoint) -> bool:
        self.add_ons[ui_of(self.document.scenario).add_on].note_drop(at)
        return False

    def start(self) -> None:
        self._in_front = True
        self._follow_document()

    def rest(self) -> None:
        self._in_front = False
        self.playback.pause()
        self.ensemble.stop()
        self.comparer.rest()
        for add_on in self.add_ons.values():
            add_on.rest()

    def stop(self) -> None:
        self.rest()
        self.playback.stop()

    def _give_a_head_start(self) -> None:
        if self._in_front:
            self.ensemble.head_start(self.document.scenario)

    def _follow_document(self) -> None:
        if not self._in_front:
            return
        scenario = self.document.scenario
        if self.played is None or not same_runs(self.played, scenario):
            # A policy is tried out on the outbreak as it stands.
            stays = self.played and {*changed_keys(self.played, scenario)} <= _TRIED_IN_PLACE
            add_on = self.add_ons[ui_of(scenario).add_on]
            step = self.playback.step_wanted if stays else add_on.opening_step(scenario)
            self.played = scenario
            self.playback.restart(scenario, step, add_on.replicate)
        self._recompute()

    def _ask_for_agent(self) -> None:
        answer = self.services.dialogs.text("Inspect", "The agent's number, from 0:", "0")
        if answer and answer.strip().isdecimal() and len(answer) < 10:
            self.playback.inspect(int(answer))
        elif answer:
            self.services.dialogs.complain("That is not an agent's number.", "Type one such as 12.")

    def _recompute(self) -> None:
        self.ensemble.follow(self.document.scenario)

    def _plot(self) -> Figure | None:
        result, chart = self.ensemble.current_result(), self.curves.chart_view.as_seen()
        if not (result and chart):
            return None
        caption = outputs_of(result.scenario).caption(result, self.curves.view)
        return Figure(result.scenario.name, (chart,), caption)

    def _offer_exports(self) -> None:
        menu, exports = self.export_menu, self.services.exports
        current = self.ensemble.current_result

        def curves(result: Result) -> None:
            def write(path: Path, cancel: threading.Event, semicolons: bool) -> None:
                write_curves(result, path, cancel, semicolons=semicolons)

            exports.csv(write, f"{result.scenario.name} curves")

        def everything(result: Result) -> None:
            files = result_files(result.scenario)
            exports.folder(files, lambda to, job: write_results(result, to, cancel=job.cancel))

        def infections(scenario: Scenario) -> None:
            exports.table(partial(infections_table, scenario), f"{scenario.name} infections")

        def agents(snapshot: Snapshot) -> None:
            scenario, step = snapshot.scenario, snapshot.frame.step
            table = partial(agents_table, scenario, step, replicate=snapshot.replicate)
            exports.table(table, f"{scenario.name} step {step}")

        def with_disease() -> Scenario | None:
            return self.document.scenario if has_disease(self.document.scenario) else None

        menu.offer("&Curves as CSV…", current, curves)
        menu.offer_table("&Results", current, numbers_table)

        def has(file: ResultFile) -> bool:
            return file in own_files(self.document.scenario)

        for file in (
            each for world in WORLDS.values() for each in world.outputs.files if each.label
        ):
            with menu.only_while(partial(has, file)):
                menu.offer_table(file.label, current, file.make)
        menu.offer("&Infections as CSV…", with_disease, infections)
        menu.offer("A&gents at this step as CSV…", lambda: self.playback.snapshot, agents)
        menu.offer_table("C&omparison", lambda: self.comparer.comparison, differences_table)
        menu.addSeparator()
        menu.offer_plot(self._plot)
        menu.offer(
            "&Every plot on one page…", current, lambda each: exports.figure(figure_of(each))
        )
        menu.addSeparator()
        offer_view(menu, lambda: self.world.view)
        menu.offer_window()
        menu.offer_report(self._reported, self._report_picture)
        menu.offer("&All results and the scenario into a folder…", current, everything)

    def _reported(self) -> Result | Comparison | None:
        """The comparison while that is in front, and otherwise the results."""
        if self.compare.isVisible() and self.comparer.pinned:
            return self.comparer.comparison
        return self.ensemble.current_result()

    def _report_picture(self, _subject: object) -> dict[str, bytes]:
        if not ((view := self.world.view) and view.snapshot):
            return {}
        return {"picture": png_of(picture_of_view(view, QSize(900, 560)))}
