"""A rectangular world from above."""

import math
from itertools import product

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from desktop_app.core.document import Document
from desktop_app.core.theme import theme
from desktop_app.runs.watched_run import Snapshot
from desktop_app.views.flat_camera import FlatCamera
from desktop_app.views.gl.layers import PictureLayer
from desktop_app.views.gl.opengl import Layer, rgb
from desktop_app.views.world.trace_marks import Places
from desktop_app.views.world.world_view import WorldView
from sim import Frame, State
from sim.charts.colours import STATE_COLOURS
from sim.scenario.geometry import wraps_around

_EDGE_NOTES = {"periodic": "Edges wrap around", "walls": "Walls all round", "open": "Open edges"}


class FlatView(WorldView):
    camera: FlatCamera

    def __init__(self, document: Document, name: str = "The world") -> None:
        super().__init__(document, name)
        self.camera = FlatCamera()

    def show_snapshot(self, snapshot: Snapshot) -> None:
        self._frame_the_world(snapshot)
        super().show_snapshot(snapshot)

    def _frame_the_world(self, snapshot: Snapshot) -> None:
        world = QSizeF(snapshot.scenario.world.width, snapshot.scenario.world.height)
        if self.snapshot is None or world != self.camera.world:
            self.camera.world = world
            self.camera.show_all()

    def _pan(self, pixels: QPointF) -> None:
        self.camera.pan(pixels)

    def _scale(self) -> tuple[float, str]:
        return self.camera.scale, "length units"

    def _point_at(self, pixel: QPointF) -> tuple[float, float]:
        """The place in the world under a pixel, in no more digits than a pixel can tell."""
        # The picture can lag a moment behind a world that has just been made smaller.
        point, world = self.camera.to_world(pixel), self.document.scenario.world
        digits = math.ceil(math.log10(self.camera.scale))
        x, y = round(point.x(), digits), round(point.y(), digits)
        return min(max(x, 0), world.width), min(max(y, 0), world.height)

    def _prepare(self) -> None:
        self._discs = Layer("disc.vert", "disc.frag", instanced=True)
        self._floor = PictureLayer()
        self._floor_shows: object = None

    def _projection(self) -> dict[str, tuple[float, float]]:
        origin, scale = self.camera.to_world(QRectF(self.rect()).center()), self.camera.scale
        return {
            "origin": (origin.x(), origin.y()),
            "to_clip": (2 * scale / self.width(), 2 * scale / self.height()),
        }

    def _draw_ground(self, snapshot: Snapshot) -> list[str]:
        """The floor, with the circles cut off at its edge. Returns notes on those."""
        gl, camera, ratio = self._gl, self.camera, self.pixel_ratio
        floor = camera.floor.intersected(QRectF(self.rect()))
        box = floor.left(), self.height() - floor.bottom(), floor.width(), floor.height()
        gl.glEnable(gl.GL_SCISSOR_TEST)
        gl.glScissor(*(round(value * ratio) for value in box))
        self._clear(theme().tones.floor)
        notes = self._draw_circles(snapshot) if self.circles else []
        gl.glDisable(gl.GL_SCISSOR_TEST)
        return notes

    def _draw_world(self, snapshot: Snapshot) -> list[str]:
        camera, notes = self.camera, self._draw_ground(snapshot)
        self._draw_floor()
        self._draw_under_agents(snapshot)
        origin, scale = camera.to_screen(QPointF(0, 0)), camera.scale
        to_pixels = [(scale, 0, 0, origin.x()), (0, -scale, 0, origin.y()), (0, 0, 0, 1)]
        self._draw_agents(
            self._frame_to_draw(snapshot), to_pixels, self._dot_diameter(snapshot), {}
        )
        return notes or self._edge_notes(snapshot)

    def _edge_notes(self, snapshot: Snapshot) -> list[str]:
        return [_EDGE_NOTES[snapshot.scenario.world.boundary]]

    def _reach(self, snapshot: Snapshot) -> float:
        """The radius of the circles."""
        return snapshot.scenario.disease.radius

    def _draw_floor(self) -> None:
        """What lies on the floor seldom changes, so it is painted once and kept."""
        if not any(things := self._on_the_floor()):
            return
        size = self.size() * self.pixel_ratio
        shows = things, size, self.camera.floor, theme().dark
        if shows != self._floor_shows:
            self._floor_shows = shows
            self._floor.clear(size)
            with self._floor.painter(self.pixel_ratio, self.font()) as painter:
                self._paint_floor(painter)
        self._floor.draw()

    def _on_the_floor(self) -> tuple[object, ...]:
        return (self.heat,)

    def _paint_floor(self, painter: QPainter) -> None:
        if self.heat:
            height, width = self.heat.pixels.shape
            image = QImage(self.heat.pixels.data, width, height, QImage.Format.Format_RGBA8888)
            painter.drawImage(self.camera.floor, image)

    def _joined(self, starts: Places, ends: Places) -> tuple[Places, Places]:
        """Across an edge that wraps around, a line leaves at one side and comes in at the other."""
        if not (self.snapshot and wraps_around(self.snapshot.scenario)):
            return starts, ends
        world = np.array(self.camera.world.toTuple(), np.float32)
        shifts = np.round((ends - starts) / world) * world
        over = shifts.any(axis=1)
        return (
            np.vstack((starts + shifts, starts[over])),
            np.vstack((ends, ends[over] - shifts[over])),
        )

    def _ground(self) -> QRectF:
        periodic = self.snapshot and wraps_around(self.snapshot.scenario)
        return self.camera.floor if periodic else super()._ground()

    def _frame_to_draw(self, snapshot: Snapshot) -> Frame:
        return snapshot.frame

    def _dot_diameter(self, snapshot: Snapshot) -> float:
        area = self.camera.floor.width() * self.camera.floor.height()
        return min(max(0.36 * math.sqrt(area / max(len(snapshot.frame.states), 1)), 1.6), 10)

    def _draw_under_agents(self, snapshot: Snapshot) -> None:
        """Draw what moves with the agents, below them."""

    def _draw_circles(self, snapshot: Snapshot) -> list[str]:
        camera = self.camera
        radius = min(self._reach(snapshot), math.hypot(*camera.world.toTuple()))
        centres = self._circle_centres(snapshot, radius)
        most = self._circles_that_fit(radius * camera.scale)
        self._discs.upload(centres[:most])
        colour = rgb(theme().colour(STATE_COLOURS[State.INFECTIOUS]))
        pixel = 1 / (camera.scale * self.pixel_ratio)
        self._discs.draw(radius=radius, pixel=pixel, colour=colour, **self._projection())
        return ["only some circles"] if len(centres) > most else []

    def _circle_centres(self, snapshot: Snapshot, radius: float) -> NDArray[np.float32]:
        """The centres of the circles that can be seen, their images across the edges included."""
        centres = snapshot.frame.positions[snapshot.frame.states == State.INFECTIOUS]
        world = np.array(self.camera.world.toTuple(), np.float32)
        if wraps_around(snapshot.scenario):
            shifts = np.array(list(product((0, -1, 1), repeat=2)), np.float32) * world
            centres = (centres[:, np.newaxis] + shifts).reshape(-1, 2)
        low, high = (
            np.array(self.camera.clamp(self.camera.to_world(corner)).toTuple())
            for corner in (QPointF(0, self.height()), QPointF(self.width(), 0))
        )
        return np.asarray(centres[((centres > low - radius) & (centres < high + radius)).all(1)])

    def _paint_edge(self, painter: QPainter, snapshot: Snapshot) -> None:
        tones = theme().tones
        walled = snapshot.scenario.world.boundary == "walls"
        edge = QPen(QColor(tones.faint), 1, Qt.PenStyle.DashLine)
        painter.setPen(QPen(QColor(tones.muted), 2.5) if walled else edge)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(self.camera.floor.intersected(QRectF(self.rect()).adjusted(-4, -4, 4, 4)))

    def _first_cases(self, snapshot: Snapshot) -> list[QPointF]:
        return [QPointF(*case) for case in snapshot.few_first_cases()]

    def _paint_marks(self, painter: QPainter, snapshot: Snapshot) -> None:
        self._paint_edge(painter, snapshot)
        self._ring_first_cases(painter, [*map(self.camera.to_screen, self._first_cases(snapshot))])
