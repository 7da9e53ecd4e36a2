"""The legend, scale and notes painted over a world, so that exported pictures have them too."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from desktop_app.playback import Moment
from desktop_app.theme import theme
from sim.charts.colours import STATE_COLOURS
from sim.engine.states import states_of

MARGIN = 10
STRIP = 26
"""The height of the legend above a world, and of the scale below it."""
_MIDDLE_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_MIDDLE_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight


def paint_legend(painter: QPainter, area: QRectF, moment: Moment) -> None:
    strip = QRectF(area.left(), area.top(), area.width(), STRIP)
    painter.fillRect(strip, QColor(theme().tones.card))
    # Room for the largest count, so that the entries stand still while the numbers run.
    widest_count = "0" * len(str(moment.scenario.population.size))
    x = strip.left() + MARGIN
    for state in states_of(moment.scenario):
        name = state.column.capitalize()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme().colour(STATE_COLOURS[state]))
        painter.drawEllipse(QPointF(x + 5, strip.center().y()), 4.5, 4.5)
        painter.setPen(QColor(theme().tones.text))
        text = f"{name} {moment.curves.values[state.column][-1]}"
        painter.drawText(strip.adjusted(x + 15, 0, 0, 0), _MIDDLE_LEFT, text)
        x += 30 + painter.fontMetrics().horizontalAdvance(f"{name} {widest_count}")


def paint_scale(
    painter: QPainter, area: QRectF, pixels_per_unit: float, notes: Sequence[str]
) -> None:
    strip = QRectF(area.left(), area.bottom() - STRIP, area.width(), STRIP)
    painter.fillRect(strip, QColor(theme().tones.card))
    longest = 100 / pixels_per_unit
    power = 10.0 ** math.floor(math.log10(longest))
    length = max(power * leading for leading in (1, 2, 5) if power * leading <= longest * 1.001)
    left, y = strip.left() + MARGIN + 0.5, round(strip.center().y()) + 0.5
    right = left + round(length * pixels_per_unit)
    painter.setPen(QColor(theme().tones.muted))
    painter.drawLines(
        [QLineF(left, y, right, y), *(QLineF(x, y - 3, x, y + 3) for x in (left, right))]
    )
    painter.drawText(strip.adjusted(right + 8, 0, 0, 0), _MIDDLE_LEFT, f"{length:g} length units")
    painter.drawText(strip.adjusted(0, 0, -MARGIN, 0), _MIDDLE_RIGHT, " · ".join(notes))


def paint_notice(painter: QPainter, centre: QPointF, text: str) -> None:
    """A line of text on a plate."""
    plate = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 24, 28)
    plate.moveCenter(centre)
    painter.setPen(QColor(theme().tones.control))
    painter.setBrush(QColor(theme().tones.card))
    painter.drawRoundedRect(plate, 6, 6)
    painter.setPen(QColor(theme().tones.text))
    painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, text)
