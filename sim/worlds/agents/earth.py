"""The Earth's land, cities and countries. resources/earth/README.md names their sources."""

import csv
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.arrays import Floats
from sim.resources import resource_path

NO_COUNTRY = 255


class Country(NamedTuple):
    code: str
    """Its two letters in ISO 3166-1."""
    name: str
    population: int


class Towns(NamedTuple):
    places: Floats
    """Latitude and longitude, in degrees."""
    people: NDArray[np.int32]
    countries: NDArray[np.uint8]
    """Places in the list of countries."""


@cache
def land() -> NDArray[np.uint8]:
    """1 on land. Rows run from north to south, and columns eastwards from 180° W."""
    with np.load(resource_path("earth", "land.npz")) as file:
        return np.unpackbits(file["land"], axis=1)


@cache
def cities() -> Floats:
    """A row for each city: latitude and longitude in degrees, and population."""
    return np.loadtxt(resource_path("earth", "cities.csv"), delimiter=",", skiprows=1)


@cache
def countries() -> tuple[Country, ...]:
    """In the order of their codes. Territories with a code of their own count as countries."""
    with resource_path("earth", "countries.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return tuple(Country(code, name, int(population)) for code, name, population in rows)


@cache
def country_numbers() -> dict[str, int]:
    """Each code's place in the list of countries."""
    return {each.code: place for place, each in enumerate(countries())}


@cache
def country_map() -> NDArray[np.uint8]:
    """Like `land`, but with places in the list of countries. The sea has the nearest."""
    with np.load(resource_path("earth", "countries.npz")) as file:
        return np.asarray(file["map"])


@cache
def towns() -> Towns:
    """All places of 15,000 people or more, and the capitals."""
    with np.load(resource_path("earth", "countries.npz")) as file:
        return Towns(file["town_places"] / 100, file["town_people"], file["town_countries"])


def pixel_of(
    latitude: ArrayLike, longitude: ArrayLike, shape: tuple[int, ...]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The row and the column of a map at which a place is, given in degrees."""
    row, column = 0.5 - np.divide(latitude, 180), 0.5 + np.divide(longitude, 360)
    return np.minimum(row * shape[0], shape[0] - 1).astype(np.intp), (
        column * shape[1] % shape[1]
    ).astype(np.intp)


def country_at(latitude: float, longitude: float, reach: float = 0) -> int | None:
    """Its place in the list; None at sea, more than `reach` degrees from a coast."""
    near = reach * np.linspace(-1, 1, 5)
    around = pixel_of(
        (latitude + near[:, np.newaxis]).clip(-90, 90), longitude + near, land().shape
    )
    return int(country_map()[around][2, 2]) if land()[around].any() else None
