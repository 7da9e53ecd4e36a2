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
from desktop_app.heat_map import Heat
from desktop_app.moment import MOST_LINKS, Moment
from desktop_app.theme import theme
from desktop_app.views import overlay
from desktop_app.views.agent_layer import AgentLayer
from desktop_app.views.flat_camera import FlatCamera
from desktop_app.views.globe_camera import GlobeCamera
from desktop_app.views.opengl import load_gl, rgb
from desktop_app.views.picture_layer import PictureLayer
from desktop_app.views.tools import TOOLS
from desktop_app.views.trace_marks import Places, TraceMarks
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
    camera: FlatCamera | GlobeCamera
    tool_used = Signal()
    agent_clicked = Signal(object)
    """Its id, or None for a click on nobody."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self.document = document
        self.notice = "Starting the engine…"
        self.moment: Moment | None = None
        self.circles = False
        self.forced_ratio: float | None = None
        """Device pixels to a logical one, where it is not drawn for the screen."""
        self.caption = ""
        self.heat: Heat | None = None
        self.marks: TraceMarks | None = None
        """Knows where the agents were last drawn."""
        self.editable = True
        self.tool = ""
        """The key in TOOLS of what a click places; empty if a click selects."""
        self._pressed: QPointF | None = None
        self._drag: Drag | None = None
        self._dragging = False
        self._gesture = object()
        self._selected_by_press = self._editing = False
        self._scenario_at_press = document.scenario
        self._refusal: InputError | None = None
        self._forget_refusal = QTimer(self, singleShot=True, interval=_REFUSAL_MILLISECONDS)
        self._forget_refusal.timeout.connect(lambda: self._refuse(None))
        self.setAccessibleName(name)
        self.setMinimumSize(320, 200)
        self.setMouseTracking(True)
        # With a window of its own, a frame does not make Qt compose the whole main window anew.
        self.setAttribute(Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
        self.setAttribute(Qt.WidgetAttribute.WA_NativeWindow)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        for signal in (theme().changed, document.changed, document.selected):
            signal.connect(self.update)
        document.changed.connect(self._let_go)

    def show_moment(self, moment: Moment) -> None:
        self.moment, self.notice = moment, moment.problem.brief if moment.problem else ""
        self.update()

    def show_notice(self, text: str) -> None:
        self.notice = text
        self.update()

    def set_circles(self, shown: bool) -> None:
        self.circles = shown
        self.update()

    def set_heat(self, heat: Heat | None) -> None:
        self.heat = heat
        self.update()

    def set_tool(self, tool: str) -> None:
        self.tool = tool
        self.setCursor(Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.OpenHandCursor)
        self.update()

    @property
    def pixel_ratio(self) -> float:
        return self.forced_ratio or self.devicePixelRatioF()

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

    def _area_at(self, pixel: QPointF) -> str:
        """The key of an item that a click on its inside selects."""
        return ""

    def _joined(self, starts: Places, ends: Places) -> tuple[Places, Places]:
        """The lines that show the way between pairs of places."""
        return starts, ends

    def _ground(self) -> QRectF:
        """The part of the view to which those lines keep."""
        return QRectF(self.rect())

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

    def _refuse(self, problem: InputError | None) -> None:
        self._refusal = problem
        if problem:
            self._forget_refusal.start()
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._drag, self._dragging = event.position(), None, False
        self._gesture, self._selected_by_press = object(), False
        self._scenario_at_press = self.document.scenario
        self._refuse(None)
        if event.button() != Qt.MouseButton.LeftButton or not (self.moment and self.editable):
            return
        if self.tool:
            try:
                self._drag = self._place(event.position())
            except InputError as error:
                self._refuse(error)
        elif found := self._item_at(event.position()):
            self._selected_by_press = found[0] not in ("", self.document.selection)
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
        self._editing = True
        try:
            self._drag(event.position())
            self._refuse(None)
        except InputError as error:
            self._refuse(error)
        finally:
            self._editing = False

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = self._pressed is not None and not self._dragging
        if self.tool and clicked and event.button() == Qt.MouseButton.RightButton:
            self.tool_used.emit()
        elif self.tool and self._drag:
            # A tool that draws by dragging has done nothing yet after a click.
            if not TOOLS[self.tool].stays and self.document.scenario is not self._scenario_at_press:
                self.tool_used.emit()
        elif clicked and not (self.tool or self._selected_by_press) and self.editable:
            self._click(event.position())
        self._pressed = self._drag = None

    def _click(self, pixel: QPointF) -> None:
        agent = (
            self.marks.agent_at(self.moment.frame, pixel) if self.marks and self.moment else None
        )
        self.agent_clicked.emit(agent)
        if agent is not None or not self._drag:
            self.document.select("" if agent is not None else self._area_at(pixel))

    def _let_go(self) -> None:
        """After Undo or Delete in the middle of a drag, what was held may no longer be there."""
        if self._drag and not self._editing:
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
        self._overlay.clear(self.size() * self.pixel_ratio)
        notes = self._draw_world(moment) if moment else []
        with self._overlay.painter(self.pixel_ratio, self.font()) as painter:
            if moment:
                self._paint_traces(painter, moment)
                self._paint_marks(painter, moment)
                overlay.paint_legend(painter, area, moment)
                notes = [*(self._note(moment) or notes), *filter(None, [self.caption])]
                overlay.paint_scale(painter, area, *self._scale(), notes)
            self._paint_messages(painter, moment.problem if moment else None)
        self._overlay.draw()

    def _note(self, moment: Moment) -> list[str]:
        if moment.sampled:
            return [f"a sample of {len(moment.frame.states)} agents"]
        if self.heat:
            return [self.heat.note]
        cut = moment.tree is not None and len(moment.tree) == MOST_LINKS
        return [f"the latest {MOST_LINKS} links"] * cut

    def _paint_traces(self, painter: QPainter, moment: Moment) -> None:
        assert self.marks is not None
        painter.setClipRect(self._ground())
        if moment.tree is not None:
            self.marks.paint_tree(painter, moment.tree)
        if moment.inspection:
            self.marks.paint_inspection(painter, moment.inspection, moment.frame)
        painter.setClipping(False)

    def _paint_messages(self, painter: QPainter, problem: InputError | None) -> None:
        if self.tool and self.moment:
            tool = TOOLS[self.tool]
            height = overlay.legend_height(self.fontMetrics(), self.width(), self.moment)
            prompt = f"{tool.prompt}. Press Esc when done." if tool.stays else tool.prompt
            overlay.paint_prompt(painter, QRectF(0, 0, self.width(), height), prompt)
        if problem := self._refusal or problem:
            spot = None
            if problem.spot and self.marks:
                spot = QPointF(*self.marks.pixels(np.array([problem.spot], np.float32))[0])
            overlay.paint_problem(painter, self.stage, problem.brief, spot)
        elif self.notice:
            overlay.paint_notice(painter, self.stage, self.notice)

    def _clear(self, colour: str) -> None:
        self._gl.glClearColor(*rgb(colour), 1)
        self._gl.glClear(self._gl.GL_COLOR_BUFFER_BIT)

    def _draw_agents(
        self, frame: Frame, to_pixels: ArrayLike, diameter: float, emphasis: Mapping[State, float]
    ) -> None:
        """`to_pixels` takes (x, y, z, 1) to the view's x and y, and to how far it faces us."""
        ratio = self.pixel_ratio
        self.marks = TraceMarks(np.asarray(to_pixels), self._joined)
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
