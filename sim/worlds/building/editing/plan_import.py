"""Bringing an imported plan into a building that has rooms and people already."""

import re
from collections.abc import Mapping
from statistics import mode
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.scenario.edits.editing import Edit, edit_of
from sim.scenario.edits.reshaping import placed_in
from sim.scenario.geometry import extent_of, floors_of, places_in, room_at, room_names
from sim.scenario.model import Scenario
from sim.scenario.parameters.drawing import MOST_LINES, packed, unpacked
from sim.scenario.references.names import renaming
from sim.scenario.references.pairing import Heirs
from sim.scenario.sections.plan import Zone
from sim.scenario.settings import Settings
from sim.typesetting import listed
from sim.worlds.building.editing.room_edits import moved, moved_lines, unused_name, users_of_room

_GAP_METRES = 2
_OF_THE_AIR = ("ceiling", "air_changes", "cleaner")
_AIR_NOTE = "Rooms that are new have the building's most usual ceiling and ventilation."
_LINES = ("drawing.walls", "drawing.details")


def adding_plan(scenario: Scenario, plan: Settings) -> Edit:
    """Its rooms come to the right of the building's, and nobody goes there yet."""
    right, taken, rooms = _width_of(scenario) + _GAP_METRES, [*places_in(scenario)], []
    for room in plan.rooms:
        taken.append(unused_name(room.name, taken))
        rooms.append(moved(room, right, 0) | _usual_air(scenario) | {"name": taken[-1]})
    changes: dict[str, Any] = {
        "rooms": [*scenario.rooms, *rooms],
        "doors": [*scenario.doors, *(moved(each, right, 0) for each in plan.doors)],
    }
    for key in _LINES:
        lines = np.vstack((unpacked(scenario[key]), moved_lines(plan[key], right, 0)))
        if len(lines) > MOST_LINES:
            raise InputError(f"Together the drawings have more than {MOST_LINES:,} lines.")
        changes[key] = packed(lines)
    note = "Nobody goes to the new rooms yet: send people there under Week. " + _AIR_NOTE
    return edit_of(scenario, changes)._replace(note=note)


def likely_heirs(scenario: Scenario, plan: Settings) -> dict[str, str]:
    """For each room that is in use, the likeliest of the plan's rooms to take over from it.

    That is the one of the same name, or else the nearest in size that no other has taken.
    """
    areas = dict(zip(room_names(plan), floors_of(plan).areas, strict=True))
    names, own_areas = room_names(scenario), floors_of(scenario).areas
    hosts = {room_at(scenario, each.middle) for each in scenario.zones}
    heirs, free = {}, [name for name in areas if name not in names]
    for place in np.argsort(-own_areas, kind="stable").tolist():
        if place in hosts or users_of_room(scenario, place):
            fitting = [names[place]] if names[place] in areas else free or areas
            misfit = {name: abs(np.log(areas[name] / own_areas[place])) for name in fitting}
            heirs[names[place]] = heir = min(misfit, key=misfit.__getitem__)
            free = [each for each in free if each != heir]
    return {name: heirs[name] for name in names if name in heirs}


def replacing_plan(scenario: Scenario, plan: Settings, heirs: Mapping[str, str]) -> Edit:
    """Its rooms take the place of the building's. `heirs` is as `likely_heirs` gives it.

    A room takes over the people, the air and the zones of the one that it stands for.
    """
    plan, heirs = _with_old_names(plan, heirs)
    places = {name: place for place, name in enumerate(room_names(plan))}
    successors = [places.get(heirs.get(name, name)) for name in room_names(scenario)]
    rooms = [dict(each) | _usual_air(scenario) for each in plan.rooms]
    for old, place in reversed([*zip(scenario.rooms, successors, strict=True)]):
        if place is not None:
            rooms[place] |= old.model_dump(include={*_OF_THE_AIR, "use", "air_handler", "supply"})
    zones = _zones_on(plan, scenario, successors)
    new_names = {("rooms", old): new for old, new in heirs.items()}
    for old_zone, zone in zip(scenario.zones, zones, strict=True):
        if zone.name != old_zone.name:
            new_names["zones", old_zone.name] = zone.name
    changes = renaming(scenario, new_names) | {key: plan[key] for key in ("doors", *_LINES)}
    changes |= {"rooms": rooms, "zones": zones, "walls": [], "picture.data": ""}
    known: dict[str, Heirs] = {key: [None] * len(scenario[key]) for key in ("doors", "walls")}
    known |= {"rooms": successors, "zones": [*range(len(zones))]}
    told = ["The old rooms' partitions are removed."] if scenario.walls else []
    moves = [f"{old} → {new}" for old, new in heirs.items() if old != new]
    note = f"New names: {listed(moves, most=3)}. {_AIR_NOTE}" if moves else _AIR_NOTE
    return edit_of(scenario, changes, known, told)._replace(note=note)


def _with_old_names(plan: Settings, heirs: Mapping[str, str]) -> tuple[Settings, dict[str, str]]:
    """A room that the drawing only numbers, as "Room 7", gets the name of the one it replaces."""
    names: dict[str, str] = {}
    for old, new in heirs.items():
        if re.fullmatch(r"Room \d+", new) and old not in places_in(plan):
            names.setdefault(new, old)
    rooms = (
        each.model_copy(update={"name": names.get(each.name, each.name)}) for each in plan.rooms
    )
    renamed = plan.model_copy(update={"rooms": tuple(rooms)})
    return renamed, {old: names.get(new, new) for old, new in heirs.items()}


def _zones_on(plan: Settings, scenario: Scenario, successors: Heirs) -> list[Zone]:
    """Each goes into its room's successor. Those outdoors come to lie beside the plan."""
    hosts = [room_at(scenario, each.middle) for each in scenario.zones]
    outdoors = (each.x for each, host in zip(scenario.zones, hosts, strict=True) if host is None)
    right, zones = _width_of(plan) + _GAP_METRES - min(outdoors, default=0), list[Zone]()
    for zone, host in zip(scenario.zones, hosts, strict=True):
        name = zone.name
        if name in places_in(plan):
            name = unused_name(
                name, [*places_in(plan), *places_in(scenario), *(z.name for z in zones)]
            )
        if host is None:
            zones.append(Zone(**moved(zone, right, 0) | {"name": name}))
        else:
            floor = floors_of(plan).shapes[successors[host] or 0]
            zones.append(placed_in(floor, zone.model_copy(update={"name": name}), zones))
    return zones


def _width_of(plan: Settings) -> float:
    drawn = unpacked(plan.drawing.walls)[:, ::2].max(initial=0)
    return round(max(extent_of(plan)[0], float(drawn)), 2)


def _usual_air(scenario: Scenario) -> dict[str, Any]:
    """That of most of its rooms."""
    return {
        name: mode(getattr(each, name) for each in scenario.rooms)
        for name in ("ceiling", "air_changes")
    }
