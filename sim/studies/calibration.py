"""Fitting a scenario to observed counts with the genetic algorithm."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sim.analysis.series import Series
from sim.analysis.tanh_fit import Floats
from sim.engine.records import Curves
from sim.engine.simulation import Simulation
from sim.engine.states import EVER_INFECTED
from sim.errors import InputError
from sim.scenario.derived import has_disease, has_schedules, most_agents
from sim.scenario.model import PARAMETERS, Scenario, keys_of
from sim.scenario.sections.common import SECONDS, TIME
from sim.scenario.varying import check_genes
from sim.studies.genetic import Score
from sim.studies.optimisation import Optimum, search
from sim.studies.result import common_steps, mean_curve
from sim.studies.workers import Workers, open_workers

_MOST_POINTS, _MOST_STEPS_IF_STRETCHED = 200, 20_000


class Alignment(NamedTuple):
    """How a run lies over the data."""

    time_per_step: float
    """In the data's unit."""
    start: float
    """When step 0 is, counted from the first point."""
    cases_per_agent: float


@dataclass(frozen=True, eq=False)
class Misfit:
    """The cost: the root mean square gap from the data to the mean run, as a share of the rise."""

    times: Floats
    counts: Floats
    steps_per_time: Callable[[Scenario], float] | None
    """None if the time scale is fitted."""
    fits_size: bool

    def __call__(self, scenario: Scenario, stop: threading.Event) -> Score:
        runs = [self.run(scenario, start, stop) for start in range(scenario.search.most_starts)]
        return Score(self.aligned(scenario, runs)[1], starts=len(runs))

    def run(self, scenario: Scenario, replicate: int, stop: threading.Event) -> Curves:
        pace, simulation = self.steps_per_time, Simulation(scenario, replicate, cancel=stop)
        simulation.advance(
            int(self.times[-1] * pace(scenario)) + 1 if pace else _MOST_STEPS_IF_STRETCHED, stop
        )
        return simulation.curves()

    def aligned(self, scenario: Scenario, runs: Sequence[Curves]) -> tuple[Alignment, float]:
        """The best alignment, and its cost."""
        from scipy.optimize import least_squares  # imported late: it takes long to load

        last = max(run.last_step for run in runs)
        steps = common_steps(last, last)
        mean = mean_curve(((run.change_steps, run.values[EVER_INFECTED]) for run in runs), steps)
        rise = self.counts - self.counts[0]

        def gaps(time_per_step: float, start: float) -> tuple[Floats, float]:
            simulated = np.interp((self.times - start) / time_per_step, steps, mean)
            simulated -= simulated[0]
            size = (
                simulated @ rise / (simulated @ simulated)
                if self.fits_size and simulated.any()
                else 1
            )
            return (size * simulated - rise) / rise[-1], float(size)

        if self.steps_per_time:
            pace, start = 1 / self.steps_per_time(scenario), 0.0
        else:
            # From where the quartiles of the two meet.
            (a, b), (c, d) = (
                _quartiles(*each) for each in ((self.times, rise), (steps, mean - mean[0]))
            )
            guess, length = max(b - a, self.times[1]) / max(d - c, 1), self.times[-1]
            found = least_squares(
                lambda x: gaps(guess * np.exp(x[0]), length * x[1])[0],
                (0, np.clip((a - c * guess) / length, -0.99, 0.99)),
                bounds=((-5, -1), (5, 1)),
            ).x
            pace, start = float(guess * np.exp(found[0])), float(length * found[1])
        misses, size = gaps(pace, start)
        return Alignment(pace, start, size), float(np.sqrt(np.mean(misses**2)))


def _quartiles(times: Any, rise: Floats) -> list[float]:
    return [float(times[np.argmax(rise >= share * rise[-1])]) for share in (0.25, 0.75)]


def _step_for_step(_scenario: Scenario) -> float:
    return 1


def _by_the_time_step(scenario: Scenario) -> float:
    return 1 / scenario.run.time_step


def _by_the_day(scenario: Scenario) -> float:
    return (
        SECONDS["days"]
        / SECONDS.get(scenario.run.time_unit, SECONDS["days"])
        / scenario.run.time_step
    )


def usually_fits_size(scenario: Scenario, series: Series) -> bool:
    """Whether the data have more cases than the scenario could."""
    largest = max(
        [most_agents(scenario), *(g.high for g in scenario.genes if g.key == "population.size")]
    )
    return bool(series.cumulative[-1] - series.cumulative[0] > largest)


def misfit_to(
    scenario: Scenario, series: Series, fit_time: bool | None, fit_size: bool | None
) -> Misfit:
    """Raises an InputError if the scenario cannot be calibrated to the series."""
    check_genes(scenario)
    if not has_disease(scenario):
        raise InputError("The scenario has no disease, so it has no cases to fit to the data.")
    if series.times.size < 3 or series.cumulative[-1] <= series.cumulative[0]:
        raise InputError("The data do not rise, so there is nothing to fit.")
    in_steps = any(word in series.time_name.lower() for word in ("step", "tick", "row"))
    pace = (
        _by_the_day if series.unit == "days" else _step_for_step if in_steps else _by_the_time_step
    )
    # A long level tail would leave the outbreak itself only a few of the points.
    last = min(
        2 * int(np.argmax(series.cumulative >= series.cumulative[-1])), series.times.size - 1
    )
    kept = np.unique(np.linspace(0, last, _MOST_POINTS).round().astype(int))
    return Misfit(
        series.elapsed[kept],
        series.cumulative[kept],
        None if (series.dated if fit_time is None else fit_time) else pace,
        usually_fits_size(scenario, series) if fit_size is None else fit_size,
    )


@dataclass(frozen=True, eq=False)
class Calibration:
    series: Series
    optimum: Optimum = field(repr=False)
    misfit: Misfit = field(repr=False)
    alignment: Alignment
    counts: Floats = field(repr=False)
    """At the misfit's times: the mean of the runs, and the ends of the band that holds 90 %."""

    @property
    def changes(self) -> dict[str, object]:
        """The best values; and, where it was fitted to dates, the time scale in days."""
        start, values = self.optimum.scenario, self.optimum.values
        own_clock = start.world.kind == "swarm" or has_schedules(start)
        if self.misfit.steps_per_time or not self.series.dated or own_clock:
            return {**values}
        best = start.with_values(values)
        factor = self.alignment.time_per_step / best.run.time_step
        times = [key for key in keys_of(best) if PARAMETERS[key].unit == TIME]
        times += [
            f"genes.{n}.{end}"
            for n, g in enumerate(best.genes, 1)
            if g.key in times
            for end in ("low", "high")
        ]
        scaled = {
            key: min(best[key] * factor, 1e12) for key in times if isinstance(best[key], float)
        }
        return {**values, **scaled, "run.time_unit": "days", "run.outbreak_length": 0}

    @property
    def best(self) -> Scenario:
        return self.optimum.scenario.with_values(self.changes)

    @property
    def warning(self) -> str:
        if not self.misfit.steps_per_time:
            return "With the time scale fitted, quite different values can fit about as well."
        return ""

    def summary(self) -> dict[str, Any]:
        found = {**self.optimum.summary(), **self.alignment._asdict(), "goal": "data"}
        return {
            **found,
            "time_unit": self.series.unit,
            "fitted_time_scale": not self.misfit.steps_per_time,
        }


def laid_over(series: Series, optimum: Optimum, misfit: Misfit, workers: Workers) -> Calibration:
    """Run the whole ensemble of the best values so far, and align it with the data."""
    best = optimum.scenario.with_values(optimum.values)
    workers.prepare(best)
    runs = workers.all(misfit.run, [(best, replicate) for replicate in range(best.run.replicates)])
    alignment = misfit.aligned(best, runs)[0]
    steps = np.maximum((misfit.times - alignment.start) / alignment.time_per_step, 0)
    before, after = (np.array([run.at(EVER_INFECTED, steps + n) for run in runs]) for n in (0, 1))
    cases = before + (after - before) * (steps % 1)
    counts = misfit.counts[0] + alignment.cases_per_agent * (cases - cases[:, 0].mean())
    band = np.vstack((counts.mean(axis=0), *np.quantile(counts, [0.05, 0.95], axis=0)))
    return Calibration(series, optimum, misfit, alignment, band)


def calibrate(
    scenario: Scenario,
    series: Series,
    *,
    fit_time: bool | None = None,
    fit_size: bool | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Optimum], None] | None = None,
    cancel: threading.Event | None = None,
) -> Calibration:
    """Search the scenario's `genes` for the values whose mean run is nearest to a series.

    `fit_time` also fits the length of a step and the start; by default, if the data have dates.
    `fit_size` fits how many cases an agent stands for; by default, if they outnumber the agents.
    """
    misfit = misfit_to(scenario, series, fit_time, fit_size)
    with open_workers(threads, scheduler, cancel) as workers:
        for optimum in search(scenario, workers, scorer=misfit):
            if progress:
                progress(optimum)
        return laid_over(series, optimum, misfit, workers)
