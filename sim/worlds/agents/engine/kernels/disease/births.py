"""Zohdi's offspring rule: at maturity an agent leaves children nearby, and dies."""

from typing import Any, NamedTuple

import numpy as np
from numpy import float32, int32, int64, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, inlined, part
from sim.engine.kernels.randomness import Decision, stream_key, uniform
from sim.engine.states import State
from sim.scenario.derived import has_births, steps_in
from sim.scenario.model import Scenario
from sim.worlds.agents.engine.agents import NEVER, NOBODY, Agents
from sim.worlds.agents.engine.kernels.agents import count, is_alive
from sim.worlds.agents.engine.kernels.disease.natural_history import (
    NaturalHistory,
    enter_stage,
    inborn_state,
    start_clock,
)
from sim.worlds.agents.engine.kernels.disease.policies import Policies, set_behaviour
from sim.worlds.agents.engine.kernels.draws import draws
from sim.worlds.agents.engine.kernels.grid import Grid
from sim.worlds.agents.engine.kernels.listing import list_marked
from sim.worlds.agents.engine.kernels.worlds.interface import place_child
from sim.worlds.agents.engine.tally import Count

_MATERNAL, _DIED_OF_AGE = int(State.MATERNAL), int(State.DIED_OF_AGE)
_BORN, _NOT_BORN = int(Count.BORN), int(Count.NOT_BORN)


class BirthRule(NamedTuple):
    """The arrays are empty if nobody is born."""

    maturity_steps: int
    most_children: float32
    radius: float
    first_id: int
    matures_at: NDArray[int32]
    """NEVER in a vacant slot."""
    vacant: NDArray[uint32]
    """The slots of the dead, as a stack."""
    vacancies: NDArray[int64]
    """One number: the height of that stack."""


def births_of(scenario: Scenario, random_key: uint64) -> BirthRule:
    births, size = scenario.births, scenario.population.size
    slots, maturity = births.cap * has_births(scenario), steps_in(scenario, births.maturity)
    matures_at = np.full(slots, NEVER, int32)
    if slots:
        youth = draws(random_key, Decision.AGE_AT_START, size).astype(np.float64) * maturity
        matures_at[:size] = np.minimum(1 + youth, NEVER - 1)
    return BirthRule(
        maturity_steps=maturity,
        most_children=float32(births.most_children),
        radius=births.radius,
        first_id=size,
        matures_at=matures_at,
        vacant=np.zeros(slots, uint32),
        vacancies=np.zeros(1, int64),
    )


@inlined
def _free_slot(births: BirthRule, agents: Agents) -> int:
    if births.vacancies[0]:
        births.vacancies[0] -= 1
        return int(births.vacant[births.vacancies[0]])
    if agents.in_use[0] < agents.id.size:
        agents.in_use[0] += 1
        return int(agents.in_use[0] - 1)
    return NOBODY


@part
def bear(
    world: Any,
    births: BirthRule,
    policies: Policies,
    agents: Agents,
    grid: Grid,
    natural_history: NaturalHistory,
    random_key: uint64,
    step: int,
) -> None:
    size, tally, matures_at = agents.in_use[0], agents.tally, births.matures_at
    for slot in range(size):
        newly_dead = (not is_alive(agents.stage[slot])) & (matures_at[slot] != NEVER)
        agents.marked[slot] = (matures_at[slot] == step) | newly_dead
    family = stream_key(random_key, Decision.CHILDREN.value, 0)
    birthplace = stream_key(random_key, Decision.BIRTHPLACE.value, 0)
    for place in range(list_marked(agents.marked, size, agents.listed)):
        parent, children = agents.listed[place], 0
        if is_alive(agents.stage[parent]):
            children = int(uniform(family, agents.id[parent]) * births.most_children + 0.5)
            enter_stage(agents, grid, parent, any_int(_DIED_OF_AGE))
            start_clock(agents, natural_history, random_key, parent, step)
        if children == 0:
            matures_at[parent] = NEVER
            births.vacant[births.vacancies[0]] = parent
            births.vacancies[0] += 1
        for left in range(children, 0, -1):
            # The last child takes its parent's slot, which the others still need for the place.
            free = _free_slot(births, agents) if left > 1 else int(parent)
            if free == NOBODY:
                tally[_NOT_BORN] += 1
                continue
            child = uint32(free)
            agents.id[child] = births.first_id + tally[_BORN]
            protected = natural_history.mean_steps[_MATERNAL] > 0
            state = (
                _MATERNAL
                if protected
                else inborn_state(natural_history, random_key, agents.id[child])
            )
            agents.stage[child], agents.restraints[child] = state, 0
            if agents.group.size:
                agents.group[child] = agents.group[parent]
            if agents.region.size:
                agents.region[child] = agents.region[parent]
            if agents.settled.size:
                agents.settled[child] = NOBODY
            count(agents, child, any_int(state), any_int(1))
            tally[_BORN] += 1
            agents.infector[child] = agents.case_row[child] = NOBODY
            matures_at[child] = min(step + births.maturity_steps, NEVER - 1)
            place_child(world, agents, child, parent, births.radius, birthplace)
            start_clock(agents, natural_history, random_key, child, step)
            if agents.home.size:
                agents.home[child, 3] = np.inf
            set_behaviour(policies, agents, random_key, free, free + 1)


@inlined
def anyone_will_mature(births: BirthRule, agents: Agents) -> bool:
    return bool(births.matures_at.size and births.vacancies[0] < agents.in_use[0])
