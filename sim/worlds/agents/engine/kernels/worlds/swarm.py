"""Zohdi's swarm: point masses that thrust along the sum of what pulls and pushes them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import float32, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import implements, inlined, part
from sim.engine.kernels.randomness import Decision
from sim.engine.states import ILL, State
from sim.errors import InputError
from sim.scenario.derived import has_disease
from sim.scenario.model import Scenario
from sim.worlds.agents.engine.agents import Agents
from sim.worlds.agents.engine.kernels.agents import beyond_leash, is_alive, is_ill
from sim.worlds.agents.engine.kernels.draws import draws
from sim.worlds.agents.engine.kernels.grid import Grid, make_grid
from sim.worlds.agents.engine.kernels.worlds import interface
from sim.worlds.agents.engine.kernels.worlds.steering import (
    Crowd,
    Floats,
    Law,
    add_source,
    direction,
    make_crowd,
    sum_pairs,
)
from sim.worlds.agents.engine.tally import Count

_ARRIVED = int(Count.ARRIVED)
_ATTEMPTS_AT_THE_START = 1000
_ATTRACTED = {
    "everyone": set(State),
    "ill": set(ILL),
    "healthy": set(State) - set(ILL),
    "susceptible": {State.SUSCEPTIBLE},
    "recovered": {State.RECOVERED},
}


class SwarmState(NamedTuple):
    target_law: Law
    obstacle_law: Law
    agent_law: Law
    ill_repulsion: float
    arrived_act: bool
    time_step: float
    kick: float
    """The change of speed that the thrust gives in one step."""
    top_speed: float
    tolerance: float
    walled: bool
    width: float
    height: float
    targets: Floats
    attracts: NDArray[uint8]
    """For each target, whether it attracts each state."""
    obstacles: Floats
    """x, y and radius."""
    place: Floats
    """A step of a millisecond is too short for the float32 of the agents' own x and y."""
    velocity: Floats
    arrived: NDArray[uint8]
    crowd: Crowd
    felt: Floats
    """Scratch."""


def settle(
    scenario: Scenario, agents: Agents, random_key: uint64, _check_cancel: Callable[[], None]
) -> tuple[SwarmState, Grid]:
    values, area, size = scenario.swarm, scenario.world, scenario.population.size

    def law(source: str) -> Law:
        names = "weight", "attraction", "attraction_decay", "repulsion", "repulsion_decay"
        weight, pull, pull_decay, push, push_decay = (
            getattr(values, f"{source}_{n}") for n in names
        )
        return Law(weight * pull, pull_decay, weight * push, push_decay)

    whom = [each.attracts if has_disease(scenario) else "everyone" for each in scenario.targets]
    attracts = [[state in _ATTRACTED[each] for state in State] for each in whom]
    obstacles = np.array([(each.x, each.y, each.radius) for each in scenario.obstacles])
    swarm = SwarmState(
        target_law=law("target"),
        obstacle_law=law("obstacle"),
        agent_law=law("agent"),
        ill_repulsion=values.ill_repulsion,
        arrived_act=values.arrived_act,
        time_step=scenario.run.time_step,
        kick=scenario.run.time_step * values.thrust / values.mass,
        top_speed=values.top_speed,
        tolerance=values.tolerance,
        walled=area.boundary == "walls",
        width=area.width,
        height=area.height,
        targets=np.array([(each.x, each.y) for each in scenario.targets]).reshape(-1, 2),
        attracts=np.array(attracts, uint8).reshape(-1, len(State)),
        obstacles=obstacles.reshape(-1, 3),
        place=starting_places(scenario, obstacles.reshape(-1, 3), random_key),
        velocity=np.zeros((size, 2)),
        arrived=np.zeros(size, uint8),
        crowd=make_crowd(size),
        felt=np.zeros(size),
    )
    agents.x[:], agents.y[:] = swarm.place.T
    return swarm, make_grid(area.width, area.height, False, scenario.disease.radius, size)


def starting_places(scenario: Scenario, obstacles: Floats, random_key: uint64) -> Floats:
    values, size = scenario.swarm, scenario.population.size
    places, unplaced = np.zeros((size, 2)), np.arange(size)
    for attempt in range(_ATTEMPTS_AT_THE_START):
        drawn = [
            draws(random_key, axis, size, attempt) for axis in (Decision.START_X, Decision.START_Y)
        ]
        shares = np.column_stack(drawn).astype(np.float64)[unplaced]
        places[unplaced] = shares * values.start_side + (values.start_x, values.start_y)
        away = np.linalg.norm(places[unplaced, np.newaxis] - obstacles[:, :2], axis=2)
        unplaced = unplaced[(away < obstacles[:, 2]).any(axis=1)]
        if not unplaced.size:
            return places
    problem = "Obstacles cover the starting square. Move them, or the square."
    raise InputError(f"obstacles: {problem}", key="obstacles", brief=problem)


def positions(_swarm: SwarmState, agents: Agents, slots: NDArray[np.intp]) -> NDArray[float32]:
    return np.column_stack((agents.x[slots], agents.y[slots]))


def distance_left(swarm: SwarmState, agents: Agents) -> float:
    """The mean distance to the nearest target; 0 for those who arrived, or whom none attracts."""
    away = np.linalg.norm(swarm.place[:, np.newaxis] - swarm.targets, axis=2)
    nearest = away.min(axis=1, initial=np.inf, where=swarm.attracts[:, agents.stage].T == 1)
    return float(np.where(np.isfinite(nearest) & (swarm.arrived == 0), nearest, 0).mean())


@implements(interface.is_busy, SwarmState)
def _is_busy(swarm: SwarmState, agents: Agents) -> bool:
    busy = False
    for slot in range(swarm.arrived.size):
        busy |= (swarm.arrived[slot] == 0) & is_alive(agents.stage[slot])
    return busy


@part
def _note_arrivals(swarm: SwarmState, agents: Agents) -> None:
    for slot in range(swarm.arrived.size):
        state = agents.stage[slot]
        for target in range(len(swarm.targets)):
            dx = swarm.place[slot, 0] - swarm.targets[target, 0]
            dy = swarm.place[slot, 1] - swarm.targets[target, 1]
            there = dx * dx + dy * dy <= swarm.tolerance**2 and swarm.attracts[target, state]
            if there and not swarm.arrived[slot] and is_alive(state):
                swarm.arrived[slot] = True
                agents.tally[_ARRIVED] += 1
        if swarm.arrived[slot]:
            agents.move_chance[slot] = 0


@part
def _sum_pulls(swarm: SwarmState, agents: Agents) -> int:
    """List those who act, and leave the sums for them in the crowd. Returns how many they are."""
    crowd, size = swarm.crowd, 0
    for slot in range(swarm.arrived.size):
        state = agents.stage[slot]
        if is_alive(state) and (swarm.arrived_act or not swarm.arrived[slot]):
            agents.listed[size], swarm.felt[size] = slot, 1
            crowd.x[size], crowd.y[size] = swarm.place[slot, 0], swarm.place[slot, 1]
            crowd.repels[size] = swarm.ill_repulsion if is_ill(state) else 1
            size += 1
    sum_pairs(crowd, size, swarm.agent_law)
    for obstacle in range(len(swarm.obstacles)):
        x, y = swarm.obstacles[obstacle, 0], swarm.obstacles[obstacle, 1]
        add_source(crowd, size, swarm.obstacle_law, x, y, swarm.felt)
    for target in range(len(swarm.targets)):
        for place in range(size):
            swarm.felt[place] = swarm.attracts[target, agents.stage[agents.listed[place]]]
        x, y = swarm.targets[target, 0], swarm.targets[target, 1]
        add_source(crowd, size, swarm.target_law, x, y, swarm.felt)
    return size


@inlined
def _obstacle_hit(obstacles: Floats, x: float, y: float, dx: float, dy: float) -> int:
    """An obstacle that a move would enter on its way, or −1."""
    length_squared = dx * dx + dy * dy
    for obstacle in range(len(obstacles)):
        to_x, to_y = obstacles[obstacle, 0] - x, obstacles[obstacle, 1] - y
        radius_squared = obstacles[obstacle, 2] ** 2
        if to_x * to_x + to_y * to_y < 2 * (radius_squared + length_squared):
            along = min(max((to_x * dx + to_y * dy) / length_squared, 0.0), 1.0)
            if (to_x - along * dx) ** 2 + (to_y - along * dy) ** 2 < radius_squared:
                return obstacle
    return -1


@inlined
def _within_walls(
    swarm: SwarmState, x: float, y: float, vx: float, vy: float
) -> tuple[float, float]:
    if swarm.walled:
        vx = vx if 0 <= x + vx * swarm.time_step <= swarm.width else 0.0
        vy = vy if 0 <= y + vy * swarm.time_step <= swarm.height else 0.0
    return vx, vy


@inlined
def _unhindered(swarm: SwarmState, x: float, y: float, vx: float, vy: float) -> tuple[float, float]:
    """The velocity that is left after sliding along a wall or an obstacle."""
    dt = swarm.time_step
    vx, vy = _within_walls(swarm, x, y, vx, vy)
    hit = _obstacle_hit(swarm.obstacles, x, y, vx * dt, vy * dt)
    if hit >= 0:
        in_x, in_y = direction(swarm.obstacles[hit, 0] - x, swarm.obstacles[hit, 1] - y)
        inwards = vx * in_x + vy * in_y
        vx, vy = _within_walls(swarm, x, y, vx - inwards * in_x, vy - inwards * in_y)
        if _obstacle_hit(swarm.obstacles, x, y, vx * dt, vy * dt) >= 0:
            return 0.0, 0.0
    return vx, vy


@implements(interface.move, SwarmState)
def _move(swarm: SwarmState, agents: Agents, random_key: uint64, step: int) -> None:
    _note_arrivals(swarm, agents)  # at the start, or on falling ill beside a hospital
    place, velocity, home, dt = swarm.place, swarm.velocity, agents.home, swarm.time_step
    for each in range(_sum_pulls(swarm, agents)):
        slot: uint32 = agents.listed[each]
        x, y, vx, vy = place[slot, 0], place[slot, 1], 0.0, 0.0
        if agents.marked[slot] and not swarm.arrived[slot]:
            along_x, along_y = direction(swarm.crowd.sum_x[each], swarm.crowd.sum_y[each])
            vx, vy = (
                velocity[slot, 0] + swarm.kick * along_x,
                velocity[slot, 1] + swarm.kick * along_y,
            )
            speed = math.sqrt(vx * vx + vy * vy)
            if speed > swarm.top_speed:
                vx, vy = vx * (swarm.top_speed / speed), vy * (swarm.top_speed / speed)
            vx, vy = _unhindered(swarm, x, y, vx, vy)
        if home.size:
            dx, dy = x + vx * dt - home[slot, 0], y + vy * dt - home[slot, 1]
            vx, vy = (0.0, 0.0) if beyond_leash(home, slot, dx, dy, 0.0) else (vx, vy)
        velocity[slot, 0], velocity[slot, 1] = vx, vy
        place[slot, 0], place[slot, 1] = x + vx * dt, y + vy * dt
        agents.x[slot], agents.y[slot] = place[slot, 0], place[slot, 1]
    _note_arrivals(swarm, agents)
