"""The facility: a rectangle in which agents take random steps."""

from typing import NamedTuple

import numpy as np
from numpy import float32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.agents import Agents, list_marked
from sim.engine.kernels.compiler import inlined, part
from sim.engine.kernels.grid import Grid, make_grid
from sim.engine.kernels.randomness import Decision, draws, stream_key, uniform
from sim.scenario.model import Scenario
from sim.scenario.parameter import RANDOM

# Movers are handled this many at a time, so that the scratch arrays stay in the nearest cache.
_BATCH = 512


class Facility(NamedTuple):
    width: float32
    height: float32
    periodic: bool
    step: float32
    long_distance_chance: float32
    batch_x: NDArray[float32]
    batch_y: NDArray[float32]


def make_facility(scenario: Scenario) -> Facility:
    return Facility(
        width=float32(scenario.world.width),
        height=float32(scenario.world.height),
        periodic=scenario.world.boundary == "periodic",
        step=float32(scenario.movement.step),
        long_distance_chance=float32(scenario.movement.long_distance_probability),
        batch_x=np.zeros(_BATCH, float32),
        batch_y=np.zeros(_BATCH, float32),
    )


def grid_for(facility: Facility, scenario: Scenario) -> Grid:
    return make_grid(
        float(facility.width),
        float(facility.height),
        facility.periodic,
        scenario.disease.radius,
        scenario.population.size,
    )


def starting_positions(
    facility: Facility, scenario: Scenario, luck: uint64
) -> tuple[NDArray[float32], NDArray[float32]]:
    people = scenario.population
    x = draws(luck, Decision.START_X, people.size)
    y = draws(luck, Decision.START_Y, people.size)
    x *= facility.width
    y *= facility.height
    if people.seed_position != RANDOM:
        x[: people.infected], y[: people.infected] = people.seed_position
    return x, y


@inlined
def _wrapped(position: float32, length: float32) -> float32:
    position -= np.floor(position / length) * length
    return min(max(position, float32(0)), length)  # rounding can overshoot by a hair


@part
def move(facility: Facility, agents: Agents, luck: uint64, step: int) -> int:
    """Move the agents whose turn it is. Returns how many; they are first in `agents.listed`."""
    turn = stream_key(luck, Decision.MOVE.value, step)
    chance, frozen, marked = agents.move_chance, agents.frozen, agents.marked
    for agent in range(marked.size):
        marked[agent] = (uniform(turn, agent) < chance[agent]) & (frozen[agent] == 0)
    movers = list_marked(marked, agents.listed)

    along_x = stream_key(luck, Decision.MOVE_X.value, step)
    along_y = stream_key(luck, Decision.MOVE_Y.value, step)
    far = stream_key(luck, Decision.LONG_DISTANCE.value, step)
    width, height, xs, ys = facility.width, facility.height, facility.batch_x, facility.batch_y
    for start in range(0, movers, _BATCH):
        batch = agents.listed[start : min(start + _BATCH, movers)]
        # Copying in and out leaves the loop between free of scattered access, so it vectorises.
        for place in range(batch.size):
            xs[place], ys[place] = agents.x[batch[place]], agents.y[batch[place]]
        for place in range(batch.size):
            mover, old_x, old_y = batch[place], xs[place], ys[place]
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
        for place in range(batch.size):
            agents.x[batch[place]], agents.y[batch[place]] = xs[place], ys[place]
    return movers
