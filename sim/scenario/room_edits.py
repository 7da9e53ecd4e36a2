"""Making, splitting and merging a building's rooms. Each function gives the changes for it."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np
import shapely
from shapely.ops import split

from sim.errors import InputError
from sim.scenario.drawing import packed, unpacked
from sim.scenario.editing import adding
from sim.scenario.floors import SQUARE, closed, floors_of, room_names
from sim.scenario.list_parameters import Outline
from sim.scenario.model import Scenario
from sim.scenario.parameter import Point
from sim.scenario.references import references_to, renaming
from sim.scenario.sections.groups import ANYWHERE, AWAY, NOWHERE
from sim.scenario.sections.plan import OPEN_DOOR

SMALLEST_M2 = 0.5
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


def room_at(scenario: Scenario, point: Point) -> int | None:
    """Its place in the list."""
    place = int(floors_of(scenario).rooms_at(np.array([point]))[0])
    return place if place < len(scenario.rooms) else None


def drawing(scenario: Scenario, corners: Sequence[Point]) -> dict[str, Any]:
    """Add a room. If it reaches below 0, the whole plan moves up or right to make way."""
    shift = -np.min([*corners, (0, 0)], axis=0)
    shape = shapely.Polygon(np.add(corners, shift).round(6))
    left, lower, right, upper = shape.bounds
    box = {
        "x": left,
        "y": lower,
        "width": round(right - left, 6),
        "height": round(upper - lower, 6),
    }
    is_a_box = shape.is_valid and shape.equals(shape.envelope)
    changes = adding(
        scenario, "rooms", box if is_a_box else {"corners": list(shape.exterior.coords)[:-1]}
    )
    if not shift.any():
        return changes
    moved = _shifted(scenario, *shift.tolist())
    return moved | {"rooms": [*moved["rooms"], changes["rooms"][-1]]}


def _shifted(scenario: Scenario, right: float, up: float) -> dict[str, Any]:
    def moved(item: Any) -> dict[str, Any]:
        values = dict(item.model_dump())
        for name in values.keys() & {"x", "x1", "x2", "y", "y1", "y2"}:
            values[name] = round(values[name] + (right if name[0] == "x" else up), 6)
        if values.get("corners"):
            values["corners"] = np.add(values["corners"], (right, up)).round(6).tolist()
        return values

    changes: dict[str, Any] = {
        key: [*map(moved, scenario[key])] for key in ("rooms", "doors", "walls", "zones")
    }
    for key in ("drawing.walls", "drawing.details"):
        changes[key] = packed(np.add(unpacked(scenario[key]), (right, up, right, up)))
    if scenario.picture.data:
        changes |= {"picture.x": scenario.picture.x + right, "picture.y": scenario.picture.y + up}
    return changes


def splitting(scenario: Scenario, points: Sequence[Point]) -> dict[str, Any]:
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
    return _in_two(scenario, place, parts[0], parts[1]) | {"doors": [*scenario.doors, door]}


def _prolonged(line: Any, length: float) -> Any:
    points = shapely.get_coordinates(shapely.remove_repeated_points(line))
    outwards = points[[0, -1]] - points[[1, -2]]
    points[[0, -1]] += length * outwards / np.linalg.norm(outwards, axis=1, keepdims=True)
    return shapely.LineString(points)


def carving(scenario: Scenario, place: int, part: Any) -> dict[str, Any]:
    """A part of a room becomes a room of its own."""
    whole = shapely.Polygon(scenario.rooms[place].outline)
    rest = largest_part(whole.difference(part).buffer(-0.1, **SQUARE).buffer(0.1, **SQUARE))
    if rest.area < 2 * SMALLEST_M2:
        raise InputError(
            f"This is {room_names(scenario)[place]} already. To make two rooms of it, use Split.",
            spot=scenario.rooms[place].middle,
        )
    return _in_two(scenario, place, rest, part)


def _in_two(scenario: Scenario, place: int, kept: Any, new: Any) -> dict[str, Any]:
    """The new room has the old one's ceiling and air changes, but not its cleaner."""
    rooms, old = [each.model_dump() for each in scenario.rooms], scenario.rooms[place]
    taken = [each.name for each in (*scenario.rooms, *scenario.zones)]
    name = unused_name(
        room_names(scenario)[place].rstrip("0123456789 ") or "Room", [*taken, "Room"]
    )
    rooms.append(rooms[place] | shape_values(new) | {"name": name, "cleaner": 0})
    rooms[place] = old.model_dump() | shape_values(kept)
    return {"rooms": rooms}


def merging(scenario: Scenario, first: int, second: int) -> dict[str, Any]:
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
    rooms[first] |= shape_values(whole) | {"name": name, "cleaner": one.cleaner + other.cleaner}
    del rooms[second]
    inside = whole.buffer(-0.1)
    doors = [each for each in scenario.doors if not shapely.contains_xy(inside, each.x, each.y)]
    renamed = renaming(scenario, "rooms", other.name, name) if other.name else {}
    return {"rooms": rooms, "doors": doors, **renamed}


def with_plan(scenario: Scenario, plan: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The changes that put other rooms under the same people, and the places that are lost.

    Whoever went to a lost place goes to the largest room, which has to be the first.
    """
    names, changes = [each["name"] for each in plan["rooms"]], {**plan, "zones": [], "walls": []}
    lost = []
    for list_key in ("rooms", "zones"):
        for old in (each.name for each in scenario[list_key] if each.name not in ("", *names)):
            keys = references_to(scenario, list_key, old)
            lost += [old] * bool(keys)
            for key in keys:
                places = [scenario[key]] if isinstance(scenario[key], str) else scenario[key]
                changes[key] = [each for each in places if each in names] or names[0]
    return changes | {"picture.data": ""}, lost
