"""Making, splitting and merging a building's rooms."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

import numpy as np
import shapely
from shapely.ops import split

from sim.errors import InputError
from sim.scenario.edits.editing import Edit, adding, edit_of
from sim.scenario.geometry import SQUARE, Segments, areas_of, closed, room_at, room_names
from sim.scenario.model import Scenario
from sim.scenario.parameters.drawing import packed, unpacked
from sim.scenario.parameters.list_parameters import Outline
from sim.scenario.parameters.parameter import Point, Section
from sim.scenario.references.names import references_to, renaming
from sim.scenario.references.pairing import Heirs
from sim.scenario.references.positions import shifted
from sim.scenario.sections.common import AUTO
from sim.scenario.sections.groups import ANYWHERE, AWAY, NOWHERE
from sim.scenario.sections.plan import OPEN_DOOR, Room
from sim.scenario.settings import PARAMETERS
from sim.scenario.typed import length_in_words
from sim.typesetting import listed
from sim.worlds.building.derived import handlers_of, supplies_of
from sim.worlds.building.measures.editing.changes import parse_change

_ON_THE_PLAN = ("rooms", "doors", "walls", "zones")
SMALLEST_M2 = 0.5
_UNITS = "air_cleaner", "ventilation_unit"
_THICKEST_WALL, _ROUGHNESS = 0.8, 0.015


def shape_values(shape: Any) -> dict[str, Any]:
    """A room's keys for a polygon, to the centimetre. Its holes are left out."""
    whole, tolerance = shapely.Polygon(shape.exterior), _ROUGHNESS
    while len((plain := whole.simplify(tolerance)).exterior.coords) > Outline.most:
        tolerance *= 1.5
    plain = largest_part(shapely.set_precision(plain, 0.01)).simplify(0)
    left, lower, right, upper = (max(round(each, 2), 0.0) for each in plain.bounds)
    if plain.envelope.area - plain.area < 0.005 * plain.length:
        sides = {"width": round(right - left, 2), "height": round(upper - lower, 2)}
        return {"x": left, "y": lower, **sides, "corners": ()}
    corners = shapely.get_coordinates(plain.exterior)[:-1].round(2).clip(0).tolist()
    return {"corners": tuple(map(tuple, corners))}


def largest_part(shape: Any) -> Any:
    return max(shapely.get_parts(shape), key=lambda part: part.area, default=shapely.Polygon())


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """Such as "Office 2", if there is an "Office"."""
    names = (f"{wanted[:55]} {number}" if number > 1 else wanted[:60] for number in count(1))
    return next(name for name in names if name not in (*taken, AWAY, ANYWHERE, NOWHERE))


def drawing(scenario: Scenario, corners: Sequence[Point]) -> Edit:
    """Add a room. If it reaches below 0, the whole plan moves up or right to make way."""
    shift = -np.min([*corners, (0, 0)], axis=0)
    shape = shapely.Polygon(np.add(corners, shift).round(6))
    left, lower, right, upper = shape.bounds
    width, height = round(right - left, 6), round(upper - lower, 6)
    box = {"x": left, "y": lower, "width": width, "height": height}
    is_a_box = shape.is_valid and shape.equals(shape.envelope)
    changes = adding(
        scenario, "rooms", box if is_a_box else {"corners": list(shape.exterior.coords)[:-1]}
    )
    if not shift.any():
        return edit_of(scenario, changes)
    right, up = shift.tolist()
    new_room = changes["rooms"][-1]
    changes = {key: [moved(each, right, up) for each in scenario[key]] for key in _ON_THE_PLAN}
    changes["rooms"].append(new_room)
    for key in ("drawing.walls", "drawing.details"):
        changes[key] = packed(moved_lines(scenario[key], right, up))
    if scenario.picture.data:
        changes |= {"picture.x": scenario.picture.x + right, "picture.y": scenario.picture.y + up}
    known: dict[str, Heirs] = {key: [*range(len(scenario[key]))] for key in _ON_THE_PLAN}
    return edit_of(scenario, changes, known)


def moved(item: Section, right: float, up: float) -> dict[str, Any]:
    """The values of a room, a door, a wall or a zone that is moved."""
    return {name: shifted(name, value, (right, up)) for name, value in item}


def moved_lines(drawn: str, right: float, up: float) -> Segments:
    return np.add(unpacked(drawn), (right, up, right, up))


def splitting(scenario: Scenario, points: Sequence[Point]) -> Edit:
    """A line, which can be bent, cuts the room that its middle is in. Its ends go on to the walls.

    The two parts were one space, so an open doorway joins them.
    """
    line = shapely.LineString(points)
    centre = line.interpolate(0.5, normalized=True)
    middle = centre.x, centre.y
    if (place := room_at(scenario, middle)) is None or not line.length:
        raise InputError("Drag a line across the room that you want to split.", spot=middle)
    whole = shapely.Polygon(scenario.rooms[place].outline)
    chords = shapely.get_parts(shapely.line_merge(_prolonged(line, 1e4).intersection(whole)))
    cut = min(chords, key=centre.distance, default=line)
    parts = sorted(split(whole, _prolonged(cut, 0.01)).geoms, key=lambda part: -part.area)
    if len(parts) < 2 or parts[1].area < SMALLEST_M2:
        raise InputError("This line cuts next to nothing off the room.", spot=middle)
    corners = shapely.get_coordinates(cut)
    lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
    x, y = corners[lengths.argmax() :][:2].mean(axis=0).round(2).tolist()
    door = {"x": x, "y": y, "width": round(min(0.8 * lengths.max(), 2), 2), "airflow": OPEN_DOOR}
    edit = _in_two(scenario, place, parts[0], parts[1], {"doors": [*scenario.doors, door]})
    return edit._replace(note="An open doorway joins the two rooms.")


def _prolonged(line: Any, length: float) -> Any:
    points = shapely.get_coordinates(shapely.remove_repeated_points(line))
    outwards = points[[0, -1]] - points[[1, -2]]
    points[[0, -1]] += length * outwards / np.linalg.norm(outwards, axis=1, keepdims=True)
    return shapely.LineString(points)


def carving(scenario: Scenario, place: int, part: Any) -> Edit:
    """A part of a room becomes a room of its own."""
    whole = shapely.Polygon(scenario.rooms[place].outline)
    rest = largest_part(whole.difference(part).buffer(-0.1, **SQUARE).buffer(0.1, **SQUARE))
    if rest.area < 2 * SMALLEST_M2:
        raise InputError(
            f"This is {room_names(scenario)[place]} already. To make two rooms of it, use Split.",
            spot=scenario.rooms[place].middle,
        )
    return _in_two(scenario, place, rest, part, {})


def _in_two(scenario: Scenario, place: int, kept: Any, new: Any, more: Mapping[str, Any]) -> Edit:
    """The new room has the old one's ceiling and air changes, but not its cleaner."""
    rooms, old = [each.model_dump() for each in scenario.rooms], scenario.rooms[place]
    taken = [each.name for each in (*scenario.rooms, *scenario.zones)]
    name = unused_name(
        room_names(scenario)[place].rstrip("0123456789 ") or "Room", [*taken, "Room"]
    )
    share = new.area / (new.area + kept.area)
    rooms.append(
        rooms[place] | shape_values(new) | {"name": name, "cleaner": 0} | _part(old, share)
    )
    rooms[place] |= shape_values(kept) | _part(old, 1 - share)
    told = []
    if users := users_of_room(scenario, place):
        area = length_in_words(scenario, kept.area, 2)
        told.append(f"{old.title} keeps {area}. Only that part will count for {listed(users)}.")
    known: dict[str, Heirs] = {"rooms": [*range(len(scenario.rooms))]}
    return edit_of(scenario, {"rooms": rooms, **more}, known, told)


def _part(room: Room, share: float) -> dict[str, float]:
    """Of what the user has given for the whole room."""
    given = {name: getattr(room, name) for name in ("area", "supply")}
    return {name: float(f"{share * each:.4g}") for name, each in given.items() if each != AUTO}


def _together(scenario: Scenario, first: int, second: int) -> dict[str, Any]:
    """What two rooms add up to. The first one's air handler is kept, if it has one."""
    pair, handlers = [scenario.rooms[first], scenario.rooms[second]], handlers_of(scenario)
    values: dict[str, Any] = {"cleaner": sum(each.cleaner for each in pair)}
    if any(each.area != AUTO for each in pair):
        values["area"] = round(float(areas_of(scenario)[[first, second]].sum()), 2)
    if supplied := [each for each in (first, second) if handlers[each] >= 0]:
        values["air_handler"] = scenario.rooms[supplied[0]].air_handler
        if len(supplied) == 1 or any(each.supply != AUTO for each in pair):
            values["supply"] = round(float(supplies_of(scenario)[supplied].sum()), 2)
    return values


def users_of_room(scenario: Scenario, place: int, *, with_groups: bool = True) -> list[str]:
    """The groups, policies, measures and genes that point at a room, in words."""
    name, users = scenario.rooms[place].name, []
    for key in references_to(scenario, "rooms", name) if name else ():
        owner, number, *_ = key.split(".")
        item = scenario[owner][int(number) - 1]
        if owner != "groups":
            users.append(f"the {getattr(PARAMETERS[owner], 'noun', '')} “{item.title}”")
        elif with_groups:
            users.append(item.name)
    own = f"rooms.{place + 1}."
    for measure in scenario.measures:
        with suppress(InputError):  # its ranking says what is wrong with it
            changes = [parse_change(scenario, text) for text in measure.changes]
            if any(
                each.key.startswith(own) or (with_groups and name and each.value == name)
                for each in changes
            ):
                users.append(f"the measure “{measure.name}”")
    if any(gene.key.startswith(own) for gene in scenario.genes):
        users.append("the search")
    return list(dict.fromkeys(users))


def _second_cleaners(scenario: Scenario, both: set[str], merged: str) -> dict[str, Any]:
    """A policy that gave each of two rooms a cleaner gives one room only one, so it gets a twin."""
    changes: dict[str, Any] = {}
    lists = (f"measures.{number + 1}.policies" for number in range(len(scenario.measures)))
    for key in ("policies", *lists):
        twice = (p for p in scenario[key] if p.kind in _UNITS and both <= {*p.rooms})
        for number, policy in enumerate(twice, start=len(scenario[key]) + 1):
            values = dict(policy) | {"room": merged}
            changes |= {f"{key}.{number}.{name}": value for name, value in values.items()}
    return changes


def merging(scenario: Scenario, first: int, second: int) -> Edit:
    """The first room takes in the second, with the wall between them and whoever went there."""
    one, other = scenario.rooms[first], scenario.rooms[second]
    shapes = [shapely.Polygon(each.outline) for each in (one, other)]
    both = shapely.union_all(shapes)
    between = shapely.intersection_all(shapely.buffer(shapes, _THICKEST_WALL, **SQUARE))
    whole = both.union(closed(both, _THICKEST_WALL).intersection(between)).buffer(0.001, **SQUARE)
    if whole.geom_type != "Polygon":
        raise InputError("Only two rooms that share a wall can be merged.", spot=other.middle)
    name = one.name or other.name
    rooms = [each.model_dump() for each in scenario.rooms]
    rooms[first] |= shape_values(whole) | {"name": name} | _together(scenario, first, second)
    del rooms[second]
    inside = whole.buffer(-0.1)
    doors = [each for each in scenario.doors if not shapely.contains_xy(inside, each.x, each.y)]
    renamed = renaming(scenario, {("rooms", other.name): name}) if other.name else {}
    renamed |= _second_cleaners(scenario, {one.name, other.name}, name)
    heirs: Heirs = [place - (place > second) for place in range(len(scenario.rooms))]
    heirs[second] = heirs[first]
    told = [
        f"What was for {scenario.rooms[place].title} alone will hold for both: {listed(users)}."
        for place in (first, second)
        if (users := users_of_room(scenario, place, with_groups=False))
    ]
    edit = edit_of(scenario, {"rooms": rooms, "doors": doors, **renamed}, {"rooms": heirs}, told)
    if all(getattr(one, n) == getattr(other, n) for n in ("ceiling", "air_changes", "air_handler")):
        return edit
    return edit._replace(note=f"The whole room has the ceiling and the ventilation of {one.title}.")
