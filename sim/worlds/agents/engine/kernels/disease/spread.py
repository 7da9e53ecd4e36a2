"""Whether an outbreak can still spread. A run ends early once it cannot."""

from numpy import float32

from sim.engine.kernels.compiler import any_int, inlined
from sim.engine.states import State
from sim.worlds.agents.engine.agents import NOBODY, ON_THE_WAY, Agents
from sim.worlds.agents.engine.kernels.agents import can_catch_it, group_of, transmits
from sim.worlds.agents.engine.kernels.disease.contact import source_for
from sim.worlds.agents.engine.kernels.disease.natural_history import NaturalHistory
from sim.worlds.agents.engine.kernels.grid import Grid
from sim.worlds.agents.engine.kernels.worlds.floor import Floor

_INFECTIOUS = int(State.INFECTIOUS)


@inlined
def _region_of(agents: Agents, slot: int) -> int:
    return int(agents.region[slot]) if agents.region.size else 0


@inlined
def _may_move(agents: Agents, slot: int) -> bool:
    on_a_schedule = agents.settled.size and (
        not agents.sent_home[slot] or agents.settled[slot] == ON_THE_WAY
    )
    return bool(on_a_schedule or agents.move_chance[slot] > 0)


@inlined
def _may_meet(agents: Agents, natural_history: NaturalHistory, target: int, source: int) -> bool:
    """Whether one agent could infect another by and by, as one of them moves."""
    return bool(
        can_catch_it(agents, target)
        & (agents.infection_chance[target] > 0)
        & transmits(agents, source)
        & (_may_move(agents, target) | _may_move(agents, source))
        & (_region_of(agents, target) == _region_of(agents, source))
        & (natural_history.mixing[group_of(agents, target), group_of(agents, source)] > 0)
    )


@inlined
def can_spread(
    agents: Agents, grid: Grid, natural_history: NaturalHistory, floor: Floor | None
) -> bool:
    """Whether anybody could still be infected, if states and policies stayed as they are."""
    if agents.tally[_INFECTIOUS] == 0:
        return False
    # The pair that showed it last time mostly still does.
    pair, sources, groups = agents.witnesses[:2], agents.witnesses[2:], len(natural_history.mixing)
    moving_helps = grid.radius > 0  # nobody wanders onto an exact point
    if moving_helps and _may_meet(agents, natural_history, any_int(pair[0]), any_int(pair[1])):
        return True
    for kind in range(sources.size):
        sources[kind] = NOBODY
    for slot in range(agents.in_use[0]):
        kind = _region_of(agents, slot) * groups + group_of(agents, slot)
        better = (sources[kind] == NOBODY) | _may_move(agents, slot)
        sources[kind] = slot if better & transmits(agents, slot) else sources[kind]
    for slot in range(agents.in_use[0]):
        if can_catch_it(agents, slot) and agents.infection_chance[slot] > 0:
            for group in range(groups if moving_helps else 0):
                source = any_int(sources[_region_of(agents, slot) * groups + group])
                if source != NOBODY and _may_meet(agents, natural_history, slot, source):
                    pair[0], pair[1] = slot, source
                    return True
            if source_for(agents, grid, natural_history, floor, slot, float32(0)) != NOBODY:
                return True
    return False
