"""What is painted over the countries: the trips that carried it, a key, and a country's card."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QLinearGradient, QPainter, QPen, QPolygonF

from desktop_app.core.theme import theme
from desktop_app.views.world.overlay import MARGIN
from desktop_app.worlds.agents.views.globe_camera import GlobeCamera, MapCamera
from sim import Result, State
from sim.arrays import Floats
from sim.charts.colours import STATE_COLOURS
from sim.engine.records import ByCountry
from sim.results.country import FEWEST_AGENTS
from sim.worlds.agents.by_country.colours import Shades
from sim.worlds.agents.by_country.tables import country_in_words
from sim.worlds.agents.keys.country_lists import country_name

_ALONG = np.linspace(0, 1, 15)[:, np.newaxis]
_STEPS_SHOWN, _CURVE_HEIGHT, _KEY_WIDTH = 20, 40, 90
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def paint_arcs(
    painter: QPainter, camera: GlobeCamera, tallies: ByCountry, traced: int | None, *, every: bool
) -> None:
    """The latest fade out, unless `every` one stays. Those that led to `traced` stand out."""
    fresh = (1 - (tallies.steps[-1] - tallies.arrival_steps) / _STEPS_SHOWN).clip(0)
    strengths = np.maximum(0.8 * fresh, 0.22 * every * (tallies.living[0] >= FEWEST_AGENTS))
    while traced is not None and traced >= 0 and strengths[traced] < 1:
        strengths[traced], traced = 1, int(tallies.origins[traced])
    shown = np.flatnonzero((tallies.origins >= 0) & (strengths > 0))
    shown = shown[np.argsort(strengths[shown])]
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for strength, arc in zip(
        strengths[shown].tolist(), _arcs(camera, tallies.trips[shown]), strict=True
    ):
        colour = QColor(theme().tones.accent if strength == 1 else theme().tones.text)
        colour.setAlphaF(strength)
        # Qt draws lines that are one pixel wide many times faster.
        painter.setPen(QPen(colour, 2.2 if strength == 1 else 1))
        seen = arc[np.isfinite(arc[:, 0])]
        jumps = np.flatnonzero(np.abs(np.diff(seen[:, 0])) > np.pi * camera.radius) + 1
        for piece in np.split(
            seen, jumps
        ):  # on the map, it can leave by one edge and enter by the other
            painter.drawPolyline(QPolygonF([QPointF(*each) for each in piece.tolist()]))
        if np.isfinite(arc[-1, 0]):
            painter.drawEllipse(QPointF(*arc[-1]), 2, 2)


def _arcs(camera: GlobeCamera, trips: NDArray[np.float32]) -> Floats:
    """The pixels along each trip; NaN where the globe hides it."""
    is_map, to = isinstance(camera, MapCamera), camera.to_pixels
    starts, ends = (camera.flattened(trips[:, end])[:, np.newaxis] for end in (0, 1))
    if is_map:  # the short way round
        ends[..., 0] -= 2 * np.pi * np.round((ends - starts)[..., 0] / (2 * np.pi))
    points = starts + _ALONG * (ends - starts)
    lift = np.linalg.norm(ends - starts, axis=2, keepdims=True) * _ALONG * (1 - _ALONG)
    if is_map:
        points[..., 1:] += 0.5 * lift
        points[..., 0] = (points[..., 0] + np.pi) % (2 * np.pi) - np.pi
    else:
        points *= (1 + 0.3 * lift) / np.linalg.norm(points, axis=2, keepdims=True)
    seen = points @ to[:, : points.shape[2]].T + to[:, 3]
    return np.where(seen[..., 2:] >= 0, seen[..., :2], np.nan)


def paint_small_print(painter: QPainter, stage: QRectF, lines: Sequence[str]) -> None:
    """In the two lower corners."""
    painter.save()
    font = QFont(painter.font())
    font.setPointSizeF(0.88 * font.pointSizeF())
    painter.setFont(font)
    for text, side in zip(
        lines, (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight), strict=True
    ):
        words = painter.boundingRect(
            stage.adjusted(0, 0, 0, 6), side | Qt.AlignmentFlag.AlignBottom, text
        )
        painter.fillRect(words.adjusted(-3, 0, 3, 0), QColor(theme().tones.card))
        painter.setPen(QColor(theme().tones.muted))
        painter.drawText(words.adjusted(0, 0, 3, 0), _LEFT, text)
    painter.restore()


def paint_key(painter: QPainter, strip: QRectF, shades: Shades) -> None:
    before = f"{shades.shading.value} in this run  0"
    after, measure = shades.text(shades.top), painter.fontMetrics().horizontalAdvance
    right = strip.right() - MARGIN - measure(after)
    bar = QRectF(right - 5 - _KEY_WIDTH, strip.center().y() - 4, _KEY_WIDTH, 8)
    gradient, stops = QLinearGradient(bar.topLeft(), bar.topRight()), np.linspace(0, 1, 7)
    for stop, colour in zip(stops.tolist(), shades.colours(stops, theme().dark), strict=True):
        gradient.setColorAt(stop, QColor.fromRgbF(*colour))
    painter.fillRect(bar, gradient)
    painter.setPen(QColor(theme().tones.muted))
    for left, text in ((bar.left() - 5 - measure(before), before), (right, after)):
        painter.drawText(QRectF(left, strip.top(), strip.width(), strip.height()), _LEFT, text)


def paint_card(
    painter: QPainter, stage: QRectF, pointer: QPointF, code: str, result: Result | None
) -> None:
    """A country's name and, if they are known, its results and its mean number ill."""
    country = result.countries.get(code) if result else None
    tones = theme().tones
    metrics = painter.fontMetrics()
    lines = [
        country_name(code) + (f", over {result.size_in_words}" if result and country else ""),
        *(country_in_words(result, code) if result and country else ()),
    ]
    has_curve, pitch = bool(country and country.ill.any()), metrics.height() + 1
    width = max(map(metrics.horizontalAdvance, lines)) + 18
    card = QRectF(0, 0, width, len(lines) * pitch + 12 + (_CURVE_HEIGHT + 4) * has_curve)
    card.moveTopLeft(pointer + QPointF(16, 16))
    if card.right() > stage.right():
        card.moveLeft(max(pointer.x() - 12 - card.width(), 2))
    if card.bottom() > stage.bottom():
        card.moveBottom(pointer.y() - 12)
    painter.setPen(QColor(tones.control))
    painter.setBrush(QColor(tones.card))
    painter.drawRoundedRect(card, 6, 6)
    for row, text in enumerate(lines):
        painter.setPen(QColor(tones.muted if row else tones.text))
        painter.drawText(
            QRectF(card.left() + 9, card.top() + 6 + row * pitch, width, pitch), _LEFT, text
        )
    if country and has_curve:
        x = card.left() + 9 + (width - 18) * country.steps / max(country.steps[-1], 1)
        y = card.bottom() - 7 - (_CURVE_HEIGHT - 2) * country.ill / country.ill.max()
        painter.setPen(QPen(theme().colour(STATE_COLOURS[State.INFECTIOUS]), 1.5))
        painter.drawPolyline(QPolygonF([*map(QPointF, x.tolist(), y.tolist())]))
