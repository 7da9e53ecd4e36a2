"""A building's settings that can be run, but do not do what they seem to."""

from collections.abc import Iterator
from itertools import islice

from sim.scenario.derived import obeyed_policies
from sim.scenario.geometry import floors_of, layout_of, room_names
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.diseases import diseases
from sim.scenario.parameters.week import DAYS_PER_WEEK, weekday_and_time
from sim.scenario.sections.common import AUTO
from sim.scenario.sections.groups import AWAY, Group
from sim.scenario.sections.policy import Policy
from sim.typesetting import listed
from sim.worlds.building.derived import handlers_of
from sim.worlds.building.disease_values import effects_of, typical_policy
from sim.worlds.building.keys.policies import BuildingEffects

SHORTEST_LATENT_HOURS = 0.25
"""Nobody becomes infectious sooner than this after catching it. The engine relies on that."""
FIRST_EDITION = (
    "This uses the disease's old figures (edition 1), which can be far off. Update it to edition 2."
)


def building_warnings(scenario: Scenario) -> Iterator[str]:
    people, disease = scenario.population, scenario.disease
    if disease.edition == 1:
        yield FIRST_EDITION
    policies = obeyed_policies(scenario).values()
    vaccinated = any(effects_of(scenario, each).immunises for each in policies)
    if disease.name == "measles" and people.susceptible_share == 1 and not vaccinated:
        yield "Most people are immune to measles. Here nobody is: set the share who can catch it."
    if people.infected and people.first_cases == "random" and scenario.run.duration < DAYS_PER_WEEK:
        yield (
            "The first cases become infectious at any time in the first week, so some runs end "
            "before that. Make them infectious from the start, or the period longer."
        )
    if disease.exposed_time * HOURS_PER_DAY < SHORTEST_LATENT_HOURS:
        yield "Nobody becomes infectious sooner than a quarter of an hour after catching it."
    for larger, smaller in floors_of(scenario).clashes[:1]:
        names = room_names(scenario)
        yield f"{names[larger]} and {names[smaller]} overlap. That floor is the smaller one's."
    for number, opening in enumerate(layout_of(scenario).openings, start=1):
        if opening[0] != opening[0]:
            yield f"Door {number} is on no wall, so no air passes it."
    handlers = handlers_of(scenario)
    for place, handler in enumerate(scenario.air_handlers):
        if place not in handlers:
            yield f"{handler.name} supplies no room. Choose it as some rooms' air handler."
    pairs = zip(room_names(scenario), scenario.rooms, handlers, strict=True)
    if idle := [name for name, room, at in pairs if at < 0 and room.supply not in (0, AUTO)]:
        yield f"Without an air handler, the supply to {listed(idle, 2)} counts for nothing."
    for group in (each for each in scenario.groups if each.size):
        stays = [(start, end, each) for start, end, each in group.week if each.place != AWAY]
        if not stays:
            yield f"{group.name} are never in the building. Give them a week."
        leaves = any(each.place == AWAY for each in group.schedule)
        for start, end, each in stays if leaves or len(stays) > 1 else ():
            if end - start > HOURS_PER_DAY and each.activity != "sleeping":
                yield (
                    f"{group.name} {'keep coming' if group.stay_minutes else 'stay'} for "
                    f"{end - start:.0f} hours from {weekday_and_time(start)} on, as an entry holds "
                    f'until the next. Is one with "{AWAY}" missing?'
                )
                break
    yield from islice(_of_rounds_in_step(scenario), 1)


def _of_rounds_in_step(scenario: Scenario) -> Iterator[str]:
    """Two groups that go through the same places at the same pace and times never mix."""
    first_on_round: dict[object, Group] = {}
    for group in (each for each in scenario.groups if each.size and not each.stay_minutes):
        for start, end, entry in group.week:
            minutes, (day, hour) = entry.round_minutes, divmod(start, HOURS_PER_DAY)
            if len(entry.places) == 1 or not 0 < minutes < 60 * (end - start):
                continue
            beat = round(60 * hour % minutes, 6) % minutes
            other = first_on_round.setdefault((entry.places, minutes, day, beat), group)
            if other is not group and any(
                each.places == entry.places
                and each.round_minutes == minutes
                and since < end
                and start < until
                for since, until, each in other.week
            ):
                yield (
                    f"{other.name} and {group.name} move on in step, so each stays with the same "
                    "people all through a round. For them to meet others, as a teacher does from "
                    "class to class, give only one of the two “Move on after”."
                )


def why_idle_in_building(scenario: Scenario, policy: Policy) -> str:
    effects, typical = effects_of(scenario, policy), typical_policy(scenario, policy)
    label = diseases()[scenario.disease.name].label
    if policy.kind == "quarantine" and not typical.length:
        return f"{label} has no usual quarantine, so give its length"
    if effects.tests_every and policy.sensitivity == AUTO and not typical.sensitivity:
        return f"{label} has no rapid test, so give a sensitivity"
    rooms = [each for each in scenario.rooms if not policy.rooms or each.name in policy.rooms]
    if effects in (BuildingEffects(), BuildingEffects(cohorts=1)) or (
        effects.inward and not typical.worn
    ):
        return "its values change nothing"
    if effects.air_changes and all(each.air_changes >= effects.air_changes for each in rooms):
        return "there are as many air changes already"
    if effects.is_on_a_handler:
        names = {each.air_handler for each in rooms}
        if not (handlers := [each for each in scenario.air_handlers if each.name in names]):
            return "there is no air handler for it"
        if all(
            each.outdoor_share >= effects.outdoor_share
            and (each.filter >= effects.filter or each.outdoor_share == 1)
            for each in handlers
        ):
            return "the air handlers are as good already"
    if effects.keeps_the_ill_away and scenario.disease.stay_home_share == 1:
        return "all who are ill stay home anyway"
    if effects.tests_every and not policy.sensitivity and policy.specificity == 1:
        return "its tests find nobody"
    return ""
