"""Finding rooms: with doors and names in a drawing, or in the space that is clicked in."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.errors import InputError
from sim.scenario.edits.editing import Edit, adding, edit_of
from sim.scenario.geometry import Segments, closed, room_at, uncut_walls
from sim.scenario.model import Scenario
from sim.scenario.parameters.drawing import MOST_LINES, packed, unpacked
from sim.scenario.parameters.parameter import Point
from sim.scenario.sections.plan import DOORS, ROOMS, Wall
from sim.worlds.building.editing.room_edits import SMALLEST_M2, carving, largest_part, shape_values
from sim.worlds.building.plans.barriers import as_shapes, on_layers, sort_lines, usual_layers
from sim.worlds.building.plans.doors import doors_between
from sim.worlds.building.plans.dxf_file import DxfDrawing, read_drawing
from sim.worlds.building.plans.names import label_of, unique_names
from sim.worlds.building.plans.scale import UNITS, bulk_of, likely_unit
from sim.worlds.building.plans.spaces import spaces_of
from sim.worlds.building.plans.vocabulary import is_outdoors, names_a_room

# In metres, or square metres.
_SMALLEST_ROOM, _NARROWEST_ROOM, _THICKEST_STUB = 1.5, 0.85, 0.16
_LARGEST_SHAFT, _LENGTHS, _SURROUNDINGS = 4, (1.5, 2000), 0.5


@dataclass(frozen=True, eq=False)
class FoundPlan:
    tables: dict[str, Any]
    """A scenario's rooms, doors and drawing. The largest room is first."""
    origin: Floats
    """The drawing's point that is the plan's 0, 0."""
    scale: float
    """In metres to a unit of the drawing."""
    size: tuple[float, float]
    """Of the walls together, in metres."""
    notes: tuple[str, ...]


def plan_in(path: Path, unit: str | None, wanted: Sequence[str]) -> FoundPlan:
    if unit is not None and unit not in UNITS:
        raise InputError(f'There is no unit "{unit}". Use {", ".join(UNITS)}.')
    drawing = read_drawing(path)
    layers = [name for each in wanted for name in _layers_meant(drawing, each)] or usual_layers(
        drawing
    )
    notes = [f"The walls are taken from the layers {', '.join(layers)}."]
    if unit is None:
        unit, why = likely_unit(drawing, drawing.lines["ends"][on_layers(drawing, layers)])
        notes.append(f"{why} If the size is wrong, give the unit.")
    plan = find_plan(drawing, layers, UNITS[unit], notes)
    if not plan.tables["rooms"]:
        raise InputError(
            f"No rooms were found in {path.name}, taken as {plan.size[0]:.3g} × {plan.size[1]:.3g} "
            "m. Check the unit and the layers, or import it in the window and close its gaps there."
        )
    return plan


def _layers_meant(drawing: DxfDrawing, wanted: str) -> list[str]:
    known = drawing.line_counts()
    exact = [name for name in known if name.casefold() == wanted.casefold()]
    if found := exact or [name for name in known if name.casefold().endswith(wanted.casefold())]:
        return found
    listed = ", ".join(known)[:2000]
    raise InputError(f'{drawing.name} has no lines on a layer "{wanted}". It has: {listed}')


def find_plan(
    drawing: DxfDrawing, layers: Collection[str], scale: float, notes: Sequence[str] = ()
) -> FoundPlan:
    chosen = drawing.lines["ends"][on_layers(drawing, layers)]
    if not len(chosen):
        raise InputError("Choose at least one layer with walls.")
    bulk = bulk_of(chosen)
    width, depth = (np.ptp(bulk, axis=0) * scale).tolist()
    if not _LENGTHS[0] <= max(width, depth) <= _LENGTHS[1]:
        raise InputError(
            f"At this scale the plan would be {width:,.4g} × {depth:,.4g} m. Choose another unit: "
            f"a plan can be {_LENGTHS[0]} to {_LENGTHS[1]:,} m long."
        )
    origin = bulk[0] - _SURROUNDINGS / scale
    seen = (0, 0, width + 2 * _SURROUNDINGS, depth + 2 * _SURROUNDINGS)
    lines = sort_lines(drawing, layers, scale, origin)
    if len(barriers := _within(np.vstack((lines.barriers, lines.doorways)), seen)) > MOST_LINES:
        raise InputError(
            f"These layers have more than {MOST_LINES:,} lines. Choose only those with walls."
        )
    labels, notes = drawing.labels.copy(), list(notes)
    labels["at"], labels["height"] = (labels["at"] - origin) * scale, labels["height"] * scale
    while True:
        spaces = spaces_of(barriers, lines.doorways)
        shapes = sorted(filter(_is_a_room, spaces.shapes), key=lambda each: -round(each.area, 1))
        if not (framed := _framed(shapes, barriers, labels)):
            break
        barriers = barriers[shapely.intersects(framed, as_shapes(barriers))]
        notes.append("A frame around the building is left out.")
    if len(shapes) > ROOMS.most:
        raise InputError(
            f"That makes {len(shapes):,} rooms, and the limit is {ROOMS.most}. Check the unit, "
            "choose fewer layers, or save one floor at a time."
        )
    outlines, found = [*map(without_stubs, shapes)], [label_of(each, labels) for each in shapes]
    if outdoors := [name for name in found if is_outdoors(name)]:
        notes.append(f"Left out as outdoors: {', '.join(outdoors)}.")
        outlines = [
            each for each, name in zip(outlines, found, strict=True) if name not in outdoors
        ]
        found = [name for name in found if name not in outdoors]
    doors = doors_between(outlines, lines, spaces.gaps)[: DOORS.most] if outlines else []
    entrances = shapely.multipoints([(each["x"], each["y"]) for each in doors] or np.zeros((0, 2)))
    # A small space with no name and no way in is the inside of a thick wall, or a shaft.
    kept = [
        place
        for place, each in enumerate(outlines)
        if found[place] or each.area >= _LARGEST_SHAFT or shapely.dwithin(each, entrances, 0.2)
    ]
    names, outlines = unique_names([found[at] for at in kept]), [outlines[at] for at in kept]
    details = _within(lines.details, seen)
    if len(details) > MOST_LINES // 4:
        details = details[:0]
        notes.append("The drawing's furniture has too many lines, and is left out.")
    rooms = [
        {"name": name, **shape_values(each)} for name, each in zip(names, outlines, strict=True)
    ]
    drawn = {"drawing.walls": packed(barriers), "drawing.details": packed(details)}
    tables = {"rooms": rooms, "doors": doors, **drawn}
    return FoundPlan(tables, origin, scale, (width, depth), tuple(notes))


def _within(lines: Segments, box: tuple[float, ...]) -> Segments:
    inside = ((lines >= box[:2] * 2) & (lines <= box[2:] * 2)).all(axis=1)
    cut = shapely.clip_by_rect(as_shapes(lines[~inside]), *box)
    return np.vstack((lines[inside], shapely.get_coordinates(cut).reshape(-1, 4)))


def _is_a_room(space: Any) -> bool:
    return bool(space.area >= _SMALLEST_ROOM and not space.buffer(-_NARROWEST_ROOM / 2).is_empty)


def _framed(spaces: list[Any], barriers: Segments, labels: NDArray[Any]) -> Any:
    """The building's outline, if the largest space is only what a frame or a fence encloses.

    That is a single line around nearly all other rooms, and no room's name stands between.
    """
    if not (spaces and spaces[0].interiors):
        return None
    whole = shapely.Polygon(spaces[0].exterior)
    inner = max(
        shapely.polygons(shapely.get_rings(spaces[0])[1:]), key=lambda each: each.convex_hull.area
    ).convex_hull
    enclosed = sum(each.area for each in spaces[1:] if inner.contains(each))
    if enclosed <= 0.7 * sum(each.area for each in spaces[1:]) or inner.area < 0.1 * whole.area:
        return None
    beyond = whole.buffer(0.6).difference(whole.buffer(0.05))
    is_double = (
        shapely.length(shapely.intersection(beyond, as_shapes(barriers))).sum() > whole.length / 2
    )
    texts = labels["text"][shapely.contains_xy(spaces[0].difference(inner), *labels["at"].T)]
    named = any(names_a_room(text) and len(text.split()) <= 3 for text in texts)
    hulls = shapely.convex_hull(shapely.get_rings(spaces[0])[1:])
    return None if is_double or named else shapely.union_all(hulls)


def without_stubs(space: Any) -> Any:
    """Its outline, without door leaves and other thin things that stick into it."""
    return shapely.Polygon(largest_part(closed(space, _THICKEST_STUB)).exterior)


def filling(scenario: Scenario, point: Point) -> Edit:
    """Make a room of the space around a point, up to the drawing and the walls."""
    host, spot = room_at(scenario, point), shapely.Point(point)
    outlines = [each.outline for place, each in enumerate(scenario.rooms) if place != host]
    # Rooms that are there already count as walls only where the drawing alone leaves it open.
    for rooms in ((), scenario.rooms):
        spaces = _spaces_in(scenario.drawing.walls, scenario.walls, rooms)
        if space := next((each for each in spaces if each.contains(spot)), None):
            break
    else:
        raise InputError(
            "This is open to the outside. Draw a wall across the gap, and click here again.",
            spot=point,
        )
    own = without_stubs(space).difference(
        shapely.union_all([shapely.Polygon(each) for each in outlines])
    )
    own = min(shapely.get_parts(own), key=spot.distance, default=own)
    if own.area < SMALLEST_M2:
        raise InputError("This is too small for a room.", spot=point)
    if host is not None:
        within = own.intersection(shapely.Polygon(scenario.rooms[host].outline))
        return carving(scenario, host, largest_part(within))
    return edit_of(scenario, adding(scenario, "rooms", shape_values(own)))


@lru_cache(maxsize=2)
def _spaces_in(drawing: str, walls: tuple[Wall, ...], rooms: tuple[Any, ...]) -> list[Any]:
    return spaces_of(np.vstack((unpacked(drawing), uncut_walls(walls, rooms)))).shapes
