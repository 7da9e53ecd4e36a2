"""Where the people of each country live: in its cities, around its towns and across its land."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.model import Scenario
from sim.scenario.parameters.units import EARTH_RADIUS_KM
from sim.worlds.agents import earth
from sim.worlds.agents.keys.regions import Region

# Our own choices, for a map that looks like the real one.
_CITY_KM, _COUNTRYSIDE_KM, _OPEN_LAND_KM = 30, 90, 25
_MOST_IN_CITIES, _RURAL_ON_OPEN_LAND = 0.9, 0.1
_PIXELS_BETWEEN_POINTS, _DISTRICT_DEGREES = 4, 5


class Settlements(NamedTuple):
    """Points that people live around, country after country and district after district."""

    places: Floats
    """Latitude, longitude and the people's standard deviation around there, in radians."""
    countries: NDArray[np.uint8]
    districts: NDArray[np.int64]
    """A number for each part of a country that lies in one square of 5°."""
    is_city: NDArray[np.bool_]
    people: Floats


@cache
def _on_all_the_earth() -> Settlements:
    towns, populations = earth.towns(), np.array([each.population for each in earth.countries()])
    rows, columns = (
        _PIXELS_BETWEEN_POINTS * each
        for each in np.nonzero(earth.land()[::_PIXELS_BETWEEN_POINTS, ::_PIXELS_BETWEEN_POINTS])
    )
    open_land = np.column_stack((-rows - 0.5, columns + 0.5)) * 180 / len(earth.land()) + (90, -180)
    in_towns = np.bincount(towns.countries, towns.people, populations.size)
    urban = np.minimum(in_towns, _MOST_IN_CITIES * populations)
    rural = populations - urban
    around_towns, on_open_land = rural * (1 - _RURAL_ON_OPEN_LAND), rural * _RURAL_ON_OPEN_LAND
    land_areas = np.cos(np.radians(open_land[:, 0]))
    kinds = (
        (towns.places, towns.countries, towns.people, urban, _CITY_KM),
        (towns.places, towns.countries, np.ones(towns.people.size), around_towns, _COUNTRYSIDE_KM),
        (open_land, earth.country_map()[rows, columns], land_areas, on_open_land, _OPEN_LAND_KM),
    )
    parts = []
    for places, countries, weights, totals, km in kinds:
        discs = np.insert(np.radians(places), 2, km / EARTH_RADIUS_KM, axis=1)
        is_city = np.full(countries.size, km == _CITY_KM)
        parts.append((discs, countries, is_city, _shared(totals, countries, weights)))
    places, countries, is_city, people = map(np.concatenate, zip(*parts, strict=True))
    squares = (np.degrees(places[:, :2]) + 180) // _DISTRICT_DEGREES
    districts = (np.column_stack((countries, squares)) @ (1e6, 1e3, 1)).astype(np.int64)
    order = np.argsort(districts, kind="stable")
    # A small island has no open land, so its towns take those people too.
    people = _shared(populations, countries, people)
    return Settlements._make(
        each[order] for each in (places, countries, districts, is_city, people)
    )


def _shared(
    totals: NDArray[np.number], countries: NDArray[np.uint8], weights: NDArray[np.number]
) -> Floats:
    """Each country's total, shared among its points in proportion to their weights."""
    sums = np.bincount(countries, weights, totals.size)
    return np.asarray(weights * (totals / np.where(sums > 0, sums, 1))[countries], np.float64)


@lru_cache(maxsize=2)
def settlements_in(codes: tuple[str, ...], zones: tuple[Region, ...]) -> Settlements:
    everywhere = _on_all_the_earth()
    kept, (latitude, longitude, _) = everywhere.people > 0, everywhere.places.T
    if codes:
        kept &= np.isin(everywhere.countries, [earth.country_numbers()[code] for code in codes])
    for zone in zones:
        north, east, radius = np.radians((zone.latitude, zone.longitude, zone.radius))
        sideways = np.cos(north) * np.cos(latitude) * np.cos(longitude - east)
        kept &= np.sin(north) * np.sin(latitude) + sideways < np.cos(radius)
    return Settlements._make(each[kept] for each in everywhere)


def settlements_of(scenario: Scenario) -> Settlements:
    """Those of its countries that are outside its forbidden zones."""
    return settlements_in(scenario.population.countries, scenario.forbidden_zones)


def homes_of(scenario: Scenario) -> NDArray[np.intp]:
    """A settlement for each agent. Each country gets its share, to within one agent."""
    so_far, size = np.cumsum(settlements_of(scenario).people), scenario.population.size
    return np.asarray(np.searchsorted(so_far, (np.arange(size) + 0.5) * so_far[-1] / size))


def people_per_agent(scenario: Scenario) -> float:
    return float(settlements_of(scenario).people.sum() / scenario.population.size)
