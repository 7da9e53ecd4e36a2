"""Everything about a result, in one folder."""

import json
import os
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from sim.charts.ensemble.catalogue import figure_of
from sim.export.pages.figures import write_figure
from sim.export.run_tables import means_table, numbers_table, write_curves
from sim.export.table import Table, table_bytes, write_table
from sim.registry import outputs_of
from sim.results.result import Result
from sim.scenario.model import Scenario
from sim.scenario.toml_file import save_scenario
from sim.storage import prepare_folder, write_bytes

RESULT_FILES = (
    "curves.csv",
    "results.csv",
    "summary.json",
    "scenario.toml",
    "figure.png",
    "means.csv",
)


class ResultFile(NamedTuple):
    """One that a world adds to the folder. With a `label`, the Export menu offers it as a table."""

    name: str
    make: Callable[[Result], Any]
    """It gives a `Table`, or else the file's bytes."""
    label: str = ""
    applies: Callable[[Scenario], bool] = lambda _: True


def own_files(scenario: Scenario) -> list[ResultFile]:
    return [each for each in outputs_of(scenario).files if each.applies(scenario)]


def result_files(scenario: Scenario) -> tuple[str, ...]:
    return *RESULT_FILES, *(each.name for each in own_files(scenario))


def as_json(summary: Mapping[str, object]) -> str:
    return json.dumps(summary, indent=2, allow_nan=False)


def write_json(summary: Mapping[str, object], path: Path) -> None:
    write_bytes(path, f"{as_json(summary)}\n".encode())


def write_results(
    result: Result, folder: str | os.PathLike[str], *, cancel: threading.Event | None = None
) -> None:
    """Write curves.csv, means.csv, results.csv, summary.json, scenario.toml and figure.png.

    A building also gets breakdown.csv and sizes.csv; the Earth by country, countries.csv and
    map.png.

    Args:
        result: What `run` gave.
        folder: It is made if need be, and files of the same names are replaced.
        cancel: Set it from another thread to stop the work.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
        Cancelled: `cancel` was set.
    """
    prepare_folder(Path(folder))
    curves, numbers, summary, scenario, figure, means = (
        Path(folder, name) for name in RESULT_FILES
    )
    # The largest goes first: if it fails or is cancelled, an earlier result stays consistent.
    write_curves(result, curves, cancel)
    write_table(numbers_table(result), numbers)
    write_table(means_table(result), means)
    for each in own_files(result.scenario):
        content = each.make(result)
        write_bytes(
            Path(folder, each.name), table_bytes(content) if isinstance(content, Table) else content
        )
    write_json(result.summary(), summary)
    save_scenario(result.scenario, scenario)
    write_figure(figure_of(result), figure)
