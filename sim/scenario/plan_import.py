"""Bringing an imported plan into a building that has rooms and people already."""

from collections.abc import Mapping
from statistics import mode
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.scenario.drawing import MOST_LINES, packed, unpacked
from sim.scenario.edit import Edit, edit_of
from sim.scenario.floor_plan import extent_of, places_in
from sim.scenario.floors import floors_of, room_at
from sim.scenario.model import Scenario
from sim.scenario.references.names import references_to, renaming
from sim.scenario.references.pairing import Heirs
from sim.scenario.room_edits import moved, moved_lines, unused_name
from sim.scenario.sections.plan import Place, Room
from sim.scenario.settings import Settings
from sim.scenario.words import listed

_GAP_METRES = 2
_OF_THE_AIR = ("ceiling", "air_changes", "cleaner")
_AIR_NOTE = "New rooms have the ceiling and the ventilation that most of the old ones have."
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
    """For each place in use that the plan has no room for by name: the likeliest of its rooms.

    That is the nearest in size among those that no other has taken. A zone goes with its room.
    """
    areas = dict(zip((each.name for each in plan.rooms), floors_of(plan).areas, strict=True))
    heirs, free = {}, [name for name in areas if name not in places_in(scenario)]
    own_areas = floors_of(scenario).areas
    wanted = {name for name in places_in(scenario) if _is_used(scenario, name)}
    hosts = {each.name: room_at(scenario, each.middle) for each in scenario.zones}
    hosting = {host for name, host in hosts.items() if name in wanted}
    successors = {}
    for place in np.argsort(-own_areas, kind="stable").tolist():
        name = heir = scenario.rooms[place].name
        if name not in areas and (name in wanted or place in hosting):
            heir = min(free or areas, key=lambda each: abs(np.log(areas[each] / own_areas[place])))
            free = [each for each in free if each != heir]
        successors[place] = heirs[name] = heir
    for name, host in hosts.items():
        if host is not None:
            heirs[name] = successors[host]
    return {
        name: heirs[name] for name in places_in(scenario) if name in wanted & {*heirs} - {*areas}
    }


def replacing_plan(scenario: Scenario, plan: Settings, heirs: Mapping[str, str]) -> Edit:
    """Its rooms take the place of the building's. `heirs` is as `likely_heirs` gives it.

    A room keeps the air of the one that it stands for. Zones outdoors stay, beside the plan.
    """
    names = [each.name for each in plan.rooms]
    successors = [heirs.get(each.name, each.name) for each in scenario.rooms]
    rooms = [dict(each) | _usual_air(scenario) for each in plan.rooms]
    for old, name in reversed([*zip(scenario.rooms, successors, strict=True)]):
        if name in names:
            rooms[names.index(name)] |= old.model_dump(include={*_OF_THE_AIR})
    outdoors = [
        each
        for each in scenario.zones
        if room_at(scenario, each.middle) is None and each.name not in names
    ]
    right = _width_of(plan) + _GAP_METRES - min((each.x for each in outdoors), default=0)
    new_names = {(_list_of(places_in(scenario)[old]), old): new for old, new in heirs.items()}
    changes = {
        **renaming(scenario, new_names),
        **{key: plan[key] for key in ("doors", *_LINES)},
        "rooms": rooms,
        "zones": [moved(each, right, 0) for each in outdoors],
        "walls": [],
        "picture.data": "",
    }
    known: dict[str, Heirs] = {key: [None] * len(scenario[key]) for key in ("doors", "walls")}
    known["rooms"] = [names.index(name) if name in names else None for name in successors]
    known["zones"] = [outdoors.index(each) if each in outdoors else None for each in scenario.zones]
    moves = [f"{old} is now {new}" for old, new in heirs.items()]
    note = f"In the weeks, {listed(moves, most=3)}. " if moves else ""
    return edit_of(scenario, changes, known)._replace(note=note + _AIR_NOTE)


def _is_used(scenario: Scenario, name: str) -> bool:
    list_key = _list_of(places_in(scenario)[name])
    in_a_measure = any(
        text.startswith(f"{list_key}.{name}.") or text.endswith(f"={name}")
        for measure in scenario.measures
        for text in measure.changes
    )
    return in_a_measure or bool(references_to(scenario, list_key, name))


def _list_of(place: Place) -> str:
    return "rooms" if isinstance(place, Room) else "zones"


def _width_of(plan: Settings) -> float:
    drawn = unpacked(plan.drawing.walls)[:, ::2].max(initial=0)
    return round(max(extent_of(plan)[0], float(drawn)), 2)


def _usual_air(scenario: Scenario) -> dict[str, Any]:
    """That of most of its rooms."""
    return {
        name: mode(getattr(each, name) for each in scenario.rooms)
        for name in ("ceiling", "air_changes")
    }
