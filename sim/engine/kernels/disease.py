"""Contact and infection, the same in every world."""

from numpy import uint32, uint64

from sim.engine.kernels.agents import EVER_INFECTED_SLOT, Agents, list_marked
from sim.engine.kernels.compiler import kernel, part
from sim.engine.kernels.grid import NOBODY, Grid, anyone_near, insert, leaf_at, nearest
from sim.engine.kernels.randomness import Decision, stream_key, uniform
from sim.engine.states import State

_SUSCEPTIBLE = int(State.SUSCEPTIBLE)
_INFECTIOUS = int(State.INFECTIOUS)


@kernel
def index_first_cases(agents: Agents, grid: Grid) -> None:
    for agent in range(agents.state.size):
        if agents.state[agent] == _INFECTIOUS:
            insert(grid, uint32(agent), leaf_at(grid, agents.x[agent], agents.y[agent]))


@part
def infect(agents: Agents, grid: Grid, luck: uint64, step: int) -> int:
    """Give each susceptible agent in contact its one trial. Returns the number of new cases."""
    # The trial does not depend on the contact, so the cheap, vectorised one of the two goes first.
    stream = stream_key(luck, Decision.INFECTION.value, step)
    state, chance, marked, listed = (
        agents.state,
        agents.infection_chance,
        agents.marked,
        agents.listed,
    )
    for agent in range(state.size):
        marked[agent] = (state[agent] == _SUSCEPTIBLE) & (uniform(stream, agent) < chance[agent])

    at_risk = 0
    for place in range(list_marked(marked, listed)):
        agent = listed[place]
        listed[uint64(at_risk)] = agent
        at_risk += anyone_near(grid, agents.x[agent], agents.y[agent])

    cases = 0
    for place in range(at_risk):
        agent = listed[place]
        infector = nearest(grid, agents.x, agents.y, agent)
        if infector != NOBODY:
            agents.infector[agent] = infector
            listed[cases] = agent
            cases += 1

    # Only now, so that every trial saw the states from the start of the step.
    for place in range(cases):
        agent = listed[place]
        state[agent] = _INFECTIOUS
        agents.frozen[agent] = False
        insert(grid, agent, leaf_at(grid, agents.x[agent], agents.y[agent]))
    agents.tally[_SUSCEPTIBLE] -= cases
    agents.tally[_INFECTIOUS] += cases
    agents.tally[EVER_INFECTED_SLOT] += cases
    return cases


@part
def _in_contact(agents: Agents, grid: Grid, agent: int) -> bool:
    return nearest(grid, agents.x, agents.y, uint32(agent)) != NOBODY


@part
def freeze_those_in_contact(agents: Agents, grid: Grid) -> None:
    for agent in range(agents.state.size):
        agents.frozen[agent] = (
            agents.state[agent] == _SUSCEPTIBLE
            and anyone_near(grid, agents.x[agent], agents.y[agent])
            and _in_contact(agents, grid, agent)
        )


@kernel
def is_over(agents: Agents, grid: Grid) -> bool:
    """Whether no further infection is possible, however long the run went on."""
    if agents.tally[_INFECTIOUS] == 0:
        return True
    someone_can_catch_it = False
    moving_helps = grid.radius > 0  # nobody wanders onto an exact point
    for agent in range(agents.state.size):
        if agents.state[agent] == _SUSCEPTIBLE and agents.infection_chance[agent] > 0:
            if (moving_helps and agents.move_chance[agent] > 0) or _in_contact(agents, grid, agent):
                return False
            someone_can_catch_it = True
    if someone_can_catch_it and moving_helps:
        for agent in range(agents.state.size):
            if agents.state[agent] == _INFECTIOUS and agents.move_chance[agent] > 0:
                return False
    return True
