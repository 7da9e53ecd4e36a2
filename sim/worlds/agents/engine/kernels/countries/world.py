"""The Earth by country: everybody has a home, and leaves it only for trips to cities."""

import math
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy import float32, float64, int32, int64, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, implements, inlined, kernel
from sim.engine.kernels.randomness import Decision, nth, stream_key, uniform
from sim.engine.records import ByCountry
from sim.scenario.derived import steps_in
from sim.scenario.model import Scenario
from sim.worlds.agents.engine.agents import NEVER, NOBODY, NOT_REWOUND, Agents
from sim.worlds.agents.engine.gravity import Gravity, gravity_of
from sim.worlds.agents.engine.kernels.agents import beyond_leash, is_free
from sim.worlds.agents.engine.kernels.countries.counts import (
    EVER,
    CountryCounts,
    counts_so_far,
    start_counts,
    take_stock,
)
from sim.worlds.agents.engine.kernels.countries.meetings import (
    Meetings,
    infect_at_meetings,
    meetings_within,
    source_of,
)
from sim.worlds.agents.engine.kernels.disease import contact
from sim.worlds.agents.engine.kernels.disease.natural_history import NaturalHistory
from sim.worlds.agents.engine.kernels.draws import draws
from sim.worlds.agents.engine.kernels.grid import Grid, make_grid
from sim.worlds.agents.engine.kernels.listing import list_marked
from sim.worlds.agents.engine.kernels.worlds import interface, planet
from sim.worlds.agents.engine.kernels.worlds.geography import (
    Geography,
    country_at,
    first_above,
    geography_of,
    is_allowed,
)
from sim.worlds.agents.engine.kernels.worlds.places import (
    Spot,
    is_cancelled,
    places_of,
    policies_at,
)
from sim.worlds.agents.engine.kernels.worlds.sphere import away_from, grid_point
from sim.worlds.agents.engine.settlements import homes_of, settlements_of
from sim.worlds.agents.engine.tally import Count

_ATTEMPTS_AT_A_HOME, _PLACED_AT_ONCE = 20, 200_000
_POLICIES = int(Count.POLICIES)

positions = planet.positions


class Earth(NamedTuple):
    homes: NDArray[float32]
    """Each slot's latitude and longitude, and the same as a grid point."""
    home_country: NDArray[uint8]
    district: NDArray[int32]
    country: NDArray[uint8]
    """Where it is just now."""
    returns_at: NDArray[int32]
    """NEVER for those at home."""
    trip_chance: float32
    trip_steps: int
    tallies: CountryCounts
    gravity: Annotated[Gravity, NOT_REWOUND]
    geography: Annotated[Geography, NOT_REWOUND]
    places: Annotated[NDArray[Any], NOT_REWOUND]
    meetings: Annotated[Meetings, NOT_REWOUND]


def settle(
    scenario: Scenario, agents: Agents, random_key: uint64, check_cancel: Callable[[], None]
) -> tuple[Earth, Grid]:
    slots, size, travel = agents.id.size, scenario.population.size, scenario.travel
    settlements, geography = settlements_of(scenario), geography_of(scenario)
    if not settlements.people.size:
        raise planet.no_room_to_live()
    _shuffle(agents, size, random_key)
    chosen, gravity = homes_of(scenario), gravity_of(scenario)
    countries, districts = np.zeros(slots, uint8), np.zeros(slots, int32)
    countries[:size], districts[:size] = settlements.countries[chosen], gravity.origins[chosen]
    for first in range(0, size, _PLACED_AT_ONCE):
        check_cancel()
        around = settlements.places[chosen[first : first + _PLACED_AT_ONCE]]
        _scatter(geography, agents, countries, around, random_key, first)
    planet.start_outbreaks(scenario, agents, random_key)
    earth = Earth(
        homes=np.column_stack((agents.latitude, agents.longitude, agents.x, agents.y, agents.z)),
        home_country=countries,
        district=districts,
        country=countries.copy(),
        returns_at=np.full(slots, NEVER, int32),
        trip_chance=float32(
            0 if travel.every == "never" else scenario.run.time_step / travel.every
        ),
        trip_steps=min(steps_in(scenario, travel.length), NEVER),
        gravity=gravity,
        tallies=start_counts(agents, countries),
        geography=geography,
        places=places_of(scenario),
        meetings=meetings_within(scenario.disease.radius, slots),
    )
    return earth, make_grid(2.0, 2.0, False, scenario.disease.radius, slots)


def _shuffle(agents: Agents, size: int, random_key: uint64) -> None:
    """Slots go district by district, which is quick. The first few ids have to be a fair sample."""
    keys = draws(random_key, Decision.HOME, size).view(uint32).astype(uint64) << uint64(32)
    order = np.sort(keys | agents.id[:size]).astype(uint32)  # no two of these are equal
    for array in (agents.id, agents.stage, agents.group):
        array[:size] = array[order] if array.size else 0


def by_country(earth: Earth, step: int) -> ByCountry:
    return counts_so_far(earth.tallies, step)


@kernel
def _scatter(
    geography: Geography,
    agents: Agents,
    countries: NDArray[uint8],
    around: NDArray[float64],
    random_key: uint64,
    first: int,
) -> None:
    stream = stream_key(random_key, Decision.PLACE.value, 0)
    for row in range(len(around)):
        slot, home = uint32(first + row), (float32(around[row, 0]), float32(around[row, 1]))
        for attempt in range(_ATTEMPTS_AT_A_HOME):
            u, v = (
                uniform(nth(stream, 2 * attempt), slot),
                uniform(nth(stream, 2 * attempt + 1), slot),
            )
            angle = around[row, 2] * math.sqrt(-2 * math.log(1.0 - u))  # a normal in two directions
            near = away_from(around[row, 0], around[row, 1], angle, 2 * math.pi * float64(v))
            within = country_at(geography, near[0], near[1]) == countries[slot]
            if within and is_allowed(geography, near[0], near[1]):
                home = near
                break
        planet.put(agents, slot, home[0], home[1])


@inlined
def _home(earth: Earth, slot: Any) -> Spot:
    return (
        earth.homes[slot, 2],
        earth.homes[slot, 3],
        earth.homes[slot, 4],
        earth.home_country[slot],
    )


@inlined
def _go_home(earth: Earth, agents: Agents, slot: uint32) -> None:
    planet.put(agents, slot, earth.homes[slot, 0], earth.homes[slot, 1])
    earth.country[slot], earth.returns_at[slot] = earth.home_country[slot], NEVER


@inlined
def _destination(gravity: Gravity, origin: int32, stream: uint64, agent: uint32) -> int:
    """A place in the list of cities; NOBODY if there is nowhere to go."""
    pulls = gravity.pulls[origin]
    if not (pulls.size and pulls[-1]):
        return NOBODY
    district = first_above(pulls, float64(uniform(stream, agent)) * pulls[-1])
    first, end = gravity.first_cities[district], gravity.first_cities[district + 1]
    before, within = gravity.people[first], gravity.people[end] - gravity.people[first]
    drawn = before + uniform(nth(stream, 0), agent) * within
    return any_int(first + first_above(gravity.people[first + 1 : end + 1], drawn))


@implements(interface.move, Earth)
def _move(earth: Earth, agents: Agents, random_key: uint64, step: int) -> None:
    size, marked, now = agents.in_use[0], agents.marked, int32(step)
    leaves = stream_key(random_key, Decision.TRIP.value, step)
    destination = stream_key(random_key, Decision.DESTINATION.value, step)
    for slot in range(size):
        sets_out = marked[slot] & (uniform(leaves, agents.id[slot]) < earth.trip_chance)
        comes_home = (earth.returns_at[slot] <= now) & is_free(agents, slot)
        marked[slot] = comes_home | (sets_out & (earth.returns_at[slot] == NEVER))
    for slot in agents.listed[: list_marked(marked, size, agents.listed)]:
        if earth.returns_at[slot] != NEVER:
            _go_home(earth, agents, slot)
            continue
        agent, in_force = agents.id[slot], agents.tally[_POLICIES]
        city = _destination(earth.gravity, earth.district[slot], destination, agent)
        if city == NOBODY:
            continue
        latitude, longitude = earth.gravity.cities[city, 0], earth.gravity.cities[city, 1]
        x, y, z = grid_point(latitude, longitude)
        start, end = _home(earth, slot), (x, y, z, earth.gravity.countries[city])
        sheltering = agents.home.size and beyond_leash(
            agents.home, slot, start[0] - end[0], start[1] - end[1], start[2] - end[2]
        )
        if not (
            sheltering or is_cancelled(earth.places, in_force, random_key, step, agent, start, end)
        ):
            earth.returns_at[slot] = min(step + earth.trip_steps, NEVER - 1)
            earth.country[slot] = end[3]
            planet.put(agents, slot, latitude, longitude)
    take_stock(earth.tallies, agents.stage[:size], earth.home_country, step)


@implements(contact.infect, Earth)
def _infect(
    earth: Earth,
    agents: Agents,
    _grid: Grid,
    natural_history: NaturalHistory,
    _floor: None,
    random_key: uint64,
    step: int,
    offspring: NDArray[int64],
) -> int:
    tallies, meetings = earth.tallies, earth.meetings
    cases = infect_at_meetings(
        meetings, agents, earth.country, natural_history, random_key, step, offspring
    )
    for slot in agents.listed[:cases]:
        home = earth.home_country[slot]
        tallies.now[EVER, home] += agents.case_row[slot] == NOBODY
        if tallies.arrivals[home] == NOBODY:
            # A resident caught it abroad; or else at home, from a visitor.
            abroad, source = earth.country[slot] != home, source_of(meetings, slot)
            here = agents.x[slot], agents.y[slot], agents.z[slot], earth.country[slot]
            start, end = (here, _home(earth, slot)) if abroad else (_home(earth, source), here)
            tallies.arrivals[home], tallies.origins[home] = step, start[3]
            for which, spot in enumerate((start, end)):
                trip = tallies.trips[home, which]
                trip[0], trip[1], trip[2] = spot[0] - 1, spot[1] - 1, spot[2]
    return cases


@implements(interface.local_policies, Earth)
def _local_policies(earth: Earth, _agents: Agents, slot: uint32) -> int:
    return policies_at(earth.places, _home(earth, slot))


@implements(interface.place_child, Earth)
def _place_child(
    earth: Earth, agents: Agents, child: uint32, parent: uint32, radius: float, stream: uint64
) -> None:
    old, country = (earth.homes[parent, 0], earth.homes[parent, 1]), earth.home_country[parent]
    new = planet.birthplace(earth.geography, old, radius, stream, agents.id[child])
    new = new if country_at(earth.geography, new[0], new[1]) == country else old
    home = earth.homes[child]
    home[0], home[1] = new
    home[2], home[3], home[4] = grid_point(new[0], new[1])
    earth.home_country[child], earth.district[child] = country, earth.district[parent]
    _go_home(earth, agents, child)
