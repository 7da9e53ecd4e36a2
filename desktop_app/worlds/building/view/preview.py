"""A plan in a dialog, without people. It can be zoomed, moved and measured."""

from PySide6.QtCore import QEvent, QLineF, QPoint, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from desktop_app.core.theme import theme
from desktop_app.views.flat_camera import FlatCamera
from desktop_app.views.floor_plan.names import show_name_on_hover
from desktop_app.views.floor_plan.painter import PlanPainter
from desktop_app.views.floor_plan.picture import extent_with_underlay
from desktop_app.views.hover import tip_asked
from desktop_app.worlds.building.view.tints import paint_rooms
from sim.charts.colours import CATEGORIES
from sim.scenario.geometry import floors_of, room_at
from sim.scenario.settings import Settings

_MARGIN, _CLICK_PIXELS = 14, 5
_WRAPPED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class PlanPreview(QWidget):
    measured = Signal(float)
    """The length of a line that was dragged while `measuring`."""
    spare_below = 0
    """Pixels, for a key."""

    def __init__(self, *, coloured: bool = False) -> None:
        super().__init__()
        self.plan: Settings | None = None
        self.camera, self.measuring, self.notice = FlatCamera(), False, ""
        self.line: QLineF | None = None
        self._coloured, self._held = coloured, QPointF()
        self.setAccessibleName("The plan")
        self.setMinimumSize(300, 200)

    def show_plan(self, plan: Settings | None, notice: str = "") -> None:
        self.plan, self.notice = plan, notice
        if plan and (world := QSizeF(*extent_with_underlay(plan))) != self.camera.world:
            self.camera.world, self.line = world, None
            self.camera.show_all()
        self.update()

    def event(self, event: QEvent) -> bool:
        if (asked := tip_asked(event)) and self.plan:
            show_name_on_hover(self, asked, self.camera, self.plan)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        tones, area = theme().tones, QRectF(self.rect())
        self.camera.stage = area.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN - self.spare_below)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(tones.line))
            painter.setBrush(QColor(tones.card))
            painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
            painter.setClipRect(area.adjusted(2, 2, -2, -2))
            if self.plan:
                painter.setOpacity(0.3 if self.notice else 1)
                self._paint_plan(painter, self.plan)
                painter.setOpacity(1)
            painter.setPen(QColor(tones.text))
            painter.drawText(area.adjusted(40, 0, -40, 0), _WRAPPED, self.notice)

    def _room_colours(self, plan: Settings) -> list[QColor]:
        fills = [theme().colour(each) for each in CATEGORIES]
        for each in fills:
            each.setAlphaF(0.22)
        fills = fills if self._coloured else [QColor(theme().tones.floor)]
        return [fills[place % len(fills)] for place in range(len(plan.rooms))]

    def _paint_plan(self, painter: QPainter, plan: Settings) -> None:
        if plan.rooms:
            paint_rooms(painter, self.camera, floors_of(plan), self._room_colours(plan))
        drawn = PlanPainter(painter, self.camera, plan)
        drawn.drawing()
        drawn.areas()
        drawn.walls()
        self._paint_names(painter, drawn, plan)
        if self.line is not None:
            drawn.sketch([(each.x(), each.y()) for each in (self.line.p1(), self.line.p2())])

    def _paint_names(self, painter: QPainter, drawn: PlanPainter, plan: Settings) -> None:
        drawn.names()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.camera.zoom_at(event.position(), 1.25 ** (event.angleDelta().y() / 120))
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.measuring:
            self.line = QLineF(*map(self.camera.to_world, (self._held, event.position())))
        else:
            self.camera.pan(event.position() - self._held)
            self._held = event.position()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.measuring and self.line is not None and self.line.length():
            self.measured.emit(self.line.length())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.camera.show_all()
        self.update()


class ClickablePlan(PlanPreview):
    room_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._pressed = QPointF()
        self.setMinimumSize(260, 120)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._pressed = event.position()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """On a room it is two clicks, and beside the rooms it shows all."""
        self.mousePressEvent(event)
        if self.room_under(event.position()) is None:
            super().mouseDoubleClickEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        is_click = (event.position() - self._pressed).manhattanLength() <= _CLICK_PIXELS
        room = self.room_under(event.position())
        if is_click and event.button() == Qt.MouseButton.LeftButton and room is not None:
            self.room_clicked.emit(room)

    def room_under(self, pixel: QPointF | QPoint) -> int | None:
        point, is_seen = self.camera.to_world(QPointF(pixel)), QRectF(self.rect()).contains(pixel)
        return room_at(self.plan, (point.x(), point.y())) if self.plan and is_seen else None
