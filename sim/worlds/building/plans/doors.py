"""Finding the doors between rooms: from swings, from gaps in the walls, and from door layers."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from sim.arrays import Floats
from sim.scenario.geometry import Floors, Segments
from sim.scenario.sections.plan import OPEN_DOOR
from sim.worlds.building.plans.barriers import Sorted
from sim.worlds.building.plans.scale import DOOR_WIDTHS

_REACHES = (0.12, 0.3, 0.5, 0.7)  # metres from a door, at which a room is looked for
_WIDEST_DOOR = 2.5


def doors_between(shapes: list[Any], lines: Sorted, gaps: Segments) -> list[dict[str, float]]:
    floors = Floors(tuple(tuple(each.exterior.coords) for each in shapes))
    outdoors = len(shapes)
    doors: list[dict[str, float]] = []
    for line, kind in _candidates(floors, lines, gaps):
        one, other = sorted(_rooms_beside(floors, line))
        width, middle = math.dist(line[:2], line[2:]), shapely.Point((line[:2] + line[2:]) / 2)
        # A gap to the outside is more likely a window.
        if one == other or (other == outdoors and kind != "swing") or width > _WIDEST_DOOR:
            continue
        reach = [((each["x"], each["y"]), max(width, each["width"]) / 2 + 0.2) for each in doors]
        if any(math.dist((middle.x, middle.y), spot) < radius for spot, radius in reach):
            continue
        sides = [shapes[room].exterior for room in (one, other) if room < outdoors]
        on_walls = shapely.get_coordinates(shapely.shortest_line(sides, middle))[::2]
        reaches_both = np.linalg.norm(on_walls[0] - on_walls[-1]) < 0.45 * width
        x, y = (on_walls.mean(axis=0) if reaches_both else on_walls[0]).round(2).tolist()
        doors.append({"x": x, "y": y, "width": round(width, 2)})
        if kind == "gap" and width > DOOR_WIDTHS[1]:
            doors[-1]["airflow"] = OPEN_DOOR
    return doors


def _candidates(floors: Floors, lines: Sorted, gaps: Segments) -> Iterator[tuple[Floats, str]]:
    """Lines that may lie in a doorway, the surest first."""
    yield from ((doorway, "swing") for doorway in lines.doorways)
    for pair in lines.radii.reshape(-1, 2, 4):
        # A wall is drawn through this door. Shut, it lies in that wall, and open in a room.
        middles = shapely.points((pair[:, :2] + pair[:, 2:]) / 2)
        rooms = floors.rooms_at(shapely.get_coordinates(middles))
        depths = [
            each.distance(floors.shapes[room].boundary) if room < len(floors.shapes) else 0
            for each, room in zip(middles, rooms, strict=True)
        ]
        yield pair[int(np.argmin(depths))], "swing"
    yield from ((gap, "gap") for gap in gaps)
    drawn = lines.openings
    lengths = np.linalg.norm(drawn[:, 2:] - drawn[:, :2], axis=1)
    yield from (
        (drawn[place], "drawn") for place in np.argsort(-lengths) if lengths[place] > DOOR_WIDTHS[0]
    )


def _rooms_beside(floors: Floors, line: Floats) -> list[int]:
    along, outdoors = line[2:] - line[:2], len(floors.shapes)
    across = along[::-1] * (1, -1) / np.linalg.norm(along)
    offsets = np.outer([1, -1], _REACHES)[..., np.newaxis] * across
    rooms = floors.rooms_at(((line[:2] + line[2:]) / 2 + offsets).reshape(-1, 2)).reshape(2, -1)
    return [next((room for room in side if room < outdoors), outdoors) for side in rooms.tolist()]
