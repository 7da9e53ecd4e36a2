"""Running a study into its folder, or taking it up again."""

import os
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from sim.execution.cluster import open_workers
from sim.execution.workers import Progress, Workers
from sim.registry import engine_of
from sim.scenario.model import Scenario
from sim.storage import temporary_folder
from sim.studies.sweeps.design import Design, grid_design
from sim.studies.sweeps.records import EnsembleRecord, migrated, record_run, summarise
from sim.studies.sweeps.store import Store, read_design
from sim.studies.sweeps.study import Point, Study, point_of

Folder = str | os.PathLike[str]


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any] | str],
    *,
    ensembles: int = 1,
    folder: Folder | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Study:
    """Run a scenario at each value of one key, or at each pair of values of two.

    Args:
        scenario: The values that stay as they are.
        vary: Each key with a list of values, or with text such as "0.05:0.2:0.05".
        ensembles: With 10 or more, each point is repeated, to give each number an interval.
        folder: It keeps the runs as they finish, and the same call takes an interrupted study up.
        threads: How many cores to use; all by default. It changes no result.
        scheduler: The address of a Dask scheduler to run on instead.
        progress: It is told how many runs are done, and of how many.
        cancel: Set it from another thread to stop the work.

    Returns:
        The study.

    Raises:
        InputError: A key or value cannot be used, or the folder holds another study.
        Cancelled: `cancel` was set.
    """
    design = grid_design(scenario, vary, ensembles).checked()
    with open_workers(threads, scheduler, cancel) as workers:
        return finished_study(design, folder, workers, progress)


def finished_study(
    design: Design, folder: Folder | None, workers: Workers, progress: Progress | None = None
) -> Study:
    with ExitStack() as stack:
        folder = folder or stack.enter_context(temporary_folder())
        for study in run_study(design, Path(folder), workers, progress):  # noqa: B007 - the last counts
            pass
        return study


def open_study(folder: Folder) -> Study:
    """Read a study's folder, without running anything.

    Args:
        folder: Where the study was kept.

    Returns:
        The study, as far as it has got.

    Raises:
        InputError: The folder holds no study, a damaged one, or one of a newer format.
    """
    return _Gathered(read_design(Path(folder)), Store(Path(folder))).study()


class _Gathered:
    """The ensembles that are done."""

    def __init__(self, design: Design, store: Store) -> None:
        self._design, self._store = design, store
        self._points: dict[int, Point] = {}
        self.missing = set(product(range(design.ensembles), range(len(design.points))))
        """Each as its repeat and its point."""
        for point in range(len(design.points)):
            self.read(point)

    def read(self, point: int) -> None:
        found: list[EnsembleRecord] = []
        for repeat in range(self._design.ensembles):
            if ensemble := self._store.ensemble(point, repeat):
                self.missing.discard((repeat, point))
                old = ensemble.warnings is None
                found.append(
                    migrated(ensemble, self._design.scenario_at(point)) if old else ensemble
                )
        if (0, point) not in self.missing:
            self._points[point] = point_of(self._design, point, found)

    def study(self) -> Study:
        return Study(
            self._design, [self._points[each] for each in sorted(self._points)], not self.missing
        )


def run_study(
    design: Design, folder: Path, workers: Workers, progress: Progress | None = None
) -> Iterator[Study]:
    """Yield the study as it stands at the start, and after each ensemble."""
    store = Store(folder)
    design = store.begin(design)
    gathered = _Gathered(design, store)
    yield gathered.study()
    for point in engine_of(design.scenario).fill_study(
        design, store, sorted(gathered.missing), workers, progress
    ):
        gathered.read(point)
        yield gathered.study()
    store.end()


def run_by_run(
    design: Design,
    store: Store,
    missing: list[tuple[int, int]],
    workers: Workers,
    progress: Progress | None,
) -> Iterator[int]:
    """Keep each run as it finishes, and yield each point that has another whole ensemble."""
    size = design.scenario.run.replicates
    left: dict[tuple[int, int], int] = {}
    owners: dict[int, tuple[int, int]] = {}
    done = design.runs - len(missing) * size

    def jobs() -> Iterator[tuple[Scenario, int]]:
        nonlocal done
        number = 0
        for repeat, point in missing:  # every point once, before any is repeated
            scenario = design.scenario_at(point)
            replicates = range(repeat * size, (repeat + 1) * size)
            kept = {run.replicate for run in store.runs(point, repeat)}
            # If a crash came after the last run, doing one again leads to the summary.
            wanted = [each for each in replicates if each not in kept] or [replicates[0]]
            left[repeat, point] = len(wanted)
            done += size - len(wanted)
            workers.prepare(scenario)
            for replicate in wanted:
                owners[number] = repeat, point
                number += 1
                yield scenario, replicate

    with closing(workers.as_done(record_run, jobs())) as finishing:
        for number, run in finishing:
            repeat, point = owners.pop(number)
            store.keep_run(point, repeat, run)
            done += 1
            if progress:
                progress(done, design.runs)
            left[repeat, point] -= 1
            if not left[repeat, point]:
                ensemble = summarise(design.scenario_at(point), partial(store.runs, point, repeat))
                store.keep_ensemble(point, repeat, ensemble)
                yield point
