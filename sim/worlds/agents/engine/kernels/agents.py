"""Making the agents, and the questions that every kernel asks about one."""

from typing import Any

import numpy as np
from numpy import float32, int32, int64, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, inlined
from sim.engine.kernels.randomness import Decision, stream_key, uniform
from sim.engine.states import State, mask_of
from sim.scenario.derived import groups_of, most_agents
from sim.scenario.model import Scenario
from sim.worlds.agents.engine.agents import CONFINED, Agents, per_agent_arrays
from sim.worlds.agents.engine.kernels.draws import draws
from sim.worlds.agents.engine.kernels.listing import SPARE
from sim.worlds.agents.engine.sealed_regions import sealed_regions
from sim.worlds.agents.engine.tally import GROUP_TALLY_SIZE, TALLY_SIZE, tally_size

_SUSCEPTIBLE, _INFECTIOUS = int(State.SUSCEPTIBLE), int(State.INFECTIOUS)
_ISOLATED = int(State.ISOLATED)
_ALIVE, _ILL, _MOVES, _TRANSMITS = map(mask_of, ("alive", "ill", "moves", "transmits"))


def make_agents(scenario: Scenario) -> Agents:
    """Agents who have yet to be given their places and stages."""
    slots = most_agents(scenario)
    groups, regions = len(groups_of(scenario)), len(sealed_regions(scenario))
    return Agents(
        in_use=np.array([scenario.population.size], int64),
        tally=np.zeros(tally_size(scenario), int64),
        witnesses=np.zeros(2 + max(groups, 1) * max(regions, 1), int32),
        unsearched=np.zeros(3, int64),
        marked=np.zeros(slots + SPARE, uint8),
        listed=np.zeros(slots + SPARE, uint32),
        **per_agent_arrays(scenario),
    )


def draw_groups(scenario: Scenario, agents: Agents, random_key: uint64) -> None:
    """Deal the groups out at random, so that the first few agents stay a fair sample."""
    groups, people = groups_of(scenario), scenario.population
    if not groups:
        return
    chosen = [people.infected * (each.name == people.first_group) for each in groups]
    numbers, first = np.arange(len(groups), dtype=uint8), sum(chosen)
    others = numbers.repeat([each.size - n for each, n in zip(groups, chosen, strict=True)])
    order = np.argsort(draws(random_key, Decision.GROUP, people.size)[first:], kind="stable")
    agents.group[:first], agents.group[first + order] = numbers.repeat(chosen), others


@inlined
def group_of(agents: Agents, slot: Any) -> int:
    return int(agents.group[slot]) if agents.group.size else 0


@inlined
def state_of(agents: Agents, slot: Any) -> int:
    """What an agent counts as."""
    stage = any_int(agents.stage[slot])
    return (
        _ISOLATED if (stage == _INFECTIOUS) & (agents.restraints[slot] & CONFINED != 0) else stage
    )


@inlined
def is_alive(state: Any) -> bool:
    return bool(_ALIVE >> state & 1)


@inlined
def is_ill(state: Any) -> bool:
    return bool(_ILL >> state & 1)


@inlined
def can_move(state: Any) -> bool:
    return bool(_MOVES >> state & 1)


@inlined
def transmits(agents: Agents, slot: Any) -> bool:
    """Those who do are the members of the contact grid."""
    return bool(_TRANSMITS >> state_of(agents, slot) & 1)


@inlined
def can_catch_it(agents: Agents, slot: Any) -> bool:
    return bool((agents.stage[slot] == _SUSCEPTIBLE) & (agents.restraints[slot] & CONFINED == 0))


@inlined
def is_free(agents: Agents, slot: Any) -> bool:
    """Whether nothing keeps an agent from moving."""
    return bool(agents.restraints[slot] == 0)


@inlined
def count(agents: Agents, slot: Any, what: int, change: int) -> None:
    """Change the number in a state, or ever infected: of all, and of an agent's group."""
    agents.tally[what] += change
    if agents.group.size:
        agents.tally[TALLY_SIZE + GROUP_TALLY_SIZE * agents.group[slot] + what] += change


@inlined
def mark_movers(agents: Agents, random_key: uint64, step: int) -> None:
    turn = stream_key(random_key, Decision.MOVE.value, step)
    for slot in range(agents.in_use[0]):
        restless = uniform(turn, agents.id[slot]) < agents.move_chance[slot]
        agents.marked[slot] = is_free(agents, slot) & restless


@inlined
def beyond_leash(home: NDArray[float32], slot: uint32, dx: Any, dy: Any, dz: Any) -> bool:
    """Whether an agent that shelters in place may not be this far from its home."""
    return bool(dx * dx + dy * dy + dz * dz > home[slot, 3])
