"""An ensemble of runs, with its analysis."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.analysis.observed_fit import POOR_R_SQUARED
from sim.analysis.tanh_fit import NoFit, TanhFit, fit_tanh
from sim.engine.building.outbreaks import Outbreaks
from sim.engine.records import Curves
from sim.engine.settlements import people_per_agent
from sim.engine.states import EVER_INFECTED, columns_of
from sim.results import building
from sim.results.classical import Classical, fit_classical
from sim.results.countries import CountryResult
from sim.results.quantities import NUMBERS, outcomes
from sim.results.quantity import Quantity
from sim.results.warnings import UNFINISHED, ensemble_warnings, flags_of
from sim.scenario.clock import readable_time, time_unit_name
from sim.scenario.derived import anyone_moves, has_disease, is_building, people_word
from sim.scenario.model import Scenario
from sim.version import __version__

_MOST_STEPS_KEPT = 1_000_000
_SPACED = 400
# A mean of a few stray cases is as smooth as a real outbreak's, and would get a meaningless fit.
_FEWEST_NEW_CASES = 5
_FEWEST_IN_ALL_RUNS = 200  # a building's mean is small, but is of thousands of runs


@dataclass(frozen=True)
class Intervals:
    """Where nine in ten ensembles fall, from repeating the whole ensemble with new seeds.

    One ensemble of a building has runs enough to give each mean its 90 % interval.
    """

    ensembles: int
    bounds: Mapping[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Result:
    """An ensemble of runs of one scenario, with its analysis. `run` gives it.

    Attributes:
        scenario: What was run.
        runs: Each replicate's counts through time.
        steps: Every step up to the end of the longest run; past a million, a million evenly spaced.
            A building has at most 1,401.
        fit: The tanh fitted to the mean number ever infected, or the reason why there is none.
        numbers: Each result by its key, such as "knee" or "attack_rate"; None where there is no
            such value. Times are in steps.
        classical: The well-mixed equations fitted to the mean curves.
        intervals: None unless the ensemble was repeated, or is a building's.
        warnings: What a reader of the numbers has to know.
        countries: In the layout by country, each one's results by its ISO code.
    """

    scenario: Scenario = field(repr=False)
    runs: Sequence[Curves] = field(repr=False)
    steps: NDArray[np.int64] = field(repr=False)
    fit: TanhFit | NoFit
    numbers: Mapping[str, float | None]
    classical: Classical = field(default=Classical(), repr=False)
    intervals: Intervals | None = None
    warnings: tuple[str, ...] = ()
    countries: Mapping[str, CountryResult] = field(default_factory=dict, repr=False)

    def mean(self, column: str = EVER_INFECTED) -> NDArray[np.float64]:
        """Average one curve over the runs.

        Args:
            column: Such as "infectious".

        Returns:
            The mean at each of `steps`.

        Raises:
            KeyError: The runs have no such curve.
        """
        return _mean(self.runs, column, self.steps)

    def spaced_means(self) -> tuple[NDArray[np.float64], dict[str, NDArray[np.float64]]]:
        """Average every curve over the runs, for plotting.

        Returns:
            Some hundred steps spread over the whole length, and each curve's mean at them.
        """
        steps = np.unique(np.arange(_SPACED + 1) * self.steps[-1] // _SPACED)
        if isinstance(self.runs, Outbreaks):
            steps = self.steps[np.unique(np.arange(_SPACED + 1) * (self.steps.size - 1) // _SPACED)]
        columns = columns_of(self.scenario) if is_building(self.scenario) else self.runs[0].values
        means = {column: _mean(self.runs, column, steps) for column in columns}
        return steps.astype(np.float64), means

    def interval(self, key: str) -> tuple[float, float] | None:
        """Tell where nine in ten repeats of the ensemble put one of the numbers.

        Args:
            key: One of the keys of `numbers`.

        Returns:
            The low and the high end; None unless ten ensembles or more were run.
        """
        return self.intervals.bounds.get(key) if self.intervals else None

    @property
    def size_in_words(self) -> str:
        """Such as "15 runs"."""
        return "1 run" if len(self.runs) == 1 else f"{len(self.runs):,} runs"

    @property
    def answer(self) -> str:
        """For a building, the main results in two plain sentences; otherwise empty."""
        return building.answer_of(self.runs) if isinstance(self.runs, Outbreaks) else ""

    @property
    def unfinished_runs(self) -> int:
        """How many runs the duration cut off before their outbreak was over."""
        # A building's results are for a period, so its end cuts nothing off.
        return 0 if is_building(self.scenario) else sum(run.unfinished for run in self.runs)

    @property
    def warning(self) -> str:
        """The warnings as one text; empty if there are none."""
        return " ".join(self.warnings)

    @property
    def time_per_step(self) -> float:
        """The scale of the time axis: the time step, unless the outbreak's length is given."""
        run = self.scenario.run
        if run.outbreak_length and isinstance(self.fit, TanhFit) and not is_building(self.scenario):
            return run.outbreak_length / self.fit.saturation_step
        return run.time_step

    @property
    def time_unit(self) -> str:
        """That of `time_per_step`, such as "days" or "steps"."""
        return time_unit_name(self.scenario, self.time_per_step)

    def summary(self) -> dict[str, Any]:
        """The results as plain values, as in summary.json."""
        return {
            "name": self.scenario.name,
            "version": __version__,
            "seed": self.scenario.run.seed,
            "replicates": len(self.runs),
            **self.numbers,
            "peak_time": (self.numbers["peak_step"] or 0) * self.time_per_step,
            "warnings": list(self.warnings),
            "no_fit_reason": self.fit.reason if isinstance(self.fit, NoFit) else None,
            "unfinished": self.unfinished_runs > 0,
            "unfinished_runs": self.unfinished_runs,
            "time_per_step": self.time_per_step,
            "time_unit": self.time_unit,
            "ensembles": self.intervals.ensembles if self.intervals else 1,
            "intervals": dict(self.intervals.bounds) if self.intervals else None,
            **(
                {"answer": self.answer, **building.breakdown_of(self.runs)}
                if isinstance(self.runs, Outbreaks)
                else {}
            ),
            **(self._of_countries() if self.countries else {}),
        }

    def _of_countries(self) -> dict[str, Any]:
        return {
            "people_per_agent": people_per_agent(self.scenario),
            "countries": {
                code: each.summary(self.time_per_step) for code, each in self.countries.items()
            },
        }


def shown_time(result: Result, wanted: str = "") -> tuple[float, str]:
    """The time per step and its unit as people read them. Files keep the scenario's own unit."""
    return readable_time(result.scenario, result.time_per_step, int(result.steps[-1]), wanted)


def shown_number(result: Result, quantity: Quantity) -> tuple[str, str, str]:
    """A result for reading: its value, its unit, and its interval if it has one."""
    scale, unit = shown_time(result) if quantity.kind == "step" else (1, result.time_unit)
    return (
        quantity.show(result.numbers[quantity.key], scale),
        quantity.unit(unit).replace("agents", people_word(result.scenario)),
        quantity.show_range(result.interval(quantity.key), scale),
    )


def doubt_about(result: Result, key: str) -> str:
    """A word or two to stand beside a number that cannot be taken as it is; or none."""
    if result.numbers[key] is None:
        return ""
    if result.unfinished_runs:
        return UNFINISHED
    poor = isinstance(result.fit, TanhFit) and result.fit.r_squared < POOR_R_SQUARED
    return "poor fit" * (poor and NUMBERS[key].needs_good_fit)


def with_warnings(result: Result) -> Result:
    scenario, runs = result.scenario, result.runs
    if isinstance(runs, Outbreaks):
        return replace(result, warnings=tuple(building.warnings_of(runs)))
    cases = [int(run.values[EVER_INFECTED][-1]) for run in runs]
    flags = Counter(flag for run in runs for flag in flags_of(scenario, run))
    found = ensemble_warnings(scenario, result.fit, result.steps, result.mean(), cases, flags)
    return replace(result, warnings=tuple(found))


def analyse(scenario: Scenario, runs: Sequence[Curves]) -> Result:
    if isinstance(runs, Outbreaks):
        return _analyse_building(runs)
    steps = common_steps(max(run.last_step for run in runs), max(map(last_case, runs)))
    samples = samples_of(outcomes(scenario, run) for run in runs)
    fit = fit_of(scenario, steps, _mean(runs, EVER_INFECTED, steps))
    return Result(scenario, tuple(runs), steps, fit, numbers_of(fit, samples))


def _analyse_building(runs: Outbreaks) -> Result:
    samples, ever = building.samples_in(runs), runs.average(EVER_INFECTED)
    fit: TanhFit | NoFit = NoFit("There are too few new cases for a curve.")
    if (ever[-1] - ever[0]) * len(runs) >= _FEWEST_IN_ALL_RUNS:
        fit = fit_tanh(ever, runs.steps)
    numbers = numbers_of(fit, samples)
    bounds = {
        key: NUMBERS[key].possible(value - margin, value + margin)
        for key, margin in building.margins_of(samples).items()
        if (value := numbers[key]) is not None
    }
    return Result(runs.scenario, runs, runs.steps, fit, numbers, intervals=Intervals(1, bounds))


def values_by_run(result: Result) -> dict[str, NDArray[np.float64]]:
    """For each result that comes from runs, each run's value, with NaN for none."""
    runs = result.runs
    if isinstance(runs, Outbreaks):
        return {
            key: 1.0 * each.of_building(runs) for key, each in NUMBERS.items() if each.of_building
        }
    rows = [outcomes(result.scenario, run) for run in runs]
    return {key: np.array([row[key] for row in rows], np.float64) for key in rows[0]}


def mean_and_rows(result: Result, column: str, steps: ArrayLike) -> tuple[Any, Any]:
    """A curve's mean at some steps, and its counts there in the runs that a band is drawn from."""
    runs, steps = result.runs, np.asarray(steps).astype(np.int64)
    if isinstance(runs, Outbreaks):
        return np.interp(steps, runs.steps, runs.average(column)), 1.0 * runs.sample_at(
            column, steps
        )
    rows = np.array([run.at(column, steps) for run in runs], np.float64)
    return rows.mean(axis=0), rows


def fit_of(
    scenario: Scenario, steps: NDArray[np.int64], mean: NDArray[np.float64]
) -> TanhFit | NoFit:
    new_cases = float(mean[-1] - mean[0])
    if new_cases == 0:
        return NoFit(f"The curve is flat: {_why_flat(scenario, mean[0])}.")
    if new_cases < _FEWEST_NEW_CASES:
        cause = ", as nobody moves" if not anyone_moves(scenario) else ""
        return NoFit(
            f"The outbreak does not take off{cause}: a run has {new_cases:.2g} new cases on "
            f"average, and a fit needs {_FEWEST_NEW_CASES}."
        )
    return fit_tanh(mean, steps)


def samples_of(runs: Iterable[Mapping[str, float | None]]) -> dict[str, list[float]]:
    """From each run's outcomes, each outcome's values in the runs that have it."""
    samples: dict[str, list[float]] = {}
    for run in runs:
        for key, value in run.items():
            if value is not None and key in NUMBERS:
                samples.setdefault(key, []).append(value)
    return samples


def numbers_of(
    fit: TanhFit | NoFit, samples: Mapping[str, Sequence[float]]
) -> dict[str, float | None]:
    """An ensemble's numbers, from its fit and from each outcome's values in its runs."""
    numbers: dict[str, float | None] = dict.fromkeys(NUMBERS)
    for key, each in NUMBERS.items():
        if each.of_fit and isinstance(fit, TanhFit):
            numbers[key] = each.of_fit(fit)
        elif key in samples:
            values = samples[key]
            numbers[key] = each.average(
                values.tolist() if isinstance(values, np.ndarray) else values
            )
    return numbers


def with_classical(result: Result) -> Result:
    """The result with the classical equations fitted, which takes longer than all the rest."""
    if is_building(result.scenario):  # a mean of fizzles and outbreaks obeys no such equations
        return result
    classical = fit_classical(result.scenario, *result.spaced_means())
    numbers = dict(result.numbers)
    for key, each in NUMBERS.items():
        if each.of_equations and (value := each.of_equations(classical)) is not None:
            numbers[key] = value / result.time_per_step if each.kind == "rate" else value
    return replace(result, classical=classical, numbers=numbers)


def last_case(run: Curves) -> int:
    return int(run.change_steps[np.argmax(run.values[EVER_INFECTED])])


def common_steps(last: int, last_new_case: int) -> NDArray[np.int64]:
    if last <= _MOST_STEPS_KEPT:
        return np.arange(last + 1)
    # The last new case has to be among them, since it defines the saturation.
    spaced = np.arange(_MOST_STEPS_KEPT + 1) * last // _MOST_STEPS_KEPT
    return np.union1d(spaced, [last_new_case])


def mean_curve(
    curves: Iterable[tuple[ArrayLike, ArrayLike]], steps: NDArray[np.int64]
) -> NDArray[np.float64]:
    """The mean of curves that are each given as the steps at which it changes, and its counts."""
    # Whole numbers are summed, so the result is exact and a level curve is exactly level.
    changes, runs = np.zeros(steps.size, np.int64), 0
    for change_steps, counts in curves:
        first_seen = np.searchsorted(steps, np.asarray(change_steps))
        np.add.at(changes, first_seen, np.diff(counts, prepend=0))
        runs += 1
    return np.cumsum(changes) / runs


def _mean(runs: Sequence[Curves], column: str, steps: NDArray[np.int64]) -> NDArray[np.float64]:
    if isinstance(runs, Outbreaks):
        return runs.mean_at(column, steps)
    return mean_curve(((run.change_steps, run.values[column]) for run in runs), steps)


def _why_flat(scenario: Scenario, first_cases: float) -> str:
    people = scenario.population
    if not has_disease(scenario):
        return "there is no disease"
    if first_cases == 0:
        empty = scenario.uses("outbreaks") and scenario.outbreaks
        return "nobody lives in the outbreak regions" if empty else "there is no first case"
    if first_cases == people.size or people.susceptible_share == 0:
        return "there is nobody to infect"
    if scenario.disease.probability == 0:
        return "the chance of infection is 0"
    if scenario.disease.radius == 0:
        return "the contagion radius is 0"
    if not anyone_moves(scenario):
        return "nobody moves, and nobody near a first case catches it"
    return "nobody new is infected"
