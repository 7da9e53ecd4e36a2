"""The tools that only a building has: rooms of any shape, and filling, splitting and merging."""

import math
from collections.abc import Sequence

import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from desktop_app.core.document import Document
from desktop_app.views.world.tools import Tool
from sim import InputError, Scenario
from sim.scenario.edits.editing import Edit
from sim.scenario.geometry import places_in, room_at
from sim.scenario.parameters.parameter import Point
from sim.worlds.building.editing.room_edits import drawing, merging, splitting
from sim.worlds.building.plans.finding import filling

FILL, SPLIT, MERGE, SEND = "fill", "split", "merge", "send"
ANY_SHAPE = "Drag a rectangle, or click each corner"
ROOM_TOOLS = {
    FILL: Tool(
        "Fill",
        "Fill a space with a room",
        "format-color-fill",
        "Click inside walls to make a room there",
        stays=True,
        in_row=False,
    ),
    SPLIT: Tool(
        "Split",
        "Split a room",
        "arrow-split-vertical",
        "Drag a line across a room, or click along a bent one",
        stays=True,
        in_row=False,
    ),
    MERGE: Tool(
        "Merge",
        "Merge two rooms",
        "arrow-collapse-horizontal",
        "Click a room, and then the one to add to it",
        stays=True,
        in_row=False,
    ),
    SEND: Tool(
        "Send",
        "",
        "account-arrow-right",
        "Click where they go; with Shift for several places",
        stays=True,
        in_row=False,
    ),
}


class RoomTools:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.corners: list[Point] = []
        """Of the room, or the bent cut, that is being drawn."""
        self.first_room: int | None = None
        """Of two that are being merged."""
        document.changed.connect(self.put_down)

    def put_down(self) -> None:
        self.corners, self.first_room = [], None

    def add_corner(self, point: Point, grip: float) -> bool:
        """False for a click on the first corner or on the last one, which finishes the line."""
        ends = self.corners[:1] + self.corners[-1:]
        if is_new := not any(math.dist(point, end) <= grip for end in ends):
            self.corners.append(point)
        return is_new

    def draw(self, corners: Sequence[Point]) -> None:
        if len(set(corners)) > 2:
            self._add(drawing(self._document.scenario, corners), "adding the room")

    def fill(self, point: Point) -> None:
        QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            edit = filling(self._document.scenario, point)
        finally:
            QGuiApplication.restoreOverrideCursor()
        self._add(edit, "making the room")

    def split(self, points: Sequence[Point]) -> None:
        if len(set(points)) > 1:
            self._add(splitting(self._document.scenario, points), "splitting the room")

    def merge(self, point: Point) -> None:
        scenario, first = self._document.scenario, self.first_room
        if (room := room_at(scenario, point)) is None:
            raise InputError("Click inside a room.", spot=point)
        self.first_room = room if first is None else None
        if first is None or first == room:
            return
        if self._document.apply(merging(scenario, first, room), "merging the rooms"):
            self._document.select(f"rooms.{first + (first < room)}")

    def _add(self, edit: Edit, text: str) -> None:
        self.put_down()
        if self._document.apply(edit, text):
            self._document.select(f"rooms.{len(self._document.scenario.rooms)}")


def place_at(scenario: Scenario, point: Point) -> str:
    """The name of the smallest room or zone around a point; empty if there is none."""
    shapes = {name: shapely.Polygon(each.outline) for name, each in places_in(scenario).items()}
    around = [name for name, shape in shapes.items() if shapely.intersects_xy(shape, *point)]
    return min(around, key=lambda name: shapes[name].area, default="")
