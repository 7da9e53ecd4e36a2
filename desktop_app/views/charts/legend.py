"""A chart's key, below the plot where it cannot hide a curve. A click on an entry hides that."""

from collections.abc import Collection
from itertools import count

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QStaticText,
)
from PySide6.QtWidgets import QWidget

from desktop_app.core.theme import theme
from desktop_app.views.hover import show_whole, tip_asked
from sim.charts.chart import (
    BAND_OPACITY,
    PERIOD_OPACITY,
    POLICY_BAR_OPACITY,
    Band,
    Line,
    Marker,
    Part,
    Period,
)
from sim.fitting import Names, left_to_right
from sim.typesetting import formula_as_html

_PEN_STYLES = {
    "solid": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
    "none": Qt.PenStyle.NoPen,
}
_ROW, _SWATCH, _GAP = 17, 18, 11
_MOST_ROWS, _NARROWEST_NAME = 4, 90


def pen_of(part: Line | Marker, pixel_ratio: float) -> QPen:
    width = 2 if isinstance(part, Line) and not part.thin else 1
    # A cosmetic pen ignores the ratio.
    pen = QPen(theme().colour(part.colour), width * pixel_ratio, _PEN_STYLES[part.dashes])
    pen.setCosmetic(True)
    return pen


def fill_of(part: Band | Period) -> QColor:
    colour = theme().colour(part.colour)
    if isinstance(part, Band):
        colour.setAlphaF(BAND_OPACITY)
    else:
        colour.setAlphaF(POLICY_BAR_OPACITY if part.is_policy else PERIOD_OPACITY)
    return colour


class ChartLegend(QWidget):
    clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QRectF] = {}
        self.texts: dict[str, str] = {}
        """Each label as it is shown."""
        self._parts: list[Part] = []
        self._hidden: set[str] = set()
        self.setFixedHeight(2 * _ROW)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_parts(self, parts: list[Part], hidden: Collection[str]) -> None:
        changed = [part.label for part in parts] != list(self.boxes) or hidden != self._hidden
        self._parts, self._hidden = parts, set(hidden)
        if changed:
            self._lay_out()

    def event(self, event: QEvent) -> bool:
        if not (asked := tip_asked(event)):
            return super().event(event)
        pointed = (label for label, box in self.boxes.items() if box.contains(asked.pos()))
        shortened = [label for label in pointed if self.texts[label] != label]
        show_whole("\n".join([*shortened, "Click an entry to hide or show it"]), asked, self)
        return True

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._lay_out()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for label, box in list(self.boxes.items()):
            if box.contains(event.position()):
                self.clicked.emit(label)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for part in self._parts:
                box = self.boxes[part.label]
                painter.setOpacity(0.35 if part.label in self._hidden else 1)
                swatch = QRectF(box.x(), box.y() + 3, _SWATCH, _ROW - 6)
                if isinstance(part, Period) and part.is_policy:
                    painter.fillRect(swatch.adjusted(0, 3, 0, -3), fill_of(part))
                elif isinstance(part, Band | Period):
                    painter.fillRect(swatch, fill_of(part))
                elif isinstance(part, Line | Marker):
                    reach = QPointF(8, 0) if isinstance(part, Line) else QPointF(0, 6)
                    painter.setPen(pen_of(part, self.devicePixelRatioF()))
                    painter.drawLine(swatch.center() - reach, swatch.center() + reach)
                if isinstance(part, Line) and part.points:
                    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                    painter.setPen(Qt.PenStyle.NoPen)
                    painter.setBrush(theme().colour(part.colour))
                    painter.drawEllipse(swatch.center(), part.points / 2, part.points / 2)
                painter.setPen(QColor(theme().tones.muted))
                text = box.adjusted(_SWATCH + 4, 0, 2, 0)
                if isinstance(part, Line) and part.is_formula:
                    formula = QStaticText(f"<nobr>{formula_as_html(part.label)}</nobr>")
                    formula.setTextFormat(Qt.TextFormat.RichText)
                    painter.drawStaticText(text.topLeft() + QPointF(0, 1), formula)
                else:
                    shown = left_to_right(self.texts[part.label])
                    painter.drawText(text, Qt.AlignmentFlag.AlignVCenter, shown)

    def _lay_out(self) -> None:
        """Long names are shortened, to two or more in a row, before they crowd the plot out."""
        for in_a_row in count(1):
            room = (self.width() + _GAP) // in_a_row - _GAP - _SWATCH - 4
            if in_a_row > 1 and room < _NARROWEST_NAME:
                break
            if (rows := self._flow(room)) <= _MOST_ROWS:
                break
        self.setFixedHeight(_ROW * max(rows, min(len(self._parts), 2)))
        self.update()

    def _flow(self, room: int) -> int:
        """Places the entries, each at most `room` wide. Returns the number of rows."""
        names = Names(part.label for part in self._parts)
        measure = self.fontMetrics().horizontalAdvance
        self.boxes, self.texts, x, y = {}, {}, 0, 0
        for part in self._parts:
            formula = isinstance(part, Line) and part.is_formula
            text = part.label if formula else names.fitted(part.label, room, measure)
            width = _SWATCH + 4 + measure(text)
            if x and x + width > self.width():
                x, y = 0, y + _ROW
            self.boxes[part.label], self.texts[part.label] = QRectF(x, y, width, _ROW), text
            x += width + _GAP
        return y // _ROW + 1 if self._parts else 0
