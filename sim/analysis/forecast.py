"""The rest of an unfinished outbreak, with its final size free.

Waves that fit the data are drawn, each carries the data on to an end, and the scaling analyses of
those whole curves give the intervals.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sim.analysis.coverage import coverage_of
from sim.analysis.observed_fit import smooth_rate
from sim.analysis.series import Series
from sim.analysis.tanh_fit import TanhFit, fit_tanh
from sim.analysis.wave import draw_waves
from sim.analysis.wave_borders import wave_borders
from sim.arrays import Floats
from sim.errors import InputError

CANNOT_SETTLE = (
    "The data cannot settle the final size: the peak has not clearly passed, so a far larger "
    "outbreak fits them too."
)
_FEWEST_POINTS = 8
_MOST_SKIPPED = 3  # a long weekend
_SEVERAL_CASES = 5  # by chance, none come where so many are expected less than once in 100 times
_WAVES, _POINTS = 200, 120
# No real outbreak keeps to a formula. These spread the logarithms of the future's pace and size.
_PACE_SPREAD, _SIZE_SPREAD = 0.25, 0.3
_LONGEST_FUTURE = 5
_SURE, _CLEARLY_BELOW_THE_PEAK = 0.9, 0.9


class Estimate(NamedTuple):
    """The median, and the 90 % interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Forecast:
    """The likely rest of an outbreak. `forecast` gives it.

    Times count from the first point. Each estimate has a `value`, and the `low` and `high` end of
    its 90 % interval.

    Attributes:
        series: The data.
        settled: Whether the peak has clearly passed.
        bounded: Whether it has probably passed. If not, only the low ends of the intervals say
            much.
        final_size: The number of cases in the end.
        peak_rate_step: When new cases come fastest.
        knee: None if most of the likely curves have none.
        times: From the last point on.
        counts: The median, low and high cumulative count at those times.
        warnings: What a reader of the numbers has to know.
    """

    series: Series
    settled: bool
    bounded: bool
    final_size: Estimate
    peak_rate_step: Estimate
    knee: Estimate | None
    times: Floats = field(repr=False)
    counts: Floats = field(repr=False)
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """The results as plain values, as in summary.json."""
        found: dict[str, Any] = {"settled": self.settled, "bounded": self.bounded}
        found["warnings"] = list(self.warnings)
        for key in ("final_size", "peak_rate_step", "knee"):
            each = getattr(self, key)
            found[key] = each and {"value": each.value, "interval": [each.low, each.high]}
            if each and key != "final_size" and self.series.dated:
                found[key] |= {"date": self.when(each.value), "dates": [*map(self.when, each[1:])]}
        return found

    def when(self, elapsed: float) -> str:
        """Put a time on the data's own axis.

        Args:
            elapsed: The time since the first point.

        Returns:
            A date or a number, as text.
        """
        return self.series.when(self.series.times[0] + elapsed, exactly=False)


def _without_skipped_reports(series: Series) -> Series:
    """A last few points without a case, where several were to be expected at each."""
    new = np.diff(series.cumulative)
    last = int(np.flatnonzero(new > 0)[-1]) if (new > 0).any() else 0
    skipped = new.size - 1 - last
    expected = np.median(new[max(last - 2, 0) : last + 1]) if skipped > 0 else 0
    if 0 < skipped <= _MOST_SKIPPED and expected >= _SEVERAL_CASES:
        return series.between(end=series.times[last + 1])
    return series


def _futures(times: Floats, counts: Floats) -> tuple[Floats, Floats, float]:
    """A row of times and of counts for each wave, from the last point to its end; and the chance
    that the peak has passed."""
    start = max(int(np.argmax(counts > counts[0])) - 1, 0)
    if times.size - start < _FEWEST_POINTS or counts[-1] <= counts[0]:
        raise InputError(
            f"The data cannot settle the final size: a forecast needs {_FEWEST_POINTS} points "
            "since the count began to rise."
        )
    # A correction takes back cases that were counted earlier.
    rise = (np.minimum.accumulate(counts[::-1])[::-1] - counts[0]).clip(0)[start:]
    rng = np.random.default_rng(0)
    waves = draw_waves(times[start:], rise, _WAVES, rng)
    pace, size = np.exp(rng.normal(0, [[[_PACE_SPREAD]], [[_SIZE_SPREAD]]], (2, _WAVES, 1)))
    # It is over when less than half a case is to come; or a little more, as reporting stops.
    unreported = waves.final_size * 10 ** rng.uniform(-5, -2.5, (_WAVES, 1))
    to_come, crumb = waves.final_size - 1, 0.5 / rise[-1] * (counts == counts.round()).all()
    left_at_the_end = np.minimum(np.maximum(crumb, unreported) / to_come, 1)
    path = waves.final_size - to_come * left_at_the_end ** (np.linspace(0, 1, _POINTS) ** 2)
    durations = np.diff(path) / waves.rate_at((path[:, 1:] + path[:, :-1]) / 2) * size / pace
    ahead = np.pad(np.cumsum(durations, axis=1), ((0, 0), (1, 0)))
    future = counts[-1] + (path - 1) * size * rise[-1]
    return times[-1] + ahead, future, float(waves.past_the_peak.mean())


def forecast(series: Series) -> Forecast:
    """Forecast the final size, the peak and the knee of an unfinished outbreak.

    Args:
        series: The counts so far, of one wave.

    Returns:
        The estimates with their 90 % intervals. The same data always give the same.

    Raises:
        InputError: There are too few points, or the curve is too unlike an S.
    """
    whole, covered = series, coverage_of(series)
    series = _without_skipped_reports(covered.reports)
    stalled = covered.stalled or series is not covered.reports
    past, counts = series.elapsed, series.cumulative
    later, futures, past_the_peak = _futures(past, counts)
    now, last_case = past[-1], past[np.argmax(counts >= counts[-1])]
    ends = np.where(
        later[:, -1] > now, np.minimum(later[:, -1], (1 + _LONGEST_FUTURE) * now), last_case
    )

    def counts_at(times: Floats, wave: int) -> Floats:
        to_come = np.interp(times, later[wave], futures[wave])
        return np.where(times <= now, np.interp(times, past, counts), to_come)

    grids = ends[:, np.newaxis] * np.linspace(0, 1, _POINTS)
    tried = (fit_tanh(counts_at(grid, wave), grid) for wave, grid in enumerate(grids))
    fits = [fit for fit in tried if isinstance(fit, TanhFit)]
    if len(fits) < _WAVES / 2:
        raise InputError(
            "The curve is too unlike an S for a forecast. Choose a range over one wave."
        )
    knees = [each.knee for each in fits if each.knee is not None]
    knee = _estimate(knees) if len(knees) > len(fits) / 2 else None
    peak, rate = _estimate([each.peak_rate_step for each in fits]), smooth_rate(series)
    has_fallen = rate[-1] < _CLEARLY_BELOW_THE_PEAK * rate.max()
    settled = bool(past_the_peak > _SURE and peak.high < now and has_fallen)
    bounded = bool(past_the_peak > 0.5 and rate[-1] < rate.max())
    # Where reports falter, those just before may be incomplete, and a slight fall means nothing.
    bounded &= settled or not stalled
    warnings = [] if settled else [CANNOT_SETTLE]
    if stalled:
        warnings.append(
            f"The count stands still after {series.when(series.times[-1])}, straight after a rise. "
            "That is taken as a missing report, and not as the end."
        )
    if estimated := round(covered.estimated_cases):
        warnings.append(
            f"The final size includes an estimate of {estimated:,} for missing reports."
        )
    if wave_borders(series if stalled else whole):
        warnings.append("There seem to be several waves. Choose a range over the last one.")
    times = np.linspace(
        now, np.clip(np.median(ends), 1.05 * now, (2.5 if settled else 1.4) * now), _POINTS
    )
    fan = np.quantile([counts_at(times, wave) for wave in range(_WAVES)], [0.5, 0.05, 0.95], axis=0)
    size = _estimate(futures[:, -1])
    return Forecast(whole, settled, bounded, size, peak, knee, times, fan, tuple(warnings))


def _estimate(values: Floats | list[float]) -> Estimate:
    return Estimate(*np.quantile(values, [0.5, 0.05, 0.95]).tolist())
