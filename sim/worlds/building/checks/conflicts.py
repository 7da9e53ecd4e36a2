"""A building's rooms, weeks and policies that do not go together."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from sim.errors import InputError, problem_with
from sim.scenario.conflicts import place_conflicts
from sim.scenario.geometry import floors_of, places_in, room_names, volumes_of
from sim.scenario.parameters.week import DAYS_PER_WEEK, weekday_and_time
from sim.scenario.references.names import names_in
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE, AWAY, Group
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import Settings
from sim.worlds.building.keys.air import NO_HANDLER
from sim.worlds.building.keys.policies import BUILDING_POLICIES

MOST_PEOPLE = 5000
MOST_STAYS = 1_000_000
"""In a week, summed over everybody. A stay is one person's unbroken time in one place."""

_SMALLEST_VOLUME = 0.01
_SHORTEST_STAY_MINUTES = 1


def building_conflicts(scenario: Settings) -> Iterator[InputError]:
    yield from place_conflicts(scenario)
    yield from _of_rooms(scenario)
    yield from _of_handlers(scenario)
    yield from _of_people(scenario)
    for number, group in enumerate(scenario.groups, start=1):
        yield from _of_week(scenario, f"groups.{number}", group)
    if (stays := sum(map(_stays_in_a_week, scenario.groups))) > MOST_STAYS:
        problem = (
            f"People would change places about {stays:,.0f} times a week, and the limit is "
            f"{MOST_STAYS:,}. Use fewer people, fewer entries or slower rounds."
        )
        yield problem_with("groups", problem)
    for number, policy in enumerate(scenario.policies, start=1):
        yield from _of_policy(scenario, f"policies.{number}", policy)
    yield from _of_names(scenario, "advice.protect", "group", scenario.advice.protect)
    for place, measure in enumerate(scenario.measures, start=1):
        for number, policy in enumerate(measure.policies, start=1):
            yield from _of_policy(scenario, f"measures.{place}.policies.{number}", policy)


def _of_rooms(scenario: Settings) -> Iterator[InputError]:
    if not scenario.rooms:
        yield problem_with("rooms", "A building needs at least one room.")
    floors, names = floors_of(scenario), room_names(scenario)
    for place, volume in enumerate(volumes_of(scenario)):
        room, key = scenario.rooms[place], f"rooms.{place + 1}"
        if place in floors.crossed:
            problem = f"The sides of {names[place]} cross. Give its corners in order."
            yield problem_with(f"{key}.corners", problem, room.middle)
        if min(volume, floors.areas[place] * room.ceiling) < _SMALLEST_VOLUME:
            if floors.areas[place] >= _SMALLEST_VOLUME:
                key, why = f"{key}.ceiling", "Give it a higher ceiling."
            else:
                why = "It has no floor of its own. Make it larger, or move what covers it."
            yield problem_with(key, f"{names[place]} has no volume. {why}", room.middle)


def _of_handlers(scenario: Settings) -> Iterator[InputError]:
    names = [NO_HANDLER, ""]
    for number, handler in enumerate(scenario.air_handlers, start=1):
        if handler.name in names:
            problem = f'The name "{handler.name}" is taken or empty. Use another.'
            yield problem_with(f"air_handlers.{number}.name", problem)
        names.append(handler.name)
    for number, room in enumerate(scenario.rooms, start=1):
        if room.air_handler not in names:
            known = ", ".join(f'"{each}"' for each in (*names[2:], NO_HANDLER))
            problem = f'There is no air handler "{room.air_handler}". Use one of {known[:300]}.'
            yield problem_with(f"rooms.{number}.air_handler", problem, room.middle)


def _of_people(scenario: Settings) -> Iterator[InputError]:
    people = scenario.population
    if not any(each.size for each in scenario.groups):
        yield problem_with("groups", "A building needs at least one group of people.")
    if people.size > MOST_PEOPLE:
        yield problem_with(
            "population.size",
            f"{people.size:,} people are too many. A building holds at most {MOST_PEOPLE:,}, "
            "with a day's visitors.",
        )
    chosen = (each for each in scenario.groups if people.first_group in (ANY_GROUP, each.name))
    if people.infected > (members := sum(each.size for each in chosen if not each.stay_minutes)):
        yield problem_with(
            "population.infected" if members else "population.first_group",
            f"There are more first cases ({people.infected}) than people to pick them from "
            f"({members}). Use fewer, or another group. Visitors are never first cases: to have "
            "them bring it in, give a share infectious outside.",
        )


def _of_week(scenario: Settings, key: str, group: Group) -> Iterator[InputError]:
    for number, entry in enumerate(group.schedule, start=1):
        if len(entry.places) > 1 and AWAY in entry.places:
            problem = f'"{AWAY}" cannot be one of several places. Give it an entry of its own.'
            yield problem_with(f"{key}.schedule.{number}.place", problem)
        if 0 < entry.round_minutes < _SHORTEST_STAY_MINUTES:
            problem = "This is too short. Use 0, or at least a minute."
            yield problem_with(f"{key}.schedule.{number}.round_minutes", problem)
    for (start, _, first), (later, _, second) in pairwise(group.week):
        if start == later:
            numbers = [n for n, e in enumerate(group.schedule, 1) if e is first or e is second]
            places = places_in(scenario)
            spots = [places[n].middle for n in (*second.places, *first.places) if n in places]
            yield problem_with(
                f"{key}.schedule.{numbers[-1]}.hour",
                f"Entries {numbers[0]} and {numbers[-1]} in the week of {group.name} both begin on "
                f"{weekday_and_time(start)}. Give one another time, or other days.",
                spots[0] if spots else None,
            )


def _stays_in_a_week(group: Group) -> float:
    entries = [(end - start, each) for start, end, each in group.week if each.place != AWAY]
    rounds = [
        (hours, e.round_minutes) for hours, e in entries if len(e.places) > 1 and e.round_minutes
    ]
    if group.stay_minutes:
        moves = max((group.stay_minutes / minutes for _, minutes in rounds), default=0)
        return group.size * DAYS_PER_WEEK * (2 + moves)
    return group.size * (len(entries) + sum(60 * hours / minutes for hours, minutes in rounds))


def _of_policy(scenario: Settings, key: str, policy: Policy) -> Iterator[InputError]:
    if policy.kind not in (kinds := BUILDING_POLICIES):
        problem = f'A building has no "{policy.kind}". Use one of {", ".join(kinds)}.'
        yield problem_with(f"{key}.kind", problem)
    if policy.end != "never" and policy.end <= policy.start:
        yield problem_with(f"{key}.end", 'Use an end after the start, or "never".')
    for name, anything in (("group", ANY_GROUP), ("room", ANYWHERE)):
        named = [each for each in names_in(getattr(policy, name)) if each != anything]
        yield from _of_names(scenario, f"{key}.{name}", name, named)


def _of_names(
    scenario: Settings, key: str, noun: str, named: Sequence[str]
) -> Iterator[InputError]:
    known = dict.fromkeys(each.name for each in scenario[f"{noun}s"] if each.name)
    for name in (each for each in named if each not in known):
        yield problem_with(
            key, f'There is no {noun} "{name}". Use one of {", ".join(known)[:300]}.'
        )
