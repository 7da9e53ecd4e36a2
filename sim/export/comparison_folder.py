"""A comparison's tables and figure."""

import math
import os
from pathlib import Path

from sim.charts.ensemble.comparison import comparison_figure
from sim.engine.states import group_column
from sim.export.pages.figures import write_figure
from sim.export.results_folder import write_json
from sim.export.table import Table, write_table
from sim.registry import outputs_of
from sim.results.quantities import QUANTITIES
from sim.results.quantity import Quantity
from sim.scenario.clock import readable_time
from sim.scenario.derived import has_disease
from sim.scenario.parameters.units import SHORT_UNITS, plain_number
from sim.scenario.toml_file import save_scenario
from sim.storage import prepare_folder
from sim.studies.comparison import Comparison, Difference
from sim.typesetting import readable

COMPARISON_FILES = ("differences.csv", "summary.json", "comparison.png", "scenario-1.toml")


_SHORTER = {"5 or more cases (%)": "5+ cases (%)", "Highest CO₂ (ppm)": "CO₂ (ppm)"}


def differences_table(comparison: Comparison) -> Table:
    rows = [
        (name, *row[:4], *(row.interval or (None, None)))
        for place, name in enumerate(comparison.names)
        if place
        for row in (*comparison.differences(place), *_shares(comparison, place).values())
    ]
    return Table(("scenario", "quantity", "first", "this", "difference", "low", "high"), rows)


def _shares(comparison: Comparison, place: int) -> dict[str, Difference]:
    """The shares who catch it, of all and of each group, by their labels."""
    if not any(has_disease(comparison.results[each].scenario) for each in (0, place)):
        return {}
    overall = comparison.share_infected(place)
    shares = {"Who catch it (%)": overall}
    for row in comparison.group_differences(place):
        key = group_column(overall.quantity, row.quantity)
        shares[f"   {row.quantity} (%)"] = row._replace(quantity=key)
    return shares


def _short_range(quantity: Quantity, row: Difference, scale: float) -> str:
    """Both ends to the same place, which leaves the larger one three digits and no more."""
    ends = [plain_number(quantity.show(end, scale).replace(",", "")) for end in row.interval or ()]
    largest = max((abs(end) for end in ends if end), default=0)
    if None in ends or not 1e-3 <= largest < 100:
        return quantity.show_range(row.interval, scale) or "–"
    places = 2 - math.floor(math.log10(largest))
    return " to ".join(readable(round(end or 0, places) or 0, 3) for end in ends)


def readable_differences(comparison: Comparison, place: int, names: tuple[str, str]) -> Table:
    """The same for people, with steps turned into time."""
    first = comparison.results[0].scenario
    scale, time_unit = readable_time(
        first, first.run.time_step, int(comparison.results[0].steps[-1])
    )

    def cells(label: str, each: Quantity, row: Difference) -> tuple[str, ...]:
        before, after, change = (
            each.show(n, scale) for n in (row.first, row.other, row.difference)
        )
        sign = "+" if (row.difference or 0) > 0 else ""
        return label, before, after, sign + change, _short_range(each, row, scale)

    attack_rate, rows = QUANTITIES["attack_rate"], {}
    shares = [cells(label, attack_rate, row) for label, row in _shares(comparison, place).items()]
    for row in comparison.differences(place):
        each = QUANTITIES[row.quantity]
        unit = each.unit(time_unit).replace("agents", "")
        unit = SHORT_UNITS.get(unit, unit)
        label = f"{each.label} ({unit})" if unit else f"{each.label} {each.symbol}".strip()
        rows[each.key] = cells(_SHORTER.get(label, label), each, row)
    return Table(
        ("", *names, "Change", "90 % interval"), outputs_of(first).compared_rows(shares, rows)
    )


def write_comparison(comparison: Comparison, folder: str | os.PathLike[str]) -> None:
    """Write differences.csv, summary.json, comparison.png and each scenario.

    Args:
        comparison: What `compare` gave.
        folder: It is made if need be, and files of the same names are replaced.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
    """
    prepare_folder(Path(folder))
    table, summary, figure = (Path(folder, name) for name in COMPARISON_FILES[:3])
    write_table(differences_table(comparison), table)
    write_json(comparison.summary(), summary)
    write_figure(comparison_figure(comparison), figure)
    for number, result in enumerate(comparison.results, start=1):
        save_scenario(result.scenario, Path(folder, f"scenario-{number}.toml"))
