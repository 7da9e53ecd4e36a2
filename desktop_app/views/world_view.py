"""What the views of all worlds share: the frame, the overlay, and the mouse."""

import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPen, QWheelEvent
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QApplication

from desktop_app.document import Document
from desktop_app.theme import theme
from desktop_app.views import overlay
from desktop_app.views.agent_layer import AgentLayer
from desktop_app.views.opengl import load_gl, rgb
from desktop_app.views.picture_layer import PictureLayer
from desktop_app.views.tools import TOOLS
from desktop_app.watched_run import Moment
from sim.charts.colours import STATE_COLOURS
from sim.engine.records import Frame
from sim.engine.states import State
from sim.errors import InputError

Drag = Callable[[QPointF], None]
"""Told each pixel that the pointer is dragged to."""

# Large circles overlap hundreds deep, and software OpenGL would take seconds over a frame.
_MOST_CIRCLE_PIXELS = 3_000_000
_MOST_CIRCLES = 10_000
_REFUSAL_MILLISECONDS = 6000


class WorldView(QOpenGLWidget):
    tool_used = Signal()

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self.document = document
        self.notice = "Starting the engine…"
        self.moment: Moment | None = None
        self.circles = False
        self.editable = True
        self.tool = ""
        """The key in TOOLS of what a click places; empty if a click selects."""
        self._pressed: QPointF | None = None
        self._drag: Drag | None = None
        self._dragging = False
        self._gesture = object()
        self._refusal = ""
        self._forget_refusal = QTimer(self, singleShot=True, interval=_REFUSAL_MILLISECONDS)
        self._forget_refusal.timeout.connect(lambda: self._refuse(""))
        self.setAccessibleName(name)
        self.setMinimumSize(320, 200)
        self.setMouseTracking(True)
        # With a window of its own, a frame does not make Qt compose the whole main window anew.
        self.setAttribute(Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
        self.setAttribute(Qt.WidgetAttribute.WA_NativeWindow)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        for signal in (theme().changed, document.changed, document.selected):
            signal.connect(self.update)

    def show_moment(self, moment: Moment) -> None:
        self.moment, self.notice = moment, ""
        self.update()

    def show_notice(self, text: str) -> None:
        self.notice = text
        self.update()

    def set_circles(self, shown: bool) -> None:
        self.circles = shown
        self.update()

    def set_tool(self, tool: str) -> None:
        self.tool = tool
        self.setCursor(Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.OpenHandCursor)
        self.update()

    @property
    def stage(self) -> QRectF:
        """The part of the view between the legend and the scale."""
        top = overlay.legend_height(self.fontMetrics(), self.width(), self.moment)
        side = overlay.MARGIN
        return QRectF(self.rect()).adjusted(side, top + 6, -side, -overlay.STRIP - 6)

    def zoom(self, factor: float, pixel: QPointF | None = None) -> None:
        raise NotImplementedError

    def show_all(self) -> None:
        raise NotImplementedError

    def _pan(self, pixels: QPointF) -> None:
        raise NotImplementedError

    def _place(self, pixel: QPointF) -> Drag | None:
        """Use the tool. Dragging on can give what was placed its size."""
        raise NotImplementedError

    def _item_at(self, pixel: QPointF) -> tuple[str, Drag] | None:
        """The key of the item under the pointer, and what dragging from there does to it."""
        return None

    def _prepare(self) -> None:
        """Make the OpenGL objects."""
        raise NotImplementedError

    def _draw_world(self, moment: Moment) -> list[str]:
        """Draw with OpenGL. Returns notes on what the picture shows."""
        raise NotImplementedError

    def _paint_marks(self, painter: QPainter, moment: Moment) -> None:
        raise NotImplementedError

    def _scale(self) -> tuple[float, str]:
        """Pixels per unit of length, and the unit."""
        raise NotImplementedError

    def _edit(self, changes: Mapping[str, object]) -> None:
        self.document.edit(changes, gesture=self._gesture)

    def _add(self, list_key: str, values: Mapping[str, object]) -> str:
        self.document.add_item(list_key, values, self._gesture)
        return self.document.selection

    def _refuse(self, problem: str) -> None:
        self._refusal = problem
        if problem:
            self._forget_refusal.start()
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._drag, self._dragging = event.position(), None, False
        self._gesture = object()
        self._refuse("")
        if event.button() != Qt.MouseButton.LeftButton or not (self.moment and self.editable):
            return
        if self.tool:
            try:
                self._drag = self._place(event.position())
            except InputError as error:
                self._refuse(error.brief)
        elif found := self._item_at(event.position()):
            self.document.select(found[0])
            self._drag = found[1]

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            if not self.tool and self.moment and self.editable:
                over = self._item_at(event.position())
                self.setCursor(
                    Qt.CursorShape.SizeAllCursor if over else Qt.CursorShape.OpenHandCursor
                )
            return
        moved = event.position() - self._pressed
        if not self._dragging and moved.manhattanLength() < QApplication.startDragDistance():
            return
        self._dragging, self._pressed = True, event.position()
        if self._drag is None:
            self._pan(moved)
            self.update()
            return
        try:
            self._drag(event.position())
            self._refuse("")
        except InputError as error:
            self._refuse(error.brief)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.tool and self._drag:
            self.tool_used.emit()
        elif self._pressed is not None and not (self._dragging or self._drag or self.tool):
            self.document.select("")
        self._pressed = self._drag = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tool:
            self.mousePressEvent(event)
        else:
            self.show_all()

    def initializeGL(self) -> None:
        self._gl = load_gl()
        self._overlay = PictureLayer()
        self._agents = AgentLayer(self._overlay)
        self._prepare()

    def paintGL(self) -> None:
        area, moment = QRectF(self.rect()), self.moment
        self._clear(theme().tones.card)
        self._overlay.clear(self.size() * self.devicePixelRatioF())
        notes = self._draw_world(moment) if moment else []
        with self._overlay.painter(self.devicePixelRatioF(), self.font()) as painter:
            if moment:
                if moment.sampled:
                    notes = [f"a sample of {len(moment.frame.states)} agents"]
                self._paint_marks(painter, moment)
                overlay.paint_legend(painter, area, moment)
                overlay.paint_scale(painter, area, *self._scale(), notes)
            if self.notice:
                overlay.paint_notice(painter, self.stage, self.notice)
            elif self._refusal or self.tool:
                text = self._refusal or TOOLS[self.tool].prompt
                overlay.paint_notice(painter, self.stage, text, at_top=True)
        self._overlay.draw()

    def _clear(self, colour: str) -> None:
        self._gl.glClearColor(*rgb(colour), 1)
        self._gl.glClear(self._gl.GL_COLOR_BUFFER_BIT)

    def _draw_agents(
        self, frame: Frame, to_pixels: ArrayLike, diameter: float, emphasis: Mapping[State, float]
    ) -> None:
        """`to_pixels` takes (x, y, z, 1) to the view's x and y, and to how far it faces us."""
        ratio = self.devicePixelRatioF()
        projection = np.asarray(to_pixels) * [[ratio], [ratio], [1]]
        self._agents.draw(frame, projection, diameter * ratio, emphasis)

    def _circles_that_fit(self, radius_in_pixels: float) -> int:
        pixels = min((2 * radius_in_pixels + 2) ** 2, self.width() * self.height())
        return min(math.ceil(_MOST_CIRCLE_PIXELS / pixels), _MOST_CIRCLES)

    def _ring_first_cases(self, painter: QPainter, pixels: list[QPointF]) -> None:
        """One orange dot among a thousand is hard to find."""
        painter.setPen(QPen(theme().colour(STATE_COLOURS[State.INFECTIOUS]), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for pixel in pixels:
            painter.drawEllipse(pixel, 13, 13)
