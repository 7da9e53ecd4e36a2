"""A comparison's tables and figure."""

import os
from pathlib import Path

from sim.charts.comparison import comparison_figure
from sim.files.figures import write_figure
from sim.files.results_folder import write_json
from sim.files.table import Table, write_table
from sim.scenario.clock import time_unit_name
from sim.scenario.sections.common import SHORT_UNITS
from sim.scenario.toml_file import save_scenario
from sim.storage import prepare_folder
from sim.studies.comparison import Comparison
from sim.studies.quantities import QUANTITIES

COMPARISON_FILES = ("differences.csv", "summary.json", "comparison.png", "scenario-1.toml")


def differences_table(comparison: Comparison) -> Table:
    rows = [
        (name, *row[:4], *(row.interval or (None, None)))
        for place, name in enumerate(comparison.names)
        if place
        for row in comparison.differences(place)
    ]
    return Table(("scenario", "quantity", "first", "this", "difference", "low", "high"), rows)


def readable_differences(comparison: Comparison, place: int, names: tuple[str, str]) -> Table:
    """The same for people, with steps turned into time."""
    first, rows = comparison.results[0].scenario, []
    scale = first.run.time_step
    for row in comparison.differences(place):
        each = QUANTITIES[row.quantity]
        unit = each.unit(time_unit_name(first, scale)).replace("agents", "")
        unit = SHORT_UNITS.get(unit, unit)
        rows.append(
            (
                f"{each.label} ({unit})" if unit else f"{each.label} {each.symbol}".strip(),
                each.show(row.first, scale),
                each.show(row.other, scale),
                "+" * ((row.difference or 0) > 0) + each.show(row.difference, scale),
                each.show_range(row.interval, scale) or "–",
            )
        )
    return Table(("", *names, "Change", "90 % interval"), rows)


def verdict(comparison: Comparison, place: int = 1) -> str:
    """The main difference in a sentence. It is a share, since the populations may differ."""
    rows = {row.quantity: row for row in comparison.differences(place)}
    row = rows.get("attack_rate") or rows["arrived"]
    if row.difference is None:
        return "The two have little in common to compare."
    subject = "The share infected" if row.quantity == "attack_rate" else "The number who arrive"
    quantity = QUANTITIES[row.quantity]
    before, after = (quantity.show(x) + " %" * (quantity.kind == "share") for x in row[1:3])
    if not row.difference:
        knee = rows.get("knee")
        if knee and knee.interval and not knee.interval[0] <= 0 <= knee.interval[1]:
            when = "later" if knee.interval[0] > 0 else "sooner"
            return f"{subject} stays at {before}, but the knee comes {when}."
        return f"{subject} stays at {before}."
    change = f"{subject} {'rises' if row.difference > 0 else 'falls'} from {before} to {after}"
    if row.interval is None:
        return f"{change}, but one run cannot tell that from luck."
    by_luck = row.interval[0] <= 0 <= row.interval[1]
    return (
        f"{change}, which {'luck alone could' if by_luck else 'is more than luck would'} explain."
    )


def write_comparison(comparison: Comparison, folder: str | os.PathLike[str]) -> None:
    """Write differences.csv, summary.json, comparison.png and each scenario."""
    prepare_folder(Path(folder))
    table, summary, figure = (Path(folder, name) for name in COMPARISON_FILES[:3])
    write_table(differences_table(comparison), table)
    write_json(comparison.summary(), summary)
    write_figure(comparison_figure(comparison), figure)
    for number, result in enumerate(comparison.results, start=1):
        save_scenario(result.scenario, Path(folder, f"scenario-{number}.toml"))
