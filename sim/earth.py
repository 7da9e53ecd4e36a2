"""The Earth's land and cities. resources/earth/README.md names their sources."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from sim.resources import resource_path


@cache
def land() -> NDArray[np.uint8]:
    """1 on land. Rows run from north to south, and columns eastwards from 180° W."""
    with np.load(resource_path("earth", "land.npz")) as file:
        return np.unpackbits(file["land"], axis=1)


@cache
def cities() -> NDArray[np.float64]:
    """A row for each city: latitude and longitude in degrees, and population."""
    return np.loadtxt(resource_path("earth", "cities.csv"), delimiter=",", skiprows=1)
