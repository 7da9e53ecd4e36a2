"""What people breathe in over one window, and who catches it from that."""

import math
from typing import Any

from sim.engine.kernels.compiler import any_int, inlined, part
from sim.engine.kernels.randomness import Decision
from sim.worlds.building.engine.kernels.air import (
    concentration,
    emit,
    exposure,
    has_air,
    is_large,
)
from sim.worlds.building.engine.kernels.chance import draw
from sim.worlds.building.engine.kernels.illness import infect
from sim.worlds.building.engine.kernels.infectors import name_the_infector
from sim.worlds.building.engine.kernels.presence import (
    list_pieces,
    mask_factors,
    policies_on,
    trace,
)
from sim.worlds.building.engine.scratch import Scratch
from sim.worlds.building.engine.tables import Building, Route

_PRECISION, _PRECISION_IN_A_LARGE_ZONE = 1e-10, 5e-3
_MOST_ITERATIONS = 80
_SEATS_DRAWN = 12  # for a companion; in a nearly empty hall, all seats are then gone through


@inlined
def list_candidate(scratch: Scratch, person: int) -> None:
    scratch.candidates[scratch.clock[0].candidates] = person
    scratch.clock[0].candidates += 1


@inlined
def _breathe_in(scratch: Scratch, person: int, dose: float) -> None:
    own = scratch.people[person]
    if 0 < own.dose_left <= dose:
        list_candidate(scratch, person)
    own.dose_left -= max(dose, 0.0)


@part
def breathe_out(building: Building, scratch: Scratch) -> None:
    """Let the infectious emit into the air, and at those who are close to them."""
    clock, still = scratch.clock[0], 0
    for row in range(clock.sources):
        source = scratch.sources[row]
        case = scratch.cases[source]
        if case.over <= clock.now:
            continue
        scratch.sources[still] = source
        still += 1
        own = list_pieces(building, scratch, any_int(case.person))
        for number in range(own.first_piece, own.last_piece):
            piece = scratch.pieces[number]
            start, end = max(piece.start, case.infectious), min(piece.end, case.over)
            rate = case.emission * piece.output
            if start < end and rate > 0:
                emit(building, scratch, source, piece.room, start, end, rate)
                trace(scratch, case.person, piece, start, end, rate)
                _reach_neighbours(building, scratch, source, piece.seat, start, end, rate)
                _talk_to_companions(building, scratch, source, piece, start, end)
    clock.sources = still


@inlined
def _reach_neighbours(
    building: Building,
    scratch: Scratch,
    source: int,
    seat: int,
    start: float,
    end: float,
    rate: float,
) -> None:
    for row in range(building.neighbours_of[seat], building.neighbours_of[seat + 1]):
        near = building.neighbours[row]
        _reach_seat(building, scratch, source, near.seat, start, end, rate * near.weight, False)


@inlined
def _talk_to_companions(
    building: Building, scratch: Scratch, source: int, piece: Any, start: float, end: float
) -> None:
    """For each hour of the clock, a source has one companion in the room: the same every day."""
    clock, case = scratch.clock[0], scratch.cases[source]
    added = case.emission * piece.talk * building.value_sets[clock.value_set].face_to_face
    first = building.seats_in_room[piece.room]
    others = building.seats_in_room[piece.room + 1] - first - 1
    if added == 0 or others < 1:
        return
    identity = scratch.people[case.person].identity
    for hour in range(int(start - clock.midnight), math.ceil(end - clock.midnight)):
        since, until = max(start, clock.midnight + hour), min(end, clock.midnight + hour + 1)
        place = 0
        for attempt in range(_SEATS_DRAWN + others - 1 if others > 1 else 1):
            if attempt < _SEATS_DRAWN:
                pick = draw(clock, Decision.COMPANION, hour * _SEATS_DRAWN + attempt, identity)
                place = int(pick * others)
            else:
                place = (place + 1) % others
            seat = building.room_seats[first + place]
            if seat == piece.seat:
                seat = building.room_seats[first + others]
            if _reach_seat(building, scratch, source, seat, since, until, added, True):
                break


@inlined
def _reach_seat(
    building: Building,
    scratch: Scratch,
    source: int,
    seat: int,
    start: float,
    end: float,
    added: float,
    talking: bool,
) -> bool:
    """Add a concentration at a seat for a time. If `talking`, tell whether anybody listened."""
    clock, is_taken = scratch.clock[0], False
    day = clock.weekday * (building.neighbours_of.size - 1) + seat
    for user in range(building.users_of_seat[day], building.users_of_seat[day + 1]):
        person = any_int(building.seat_users[user])
        is_safe = scratch.people[person].dose_left == math.inf
        if is_safe and not talking:
            continue
        own = list_pieces(building, scratch, person)
        for number in range(own.first_piece, own.last_piece):
            piece = scratch.pieces[number]
            if piece.seat != seat or piece.end <= start or end <= piece.start:
                continue
            if talking and piece.talk == 0:  # asleep
                continue
            is_taken = True
            if is_safe:
                continue
            if clock.contacts == scratch.contacts.size:
                clock.full = 1
                return True
            contact = scratch.contacts[clock.contacts]
            contact.start, contact.end = max(start, piece.start), min(end, piece.end)
            contact.source, contact.rate = source, added * piece.intake
            contact.earlier = own.last_contact if own.exposed == clock.window else -1
            own.last_contact, own.exposed = clock.contacts, clock.window
            clock.contacts += 1
            _breathe_in(scratch, person, contact.rate * (contact.end - contact.start))
    return is_taken


@part
def breathe_room_air(building: Building, scratch: Scratch) -> None:
    clock, rules = scratch.clock[0], building.rules[0]
    for row in range(clock.airy):
        day = clock.weekday * scratch.air_zones.size + scratch.airy[row]
        first, last = building.marks_in_zone[day], building.marks_in_zone[day + 1] - 1
        if last < first or clock.midnight + building.marks[last].time <= clock.now:
            continue
        if clock.midnight + building.marks[first].time >= clock.until:
            continue
        for place in range(building.stays_in_zone[day], building.stays_in_zone[day + 1]):
            stay = building.stays[building.zone_stays[place]]
            dose = scratch.exposures[stay.end_mark] - scratch.exposures[stay.start_mark]
            if dose <= 0 or scratch.people[stay.person].diverted == clock.window:
                continue
            activity = building.activities[stay.activity]
            if clock.active:
                policies = policies_on(building, scratch, stay.person, stay.room)
                inward, _ = mask_factors(building, scratch, stay.person, policies, activity)
                dose *= 0.0 if policies & rules.bars else inward
            _breathe_in(scratch, stay.person, dose * activity.breathing)
    for row in range(clock.diverted if clock.airy else 0):
        own = scratch.people[scratch.diverted[row]]
        for number in range(own.first_piece, own.last_piece if own.dose_left < math.inf else 0):
            piece = scratch.pieces[number]
            before, after = _exposures(building, scratch, piece)
            _breathe_in(scratch, scratch.diverted[row], piece.intake * (after - before))


@inlined
def _exposures(building: Building, scratch: Scratch, piece: Any) -> tuple[float, float]:
    """Those of its room, at a piece's start and at its end."""
    if not has_air(building, scratch, piece.room):
        return 0.0, 0.0
    if piece.start_mark >= 0 and piece.end_mark >= 0:
        return scratch.exposures[piece.start_mark], scratch.exposures[piece.end_mark]
    room = any_int(piece.room)
    before = exposure(building, scratch, room, piece.start)
    return before, exposure(building, scratch, room, piece.end)


@inlined
def _close_dose(scratch: Scratch, own: Any, since: float, until: float) -> float:
    dose, row = 0.0, own.last_contact if own.exposed == scratch.clock[0].window else -1
    while row >= 0:
        contact = scratch.contacts[row]
        dose += contact.rate * max(min(contact.end, until) - max(contact.start, since), 0.0)
        row = contact.earlier
    return dose


@inlined
def _crossing(building: Building, scratch: Scratch, person: int) -> tuple[float, int]:
    """When, and in which piece, the dose passed the threshold. It goes back from the excess."""
    own = list_pieces(building, scratch, person)
    excess, time, found = -own.dose_left, math.inf, -1
    for number in range(own.last_piece - 1, own.first_piece - 1, -1):
        piece = scratch.pieces[number]
        before, after = _exposures(building, scratch, piece)
        whole = piece.intake * (after - before) + _close_dose(scratch, own, piece.start, piece.end)
        if whole <= 0:
            continue
        time, found = piece.end, number  # in case rounding leaves some excess over
        if whole < excess:
            excess -= whole
            continue
        # The Illinois method, on the dose since the piece began less what was needed.
        needed, side = whole - excess, 0
        precision = _PRECISION_IN_A_LARGE_ZONE if is_large(building, piece.room) else _PRECISION
        low, high, at_low, at_high = piece.start, piece.end, -needed, excess
        for _ in range(_MOST_ITERATIONS):
            time = (low * at_high - high * at_low) / (at_high - at_low)
            gap = _close_dose(scratch, own, piece.start, time) - needed
            if after > before:
                gap += piece.intake * (
                    exposure(building, scratch, any_int(piece.room), time) - before
                )
            if abs(gap) <= precision * needed or high - low < _PRECISION:
                break
            if gap < 0:
                low, at_low, at_high, side = time, gap, at_high / (1 + (side < 0)), -1
            else:
                high, at_high, at_low, side = time, gap, at_low / (1 + (side > 0)), 1
        break
    return time, found


@inlined
def _name_the_source(building: Building, scratch: Scratch, own: Any, piece: Any) -> None:
    """Draw the route and the infector, each by its part of the dose rate."""
    clock, case, room = scratch.clock[0], scratch.cases[own.case], any_int(piece.room)
    time, case.room, case.seat = case.infected, piece.room, piece.seat
    air = concentration(building, scratch, room, time) if has_air(building, scratch, room) else 0.0
    latest = own.last_contact if own.exposed == clock.window else -1
    row, total = latest, piece.intake * max(air, 0.0)
    while row >= 0:
        contact = scratch.contacts[row]
        total += contact.rate * (contact.start < time <= contact.end)
        row = contact.earlier
    row, target = latest, total * draw(clock, Decision.INFECTOR, 0, own.identity)
    while row >= 0:
        contact = scratch.contacts[row]
        target -= contact.rate * (contact.start < time <= contact.end)
        if target < 0 or total == 0:
            case.route, case.infector = Route.CLOSE_RANGE.value, contact.source
            return
        row = contact.earlier
    if has_air(building, scratch, room):
        name_the_infector(building, scratch, own, room, target / piece.intake + 1e-300)


@part
def catch(building: Building, scratch: Scratch) -> None:
    """Make cases of the candidates, unless a vaccine came first."""
    clock = scratch.clock[0]
    for row in range(clock.candidates):
        person = any_int(scratch.candidates[row])
        own, time, number = scratch.people[person], math.inf, -1
        if own.dose_left == math.inf:
            continue
        if own.dose_left <= 0:
            time, number = _crossing(building, scratch, person)
        route = Route.OUTSIDE if own.outside < min(time, clock.until) else Route.ROOM_AIR
        time, own.dose_left = own.outside if route == Route.OUTSIDE else time, math.inf
        if time < own.vaccinated:
            infect(building, scratch, person, any_int(route.value), time, own.latent)
            if route == Route.ROOM_AIR:
                _name_the_source(building, scratch, own, scratch.pieces[number])
    clock.candidates = 0
