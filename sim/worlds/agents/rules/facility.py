"""The facility's keys, checks and edits."""

from collections.abc import Iterator
from itertools import starmap

import numpy as np

from sim.errors import InputError, problem_with
from sim.scenario.conflicts import Conflicts, place_conflicts
from sim.scenario.derived import hours_per_step
from sim.scenario.edits.editor import Editor
from sim.scenario.geometry import distances, layout_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import day_and_time
from sim.scenario.parameters.parameter import RANDOM, show_value
from sim.scenario.rules import Overrides, key_set
from sim.scenario.sections.world import EDGES
from sim.scenario.settings import Settings
from sim.worlds.agents.derived import has_barriers, has_schedules, may_never_end
from sim.worlds.agents.rules.shared import LIMITS, WANDERING_KEYS, WITH_A_DISEASE, AgentRules

# The facility's million steps are meant for runs that end by themselves.
_STEPS_IF_ENDLESS = 5000
# Positions have 24 bits, so a much shorter move would be rounded away without a word.
_SHORTEST_STEP_PER_SIDE = 1e-6
_ROUNDING = 1e-9


_OVERRIDES: Overrides = {
    **LIMITS,
    "world.boundary": {"options": {name: EDGES[name] for name in ("periodic", "walls")}},
    "disease.model": WITH_A_DISEASE,
    "groups.N.schedule": {"most": 24},
}


class FacilityRules(AgentRules):
    keys = WANDERING_KEYS | key_set(
        run="start_hour",
        world="width height boundary length_unit grid",
        population="seed_position",
        movement="step walking_step walking_transmission freeze_in_contact",
        picture="*",
        walls="*",
        rooms="name x y width height",
        doors="x y width",
        zones="*",
        forbidden_areas="*",
        groups="start",
        groups_schedule="hour place",
    )
    overrides = _OVERRIDES

    def usual_duration(self, scenario: Scenario) -> float | None:
        return _STEPS_IF_ENDLESS * scenario.run.time_step if may_never_end(scenario) else None

    def conflicts(self, scenario: Scenario) -> Iterator[InputError]:
        yield from starmap(problem_with, _in_facility(scenario))
        for check in (super().conflicts, _of_shapes, place_conflicts, _of_days, _of_start):
            yield from check(scenario)

    def clock_at(self, scenario: Settings, step: int) -> str:
        if not has_schedules(scenario):
            return ""
        day, time = day_and_time(scenario.run.start_hour + step * hours_per_step(scenario))
        return f"day {day + 1}, {time}"


class FacilityEditor(Editor):
    def new_item(self, scenario: Scenario, list_key: str) -> dict[str, object]:
        if list_key != "doors" or scenario.doors:
            return {}
        in_proportion = float(f"{max(scenario.world.width, scenario.world.height) / 15:.1g}")
        return {"width": {"metres": 1.2, "feet": 4}.get(scenario.world.length_unit, in_proportion)}

    def needed_by_item(self, scenario: Scenario, list_key: str) -> dict[str, object]:
        changes: dict[str, object] = {}
        if list_key in ("walls", "rooms", "forbidden_areas") or list_key.endswith("schedule"):
            changes["world.boundary"] = "walls"
        if list_key.endswith("schedule") and scenario.run.time_unit == "none":
            changes["run.time_unit"] = "minutes"
        return changes


def _in_facility(scenario: Settings) -> Conflicts:
    world, position = scenario.world, scenario.population.seed_position
    if position != RANDOM and not (
        0 <= position[0] <= world.width and 0 <= position[1] <= world.height
    ):
        yield (
            "population.seed_position",
            f"The first cases at {show_value(position)} would be outside the "
            f"{world.width:g} × {world.height:g} facility. Move them or make it larger.",
        )
    shortest = max(world.width, world.height) * _SHORTEST_STEP_PER_SIDE
    if 0 < scenario.movement.step < shortest:
        yield (
            "movement.step",
            f"A step of {scenario.movement.step:g} is too short to measure in a facility this "
            f"large. Use 0 or at least {shortest:g}, or a smaller facility.",
        )


def _of_shapes(scenario: Settings) -> Iterator[InputError]:
    world = scenario.world
    if world.boundary != "walls" and (has_barriers(scenario) or has_schedules(scenario)):
        problem = 'A floor plan or a schedule needs outer walls. Use the edges "walls".'
        yield problem_with("world.boundary", problem)
    for number, room in enumerate(scenario.rooms, start=1):
        if room.corners:
            problem = "A facility's rooms are rectangles. Only a building's can have corners."
            yield problem_with(f"rooms.{number}.corners", problem, room.middle)
    corners = {"walls": [(max(each.x1, each.x2), max(each.y1, each.y2)) for each in scenario.walls]}
    corners["doors"] = [(each.x, each.y) for each in scenario.doors]
    for key in ("rooms", "zones", "forbidden_areas"):
        corners[key] = [each.edges[2:] for each in scenario[key]]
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
