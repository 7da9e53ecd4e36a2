"""R(t) from case counts, by the method of Cori et al. (2013) with the defaults of EpiEstim.

A day's cases are Poisson with the mean R·Λ, where Λ sums the earlier cases, weighted by the serial
interval. With R constant through a window and a gamma prior, its posterior is a gamma too.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sim.analysis.coverage import coverage_of
from sim.analysis.series import Series
from sim.arrays import Floats
from sim.errors import InputError
from sim.scenario.parameters.diseases import diseases
from sim.scenario.parameters.units import SECONDS, plain_number

WINDOW = 7
_PRIOR_SHAPE, _PRIOR_SCALE = 1, 5  # a mean of 5 and a standard deviation of 5
_FEWEST_CASES, _MOST_DAYS, _LONGEST_INTERVAL = 12, 100_000, 1000
_LONGEST_SPREAD = 10  # in days; a total over more says little about any one window


class SerialInterval(NamedTuple):
    mean: float
    sd: float


@dataclass(frozen=True, eq=False)
class ReproductionNumbers:
    """R(t) through the time of some case counts. `reproduction_numbers` gives it.

    Attributes:
        series: The data.
        serial_interval: Its `mean` and `sd`.
        times: The last day of each window of 7, on the data's own axis.
        mean: Of R in each window.
        low: The lower end of its 95 % credible interval.
        high: The upper end.
        reliable: False where the window has under 12 cases, too little is known of earlier ones, or
            R rests mostly on estimates for a gap.
        warnings: What a reader of the numbers has to know.
    """

    series: Series
    serial_interval: SerialInterval
    times: Floats = field(repr=False)
    mean: Floats = field(repr=False)
    low: Floats = field(repr=False)
    high: Floats = field(repr=False)
    reliable: Any = field(repr=False)
    warnings: tuple[str, ...]

    def rows(self) -> list[dict[str, Any]]:
        """A row of plain values for each window, as in summary.json."""
        columns = self.times, self.mean, self.low, self.high, self.reliable
        keys = "mean", "low", "high", "reliable"
        return [
            {"time": self.series.when(time) if self.series.dated else time}
            | dict(zip(keys, values, strict=True))
            for time, *values in zip(*(each.tolist() for each in columns), strict=True)
        ]

    @property
    def answer(self) -> str:
        """The latest reliable estimate, in a sentence."""
        if not self.reliable.any():
            return "There are too few cases or reports to tell R."
        at = int(np.flatnonzero(self.reliable)[-1])
        trend = "shrinking" if self.high[at] < 1 else "neither clearly growing nor shrinking"
        if self.low[at] > 1:
            trend = "growing"
        return (
            f"In the {WINDOW} {'steps' if self.series.unit == 'steps' else 'days'} up to "
            f"{self.series.when(float(self.times[at]), exactly=False)}, each case led to "
            f"{self.mean[at]:.2f} others ({self.low[at]:.2f} to {self.high[at]:.2f}): the outbreak "
            f"was {trend}."
        )


def serial_interval_of(given: str | tuple[float, float]) -> SerialInterval:
    if isinstance(given, str) and (named := diseases().get(given.strip().lower())):
        return SerialInterval(named.targets["serial_interval"], named.serial_interval_sd)
    numbers = [*map(plain_number, given.split(":"))] if isinstance(given, str) else [*given]
    if len(numbers) != 2 or None in numbers:
        raise InputError(
            f'"{given}" is no serial interval. Give its mean and standard deviation, such as '
            f"4.7:2.9, or one of {', '.join(diseases())}."
        )
    mean, sd = (float(each or 0) for each in numbers)
    if not (1 < mean <= _LONGEST_INTERVAL and 0 < sd <= _LONGEST_INTERVAL):
        raise InputError(
            "A serial interval needs a mean above 1 day and a standard deviation above 0, each of "
            f"at most {_LONGEST_INTERVAL}."
        )
    return SerialInterval(mean, sd)


def interval_weights(interval: SerialInterval, days: int) -> Floats:
    """The chance of each whole number of days from 0 on, for a gamma that is shifted by one day."""
    from scipy.special import gammainc  # imported late: it takes long to load

    shape, scale = ((interval.mean - 1) / interval.sd) ** 2, interval.sd**2 / (interval.mean - 1)
    # A time between two days is shared between them: a second difference of the CDF's integral.
    x = np.arange(-2, days).clip(0)
    integral = x * gammainc(shape, x / scale) - shape * scale * gammainc(shape + 1, x / scale)
    return np.asarray(np.diff(integral, 2).clip(0))


def reproduction_numbers(
    series: Series, serial_interval: str | tuple[float, float]
) -> ReproductionNumbers:
    """Estimate R(t) by Cori's method: windows of 7 days, and a gamma prior with mean and SD 5.

    Args:
        series: The counts. Where their times are steps, a step counts as a day.
        serial_interval: A disease's name, such as "influenza"; or its mean and standard deviation
            in days, as a pair or as "4.7:2.9".

    Returns:
        R with its 95 % interval for each window, the first of which ends on the eighth day.

    Raises:
        InputError: The serial interval cannot be used, or the data are too short or too long.
    """
    from scipy.special import gammaincinv

    interval = serial_interval_of(serial_interval)
    times, cases, unknown, warnings = _daily_cases(series)
    weights = interval_weights(interval, min(cases.size, int(interval.mean + 40 * interval.sd) + 2))
    pressure = np.convolve(cases, weights)[: cases.size]
    seen, expected, unknown_now, unknown_before = (
        np.convolve(each[1:], np.ones(WINDOW), "valid")
        for each in (cases, pressure, unknown, np.convolve(unknown, weights)[: cases.size])
    )
    ends = np.arange(WINDOW, cases.size)
    mean = (_PRIOR_SHAPE + seen) / (1 / _PRIOR_SCALE + expected)
    # An estimated case is no evidence, so it must not narrow the interval.
    shape = _PRIOR_SHAPE + seen * (1 - unknown_now / WINDOW)
    low, high = (gammaincinv(shape, share) * mean / shape for share in (0.025, 0.975))
    # Cases from before the data began infect the first ones, which makes R seem too high.
    # When those of a first weekly report fell ill is not known either.
    first_report = max(coverage_of(series).spacing / (times[1] - times[0]), 1)
    since_start = ends - np.argmax(cases > 0) - (first_report - 1) - WINDOW / 2
    reliable = (seen >= _FEWEST_CASES) & (since_start >= interval.mean + interval.sd)
    kept = ends + 1 > interval.mean
    if not reliable[kept].all():
        warnings.append(
            f"R is unreliable at the start, and in weeks with under {_FEWEST_CASES} cases."
        )
    if (guessed := np.maximum(unknown_now, unknown_before) > WINDOW / 2)[kept].any():
        warnings.append("R is unreliable where it rests mostly on estimates for a gap.")
    reliable &= ~guessed
    found = (each[kept] for each in (times[ends], mean, low, high, reliable))
    return ReproductionNumbers(series, interval, *found, tuple(warnings))  # type: ignore[call-arg, arg-type]


def _daily_cases(series: Series) -> tuple[Floats, Floats, Floats, list[str]]:
    """The days, their cases, 1 for each that no report tells of, and warnings."""
    day = SECONDS["days"] / SECONDS.get(series.unit, SECONDS["days"])  # in the data's unit
    covered = coverage_of(series)
    start = covered.edges[0] - (0 if series.are_new else day)
    days = round((covered.edges[-1] - start) / day)
    if not WINDOW < days <= _MOST_DAYS:
        raise InputError(f"R(t) needs {WINDOW + 1} to {_MOST_DAYS:,} days of counts, not {days:,}.")
    edges = start + day * np.arange(days + 1)
    cases, lengths = np.diff(covered.count_until(edges)).round(9), np.diff(covered.edges) / day
    warnings = list(covered.notes) if covered.missing.any() or covered.reports is not series else []
    if covered.spacing > 1.5 * day:
        warnings.append("Each report's cases are spread over its days, so R is only rough.")
    # A first cumulative count is that day's cases, unless it is the sum of a long past.
    elif not series.are_new and series.values[0] <= 2 * cases[: 2 * WINDOW].sum():
        cases[0] = series.values[0]
    if lengths[covered.spread].sum() > days / 2:
        warnings.append(
            "Most days have no report, and each rise is spread over its gap. R then follows the "
            "reports, and is far less sure than its band."
        )
    if (cases < 0).any():
        warnings.append("For R, a day with a negative count is taken to have no cases.")
    times = (edges[1:] + edges[:-1]) / 2
    vague = covered.missing | (covered.spread & (lengths > _LONGEST_SPREAD))
    unknown = vague[np.searchsorted(covered.edges[1:-1], times)].astype(float)
    return np.floor(times + 0.5) if series.dated else times, cases.clip(0), unknown, warnings
