"""What the mouse does in the view of any world: pan, zoom, place, drag, select and inspect."""

from collections.abc import Mapping
from typing import Protocol

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QApplication

from desktop_app.core.document import Document
from desktop_app.core.worker import delayed
from desktop_app.runs.watched_run import Snapshot
from desktop_app.views.world.tools import Drag, all_tools
from desktop_app.views.world.trace_marks import TraceMarks
from sim import InputError

_REFUSAL_MILLISECONDS = 6000


class Camera(Protocol):
    stage: QRectF

    def zoom_at(self, pixel: QPointF, factor: float) -> None: ...

    def show_all(self) -> None: ...


class PointedView(QOpenGLWidget):
    camera: Camera
    tool_used = Signal()
    agent_clicked = Signal(object)
    """Its id, or None for a click on nobody."""
    area_clicked = Signal(str)
    """The key of the item whose inside was clicked."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.snapshot: Snapshot | None = None
        self.marks: TraceMarks | None = None
        """Knows where the agents were last drawn."""
        self.editable = True
        self.tool = ""
        """The key of the tool for what a click places; empty if a click selects."""
        self._pressed: QPointF | None = None
        self._drag: Drag | None = None
        self._dragging = False
        self._gesture = object()
        self._selected_by_press = self._editing = False
        self._scenario_at_press = document.scenario
        self._refusal: InputError | None = None
        self._forget_refusal = delayed(self, _REFUSAL_MILLISECONDS, lambda: self._refuse(None))
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        document.changed.connect(self._let_go)

    def set_tool(self, tool: str) -> None:
        self.tool = tool
        self.setCursor(Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.OpenHandCursor)
        self.update()

    def zoom(self, factor: float, pixel: QPointF | None = None) -> None:
        self.camera.zoom_at(pixel or self.camera.stage.center(), factor)
        self.update()

    def show_all(self) -> None:
        self.camera.show_all()
        self.update()

    def _pan(self, pixels: QPointF) -> None:
        raise NotImplementedError

    def _place(self, pixel: QPointF) -> Drag | None:
        """Use the tool. Dragging on can give what was placed its size."""
        raise NotImplementedError

    def _let_tool_go(self, pixel: QPointF) -> None:
        """The button is released after `_place`."""

    def _item_at(self, pixel: QPointF) -> tuple[str, Drag] | None:
        """The key of the item under the pointer, and what dragging from there does to it."""
        return None

    def _area_at(self, pixel: QPointF) -> str:
        """The key of an item that a click on its inside selects."""
        return ""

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
        if event.button() != Qt.MouseButton.LeftButton or not (self.snapshot and self.editable):
            return
        if self.tool and all_tools()[self.tool].by_click:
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
            if not self.tool and self.snapshot and self.editable:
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
            try:
                self._let_tool_go(event.position())
            except InputError as error:
                self._refuse(error)
            # A tool that draws by dragging has done nothing yet after a click.
            used = self.document.scenario is not self._scenario_at_press
            if used and self.tool and not all_tools()[self.tool].stays:
                self.tool_used.emit()
        elif (clicked and self.tool and all_tools()[self.tool].by_click) or (
            clicked and not (self.tool or self._selected_by_press) and self.editable
        ):
            self._click(event.position())
        self._pressed = self._drag = None
        self.document.end_gesture()

    def _click(self, pixel: QPointF) -> None:
        marks, snapshot = self.marks, self.snapshot
        agent = marks.agent_at(snapshot.frame, pixel) if marks and snapshot else None
        self.agent_clicked.emit(agent)
        if agent is not None or not self._drag:
            self.document.select("" if agent is not None else self._area_at(pixel))
        if agent is None:
            self.area_clicked.emit(self.document.selection)

    def _let_go(self) -> None:
        """After Undo or Delete in the middle of a drag, what was held may no longer be there."""
        if self._drag and not self._editing:
            self._pressed = self._drag = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tool:
            self.mousePressEvent(event)
        else:
            self.show_all()
