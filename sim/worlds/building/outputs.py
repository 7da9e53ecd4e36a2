"""What a building shows and writes in place of the usual results, charts and files."""

import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any, cast

from numpy.typing import NDArray

from sim.charts.ensemble.catalogue import CASES, GROUPS_VIEW, RATE, REPRODUCTION, STATES, View
from sim.engine.states import NEW_CASES
from sim.export.pages.html_page import HtmlPage
from sim.export.results_folder import ResultFile
from sim.export.table import Table
from sim.results.quantity import Quantity
from sim.results.result import Result, ensemble_of
from sim.scenario.model import Scenario
from sim.worlds.building.measures.editing.words import changes_in_words
from sim.worlds.building.measures.report import write_advice_report
from sim.worlds.building.results.answer import (
    CAVEAT,
    LEFT_OUT,
    answer_of,
    breakdown_of,
    ducts_in_words,
    stuffy_rooms_in_words,
)
from sim.worlds.building.results.charts import DailyRateChart, SizesChart, WorstGroupsChart
from sim.worlds.building.results.ensemble import BuildingEnsemble
from sim.worlds.building.results.quantities import ANSWER, BY_RUN
from sim.worlds.building.results.ranges import shown_range
from sim.worlds.building.results.tables import (
    breakdown_table,
    building_infections,
    daily_cells,
    readable_breakdown,
    readable_sizes,
    sizes_table,
)
from sim.worlds.outputs import Outputs, TableRow

SIZES = View("Sizes", "How often an outbreak has each size.", SizesChart, 1, 1)
ROOM_VIEW = View(
    "Room",
    "The rooms' air through the day that is being watched. Click a room to pick it out.",
    None,
    1.1,
    9,
)


def _runs(result: Result) -> BuildingEnsemble:
    return cast(BuildingEnsemble, ensemble_of(result))


class BuildingOutputs(Outputs):
    pages = MappingProxyType({"Answer": ANSWER})
    views = (
        SIZES,
        ROOM_VIEW,
        STATES,
        replace(GROUPS_VIEW, chart=WorstGroupsChart),
        CASES,
        replace(RATE, chart=DailyRateChart),
        REPRODUCTION,
    )
    files = (
        ResultFile(
            "breakdown.csv",
            lambda result: breakdown_table(_runs(result)),
            "Cases by room, group and route",
        ),
        ResultFile("sizes.csv", lambda result: sizes_table(_runs(result)), "Outbreak sizes"),
    )
    caveat = f"{CAVEAT} {LEFT_OUT}"
    verdict_on = NEW_CASES, "The mean number of new cases"
    rests_on_the_fit = False

    def knows(self, quantity: Quantity) -> bool:
        return quantity.key in BY_RUN or quantity.of_fit is not None

    def main_view(self, scenario: Scenario) -> View:
        return SIZES

    def answer(self, result: Result) -> str:
        plausible = shown_range(result.plausible_range(), result.interval(NEW_CASES))
        return f"{answer_of(_runs(result), plausible)} {ducts_in_words(_runs(result))}".strip()

    def summary(self, result: Result) -> dict[str, Any]:
        return {
            "answer": result.answer,
            "new_cases_range": result.plausible_range(),
            **breakdown_of(_runs(result)),
        }

    def caption(self, result: Result, view: View | None) -> str:
        seed = f"seed {result.scenario.run.seed}"
        if view == ROOM_VIEW:
            return f"One day of one run, {seed}"
        if view in (None, SIZES):
            basis = f"{result.size_in_words}, {seed}. {result.warning}"
            return f"{result.answer} {CAVEAT}\n{basis}".strip()
        return super().caption(result, view)

    def in_the_terminal(self, result: Result) -> list[Table | str]:
        parts: list[Table | str] = [result.answer, ""]
        if stuffy := stuffy_rooms_in_words(result.scenario):
            parts += [f"{stuffy} `outbreaklab air` tells what would help.", ""]
        for table in (readable_sizes(_runs(result)), *readable_breakdown(_runs(result)).values()):
            parts += [table, ""]
        return [*parts, *super().in_the_terminal(result), "", self.caveat]

    def report_on(self, page: HtmlPage, result: Result) -> None:
        for table in readable_breakdown(_runs(result)).values():
            page.table(table)
        page.download("breakdown.csv", breakdown_table(_runs(result)))
        super().report_on(page, result)

    def curve_rows(self, result: Result, cancel: threading.Event | None) -> Iterator[NDArray[Any]]:
        return daily_cells(_runs(result), cancel)

    def infections_table(self, scenario: Scenario, cancel: threading.Event | None) -> Table:
        return building_infections(scenario, cancel)

    def compared_rows(
        self, shares: list[TableRow], others: Mapping[str, TableRow]
    ) -> list[TableRow]:
        """The verdict is about the new cases, so they come first."""
        own = {each.key for each in ANSWER}
        # The attack rate is too like the share who catch it.
        rest = (row for key, row in others.items() if key not in (*own, "attack_rate"))
        return [*(row for key, row in others.items() if key in own), *shares, *rest]

    def comparison_warnings(self, first: Scenario, other: Scenario) -> list[str]:
        if first.run.duration == other.run.duration:
            return []
        return ["The periods differ, so the counts can change for that reason alone."]

    def report_on_change(self, page: HtmlPage, before: Result, after: Result) -> None:
        page.text(f"What differs: {changes_in_words(before.scenario, after.scenario)}.")
        page.text(f"Before: {before.answer}")
        page.text(f"After: {after.answer}")
        page.text(self.caveat)

    def write_report(self, subject: Any, path: Path) -> None:
        write_advice_report(subject, path)

    def commands(self) -> dict[str, Callable[..., None]]:
        # Imported late: only the command line needs them.
        from sim.worlds.building import air_commands, commands

        return {
            "measures": commands.measures_command,
            "air": air_commands.air_command,
            "co2": air_commands.co2_command,
            "new": commands.new_command,
            "import-plan": commands.import_plan_command,
            "validate": commands.validate_command,
        }
