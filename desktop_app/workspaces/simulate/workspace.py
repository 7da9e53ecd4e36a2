"""Set a scenario up, watch one run, and read the ensemble's results."""

import textwrap
import threading
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize

from desktop_app.core.theme import Action
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.runs.playback import Playback
from desktop_app.runs.snapshot import Snapshot
from desktop_app.runs.watched_building import BUSY, FIRST_EXPOSURE
from desktop_app.views.worlds.tools import SEND
from desktop_app.widgets.export.exports import png_of
from desktop_app.widgets.export.view_exports import offer_view, picture_of_view
from desktop_app.widgets.form.scenario_form import ScenarioForm
from desktop_app.workspaces.base import Services, Workspace, stacked
from desktop_app.workspaces.simulate.answer_card import AnswerCard
from desktop_app.workspaces.simulate.compare_page import ComparePage
from desktop_app.workspaces.simulate.comparer import Comparer
from desktop_app.workspaces.simulate.curves_panel import CurvesPanel
from desktop_app.workspaces.simulate.inspector import Inspector
from desktop_app.workspaces.simulate.plan_chooser import PlanChooser
from desktop_app.workspaces.simulate.r_finder import RFinder
from desktop_app.workspaces.simulate.results_panel import ResultsPanel
from desktop_app.workspaces.simulate.week_planner import WeekPlanner
from desktop_app.workspaces.simulate.world_panel import WorldPanel
from sim.charts.catalogue import caption_of, figure_of
from sim.charts.chart import Figure
from sim.engine.building.outbreaks import Outbreaks
from sim.errors import InputError
from sim.export.agent_tables import agents_table, infections_table
from sim.export.building_tables import breakdown_table, sizes_table
from sim.export.comparison_folder import differences_table
from sim.export.country_tables import countries_table
from sim.export.results_folder import result_files, write_results
from sim.export.run_tables import numbers_table, write_curves
from sim.results.building import run_to_watch
from sim.results.result import Result
from sim.scenario.derived import by_country, has_disease, is_building
from sim.scenario.keeping import keeping_as_a_measure
from sim.scenario.measure_words import changes_in_words
from sim.scenario.measures import with_names_of
from sim.scenario.model import Scenario, same_runs
from sim.scenario.settings import changed_keys
from sim.studies.comparison import Comparison

_LETTERS_A_LINE = 70
_TRIED_IN_PLACE = {"policies", "regions", "run.duration"}


class SimulateWorkspace(Workspace):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        document = self.document
        self._played: Scenario | None = None
        self._in_front = False
        self._replicate = 0
        self._to_choose: int | None = None
        """While a building's run has yet to be chosen: the step to show of it, or 0 to stay."""
        self.playback = Playback(self)
        self.ensemble = EnsembleFollower(self, document.scenario, services.workers)
        document.changed.connect(self._give_a_head_start)  # before all that redraw
        self.recompute = Action(self, "Re&compute results", icon="refresh", keys="F5")
        self.recompute.setIconText("Recompute")
        self.recompute.triggered.connect(self._recompute)

        self.comparer = Comparer(self, self.ensemble)
        self.plans, self.planner = PlanChooser(self, services), WeekPlanner(document)
        self.r_finder = RFinder(self, services, self.ensemble)
        inspect = Action(self, "I&nspect an agent by its number…", keys="Ctrl+I")
        inspect.triggered.connect(self._ask_for_agent)

        self.world = world = WorldPanel(document, self.playback, self.ensemble, self.planner.toggle)
        tools = {
            **world.controls.tools,
            "picture.data": self.plans.choose,
            "drawing.walls": self.plans.import_plan,
            "groups.week": self.planner.toggle,
            "disease.probability": self.r_finder.action,
        }
        self.form = ScenarioForm(document, tools, services.files.gallery)
        self.inspector = Inspector(self.playback)
        self.curves = CurvesPanel(
            document, self.playback, self.ensemble, self.comparer, world.choices
        )
        self.answer = AnswerCard(document, self.ensemble, services.dialogs)
        self.compare = ComparePage(self.comparer, self.ensemble)
        self.results = ResultsPanel(
            document, self.ensemble, self.export_menu, self.recompute, self.compare
        )
        left = stacked((self.form, 1), (self.inspector, 0))
        right = stacked((self.answer, 0), (self.planner, 1), (self.curves, 1), (self.results, 0))
        self.lay_out((left, 305, 0), (world, 585, 3), (right, 440, 2))
        self._offer_exports()
        transport = world.transport
        self.menu_entries = {
            "File": [self.plans.import_plan],
            "Edit": [self.planner.toggle, *world.controls.for_editing, self.plans.choose],
            "View": [*world.controls.for_looking, inspect, None, *self.curves.views.actions()],
            "Run": [
                transport.play,
                transport.step,
                transport.reset,
                transport.new_seed,
                world.intervene.menu().menuAction(),
                None,
                self.compare.pin,
                self.compare.unpin,
                self.recompute,
            ],
        }
        document.replaced.connect(self.comparer.unpin)
        document.replaced.connect(self._forget_the_run)
        document.changed.connect(self._follow_document)
        self.ensemble.changed.connect(self._choose_run)
        world.choices.runs.triggered.connect(self._ask_for_run)
        world.area_clicked.connect(self._show_room)
        world.country_clicked.connect(self._show_country)
        self.results.countries.chosen.connect(partial(self._show_country, turn=True))
        document.replaced.connect(lambda: self._show_country(""))
        world.place_clicked.connect(self.planner.send_to)
        world.measured.connect(self.plans.set_scale)
        world.controls.tools[SEND].toggled.connect(self.planner.keep_choice)
        self.planner.chose.connect(self._follow_planner)
        self.compare.keep.triggered.connect(self._keep_as_a_measure)

    def open_path(self, path: Path) -> None:
        self.plans.take(path)

    def start(self) -> None:
        self._in_front = True
        self._follow_document()

    def rest(self) -> None:
        self._in_front = False
        self.playback.pause()
        self.ensemble.stop()
        self.comparer.rest()
        self.r_finder.stop()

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
        if self._played is None or not same_runs(self._played, scenario):
            # A policy is tried out on the outbreak as it stands.
            stays = self._played and {*changed_keys(self._played, scenario)} <= _TRIED_IN_PLACE
            step = self.playback.step_wanted if stays else 0
            if is_building(scenario) and not stays:
                step, self._to_choose = self._same_time_in(scenario), 0
            self._played = scenario
            self.playback.restart(scenario, step, self._replicate)
        self._recompute()

    def _same_time_in(self, scenario: Scenario) -> int:
        """A building's clock stands still through an edit, as it would be empty at the start."""
        played, step = self._played, self.playback.step_wanted
        if not (played and is_building(played)) or step < 0:
            return BUSY
        return round(step * played.run.time_step / scenario.run.time_step)

    def _forget_the_run(self) -> None:
        if is_building(self.document.scenario):
            self._played = None

    def _ask_for_run(self) -> None:
        self._to_choose = FIRST_EXPOSURE
        self._choose_run()

    def _choose_run(self) -> None:
        result, step = self.ensemble.current_result(), self._to_choose
        if step is not None and result and isinstance(result.runs, Outbreaks):
            replicate, self._to_choose = (
                run_to_watch(result.runs, bad=self.world.choices.bad_run),
                None,
            )
            if step or replicate != self._replicate:
                self._replicate = replicate
                self.playback.restart(result.scenario, step or self.playback.step_wanted, replicate)

    def _follow_planner(self) -> None:
        for card in (self.curves, self.results):
            card.setVisible(self.planner.isHidden())
        self.world.point_at(self.planner.places)

    def _show_room(self, key: str) -> None:
        if key.startswith("rooms.") and is_building(self.document.scenario):
            self.curves.show_room()

    def _show_country(self, code: str, *, turn: bool = False) -> None:
        self.world.show_country(code, turn=turn)
        self.curves.show_country(code)
        self.results.countries.show_country(code)

    def _keep_as_a_measure(self) -> None:
        assert self.comparer.pinned is not None
        pinned, now = self.comparer.pinned.scenario, self.document.scenario
        dialogs = self.services.dialogs
        changes = textwrap.fill(changes_in_words(with_names_of(pinned, now), now), _LETTERS_A_LINE)
        question = f"This is taken back, and becomes a measure:\n\n{changes}\n\nIts name:"
        name = dialogs.text("Keep as a measure", question, f"Measure {len(now.measures) + 1}")
        if not name:
            return
        try:
            edit = keeping_as_a_measure(pinned, now, name[:100])
            if self.document.apply(edit, "keeping the measure"):
                self.comparer.unpin()  # or later edits would count as part of the next one
                self.services.show_workspace("Measures")
                self.document.select(f"measures.{len(self.document.scenario.measures)}")
                self.services.announce("The measure is kept. Give its cost, if it has one.")
        except InputError as error:
            dialogs.complain("This cannot be kept as a measure.", str(error))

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
        return (
            Figure(result.scenario.name, (chart,), caption_of(result, self.curves.view))
            if result and chart
            else None
        )

    def _offer_exports(self) -> None:
        menu, exports = self.export_menu, self.services.exports

        def curves(result: Result) -> None:
            def write(path: Path, cancel: threading.Event, semicolons: bool) -> None:
                write_curves(result, path, cancel, semicolons=semicolons)

            exports.csv(write, f"{result.scenario.name} curves")

        def everything(result: Result) -> None:
            exports.folder(
                result_files(result.scenario),
                lambda to, job: write_results(result, to, cancel=job.cancel),
            )

        def infections(scenario: Scenario) -> None:
            exports.table(partial(infections_table, scenario), f"{scenario.name} infections")

        def agents(snapshot: Snapshot) -> None:
            scenario, step = snapshot.scenario, snapshot.frame.step
            table = partial(agents_table, scenario, step, replicate=snapshot.replicate)
            exports.table(table, f"{scenario.name} step {step}")

        def outbreaks() -> Outbreaks | None:
            result = self.ensemble.current_result()
            return result.runs if result and isinstance(result.runs, Outbreaks) else None

        def with_disease() -> Scenario | None:
            return self.document.scenario if has_disease(self.document.scenario) else None

        menu.offer("&Curves as CSV…", self.ensemble.current_result, curves)
        menu.offer_table("&Results", self.ensemble.current_result, numbers_table)

        def in_a_building() -> bool:
            return is_building(self.document.scenario)

        with menu.only_while(in_a_building):
            menu.offer_table("Cases by room, group and route", outbreaks, breakdown_table)
            menu.offer_table("Outbreak sizes", outbreaks, sizes_table)
        with menu.only_while(lambda: by_country(self.document.scenario)):
            menu.offer_table("Results by country", self.ensemble.current_result, countries_table)
        menu.offer("&Infections as CSV…", with_disease, infections)
        menu.offer("A&gents at this step as CSV…", lambda: self.playback.snapshot, agents)
        menu.offer_table("C&omparison", lambda: self.comparer.comparison, differences_table)
        menu.addSeparator()
        menu.offer_plot(self._plot)
        menu.offer(
            "&Every plot on one page…",
            self.ensemble.current_result,
            lambda each: exports.figure(figure_of(each)),
        )
        menu.addSeparator()
        offer_view(menu, lambda: self.world.view)
        menu.offer_window()
        menu.offer_report(self._reported, self._report_picture)
        menu.offer(
            "&All results and the scenario into a folder…", self.ensemble.current_result, everything
        )

    def _reported(self) -> Result | Comparison | None:
        """The comparison while that is in front, and otherwise the results."""
        return (
            self.comparer.comparison
            if self.compare.isVisible() and self.comparer.pinned
            else self.ensemble.current_result()
        )

    def _report_picture(self, _subject: object) -> dict[str, bytes]:
        view = self.world.view
        return (
            {"picture": png_of(picture_of_view(view, QSize(900, 560)))}
            if view and view.snapshot
            else {}
        )
