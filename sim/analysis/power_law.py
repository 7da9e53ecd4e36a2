"""Power laws, by least squares in log–log."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sim.analysis.intervals import student_factor
from sim.arrays import Floats
from sim.errors import InputError

_FEWEST_IN_LAW, _FEWEST_BEYOND = 3, 2
_CHANCE_OF_A_FALSE_BREAK = 0.01
_SMALLEST_CHANGE_OF_SLOPE = 0.5


@dataclass(frozen=True)
class PowerLaw:
    """y = coefficient · x^exponent, fitted to the points from `low` to `high`."""

    coefficient: float
    exponent: float
    interval: tuple[float, float] | None
    """The exponent's 90 % interval, from the scatter about the line; None for two points."""
    low: float
    high: float

    def at(self, x: ArrayLike) -> Floats:
        return np.asarray(self.coefficient * np.asarray(x, np.float64) ** self.exponent)

    @property
    def mean(self) -> float:
        """The mean of the law over its range (Thomas & Marvell's Eq. 12)."""
        power, logs = self.exponent + 1, math.log(self.high / self.low)
        integral = math.expm1(power * logs) / power if power else logs
        return float(self.at(self.low) * self.low * integral / (self.high - self.low))


def fit_power_law(x: ArrayLike, y: ArrayLike) -> PowerLaw:
    points = np.array([x, y], np.float64)
    if not (np.isfinite(points) & (points > 0)).all():
        raise InputError("A power law needs values above 0. Leave the other points out.")
    if np.unique(points[0]).size < 2:
        raise InputError("A power law needs points at two places or more.")
    log_x, log_y = np.log(points)
    exponent, intercept, misfit = _line(log_x, log_y)
    interval = None
    if log_x.size > 2:
        error = math.sqrt(misfit / (log_x.size - 2) / (log_x.size * log_x.var()))
        reach = student_factor(log_x.size - 2) * error
        interval = exponent - reach, exponent + reach
    coefficient = math.exp(min(intercept, 700))
    return PowerLaw(coefficient, exponent, interval, float(points[0].min()), float(points[0].max()))


def range_of_law(x: ArrayLike, y: ArrayLike) -> tuple[float, float]:
    """The stretch over which a power law holds. x has to rise.

    That is all of it, unless two lines fit clearly better than one and the second is at most half
    as steep: then the curve levels off, and the law is the steep part.
    """
    from scipy.special import fdtrc  # imported late: it takes long to load

    places = np.asarray(x, np.float64)
    log_x, log_y, size = np.log(places), np.log(y), places.size
    best, cuts = (math.inf, 0, size), range(_FEWEST_BEYOND, size - _FEWEST_BEYOND + 1)
    for cut in cuts:
        left, right = _line(log_x[:cut], log_y[:cut]), _line(log_x[cut:], log_y[cut:])
        flat, steep = sorted((abs(left[0]), abs(right[0])))
        start, end = (0, cut) if abs(left[0]) == steep else (cut, size)
        if end - start >= _FEWEST_IN_LAW and flat <= _SMALLEST_CHANGE_OF_SLOPE * steep:
            best = min(best, (left[2] + right[2], start, end))
    misfit, start, end = best
    if math.isfinite(misfit):
        gain = (_line(log_x, log_y)[2] - misfit) / 2 / max(misfit / (size - 4), 1e-20)
        # The best of many cuts is tested, so each gets a share of the risk (Bonferroni).
        if fdtrc(2, size - 4, max(gain, 0)) < _CHANCE_OF_A_FALSE_BREAK / len(cuts):
            return float(places[start]), float(places[end - 1])
    return float(places[0]), float(places[-1])


def _line(x: Floats, y: Floats) -> tuple[float, float, float]:
    """Slope, intercept and the sum of squared misfits."""
    dx, dy = x - x.mean(), y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    return slope, float(y.mean() - slope * x.mean()), float(((dy - slope * dx) ** 2).sum())
