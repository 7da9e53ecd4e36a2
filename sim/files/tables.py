"""Curves and results as CSV."""

import csv
import io
import threading
from pathlib import Path

import numpy as np

from sim.errors import Cancelled
from sim.storage import atomic_write, write_bytes
from sim.studies.quantities import quantities_of
from sim.studies.result import Result

_ROWS_PER_WRITE = 2000


def write_curves(result: Result, path: Path, cancel: threading.Event | None = None) -> None:
    """A row for each replicate and step.

    A run that ends early goes on with its last counts, or a spreadsheet's mean by step would
    leave out the quick runs.
    """
    columns = list(result.runs[0].values)
    flagged = result.unfinished_runs > 0
    header = ["replicate", "step", "time", *columns, *(["unfinished"] if flagged else [])]
    with atomic_write(path) as file:
        file.write(f"{','.join(header)}\n".encode())
        for replicate, run in enumerate(result.runs):
            flag = f",{run.unfinished:d}" if flagged else ""
            row = f"{replicate},%d,%.12g{',%d' * len(columns)}{flag}\n"
            for start in range(0, result.steps.size, _ROWS_PER_WRITE):
                if cancel is not None and cancel.is_set():
                    raise Cancelled
                steps = result.steps[start : start + _ROWS_PER_WRITE]
                counts = [run.at(column, steps) for column in columns]
                cells = np.column_stack((steps, steps * result.time_per_step, *counts))
                file.write((row * steps.size % tuple(cells.ravel().tolist())).encode())


def write_numbers(result: Result, path: Path) -> None:
    """A row for each quantity."""
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(
        ["quantity", "value", "low", "high", "unit", "time", "time_unit", "replicates", "note"]
    )
    for quantity in quantities_of(result.scenario):
        value = result.numbers[quantity.key]
        timed = quantity.kind == "step" and value is not None
        table.writerow(
            [
                quantity.key,
                value,
                *(result.interval(quantity.key) or (None, None)),
                {"step": "steps", "share": ""}.get(quantity.kind, quantity.unit(result.time_unit)),
                f"{value * result.time_per_step:.12g}" if timed and value is not None else None,
                result.time_unit if timed else None,
                len(result.runs),
                result.warning,
            ]
        )
    write_bytes(path, text.getvalue().encode())
