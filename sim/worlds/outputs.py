"""What a world shows and writes of its results. The defaults suit any world with a disease."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any

from numpy.typing import NDArray

from sim.charts.ensemble.catalogue import (
    CASES,
    COST,
    GROUPS_VIEW,
    RATE,
    REPRODUCTION,
    RESCALED,
    STATES,
    View,
    caption_of,
    figure_of,
)
from sim.export.agent_tables import traced_infections
from sim.export.pages.html_page import HtmlPage
from sim.export.results_folder import ResultFile
from sim.export.run_tables import numbers_table, readable_numbers, rows_by_step
from sim.export.table import Table
from sim.results.quantity import Quantity
from sim.results.result import Result
from sim.scenario.derived import has_births
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of
from sim.studies.sweeps.study import Study

TableRow = tuple[str, ...]


class Outputs:
    pages: Mapping[str, Sequence[Quantity]] = MappingProxyType({})
    """Its own results, under their headings."""
    views: Sequence[View] = (STATES, GROUPS_VIEW, CASES, RESCALED, RATE, COST, REPRODUCTION)
    files: Sequence[ResultFile] = ()
    caveat = ""
    """What every reader of its results has to know."""
    verdict_on: tuple[str, str] | None = None
    """The result that comparisons and studies go by, with its name in a sentence."""
    rests_on_the_fit = True
    """Whether its results are read through the fitted curve, and so through power laws."""

    def knows(self, quantity: Quantity) -> bool:
        return True

    def main_view(self, scenario: Scenario) -> View:
        """The one that tells most."""
        return STATES if stages_of(scenario.disease.model).ends or has_births(scenario) else CASES

    def answer(self, result: Result) -> str:
        return ""

    def summary(self, result: Result) -> dict[str, Any]:
        """What it adds to summary.json."""
        return {}

    def caption(self, result: Result, view: View | None) -> str:
        return caption_of(result, view)

    def in_the_terminal(self, result: Result) -> list[Table | str]:
        return [readable_numbers(result)]

    def report_on(self, page: HtmlPage, result: Result) -> None:
        page.table(readable_numbers(result))
        page.download("results.csv", numbers_table(result))
        page.figure(figure_of(result))

    def curve_rows(self, result: Result, cancel: threading.Event | None) -> Iterator[NDArray[Any]]:
        return rows_by_step(result, cancel)

    def infections_table(self, scenario: Scenario, cancel: threading.Event | None) -> Table:
        return traced_infections(scenario, cancel)

    def compared_rows(
        self, shares: list[TableRow], others: Mapping[str, TableRow]
    ) -> list[TableRow]:
        """A comparison's rows in their order, from the shares who catch it and each result."""
        return [*shares, *others.values()]

    def comparison_warnings(self, first: Scenario, other: Scenario) -> list[str]:
        return []

    def report_on_change(self, page: HtmlPage, before: Result, after: Result) -> None:
        """Where both have an answer in words."""

    def filling_value(self, study: Study) -> tuple[str, float] | None:
        """The symbol and value at which the contagion circles would just cover the floor."""
        return None

    def write_report(self, subject: Any, path: Path) -> None:
        """On something that only this world has."""
        raise TypeError(f"There is no report on a {type(subject).__name__}.")

    def commands(self) -> dict[str, Callable[..., None]]:
        """Its own for the command line, by their names."""
        return {}
