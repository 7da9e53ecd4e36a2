"""Infection by meetings, the route on the Earth by country.

An agent there stands for thousands of people. Under the papers' rule it would have the more
contacts the more agents there are, and many more in India than in Canada. Here each meets one
other in a step, at random among those on the same ground: the part of a cube that lies in one
country. The cubes' diagonal is the contagion radius, and they shift in every step.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy import float32, int32, int64, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import inlined, part
from sim.engine.kernels.randomness import Decision, stream_key, uniform
from sim.worlds.agents.engine.agents import CONFINED, Agents
from sim.worlds.agents.engine.kernels.agents import (
    beyond_leash,
    can_catch_it,
    group_of,
    is_alive,
    transmits,
)
from sim.worlds.agents.engine.kernels.disease.cases import list_case
from sim.worlds.agents.engine.kernels.disease.natural_history import NaturalHistory
from sim.worlds.agents.engine.kernels.listing import list_marked

_SMALLEST_SIDE = 1e-4  # so that a cube's place along an axis fits 16 bits
_GROUND = np.dtype(
    [("key", "i8"), ("entry", "i8"), ("people", "i4"), ("sources", "i4"), ("end", "i8")]
)


class Meetings(NamedTuple):
    """Scratch, for the grounds that have somebody infectious in a step."""

    cubes_per_radius: float32
    """0 if nobody meets."""
    grounds: NDArray[Any]
    """From 1 on."""
    entries: NDArray[int32]
    """A hash table from a ground's key to its number; all 0 between steps."""
    ground_of: NDArray[int64]
    """For each slot: at first its ground's key, then its number; for a case, its source's slot."""
    sources: NDArray[uint32]
    """The slots of the infectious, ground after ground."""


def meetings_within(radius: float, slots: int) -> Meetings:
    return Meetings(
        float32(bool(radius) / max(radius / math.sqrt(3), _SMALLEST_SIDE)),
        np.zeros(slots + 1, _GROUND),
        np.zeros(2 << slots.bit_length(), int32),
        np.zeros(slots, int64),
        np.zeros(slots, uint32),
    )


@inlined
def _find_keys(
    meetings: Meetings, agents: Agents, countries: NDArray[uint8], stream: uint64
) -> None:
    scale = meetings.cubes_per_radius
    dx, dy = uniform(stream, uint32(0)), uniform(stream, uint32(1))
    dz = uniform(stream, uint32(2)) + scale * float32(1.01)  # z starts at −1
    for slot in range(agents.in_use[0]):
        x, y = int32(agents.x[slot] * scale + dx), int32(agents.y[slot] * scale + dy)
        z = int32(agents.z[slot] * scale + dz)
        meetings.ground_of[slot] = int64(x) << 40 | int64(y) << 24 | int64(z) << 8 | countries[slot]


@inlined
def _entry(meetings: Meetings, key: int) -> uint64:
    """Where the key is in the hash table, or would go."""
    mask = uint64(meetings.entries.size - 1)
    entry = uint64(key) * uint64(0x9E3779B97F4A7C15) >> uint64(32) & mask
    number = uint32(meetings.entries[entry])
    while (number != 0) & (meetings.grounds[number].key != key):  # one branch, and seldom taken
        entry = entry + uint64(1) & mask
        number = uint32(meetings.entries[entry])
    return entry


@inlined
def _list_sources(meetings: Meetings, agents: Agents) -> int:
    """Returns how many grounds have any."""
    grounds, size, count = meetings.grounds, agents.in_use[0], 0
    for slot in range(size):
        agents.marked[slot] = transmits(agents, slot)
    sources = agents.listed[: list_marked(agents.marked, size, agents.listed)]
    for slot in sources:
        key = meetings.ground_of[slot]
        entry = _entry(meetings, key)
        if not meetings.entries[entry]:
            count += 1
            meetings.entries[entry], new = count, grounds[count]
            new.key, new.entry, new.people, new.sources = key, int64(entry), 0, 0
        grounds[meetings.entries[entry]].sources += 1
    start = 0
    for ground in grounds[1 : count + 1]:
        ground.end = start
        start += ground.sources
    for slot in sources:
        ground = grounds[meetings.entries[_entry(meetings, meetings.ground_of[slot])]]
        meetings.sources[ground.end] = slot
        ground.end += 1
    return count


@inlined
def _readiness(agents: Agents, slot: uint32, other: uint32) -> float32:
    """An agent's chance of going out to another."""
    dx, dy = agents.x[slot] - agents.x[other], agents.y[slot] - agents.y[other]
    if agents.home.size and beyond_leash(
        agents.home, slot, dx, dy, agents.z[slot] - agents.z[other]
    ):
        return float32(0)
    return float32(min(agents.move_chance[slot], float32(1)))


@part
def infect_at_meetings(
    meetings: Meetings,
    agents: Agents,
    countries: NDArray[uint8],
    natural_history: NaturalHistory,
    random_key: uint64,
    step: int,
    offspring: NDArray[int64],
) -> int:
    """Return how many cases are listed. `countries` are those that the agents are in just now."""
    if not meetings.cubes_per_radius:
        return 0
    _find_keys(
        meetings, agents, countries, stream_key(random_key, Decision.MEETING_GROUNDS.value, step)
    )
    count, size, cases = _list_sources(meetings, agents), agents.in_use[0], 0
    for slot in range(size):
        number = uint32(meetings.entries[_entry(meetings, meetings.ground_of[slot])])
        about = is_alive(agents.stage[slot]) & (agents.restraints[slot] & CONFINED == 0)
        meetings.grounds[number].people += about  # ground 0 takes all with no source near
        meetings.ground_of[slot] = number
    trial = stream_key(random_key, Decision.INFECTION.value, step)
    for slot in range(size):
        most = agents.infection_chance[slot] * natural_history.most_mixing
        at_risk = (meetings.ground_of[slot] != 0) & can_catch_it(agents, slot)
        agents.marked[slot] = at_risk & (uniform(trial, agents.id[slot]) < most)
    choice = stream_key(random_key, Decision.MEETING.value, step)
    for slot in agents.listed[: list_marked(agents.marked, size, agents.listed)]:
        ground, agent = meetings.grounds[meetings.ground_of[slot]], agents.id[slot]
        met = int(uniform(choice, agent) * (ground.people - 1))
        if met < ground.sources:
            source = meetings.sources[ground.end - 1 - met]
            # Either of the two can be the one who goes out.
            chance = (_readiness(agents, slot, source) + _readiness(agents, source, slot)) / 2
            chance *= natural_history.mixing[group_of(agents, slot), group_of(agents, source)]
            if uniform(trial, agent) < chance * agents.infection_chance[slot]:
                meetings.ground_of[slot] = source
                cases = list_case(agents, offspring, cases, slot, source)
    for ground in meetings.grounds[1 : count + 1]:
        meetings.entries[ground.entry] = 0
    return cases


@inlined
def source_of(meetings: Meetings, slot: uint32) -> uint32:
    """The slot of the agent from whom one of the step's cases caught it."""
    return uint32(meetings.ground_of[slot])
