"""The legend, scale and notes painted over a world, so that exported pictures have them too."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen

from desktop_app.core.theme import theme
from desktop_app.runs.watched_run import Snapshot
from sim.charts.colours import ARRIVED_AS, POLICY_COLOURS, STATE_COLOURS, Colour
from sim.engine.states import State, states_of
from sim.scenario.derived import has_disease, most_agents
from sim.typesetting import whole

MARGIN = 10
STRIP = 26
"""The height of the legend above a world, and of the scale below it."""
_ROW, _SPOT_RADIUS = 18, 14
_WRAPPED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
_MIDDLE_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_MIDDLE_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight


class _LegendEntry(NamedTuple):
    label: str
    agents: int
    colour: Colour | None


def _entries(snapshot: Snapshot) -> list[_LegendEntry]:
    counts = {name: int(values[-1]) for name, values in snapshot.curves.values.items()}
    if not has_disease(snapshot.scenario):
        on_the_way = counts["susceptible"] - counts["arrived"]
        return [
            _LegendEntry("On the way", on_the_way, STATE_COLOURS[State.SUSCEPTIBLE]),
            _LegendEntry("Arrived", counts["arrived"], STATE_COLOURS[ARRIVED_AS]),
        ]
    states = [each for each in states_of(snapshot.scenario) if each is not State.DIED_OF_AGE]
    entries = [
        _LegendEntry(each.label, counts[each.column], STATE_COLOURS[each]) for each in states
    ]
    entries += [_LegendEntry(name, count, None) for name, count in snapshot.extra_counts]
    return entries + (
        [_LegendEntry("Arrived", counts["arrived"], None)] if "arrived" in counts else []
    )


def _legend_places(
    metrics: QFontMetrics, width: float, snapshot: Snapshot
) -> dict[_LegendEntry, QPointF]:
    # Room for the largest count, so that the entries stand still while the numbers run.
    widest_count = "0" * len(whole(most_agents(snapshot.scenario)))
    places: dict[_LegendEntry, QPointF] = {}
    x, y = float(MARGIN), 0.0
    for entry in _entries(snapshot):
        needed = 15 + metrics.horizontalAdvance(f"{entry.label} {widest_count}")
        if x + needed > width and places:
            x, y = MARGIN, y + _ROW
        places[entry] = QPointF(x, y)
        x += needed + 12
    return places


def legend_height(metrics: QFontMetrics, width: float, snapshot: Snapshot | None) -> float:
    places = _legend_places(metrics, width, snapshot).values() if snapshot else ()
    return STRIP + max((place.y() for place in places), default=0)


def paint_legend(painter: QPainter, area: QRectF, snapshot: Snapshot, *, with_dots: bool) -> None:
    metrics, width = painter.fontMetrics(), area.width()
    painter.fillRect(
        QRectF(0, 0, width, legend_height(metrics, width, snapshot)), QColor(theme().tones.card)
    )
    for entry, place in _legend_places(metrics, width, snapshot).items():
        if entry.colour and with_dots:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme().colour(entry.colour))
            painter.drawEllipse(place + QPointF(5, STRIP / 2), 4.5, 4.5)
        painter.setPen(QColor(theme().tones.text))
        text = f"{entry.label} {whole(entry.agents)}"
        painter.drawText(QRectF(place.x() + 15, place.y(), width, STRIP), _MIDDLE_LEFT, text)


def paint_scale(
    painter: QPainter, area: QRectF, pixels_per_unit: float, unit: str, notes: Sequence[str]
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
    painter.drawText(strip.adjusted(right + 8, 0, 0, 0), _MIDDLE_LEFT, f"{length:g} {unit}")
    painter.drawText(strip.adjusted(0, 0, -MARGIN, 0), _MIDDLE_RIGHT, " · ".join(notes))


def paint_policies(painter: QPainter, stage: QRectF, snapshot: Snapshot) -> None:
    """Those in force, for a picture that has no timeline below it."""
    bits, corner = int(snapshot.curves.policy_bits[-1]), stage.topLeft() + QPointF(12, 8)
    for place, policy in enumerate(snapshot.scenario.policies):
        if bits >> place & 1 and corner.y() < stage.center().y():
            text = f"In force: {policy.title}"
            words = painter.boundingRect(
                QRectF(corner, stage.size()), Qt.TextFlag.TextSingleLine, text
            )
            _paint_plate(painter, words, text, POLICY_COLOURS[policy.kind].on(theme().dark))
            corner += QPointF(0, words.height() + 18)


def paint_prompt(painter: QPainter, strip: QRectF, text: str) -> None:
    """What to do with a tool, where it hides nothing of the world."""
    painter.fillRect(strip, QColor(theme().tones.card))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme().tones.selected))
    painter.drawRoundedRect(strip, 5, 5)
    painter.setPen(QColor(theme().tones.text))
    painter.drawText(strip, Qt.AlignmentFlag.AlignCenter, text)


def paint_notice(painter: QPainter, stage: QRectF, text: str) -> None:
    words = painter.boundingRect(stage.adjusted(30, 0, -30, 0), _WRAPPED, text)
    _paint_plate(painter, words, text, theme().tones.control)


def paint_problem(painter: QPainter, stage: QRectF, text: str, spot: QPointF | None) -> None:
    """A message that points at a spot, from the other half of the view."""
    words = painter.boundingRect(stage.adjusted(30, 0, -30, 0), _WRAPPED, text)
    if spot is not None and spot.y() < stage.center().y():
        words.moveBottom(stage.bottom() - 12)
    else:
        words.moveTop(stage.top() + 12)
    if spot is not None:
        pointer = QLineF(words.center(), spot)
        pointer.setLength(max(pointer.length() - _SPOT_RADIUS, 1))
        painter.setPen(QPen(QColor(theme().tones.error), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawLine(pointer)
        painter.drawEllipse(spot, _SPOT_RADIUS, _SPOT_RADIUS)
    _paint_plate(painter, words, text, theme().tones.error)


def _paint_plate(painter: QPainter, words: QRectF, text: str, rim: str) -> None:
    painter.setPen(QColor(rim))
    painter.setBrush(QColor(theme().tones.card))
    painter.drawRoundedRect(words.adjusted(-12, -7, 12, 7), 6, 6)
    painter.setPen(QColor(theme().tones.text))
    painter.drawText(words.adjusted(-1, 0, 1, 0), _WRAPPED, text)
