"""What a world has to provide. Disease, policies, births and recording are the same in all.

Each world's module also has `positions(world, agents, slots)`, and
`settle(scenario, agents, random_key, check_cancel)`, which places the agents and returns the
world's own tuple and an empty grid.
"""

from typing import Any

from numpy import uint32, uint64

from sim.engine.kernels.compiler import by_world
from sim.worlds.agents.engine.agents import Agents

ATTEMPTS = 8
"""How often a place that turns out forbidden is drawn, before the agent stays where it is."""


@by_world
def move(world: Any, agents: Agents, random_key: uint64, step: int) -> None:
    """Move the agents who are marked, and leave a mark on at least those who did move."""


@by_world
def is_busy(world: Any, agents: Agents) -> bool:
    """Whether a run has to go on although no infection is possible any more."""
    return False


@by_world
def local_policies(world: Any, agents: Agents, slot: uint32) -> int:
    """The bits of the policies that are limited to a place in which an agent lives."""
    return 0


@by_world
def place_child(
    world: Any, agents: Agents, child: uint32, parent: uint32, radius: float, stream: uint64
) -> None:
    """Put a child at random within a radius of its parent, who may be in the same slot."""
