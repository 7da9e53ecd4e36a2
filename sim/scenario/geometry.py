"""The geometry of a plan: the floor of each room, and the walls less their doors."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.parameters.parameter import Point
from sim.scenario.sections.common import AUTO
from sim.scenario.sections.plan import Box, Door, Place, Room, Wall
from sim.scenario.settings import Settings, has_key, parameter_in

Outlines = tuple[tuple[Point, ...], ...]

SQUARE = {"join_style": "mitre", "mitre_limit": 3}
"""For shapely's `buffer`, to keep corners sharp."""
_NOTICEABLE_M2 = 0.25
Segments = Floats
"""A row of x1, y1, x2 and y2 for each."""
PLAN_LISTS = ("zones", "forbidden_areas", "rooms", "walls", "doors")
_PARALLEL = 0.9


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
        self.areas: Floats = shapely.area(self.shapes)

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

    def rooms_at(self, points: Floats) -> NDArray[np.int32]:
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


def areas_of(scenario: Settings) -> Floats:
    """Each room's, in m²: as given, or else as drawn."""
    pairs = zip(scenario.rooms, floors_of(scenario).areas.tolist(), strict=True)
    return np.array([drawn if room.area == AUTO else room.area for room, drawn in pairs], float)


def volumes_of(scenario: Settings) -> Floats:
    """Each room's, in m³."""
    return np.asarray(areas_of(scenario) * [each.ceiling for each in scenario.rooms])


def room_names(scenario: Settings) -> list[str]:
    """A room that has no name gets one that no other has."""
    taken = {each.name for each in scenario.rooms}
    spare = (f"Room {number}" for number in range(1, len(scenario.rooms) + 1))
    return [
        each.name or (name if name not in taken else f"{name} (unnamed)")
        for each, name in zip(scenario.rooms, spare, strict=True)
    ]


class CutWalls(NamedTuple):
    walls: Segments
    openings: Segments
    """One for each door; NaN if it is on no wall."""


def has_fixed_size(scenario: Settings) -> bool:
    """Otherwise the world has no edge, and grows with what is drawn."""
    return has_key(scenario, "world.width")


def extent_of(scenario: Settings) -> tuple[float, float]:
    """The width and height of a flat world. Without a fixed size, they follow from its plan."""
    if has_fixed_size(scenario):
        return scenario.world.width, scenario.world.height
    corners = [each.edges[2:] for each in (*scenario.rooms, *scenario.zones)]
    corners += [(max(each.x1, each.x2), max(each.y1, each.y2)) for each in scenario.walls]
    width, height = np.max([(1, 1), *corners], axis=0).tolist()
    return width, height


def places_in(scenario: Settings) -> dict[str, Place]:
    return {each.name: each for each in (*scenario.rooms, *scenario.zones) if each.name}


def sides_of(boxes: tuple[Box, ...]) -> Segments:
    return np.array([side for each in boxes for side in _sides(each)]).reshape(-1, 4)


def owners_of_sides(boxes: tuple[Box, ...]) -> list[int]:
    """For each row of `sides_of`, the place of its box."""
    return [place for place, each in enumerate(boxes) for _ in each.outline]


def _sides(box: Box) -> list[tuple[float, ...]]:
    corners = box.outline
    if getattr(box, "corners", ()):
        return [(*a, *b) for a, b in zip(corners, (*corners[1:], corners[0]), strict=True)]
    # A rectangle's sides all point right or up.
    return [(*corners[a], *corners[b]) for a, b in ((0, 1), (1, 2), (3, 2), (0, 3))]


def uncut_walls(walls: tuple[Wall, ...], rooms: tuple[Room, ...]) -> Segments:
    drawn = np.array([(each.x1, each.y1, each.x2, each.y2) for each in walls]).reshape(-1, 4)
    return np.vstack((drawn, sides_of(rooms)))


def nearest_points(segments: Segments, points: Floats) -> Floats:
    """The point of each segment that is nearest to a point; or of one segment, to each point."""
    start, along = segments[..., :2], segments[..., 2:] - segments[..., :2]
    shares = ((points - start) * along).sum(-1) / np.maximum((along**2).sum(-1), 1e-300)
    return np.asarray(start + shares.clip(0, 1)[..., np.newaxis] * along)


def distances(segments: Segments, points: Floats) -> Floats:
    return np.asarray(np.linalg.norm(nearest_points(segments, points) - points, axis=-1))


def layout_of(scenario: Settings) -> CutWalls:
    return _layout(scenario.walls, scenario.rooms, scenario.doors)


@lru_cache(maxsize=8)
def _layout(walls: tuple[Wall, ...], rooms: tuple[Room, ...], doors: tuple[Door, ...]) -> CutWalls:
    whole = uncut_walls(walls, rooms)
    lengths = np.linalg.norm(whole[:, 2:] - whole[:, :2], axis=1)
    whole, lengths = whole[lengths > 0], lengths[lengths > 0]
    ways = (whole[:, 2:] - whole[:, :2]) / lengths[:, np.newaxis]
    openings = np.full((len(doors), 4), np.nan)
    gaps: list[list[tuple[float, float]]] = [[] for _ in whole]
    for place, door in enumerate(doors if len(whole) else ()):
        middle, half = np.array([door.x, door.y]), door.width / 2
        away = distances(whole, middle)
        # Two rooms side by side have a wall each, and the door goes through both.
        cut = (away <= half / 2) & (np.abs(ways @ ways[away.argmin()]) > _PARALLEL)
        for wall in np.flatnonzero(cut):
            at = float((middle - whole[wall, :2]) @ ways[wall])
            gaps[wall].append((at - half, at + half))
            if wall == away.argmin():
                ends = np.clip([[at - half], [at + half]], 0, lengths[wall])
                openings[place] = (whole[wall, :2] + ends * ways[wall]).ravel()
    pieces = []
    for segment, way, length, own_gaps in zip(whole, ways, lengths, gaps, strict=True):
        reached = 0.0
        for start, end in sorted(own_gaps):
            if start > reached:
                pieces.append((*(segment[:2] + reached * way), *(segment[:2] + start * way)))
            reached = max(reached, end)
        if reached < length:
            pieces.append((*(segment[:2] + reached * way), *segment[2:]))
    return CutWalls(np.array(pieces).reshape(-1, 4), openings)


def wraps_around(scenario: Settings) -> bool:
    return scenario.world.boundary == "periodic" and has_fixed_size(scenario)


def no_place(scenario: Settings) -> str:
    """A schedule's word for being in no room or zone: either anywhere on the floor, or away."""
    return str(getattr(parameter_in(scenario, "groups.1.schedule.1.place"), "instead", ""))
