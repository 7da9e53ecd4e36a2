"""Let the genetic algorithm tune a scenario, and watch it do so."""

from desktop_app.core.theme import Action
from desktop_app.views.charts.chart_view import ChartView
from desktop_app.widgets.export.view_exports import offer_view
from desktop_app.widgets.layout import Card
from desktop_app.widgets.notices import outdated
from desktop_app.widgets.optimiser.form import OptimiserControls, OptimiserForm
from desktop_app.widgets.optimiser.runner import Optimiser
from desktop_app.workspaces.base import Services, Workspace, stacked
from desktop_app.workspaces.optimise.best_candidates import BestCandidates
from desktop_app.workspaces.optimise.replay import ReplayCard, ReplayPair
from sim import InputError
from sim.charts.chart import Figure
from sim.charts.search import search_chart, search_figure
from sim.export.search_folder import SEARCH_FILES, candidates_table, history_table, write_optimum
from sim.optimisation.search import Optimum, check_search
from sim.scenario.model import same_runs


class OptimiseWorkspace(Workspace):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.optimiser = Optimiser(self, services.workers)
        self.form = OptimiserForm(self.document)
        self.bar = self.scenario_bar()
        self.bar.setContentsMargins(0, 0, 10, 0)
        self.form.column.insertWidget(0, self.bar)
        self.controls = OptimiserControls(self.optimiser, self._begin)
        self.chart_view = ChartView()
        tip = "Give the scenario the best values"
        self.apply = Action(self, "&Apply to scenario", self._apply, icon="check", tip=tip)
        self.best = BestCandidates(self.apply, self.export_menu.make_button())
        self.starting_replay = ReplayCard("Starting scenario", "")
        self.best_replay = ReplayCard(
            "Best so far", "Choose a goal, tick the parameters that may vary, and press Start."
        )
        self._replays = ReplayPair(self.starting_replay, self.best_replay)
        costs = Card(self.controls, (self.chart_view, 1))
        for card in (costs, self.best, self.starting_replay, self.best_replay):
            card.share_height_evenly()
        left = stacked((costs, 1), (self.starting_replay, 1))
        right = stacked((self.best, 1), (self.best_replay, 1))
        self.lay_out((self.form, 400, 0), (left, 465, 1), (right, 465, 1))
        self.menu_entries = {"Edit": [self.apply, self.bar.edit], "Run": self.controls.entries}
        self._offer_exports()
        self.optimiser.changed.connect(self._show_search)
        self.document.changed.connect(self._replay)
        self.document.changed.connect(self._warn)
        self._show_search()

    def start(self) -> None:
        self._replay()

    def rest(self) -> None:
        self._replays.stop()

    def stop(self) -> None:
        self.rest()
        self.optimiser.runner.cancel()

    def _begin(self) -> None:
        check_search(self.document.scenario)
        self.optimiser.start(self.document.scenario)

    def _optimum(self) -> Optimum | None:
        return self.optimiser.optimum

    def _show_search(self) -> None:
        optimum = self._optimum()
        self.chart_view.show_chart(search_chart(optimum))
        self.best.show_optimum(optimum)
        self.apply.setEnabled(optimum is not None)
        self._warn()
        self._replay()

    def _warn(self) -> None:
        optimum, now, warnings = self._optimum(), self.document.scenario, []
        if optimum:
            applied = same_runs(optimum.best, now)
            warnings = [*([] if applied else outdated(optimum.scenario, now)), *optimum.warnings]
        self.best.warning.show_warnings(warnings)

    def _replay(self) -> None:
        optimum = self._optimum()
        if self.isVisible():
            pair = (optimum.scenario, optimum.best) if optimum else (self.document.scenario, None)
            self._replays.play(*pair, at_once=not optimum or self.optimiser.phase != "running")

    def _apply(self) -> None:
        if optimum := self._optimum():
            try:
                text = "applying the best values"
                if self.document.take_values(optimum.scenario, optimum.values, text):
                    self.services.announce(
                        "The scenario has the best values. Edit ▸ Undo takes them back."
                    )
            except InputError as error:
                self.services.dialogs.complain(
                    "The values do not fit the scenario as it is now.", str(error)
                )

    def _offer_exports(self) -> None:
        menu, exports = self.export_menu, self.services.exports

        def plot() -> Figure | None:
            return search_figure(optimum) if (optimum := self._optimum()) else None

        def everything(optimum: Optimum) -> None:
            exports.folder(SEARCH_FILES, lambda folder, _: write_optimum(optimum, folder))

        menu.offer_table("&Costs by generation", self._optimum, history_table)
        menu.offer_table("&Best candidates", self._optimum, candidates_table)
        menu.addSeparator()
        menu.offer_plot(plot)
        offer_view(menu, lambda: self.best_replay.view or self.starting_replay.view)
        menu.offer_window()
        menu.offer_report(self._optimum)
        menu.offer("&All these and the best scenario into a folder…", self._optimum, everything)
