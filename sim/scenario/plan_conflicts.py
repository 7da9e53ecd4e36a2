"""A floor plan and groups that do not go together."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from sim.errors import InputError, problem_with
from sim.scenario.derived import groups_of, has_barriers, has_schedules, hours_per_step, is_building
from sim.scenario.floor_plan import distances, layout_of, places_in
from sim.scenario.parameter import RANDOM
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE, AWAY, NOWHERE
from sim.scenario.settings import Settings

_ROUNDING = 1e-9


def plan_conflicts(scenario: Settings) -> Iterator[InputError]:
    if groups_of(scenario):
        yield from _of_groups(scenario)
    if scenario.world.kind == "facility":
        yield from _of_shapes(scenario)
        yield from _of_places(scenario)
        yield from _of_days(scenario)
        yield from _of_start(scenario)
    elif is_building(scenario):
        yield from _of_places(scenario)


def _of_shapes(scenario: Settings) -> Iterator[InputError]:
    world = scenario.world
    if world.boundary != "walls" and (has_barriers(scenario) or has_schedules(scenario)):
        problem = 'A floor plan or a schedule needs outer walls. Use the edges "walls".'
        yield problem_with("world.boundary", problem)
    for number, room in enumerate(scenario.rooms, start=1):
        if room.corners:
            problem = "A facility's rooms are rectangles. Only a building's can have corners."
            yield problem_with(f"rooms.{number}.corners", problem, room.middle)
    corners = {
        "walls": [(max(each.x1, each.x2), max(each.y1, each.y2)) for each in scenario.walls],
        "doors": [(each.x, each.y) for each in scenario.doors],
        **{
            key: [each.edges[2:] for each in scenario[key]]
            for key in ("rooms", "zones", "forbidden_areas")
        },
    }
    for key, points in corners.items():
        for number, (x, y) in enumerate(points, start=1):
            if max(x / world.width, y / world.height) > 1 + _ROUNDING:
                yield problem_with(
                    f"{key}.{number}",
                    f"{key[:-1].capitalize().replace('_', ' ')} {number} reaches {x:g}, {y:g}, "
                    f"outside the {world.width:g} × {world.height:g} facility. Move it, or make "
                    "the facility larger.",
                    (x, y),
                )


def _of_places(scenario: Settings) -> Iterator[InputError]:
    nowhere = AWAY if is_building(scenario) else ANYWHERE
    seen = {ANYWHERE, nowhere}
    for key in ("rooms", "zones"):
        for number, place in enumerate(scenario[key], start=1):
            if place.name in seen:
                problem = f'The name "{place.name}" is taken. Use another.'
                yield problem_with(f"{key}.{number}.name", problem, place.middle)
            seen |= {place.name} - {""}
    seen -= {ANYWHERE} - {nowhere}
    for number, group in enumerate(scenario.groups, start=1):
        named = [] if is_building(scenario) else [("start", group.start)]
        if is_building(scenario) and group.waits_in not in (NOWHERE, *places_in(scenario)):
            problem = f'There is no room or zone "{group.waits_in}" to wait in.'
            yield problem_with(f"groups.{number}.waits_in", problem)
        for visit, each in enumerate(group.schedule, start=1):
            named += [(f"schedule.{visit}.place", name) for name in each.places]
        for key, name in named:
            if name not in seen:
                known = ", ".join(f'"{each}"' for each in (*places_in(scenario), nowhere))
                problem = f'There is no room or zone "{name}". Use one of {known[:300]}.'
                yield problem_with(f"groups.{number}.{key}", problem)


def _of_days(scenario: Settings) -> Iterator[InputError]:
    for number, group in enumerate(scenario.groups, start=1):
        if any(len(each.places) > 1 for each in group.schedule):
            problem = "In a facility a visit has one place. Only a building takes a list."
            yield problem_with(f"groups.{number}.schedule", problem)
        if not all(hours for _, hours, _ in group.day):
            problem = f"{group.name} would go to two places at once. Give each its own time."
            yield problem_with(f"groups.{number}.schedule", problem)
    if has_schedules(scenario) and not 0 < hours_per_step(scenario) <= 6:
        problem = "A daily schedule needs a real unit of time, and steps of at most 6 hours."
        yield problem_with("run.time_unit", problem)


def _of_start(scenario: Settings) -> Iterator[InputError]:
    spot = scenario.population.seed_position
    if spot == RANDOM or not has_barriers(scenario):
        return
    (x, y), where = spot, f"The first cases at {spot[0]:g}, {spot[1]:g} would be"
    for number, area in enumerate(scenario.forbidden_areas, start=1):
        if area.contains(x, y):
            problem = f"{where} inside forbidden area {number}. Move either."
            yield problem_with("population.seed_position", problem, spot)
    away = distances(layout_of(scenario).walls, np.array(spot))
    if (away < 1e-6 * max(scenario.world.width, scenario.world.height)).any():
        problem = f"{where} inside a wall. Move them to one side."
        yield problem_with("population.seed_position", problem, spot)


def _of_groups(scenario: Settings) -> Iterator[InputError]:
    people, sizes = scenario.population, {each.name: each.size for each in scenario.groups}
    names = Counter([ANY_GROUP, "", *(each.name for each in scenario.groups)])
    for number, group in enumerate(scenario.groups, start=1):
        if names[group.name] > 1:
            problem = f'The name "{group.name}" is taken or empty. Use another.'
            yield problem_with(f"groups.{number}.name", problem)
    if sum(sizes.values()) != people.size:
        yield problem_with(
            "population.size",
            f"The groups add up to {sum(sizes.values())}, and the population is {people.size}. "
            "Make them equal, and at least 1.",
        )
    named = (
        {"population.first_group": people.first_group} if people.first_group != ANY_GROUP else {}
    )
    for number, pair in enumerate(scenario.mixing, start=1):
        named |= {f"mixing.{number}.source": pair.source, f"mixing.{number}.target": pair.target}
    for key, name in named.items():
        if name not in sizes:
            yield problem_with(key, f'There is no group "{name}". Use one of {", ".join(sizes)}.')
    if len({(each.source, each.target) for each in scenario.mixing}) < len(scenario.mixing):
        yield problem_with("mixing", "A pair of groups is there twice. Give each once.")
    if sizes.get(people.first_group, people.size) < people.infected:
        yield problem_with(
            "population.first_group",
            f"{people.first_group} has fewer members than the {people.infected} first cases. "
            "Use fewer first cases, or another group.",
        )
