"""Drawing and changing a floor plan with the mouse."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from desktop_app.core.document import Document, noun_of
from desktop_app.views.flat_camera import FlatCamera
from desktop_app.views.world.tools import Drag
from sim import InputError, Scenario
from sim.scenario.edits.reshaping import reshaping
from sim.scenario.geometry import (
    PLAN_LISTS,
    distances,
    extent_of,
    has_fixed_size,
    layout_of,
    nearest_points,
    owners_of_sides,
    sides_of,
    uncut_walls,
)
from sim.scenario.parameters.parameter import Point
from sim.scenario.parameters.units import METRES
from sim.scenario.sections.plan import Box, Door, Wall
from sim.scenario.typed import preferred_unit

Shape = Box | Door | Wall
_BOXES = ("forbidden_areas", "rooms", "zones")
GRIP_PIXELS, _DOOR_REACH_PIXELS, _SMALLEST_GRID_PIXELS = 6, 16, 7


def selected_shape(document: Document) -> Shape | None:
    list_key, _, number = document.selection.partition(".")
    return document.scenario[list_key][int(number) - 1] if list_key in PLAN_LISTS else None


class PlanEditor:
    def __init__(
        self, document: Document, camera: FlatCamera, gesture: Callable[[], object]
    ) -> None:
        self._document, self._camera, self._gesture = document, camera, gesture
        self.snapping = True

    @property
    def grid(self) -> float:
        """What points are rounded to."""
        scale, chosen = self._camera.scale, self._document.scenario.world.grid
        if not self.snapping:
            return float(10.0 ** -math.ceil(math.log10(scale)))
        if chosen != "auto":
            return chosen
        unit = METRES[preferred_unit(self._document.scenario, "metres")]
        least = _SMALLEST_GRID_PIXELS / scale / unit
        power = float(10.0 ** math.floor(math.log10(least)))
        return unit * next(power * leading for leading in (1, 2, 5, 10) if power * leading >= least)

    def draw(self, list_key: str, pixel: QPointF) -> Drag:
        """Begin a new item. A wall or a box appears once it has a size."""
        if list_key == "doors":
            self._document.add_item("doors", self._on_a_wall(pixel), self._gesture())
            return partial(self._slide_door, self._document.selection)
        start, count = self.point_at(pixel), len(self._document.scenario[list_key])
        shaped = _wall_between if list_key == "walls" else _box_between

        def stretch(pixel: QPointF) -> None:
            if not (values := shaped(start, self.point_at(pixel))):
                return
            if len(self._document.scenario[list_key]) == count:
                self._document.add_item(list_key, values, self._gesture())
            else:
                changes = {f"{list_key}.{count + 1}.{name}": x for name, x in values.items()}
                self._document.edit(changes, gesture=self._gesture())

        return stretch

    def handles(self) -> Iterator[tuple[Point, Drag]]:
        """The points by which the selected item is resized."""
        shape, item = selected_shape(self._document), self._document.selection
        scenario = self._document.scenario
        if isinstance(shape, Wall):
            for end in "12":
                point = getattr(shape, f"x{end}"), getattr(shape, f"y{end}")
                yield point, partial(self._move_end, scenario, item, shape, end)
        elif isinstance(shape, Door):
            opening = layout_of(scenario).openings[int(item.partition(".")[2]) - 1]
            for x, y in opening.reshape(2, 2).tolist() if np.isfinite(opening).all() else ():
                yield (x, y), partial(self._widen, item, shape)
        elif corners := getattr(shape, "corners", ()):
            for place, corner in enumerate(corners):
                yield corner, partial(self._move_corner, scenario, item, corners, place)
        elif shape:
            for across, up in product((0, 0.5, 1), repeat=2):
                if (across, up) != (0.5, 0.5):
                    point = shape.x + across * shape.width, shape.y + up * shape.height
                    yield point, partial(self._resize, scenario, item, shape, (across, up))

    def item_at(self, pixel: QPointF) -> tuple[str, Drag] | None:
        """An item is taken by its line; the selected one also by a handle, or by its inside."""
        scenario, selection = self._document.scenario, self._document.selection
        point, grip = self.exact(pixel), GRIP_PIXELS / self._camera.scale
        handles = [(math.dist(at, point), drag) for at, drag in self.handles()]
        if handles and (nearest := min(handles, key=lambda each: each[0]))[0] <= grip:
            return selection, nearest[1]
        doors = zip(scenario.doors, layout_of(scenario).openings, strict=True)
        for number, (door, opening) in enumerate(doors, start=1):
            if (
                math.dist((door.x, door.y), point) <= grip
                or distances(opening, np.array(point)) <= grip
            ):
                return f"doors.{number}", partial(self._slide_door, f"doors.{number}")
        lines = {"walls": (uncut_walls(scenario.walls, ()), [*range(len(scenario.walls))])}
        lines |= {key: (sides_of(scenario[key]), owners_of_sides(scenario[key])) for key in _BOXES}
        near = [
            f"{key}.{owners[line] + 1}"
            for key, (segments, owners) in lines.items()
            for line in np.flatnonzero(distances(segments, np.array(point)) <= grip)[::-1]
        ]
        if selection in near or (not near and selection and selection == self.area_at(pixel)):
            near = [selection]
        return (near[0], partial(self._move, scenario, near[0], point)) if near else None

    def area_at(self, pixel: QPointF) -> str:
        """The smallest box under the pointer; empty if there is none."""
        x, y = self.exact(pixel)
        around = [
            (box.width * box.height, f"{key}.{number}")
            for key in _BOXES
            for number, box in enumerate(self._document.scenario[key], start=1)
            if box.contains(x, y) and not getattr(box, "corners", ())
        ]
        return min(around)[1] if around else ""

    def exact(self, pixel: QPointF) -> Point:
        point = self._camera.to_world(pixel)
        return point.x(), point.y()

    def _snapped(self, value: float, most: float) -> float:
        return round(min(max(round(value / self.grid) * self.grid, 0), max(most, 0)), 6)

    def point_at(self, pixel: QPointF) -> Point:
        (x, y), (width, height) = self.exact(pixel), _room_to_draw(self._document.scenario)
        if self.snapping and (corner := self._corner_near((x, y))):
            return corner
        return self._snapped(x, width), self._snapped(y, height)

    def _corner_near(self, point: Point) -> Point | None:
        """A point off the grid that attracts this one."""
        return None

    def _on_a_wall(self, pixel: QPointF) -> dict[str, float]:
        scenario = self._document.scenario
        walls = uncut_walls(scenario.walls, scenario.rooms)
        away = distances(walls, np.array(self.exact(pixel)))
        if not away.size or away.min() * self._camera.scale > _DOOR_REACH_PIXELS:
            raise InputError("A door goes on a wall, or on the side of a room.")
        x, y = nearest_points(walls[away.argmin()], np.array(self.point_at(pixel))).tolist()
        return {"x": round(x, 6), "y": round(y, 6)}

    def _change(self, before: Scenario, item: str, values: Mapping[str, Any], verb: str) -> None:
        if values:
            text = f"{verb} the {noun_of(item.partition('.')[0])}"
            self._document.edit(reshaping(before, item, values), gesture=self._gesture(), text=text)

    def _slide_door(self, item: str, pixel: QPointF) -> None:
        self._change(self._document.scenario, item, self._on_a_wall(pixel), "moving")

    def _widen(self, item: str, door: Door, pixel: QPointF) -> None:
        width = float(f"{2 * math.dist((door.x, door.y), self.exact(pixel)):.2g}")
        self._change(self._document.scenario, item, {"width": max(width, 0.001)}, "resizing")

    def _move_end(self, before: Scenario, item: str, wall: Wall, end: str, pixel: QPointF) -> None:
        ends = [(wall.x1, wall.y1), (wall.x2, wall.y2)]
        ends[int(end) - 1] = self.point_at(pixel)
        self._change(before, item, _wall_between(*ends), "resizing")

    def _move_corner(
        self, before: Scenario, item: str, corners: tuple[Point, ...], place: int, pixel: QPointF
    ) -> None:
        moved = (*corners[:place], self.point_at(pixel), *corners[place + 1 :])
        self._change(before, item, {"corners": moved}, "reshaping")

    def _resize(self, before: Scenario, item: str, box: Box, handle: Point, pixel: QPointF) -> None:
        edges = list(box.edges)
        for axis, (side, value) in enumerate(zip(handle, self.point_at(pixel), strict=True)):
            if side != 0.5:
                edges[axis + 2 * int(side)] = value
        self._change(
            before, item, _box_between((edges[0], edges[1]), (edges[2], edges[3])), "resizing"
        )

    def _move(self, before: Scenario, item: str, taken_at: Point, pixel: QPointF) -> None:
        list_key, _, number = item.partition(".")
        shape = before[list_key][int(number) - 1]
        is_wall = isinstance(shape, Wall)
        ends = np.reshape(
            (shape.x1, shape.y1, shape.x2, shape.y2) if is_wall else shape.edges, (2, 2)
        )
        corner = ends.min(axis=0)
        wanted = corner + np.subtract(self.exact(pixel), taken_at)
        room = _room_to_draw(before) - np.ptp(ends, axis=0)
        moved = ends - corner + [*map(self._snapped, wanted.tolist(), room.tolist())]
        (x1, y1), (x2, y2) = moved.round(6).tolist()
        values: dict[str, Any] = (
            _wall_between((x1, y1), (x2, y2)) if is_wall else {"x": x1, "y": y1}
        )
        if corners := getattr(shape, "corners", ()):
            shifted = (np.array(corners) - corner + moved[0]).round(6).tolist()
            values = {"corners": tuple(map(tuple, shifted))}
        self._change(before, item, values, "moving")


def _room_to_draw(scenario: Scenario) -> Point:
    return extent_of(scenario) if has_fixed_size(scenario) else (1e5, 1e5)


def _wall_between(start: Point, end: Point) -> dict[str, float]:
    return dict(zip(("x1", "y1", "x2", "y2"), (*start, *end), strict=True)) if start != end else {}


def _box_between(one: Point, other: Point) -> dict[str, float]:
    width, height = (round(abs(a - b), 6) for a, b in zip(one, other, strict=True))
    corner = {"x": min(one[0], other[0]), "y": min(one[1], other[1])}
    return {**corner, "width": width, "height": height} if width and height else {}
