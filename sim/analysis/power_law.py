"""Power laws, by least squares in log–log."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sim.errors import InputError


@dataclass(frozen=True)
class PowerLaw:
    """y = coefficient · x^exponent."""

    coefficient: float
    exponent: float


def fit_power_law(x: ArrayLike, y: ArrayLike) -> PowerLaw:
    points = np.array([x, y], np.float64)
    if not (np.isfinite(points) & (points > 0)).all():
        raise InputError("A power law needs values above 0. Leave the other points out.")
    if np.unique(points[0]).size < 2:
        raise InputError("A power law needs points at two places or more.")
    exponent, intercept = np.polyfit(np.log(points[0]), np.log(points[1]), 1)
    return PowerLaw(float(np.exp(intercept)), float(exponent))
