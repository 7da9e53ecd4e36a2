"""Everything about a result, in one folder."""

import json
import os
import threading
from collections.abc import Mapping
from pathlib import Path

from sim.charts.catalogue import figure_of
from sim.engine.building.outbreaks import Outbreaks
from sim.export.building_tables import BUILDING_FILES, breakdown_table, sizes_table
from sim.export.country_tables import COUNTRY_FILES, countries_table
from sim.export.figures import write_figure
from sim.export.run_tables import means_table, numbers_table, write_curves
from sim.export.table import write_table
from sim.export.world_map import arrival_map_png
from sim.results.result import Result
from sim.scenario.derived import by_country, is_building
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


def result_files(scenario: Scenario) -> tuple[str, ...]:
    return (
        *RESULT_FILES,
        *BUILDING_FILES * is_building(scenario),
        *COUNTRY_FILES * by_country(scenario),
    )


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
    if isinstance(result.runs, Outbreaks):
        for table, name in zip((breakdown_table, sizes_table), BUILDING_FILES, strict=True):
            write_table(table(result.runs), Path(folder, name))
    if result.countries:
        write_table(countries_table(result), Path(folder, COUNTRY_FILES[0]))
        write_bytes(Path(folder, COUNTRY_FILES[1]), arrival_map_png(result))
    write_json(result.summary(), summary)
    save_scenario(result.scenario, scenario)
    write_figure(figure_of(result), figure)
