"""The order of a step, written once."""

from typing import Any, NamedTuple

from numpy import int64, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.agents import Agents, Chances, count, draw_chances, mark_movers
from sim.engine.kernels.births import Births, anyone_will_mature, bear
from sim.engine.kernels.compiler import any_int, inlined, kernel
from sim.engine.kernels.course import Course, any_clock_runs, progress, start_clock
from sim.engine.kernels.disease import Trace, can_spread, freeze_those_in_contact, infect, note_case
from sim.engine.kernels.floor import Floor
from sim.engine.kernels.grid import Grid, follow, insert, leaf_at
from sim.engine.kernels.listing import list_marked
from sim.engine.kernels.policies import Policies, enforce, only_paused
from sim.engine.kernels.world import is_busy, move
from sim.engine.log import OFFSPRING, STEP
from sim.engine.states import State

_INFECTIOUS = int(State.INFECTIOUS)


class Society(NamedTuple):
    """What only some scenarios have. The others pass None, and numba leaves that code out."""

    policies: Policies
    births: Births


@kernel
def begin(
    agents: Agents, grid: Grid, course: Course, chances: Chances, trace: Trace, luck: uint64
) -> None:
    """Make agents who have their places and states ready for the first step."""
    zero = any_int(0)
    draw_chances(agents, chances, luck, zero, agents.in_use[0])
    for slot in range(agents.in_use[0]):
        count(agents, uint32(slot), any_int(agents.state[slot]), any_int(1))
        if course.mean_steps[agents.state[slot]]:
            start_clock(agents, course, luck, uint32(slot), zero)
        if agents.state[slot] == _INFECTIOUS:
            note_case(agents, trace, uint32(slot), zero, zero)
            insert(grid, uint32(slot), leaf_at(grid, agents.x[slot], agents.y[slot]))


@inlined
def _follow_movers(agents: Agents, grid: Grid) -> None:
    """Bring the grid up to date with the infectious among the agents who moved."""
    size = agents.in_use[0]
    for slot in range(size):
        agents.marked[slot] &= agents.state[slot] == _INFECTIOUS
    follow(grid, agents.x, agents.y, agents.listed, list_marked(agents.marked, size, agents.listed))


@inlined
def _record(tally: NDArray[int64], step: int, log: NDArray[int64], row: int) -> bool:
    """Write a row of the log, and tell whether it differs from the one before."""
    changed = False
    for column in range(tally.size):
        log[column, row] = tally[column]
        changed |= log[column, row - 1] != tally[column]
    log[STEP, row], log[OFFSPRING, row] = step, 0
    return changed


@inlined
def _is_over(
    world: Any,
    agents: Agents,
    grid: Grid,
    course: Course,
    floor: Floor | None,
    society: Society | None,
) -> bool:
    """Whether nothing more can happen, however long the run went on."""
    if society is not None:  # noqa: SIM102 - numba drops a branch only if it asks nothing else
        if anyone_will_mature(society.births, agents) or only_paused(society.policies, agents):
            return False
    return not (
        is_busy(world, agents)
        or any_clock_runs(agents, course)
        or can_spread(agents, grid, course, floor)
    )


@kernel
def advance(
    world: Any,
    agents: Agents,
    grid: Grid,
    course: Course,
    floor: Floor | None,
    society: Society | None,
    trace: Trace,
    freeze_in_contact: bool | None,
    luck: uint64,
    step: int,
    until: int,
    log: NDArray[int64],
    rows: int,
) -> tuple[int, int, bool]:
    """Go from `step` towards `until`; less far if the run is over, the log fills or a step is long.

    Returns the step reached, the rows now in the log and whether the run is over.
    """
    over, changed = False, step == 0 and not agents.unsearched[0]
    while True:
        if changed:
            over = _is_over(world, agents, grid, course, floor, society)
        if over or step == until or rows == log.shape[1]:
            return step, rows, over
        step += 1
        if not agents.unsearched[0]:
            if society is not None:
                enforce(society.policies, agents, grid, luck, step)
            if freeze_in_contact is not None:
                freeze_those_in_contact(agents, grid, course, floor)
        infect(agents, grid, course, floor, trace, luck, step, log[OFFSPRING], rows)
        if agents.unsearched[0]:
            return step - 1, rows, False
        if agents.stage_end.size:
            progress(agents, grid, course, luck, step)
        if society is not None:  # noqa: SIM102 - as above
            if society.births.matures_at.size:
                bear(world, society.births, society.policies, agents, grid, course, luck, step)
        mark_movers(agents, luck, step)
        move(world, agents, luck, step)
        _follow_movers(agents, grid)
        changed = _record(agents.tally, step, log, rows)
        rows += changed
