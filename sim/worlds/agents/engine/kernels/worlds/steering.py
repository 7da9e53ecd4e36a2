"""The sums of pulls and pushes that steer a swarm (Zohdi's Eqs. 4.2 to 4.13).

All is in float64 and nothing is cut off: a pull of 1e-41 still sets the direction if it is alone.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float64, int64, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import inlined, part

Floats = NDArray[float64]

_LOG2_E = 1 / math.log(2)
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
# Adding this rounds a number to a whole one, and leaves that plus 1023 in the lowest bits.
_ROUNDER = 1.5 * 2.0**52 + 1023
_F2, _F3, _F4, _F5, _F6, _F7, _F8, _F9 = (1 / math.factorial(power) for power in range(2, 10))
_SMALLEST_POWER = -708.0


class Law(NamedTuple):
    """A source at distance d pulls with attraction·e^(−k₁d) − repulsion·e^(−k₂d)."""

    attraction: float
    attraction_decay: float
    repulsion: float
    repulsion_decay: float


class Crowd(NamedTuple):
    """The agents who act on each other, packed. Each array has room for them twice over."""

    x: Floats
    y: Floats
    repels: Floats
    """What each one's repulsion is multiplied by."""
    sum_x: Floats
    sum_y: Floats
    back_x: Floats
    back_y: Floats


def make_crowd(agents: int) -> Crowd:
    return Crowd(*(np.zeros(2 * agents) for _ in Crowd._fields))


@inlined
def exp_of_negative(power: float) -> float:
    """e to a power of 0 or less, to 11 digits. The library's would not vectorise."""
    rounded = power * _LOG2_E + _ROUNDER
    twos = rounded - _ROUNDER
    r = power - twos * _LN2_HIGH - twos * _LN2_LOW
    r2 = r * r
    high = (_F4 + r * _F5) + r2 * (_F6 + r * _F7) + r2 * r2 * (_F8 + r * _F9)
    rest = (1 + r) + r2 * (_F2 + r * _F3) + r2 * r2 * high
    scale = int64(float64(rounded).view(int64) << 52).view(float64)
    return float(rest * scale) if power > _SMALLEST_POWER else 0.0


@inlined
def _terms(law: Law, dx: float, dy: float) -> tuple[float, float]:
    """Attraction and repulsion, each divided by the distance; 0 at no distance."""
    distance = math.sqrt(dx * dx + dy * dy)
    per_distance = 1 / distance if distance > 0 else 0.0
    return (
        law.attraction * per_distance * exp_of_negative(-law.attraction_decay * distance),
        law.repulsion * per_distance * exp_of_negative(-law.repulsion_decay * distance),
    )


@part
def add_source(crowd: Crowd, size: int, law: Law, x: float, y: float, felt: Floats) -> None:
    """Add the pull of a target or an obstacle, times `felt`, to everybody's sums."""
    for agent in range(size):
        dx, dy = x - crowd.x[agent], y - crowd.y[agent]
        attraction, repulsion = _terms(law, dx, dy)
        pull = (attraction - repulsion) * felt[agent]
        crowd.sum_x[agent] += pull * dx
        crowd.sum_y[agent] += pull * dy


@part
def sum_pairs(crowd: Crowd, size: int, law: Law) -> None:
    """Set the sums to the pulls of the first `size` agents on each other.

    Each pair is worked out once. Going round by the gap between the two, and not row by row,
    gives long loops that add into no single number, and those vectorise without reordering a sum.
    """
    x, y, repels, sum_x, sum_y, back_x, back_y = crowd
    for agent in range(size):
        x[size + agent], y[size + agent], repels[size + agent] = x[agent], y[agent], repels[agent]
    for agent in range(2 * size):
        sum_x[agent] = sum_y[agent] = back_x[agent] = back_y[agent] = 0
    for gap in range(1, size // 2 + 1):
        for one in range(size if 2 * gap < size else gap):
            other = uint64(one + gap)
            dx, dy = x[other] - x[one], y[other] - y[one]
            attraction, repulsion = _terms(law, dx, dy)
            on_one = attraction - repulsion * repels[other]
            on_other = attraction - repulsion * repels[one]
            sum_x[one] += on_one * dx
            sum_y[one] += on_one * dy
            back_x[other] += on_other * dx
            back_y[other] += on_other * dy
    for agent in range(size):
        sum_x[agent] -= back_x[agent] + back_x[size + agent]
        sum_y[agent] -= back_y[agent] + back_y[size + agent]


@inlined
def direction(x: float, y: float) -> tuple[float, float]:
    """The unit vector along a sum, or 0. Its square alone could be too small for a float64."""
    largest = max(abs(x), abs(y))
    if largest == 0:
        return 0.0, 0.0
    x, y = x / largest, y / largest
    length = math.sqrt(x * x + y * y)
    return x / length, y / length
