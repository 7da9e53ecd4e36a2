"""Each agent's own chances of infection and of moving."""

from typing import NamedTuple

import numpy as np
from numpy import float32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import inlined, part
from sim.engine.kernels.randomness import Decision, stream_key, uniform
from sim.scenario.derived import groups_of, has_disease
from sim.scenario.model import Scenario
from sim.scenario.sections.groups import Group
from sim.worlds.agents.derived import anyone_moves
from sim.worlds.agents.engine.agents import Agents
from sim.worlds.agents.engine.kernels.agents import group_of


class Chances(NamedTuple):
    """The ranges from which agents draw their own chances.

    Each has a row for every group: the lowest chance, the width of the range, and the group's
    factor on what is drawn.
    """

    infection: NDArray[float32]
    moving: NDArray[float32]


def chances_in(scenario: Scenario) -> Chances:
    disease, movement = scenario.disease, scenario.movement
    groups = groups_of(scenario) or (Group(),)
    infection = disease.probability * has_disease(scenario), disease.probability_spread
    moving = movement.probability * anyone_moves(scenario), movement.probability_spread
    if not scenario.uses("movement.probability"):
        moving = 1, 0
    return Chances(
        np.array([_range_around(*infection, each.susceptibility) for each in groups], float32),
        np.array([_range_around(*moving, each.mobility) for each in groups], float32),
    )


def _range_around(value: float, spread: float, factor: float) -> tuple[float, float, float]:
    """The spread shrinks on both sides until no chance passes 0 or 1, so the mean stays put."""
    spread = max(min(spread, value, 1 / max(factor, 1) - value), 0)
    return value - spread, 2 * spread, factor


@inlined
def _own_chance(ranges: NDArray[float32], group: int, draw: float32) -> float32:
    chance = min(draw * ranges[group, 1] + ranges[group, 0], float32(1))
    return float32(chance * ranges[group, 2])


@part
def draw_chances(
    agents: Agents, chances: Chances, random_key: uint64, first: int, end: int
) -> None:
    """Give the agents in a range of slots their own chances, as they are without any policy."""
    infection = stream_key(random_key, Decision.OWN_INFECTION_CHANCE.value, 0)
    moving = stream_key(random_key, Decision.OWN_MOVE_CHANCE.value, 0)
    for slot in range(uint64(first), uint64(end)):
        agent, group = agents.id[slot], group_of(agents, slot)
        agents.infection_chance[slot] = _own_chance(
            chances.infection, group, uniform(infection, agent)
        )
        agents.move_chance[slot] = _own_chance(chances.moving, group, uniform(moving, agent))
