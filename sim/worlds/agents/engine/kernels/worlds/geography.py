"""Where on a planet people live, and where they may not go."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import float32, float64, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import inlined
from sim.engine.kernels.randomness import nth, uniform
from sim.scenario.model import Scenario
from sim.worlds.agents import earth
from sim.worlds.agents.derived import by_country
from sim.worlds.agents.engine.kernels.worlds.sphere import away_from, grid_point
from sim.worlds.agents.keys.regions import Region


class Geography(NamedTuple):
    by_area: bool
    """Without centres: whether places are uniform by area, or in both angles."""
    centres: NDArray[float64]
    """Latitude, longitude and spread, in radians."""
    shares: NDArray[float64]
    """The share of the people at each centre and all before it."""
    zones: NDArray[float64]
    """As `caps` gives them."""
    land: NDArray[uint8]
    """Empty on a planet without a sea."""
    countries: NDArray[uint8]
    """A map like the land's; empty if nothing depends on it."""


def caps(regions: Sequence[Region]) -> NDArray[float64]:
    """For each region, its middle as a grid point and its squared straight-line radius."""
    angles = [(each.latitude, each.longitude, each.radius) for each in regions]
    latitude, longitude, radius = np.radians(angles).reshape(-1, 3).T
    x, y = np.cos(latitude) * (np.cos(longitude), np.sin(longitude)) + 1
    return np.column_stack((x, y, np.sin(latitude), (2 * np.sin(radius / 2)) ** 2))


def geography_of(scenario: Scenario) -> Geography:
    people, rows = scenario.population, np.zeros((0, 4))
    if people.layout == "clusters":
        rows = np.array([(c.latitude, c.longitude, c.radius, c.weight) for c in scenario.centres])
    elif people.layout == "cities":
        rows = np.insert(earth.cities(), 2, people.city_spread, axis=1)
    national = by_country(scenario) or any(each.countries for each in scenario.policies)
    return Geography(
        by_area=people.layout == "uniform",
        centres=np.ascontiguousarray(np.radians(rows[:, :3])),
        shares=np.cumsum(rows[:, 3] / rows[:, 3].sum()),
        zones=caps(scenario.forbidden_zones),
        land=earth.land() if scenario.world.surface == "earth" else np.zeros((0, 0), uint8),
        countries=earth.country_map() if national else np.zeros((0, 0), uint8),
    )


@inlined
def _look_up(chart: NDArray[uint8], latitude: float32, longitude: float32) -> uint8:
    rows, columns = chart.shape
    row = min(int((0.5 - latitude / math.pi) * rows), rows - 1)
    column = min(int((0.5 + longitude / (2 * math.pi)) * columns), columns - 1)
    return uint8(chart[uint64(row), uint64(column)])


@inlined
def country_at(geography: Geography, latitude: float32, longitude: float32) -> uint8:
    if not geography.countries.size:
        return uint8(earth.NO_COUNTRY)
    return _look_up(geography.countries, latitude, longitude)


@inlined
def is_allowed(geography: Geography, latitude: float32, longitude: float32) -> bool:
    zones, land = geography.zones, geography.land
    if land.size and not _look_up(land, latitude, longitude):
        return False
    for zone in range(len(zones)):
        x, y, z = grid_point(latitude, longitude)
        dx, dy, dz = x - zones[zone, 0], y - zones[zone, 1], z - zones[zone, 2]
        if dx * dx + dy * dy + dz * dz <= zones[zone, 3]:
            return False
    return True


@inlined
def first_above(shares: NDArray[np.floating], share: float | float32) -> int:
    """Its place in a rising list; or else the last."""
    low, high = 0, shares.size - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (low, middle) if share < shares[middle] else (middle + 1, high)
    return low


@inlined
def draw_place(
    geography: Geography, stream: uint64, agent: uint32, attempts: int
) -> tuple[bool, float32, float32]:
    """Whether an allowed place was found, drawn as the population is laid out; and the place."""
    latitude, longitude = float32(0), float32(0)
    for attempt in range(attempts):
        u = float64(uniform(nth(stream, 3 * attempt), agent))
        v = float64(uniform(nth(stream, 3 * attempt + 1), agent))
        if geography.shares.size:
            # Drawn anew each time, so that a centre inside a forbidden zone is simply left empty.
            which = first_above(geography.shares, uniform(nth(stream, 3 * attempt + 2), agent))
            centres = geography.centres
            angle = centres[which, 2] * math.sqrt(
                -2 * math.log(1 - u)
            )  # a normal in two directions
            latitude, longitude = away_from(
                centres[which, 0], centres[which, 1], angle, 2 * math.pi * v
            )
        else:
            latitude = float32(math.asin(1 - 2 * u) if geography.by_area else math.pi * (0.5 - u))
            longitude = float32(math.pi * (2 * v - 1))
        if is_allowed(geography, latitude, longitude):
            return True, latitude, longitude
    return False, latitude, longitude
