"""The rest of an unfinished outbreak, with its final size free.

Each cumulative count holds all the errors before it, so the new cases are fitted instead: their
square roots, in two dozen stretches, with errors that are correlated from one to the next. The
curve is Richards's, a tanh whose fall need not mirror its rise. Curves are drawn from the
posterior, each carries the data on to an end, and their scaling analyses give the intervals.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sim.analysis.observed_fit import count_waves, smooth_rate
from sim.analysis.series import Series
from sim.analysis.tanh_fit import Floats, TanhFit, fit_tanh
from sim.errors import InputError

CANNOT_SETTLE = (
    "The data cannot settle the final size: the peak has not clearly passed, so a far larger "
    "outbreak fits them too."
)
_FEWEST_POINTS, _MOST_STRETCHES = 8, 24
_CURVES, _FIRST_GUESSES, _SWEEPS, _POINTS = 200, 6000, 120, 120
# The logarithm of the growth rate, the peak, the logarithm of the shape, and the correlation of
# the errors. The data last from 0 to 1.
_LOWEST, _HIGHEST = np.array([0, -0.3, -3, 0]), np.array([5, 3, 2, 0.9])
# No real outbreak keeps to a formula, so each curve's future runs this much faster or slower.
_FUTURE_PACE_SPREAD = 0.4
_SURE = 0.95


class Estimate(NamedTuple):
    """The median, and the 90 % interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Forecast:
    """Times count from the first point."""

    series: Series
    settled: bool
    """If not, only the low ends of the intervals say much."""
    final_size: Estimate
    peak_rate_step: Estimate
    knee: Estimate | None
    times: Floats = field(repr=False)
    counts: Floats = field(repr=False)
    """The median, low and high cumulative count at those times."""
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        found: dict[str, Any] = {"settled": self.settled, "warnings": list(self.warnings)}
        for key in ("final_size", "peak_rate_step", "knee"):
            each = getattr(self, key)
            found[key] = each and {"value": each.value, "interval": [each.low, each.high]}
            if each and key != "final_size" and self.series.dated:
                found[key] |= {"date": self.when(each.value), "dates": [*map(self.when, each[1:])]}
        return found

    def when(self, elapsed: float) -> str:
        return self.series.when(self.series.times[0] + elapsed, exactly=False)


def forecast(series: Series) -> Forecast:
    """Forecast the final size, the peak and the knee. The same data always give the same answer."""
    times, counts = series.elapsed, series.cumulative
    start = max(int(np.argmax(counts > counts[0])) - 1, 0)
    if times.size - start < _FEWEST_POINTS or counts[-1] <= counts[0]:
        raise InputError(
            f"The data cannot settle the final size: a forecast needs {_FEWEST_POINTS} points "
            "since the count began to rise."
        )
    luck, length = np.random.default_rng(0), times[-1] - times[start]
    reported = (times[start:] - times[start]) / length
    wanted = np.linspace(0, 1, min(reported.size - 1, _MOST_STRETCHES) + 1)
    edges = np.unique(np.searchsorted(reported, wanted - 1e-9))
    model = _Model(reported[edges], np.diff(counts[start:][edges]))
    curves = model.posterior(luck)
    paces = np.exp(_FUTURE_PACE_SPREAD * luck.standard_normal(_CURVES))
    now = np.ones(1)
    still_to_come = np.maximum(1 - _richards(curves, now), 1e-300)
    remaining = model.sizes(curves, luck) * still_to_come[:, 0] / paces

    def continued(at: Floats) -> Floats:
        later = 1 + np.maximum(at - times[-1], 0) / length * paces[:, np.newaxis]
        done = 1 - (1 - _richards(curves, later)) / still_to_come
        return np.asarray(
            np.interp(at, times, counts) + remaining[:, np.newaxis] * done * (at > times[-1])
        )

    finals = counts[-1] + remaining
    # An outbreak is over when less than half a case is still to come.
    crumb = 0.5 if (counts == counts.round()).all() else (finals - counts[0]) / 2000
    last_case = times[np.argmax(counts >= counts[-1])]
    ends = (
        times[-1]
        + length
        * (_time_when(curves, crumb / np.maximum(remaining, 1e-300) * still_to_come[:, 0]) - 1)
        / paces
    )
    grids = np.where(remaining > crumb, ends, last_case)[:, np.newaxis] * np.linspace(0, 1, _POINTS)
    fits = [fit for fit in map(fit_tanh, continued(grids), grids) if isinstance(fit, TanhFit)]
    if len(fits) < _CURVES / 2:
        raise InputError(
            "The curve is too unlike an S for a forecast. Choose a range over one wave."
        )
    knees = [each.knee for each in fits if each.knee is not None]
    knee = _estimate(knees) if len(knees) > len(fits) / 2 else None
    peak, rate = _estimate([each.peak_rate_step for each in fits]), smooth_rate(series)
    settled = bool(
        (curves[:, 1] < 1).mean() > _SURE and peak.high < times[-1] and rate[-1] < rate.max()
    )
    warnings = [CANNOT_SETTLE] * (not settled)
    if count_waves(rate) > 1:
        warnings.append("There seem to be several waves. Choose a range over the last one.")
    horizon = np.clip(np.median(ends), 1.05 * times[-1], (2.5 if settled else 1.4) * times[-1])
    ahead = np.linspace(times[-1], horizon, _POINTS)
    fan = np.quantile(continued(ahead), [0.5, 0.05, 0.95], axis=0)
    return Forecast(series, settled, _estimate(finals), peak, knee, ahead, fan, tuple(warnings))


def _estimate(values: Floats | list[float]) -> Estimate:
    return Estimate(*np.quantile(values, [0.5, 0.05, 0.95]).tolist())


def _richards(curves: Floats, times: Floats) -> Floats:
    """The share of all cases that has occurred, in a row for each curve."""
    rate, peak, shape = np.exp(curves[:, :1]), curves[:, 1:2], np.exp(curves[:, 2:3])
    return np.asarray(np.exp(-np.logaddexp(0, np.log(shape) - rate * (times - peak)) / shape))


def _time_when(curves: Floats, share_left: Floats) -> Floats:
    rate, peak, shape = np.exp(curves[:, 0]), curves[:, 1], np.exp(curves[:, 2])
    odds = np.expm1(-shape * np.log1p(-share_left.clip(1e-15, 1 - 1e-9))) / shape
    return np.asarray(peak - np.log(odds) / rate)


class _Model:
    def __init__(self, edges: Floats, new_cases: Floats) -> None:
        self._edges, self._roots = edges, np.sqrt(new_cases.clip(0))

    def posterior(self, luck: np.random.Generator) -> Floats:
        """By differential evolution (ter Braak 2006): two halves move in turn."""
        guesses = luck.uniform(_LOWEST, _HIGHEST, (_FIRST_GUESSES, 4))
        curves = luck.permutation(guesses[np.argsort(-self._log_posterior(guesses))[:_CURVES]])
        chances, half = self._log_posterior(curves), _CURVES // 2
        for sweep in range(2 * _SWEEPS):
            moving = np.arange(half) + half * (sweep % 2)
            one, other = curves[luck.integers(half, size=(2, half)) + half * (1 - sweep % 2)]
            tried = curves[moving] + luck.uniform(0.1, 1, (half, 1)) * (one - other)
            new = self._log_posterior(tried)
            taken = np.log(luck.random(half)) < new - chances[moving]
            curves[moving[taken]], chances[moving[taken]] = tried[taken], new[taken]
        return curves

    def sizes(self, curves: Floats, luck: np.random.Generator) -> Floats:
        root, weight, squares = self._regress(curves)
        freedom = self._roots.size - 1
        noise = np.sqrt(squares / freedom / weight) * luck.standard_t(freedom, len(curves))
        return np.asarray((root + noise) ** 2)

    def _regress(self, curves: Floats) -> tuple[Floats, Floats, Floats]:
        """The best root of the final size for each curve, its weight, and the misfit."""
        correlation = curves[:, 3:]

        def whitened(values: Floats) -> Floats:
            first = values[..., :1] * np.sqrt(1 - correlation**2)
            return np.hstack((first, values[..., 1:] - correlation * values[..., :-1]))

        shapes = whitened(np.sqrt(np.diff(_richards(curves, self._edges)).clip(1e-30)))
        data, weight = whitened(self._roots), (shapes**2).sum(axis=1)
        root = (shapes * data).sum(axis=1) / weight
        squares = ((data - root[:, np.newaxis] * shapes) ** 2).sum(axis=1)
        return root, weight, squares + 1e-6 * (self._roots**2).sum()

    def _log_posterior(self, curves: Floats) -> Floats:
        """With the final size and the size of the errors integrated out."""
        allowed = ((curves > _LOWEST) & (curves < _HIGHEST)).all(axis=1)
        curves = curves.clip(_LOWEST, _HIGHEST)
        root, _, squares = self._regress(curves)
        fit = 0.5 * np.log(1 - curves[:, 3] ** 2) - 0.5 * (self._roots.size - 1) * np.log(squares)
        # An outbreak a thousand times what has been seen is beyond any forecast.
        allowed &= root**2 < 1000 * (self._roots**2).sum()
        return np.where(allowed, fit - 0.5 * curves[:, 2] ** 2, -1e300)
