"""Each person's own numbers, and the natural history of a case."""

import math
from enum import IntEnum

from sim.engine.kernels.compiler import any_int, inlined, part
from sim.engine.kernels.randomness import Decision
from sim.scenario.parameters.week import HOURS_PER_WEEK
from sim.worlds.building.engine.kernels.chance import draw, gamma, normal
from sim.worlds.building.engine.kernels.heap import drop_first, push
from sim.worlds.building.engine.scratch import AWAY_FROM, AWAY_UNTIL, FOREVER, Scratch
from sim.worlds.building.engine.tables import Building, Route


class Event(IntEnum):
    INFECTIOUS = 0
    SYMPTOMS = 1
    CAUGHT_OUTSIDE = 2
    POSITIVE = 3
    """Its value is the time until which they stay away."""


@inlined
def schedule(scratch: Scratch, time: float, kind: Event, person: int, value: float) -> None:
    clock = scratch.clock[0]
    clock.events = push(
        scratch.events,
        any_int(clock.events),
        clock,
        time,
        any_int(kind.value),
        any_int(person),
        value,
    )


@inlined
def renew(building: Building, scratch: Scratch, person: int, agent: int, identity: int) -> None:
    """Make a row of the scratch somebody who has just arrived in the run."""
    clock, own, rules = scratch.clock[0], scratch.people[person], building.rules[0]
    own.agent, own.identity, own.case, own.known, own.is_kept = agent, identity, -1, 0, 0
    own.outside = own.vaccinated = math.inf
    for edge in range(6):
        scratch.absences[person, edge] = -math.inf if edge < FOREVER else math.inf
    own.immune = (
        rules.susceptible_share < 1
        and draw(clock, Decision.SUSCEPTIBLE_AT_START, 0, identity) >= rules.susceptible_share
    )
    threshold = -math.log(draw(clock, Decision.THRESHOLD, 0, identity))
    who, values = building.people[person], building.value_sets[clock.value_set]
    susceptibility = who.susceptibility * (values.child_susceptibility if who.is_child else 1.0)
    own.dose_left = math.inf if own.immune else threshold / susceptibility
    factor = gamma(clock, Decision.STAGE_LENGTH, 0, identity, rules.stage_shape)
    own.latent, own.complies = max(rules.latent * factor, rules.shortest_latent), 0
    for bit in range(building.policies.size):
        policy = building.policies[bit]
        # Whoever refuses one kind of mask refuses another too.
        if draw(clock, Decision.COMPLIANCE, policy.kind, identity) < policy.compliance:
            own.complies |= who.policies & 1 << bit
    own.bound = own.complies


@inlined
def new_row(scratch: Scratch, person: int, route: int, time: float) -> int:
    """Add a row to the cases, in which nothing more happens yet."""
    clock = scratch.clock[0]
    clock.full |= clock.cases == scratch.cases.size
    clock.cases = min(clock.cases + 1, scratch.cases.size)
    case = scratch.cases[clock.cases - 1]
    case.run, case.agent, case.person = clock.run, scratch.people[person].agent, person
    case.route, case.room, case.seat, case.infector, case.dies = route, -1, -1, -1, 0
    case.infected, case.emission, case.through_ducts = time, 0.0, 0
    case.infectious = case.symptoms = case.isolated = case.over = math.inf
    return any_int(clock.cases - 1)


@part
def infect(
    building: Building, scratch: Scratch, person: int, route: int, time: float, latent: float
) -> None:
    clock, own, rules = scratch.clock[0], scratch.people[person], building.rules[0]
    own.case, own.dose_left = new_row(scratch, person, route, time), math.inf
    case, identity = scratch.cases[own.case], own.identity
    length = rules.infectious * gamma(clock, Decision.STAGE_LENGTH, 1, identity, rules.stage_shape)
    case.infectious, case.over = time + latent, time + latent + length
    who, values = building.people[person], building.value_sets[clock.value_set]
    case.dies = draw(clock, Decision.DEATH, 0, identity) < who.fatality
    factor = 10 ** (values.emission_spread * normal(clock, Decision.OWN_EMISSION, identity))
    infectiousness = who.infectiousness * (values.child_infectiousness if who.is_child else 1.0)
    case.emission = values.emission * factor * infectiousness
    if rules.onset_share < 1 and draw(clock, Decision.SYMPTOMS, 0, identity) >= rules.asymptomatic:
        case.symptoms = case.infectious + rules.onset_share * length
    if person < rules.members:  # a visitor has gone by then
        schedule(scratch, case.infectious, Event.INFECTIOUS, person, 0.0)
        if scratch.absences[person, AWAY_UNTIL] >= case.over:
            case.isolated = max(case.infectious, scratch.absences[person, AWAY_FROM])


@inlined
def schedule_exposure_outside(
    building: Building, scratch: Scratch, person: int, since: float
) -> None:
    """Draw when a member would next catch it outside. It misses whoever is not out just then."""
    clock, own, rules = scratch.clock[0], scratch.people[person], building.rules[0]
    second = math.ceil(3600 * since)  # each wait needs a random number of its own
    wait = -math.log(draw(clock, Decision.FROM_OUTSIDE, second, own.identity))
    own.outside = since + wait * rules.infectious / rules.prevalence
    if own.outside < rules.hours:
        schedule(scratch, own.outside, Event.CAUGHT_OUTSIDE, person, 0.0)


@part
def begin_outbreak(building: Building, scratch: Scratch) -> float:
    """Draw the members and the first cases. Returns the shortest latent time that anybody has."""
    clock, rules, shortest = scratch.clock[0], building.rules[0], math.inf
    for person in range(rules.members):
        own = scratch.people[person]
        renew(building, scratch, person, person, building.people[person].identity)
        shortest = min(shortest, own.latent)
        if rules.prevalence and not own.immune:
            schedule_exposure_outside(building, scratch, person, 0.0)

    # Those with the lowest draws, so that more people or more first cases keep the same ones.
    lowest = any_int(0)
    for person in building.first_case_candidates:
        ticket = -draw(clock, Decision.FIRST_CASE, 0, scratch.people[person].identity)
        if lowest == rules.first_cases and lowest and ticket > scratch.changes[0].time:
            lowest = drop_first(scratch.changes, lowest)
        if lowest < rules.first_cases:
            lowest = push(scratch.changes, lowest, clock, ticket, lowest, any_int(person), 0.0)
    for row in range(lowest):
        person = any_int(scratch.changes[row].who)
        own = scratch.people[person]
        wait = HOURS_PER_WEEK * draw(clock, Decision.FIRST_CASE, 1, own.identity)
        own.immune, route = 0, any_int(Route.FIRST_CASE.value)
        infect(building, scratch, person, route, 0.0, wait * rules.random_first_cases)
    return shortest
