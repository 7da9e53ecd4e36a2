"""Counting infections, by whichever route they came.

A route of infection calls `list_case` for each agent that it infects. Once all routes have seen the
same states, `record_cases` makes those agents ill.
"""

from typing import NamedTuple

from numpy import float32, int32, int64, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, inlined
from sim.worlds.agents.engine.agents import NOBODY, Agents
from sim.worlds.agents.engine.kernels.agents import count
from sim.worlds.agents.engine.kernels.disease.natural_history import (
    NaturalHistory,
    enter_stage,
    start_clock,
)
from sim.worlds.agents.engine.kernels.grid import Grid
from sim.worlds.agents.engine.tally import Count

_EVER_INFECTED, _INFECTIONS = int(Count.EVER_INFECTED), int(Count.INFECTIONS)


class Trace(NamedTuple):
    """A row for each infection, as far as there is room."""

    who: NDArray[int32]
    """The step, the infector and the infected."""
    where: NDArray[float32]


@inlined
def list_case(
    agents: Agents, offspring: NDArray[int64], cases: int, slot: uint32, source: int
) -> int:
    """Add an agent to the step's `cases` so far, and return how many they are now.

    `offspring` counts, for each row of the log, the cases that its cases have caused.
    """
    agents.infector[slot] = agents.id[source]
    offspring[agents.case_row[source]] += 1
    agents.listed[cases] = slot
    return cases + 1


@inlined
def note_case(agents: Agents, trace: Trace, slot: uint32, step: int, row: int) -> None:
    """Count an infection. `row` is this step's in the log."""
    case = agents.tally[_INFECTIONS]
    if case < len(trace.who):
        trace.who[case, 0], trace.who[case, 1] = step, agents.infector[slot]
        trace.who[case, 2] = agents.id[slot]
        trace.where[case, 0], trace.where[case, 1] = agents.x[slot], agents.y[slot]
        trace.where[case, 2] = agents.z[slot] if agents.z.size else 0
    agents.tally[_INFECTIONS] += 1
    count(agents, slot, any_int(_EVER_INFECTED), any_int(agents.case_row[slot] == NOBODY))
    agents.case_row[slot] = row


@inlined
def record_cases(
    agents: Agents,
    grid: Grid,
    natural_history: NaturalHistory,
    trace: Trace,
    random_key: uint64,
    step: int,
    row: int,
    cases: int,
) -> None:
    for place in range(cases):
        slot = agents.listed[place]
        note_case(agents, trace, slot, step, row)
        enter_stage(agents, grid, slot, natural_history.on_infection)
        start_clock(agents, natural_history, random_key, slot, step)
