"""Changing a building's plan with the mouse. Its rooms can have any shape."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF

from desktop_app.views.floor_plan.editor import GRIP_PIXELS, PlanEditor, selected_shape
from sim.scenario.geometry import distances, nearest_points, room_at
from sim.scenario.parameters.parameter import Point
from sim.scenario.sections.plan import Room


class RoomEditor(PlanEditor):
    def area_at(self, pixel: QPointF) -> str:
        """A click asks for the room's day, even on a zone in it."""
        room = room_at(self._document.scenario, self.exact(pixel))
        return super().area_at(pixel) if room is None else f"rooms.{room + 1}"

    def _corner_near(self, point: Point) -> Point | None:
        """A building's rooms need not lie on the grid, so their corners attract too."""
        scenario, own = self._document.scenario, selected_shape(self._document)
        rooms = scenario.rooms
        corners = [corner for room in rooms if room is not own for corner in room.outline]
        nearest = min(corners, key=partial(math.dist, point), default=None)
        near = nearest and math.dist(nearest, point) * self._camera.scale <= GRIP_PIXELS
        return (round(nearest[0], 6), round(nearest[1], 6)) if nearest and near else None

    def add_corner(self, pixel: QPointF) -> bool:
        """Bend the side of the selected room that is under the pointer. False if none is."""
        room, point = selected_shape(self._document), np.array(self.exact(pixel))
        if not isinstance(room, Room):
            return False
        sides = np.hstack((room.outline, np.roll(room.outline, -1, axis=0)))
        side = int(distances(sides, point).argmin())
        if distances(sides[side], point) * self._camera.scale > GRIP_PIXELS:
            return False
        x, y = nearest_points(sides[side], np.array(self.point_at(pixel))).round(6).tolist()
        corners = (*room.outline[: side + 1], (x, y), *room.outline[side + 1 :])
        self._document.edit(
            {f"{self._document.selection}.corners": corners}, text="adding a corner"
        )
        return True

    def free_point_at(self, pixel: QPointF, earlier: Sequence[Point] = ()) -> Point:
        """As `point_at` but without limits, and level with `earlier` points if it nearly is."""
        point = self.exact(pixel)
        if self.snapping and (corner := self._corner_near(point)):
            return corner
        reach = GRIP_PIXELS / self._camera.scale * self.snapping

        def snapped(axis: int) -> float:
            in_line = (
                each[axis] for each in earlier[::-1] if abs(each[axis] - point[axis]) <= reach
            )
            return next(in_line, round(round(point[axis] / self.grid) * self.grid, 6))

        x, y = snapped(0), snapped(1)
        return x, y
