"""The run's progress, and above it a bar for each policy. Both can be dragged in time."""

import math
from contextlib import suppress

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_of
from desktop_app.core.theme import theme
from sim import Curves, InputError
from sim.charts.colours import POLICY_COLOURS
from sim.scenario.derived import last_step
from sim.scenario.sections.policy import Policy

_TRACK, _LANE, _MOST_LANE_PIXELS, _GRIP, _SIDE = 18, 18, 90, 6, 8


class Timeline(QWidget):
    sought = Signal(int)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._step, self._length = 0, max(last_step(document.scenario), 1)
        self._run: Curves | None = None
        self._held: tuple[int, str, Policy, float, object] | None = None
        """The policy's place, the part of its bar, how it was, where it was taken, the gesture."""
        self._scrubbing = False
        self.setAccessibleName("Timeline")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        document.changed.connect(self._follow_document)
        document.selected.connect(self.update)
        self._follow_document()

    def show_run(self, step: int, whole_run: Curves | None, length: int | None) -> None:
        """`whole_run` is the run being watched as it will end, if that is known already."""
        self._step, self._run = self._step if self._scrubbing else step, whole_run
        # The scale must not slide away under the pointer.
        if length and not (self._held or self._scrubbing):
            self._length = length
        self.update()

    def bar_of(self, place: int) -> QRectF:
        """When a policy may be in force."""
        policy, time_step = self._document.scenario.policies[place], self._time_step
        end = math.inf if policy.end == "never" else policy.end
        left = min(self._x(policy.start / time_step), self.width() - _SIDE - 2 * _GRIP)
        return QRectF(left, place * self._lane, self._x(end / time_step) - left, self._lane - 2)

    @property
    def _time_step(self) -> float:
        return self._document.scenario.run.time_step

    @property
    def _lane(self) -> float:
        return min(_LANE, _MOST_LANE_PIXELS / max(len(self._document.scenario.policies), 1))

    def _follow_document(self) -> None:
        self.setFixedHeight(round(self._lane * len(self._document.scenario.policies)) + _TRACK)
        self.update()

    def _x(self, step: float) -> float:
        return _SIDE + min(step / self._length, 1) * (self.width() - 2 * _SIDE)

    def _step_at(self, x: float) -> float:
        return (x - _SIDE) / (self.width() - 2 * _SIDE) * self._length

    def _part_at(self, point: QPointF) -> tuple[int, str] | None:
        for place in range(len(self._document.scenario.policies)):
            bar = self.bar_of(place)
            if bar.adjusted(-_GRIP, 0, _GRIP, 2).contains(point):
                ends = {"start": bar.left(), "end": bar.right()}
                near = [name for name, x in ends.items() if abs(point.x() - x) <= _GRIP]
                return place, near[0] if near else "both"
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if found := self._part_at(event.position()):
            policy = self._document.scenario.policies[found[0]]
            self._held = (*found, policy, event.position().x(), object())
            self._document.select(f"policies.{found[0] + 1}")
        else:
            self._scrubbing = True
            self.mouseMoveEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys, leap = Qt.Key, max(self._length // 20, 1)
        moves = {keys.Key_Left: -1, keys.Key_Right: 1, keys.Key_PageUp: -leap}
        moves |= {keys.Key_PageDown: leap, keys.Key_Home: -self._step, keys.Key_End: self._length}
        if event.key() in moves:
            self._seek(self._step + moves[keys(event.key())])
        else:
            super().keyPressEvent(event)

    def _seek(self, step: float) -> None:
        self._step = min(max(round(step), 0), self._length)
        self.sought.emit(self._step)
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held:
            self._drag_policy(event.position().x())
            return
        if self._scrubbing:
            self._seek(self._step_at(event.position().x()))
            return
        found, shapes = self._part_at(event.position()), Qt.CursorShape
        self.setCursor(shapes.SizeHorCursor if found else shapes.PointingHandCursor)
        self.setToolTip("Drag a policy, or either end of it" if found else "Drag to any step")

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        self._held, self._scrubbing = None, False

    def _drag_policy(self, x: float) -> None:
        assert self._held is not None
        place, part, was, taken_at, gesture = self._held

        def time(steps: float) -> float:
            if grid := ui_of(self._document.scenario).policy_grid:
                return max(round(steps * self._time_step / grid), 0) * float(grid)
            return float(f"{max(round(steps), 0) * self._time_step:.10g}")

        changes: dict[str, object]
        if part == "both":
            start = time(was.start / self._time_step + self._step_at(x) - self._step_at(taken_at))
            later = 0 if was.end == "never" else (was.end + start - was.start) / self._time_step
            changes = {"start": start, "end": "never" if was.end == "never" else time(later)}
        else:
            off_the_end = part == "end" and x >= self.width() - _SIDE
            changes = {part: "never" if off_the_end else time(self._step_at(x))}
        with suppress(InputError):  # an end dragged past the start stays where it last could be
            keyed = {f"policies.{place + 1}.{name}": value for name, value in changes.items()}
            self._document.edit(keyed, gesture=gesture)

    def paintEvent(self, _event: QPaintEvent) -> None:
        tones = theme().tones
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for place, policy in enumerate(self._document.scenario.policies):
                self._paint_policy(painter, place, policy)
            track = QRectF(_SIDE, self.height() - _TRACK / 2 - 2, self.width() - 2 * _SIDE, 4)
            now = self._x(self._step)
            if spacing := ui_of(self._document.scenario).tick_spacing:
                painter.setPen(QColor(tones.faint))
                for time in range(0, math.ceil(self._length * self._time_step), spacing):
                    x = round(self._x(time / self._time_step)) + 0.5
                    painter.drawLine(QPointF(x, track.top() - 3), QPointF(x, track.bottom() + 3))
            painter.setPen(Qt.PenStyle.NoPen)
            for right, tone in ((track.right(), tones.line), (now, tones.accent)):
                track.setRight(right)
                painter.setBrush(QColor(tone))
                painter.drawRoundedRect(track, 2, 2)
            painter.setPen(QPen(QColor(tones.accent), 1))
            painter.drawLine(QPointF(now, 0), QPointF(now, track.bottom()))
            painter.setPen(QPen(QColor(tones.accent), 2))
            painter.setBrush(QColor(tones.accent if self.hasFocus() else tones.card))
            painter.drawEllipse(QPointF(now, track.center().y()), 6, 6)

    def _paint_policy(self, painter: QPainter, place: int, policy: Policy) -> None:
        bar, colour = self.bar_of(place), theme().colour(POLICY_COLOURS[policy.kind])
        colour.setAlphaF(0.3)
        for start, end in self._run.policy_periods(place) if self._run else ():
            left = self._x(start)
            painter.fillRect(QRectF(left, bar.top(), self._x(end) - left, bar.height()), colour)
        selected = self._document.selection == f"policies.{place + 1}"
        colour.setAlphaF(1 if selected else 0.6)
        painter.setPen(QPen(colour, 1.6 if selected else 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(bar.adjusted(0, 0.5, 0, 0.5), 3, 3)
        if self._lane >= 0.7 * _LANE:
            width = self.fontMetrics().horizontalAdvance(policy.title) + 12
            outside = bar.left() + width > self.width()
            text = QRectF(bar.left() - width * outside, bar.top(), width, bar.height() + 1)
            painter.setPen(QColor(theme().tones.text))
            painter.drawText(text, Qt.AlignmentFlag.AlignCenter, policy.title)
