"""The facility: a rectangle in which agents take random steps."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import float32, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import implements, inlined
from sim.engine.kernels.randomness import Decision, nth, stream_key, uniform
from sim.scenario.model import Scenario
from sim.scenario.parameters.parameter import RANDOM
from sim.worlds.agents.engine.agents import Agents
from sim.worlds.agents.engine.kernels.agents import beyond_leash
from sim.worlds.agents.engine.kernels.draws import draws
from sim.worlds.agents.engine.kernels.grid import Grid, make_grid
from sim.worlds.agents.engine.kernels.listing import BATCH, list_marked, padded
from sim.worlds.agents.engine.kernels.worlds import interface


class Facility(NamedTuple):
    width: float32
    height: float32
    periodic: bool
    step: float32
    long_distance_chance: float32
    batch_x: NDArray[float32]
    batch_y: NDArray[float32]
    batch_id: NDArray[uint32]


def settle(
    scenario: Scenario, agents: Agents, random_key: uint64, check_cancel: Callable[[], None]
) -> tuple[Facility, Grid]:
    facility = Facility(
        width=float32(scenario.world.width),
        height=float32(scenario.world.height),
        periodic=scenario.world.boundary == "periodic",
        step=float32(scenario.movement.step),
        long_distance_chance=float32(scenario.movement.long_distance_probability),
        batch_x=np.zeros(BATCH, float32),
        batch_y=np.zeros(BATCH, float32),
        batch_id=np.zeros(BATCH, uint32),
    )
    size = scenario.population.size
    agents.x[:size], agents.y[:size] = starting_positions(facility, scenario, random_key)
    check_cancel()
    sides = float(facility.width), float(facility.height)
    return facility, make_grid(*sides, facility.periodic, scenario.disease.radius, agents.id.size)


def positions(_facility: Facility, agents: Agents, slots: NDArray[np.intp]) -> NDArray[float32]:
    return np.column_stack((agents.x[slots], agents.y[slots]))


def starting_positions(
    facility: Facility, scenario: Scenario, random_key: uint64
) -> tuple[NDArray[float32], NDArray[float32]]:
    people = scenario.population
    x = draws(random_key, Decision.START_X, people.size)
    y = draws(random_key, Decision.START_Y, people.size)
    x *= facility.width
    y *= facility.height
    if people.seed_position != RANDOM:
        x[: people.infected], y[: people.infected] = people.seed_position
    return x, y


@inlined
def _wrapped(position: float32, length: float32) -> float32:
    position -= np.floor(position / length) * length
    return min(max(position, float32(0)), length)  # rounding can overshoot by a hair


@inlined
def strays(
    facility: Facility, home: NDArray[float32], slot: uint32, x: float32, y: float32
) -> bool:
    """Whether a move would take an agent too far from where it shelters."""
    if not home.size:
        return False
    dx, dy = abs(x - home[slot, 0]), abs(y - home[slot, 1])
    if facility.periodic:
        dx, dy = min(dx, facility.width - dx), min(dy, facility.height - dy)
    return beyond_leash(home, slot, float(dx), float(dy), 0.0)


@inlined
def propose_moves(
    facility: Facility, agents: Agents, batch: NDArray[uint32], random_key: uint64, step: int
) -> None:
    """Leave in the facility's scratch where each of a batch of agents would go."""
    along_x = stream_key(random_key, Decision.MOVE_X.value, step)
    along_y = stream_key(random_key, Decision.MOVE_Y.value, step)
    far = stream_key(random_key, Decision.LONG_DISTANCE.value, step)
    width, height = facility.width, facility.height
    xs, ys, ids = facility.batch_x, facility.batch_y, facility.batch_id
    # Copying in first leaves the other loop free of scattered access, so it vectorises.
    for place in range(batch.size):
        slot = batch[place]
        xs[place], ys[place], ids[place] = agents.x[slot], agents.y[slot], agents.id[slot]
    for place in range(padded(batch.size)):
        mover, old_x, old_y = ids[place], xs[place], ys[place]
        u, v = uniform(along_x, mover), uniform(along_y, mover)
        x = old_x + (u + u - float32(1)) * facility.step
        y = old_y + (v + v - float32(1)) * facility.step
        if facility.periodic:
            x, y = _wrapped(x, width), _wrapped(y, height)
        elif (x < 0) | (x > width) | (y < 0) | (y > height):
            x, y = old_x, old_y
        if uniform(far, mover) < facility.long_distance_chance:
            x, y = u * width, v * height
        xs[place], ys[place] = x, y


@implements(interface.move, Facility)
def _move(facility: Facility, agents: Agents, random_key: uint64, step: int) -> None:
    movers = list_marked(agents.marked, agents.in_use[0], agents.listed)
    for start in range(0, movers, BATCH):
        batch = agents.listed[start : min(start + BATCH, movers)]
        propose_moves(facility, agents, batch, random_key, step)
        for place in range(batch.size):
            slot, x, y = batch[place], facility.batch_x[place], facility.batch_y[place]
            if not strays(facility, agents.home, slot, x, y):
                agents.x[slot], agents.y[slot] = x, y


@implements(interface.place_child, Facility)
def _place_child(
    facility: Facility, agents: Agents, child: uint32, parent: uint32, radius: float, stream: uint64
) -> None:
    agents.x[child], agents.y[child] = agents.x[parent], agents.y[parent]
    for attempt in range(interface.ATTEMPTS):
        distance = radius * math.sqrt(uniform(nth(stream, 2 * attempt), agents.id[child]))
        bearing = 2 * math.pi * uniform(nth(stream, 2 * attempt + 1), agents.id[child])
        x = float32(agents.x[child] + distance * math.cos(bearing))
        y = float32(agents.y[child] + distance * math.sin(bearing))
        if facility.periodic:
            x, y = _wrapped(x, facility.width), _wrapped(y, facility.height)
        if 0 <= x <= facility.width and 0 <= y <= facility.height:
            agents.x[child], agents.y[child] = x, y
            return
