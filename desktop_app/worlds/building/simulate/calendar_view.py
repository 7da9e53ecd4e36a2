"""A week as seven columns, with blocks to draw, drag and stretch."""

import math
from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QLineF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QWidget

from desktop_app.core.theme import theme
from desktop_app.views.hover import show_whole, tip_asked
from desktop_app.widgets.form.controls import places_in_words
from sim.charts.colours import Colour
from sim.fitting import Names
from sim.scenario.parameters.day import HOURS_PER_DAY, clock_time
from sim.scenario.parameters.week import DAYS_PER_WEEK, WEEKDAYS
from sim.scenario.references.weeks import Doing
from sim.worlds.building.editing.calendar import Block, Week

STEP_HOURS = 0.25
_LEFT, _TOP, _BOTTOM, _EDGE = 38, 22, 8, 4
_USUAL_HOURS = (7, 19)
_Align = Qt.AlignmentFlag


class CalendarView(QWidget):
    pressed = Signal(object)
    """The block under the pointer, or None."""
    dragged = Signal(object)
    """What the pressed block has become, or a new one, which has no `doing` of its own yet."""
    nudged = Signal(object)
    """The same for the chosen block, by a key."""
    let_go = Signal()
    removed = Signal()
    day_clicked = Signal(int, QPoint)
    block_asked = Signal(QPoint)
    """A right click on the chosen block."""

    def __init__(self) -> None:
        super().__init__()
        self.week: Week = ()
        self.chosen: Block | None = None
        self.linked: list[Block] = []
        self._colours: Mapping[str | tuple[str, ...], Colour] = {}
        self._hours: tuple[int, int] = _USUAL_HOURS
        self._held: QPointF | None = None
        self._reshape: Callable[[int, float], Block] | None = None
        self._moving = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("The week")
        self.setMinimumHeight(200)

    def show_week(
        self,
        week: Week,
        chosen: Block | None,
        linked: list[Block],
        colours: Mapping[str | tuple[str, ...], Colour],
    ) -> None:
        self.week, self.chosen, self.linked, self._colours = week, chosen, linked, colours
        if self._held is None:  # the hours must not slide away under the pointer
            self._fit_hours()
        self.update()

    def point_of(self, day: float, hour: float) -> QPointF:
        first, last = self._hours
        x = _LEFT + day * (self.width() - _LEFT) / DAYS_PER_WEEK
        return QPointF(x, _TOP + (hour - first) / (last - first) * (self.height() - _TOP - _BOTTOM))

    def _fit_hours(self) -> None:
        first = min([_USUAL_HOURS[0], *(math.floor(each.start) - 1 for each in self.week)])
        last = max([_USUAL_HOURS[1], *(math.ceil(each.end) + 1 for each in self.week)])
        self._hours = max(first, 0), min(last, HOURS_PER_DAY)

    def _time_at(self, pixel: QPointF) -> tuple[int, float]:
        origin, along = self.point_of(0, 0), self.point_of(1, 1) - self.point_of(0, 0)
        day = min(max(math.floor((pixel.x() - origin.x()) / along.x()), 0), DAYS_PER_WEEK - 1)
        return day, min(max((pixel.y() - origin.y()) / along.y(), 0), HOURS_PER_DAY)

    def _box(self, block: Block) -> QRectF:
        box = QRectF(self.point_of(block.day, block.start), self.point_of(block.day + 1, block.end))
        return box.adjusted(1.5, 0.5, -1.5, -0.5)

    def _part_at(self, pixel: QPointF) -> tuple[Block | None, str]:
        """The block under the pointer, and its "start", its "end" or "" for the whole."""
        near = [each for each in self.week if self._box(each).adjusted(0, -2, 0, 2).contains(pixel)]
        if not near:
            return None, ""
        shortest = min(near, key=lambda each: each.end - each.start)
        block = self.chosen if self.chosen in near else shortest
        assert block is not None
        box = self._box(block)
        edge = min(_EDGE, box.height() / 4)
        if pixel.y() < box.top() + edge:
            return block, "start"
        return block, "end" if pixel.y() > box.bottom() - edge else ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        (day, hour), (block, part) = self._time_at(pixel), self._part_at(pixel)
        asking = event.button() == Qt.MouseButton.RightButton
        if pixel.y() < _TOP or (asking and not block):
            self.day_clicked.emit(day, event.globalPosition().toPoint())
            return
        self.pressed.emit(block)
        if asking:
            self.block_asked.emit(event.globalPosition().toPoint())
            return

        def reshaped(to_day: int, to_hour: float) -> Block:
            at = _snapped(to_hour)
            if block is None:
                start, end = sorted((min(_snapped(hour), HOURS_PER_DAY - STEP_HOURS), at))
                return Block(day, start, max(end, start + STEP_HOURS), Doing(""))
            if part == "start":
                return block._replace(start=max(min(at, block.end - STEP_HOURS), 0))
            if part == "end":
                return block._replace(end=min(max(at, block.start + STEP_HOURS), HOURS_PER_DAY))
            return _shifted(block, _snapped(to_hour - hour))._replace(day=to_day)

        self._held, self._reshape, self._moving = pixel, reshaped, False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is None or self._reshape is None:
            block, part = self._part_at(event.position())
            shapes = Qt.CursorShape
            over = shapes.SizeVerCursor if part else shapes.OpenHandCursor
            shape = over if block else shapes.CrossCursor
            self.setCursor(shapes.PointingHandCursor if event.position().y() < _TOP else shape)
            return
        moved = (event.position() - self._held).manhattanLength()
        if moved >= QApplication.startDragDistance() / 2 or self._moving:
            self._moving = True
            self.dragged.emit(self._reshape(*self._time_at(event.position())))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = self._reshape = None
        self._fit_hours()
        self.update()
        self.let_go.emit()

    def event(self, event: QEvent) -> bool:
        if (asked := tip_asked(event)) and (block := self._part_at(QPointF(asked.pos()))[0]):
            show_whole(f"{places_in_words(block.doing.place)}: {block.doing.activity}", asked, self)
            return True
        # Here the key removes the block, and not the group that is open in the form.
        overriding = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if overriding and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Delete:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Left and right go from block to block. Up and down move one, or with Shift its end."""
        key = Qt.Key(event.key())
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right) and self.week:
            place = self.week.index(self.chosen) if self.chosen in self.week and self.chosen else -1
            self.pressed.emit(
                self.week[(place + (1 if key == Qt.Key.Key_Right else -1)) % len(self.week)]
            )
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and (block := self.chosen):
            hours = STEP_HOURS if key == Qt.Key.Key_Down else -STEP_HOURS
            end = min(max(block.end + hours, block.start + STEP_HOURS), HOURS_PER_DAY)
            stretching = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self.nudged.emit(block._replace(end=end) if stretching else _shifted(block, hours))
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.removed.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            small = painter.font()
            small.setPointSizeF(0.82 * small.pointSizeF())
            painter.setFont(small)
            self._paint_grid(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for block in self.week:
                self._paint_block(painter, block)

    def _paint_grid(self, painter: QPainter) -> None:
        tones, (first, last) = theme().tones, self._hours
        painter.fillRect(
            QRectF(self.point_of(5, first), self.point_of(7, last)), QColor(tones.floor)
        )
        for hour in range(first, last + 1):
            start = self.point_of(0, hour)
            painter.setPen(QColor(tones.line))
            painter.drawLine(QLineF(start, self.point_of(DAYS_PER_WEEK, hour)))
            if last - first <= 16 or hour % 2 == 0:
                painter.setPen(QColor(tones.muted))
                box = QRectF(0, start.y() - 8, _LEFT - 4, 16)
                painter.drawText(box, _Align.AlignRight | _Align.AlignVCenter, clock_time(hour))
        for day, name in enumerate(WEEKDAYS):
            start, end = self.point_of(day, first), self.point_of(day + 1, first)
            painter.setPen(QColor(tones.line))
            painter.drawLine(QLineF(start, self.point_of(day, last)))
            painter.setPen(QColor(tones.text))
            painter.drawText(
                QRectF(QPointF(start.x(), 0), end), _Align.AlignCenter, f"{name[:3]} ▾"
            )

    def _paint_block(self, painter: QPainter, block: Block) -> None:
        tones = theme().tones
        box = self._box(block)
        colour = theme().colour(self._colours[block.doing.place])
        rim = QColor(tones.text) if block in self.linked else QColor(colour)
        painter.setPen(QPen(rim, 2 if block == self.chosen else 1))
        painter.setBrush(QColor(tones.card))
        painter.drawRoundedRect(box, 3, 3)
        colour.setAlphaF(0.5 if block in self.linked else 0.28)
        painter.setBrush(colour)
        painter.drawRoundedRect(box, 3, 3)
        metrics, inside = painter.fontMetrics(), box.adjusted(3, 0, -1, 0)
        name = places_in_words(block.doing.place)
        room = int(inside.height() + 3) // metrics.lineSpacing()
        names = Names(map(places_in_words, self._colours))
        fitted = names.fitted(name, inside.width(), metrics.horizontalAdvance, room).split("\n")
        if (len(fitted) + 1) * metrics.lineSpacing() <= inside.height() - 2:
            fitted.append(
                Names(()).fitted(block.doing.activity, inside.width(), metrics.horizontalAdvance)
            )
        painter.setPen(QColor(tones.text))
        painter.drawText(inside.adjusted(0, -2, 0, 2), _Align.AlignVCenter, "\n".join(fitted))


def _snapped(hour: float) -> float:
    return round(hour / STEP_HOURS) * STEP_HOURS


def _shifted(block: Block, hours: float) -> Block:
    hours = min(max(hours, -block.start), HOURS_PER_DAY - block.end)
    return block._replace(start=round(block.start + hours, 9), end=round(block.end + hours, 9))
