"""Running a scenario's replicates side by side."""

import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace

from sim.analysis.intervals import prediction_interval
from sim.engine.building.layout import building_layout
from sim.engine.building.outbreaks import Outbreaks, Tally, joined, tally_runs
from sim.engine.records import Curves
from sim.engine.simulation import Simulation
from sim.errors import InputError
from sim.execution.opening import open_workers
from sim.execution.workers import Progress, Workers
from sim.results.countries import country_results
from sim.results.quantities import NUMBERS
from sim.results.result import Intervals, Result, analyse, with_classical, with_warnings
from sim.scenario.derived import by_country, is_building
from sim.scenario.model import Scenario

FEWEST_ENSEMBLES = 10
"""Fewer say too little about where nine in ten fall."""
MOST_ENSEMBLES = 10_000


_STAYS_IN_A_JOB, _MOST_RUNS_IN_A_JOB = 1_000_000, 500
_SECONDS_BETWEEN_ESTIMATES = 0.6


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
    result = with_classical(with_warnings(analyse(scenario, runs)))
    return (
        replace(result, countries=country_results(scenario, runs))
        if by_country(scenario)
        else result
    )


def check_ensembles(ensembles: int) -> None:
    if ensembles != 1 and not FEWEST_ENSEMBLES <= ensembles <= MOST_ENSEMBLES:
        raise InputError(
            f"Cannot take intervals from {ensembles} ensembles. "
            f"Use {FEWEST_ENSEMBLES} to {MOST_ENSEMBLES}, or 1 for no intervals."
        )


def usual_ensembles(scenario: Scenario) -> int:
    """For a comparison. A building's main results need no repeats for their intervals."""
    return 1 if is_building(scenario) else FEWEST_ENSEMBLES


def with_intervals(result: Result, ensembles: int, workers: Workers) -> Iterator[Result]:
    """Repeat an ensemble with new seeds, yielding the result with ever better intervals.

    Resampling the runs would not do: the saturation is a maximum, which no resample can exceed.
    """
    scenario, size = result.scenario, len(result.runs)
    samples = [result.numbers]
    for repeat in range(1, ensembles):
        runs = run_replicates(scenario, range(repeat * size, (repeat + 1) * size), workers)
        samples.append(analyse(scenario, runs).numbers)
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
) -> Sequence[Curves]:
    if is_building(scenario):
        *_, runs = growing_outbreaks(scenario, replicates, workers, progress, estimates=False)
        return runs
    workers.prepare(scenario)
    return workers.all(run_one, [(scenario, replicate) for replicate in replicates], progress)


def runs_in_a_job(scenario: Scenario) -> int:
    """Of a building: enough to be worth sending, and few enough to be done soon."""
    stays = building_layout(scenario).stays.size
    return min(_STAYS_IN_A_JOB // (stays + 1) + 1, _MOST_RUNS_IN_A_JOB)


def growing_outbreaks(
    scenario: Scenario,
    replicates: range,
    workers: Workers,
    progress: Progress | None = None,
    *,
    estimates: bool = True,
) -> Iterator[Outbreaks]:
    """Yield a building's runs: with `estimates`, the first few and then ever more; at last, all."""
    workers.prepare(scenario)
    size, parts, done = runs_in_a_job(scenario), list[Tally](), 0
    due = time.monotonic() + _SECONDS_BETWEEN_ESTIMATES
    # The first estimate has the cores to itself, also while it is analysed.
    first = replicates[: size * estimates]
    for stretch, each in ((first, -(-size // 2)), (replicates[len(first) :], size)):
        for tally in _tallies(scenario, stretch, each, replicates.start, workers):
            parts.append(tally)
            done += tally.outcomes.size
            if progress:
                progress(done, len(replicates))
            wanted = done in (len(first), len(replicates)) or (estimates and time.monotonic() > due)
            parts = [joined(parts)] if wanted or len(parts) > 32 else parts
            if wanted:
                yield Outbreaks(scenario, replicates[:done], parts[0])
                due = time.monotonic() + _SECONDS_BETWEEN_ESTIMATES


def _tallies(
    scenario: Scenario, replicates: range, size: int, first: int, workers: Workers
) -> Iterator[Tally]:
    """Those of `size` runs each, in their order whichever is done first."""
    jobs = [(scenario, replicates[at : at + size], first) for at in range(0, len(replicates), size)]
    early: dict[int, Tally] = {}
    taken = 0
    with closing(workers.as_done(tally_runs, jobs)) as finishing:
        for place, tally in finishing:
            early[place] = tally
            while taken in early:
                yield early.pop(taken)
                taken += 1


def growing_results(
    scenario: Scenario, workers: Workers, progress: Progress | None = None
) -> Iterator[Result]:
    """Yield the ensemble's result; for a building, estimates from fewer runs before it."""
    if not is_building(scenario):
        yield run_ensemble(scenario, workers, progress)
        return
    for runs in growing_outbreaks(scenario, range(scenario.run.replicates), workers, progress):
        yield with_warnings(analyse(scenario, runs))


def run_one(scenario: Scenario, replicate: int, stop: threading.Event) -> Curves:
    simulation = Simulation(scenario, replicate, cancel=stop)
    simulation.advance(cancel=stop)
    return simulation.curves()
