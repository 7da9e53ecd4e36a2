"""The order of a step, written once."""

from numpy import int64, uint64
from numpy.typing import NDArray

from sim.engine.kernels.agents import Agents
from sim.engine.kernels.compiler import kernel, part
from sim.engine.kernels.disease import freeze_those_in_contact, infect, is_over
from sim.engine.kernels.facility import Facility, move
from sim.engine.kernels.grid import Grid, insert, leaf_at, remove
from sim.engine.states import State

_INFECTIOUS = int(State.INFECTIOUS)


@part
def _follow_movers(agents: Agents, grid: Grid, movers: int) -> None:
    """Bring the grid up to date with the infectious among the agents who moved."""
    listed, infectious = agents.listed, 0
    for place in range(movers):
        agent = listed[place]
        listed[uint64(infectious)] = agent
        infectious += agents.state[agent] == _INFECTIOUS
    # Relinking an agent who stayed in its leaf is cheaper than a branch that asks.
    for place in range(infectious):
        agent = listed[place]
        remove(grid, agent)
        insert(grid, agent, leaf_at(grid, agents.x[agent], agents.y[agent]))


@kernel
def advance(
    world: Facility,
    agents: Agents,
    grid: Grid,
    freeze_in_contact: bool,
    luck: uint64,
    step: int,
    until: int,
    log: NDArray[int64],
) -> tuple[int, int, bool]:
    """Go from `step` towards `until`, stopping early if the outbreak ends or the log fills.

    Each step that changes the tally adds a row to the log: the step, then the tally. Returns the
    step reached, the number of rows and whether the outbreak is over.
    """
    rows, over = 0, False
    while step < until and rows < len(log) and not over:
        step += 1
        if freeze_in_contact:
            freeze_those_in_contact(agents, grid)
        cases = infect(agents, grid, luck, step)
        _follow_movers(agents, grid, move(world, agents, luck, step))
        if cases:
            log[rows, 0] = step
            for slot in range(agents.tally.size):
                log[rows, 1 + slot] = agents.tally[slot]
            rows += 1
            over = is_over(agents, grid)
    return step, rows, over
