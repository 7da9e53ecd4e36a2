"""Everything about a result, in one folder."""

import json
import os
import threading
from pathlib import Path

from sim.files.figures import write_figure
from sim.files.tables import write_curves, write_numbers
from sim.scenario.toml_file import save_scenario
from sim.storage import prepare_folder, write_bytes
from sim.studies.result import Result

RESULT_FILES = ("curves.csv", "results.csv", "summary.json", "scenario.toml", "figure.png")


def summary_json(result: Result) -> str:
    return json.dumps(result.summary(), indent=2, allow_nan=False)


def write_results(
    result: Result, folder: str | os.PathLike[str], *, cancel: threading.Event | None = None
) -> None:
    """Write curves.csv, results.csv, summary.json, scenario.toml and figure.png."""
    prepare_folder(Path(folder))
    curves, numbers, summary, scenario, figure = (Path(folder, name) for name in RESULT_FILES)
    # The largest goes first: if it fails or is cancelled, an earlier result stays consistent.
    write_curves(result, curves, cancel)
    write_numbers(result, numbers)
    write_bytes(summary, f"{summary_json(result)}\n".encode())
    save_scenario(result.scenario, scenario)
    write_figure(result, figure)
