"""The order of things in a building's run.

A run goes through windows of time, of at most a day. None is longer than anybody's latent time, so
whoever catches it in a window affects nobody else before the next. Within a window all sources are
then known in advance, and air, doses and the times of infection follow exactly.

Four words recur in these kernels:
- A piece is the part of somebody's stay that falls in the window, and really takes place.
- A mark is a time at which the timetable has somebody enter or leave a room. A dose is the
  difference between the room's exposure at two marks.
- A knot is a time at which an air zone's sources change. Between two, its air follows a formula.
- A regime is a set of policies on air that are in force together. Each has modes of its own.
"""

import math

from numpy import uint64

from sim.engine.kernels.compiler import any_int, inlined, kernel
from sim.engine.kernels.randomness import Decision, nth
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import DAYS_PER_WEEK
from sim.worlds.building.engine.kernels.air import follow_air_zone, forget_clean_air
from sim.worlds.building.engine.kernels.chance import draw
from sim.worlds.building.engine.kernels.days import begin_day
from sim.worlds.building.engine.kernels.dose import breathe_out, breathe_room_air, catch
from sim.worlds.building.engine.kernels.illness import begin_outbreak, new_row
from sim.worlds.building.engine.kernels.presence import divert, trace_everybody
from sim.worlds.building.engine.kernels.response import handle_events, switch_policies, take_tests
from sim.worlds.building.engine.scratch import Scratch
from sim.worlds.building.engine.tables import Building, Route


@kernel
def run_many(building: Building, scratch: Scratch, seed: int, first: int, count: int) -> int:
    """Do replicates from `first` on, until the cases are half full. Returns how many are done."""
    clock = scratch.clock[0]
    clock.cases = clock.switches = clock.traced = clock.full = 0
    for run in range(count):
        cases, switches = clock.cases, clock.switches
        clock.run, clock.key = run, nth(nth(uint64(0), seed), first + run)
        _run(building, scratch)
        if clock.full:
            clock.cases, clock.switches = cases, switches
            return run
        if 2 * clock.cases > scratch.cases.size:
            return run + 1
    return count


@inlined
def _run(building: Building, scratch: Scratch) -> None:
    clock, rules = scratch.clock[0], building.rules[0]
    _clear(building, scratch)
    windows = max(math.ceil(HOURS_PER_DAY / begin_outbreak(building, scratch)), 1)
    number = 0  # of the window; all runs of a replicate have the same, whatever is skipped
    while clock.now < rules.hours and not clock.full:
        if clock.now >= clock.next_switch or clock.known >= clock.next_trigger:
            switch_policies(building, scratch)
        if number // windows != clock.day:
            begin_day(building, scratch, number // windows)
        end = (number + 1) * HOURS_PER_DAY / windows
        clock.until = min(end, clock.next_switch, rules.hours)
        _do_window(building, scratch)
        clock.now = clock.until
        if clock.now == end:
            wake = min(_next_of_note(building, scratch), rules.hours + HOURS_PER_DAY)
            number = max(number + 1, int(wake * windows / HOURS_PER_DAY - 1e-9))
            clock.now = number * HOURS_PER_DAY / windows
    _sum_up(building, scratch)


@inlined
def _clear(building: Building, scratch: Scratch) -> None:
    clock, rules = scratch.clock[0], building.rules[0]
    forget_clean_air(building, scratch, True)
    clock.now = clock.next_switch = clock.days_away = clock.days_off = clock.visits_lost = 0.0
    clock.events = clock.sources = clock.kept = clock.candidates = clock.known = clock.active = 0
    clock.day, clock.last_known = -1, 0.0
    clock.value_set = int(building.value_sets.size * draw(clock, Decision.VALUE_SET, 0, 0))
    for bit in range(building.policies.size):
        scratch.policies[bit].started, scratch.policies[bit].known_before = math.inf, 0
    for weekday in range(DAYS_PER_WEEK if rules.daily_visitors else 0):
        scratch.people[rules.members + weekday * rules.daily_visitors].day = -DAYS_PER_WEEK


@inlined
def _do_window(building: Building, scratch: Scratch) -> None:
    clock = scratch.clock[0]
    clock.window, clock.pieces = clock.window + 1, 0
    for bit in range(building.policies.size):
        if (clock.active & building.rules[0].tests) >> bit & 1:
            take_tests(building, scratch, bit)
    if clock.events and scratch.events[0].time < clock.until:
        handle_events(building, scratch)
    # The events may have sent people home, so their pieces are listed anew.
    clock.window, clock.pieces, clock.contacts, clock.knots = clock.window + 1, 0, 0, 0
    clock.first_emission, clock.diverted = clock.emissions, 0
    if clock.kept or clock.active & building.rules[0].bars:
        divert(building, scratch)
    opens, closes = building.open_hours[clock.weekday, 0], building.open_hours[clock.weekday, 1]
    if (
        clock.sources
        and clock.midnight + opens < clock.until
        and clock.now < clock.midnight + closes
    ):
        breathe_out(building, scratch)
    for row in range(clock.airy):
        follow_air_zone(building, scratch, any_int(scratch.airy[row]))
    if clock.full:
        return
    if clock.airy:
        breathe_room_air(building, scratch)
    if clock.candidates:
        catch(building, scratch)
    if clock.trace_from <= clock.now < clock.trace_until:
        trace_everybody(building, scratch)
    forget_clean_air(building, scratch, False)


@inlined
def _next_of_note(building: Building, scratch: Scratch) -> float:
    """The time up to which nothing can happen."""
    clock, rules = scratch.clock[0], building.rules[0]
    busy = clock.sources or clock.airy or clock.kept or (rules.prevalence and rules.daily_visitors)
    tests = rules.tests if clock.events else rules.fallible_tests
    if busy or clock.active & (rules.bars | tests) or clock.known >= clock.next_trigger:
        return float(clock.now)
    watched = clock.trace_from if clock.now < clock.trace_until else math.inf
    return float(
        min(scratch.events[0].time if clock.events else math.inf, clock.next_switch, watched)
    )


@inlined
def _sum_up(building: Building, scratch: Scratch) -> None:
    clock, rules = scratch.clock[0], building.rules[0]
    run = scratch.runs[clock.run]
    run.days_away, run.immune, run.value_set = clock.days_away, 0, clock.value_set
    run.days_off, run.visits_lost = clock.days_off, clock.visits_lost
    for person in range(rules.members):
        own = scratch.people[person]
        run.immune += own.immune
        if own.vaccinated <= rules.hours and own.case < 0 and not own.immune:
            new_row(scratch, person, Route.VACCINE.value, own.vaccinated)
