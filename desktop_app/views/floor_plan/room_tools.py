"""The tools that only a building has: rooms of any shape, and filling, splitting and merging."""

import math

import shapely
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QGuiApplication

from desktop_app.core.document import Document
from sim.errors import InputError
from sim.importers.floor_plans.plan import filling
from sim.scenario.floor_plan import places_in
from sim.scenario.model import Scenario
from sim.scenario.parameter import Point
from sim.scenario.room_edits import merging, room_at, splitting


class RoomTools:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.corners: list[Point] = []
        """Of the room that is being drawn."""
        self.first_room: int | None = None
        """Of two that are being merged."""
        document.changed.connect(self.put_down)

    def put_down(self) -> None:
        self.corners, self.first_room = [], None

    def add_corner(self, point: Point, grip: float) -> None:
        """A click on the first corner or on the last one finishes the room."""
        ends = self.corners[:1] + self.corners[-1:]
        if not any(math.dist(point, end) <= grip for end in ends):
            self.corners.append(point)
        elif len(self.corners) > 2:
            corners, self.corners = self.corners, []
            self._document.add_item("rooms", {"corners": corners})

    def fill(self, point: Point) -> None:
        QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            changes = filling(self._document.scenario, point)
        finally:
            QGuiApplication.restoreOverrideCursor()
        self._document.edit(changes, text="making the room")
        self._select_newest()

    def split(self, line: QLineF) -> None:
        start, end = ((each.x(), each.y()) for each in (line.p1(), line.p2()))
        # A line that is nearly level or upright is meant to be so.
        across, up = abs(line.dx()), abs(line.dy())
        if min(across, up) < 0.1 * max(across, up):
            x, y = line.center().x(), line.center().y()
            start, end = (
                ((start[0], y), (end[0], y)) if across > up else ((x, start[1]), (x, end[1]))
            )
        self._document.edit(
            splitting(self._document.scenario, start, end), text="splitting the room"
        )
        self._select_newest()

    def merge(self, point: Point) -> None:
        scenario, first = self._document.scenario, self.first_room
        if (room := room_at(scenario, point)) is None:
            raise InputError("Click inside a room.", spot=point)
        self.first_room = room if first is None else None
        if first is not None and first != room:
            changes = merging(scenario, first, room)
            self._document.edit(changes, text="merging the rooms", asked=[*changes, "groups"])
            self._document.select(f"rooms.{first + (first < room)}")

    def _select_newest(self) -> None:
        self._document.select(f"rooms.{len(self._document.scenario.rooms)}")


def place_at(scenario: Scenario, point: Point) -> str:
    """The name of the smallest room or zone around a point; empty if there is none."""
    shapes = {name: shapely.Polygon(each.outline) for name, each in places_in(scenario).items()}
    around = [name for name, shape in shapes.items() if shapely.intersects_xy(shape, *point)]
    return min(around, key=lambda name: shapes[name].area, default="")
