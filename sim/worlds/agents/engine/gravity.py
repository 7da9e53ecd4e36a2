"""Where trips go: to cities, in proportion to their people and less often the further they are.

The distances are those between districts' centres of population, which keeps the table small.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.model import Scenario
from sim.scenario.parameters.units import EARTH_RADIUS_KM
from sim.worlds.agents.engine.settlements import settlements_in
from sim.worlds.agents.keys.regions import Region

NEAR_KM = 500


class Gravity(NamedTuple):
    origins: NDArray[np.int32]
    """Each settlement's row in `pulls`."""
    pulls: NDArray[np.float32]
    """From each district, the running sum of the pulls of those that have cities."""
    first_cities: NDArray[np.int64]
    """Where each of those districts begins in the list of cities; and the list's length."""
    people: Floats
    """The running sum of the cities' people, from 0."""
    cities: NDArray[np.float32]
    """Latitude and longitude, in radians."""
    countries: NDArray[np.uint8]


def gravity_of(scenario: Scenario) -> Gravity:
    people = scenario.population
    return _gravity(people.countries, scenario.forbidden_zones, scenario.travel.distance_decay)


@lru_cache(maxsize=2)
def _gravity(codes: tuple[str, ...], zones: tuple[Region, ...], decay: float) -> Gravity:
    places, countries, districts, is_city, people = settlements_in(codes, zones)
    origins, (north, east, _) = np.unique(districts, return_inverse=True)[1], places.T
    points = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
    centres = np.column_stack([np.bincount(origins, people * each) for each in points])
    centres = centres / np.linalg.norm(centres, axis=1, keepdims=True)
    ends, first_cities = np.unique(origins[is_city], return_index=True)
    km = EARTH_RADIUS_KM * np.arccos(np.einsum("ik,jk->ij", centres, centres[ends]).clip(-1, 1))
    pulls = np.bincount(origins, people * is_city)[ends] * (1 + km / NEAR_KM) ** -decay
    pulls[ends, np.arange(ends.size)] = 0
    return Gravity(
        origins=origins.astype(np.int32),
        pulls=pulls.cumsum(axis=1).astype(np.float32),
        first_cities=np.append(first_cities, is_city.sum()),
        people=np.append(0.0, people[is_city].cumsum()),
        cities=np.ascontiguousarray(places[is_city, :2], np.float32),
        countries=countries[is_city],
    )
