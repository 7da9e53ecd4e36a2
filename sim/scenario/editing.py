"""Edits as a user means them: one change can call for another."""

import math
from collections.abc import Mapping
from itertools import count
from typing import Any

from sim.scenario.derived import by_country, is_building, is_local
from sim.scenario.floor_plan import PLAN_LISTS, extent_of, layout_of, places_in
from sim.scenario.model import Scenario
from sim.scenario.parameter import TIME
from sim.scenario.presets import presets
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE, AWAY, Visit
from sim.scenario.sections.policy import kinds_in
from sim.scenario.settings import PARAMETERS, keys_of
from sim.scenario.units import SECONDS

_NAMED = {"rooms": "Room", "zones": "Zone", "groups": "Group", "regions": "Region"}


def adding(scenario: Scenario, list_key: str, values: Mapping[str, object]) -> dict[str, Any]:
    """The changes that put one more item at the end of a list."""
    values = {**_usual_values(scenario, list_key), **values}
    changes: dict[str, Any] = {list_key: [*scenario[list_key], values]}
    if list_key == "outbreaks" and not scenario.outbreaks:
        changes["population.infected"] = 0  # or the region would be lost among the random cases
    if list_key == "centres":
        changes["population.layout"] = "clusters"
    if is_building(scenario):
        return changes
    if list_key in ("walls", "rooms", "forbidden_areas") or list_key.endswith("schedule"):
        changes["world.boundary"] = "walls"
    if list_key.endswith("schedule") and scenario.run.time_unit == "none":
        changes["run.time_unit"] = "minutes"
    return changes


def intervention(scenario: Scenario, kind: str, step: int) -> dict[str, object]:
    """A policy that leaves a run as it is up to a step."""
    return {"kind": kind, "start": float(f"{step * scenario.run.time_step:.15g}")}


def _usual_values(scenario: Scenario, list_key: str) -> dict[str, object]:
    """A new item that suits the scenario."""
    values: dict[str, object] = {}
    width, height = extent_of(scenario)
    if list_key in _NAMED:
        taken = {*places_in(scenario), *(each.name for each in scenario.groups + scenario.regions)}
        names = (f"{_NAMED[list_key]} {n}" for n in count(len(scenario[list_key]) + 1))
        values["name"] = next(name for name in names if name not in taken)
    if list_key == "measures":
        values["name"] = f"Measure {len(scenario.measures) + 1}"
    elif list_key == "outbreaks" and by_country(scenario):  # the usual one would hold a billion
        values |= {"radius": 1.8, "share": 0.04}
    elif list_key == "groups":
        size = scenario.population.size
        values["size"] = max(size // 10, 1) if scenario.groups else size
        if is_building(scenario):
            values["schedule"] = working_week(next(iter(places_in(scenario)), AWAY))
    elif list_key == "rooms" and is_building(scenario):
        like = scenario.rooms[-1].model_dump(include={"ceiling", "air_changes"})
        values |= {"x": width, "y": 0, "width": 5, "height": 5, **like}
    elif list_key == "walls":
        values |= {"x1": width / 2, "y1": height / 4, "x2": width / 2, "y2": height * 3 / 4}
    elif list_key == "doors":
        walls = layout_of(scenario).walls
        x, y = (walls[-1, :2] + walls[-1, 2:]) / 2 if len(walls) else (width / 2, height / 2)
        values |= {"x": x, "y": y, "width": usual_door_width(scenario)}
    elif list_key in PLAN_LISTS:
        values |= {"x": width / 4, "y": height / 4, "width": width / 4, "height": height / 4}
    elif list_key.endswith("schedule"):
        taken_hours = {each.hour for each in scenario[list_key]}
        hours = (scenario.run.start_hour, 12, 13, 17, *range(25))
        values["hour"] = next(hour for hour in hours if hour not in taken_hours)
        places = [*places_in(scenario)] or [AWAY if is_building(scenario) else ANYWHERE]
        values["place"] = places[len(taken_hours) % len(places)]
        if is_building(scenario):
            values |= _next_entry(scenario[list_key])
    return values


def working_week(place: str) -> list[dict[str, object]]:
    return [
        {"hour": 9, "days": "mon-fri", "place": place, "activity": "desk"},
        {"hour": 17, "days": "mon-fri", "place": AWAY},
    ]


def _next_entry(week: tuple[Visit, ...]) -> dict[str, object]:
    """On the days and within the hours that people are there, so that nobody stays overnight."""
    present = [each for each in week if each.place != AWAY]
    if not present:
        return {}
    first, taken = min(each.hour for each in present), {each.hour % 24 for each in week}
    last = max((each.hour for each in week if each.hour > first), default=24)
    hours = (12, 13, *(first + (last - first) * n / 256 for n in (128, 64, 192, *range(1, 256))))
    free = (hour for hour in hours if first < hour < last and hour not in taken)
    return {"hour": next(free, 0.5), "days": present[0].days, "activity": present[0].activity}


def usual_door_width(scenario: Scenario) -> float:
    if scenario.doors:
        return scenario.doors[-1].width
    if is_building(scenario):
        return 0.9
    in_proportion = float(f"{max(scenario.world.width, scenario.world.height) / 15:.1g}")
    return {"metres": 1.2, "feet": 4}.get(scenario.world.length_unit, in_proportion)


def completed(scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, with those added without which they would be refused or do something else."""
    added: dict[str, Any] = {}
    if changes.keys() == {"run.time_unit"}:
        added |= in_time_unit(scenario, changes["run.time_unit"])
    if changes.get("population.layout") == "clusters" and not scenario.centres:
        added["centres"] = [{"latitude": 30}]
    if changes.get("population.layout") == "countries":
        added["world.surface"] = "earth"
    if changes.get("world.surface") == "plain" and by_country(scenario):
        added["population.layout"] = "uniform"
    size = changes.get("population.size", scenario.population.size)
    births = changes.get("births.enabled", scenario.births.enabled)
    if births and isinstance(size, int) and size > scenario.births.cap:
        added["births.cap"] = 2 * size
    if changes.get("world.kind", scenario.world.kind) != scenario.world.kind:
        # They belong to the facility's own size and edges, which another world resets.
        added |= {key: [] for key in (*PLAN_LISTS, "groups", "mixing", "measures") if scenario[key]}
        added["population.first_group"] = ANY_GROUP
        kinds = kinds_in(changes["world.kind"])
        kept = (each.kind in kinds and not is_local(scenario, each) for each in scenario.policies)
        if is_building(scenario) or not all(kept):
            added["policies"] = []
        if changes["world.kind"] == "building":
            added |= _starting_building(scenario)
        to_or_from = "building" in (changes["world.kind"], scenario.world.kind)
        if to_or_from and scenario.description in {each.description for each in presets().values()}:
            added |= {"name": "My building" if changes["world.kind"] == "building" else "Untitled"}
            added |= {"description": ""}
    return {**changes, **{key: value for key, value in added.items() if key not in changes}}


def _starting_building(scenario: Scenario) -> dict[str, Any]:
    """Twenty people who work in one room. A facility's plan is kept, if it is in metres."""
    named = [each.name for each in scenario.rooms if each.name]
    if named and scenario.uses("rooms") and scenario.world.length_unit == "metres":
        plan = {key: scenario[key] for key in ("rooms", "doors", "walls", "zones")}
    else:
        plan, named = {"rooms": [{"name": "Room 1", "width": 12, "height": 10}]}, ["Room 1"]
    group = {"name": "Staff", "size": 20, "schedule": working_week(named[0])}
    return {**plan, "groups": [group], "policies": [], "population.infected": 1}


def in_time_unit(scenario: Scenario, unit: str) -> dict[str, Any]:
    """The changes that give the same scenario in another unit of time: 48 hours become 2 days."""
    own, changes = scenario.run.time_unit, {"run.time_unit": unit}
    if own not in SECONDS or unit not in SECONDS or scenario.world.kind in ("swarm", "building"):
        return changes
    return {**changes, **stretched(scenario, SECONDS[own] / SECONDS[unit])}


def stretched(scenario: Scenario, factor: float) -> dict[str, Any]:
    """The changes that multiply every length of time, and leave each run as it is."""
    times = [key for key in keys_of(scenario) if PARAMETERS[key].unit == TIME]
    times += [
        f"genes.{number}.{end}"
        for number, gene in enumerate(scenario.genes, start=1)
        if gene.key in times
        for end in ("low", "high")
    ]
    return {
        key: min(_tidy(scenario[key] * factor), 1e12)
        for key in times
        if isinstance(scenario[key], float)
    }


def _tidy(number: float) -> float:
    """Without a rounding error, so that 50 hours are 50 again after they have been days."""
    short = float(f"{number:.10g}")
    return short if math.isclose(short, number, rel_tol=1e-14) else number
