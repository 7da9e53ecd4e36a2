"""Running a scenario's replicates side by side."""

import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace

import numpy as np

from sim.engine.memory import runs_that_fit
from sim.engine.records import Curves
from sim.engine.simulation import Simulation, compile_kernels
from sim.errors import Cancelled, InputError
from sim.scenario.model import Scenario
from sim.studies.result import Intervals, Result, analyse, with_classical

Progress = Callable[[int, int], None]
"""Told how many runs are done, and of how many."""

FEWEST_ENSEMBLES = 10
"""Fewer say too little about where nine in ten fall."""
MOST_ENSEMBLES = 10_000
_POLL_SECONDS = 0.02


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run(
    scenario: Scenario,
    *,
    threads: int | None = None,
    ensembles: int = 1,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Run every replicate of a scenario and fit their mean curve.

    The result does not depend on `threads`, which defaults to all cores. With `ensembles` of 10
    or more, the whole ensemble is run that many times, to give each number an interval. Raises
    Cancelled soon after `cancel` is set.
    """
    if threads is not None and threads < 1:
        raise InputError(f"Cannot run on {threads} threads. Use 1 or more.")
    if ensembles != 1 and not FEWEST_ENSEMBLES <= ensembles <= MOST_ENSEMBLES:
        raise InputError(
            f"Cannot take intervals from {ensembles} ensembles. "
            f"Use {FEWEST_ENSEMBLES} to {MOST_ENSEMBLES}, or 1 for no intervals."
        )
    size = scenario.run.replicates

    def report(done: int, _of: int = 0) -> None:
        if progress:
            progress(done, size * ensembles)

    runs = _run_replicates(scenario, range(size), threads, report, cancel)
    result = with_classical(analyse(scenario, runs))
    for repeated in with_intervals(result, ensembles, threads=threads, cancel=cancel):
        result = repeated
        report(size * (repeated.intervals.ensembles if repeated.intervals else 1))
    return result


def with_intervals(
    result: Result,
    ensembles: int,
    *,
    threads: int | None = None,
    cancel: threading.Event | None = None,
) -> Iterator[Result]:
    """Repeat an ensemble with fresh luck, yielding the result with ever better intervals.

    Resampling the runs would not do: the saturation is a maximum, which no resample can exceed.
    """
    scenario, size = result.scenario, len(result.runs)
    samples = [result.numbers]
    for repeat in range(1, ensembles):
        replicates = range(repeat * size, (repeat + 1) * size)
        runs = _run_replicates(scenario, replicates, threads, None, cancel)
        samples.append(analyse(scenario, runs).numbers)
        yield replace(result, intervals=_intervals(samples))


def _intervals(samples: Sequence[Mapping[str, float | None]]) -> Intervals:
    bounds = {}
    for key in samples[0]:
        values = [value for sample in samples if (value := sample[key]) is not None]
        if len(values) >= FEWEST_ENSEMBLES:
            # With these plotting positions a further ensemble has the stated chance to fall inside.
            low, high = np.quantile(values, [0.05, 0.95], method="weibull")
            bounds[key] = float(low), float(high)
    return Intervals(len(samples), bounds)


def _run_replicates(
    scenario: Scenario,
    replicates: range,
    threads: int | None,
    progress: Progress | None,
    cancel: threading.Event | None,
) -> list[Curves]:
    workers = min(threads or available_cores(), len(replicates), runs_that_fit(scenario))
    compile_kernels(scenario)
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers, thread_name_prefix="replicate")
    try:
        futures = [pool.submit(_run_one, scenario, replicate, stop) for replicate in replicates]
        waiting = set(futures)
        while waiting:
            if cancel is not None and cancel.is_set():
                raise Cancelled
            done, waiting = wait(waiting, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            if progress and done:
                progress(len(futures) - len(waiting), len(futures))
        return [future.result() for future in futures]
    finally:
        stop.set()  # on an error or Ctrl-C too
        pool.shutdown(cancel_futures=True)


def _run_one(scenario: Scenario, replicate: int, stop: threading.Event) -> Curves:
    simulation = Simulation(scenario, replicate)
    simulation.advance(cancel=stop)
    return simulation.curves()
