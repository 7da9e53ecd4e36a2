"""Whose air somebody breathed when they caught it."""

import math
from typing import Any

from sim.engine.kernels.compiler import any_int, inlined, part
from sim.engine.kernels.randomness import Decision
from sim.worlds.building.engine.kernels.air import (
    CLEAN,
    LEVELS,
    concentration,
    in_room,
    is_large,
    lifetime,
    modes_in,
)
from sim.worlds.building.engine.kernels.chance import draw
from sim.worlds.building.engine.kernels.modes import dot, follow_source
from sim.worlds.building.engine.scratch import Scratch
from sim.worlds.building.engine.tables import Building

# After so many of its slowest decay times, a source is no longer worth asking about.
_FORGOTTEN = 25
_MOST_ATTEMPTS = 300
_HEADROOM = 1.25  # with it, `scratch.recent` bounds air that has come a long way too


@inlined
def name_the_infector(
    building: Building, scratch: Scratch, own: Any, room: int, target: float
) -> None:
    """`target` is drawn evenly from the room's concentration at the time of infection."""
    clock, case, found = scratch.clock[0], scratch.cases[own.case], -1
    if is_large(building, room):
        found = _likely_emission(building, scratch, room, case.infected, own.identity)
    if found < 0:
        found = _emission_at(building, scratch, room, case.infected, target)
    if found < 0:
        return
    row = scratch.emissions[found]
    case.infector, pair = row.source, building.rooms[room].shape + building.rooms[row.room].rank
    whole, direct = (
        building.reaches[clock.regime, pair],
        building.unducted_reaches[clock.regime, pair],
    )
    if row.room != room and direct < whole:
        case.through_ducts = whole * draw(clock, Decision.INFECTOR, 1, own.identity) > direct


@part
def _emission_at(
    building: Building, scratch: Scratch, room: int, time: float, target: float
) -> int:
    """The row at which the sources' parts of a room's concentration add up to `target`.

    Any order would do. Those that can be strong come first, as they mostly settle it.
    """
    clock, here, found = scratch.clock[0], building.rooms[room], -1
    first, size = modes_in(building, here.air_zone)
    oldest = time - _FORGOTTEN / building.rates[clock.regime, first]
    weakest, strongest = max(concentration(building, scratch, room, time), CLEAN), math.inf
    while target > 0 and strongest > 0:
        serial = scratch.air_zones[here.air_zone].last_emission
        while serial >= max(clock.emissions - scratch.emissions.size, 0) and target > 0:
            row = scratch.emissions[serial % scratch.emissions.size]
            place, serial = (
                serial % scratch.emissions.size,
                row.earlier if row.end > oldest - 24 else -1,
            )  # a day's are in no order
            reach = building.reaches[clock.regime, here.shape + building.rooms[row.room].rank]
            if not weakest < row.rate * reach <= strongest or row.start >= time or row.end < oldest:
                continue
            found, there, end = place, building.rooms[row.room].shape, min(row.end, time)
            rates = building.rates[clock.regime, first : first + size]
            shapes = building.shapes[clock.regime]
            follow_source(rates, shapes[there:], end - row.start, time - end, scratch.solved)
            target -= row.rate * in_room(building, scratch, room, LEVELS)
            clock.solved_zone = -1
        # The last round takes all that are left.
        weakest, strongest = weakest / 16 if weakest > CLEAN else 0.0, weakest
    return found


@inlined
def _yet_to_arrive(lifetimes: float, is_own_room: bool) -> float:
    """The share of the dose from a puff that is still to come. Elsewhere it takes two stages."""
    lifetimes = max(lifetimes, 0.0)
    return math.exp(-lifetimes) * (1.0 if is_own_room else 1 + lifetimes)


@part
def _likely_emission(
    building: Building, scratch: Scratch, room: int, time: float, identity: int
) -> int:
    """For a large air zone, where going through all sources and modes would take too long.

    How much of a source reaches the room is exact, but its delay is only that of one or two rooms.
    A room is proposed by the bound on its sources, and accepted by what they really amount to. The
    bound is then tightened. Returns −1 if none is accepted.
    """
    clock, here = scratch.clock[0], building.rooms[room]
    first, size = modes_in(building, here.air_zone)
    reaches = building.reaches[clock.regime, here.shape : here.shape + size]
    bounds = scratch.recent[first : first + size]
    total = dot(reaches, bounds, scratch.sums)
    for attempt in range(2, _MOST_ATTEMPTS if total > 0 else 0):
        left = total * draw(clock, Decision.INFECTOR, attempt, identity)
        rank = any_int(here.rank)  # the likeliest come first: the room, and those numbered near it
        for step in range(1, size):
            if left < reaches[rank] * bounds[rank]:
                break
            left -= reaches[rank] * bounds[rank]
            rank += step if step & 1 else -step
            rank += size if rank < 0 else -size if rank >= size else 0
        there, left = building.zone_rooms[first + rank], _HEADROOM * left / reaches[rank]
        hours, bound = lifetime(building, scratch, there), 0.0
        serial = scratch.rooms[there].last_emission
        while serial >= max(clock.emissions - scratch.emissions.size, 0):
            row = scratch.emissions[serial % scratch.emissions.size]
            if row.end < clock.now - _FORGOTTEN / 2 * hours:
                break
            since, ago = (time - row.start) / hours, (time - row.end) / hours
            arriving = _yet_to_arrive(ago, there == room) - _yet_to_arrive(since, there == room)
            left -= row.rate * arriving
            if left < 0:
                return int(serial % scratch.emissions.size)
            fading = math.exp(min(row.end - clock.now, 0.0) / (2 * hours))
            bound, serial = bound + row.rate * min(since - ago, 1.0) * fading, row.earlier_here
        total += reaches[rank] * (bound - bounds[rank])
        bounds[rank] = bound
    return -1
