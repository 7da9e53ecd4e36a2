"""Thomas & Marvell's scaling analysis of a cumulative curve."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Floats
from sim.errors import InputError

_FEWEST_POINTS = 6
_FEWEST_ON_THE_RISE = 3


@dataclass(frozen=True)
class NoFit:
    """Stands in for a fit where there is none.

    Attributes:
        reason: Why, in a sentence.
    """

    reason: str


@dataclass(frozen=True, eq=False)
class TanhFit:
    """I* = tanh(α(ñ + β)), fitted to a curve. Times count from the curve's first point.

    Attributes:
        saturation_step: N_S: when the curve first reaches its last value.
        alpha: The steepness α.
        beta: The shift β; above 0, the fastest spread comes before halfway.
        first_count: The curve's first value.
        last_count: Its last.
        rescaled_times: ñ of the points that were fitted.
        rescaled_counts: Their I*.
    """

    saturation_step: float
    alpha: float
    beta: float
    first_count: float
    last_count: float
    rescaled_times: Floats = field(repr=False)
    rescaled_counts: Floats = field(repr=False)

    @property
    def residuals(self) -> Floats:
        """Each point's I* less the fit's."""
        return self.rescaled_counts - np.tanh(self.alpha * (self.rescaled_times + self.beta))

    @property
    def r_squared(self) -> float:
        """The share of the curve's variation that the fit explains; 1 is perfect."""
        return float(1 - np.mean(self.residuals**2) / np.var(self.rescaled_counts))

    @property
    def peak_rate_step(self) -> float:
        """N_Imax: when the fitted curve rises fastest. For β ≥ 1 that is at its very start."""
        return self._time_of(-self.beta)

    @property
    def knee(self) -> float | None:
        """Λ: where the fitted cost function peaks. There is no such place for α < 1."""
        rescaled = rescaled_knee(self.alpha, self.beta)
        return None if rescaled is None else self._time_of(rescaled)

    @property
    def measured_knee(self) -> float:
        """Where the cost function of the curve itself peaks."""
        costs = self.rescaled_counts - self.rescaled_times
        return round(self._time_of(float(self.rescaled_times[np.argmax(costs)])), 6)

    def rescale_times(self, times: ArrayLike) -> Floats:
        """Stretch times so that the outbreak runs from −1 to 1.

        Args:
            times: In the unit of the data.

        Returns:
            Their ñ.
        """
        return _rescale(times, 0, self.saturation_step)

    def rescale_counts(self, counts: ArrayLike) -> Floats:
        """Stretch counts so that the outbreak runs from −1 to 1.

        Args:
            counts: Numbers of cases so far.

        Returns:
            Their I*.
        """
        return _rescale(counts, self.first_count, self.last_count)

    def counts_at(self, times: ArrayLike) -> Floats:
        """Evaluate the fitted curve.

        Args:
            times: In the unit of the data.

        Returns:
            The number of cases so far at each time.
        """
        return self.first_count + (self.last_count - self.first_count) * (self._tanh(times) + 1) / 2

    def rate_at(self, times: ArrayLike) -> Floats:
        """Evaluate the fitted curve's slope.

        Args:
            times: In the unit of the data.

        Returns:
            The new cases per unit of time at each time.
        """
        peak = (self.last_count - self.first_count) * self.alpha / self.saturation_step
        return peak * (1 - self._tanh(times) ** 2)  # 1/cosh², which cannot overflow

    def _tanh(self, times: ArrayLike) -> Floats:
        return np.tanh(self.alpha * (self.rescale_times(times) + self.beta))

    def _time_of(self, rescaled: float) -> float:
        return max(self.saturation_step * (1 + rescaled) / 2, 0.0)


def rescaled_knee(alpha: float, beta: float) -> float | None:
    return math.acosh(math.sqrt(alpha)) / alpha - beta if alpha >= 1 else None


def _rescale(values: ArrayLike, low: float, high: float) -> Floats:
    return 2 * (np.asarray(values, np.float64) - low) / (high - low) - 1


def fit_tanh(counts: ArrayLike, times: ArrayLike | None = None) -> TanhFit | NoFit:
    """Fit Thomas & Marvell's tanh to a rising cumulative curve.

    Args:
        counts: The number of cases so far at each point.
        times: When each point is; by default, one step apart.

    Returns:
        The fit or, for a flat or very short curve, the reason why there is none.

    Raises:
        InputError: The lists differ in length or hold NaN, or the times do not rise.
    """
    values = np.asarray(counts, np.float64)
    when = np.arange(values.size, dtype=np.float64) if times is None else np.asarray(times, float)
    _check_curve(values, when)
    if values.size == 0 or values[-1] <= values[0]:
        return NoFit("The curve is flat: it has no new cases.")
    points = int(np.argmax(values >= values[-1])) + 1
    first, last = float(values[0]), float(values[-1])
    length = float(when[points - 1] - when[0])
    x, y = _rescale(when[:points] - when[0], 0, length), _rescale(values[:points], first, last)
    if points < _FEWEST_POINTS:
        return NoFit(f"The curve is over after {points} points, and a fit needs {_FEWEST_POINTS}.")
    if np.unique(y[np.abs(y) < 1]).size < _FEWEST_ON_THE_RISE:
        return NoFit("The curve rises in a jump or two, with too few points in between.")
    solution = _least_squares(x, y)
    if solution is None:
        return NoFit("The curve is too unlike an S for the fit to settle.")
    return TanhFit(length, *solution, first, last, x, y)


def _check_curve(values: Floats, times: Floats) -> None:
    if values.ndim != 1 or times.shape != values.shape:
        raise InputError("Counts and times must be two flat lists of the same length.")
    if not (np.isfinite(values).all() and np.isfinite(times).all()):
        raise InputError("The curve holds NaN or infinity. Leave the missing points out.")
    if (np.diff(times) <= 0).any():
        raise InputError("The times do not rise from each point to the next. Sort them first.")


def _least_squares(x: Floats, y: Floats) -> tuple[float, float] | None:
    from scipy.optimize import least_squares  # imported late: it takes long to load

    def misfit(guess: Floats) -> Floats:
        return np.asarray(np.tanh(guess[0] * (x + guess[1])) - y)

    def slopes(guess: Floats) -> Floats:
        steepness = 1 - np.tanh(guess[0] * (x + guess[1])) ** 2
        return np.column_stack((steepness * (x + guess[1]), steepness * guess[0]))

    # The quartiles give a start close enough even for a curve that is nearly a jump.
    lower, middle, upper = (x[np.argmax(y >= level)] for level in (-0.5, 0, 0.5))
    start = (2 * math.atanh(0.5) / max(upper - lower, 4 / x.size), -middle)
    found = least_squares(misfit, start, slopes, method="lm", xtol=1e-12, ftol=1e-12)
    if not found.success or not found.x[0] > 0:
        return None
    return float(found.x[0]), float(found.x[1])
