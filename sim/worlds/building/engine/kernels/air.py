"""The quanta in the rooms' air over one window. ../air.py explains the modes.

A knot is a time at which an air zone's sources change. `scratch.knots` packs them one after
another: the time, and then each mode's level, its input from then on, and its integral so far.
A regime is the set of policies on air that are in force.
"""

import math

from sim.engine.kernels.compiler import any_int, inlined, part
from sim.worlds.building.engine.kernels.heap import drop_first, push
from sim.worlds.building.engine.kernels.modes import add_times, dot, follow_modes, pack_knot
from sim.worlds.building.engine.scratch import Scratch
from sim.worlds.building.engine.tables import Building

CLEAN = 1e-12
LEVELS, _INTEGRALS = 0, 1  # the halves of `scratch.solved`
_ROUNDING = 1e-12
_MOST_ROOMS_OF_A_SMALL_ZONE = 64


@inlined
def modes_in(building: Building, air_zone: int) -> tuple[int, int]:
    """Where an air zone's modes start among all, and how many it has: one for each room."""
    first = building.rooms_in_zone[air_zone]
    return first, building.rooms_in_zone[air_zone + 1] - first


@inlined
def is_large(building: Building, room: int) -> bool:
    """Whether a room's air zone is. Doses are exact there too, but who infected whom is not."""
    zone = building.rooms[room].air_zone
    return zone >= 0 and modes_in(building, zone)[1] > _MOST_ROOMS_OF_A_SMALL_ZONE


@inlined
def lifetime(building: Building, scratch: Scratch, room: int) -> float:
    """How long what is breathed out in a room stays in its air, on average."""
    own = building.rooms[room]
    return float(own.volume * building.reaches[scratch.clock[0].regime, own.shape + own.rank])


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
    row.earlier_here = scratch.rooms[room].last_emission
    scratch.rooms[room].last_emission = clock.emissions
    if is_large(building, room):
        place = building.rooms_in_zone[number] + building.rooms[room].rank
        scratch.recent[place] += rate * min((end - start) / lifetime(building, scratch, room), 1.0)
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
    first, size = modes_in(building, number)
    low, high = 0, any_int(zone.knots)
    while high - low > 1:
        middle = (low + high) // 2
        earlier = knots[zone.first_knot + middle * _knot_length(size)] <= time
        low, high = (middle, high) if earlier else (low, middle)
    at = zone.first_knot + low * _knot_length(size)
    rates = building.rates[clock.regime, first : first + size]
    follow_modes(rates, knots[at + 1 :], time - knots[at], scratch.solved)


@inlined
def in_room(building: Building, scratch: Scratch, room: int, half: int) -> float:
    """One half of `solved`, turned from modes into one room's value."""
    number, regime = building.rooms[room].air_zone, scratch.clock[0].regime
    size = modes_in(building, number)[1]
    shape = building.rooms[room].shape
    return dot(
        building.shapes[regime, shape : shape + size], scratch.solved[half * size :], scratch.sums
    )


@inlined
def has_air(building: Building, scratch: Scratch, room: int) -> bool:
    number = building.rooms[room].air_zone
    return bool(number >= 0 and scratch.air_zones[number].airy)


@part
def exposure(building: Building, scratch: Scratch, room: int, time: float) -> float:
    """The integral of a room's concentration from the window's start."""
    _solve(building, scratch, building.rooms[room].air_zone, time)
    return in_room(building, scratch, room, _INTEGRALS)


@inlined
def concentration(building: Building, scratch: Scratch, room: int, time: float) -> float:
    exposure(building, scratch, room, time)
    return in_room(building, scratch, room, LEVELS)


@inlined
def _take_in_sources(
    building: Building, scratch: Scratch, room: int, first: int, size: int
) -> None:
    """Bring the modes' inputs up to date with a room's sources."""
    own, shape = scratch.rooms[room], building.rooms[room].shape
    change = own.emitted - own.taken_in
    if abs(change) > _ROUNDING * own.taken_in:
        shapes = building.shapes[scratch.clock[0].regime, shape : shape + size]
        add_times(scratch.inputs[first:], change, shapes)
        own.taken_in = own.emitted


@inlined
def _drop_inputs(building: Building, scratch: Scratch, first: int, size: int) -> None:
    for place in range(first, first + size):
        own = scratch.rooms[building.zone_rooms[place]]
        scratch.inputs[place] = own.emitted = own.taken_in = 0.0


@part
def follow_air_zone(building: Building, scratch: Scratch, number: int) -> None:
    """Take an air zone through the window, and note the exposure at each time that is a mark."""
    clock, zone, knots = scratch.clock[0], scratch.air_zones[number], scratch.knots
    first, size = modes_in(building, number)
    serial, changes, heap = zone.last_emission, any_int(0), scratch.changes
    rooms, emitting = building.zone_rooms[first : first + size], 0
    for room in rooms:
        scratch.rooms[room].emitted = 0.0
    while serial >= clock.first_emission and not clock.full:
        row = scratch.emissions[serial % scratch.emissions.size]
        if row.start > clock.now:
            changes = push(heap, changes, clock, row.start, any_int(1), any_int(row.room), row.rate)
        else:
            scratch.rooms[row.room].emitted += row.rate
            emitting += 1
        if row.end < clock.until:
            changes = push(heap, changes, clock, row.end, any_int(-1), any_int(row.room), -row.rate)
        serial = row.earlier
    for room in rooms[: size if emitting else 0]:
        _take_in_sources(building, scratch, room, first, size)

    for mode in range(size):
        scratch.solved[mode], scratch.solved[size + mode] = scratch.modes[first + mode], 0.0
    zone.first_knot, zone.knots, time = clock.knots, 0, clock.now
    while True:
        at = clock.knots
        if at + _knot_length(size) > knots.size:
            clock.full = 1
            return
        while changes and heap[0].time <= time:
            room, emitting = heap[0].who, emitting + heap[0].kind
            scratch.rooms[room].emitted += heap[0].value
            changes = drop_first(heap, changes)
            _take_in_sources(building, scratch, room, first, size)
        if not emitting:  # leave no rounding error to emit for ever
            _drop_inputs(building, scratch, first, size)
        knots[at] = time
        pack_knot(scratch.solved, scratch.inputs[first : first + size], knots[at + 1 :])
        zone.knots, clock.knots, clock.solved_zone = zone.knots + 1, at + _knot_length(size), -1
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
            scratch.exposures[mark] = in_room(building, scratch, room, _INTEGRALS)
        scratch.latest[room] = math.nan if time < clock.until else scratch.exposures[mark]


@inlined
def forget_clean_air(building: Building, scratch: Scratch, all_of_them: bool) -> None:
    clock, left = scratch.clock[0], 0
    for row in range(clock.airy):
        number, total = scratch.airy[row], 0.0
        modes = range(building.rooms_in_zone[number], building.rooms_in_zone[number + 1])
        for mode in modes:
            total += abs(scratch.modes[mode])
        if total > CLEAN and not all_of_them:
            scratch.airy[left] = number
            left += 1
            continue
        scratch.air_zones[number].airy, scratch.air_zones[number].last_emission = 0, -1
        _drop_inputs(building, scratch, modes.start, len(modes))
        for mode in modes:
            scratch.modes[mode] = scratch.recent[mode] = 0.0
            scratch.rooms[building.zone_rooms[mode]].last_emission = -1
    clock.airy = left


@part
def change_regime(building: Building, scratch: Scratch) -> None:
    """Go over to the modes of the policies on air that are now in force."""
    clock, regime = scratch.clock[0], 0
    while building.regimes[regime] != clock.active & building.rules[0].air:
        regime += 1
    for row in range(clock.airy if regime != clock.regime else 0):
        first, size = modes_in(building, scratch.airy[row])
        _drop_inputs(building, scratch, first, size)
        for mode in range(size):
            scratch.solved[mode], scratch.modes[first + mode] = scratch.modes[first + mode], 0.0
        for place in range(first, first + size):
            room = building.rooms[building.zone_rooms[place]]
            level = in_room(building, scratch, building.zone_rooms[place], LEVELS)
            quanta = room.volume * level
            for mode in range(size):
                scratch.modes[first + mode] += quanta * building.shapes[regime, room.shape + mode]
    clock.regime = regime
