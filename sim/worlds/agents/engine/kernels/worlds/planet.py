"""Zohdi's planet: a unit sphere on which agents take random steps in both angles."""

import math
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy import float32, float64, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, implements, inlined, kernel
from sim.engine.kernels.randomness import Decision, nth, stream_key, uniform
from sim.engine.states import State
from sim.errors import InputError
from sim.scenario.model import Scenario
from sim.worlds.agents.derived import amplitudes
from sim.worlds.agents.engine.agents import NOT_REWOUND, Agents
from sim.worlds.agents.engine.kernels.agents import beyond_leash
from sim.worlds.agents.engine.kernels.draws import draws
from sim.worlds.agents.engine.kernels.grid import Grid, make_grid
from sim.worlds.agents.engine.kernels.listing import BATCH
from sim.worlds.agents.engine.kernels.worlds import interface
from sim.worlds.agents.engine.kernels.worlds.geography import (
    Geography,
    caps,
    country_at,
    draw_place,
    geography_of,
    is_allowed,
)
from sim.worlds.agents.engine.kernels.worlds.places import (
    Spot,
    is_cancelled,
    places_of,
    policies_at,
)
from sim.worlds.agents.engine.kernels.worlds.sphere import away_from, folded, grid_point
from sim.worlds.agents.engine.tally import Count

_ATTEMPTS_AT_THE_START, _PLACED_AT_ONCE = 5000, 200_000
_POLICIES = int(Count.POLICIES)


class Planet(NamedTuple):
    north_south: float32
    east_west: float32
    long_distance_chance: float32
    geography: Annotated[Geography, NOT_REWOUND]
    places: Annotated[NDArray[Any], NOT_REWOUND]
    next_latitude: NDArray[float32]
    """Scratch, for a batch of agents."""
    next_longitude: NDArray[float32]
    travels: NDArray[uint8]


def settle(
    scenario: Scenario, agents: Agents, random_key: uint64, check_cancel: Callable[[], None]
) -> tuple[Planet, Grid]:
    north_south, east_west = amplitudes(scenario)
    slots, size = agents.id.size, scenario.population.size
    planet = Planet(
        north_south=float32(north_south),
        east_west=float32(east_west),
        long_distance_chance=float32(scenario.movement.long_distance_probability),
        geography=geography_of(scenario),
        places=places_of(scenario),
        next_latitude=np.zeros(BATCH, float32),
        next_longitude=np.zeros(BATCH, float32),
        travels=np.zeros(BATCH, uint8),
    )
    for first in range(0, size, _PLACED_AT_ONCE):
        check_cancel()
        if not _scatter(planet, agents, random_key, first, min(first + _PLACED_AT_ONCE, size)):
            raise no_room_to_live()
    start_outbreaks(scenario, agents, random_key)
    return planet, make_grid(2.0, 2.0, False, scenario.disease.radius, slots)


def no_room_to_live() -> InputError:
    problem = (
        "There is no room to live: the forbidden zones, or the sea, cover all or nearly all of "
        "the places where people would be. Shrink a zone, or let people live elsewhere."
    )
    return InputError(f"forbidden_zones: {problem}", key="forbidden_zones", brief=problem)


def start_outbreaks(scenario: Scenario, agents: Agents, random_key: uint64) -> None:
    size = scenario.population.size
    for number, (x, y, z, squared) in enumerate(caps(scenario.outbreaks).astype(float32)):
        distances = (agents.x - x) ** 2 + (agents.y - y) ** 2 + (agents.z - z) ** 2
        chosen = (
            draws(random_key, Decision.OUTBREAK, size, number) < scenario.outbreaks[number].share
        )
        inside = (distances[:size] <= squared) | (scenario.outbreaks[number].radius == 180)
        agents.stage[:size][chosen & inside] = State.INFECTIOUS


def positions(_world: object, agents: Agents, slots: NDArray[np.intp]) -> NDArray[float32]:
    return np.column_stack((agents.x[slots] - 1, agents.y[slots] - 1, agents.z[slots]))


@inlined
def put(agents: Agents, slot: uint32, latitude: float32, longitude: float32) -> None:
    agents.latitude[slot], agents.longitude[slot] = latitude, longitude
    agents.x[slot], agents.y[slot], agents.z[slot] = grid_point(latitude, longitude)


@kernel
def _scatter(planet: Planet, agents: Agents, random_key: uint64, first: int, end: int) -> bool:
    stream = stream_key(random_key, Decision.PLACE.value, 0)
    for slot in range(first, end):
        found, latitude, longitude = draw_place(
            planet.geography, stream, agents.id[slot], any_int(_ATTEMPTS_AT_THE_START)
        )
        if not found:
            return False
        put(agents, uint32(slot), latitude, longitude)
    return True


@inlined
def _spot(geography: Geography, latitude: float32, longitude: float32) -> Spot:
    x, y, z = grid_point(latitude, longitude)
    return x, y, z, country_at(geography, latitude, longitude)


@implements(interface.local_policies, Planet)
def _local_policies(planet: Planet, agents: Agents, slot: uint32) -> int:
    """Nobody comes back from a move here, so an agent lives wherever it is."""
    here = _spot(planet.geography, agents.latitude[slot], agents.longitude[slot])
    return policies_at(planet.places, here)


@inlined
def _stepped(
    planet: Planet, latitude: float32, longitude: float32, u: float32, v: float32
) -> tuple[float32, float32]:
    return folded(
        latitude + (u + u - float32(1)) * planet.north_south,
        longitude + (v + v - float32(1)) * planet.east_west,
    )


@implements(interface.move, Planet)
def _move(planet: Planet, agents: Agents, random_key: uint64, step: int) -> None:
    along_x = stream_key(random_key, Decision.MOVE_X.value, step)
    along_y = stream_key(random_key, Decision.MOVE_Y.value, step)
    geography, size = planet.geography, agents.in_use[0]
    hindered = geography.zones.size or geography.land.size or agents.home.size
    # Nearly everybody moves, so all slots go through the vector loops; the unmarked stay put.
    for first in range(0, size, BATCH):
        batch = slice(first, min(first + BATCH, size))
        ids, marked = agents.id[batch], agents.marked[batch]
        latitudes, longitudes = agents.latitude[batch], agents.longitude[batch]
        for place in range(ids.size):
            old = latitudes[place], longitudes[place]
            u, v = uniform(along_x, ids[place]), uniform(along_y, ids[place])
            new = _stepped(planet, old[0], old[1], u, v)
            planet.next_latitude[place], planet.next_longitude[place] = (
                new if marked[place] else old
            )
        if hindered or planet.long_distance_chance:
            _amend_moves(planet, agents, random_key, step, first, ids.size)
        for place in range(ids.size):
            latitudes[place] = planet.next_latitude[place]
            longitudes[place] = planet.next_longitude[place]
        xs, ys, zs = agents.x[batch], agents.y[batch], agents.z[batch]
        for place in range(ids.size):
            xs[place], ys[place], zs[place] = grid_point(latitudes[place], longitudes[place])


@inlined
def _amend_moves(
    planet: Planet, agents: Agents, random_key: uint64, step: int, first: int, count: int
) -> None:
    """Send travellers far, draw forbidden moves again, and keep those who shelter near home."""
    far = stream_key(random_key, Decision.LONG_DISTANCE.value, step)
    destination = stream_key(random_key, Decision.PLACE.value, step)
    again = stream_key(random_key, Decision.MOVE_AGAIN.value, step)
    ids, home, geography = agents.id[first : first + count], agents.home, planet.geography
    for place in range(ids.size):
        planet.travels[place] = uniform(far, ids[place]) < planet.long_distance_chance
    for place in range(ids.size):
        slot, agent = uint32(first + place), ids[place]
        if not agents.marked[slot]:
            continue
        old = agents.latitude[slot], agents.longitude[slot]
        latitude, longitude = planet.next_latitude[place], planet.next_longitude[place]
        allowed = False
        if planet.travels[place]:
            allowed, latitude, longitude = draw_place(
                planet.geography, destination, agent, any_int(interface.ATTEMPTS)
            )
            if allowed and planet.places.size:
                start, end = _spot(geography, old[0], old[1]), _spot(geography, latitude, longitude)
                in_force = agents.tally[_POLICIES]
                allowed = not is_cancelled(
                    planet.places, in_force, random_key, step, agent, start, end
                )
        else:
            for attempt in range(interface.ATTEMPTS):
                if attempt:
                    u = uniform(nth(again, 2 * attempt), agent)
                    v = uniform(nth(again, 2 * attempt + 1), agent)
                    latitude, longitude = _stepped(planet, old[0], old[1], u, v)
                allowed = is_allowed(planet.geography, latitude, longitude)
                if allowed:
                    break
        if allowed and home.size:
            x, y, z = grid_point(latitude, longitude)
            allowed = not beyond_leash(
                home, slot, x - home[slot, 0], y - home[slot, 1], z - home[slot, 2]
            )
        new = (latitude, longitude) if allowed else old
        planet.next_latitude[place], planet.next_longitude[place] = new


@implements(interface.place_child, Planet)
def _place_child(
    planet: Planet, agents: Agents, child: uint32, parent: uint32, radius: float, stream: uint64
) -> None:
    old = agents.latitude[parent], agents.longitude[parent]
    new = birthplace(planet.geography, old, radius, stream, agents.id[child])
    put(agents, child, new[0], new[1])


@inlined
def birthplace(
    geography: Geography,
    place: tuple[float32, float32],
    radius: float,
    stream: uint64,
    child: uint32,
) -> tuple[float32, float32]:
    for attempt in range(interface.ATTEMPTS):
        # The area within a straight-line distance grows with its square, as on a plane.
        chord = min(radius, 2.0) * math.sqrt(uniform(nth(stream, 2 * attempt), child))
        bearing = 2 * math.pi * float64(uniform(nth(stream, 2 * attempt + 1), child))
        near = away_from(float64(place[0]), float64(place[1]), 2 * math.asin(chord / 2), bearing)
        if is_allowed(geography, near[0], near[1]):
            return near
    return place
