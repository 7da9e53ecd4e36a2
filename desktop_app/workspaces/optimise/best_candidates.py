"""The winner's costs, and the best candidates so far."""

from dataclasses import replace

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton

from desktop_app.widgets.layout import Card, row
from desktop_app.widgets.notices import WarningList
from desktop_app.widgets.parts import Tile, label
from desktop_app.widgets.table_view import TableView
from sim import Optimum
from sim.export.search_folder import candidates_table
from sim.scenario.settings import parameter_in
from sim.scenario.varying import full_label
from sim.typesetting import subscripted


class BestCandidates(Card):
    def __init__(self, apply: QAction, export_button: QPushButton) -> None:
        super().__init__()
        self.starting = Tile("Cost at the start", "", "That of the scenario before the search.")
        self.best = Tile(
            "Best cost",
            "",
            "The lowest found. It is flattered a little, as chance helps the winner. If the "
            "search used a longer step, this is confirmed with the scenario's own.",
        )
        about = "The winner's cost on runs that the search never saw. Trust this one."
        self.fresh = Tile("With new seeds", "", about)
        self.table, self.warning = TableView("The best candidates"), WarningList(4)
        title = label("Best candidates", "title")
        self.column.add(row(title, None, apply, export_button))
        self.column.add(
            row(self.starting, self.best, self.fresh, spacing=5), self.warning, (self.table, 1)
        )

    def show_optimum(self, optimum: Optimum | None) -> None:

        if optimum is None:
            for tile in (self.starting, self.best, self.fresh):
                tile.show_value("–")
            self.table.show_table(None)
            return
        scenario, fresh = optimum.scenario, optimum.fresh_cost
        self.starting.show_value(f"{optimum.starting_cost:.3g}")
        runs = f"mean of {optimum.best_string.score.starts} runs"
        self.best.show_value(f"{optimum.best_cost:.3g}", below=runs if optimum.winner else "so far")
        if fresh is None:
            self.fresh.show_value("–", below="at the end")
        else:
            self.fresh.show_value(
                f"{fresh:.3g}", below=f"mean of {scenario.search.fresh_starts} runs"
            )
        names = [subscripted(parameter_in(scenario, key).symbol) for key in optimum.values]
        if not all(name.strip("×±") for name in names):
            names = [full_label(scenario, key) for key in optimum.values]
        self.table.show_table(
            replace(candidates_table(optimum), columns=("Rank", "Cost", "Runs", *names))
        )
