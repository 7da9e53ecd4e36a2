"""The facility from above, in OpenGL."""

import math
from itertools import product

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QResizeEvent, QWheelEvent
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QApplication

from desktop_app.playback import Moment
from desktop_app.theme import theme
from desktop_app.views import overlay
from desktop_app.views.flat_camera import FlatCamera
from desktop_app.views.opengl import Layer, load_gl, painter_over, rgb
from sim.charts.colours import STATE_COLOURS
from sim.engine.states import State

# Large circles overlap hundreds deep, and software OpenGL would take seconds over a frame.
_MOST_CIRCLE_PIXELS = 3_000_000
_MOST_CIRCLES = 10_000
_FEW_CASES = 5


class FacilityView(QOpenGLWidget):
    picked = Signal(float, float)

    def __init__(self) -> None:
        super().__init__()
        self.camera = FlatCamera()
        self.notice = "Starting the engine…"
        self._moment: Moment | None = None
        self._circles = self._picking = False
        self._pressed: QPointF | None = None
        self._dragged_to: QPointF | None = None
        self.setAccessibleName("The facility")
        self.setMinimumSize(320, 240)
        self.set_picking(False)
        theme().changed.connect(self.update)

    def show_moment(self, moment: Moment) -> None:
        world = QSizeF(moment.scenario.world.width, moment.scenario.world.height)
        if self._moment is None or world != self.camera.world:
            self.camera.world = world
            self.camera.show_all()
        self._moment, self.notice = moment, ""
        self.update()

    def set_circles(self, shown: bool) -> None:
        self._circles = shown
        self.update()

    def set_picking(self, picking: bool) -> None:
        self._picking = picking
        self.setCursor(Qt.CursorShape.CrossCursor if picking else Qt.CursorShape.OpenHandCursor)
        self.update()

    def zoom(self, factor: float) -> None:
        self.camera.zoom_at(self.camera.stage.center(), factor)
        self.update()

    def show_all(self) -> None:
        self.camera.show_all()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        side, end = overlay.MARGIN, overlay.STRIP + 6
        self.camera.stage = QRectF(self.rect()).adjusted(side, end, -side, -end)
        super().resizeEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.camera.zoom_at(event.position(), 1.25 ** (event.angleDelta().y() / 120))
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._dragged_to = event.position(), None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        moved = event.position() - (self._dragged_to or self._pressed)
        if self._dragged_to or moved.manhattanLength() >= QApplication.startDragDistance():
            self.camera.pan(moved)
            self._dragged_to = event.position()
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = self._dragged_to is None and event.button() == Qt.MouseButton.LeftButton
        self._pressed = None
        if clicked and self._picking and self._moment:
            point = self.camera.to_world(event.position())
            digits = math.ceil(math.log10(self.camera.scale))  # no finer than a pixel can tell
            point = self.camera.clamp(QPointF(round(point.x(), digits), round(point.y(), digits)))
            self.picked.emit(point.x(), point.y())

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.show_all()

    def initializeGL(self) -> None:
        self._gl = load_gl()
        self._agents = Layer("flat_agent.vert", "agent.frag")
        self._discs = Layer("disc.vert", "disc.frag", instanced=True)

    def paintGL(self) -> None:
        area, moment = QRectF(self.rect()), self._moment
        self._clear(theme().tones.card)
        notes = self._draw_world(moment) if moment else []
        with painter_over(self) as painter:
            if moment:
                self._paint_marks(painter, moment)
                overlay.paint_legend(painter, area, moment)
                overlay.paint_scale(painter, area, self.camera.scale, notes)
            if self.notice:
                overlay.paint_notice(painter, area.center(), self.notice)
            elif self._picking:
                top = QPointF(area.center().x(), self.camera.stage.top() + 24)
                overlay.paint_notice(painter, top, "Click where the outbreak starts")

    def _clear(self, colour: str) -> None:
        self._gl.glClearColor(*rgb(colour), 1)
        self._gl.glClear(self._gl.GL_COLOR_BUFFER_BIT)

    def _draw_world(self, moment: Moment) -> list[str]:
        """Draw the floor and all on it. Returns notes on what the picture shows."""
        gl, camera, frame, ratio = self._gl, self.camera, moment.frame, self.devicePixelRatioF()
        origin = camera.to_world(QRectF(self.rect()).center())
        projection = {
            "origin": (origin.x(), origin.y()),
            "to_clip": (2 * camera.scale / self.width(), 2 * camera.scale / self.height()),
        }
        shown, size = len(frame.states), moment.scenario.population.size
        notes = [f"a sample of {shown} agents"] if shown < size else []
        floor = camera.floor.intersected(QRectF(self.rect()))
        box = floor.left(), self.height() - floor.bottom(), floor.width(), floor.height()
        gl.glEnable(gl.GL_SCISSOR_TEST)
        gl.glScissor(*(round(value * ratio) for value in box))
        self._clear(theme().tones.floor)
        if self._circles:
            radius = min(moment.scenario.disease.radius, math.hypot(*camera.world.toTuple()))
            centres = self._circle_centres(moment, radius)
            pixels = min((2 * radius * camera.scale + 2) ** 2, self.width() * self.height())
            most = min(math.ceil(_MOST_CIRCLE_PIXELS / pixels), _MOST_CIRCLES)
            if len(centres) > most:
                notes.append("only some circles")
            self._discs.upload(centres[:most])
            colour = rgb(theme().colour(STATE_COLOURS[State.INFECTIOUS]))
            pixel = 1 / (camera.scale * ratio)
            self._discs.draw(radius=radius, pixel=pixel, colour=colour, **projection)
        gl.glDisable(gl.GL_SCISSOR_TEST)

        spacing = math.sqrt(camera.floor.width() * camera.floor.height() / shown)
        # Backwards, so that the first cases, who have the lowest ids, end up on top.
        self._agents.upload(frame.positions[::-1], frame.states[::-1])
        self._agents.draw(
            diameter=min(max(0.36 * spacing, 1.6), 10) * ratio,
            colours=[rgb(theme().colour(STATE_COLOURS[state])) for state in State],
            **projection,
        )
        periodic = moment.scenario.world.boundary == "periodic"
        return notes or ["Edges wrap around" if periodic else "Walls all round"]

    def _circle_centres(self, moment: Moment, radius: float) -> NDArray[np.float32]:
        """The centres of the circles that can be seen, their images across the edges included."""
        centres = moment.frame.positions[moment.frame.states == State.INFECTIOUS]
        world = np.array(self.camera.world.toTuple(), np.float32)
        if moment.scenario.world.boundary == "periodic":
            shifts = np.array(list(product((0, -1, 1), repeat=2)), np.float32) * world
            centres = (centres[:, np.newaxis] + shifts).reshape(-1, 2)
        low, high = (
            np.array(self.camera.clamp(self.camera.to_world(corner)).toTuple())
            for corner in (QPointF(0, self.height()), QPointF(self.width(), 0))
        )
        return np.asarray(centres[((centres > low - radius) & (centres < high + radius)).all(1)])

    def _paint_marks(self, painter: QPainter, moment: Moment) -> None:
        tones = theme().tones
        periodic = moment.scenario.world.boundary == "periodic"
        edge = QPen(QColor(tones.faint), 1, Qt.PenStyle.DashLine)
        painter.setPen(edge if periodic else QPen(QColor(tones.muted), 2.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(self.camera.floor.intersected(QRectF(self.rect()).adjusted(-4, -4, 4, 4)))
        # One orange dot among a thousand is hard to find.
        cases = moment.frame.positions[moment.frame.states == State.INFECTIOUS]
        if moment.frame.step == 0 and len(cases) <= _FEW_CASES:
            painter.setPen(QPen(theme().colour(STATE_COLOURS[State.INFECTIOUS]), 2))
            for x, y in cases.tolist():
                painter.drawEllipse(self.camera.to_screen(QPointF(x, y)), 13, 13)
