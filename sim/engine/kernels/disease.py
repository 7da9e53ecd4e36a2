"""Contact and infection, the same in every world."""

from numpy import int64, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.agents import Agents
from sim.engine.kernels.compiler import inlined, part
from sim.engine.kernels.course import Course, relabel, start_clock
from sim.engine.kernels.grid import NOBODY, Grid, anyone_near, nearest
from sim.engine.kernels.listing import list_marked
from sim.engine.kernels.randomness import Decision, stream_key, uniform
from sim.engine.states import Count, State

_SUSCEPTIBLE, _INFECTIOUS = int(State.SUSCEPTIBLE), int(State.INFECTIOUS)
_EVER_INFECTED, _INFECTIONS = int(Count.EVER_INFECTED), int(Count.INFECTIONS)


@inlined
def _source(agents: Agents, grid: Grid, slot: int) -> int:
    return nearest(grid, agents.id, agents.x, agents.y, agents.z, uint32(slot))


@part
def infect(
    agents: Agents,
    grid: Grid,
    course: Course,
    luck: uint64,
    step: int,
    offspring: NDArray[int64],
    row: int,
) -> None:
    """Give each susceptible agent in contact its one trial.

    `row` is this step's in the log, and `offspring` counts the cases that each row's cases cause.
    """
    # The trial does not depend on the contact, so the cheap, vectorised one of the two goes first.
    stream = stream_key(luck, Decision.INFECTION.value, step)
    state, listed, size = agents.state, agents.listed, agents.in_use[0]
    for slot in range(size):
        unlucky = uniform(stream, agents.id[slot]) < agents.infection_chance[slot]
        agents.marked[slot] = (state[slot] == _SUSCEPTIBLE) & unlucky

    at_risk = 0
    for place in range(list_marked(agents.marked, size, listed)):
        agent = listed[place]
        listed[uint64(at_risk)] = agent
        at_risk += anyone_near(grid, agents.x[agent], agents.y[agent])

    cases = 0
    for place in range(at_risk):
        agent = listed[place]
        source = _source(agents, grid, agent)
        if source != NOBODY:
            agents.infector[agent] = agents.id[source]
            offspring[agents.case_row[source]] += 1
            listed[cases] = agent
            cases += 1

    # Only now, so that every trial saw the states from the start of the step.
    for place in range(cases):
        agent = listed[place]
        agents.tally[_EVER_INFECTED] += agents.case_row[agent] == NOBODY
        agents.case_row[agent], agents.frozen[agent] = row, False
        relabel(agents, grid, agent, course.on_infection)
        start_clock(agents, course, luck, agent, step)
    agents.tally[_INFECTIONS] += cases


@part
def freeze_those_in_contact(agents: Agents, grid: Grid) -> None:
    for slot in range(agents.in_use[0]):
        agents.frozen[slot] = agents.state[slot] == _SUSCEPTIBLE and (
            _source(agents, grid, slot) != NOBODY
        )


@part
def can_spread(agents: Agents, grid: Grid) -> bool:
    """Whether anybody could still be infected, if states and policies stayed as they are."""
    if agents.tally[_INFECTIOUS] == 0:
        return False
    someone_can_catch_it = False
    moving_helps = grid.radius > 0  # nobody wanders onto an exact point
    for slot in range(agents.in_use[0]):
        if agents.state[slot] == _SUSCEPTIBLE and agents.infection_chance[slot] > 0:
            if moving_helps and agents.move_chance[slot] > 0:
                return True
            if _source(agents, grid, slot) != NOBODY:
                return True
            someone_can_catch_it = True
    if someone_can_catch_it and moving_helps:
        for slot in range(agents.in_use[0]):
            if agents.state[slot] == _INFECTIOUS and agents.move_chance[slot] > 0:
                return True
    return False
