"""A study's folder. It grows as runs finish, so that no way of stopping loses them.

study.json and scenario.toml say what is to be run. Each finished run is a line in a journal in
running/. Once an ensemble is whole, its summary goes into ensembles/ and its journal is deleted. So
a finished folder has the same bytes however often, and wherever, the work was interrupted.
"""

import csv
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError

from sim.errors import InputError
from sim.scenario.model import Scenario
from sim.scenario.settings import changed_keys
from sim.scenario.toml_file import read_scenario, save_scenario
from sim.storage import append_bytes, prepare_folder, read_text, write_bytes
from sim.studies.sweeps.design import Design, grid_design, sensitivity_design
from sim.studies.sweeps.morris import trajectories
from sim.studies.sweeps.records import EnsembleRecord, RunRecord

FORMAT = 2
DESIGN_FILE = "study.json"
_MOST_BYTES = 100_000_000


class _Saved(BaseModel):
    format: int
    revision: int = 0
    method: str
    axes: dict[str, list[Any]]
    ensembles: int
    samples: int
    points: list[list[float]] | None = None
    """Of a sensitivity analysis, from format 2 on."""


def read_design(folder: Path) -> Design:
    path = folder / DESIGN_FILE
    if not path.is_file():
        raise InputError(
            f"{folder} is not a study: it has no {DESIGN_FILE}. Choose a study's folder."
        )
    damaged = InputError(f"{path} is damaged. Restore it, or start the study in another folder.")
    try:
        data = json.loads(read_text(path, _MOST_BYTES))
        if data["format"] > FORMAT:
            raise InputError(f"{path} has a newer format. Update Outbreak Lab to open it.")
        saved, scenario = _Saved.model_validate(data), read_scenario(folder / "scenario.toml")
        if saved.method == "grid":
            design = grid_design(scenario, saved.axes, saved.ensembles)
        else:
            bounds = {key: (float(low), float(high)) for key, (low, high) in saved.axes.items()}
            design = sensitivity_design(scenario, bounds, saved.method, saved.samples)
            if saved.points is None:
                design = _with_points_of_format_1(design, folder)
            else:
                size = saved.samples * (len(bounds) + (1 if saved.method == "morris" else 2))
                design = replace(
                    design, stored_sample=np.reshape(saved.points, (size, len(bounds)))
                )
        return replace(design, revision=saved.revision or saved.format)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise damaged from None


def _with_points_of_format_1(design: Design, folder: Path) -> Design:
    """They are drawn again from the seed. SALib 1.5.1 drew others, which its table gives away."""
    if design.method != "morris":
        return design
    legacy = np.random.RandomState(design.scenario.run.seed % 2**32)
    older = replace(
        design, stored_sample=trajectories([*design.axes.values()], design.samples, legacy)
    )
    with suppress(InputError, ValueError, KeyError, TypeError):
        rows = csv.DictReader(read_text(folder / "sweep.csv", _MOST_BYTES).splitlines())
        listed = [[float(row[key]) for key in design.axes] for row in rows]
        if np.allclose(listed, [[*point.values()] for point in older.points], atol=0):
            return older
    return design


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._ensembles, self._running = folder / "ensembles", folder / "running"

    def begin(self, design: Design) -> Design:
        """Make the folder a study's, or make sure that it is this very study's.

        Returns the design with the points that the folder's runs belong to.
        """
        prepare_folder(self.folder)
        if (self.folder / DESIGN_FILE).exists():
            wanted, design = design, read_design(self.folder)
            _check_same(design, wanted, self.folder)
        elif any(self._ensembles.glob("*.json")) or any(self._running.glob("*.jsonl")):
            raise InputError(f"{self.folder} has runs but no {DESIGN_FILE}. Use another folder.")
        else:
            save_scenario(design.scenario, self.folder / "scenario.toml")
            axes = {key: list(values) for key, values in design.axes.items()}
            saved = _Saved(
                format=min(design.revision, FORMAT),  # a copy is as old as its runs
                revision=design.revision,
                method=design.method,
                axes=axes,
                ensembles=design.ensembles,
                samples=design.samples,
                points=None if design.method == "grid" else design.sampled.tolist(),
            )
            write_bytes(self.folder / DESIGN_FILE, f"{saved.model_dump_json(indent=2)}\n".encode())
        for folder in (self.folder, self._ensembles, self._running):
            prepare_folder(folder)
            for left_by_a_crash in folder.glob(".outbreaklab-*.part"):
                left_by_a_crash.unlink(missing_ok=True)
        return design

    def end(self) -> None:
        for journal in self._running.glob(
            "*.jsonl"
        ):  # a crash can come between summary and deletion
            journal.unlink(missing_ok=True)
        with suppress(OSError):
            self._running.rmdir()

    def copy_to(self, other: "Store", design: Design) -> None:
        """Copy the finished ensembles, so that the other folder opens as this study."""
        other.begin(design)
        for summary in self._ensembles.glob("*.json"):
            write_bytes(other._ensembles / summary.name, summary.read_bytes())

    def ensemble(self, point: int, repeat: int) -> EnsembleRecord | None:
        """None if it has yet to be run, or is damaged and has to be run again."""
        try:
            return EnsembleRecord.model_validate_json(self._summary(point, repeat).read_bytes())
        except (OSError, ValidationError):
            return None

    def keep_ensemble(self, point: int, repeat: int, ensemble: EnsembleRecord) -> None:
        write_bytes(self._summary(point, repeat), f"{ensemble.model_dump_json()}\n".encode())
        self._journal(point, repeat).unlink(missing_ok=True)

    def runs(self, point: int, repeat: int) -> Iterator[RunRecord]:
        seen = set()
        with suppress(FileNotFoundError), self._journal(point, repeat).open("rb") as journal:
            for line in journal:
                with suppress(ValidationError):  # a line that a crash tore
                    run = RunRecord.model_validate_json(line)
                    if run.is_whole and run.replicate not in seen:
                        seen.add(run.replicate)
                        yield run

    def keep_run(self, point: int, repeat: int, run: RunRecord) -> None:
        # The line break comes first, so that a torn line cannot spoil the next.
        append_bytes(self._journal(point, repeat), f"\n{run.model_dump_json()}".encode())

    def _summary(self, point: int, repeat: int) -> Path:
        return self._ensembles / f"{point:04}-{repeat:02}.json"

    def _journal(self, point: int, repeat: int) -> Path:
        return self._running / f"{point:04}-{repeat:02}.jsonl"


def _check_same(saved: Design, wanted: Design, folder: Path) -> None:
    if saved == wanted and list(saved.axes) == list(wanted.axes):
        return
    raise InputError(
        f"{folder} holds another study: {_difference(saved.scenario, wanted.scenario)}. "
        "Resume it as it was started, or use another folder."
    )


def _difference(saved: Scenario, wanted: Scenario) -> str:
    changed = changed_keys(saved, wanted)
    if changed:
        return f"its scenario differs in {', '.join(changed)}"
    return "it varies other keys or values, or repeats them another number of times"
