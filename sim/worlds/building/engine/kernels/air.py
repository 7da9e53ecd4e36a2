"""The quanta in the rooms' air over one window. ../air.py explains the modes.

A knot is a time at which an air zone's sources change. `scratch.knots` packs them one after
another: the time, and then each mode's level, its input from then on, and its integral so far.
A regime is the set of policies on air that are in force.
"""

import math

from sim.engine.kernels.compiler import any_int, inlined, part
from sim.worlds.building.engine.kernels.heap import drop_first, push
from sim.worlds.building.engine.kernels.modes import dot, follow_modes, follow_source
from sim.worlds.building.engine.scratch import Scratch
from sim.worlds.building.engine.tables import Building

_CLEAN = 1e-12
_LEVELS, _INTEGRALS = 0, 1  # the halves of `scratch.solved`
# After so many of its slowest decay times, a source is no longer worth asking about.
_FORGOTTEN = 25


@inlined
def _modes_of(building: Building, air_zone: int) -> tuple[int, int]:
    """Where an air zone's modes start among all, and how many it has: one for each room."""
    first = building.rooms_in_zone[air_zone]
    return first, building.rooms_in_zone[air_zone + 1] - first


@inlined
def _knot_length(size: int) -> int:
    return 1 + 3 * size


@inlined
def emit(
    building: Building,
    scratch: Scratch,
    source: int,
    room: int,
    start: float,
    end: float,
    rate: float,
) -> None:
    clock, number = scratch.clock[0], building.rooms[room].air_zone
    if number < 0:  # outdoors
        return
    zone, row = (
        scratch.air_zones[number],
        scratch.emissions[clock.emissions % scratch.emissions.size],
    )
    row.source, row.room, row.start, row.end, row.rate = source, room, start, end, rate
    row.earlier, zone.last_emission = zone.last_emission, clock.emissions
    clock.emissions += 1
    clock.full |= clock.emissions - clock.first_emission >= scratch.emissions.size
    if not zone.airy:
        zone.airy, scratch.airy[clock.airy] = 1, number
        clock.airy += 1


@inlined
def _solve(building: Building, scratch: Scratch, number: int, time: float) -> None:
    """Put an air zone's modes at a time, and their integrals over the window, into `solved`."""
    clock, zone, knots = scratch.clock[0], scratch.air_zones[number], scratch.knots
    if clock.solved_zone == number and clock.solved_time == time:
        return
    clock.solved_zone, clock.solved_time = number, time
    first, size = _modes_of(building, number)
    low, high = 0, any_int(zone.knots)
    while high - low > 1:
        middle = (low + high) // 2
        earlier = knots[zone.first_knot + middle * _knot_length(size)] <= time
        low, high = (middle, high) if earlier else (low, middle)
    at = zone.first_knot + low * _knot_length(size)
    rates = building.rates[clock.regime, first : first + size]
    follow_modes(rates, knots[at + 1 :], time - knots[at], scratch.solved)


@inlined
def _in_room(building: Building, scratch: Scratch, room: int, half: int) -> float:
    """One half of `solved`, turned from modes into one room's value."""
    number, regime = building.rooms[room].air_zone, scratch.clock[0].regime
    size = _modes_of(building, number)[1]
    shape = building.rooms[room].shape
    return dot(building.shapes[regime, shape : shape + size], scratch.solved[half * size :])


@inlined
def has_air(building: Building, scratch: Scratch, room: int) -> bool:
    number = building.rooms[room].air_zone
    return bool(number >= 0 and scratch.air_zones[number].airy)


@part
def exposure(building: Building, scratch: Scratch, room: int, time: float) -> float:
    """The integral of a room's concentration from the window's start."""
    _solve(building, scratch, building.rooms[room].air_zone, time)
    return _in_room(building, scratch, room, _INTEGRALS)


@inlined
def concentration(building: Building, scratch: Scratch, room: int, time: float) -> float:
    exposure(building, scratch, room, time)
    return _in_room(building, scratch, room, _LEVELS)


@part
def follow_air_zone(building: Building, scratch: Scratch, number: int) -> None:
    """Take an air zone through the window, and note the exposure at each time that is a mark."""
    clock, zone, knots = scratch.clock[0], scratch.air_zones[number], scratch.knots
    first, size = _modes_of(building, number)
    serial, changes, heap = zone.last_emission, any_int(0), scratch.changes
    while serial >= clock.first_emission and not clock.full:
        row = scratch.emissions[serial % scratch.emissions.size]
        changes = push(heap, changes, clock, row.start, any_int(1), any_int(row.room), row.rate)
        changes = push(heap, changes, clock, row.end, any_int(-1), any_int(row.room), -row.rate)
        serial = row.earlier

    for mode in range(size):
        scratch.solved[mode], scratch.solved[size + mode] = scratch.modes[first + mode], 0.0
    zone.first_knot, zone.knots, time, emitting = clock.knots, 0, clock.now, 0
    while True:
        at = clock.knots
        if at + _knot_length(size) > knots.size:
            clock.full = 1
            return
        levels, inputs, integrals = at + 1, at + 1 + size, at + 1 + 2 * size
        earlier_inputs, knots[at] = inputs - _knot_length(size), time
        for mode in range(size):
            knots[levels + mode] = scratch.solved[mode]
            knots[inputs + mode] = knots[earlier_inputs + mode] if zone.knots else 0.0
            knots[integrals + mode] = scratch.solved[size + mode]
        zone.knots, clock.knots, clock.solved_zone = zone.knots + 1, integrals + size, -1
        while changes and heap[0].time <= time:
            emitting += heap[0].kind
            shape, rate = building.rooms[heap[0].who].shape, heap[0].value
            for mode in range(size):
                knots[inputs + mode] += rate * building.shapes[clock.regime, shape + mode]
            changes = drop_first(heap, changes)
        for mode in range(0 if emitting else size):  # leave no rounding error to emit for ever
            knots[inputs + mode] = 0.0
        time = heap[0].time if changes else clock.until
        _solve(building, scratch, number, time)
        if not changes:
            break
    for mode in range(size):
        scratch.modes[first + mode] = scratch.solved[mode]

    day = clock.weekday * scratch.air_zones.size + number
    marks = range(building.marks_in_zone[day], building.marks_in_zone[day + 1])
    # A room's exposure at the window's end serves all its later marks. Nobody needs it unless
    # somebody has come in by then.
    for place in range(first, first + size):
        scratch.latest[building.zone_rooms[place]] = 0.0
    for mark in marks:
        time, room = clock.midnight + building.marks[mark].time, building.marks[mark].room
        scratch.exposures[mark] = 0.0 if time <= clock.now else scratch.latest[room]
        if time > clock.now and (time < clock.until or math.isnan(scratch.latest[room])):
            _solve(building, scratch, number, min(time, clock.until))
            scratch.exposures[mark] = _in_room(building, scratch, room, _INTEGRALS)
        scratch.latest[room] = math.nan if time < clock.until else scratch.exposures[mark]


@inlined
def forget_clean_air(building: Building, scratch: Scratch, all_of_them: bool) -> None:
    clock, left = scratch.clock[0], 0
    for row in range(clock.airy):
        number, total = scratch.airy[row], 0.0
        modes = range(building.rooms_in_zone[number], building.rooms_in_zone[number + 1])
        for mode in modes:
            total += abs(scratch.modes[mode])
        if total > _CLEAN and not all_of_them:
            scratch.airy[left] = number
            left += 1
            continue
        scratch.air_zones[number].airy, scratch.air_zones[number].last_emission = 0, -1
        for mode in modes:
            scratch.modes[mode] = 0.0
    clock.airy = left


@part
def change_regime(building: Building, scratch: Scratch) -> None:
    """Go over to the modes of the policies on air that are now in force."""
    clock, regime = scratch.clock[0], 0
    while building.regimes[regime] != clock.active & building.rules[0].air:
        regime += 1
    for row in range(clock.airy if regime != clock.regime else 0):
        first, size = _modes_of(building, scratch.airy[row])
        for mode in range(size):
            scratch.solved[mode], scratch.modes[first + mode] = scratch.modes[first + mode], 0.0
        for place in range(first, first + size):
            room = building.rooms[building.zone_rooms[place]]
            level = _in_room(building, scratch, building.zone_rooms[place], _LEVELS)
            quanta = room.volume * level
            for mode in range(size):
                scratch.modes[first + mode] += quanta * building.shapes[regime, room.shape + mode]
    clock.regime = regime


@part
def source_of_air(
    building: Building, scratch: Scratch, room: int, time: float, target: float
) -> int:
    """The case at which the sources' parts of a room's concentration add up to `target`.

    Any order would do. Those that can be strong come first, as they mostly settle it.
    """
    clock, here, found = scratch.clock[0], building.rooms[room], -1
    first, size = _modes_of(building, here.air_zone)
    oldest = time - _FORGOTTEN / building.rates[clock.regime, first]
    weakest, strongest = max(concentration(building, scratch, room, time), _CLEAN), math.inf
    while target > 0 and strongest > 0:
        serial = scratch.air_zones[here.air_zone].last_emission
        while serial >= max(clock.emissions - scratch.emissions.size, 0) and target > 0:
            row = scratch.emissions[serial % scratch.emissions.size]
            serial = row.earlier if row.end > oldest - 24 else -1  # a day's are in no order
            reach = building.reaches[clock.regime, here.shape + building.rooms[row.room].rank]
            if not weakest < row.rate * reach <= strongest or row.start >= time or row.end < oldest:
                continue
            found, there, end = row.source, building.rooms[row.room].shape, min(row.end, time)
            rates = building.rates[clock.regime, first : first + size]
            shapes = building.shapes[clock.regime]
            follow_source(rates, shapes[there:], end - row.start, time - end, scratch.solved)
            target -= row.rate * _in_room(building, scratch, room, _LEVELS)
            clock.solved_zone = -1
        # The last round takes all that are left.
        weakest, strongest = weakest / 16 if weakest > _CLEAN else 0.0, weakest
    return found
