"""Fitting a scenario to observed counts with the genetic algorithm."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sim.analysis.coverage import coverage_of
from sim.analysis.intervals import band_of
from sim.analysis.series import Series
from sim.arrays import Floats
from sim.engine.records import Curves
from sim.engine.simulation import Simulation
from sim.engine.states import EVER_INFECTED
from sim.errors import InputError
from sim.execution.cluster import open_workers
from sim.execution.workers import Workers
from sim.optimisation.search import Optimum, search
from sim.registry import engine_of, rules_of, world_of
from sim.results.ensemble import common_steps, mean_curve
from sim.results.goals import Score
from sim.scenario.derived import follows_the_clock, has_disease, most_agents
from sim.scenario.edits.editing import stretched
from sim.scenario.model import Scenario
from sim.scenario.parameters.units import SECONDS
from sim.scenario.varying import check_genes

_MOST_POINTS, _MOST_STEPS_IF_STRETCHED = 200, 20_000


_POOR_MISFIT = 0.1
_AN_OUTBREAK = 5
_CALENDAR_UNITS = ("weeks", "months", "years")  # week 40 of a year is not the outbreak's 40th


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
    first_time: float | None = 0
    """When the first point is, counted from step 0; None if that is fitted."""
    counts_earlier_cases: bool = False
    """Whether the first count holds the cases since step 0."""
    least_rise: float = 0
    """Where most runs fizzle out, only those count that have at least so many new cases."""

    def __call__(self, scenario: Scenario, stop: threading.Event) -> Score:
        starts = scenario.search.most_starts
        steps, mean = self.mean_curve(scenario, starts, stop)
        return Score(self.aligned(scenario, steps, mean)[1], starts=starts)

    @staticmethod
    def usually_fits_time(scenario: Scenario, series: Series) -> bool:
        """Dates say nothing of a step's length, unless schedules tie the steps to the clock."""
        return series.dated and not follows_the_clock(scenario)

    @staticmethod
    def usually_fits_size(scenario: Scenario, series: Series) -> bool:
        """Whether the data have more cases than the scenario could."""
        sizes = (gene.high for gene in scenario.genes if gene.key == "population.size")
        return bool(
            series.cumulative[-1] - series.cumulative[0] > max([most_agents(scenario), *sizes])
        )

    def mean_curve(
        self, scenario: Scenario, runs: int, stop: threading.Event
    ) -> tuple[Any, Floats]:
        """Some steps, and the mean number ever infected at them."""
        return _mean_of([self.run(scenario, start, stop) for start in range(runs)])

    def runs_over_the_data(
        self, best: Scenario, workers: Workers
    ) -> tuple[Alignment, Floats, float, float]:
        """The alignment, each run's cases at the data's times, the first cases, and `took_off`."""
        runs = workers.all(self.run, [(best, each) for each in range(best.run.replicates)])
        alignment = self.aligned(best, *_mean_of(runs))[0]
        steps = np.maximum((self.times - alignment.start) / alignment.time_per_step, 0)
        before, after = (
            np.array([run.at(EVER_INFECTED, steps + n) for run in runs]) for n in (0, 1)
        )
        first_cases = float(np.mean([run.values[EVER_INFECTED][0] for run in runs]))
        return alignment, before + (after - before) * (steps % 1), first_cases, 1.0

    def caveats(self, took_off: float) -> list[str]:
        return []

    def steps_needed(self, scenario: Scenario) -> int:
        pace = self.steps_per_time
        last = self.times[-1] + (self.times[-1] if self.first_time is None else self.first_time)
        return int(max(last, 0) * pace(scenario)) + 1 if pace else _MOST_STEPS_IF_STRETCHED

    def run(self, scenario: Scenario, replicate: int, stop: threading.Event) -> Curves:
        simulation = Simulation(scenario, replicate, cancel=stop)
        simulation.advance(self.steps_needed(scenario), stop)
        return simulation.curves()

    def aligned(self, scenario: Scenario, steps: Any, mean: Floats) -> tuple[Alignment, float]:
        """The best alignment of a mean curve, and its cost."""
        from scipy.optimize import least_squares  # imported late: it takes long to load

        rise = self.counts - self.baseline(float(mean[0]))

        def gaps(time_per_step: float, start: float) -> tuple[Floats, float]:
            simulated = np.interp((self.times - start) / time_per_step, steps, mean)
            simulated -= mean[0] if self.counts_earlier_cases else simulated[0]
            size = 1.0
            if self.fits_size and simulated.any():
                size = float(simulated @ rise / (simulated @ simulated))
            return (size * simulated - rise) / rise[-1], size

        if self.steps_per_time and self.first_time is not None:
            pace, start = 1 / self.steps_per_time(scenario), 0.0 - self.first_time
        elif self.steps_per_time:
            pace = 1 / self.steps_per_time(scenario)
            starts = np.linspace(-1, 1, 201) * self.times[-1]
            start = float(min(starts, key=lambda each: np.sum(gaps(pace, each)[0] ** 2)))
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

    def baseline(self, first_cases: float) -> float:
        """The count from which the data's rise is measured."""
        first = float(self.counts[0])
        return min(first, first_cases) if self.counts_earlier_cases else first


def _mean_of(runs: Sequence[Curves]) -> tuple[Any, Floats]:
    last = max(run.last_step for run in runs)
    steps = common_steps(last, last)
    return steps, mean_curve(((run.change_steps, run.values[EVER_INFECTED]) for run in runs), steps)


def _quartiles(times: Any, rise: Floats) -> list[float]:
    return [float(times[np.argmax(rise >= share * rise[-1])]) for share in (0.25, 0.75)]


def _step_for_step(_scenario: Scenario) -> float:
    return 1


def _by_the_time_step(scenario: Scenario) -> float:
    return 1 / scenario.run.time_step


def _by_the_unit(unit: str, scenario: Scenario) -> float:
    """A scenario without a unit of time is taken to be in the data's."""
    own = SECONDS.get(scenario.run.time_unit, SECONDS[unit])
    return SECONDS[unit] / own / scenario.run.time_step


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
    pace: Callable[[Scenario], float] = _step_for_step if in_steps else _by_the_time_step
    if series.unit in SECONDS:
        pace = partial(_by_the_unit, series.unit)
    labels_only = (
        series.dated or series.unit in _CALENDAR_UNITS or "row" in series.time_name.lower()
    )
    first_time = 0.0 if labels_only else float(series.times[0])
    kind = engine_of(scenario).misfit
    fit_time = kind.usually_fits_time(scenario, series) if fit_time is None else fit_time
    are_new, series = series.are_new, coverage_of(series).reports
    # A long level tail would leave the outbreak itself only a few of the points.
    last = min(
        2 * int(np.argmax(series.cumulative >= series.cumulative[-1])), series.times.size - 1
    )
    kept = np.unique(np.linspace(0, last, _MOST_POINTS).round().astype(int))
    # Fractions are the mean of many runs, the fizzled ones included. Whole cases are one outbreak.
    rise, observed = np.ptp(series.cumulative), (series.values == series.values.round()).all()
    return kind(
        series.elapsed[kept],
        series.cumulative[kept],
        None if fit_time and not follows_the_clock(scenario) else pace,
        kind.usually_fits_size(scenario, series) if fit_size is None else fit_size,
        None if fit_time else first_time,
        first_time > 0 and not (fit_time or are_new),
        min(_AN_OUTBREAK, rise // 2) if observed else 0,
    )


@dataclass(frozen=True, eq=False)
class Calibration:
    """A scenario fitted to observed counts. `calibrate` gives it.

    Attributes:
        series: The data.
        optimum: The search, whose cost is the misfit.
        misfit: The points that were compared, and how.
        alignment: How long a step lasts, when step 0 is, and how many cases an agent stands for.
        counts: At the misfit's times: the mean of the runs, and the edges of their band.
        took_off: The share of a building's runs that became an outbreak, and so were compared.
    """

    series: Series
    optimum: Optimum = field(repr=False)
    misfit: Misfit = field(repr=False)
    alignment: Alignment
    counts: Floats = field(repr=False)
    took_off: float = 1

    @property
    def changes(self) -> dict[str, object]:
        """The best values; and, where it was fitted, the time scale in the data's unit."""
        start, values = self.optimum.scenario, self.optimum.values
        if self.misfit.steps_per_time or not rules_of(start).stretches_time:
            return {**values}
        best = start.with_values(values)
        scaled = stretched(best, self.alignment.time_per_step / best.run.time_step)
        unit = self.series.unit if self.series.unit in SECONDS else "none"
        return {**values, **scaled, "run.time_unit": unit, "run.outbreak_length": 0}

    @property
    def best(self) -> Scenario:
        """The scenario with those changes."""
        return self.optimum.scenario.with_values(self.changes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the calibrated values has to know."""
        misfit, series, warnings = self.misfit, self.series, []
        if self.optimum.best_cost > _POOR_MISFIT:
            warnings.append(
                f"The model misses the data by {100 * self.optimum.best_cost:.0f} % of their rise, "
                "so these values say little. Free other parameters, or widen their bounds."
            )
        if not misfit.steps_per_time:
            warnings.append(
                "With the time scale fitted, quite different values can fit about as well. "
                + (
                    "All the scenario's lengths of time are stretched with it."
                    if rules_of(self.optimum.scenario).stretches_time
                    else f"A {world_of(self.optimum.scenario).kind} keeps its own seconds, so the "
                    "scenario's times are not the data's."
                )
            )
        if misfit.first_time is None:
            start = series.when(series.times[0] + self.alignment.start, exactly=False)
            warnings.append(f"The start is fitted: the scenario's time 0 is {start} in the data.")
        warnings += misfit.caveats(self.took_off)
        if misfit.fits_size:
            warnings.append(
                "The scenario counts agents, and each stands for "
                f"{self.alignment.cases_per_agent:.4g} of the data's cases."
            )
        return (*warnings, *self.optimum.warnings)

    @property
    def warning(self) -> str:
        """The warnings as one text; empty if there are none."""
        return " ".join(self.warnings)

    def summary(self) -> dict[str, Any]:
        """The results as plain values, as in summary.json."""
        found = {**self.optimum.summary(), **self.alignment._asdict(), "goal": "data"}
        return {
            **found,
            "warnings": list(self.warnings),
            "time_unit": self.series.unit,
            "time_column": self.series.time_name,
            "value_column": self.series.value_name,
            "fitted_time_scale": not self.misfit.steps_per_time,
        }


def laid_over(series: Series, optimum: Optimum, misfit: Misfit, workers: Workers) -> Calibration:
    """Run the whole ensemble of the best values so far, and align it with the data."""
    best = optimum.scenario.with_values(optimum.values)
    workers.prepare(best)
    alignment, cases, first_cases, took_off = misfit.runs_over_the_data(best, workers)
    rises = cases - (first_cases if misfit.counts_earlier_cases else cases[:, 0].mean())
    counts = misfit.baseline(first_cases) + alignment.cases_per_agent * rises
    band = np.vstack((counts.mean(axis=0), band_of(counts)))
    return Calibration(series, optimum, misfit, alignment, band, took_off)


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
    """Search a scenario's `genes` for the values whose mean run is nearest to some data.

    Args:
        scenario: It names the values to fit, and their bounds, in its `genes`.
        series: The observed counts.
        fit_time: Whether to fit the length of a step and the start too; by default, if the data
            have dates. A scenario with schedules keeps its clock: there it is off by default, and
            fits only the start. In a building it fits only the start too.
        fit_size: Whether to fit how many cases an agent stands for; by default, if the cases
            outnumber the agents.
        threads: How many cores to use; all by default. It changes no result.
        scheduler: The address of a Dask scheduler to run on instead.
        progress: It is given the search after each generation.
        cancel: Set it from another thread to stop the work.

    Returns:
        The best values, and how the runs then lie over the data.

    Raises:
        InputError: There are no genes or no disease, or the data do not rise.
        Cancelled: `cancel` was set.
    """
    misfit = misfit_to(scenario, series, fit_time, fit_size)
    with open_workers(threads, scheduler, cancel) as workers:
        for optimum in search(scenario, workers, scorer=misfit):
            if progress:
                progress(optimum)
        return laid_over(series, optimum, misfit, workers)
