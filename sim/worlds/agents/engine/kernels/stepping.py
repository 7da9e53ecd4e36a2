"""The order of a step, written once."""

from typing import Any, NamedTuple

from numpy import int64, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, inlined, kernel
from sim.engine.states import State
from sim.worlds.agents.engine.agents import Agents
from sim.worlds.agents.engine.kernels.agents import count, mark_movers, transmits
from sim.worlds.agents.engine.kernels.disease.births import BirthRule, anyone_will_mature, bear
from sim.worlds.agents.engine.kernels.disease.cases import Trace, note_case, record_cases
from sim.worlds.agents.engine.kernels.disease.chances import Chances, draw_chances
from sim.worlds.agents.engine.kernels.disease.contact import freeze_those_in_contact, infect
from sim.worlds.agents.engine.kernels.disease.natural_history import (
    NaturalHistory,
    any_clock_runs,
    progress,
    start_clock,
)
from sim.worlds.agents.engine.kernels.disease.policies import Policies, enforce, only_paused
from sim.worlds.agents.engine.kernels.disease.spread import can_spread
from sim.worlds.agents.engine.kernels.grid import Grid, follow, insert, leaf_at
from sim.worlds.agents.engine.kernels.listing import list_marked
from sim.worlds.agents.engine.kernels.worlds.floor import Floor
from sim.worlds.agents.engine.kernels.worlds.interface import is_busy, move
from sim.worlds.agents.engine.tally import OFFSPRING, STEP

_INFECTIOUS = int(State.INFECTIOUS)


class PoliciesAndDemography(NamedTuple):
    """What only some scenarios have. The others pass None, and numba leaves that code out."""

    policies: Policies
    births: BirthRule


@kernel
def begin(
    agents: Agents,
    grid: Grid,
    natural_history: NaturalHistory,
    chances: Chances,
    trace: Trace,
    random_key: uint64,
) -> None:
    """Make agents who have their places and states ready for the first step."""
    zero = any_int(0)
    draw_chances(agents, chances, random_key, zero, agents.in_use[0])
    for slot in range(agents.in_use[0]):
        count(agents, uint32(slot), any_int(agents.stage[slot]), any_int(1))
        if natural_history.mean_steps[agents.stage[slot]]:
            start_clock(agents, natural_history, random_key, uint32(slot), zero)
        if transmits(agents, slot):
            note_case(agents, trace, uint32(slot), zero, zero)
            insert(grid, uint32(slot), leaf_at(grid, agents.x[slot], agents.y[slot]))


@inlined
def _follow_movers(agents: Agents, grid: Grid) -> None:
    """Bring the grid up to date with the infectious among those who moved, and so are free."""
    size = agents.in_use[0]
    for slot in range(size):
        agents.marked[slot] &= agents.stage[slot] == _INFECTIOUS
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
    natural_history: NaturalHistory,
    floor: Floor | None,
    extras: PoliciesAndDemography | None,
) -> bool:
    """Whether nothing more can happen, however long the run went on."""
    if extras is not None:  # noqa: SIM102 - numba drops a branch only if it asks nothing else
        if anyone_will_mature(extras.births, agents) or only_paused(extras.policies, agents):
            return False
    return not (
        is_busy(world, agents)
        or any_clock_runs(agents, natural_history)
        or can_spread(agents, grid, natural_history, floor)
    )


@kernel
def advance(
    world: Any,
    agents: Agents,
    grid: Grid,
    natural_history: NaturalHistory,
    floor: Floor | None,
    extras: PoliciesAndDemography | None,
    trace: Trace,
    freeze_in_contact: bool | None,
    random_key: uint64,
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
            over = _is_over(world, agents, grid, natural_history, floor, extras)
        if over or step == until or rows == log.shape[1]:
            return step, rows, over
        step += 1
        if not agents.unsearched[0]:
            if extras is not None:
                enforce(world, extras.policies, agents, grid, random_key, step)
            if freeze_in_contact is not None:
                freeze_those_in_contact(agents, grid, natural_history, floor)
        cases = infect(
            world, agents, grid, natural_history, floor, random_key, step, log[OFFSPRING]
        )
        if agents.unsearched[0]:
            return step - 1, rows, False
        record_cases(agents, grid, natural_history, trace, random_key, step, rows, cases)
        if agents.stage_end.size:
            progress(agents, grid, natural_history, random_key, step)
        if extras is not None:  # noqa: SIM102 - as above
            if extras.births.matures_at.size:
                bear(
                    world,
                    extras.births,
                    extras.policies,
                    agents,
                    grid,
                    natural_history,
                    random_key,
                    step,
                )
        mark_movers(agents, random_key, step)
        move(world, agents, random_key, step)
        _follow_movers(agents, grid)
        changed = _record(agents.tally, step, log, rows)
        rows += changed
