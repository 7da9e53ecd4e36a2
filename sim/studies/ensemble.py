"""Running a scenario's replicates side by side."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sim.analysis.intervals import prediction_interval
from sim.engine.records import Curves
from sim.engine.simulation import Simulation
from sim.errors import InputError
from sim.execution.cluster import open_workers
from sim.execution.workers import Progress, Workers
from sim.registry import engine_of
from sim.results.ensemble import Ensemble
from sim.results.quantities import NUMBERS
from sim.results.result import Intervals, Result, analyse
from sim.scenario.model import Scenario

FEWEST_ENSEMBLES = 10
"""Fewer say too little about where nine in ten fall."""
MOST_ENSEMBLES = 10_000


def run(
    scenario: Scenario,
    *,
    threads: int | None = None,
    scheduler: str | None = None,
    ensembles: int = 1,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Run every replicate of a scenario, and fit their mean curve.

    Args:
        scenario: What to run.
        threads: How many cores to use; all by default. It changes no result.
        scheduler: The address of a Dask scheduler to run on instead.
        ensembles: With 10 or more, the whole ensemble is repeated, to give each number an interval.
        progress: It is told how many runs are done, and of how many.
        cancel: Set it from another thread to stop the work.

    Returns:
        The runs, their fit, their numbers and the warnings on them.

    Raises:
        InputError: `ensembles` is out of range, the scenario does not fit in memory, or the cluster
            cannot be used.
        Cancelled: `cancel` was set.
    """
    check_ensembles(ensembles)
    size = scenario.run.replicates

    def report(done: int, _of: int = 0) -> None:
        if progress:
            progress(done, size * ensembles)

    with open_workers(threads, scheduler, cancel) as workers:
        result = run_ensemble(scenario, workers, report)
        for repeated in with_intervals(result, ensembles, workers):
            result = repeated
            report(size * (repeated.intervals.ensembles if repeated.intervals else 1))
    return result


def run_ensemble(scenario: Scenario, workers: Workers, progress: Progress | None = None) -> Result:
    runs = run_replicates(scenario, range(scenario.run.replicates), workers, progress)
    return engine_of(scenario).completed(analyse(runs))


def check_ensembles(ensembles: int) -> None:
    if ensembles != 1 and not FEWEST_ENSEMBLES <= ensembles <= MOST_ENSEMBLES:
        raise InputError(
            f"Cannot take intervals from {ensembles} ensembles. "
            f"Use {FEWEST_ENSEMBLES} to {MOST_ENSEMBLES}, or 1 for no intervals."
        )


def usual_ensembles(scenario: Scenario) -> int:
    """For a comparison."""
    return FEWEST_ENSEMBLES if engine_of(scenario).needs_repeats else 1


def with_intervals(result: Result, ensembles: int, workers: Workers) -> Iterator[Result]:
    """Repeat an ensemble with new seeds, yielding the result with ever better intervals.

    Resampling the runs would not do: the saturation is a maximum, which no resample can exceed.
    """
    scenario, size = result.scenario, len(result.runs)
    samples = [result.numbers]
    for repeat in range(1, ensembles):
        runs = run_replicates(scenario, range(repeat * size, (repeat + 1) * size), workers)
        samples.append(analyse(runs, warnings=False).numbers)
        yield replace(result, intervals=intervals_of(samples))


def intervals_of(samples: Sequence[Mapping[str, float | None]]) -> Intervals:
    bounds = {}
    for key in samples[0]:
        values = [value for sample in samples if (value := sample[key]) is not None]
        if len(values) >= FEWEST_ENSEMBLES:
            bounds[key] = NUMBERS[key].possible(*prediction_interval(values))
    return Intervals(len(samples), bounds)


def run_replicates(
    scenario: Scenario, replicates: range, workers: Workers, progress: Progress | None = None
) -> Ensemble:
    *_, runs = engine_of(scenario).ensembles(
        scenario, replicates, workers, progress, estimates=False
    )
    return runs


def growing_results(
    scenario: Scenario, workers: Workers, progress: Progress | None = None
) -> Iterator[Result]:
    """Yield the ensemble's result; before it, any estimates from fewer runs."""
    engine, replicates = engine_of(scenario), range(scenario.run.replicates)
    for runs in engine.ensembles(scenario, replicates, workers, progress, estimates=True):
        yield engine.completed(analyse(runs))


def run_one(scenario: Scenario, replicate: int, stop: threading.Event) -> Curves:
    simulation = Simulation(scenario, replicate, cancel=stop)
    simulation.advance(cancel=stop)
    return simulation.curves()
