"""A building from above: its plan, its people, and the air in its rooms."""

import math
import time
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, QSizeF, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter

from desktop_app.core.document import Document
from desktop_app.core.theme import theme
from desktop_app.core.worker import delayed
from desktop_app.runs.watched_run import Snapshot
from desktop_app.views.floor_plan.painter import PlanPainter
from desktop_app.views.floor_plan.picture import extent_with_underlay
from desktop_app.views.floor_plan.plan_view import PlanView
from desktop_app.views.world import overlay
from desktop_app.views.world.tools import Drag
from desktop_app.views.world.world_view import WorldView
from desktop_app.worlds.building.view import room_tools
from desktop_app.worlds.building.view.ducts import paint_ducts
from desktop_app.worlds.building.view.room_editor import RoomEditor
from desktop_app.worlds.building.view.tints import INFECTIOUS_AIR, Tint, paint_key, paint_rooms
from desktop_app.worlds.building.view.walkers import Walkers
from desktop_app.worlds.building.watched import rooms_in
from sim import Frame, InputError, State
from sim.scenario.geometry import PLAN_LISTS, floors_of, places_in
from sim.scenario.parameters.parameter import Point
from sim.scenario.typed import length_in_words
from sim.worlds.building.derived import handlers_of

_SKETCHING = ("rooms", room_tools.SPLIT)
_PERSON_METRES = 0.62
_FRAME_MILLISECONDS, _CORNER_PIXELS = 16, 7


class BuildingView(PlanView):
    editor: RoomEditor
    place_clicked = Signal(str)
    """The name of the room or zone that people are sent to."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "The building", RoomEditor)
        self.tint = INFECTIOUS_AIR
        self.walkers, self.room_tools = Walkers(), room_tools.RoomTools(document)
        self.highlighted: tuple[str, ...] = ()
        """The names of some places."""
        self._anchor = self._pointer = (0.0, 0.0)
        """Where the button went down with Room or Split in hand, and where the pointer is."""
        self._next_frame = delayed(self, _FRAME_MILLISECONDS, self.update)
        document.replaced.connect(self.camera.show_all)

    def take_over_from(self, other: WorldView) -> None:
        super().take_over_from(other)
        self.tint = other.tint if isinstance(other, BuildingView) else self.tint

    def set_tint(self, tint: Tint) -> None:
        self.tint = tint
        self.update()

    def show_snapshot(self, snapshot: Snapshot) -> None:
        if self.isVisible():  # a picture or a movie shows people where they really are
            self.walkers.follow(snapshot, time.monotonic())
        super().show_snapshot(snapshot)

    def set_tool(self, tool: str) -> None:
        """Putting a tool down finishes what it was drawing."""
        try:
            self._finish(self.room_tools.corners)
        except InputError as error:
            self._refuse(error)
        self.room_tools.put_down()
        super().set_tool(tool)

    def _prompt(self) -> str:
        if self.room_tools.corners:
            return "Click the next corner"
        return room_tools.ANY_SHAPE if self.tool == "rooms" else super()._prompt()

    def _place(self, pixel: QPointF) -> Drag:
        if self.tool not in (*_SKETCHING, room_tools.FILL, room_tools.MERGE, room_tools.SEND):
            return super()._place(pixel)
        self._anchor = self._pointer = self.editor.free_point_at(pixel, self.room_tools.corners)
        return lambda _: None

    def _sketch(self) -> list[Point]:
        """The corners so far; or else the rectangle or the line that is being dragged."""
        corners = self.room_tools.corners
        (left, lower) = self._anchor
        (right, upper) = self._pointer
        if corners:
            return [*corners, self._pointer]
        if not (self.tool in _SKETCHING and self._drag and self._dragging):
            return []
        around = [self._anchor, (right, lower), self._pointer, (left, upper), self._anchor]
        return around if self.tool == "rooms" else around[:3:2]

    def _finish(self, points: list[Point]) -> None:
        (self.room_tools.draw if self.tool == "rooms" else self.room_tools.split)(points)

    def _let_tool_go(self, pixel: QPointF) -> None:
        tools, point = self.room_tools, self.editor.exact(pixel)
        super()._let_tool_go(pixel)
        if self.tool in _SKETCHING and self._dragging and not tools.corners:
            self._finish(self._sketch()[:4])
        elif self.tool in _SKETCHING:
            if not tools.add_corner(self._pointer, _CORNER_PIXELS / self.camera.scale):
                self._finish(tools.corners)
        elif self.tool in (room_tools.FILL, room_tools.MERGE):
            (tools.fill if self.tool == room_tools.FILL else tools.merge)(point)
        elif self.tool == room_tools.SEND and (
            name := room_tools.place_at(self.document.scenario, point)
        ):
            self.place_clicked.emit(name)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._sketch():
            earlier = self.room_tools.corners or [self._anchor]
            self._pointer = self.editor.free_point_at(event.position(), earlier)
            self.update()

    def _draw_world(self, snapshot: Snapshot) -> list[str]:
        notes = super()._draw_world(snapshot)
        if len(sketch := self._sketch()) > 1:
            sides = [*pairwise(sketch)][-1:] if self.room_tools.corners else [*pairwise(sketch)][:2]
            scenario = self.document.scenario
            return [" × ".join(length_in_words(scenario, math.dist(*side)) for side in sides)]
        return notes

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        try:
            if self.tool or not (self.editable and self.editor.add_corner(event.position())):
                super().mouseDoubleClickEvent(event)
        except InputError as error:
            self._refuse(error)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self.snapshot:
            self._frame_the_world(self.snapshot)
            self.update()

    def _frame_the_world(self, snapshot: Snapshot) -> None:
        """The plan grows as it is drawn. It must not slide away under the pointer meanwhile."""
        world, camera = QSizeF(*extent_with_underlay(snapshot.scenario)), self.camera
        if self._pressed is None and (world != camera.world or self.snapshot is None):
            if camera.moved_by_user:
                scale, camera.world = camera.scale, world
                camera.zoom *= scale / camera.scale
            else:
                camera.world = world
                camera.show_all()

    def _is_drawing(self) -> bool:
        """Selecting a room to see its day is not."""
        return bool(self.tool in PLAN_LISTS or (self._drag and self._dragging and not self.tool))

    def _draw_ground(self, snapshot: Snapshot) -> list[str]:
        return []

    def _draw_under_agents(self, snapshot: Snapshot) -> None:
        if self.circles:
            self._draw_circles(snapshot)

    def _reach(self, snapshot: Snapshot) -> float:
        return snapshot.scenario.disease.near_range

    def _edge_notes(self, snapshot: Snapshot) -> list[str]:
        return []

    def _shades(self) -> tuple[int, ...]:
        rooms = rooms_in(self.snapshot)
        return self.tint.shades(rooms) if rooms and not self.heat else ()

    def _on_the_floor(self) -> tuple[object, ...]:
        shown = floors_of(self.snapshot.scenario) if self.snapshot else None
        ducts = handlers_of(self.snapshot.scenario).tobytes() if self.snapshot else None
        return *super()._on_the_floor(), self.tint, self._shades(), shown, ducts

    def _paint_floor(self, painter: QPainter) -> None:
        assert self.snapshot is not None
        floors = floors_of(self.snapshot.scenario)
        paint_rooms(
            painter, self.camera, floors, [QColor(theme().tones.floor)] * len(floors.shapes)
        )
        if shades := self._shades():
            paint_rooms(painter, self.camera, floors, [*map(self.tint.colour, shades)])
        super()._paint_floor(painter)
        paint_ducts(painter, self.camera, self.snapshot.scenario)

    def _frame_to_draw(self, snapshot: Snapshot) -> Frame:
        frame = self.walkers.frame_at(snapshot.frame, time.monotonic())
        if self.walkers:
            self._next_frame.start()
        return frame

    def _dot_diameter(self, snapshot: Snapshot) -> float:
        return min(max(_PERSON_METRES * self.camera.scale, 3), 14 * math.sqrt(self.camera.zoom))

    def _paint_names(self, plan: PlanPainter) -> None:
        """They would lie under the people, so they come with the marks."""

    def _paint_edge(self, painter: QPainter, snapshot: Snapshot) -> None:
        """A building has none."""

    def _paint_marks(self, painter: QPainter, snapshot: Snapshot) -> None:
        values = self.tint.values(rooms).tolist() if (rooms := rooms_in(snapshot)) else []
        plan = PlanPainter(painter, self.camera, self.document.scenario)
        scenario, tools = self.document.scenario, self.room_tools
        for name, place in places_in(scenario).items() if self.highlighted else ():
            if name in self.highlighted:
                plan.highlight(place)
        if tools.first_room is not None:
            plan.highlight(scenario.rooms[tools.first_room])
        plan.names([*map(self.tint.in_words, values)], on_plates=True)
        plan.sketch(self._sketch())
        super()._paint_marks(painter, snapshot)

    def _first_cases(self, snapshot: Snapshot) -> list[QPointF]:
        """Whoever is infectious is ringed, while they are few."""
        frame = self._frame_to_draw(snapshot)
        cases = frame.positions[frame.states == State.INFECTIOUS].tolist()
        return [QPointF(*each) for each in cases] if len(cases) <= 3 else []

    def _paint_key(self, painter: QPainter, strip: QRectF) -> None:
        if self._shades():
            paint_key(painter, strip.adjusted(0, 0, -overlay.MARGIN, 0), self.tint)
