"""The floor that each of a building's rooms has to itself."""

from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from sim.scenario.parameter import Point
from sim.scenario.sections.plan import Door
from sim.scenario.settings import Settings

Outlines = tuple[tuple[Point, ...], ...]

SQUARE = {"join_style": "mitre", "mitre_limit": 3}
"""For shapely's `buffer`, to keep corners sharp."""
_NOTICEABLE_M2 = 0.25


class Floors:
    """Where rooms overlap, the floor is the smaller one's. So a room can lie inside another."""

    def __init__(self, outlines: Outlines) -> None:

        whole = np.array([shapely.Polygon(each) for each in outlines], object)
        self.crossed = np.flatnonzero(
            ~shapely.is_valid(whole) & (shapely.area(shapely.make_valid(whole)) > 0)
        )
        """The rooms whose sides cross each other."""
        whole = shapely.buffer(whole, 0)
        self._rank = np.argsort(np.argsort(shapely.area(whole), kind="stable"))
        self._tree = shapely.STRtree(whole)
        self.shapes: NDArray[Any] = whole.copy()
        self.clashes: list[tuple[int, int]] = []
        """Each room with a smaller one that lies partly inside it."""
        for room, other in self._tree.query(whole, "intersects").T:
            if self._rank[other] < self._rank[room] and not whole[room].touches(whole[other]):
                self.shapes[room] = self.shapes[room].difference(whole[other])
                outside = whole[other].difference(whole[room]).area
                if min(outside, whole[other].area - outside) > _NOTICEABLE_M2:
                    self.clashes.append((room, other))
        self.areas: NDArray[np.float64] = shapely.area(self.shapes)

        self._name_spaces: dict[int, tuple[float, float, float, float]] = {}

    def space_for_a_name(self, room: int) -> tuple[float, float, float, float]:
        """The x, y, width and height of a wide strip near the top of a room of any shape."""
        if room not in self._name_spaces:
            shape = self.shapes[room]
            left, lower, right, upper = shape.bounds
            heights = np.linspace(upper, lower, 42)[1:-1]
            lines = shapely.linestrings([[(left, y), (right, y)] for y in heights])
            chords = shapely.get_parts(shapely.intersection(lines, shape))
            chords = shapely.bounds(chords[shapely.length(chords) > 0])
            widths = chords[:, 2] - chords[:, 0]
            for x, y, end, _ in chords[widths >= 0.5 * widths.max(initial=0)][:1].tolist():
                left, right, upper = x, end, y + (upper - lower) / 41
            self._name_spaces[room] = left, lower, right - left, upper - lower
        return self._name_spaces[room]

    def rooms_at(self, points: NDArray[np.float64]) -> NDArray[np.int32]:
        """For each point the place of its room in the list; for outdoors, the list's length."""
        found = np.full(len(points), len(self.shapes), np.int32)
        point, room = self._tree.query(shapely.points(points.reshape(-1, 2)), "intersects")
        smallest_last = np.argsort(-self._rank[room])
        found[point[smallest_last]] = room[smallest_last]
        return found


def closed(shape: Any, gap: float) -> Any:
    """The shape with every slit and gap filled that is narrower than `gap`."""
    return shape.buffer(gap / 2, **SQUARE).buffer(-gap / 2, **SQUARE).buffer(0).union(shape)


def floors_of(scenario: Settings) -> Floors:
    return _floors(tuple(each.outline for each in scenario.rooms))


_floors = lru_cache(maxsize=8)(Floors)


def room_at(scenario: Settings, point: Point) -> int | None:
    """Its place in the list; None for outdoors."""
    place = int(floors_of(scenario).rooms_at(np.array([point], float))[0])
    return place if place < len(scenario.rooms) else None


def rooms_beside(scenario: Settings, door: Door) -> list[int]:
    """The places of the rooms that a door can lead into. Walls have some thickness."""
    near = shapely.dwithin(floors_of(scenario).shapes, shapely.Point(door.middle), door.width / 2)
    return [int(each) for each in np.flatnonzero(near)]


def volumes_of(scenario: Settings) -> NDArray[np.float64]:
    """Each room's, in m³."""
    return np.asarray(floors_of(scenario).areas * [each.ceiling for each in scenario.rooms])


def room_names(scenario: Settings) -> list[str]:
    """A room that has no name gets one that no other has."""
    taken = {each.name for each in scenario.rooms}
    spare = (f"Room {number}" for number in range(1, len(scenario.rooms) + 1))
    return [
        each.name or (name if name not in taken else f"{name} (unnamed)")
        for each, name in zip(scenario.rooms, spare, strict=True)
    ]
