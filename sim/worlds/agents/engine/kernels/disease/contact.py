"""Infection by contact, the papers' one route.

An agent's one trial is a number u. It is infected by the nearest source in contact for which
u < its own chance × the zone's factor × the source's group's. So a weak source nearby does not
shield it from a strong one, and without groups this is the papers' rule.
"""

from typing import Any

from numpy import float32, int64, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import by_world, inlined, part
from sim.engine.kernels.randomness import Decision, stream_key, uniform
from sim.engine.states import State
from sim.worlds.agents.engine.agents import IN_CONTACT, NOBODY, ON_THE_WAY, Agents
from sim.worlds.agents.engine.kernels.agents import can_catch_it, group_of
from sim.worlds.agents.engine.kernels.disease.cases import list_case
from sim.worlds.agents.engine.kernels.disease.natural_history import NaturalHistory
from sim.worlds.agents.engine.kernels.grid import Grid, keep_those_near, nearest
from sim.worlds.agents.engine.kernels.listing import BATCH, list_marked
from sim.worlds.agents.engine.kernels.worlds.floor import Floor, factor_at

_SUSCEPTIBLE = int(State.SUSCEPTIBLE)
# Millions of searches in one step take seconds, and a kernel cannot be interrupted.
_SEARCHES_PER_CALL = 50_000


@inlined
def source_for(
    agents: Agents,
    grid: Grid,
    natural_history: NaturalHistory,
    floor: Floor | None,
    slot: Any,
    needed: float32,
) -> int:
    """The nearest agent in contact whose factor in the mixing matrix is above `needed`."""
    mixing = natural_history.mixing[group_of(agents, slot)]
    if floor is not None:
        return nearest(grid, agents, uint32(slot), floor.walls, mixing, needed)
    return nearest(grid, agents, uint32(slot), None, mixing, needed)


@inlined
def _list_those_at_risk(agents: Agents, stream: uint64, largest_factor: float32) -> int:
    """The trial does not depend on the contact, so the cheap, vectorised one of them goes first."""
    size = agents.in_use[0]
    for slot in range(size):
        drawn = uniform(stream, agents.id[slot]) < agents.infection_chance[slot] * largest_factor
        agents.marked[slot] = (agents.stage[slot] == _SUSCEPTIBLE) & drawn
    return list_marked(agents.marked, size, agents.listed)


@inlined
def _chance_where_it_is(agents: Agents, floor: Floor | None, slot: uint32) -> float32:
    chance: float32 = agents.infection_chance[slot]
    if floor is not None:
        chance *= factor_at(floor.zones, agents.x[slot], agents.y[slot])
        if agents.settled.size and agents.settled[slot] == ON_THE_WAY:
            chance *= floor.on_the_way
    return chance


@inlined
def infect_by_contact(
    agents: Agents,
    grid: Grid,
    natural_history: NaturalHistory,
    floor: Floor | None,
    random_key: uint64,
    step: int,
    offspring: NDArray[int64],
) -> int:
    """Give each susceptible agent in contact its one trial, and return how many cases are listed.

    If that takes too long it stops, and `agents.unsearched` says where the next call goes on.
    """
    stream, most = (
        stream_key(random_key, Decision.INFECTION.value, step),
        natural_history.most_mixing,
    )
    if floor is not None:
        most *= floor.zones.most
    at_risk, first, cases = agents.unsearched[0], agents.unsearched[1], int(agents.unsearched[2])
    if not at_risk:
        at_risk = _list_those_at_risk(agents, stream, most)
    searches = 0
    # A batch is searched while the filter still has its part of the world in the cache.
    for start in range(first, at_risk, BATCH):
        if searches > _SEARCHES_PER_CALL:
            agents.unsearched[0], agents.unsearched[1], agents.unsearched[2] = at_risk, start, cases
            return cases
        batch = agents.listed[start : min(start + BATCH, at_risk)]
        near = keep_those_near(grid, agents.x, agents.y, batch)
        searches += near
        for place in range(near):
            slot = batch[place]
            draw, chance = (
                uniform(stream, agents.id[slot]),
                _chance_where_it_is(agents, floor, slot),
            )
            if draw >= chance * natural_history.most_mixing:
                continue
            source = source_for(agents, grid, natural_history, floor, slot, draw / chance)
            if source != NOBODY and can_catch_it(agents, slot):
                cases = list_case(agents, offspring, cases, slot, source)
    agents.unsearched[0] = agents.unsearched[1] = agents.unsearched[2] = 0
    return cases


@by_world
def infect(
    world: Any,
    agents: Agents,
    grid: Grid,
    natural_history: NaturalHistory,
    floor: Floor | None,
    random_key: uint64,
    step: int,
    offspring: NDArray[int64],
) -> int:
    """List a step's cases by the world's route of infection, and return how many they are."""
    return infect_by_contact(agents, grid, natural_history, floor, random_key, step, offspring)


@part
def freeze_those_in_contact(
    agents: Agents, grid: Grid, natural_history: NaturalHistory, floor: Floor | None
) -> None:
    for slot in range(agents.in_use[0]):
        in_contact = can_catch_it(agents, slot) and (
            source_for(agents, grid, natural_history, floor, slot, float32(0)) != NOBODY
        )
        agents.restraints[slot] = agents.restraints[slot] & ~IN_CONTACT | IN_CONTACT * in_contact
