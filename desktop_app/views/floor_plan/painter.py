"""A floor plan as a picture."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import pyqtgraph
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
)

from desktop_app.core.theme import theme
from desktop_app.views.flat_camera import FlatCamera
from desktop_app.views.floor_plan.editor import Shape
from desktop_app.views.floor_plan.names import SIZES, fitted_name, names_of, scaled_font
from desktop_app.views.floor_plan.picture import picture_of
from sim.charts.colours import Colour
from sim.fitting import left_to_right
from sim.scenario.geometry import Segments, floors_of, has_fixed_size, layout_of
from sim.scenario.parameters.drawing import unpacked
from sim.scenario.parameters.parameter import Point
from sim.scenario.sections.plan import Box, Door, Wall, Zone
from sim.scenario.settings import Settings

SAFER, RISKIER = Colour("#009E73", "#2EC79B"), Colour("#C98A00", "#E3B341")
NEUTRAL, WALL = Colour("#66758A", "#9AA8BC"), Colour("#3B4553", "#C3CBD7")
_FINEST_GRID_PIXELS, _NARROW_PIXELS = 5, 70


class PaintedName(NamedTuple):
    text: str
    font: QFont
    box: QRectF
    """Just large enough for the text."""


class PlanPainter:
    def __init__(self, painter: QPainter, camera: FlatCamera, scenario: Settings) -> None:
        self._painter, self._camera, self._scenario = painter, camera, scenario
        self._seen = QRectF(painter.viewport())
        if has_fixed_size(scenario):
            self._seen = self._seen.intersected(camera.floor)

    def picture(self) -> None:
        picture, painter = self._scenario.picture, self._painter
        if image := picture_of(picture.data):
            height = picture.width * image.height() / image.width()
            painter.setOpacity(picture.opacity)
            painter.drawImage(self._rect(picture.x, picture.y, picture.width, height), image)
            painter.setOpacity(1)

    def drawing(self) -> None:
        painter, drawing = self._painter, self._scenario.drawing
        painter.save()
        painter.translate(self._camera.to_screen(QPointF()))
        painter.scale(self._camera.scale, -self._camera.scale)
        for lines, opacity in ((drawing.details, 0.35), (drawing.walls, 0.9)):
            pen = QPen(_tint(NEUTRAL, opacity), 1)
            pen.setCosmetic(True)
            painter.strokePath(_path_of(lines), pen)
        painter.restore()

    def sketch(self, points: Sequence[Point]) -> None:
        """A line or an outline that is still being drawn."""
        pixels = [self._camera.to_screen(QPointF(*each)) for each in points]
        self._painter.setPen(QPen(QColor(theme().tones.accent), 2))
        self._painter.setBrush(QColor(theme().tones.card))
        self._painter.drawPolyline(pixels)
        for pixel in pixels:
            self._painter.drawEllipse(pixel, 3.5, 3.5)

    def highlight(self, place: Box, *, filled: bool = True) -> None:
        colour = QColor(theme().tones.accent)
        self._painter.setPen(QPen(colour, 2 if filled else 4))
        colour.setAlphaF(0.16 if filled else 0)
        self._painter.setBrush(colour)
        self._painter.drawPolygon([self._camera.to_screen(QPointF(*c)) for c in place.outline])

    def grid(self, spacing: float) -> None:
        seen, floor, pixels = self._seen, self._camera.floor, spacing * self._camera.scale
        if pixels < _FINEST_GRID_PIXELS:
            return
        first_x = seen.left() + (floor.left() - seen.left()) % pixels
        first_y = seen.top() + (floor.bottom() - seen.top()) % pixels
        self._painter.setPen(QPen(_tint(NEUTRAL, 0.16), 1))
        xs, ys = np.arange(first_x, seen.right(), pixels), np.arange(first_y, seen.bottom(), pixels)
        upright = [QLineF(x, seen.top(), x, seen.bottom()) for x in xs]
        self._painter.drawLines(upright + [QLineF(seen.left(), y, seen.right(), y) for y in ys])

    def areas(self) -> None:
        painter = self._painter
        for zone in self._scenario.zones:
            colour = (
                SAFER if zone.transmission < 1 else RISKIER if zone.transmission > 1 else NEUTRAL
            )
            painter.setPen(QPen(_tint(colour, 0.6), 1, Qt.PenStyle.DashLine))
            painter.setBrush(_tint(colour, 0.11))
            painter.drawRect(self._visible(zone))
        painter.setPen(QPen(_tint(NEUTRAL, 0.8), 1))
        for area in self._scenario.forbidden_areas:
            painter.fillRect(self._visible(area), _tint(NEUTRAL, 0.2))
            painter.setBrush(QBrush(_tint(NEUTRAL, 0.6), Qt.BrushStyle.BDiagPattern))
            painter.drawRect(self._visible(area))

    def walls(self) -> None:
        painter, layout = self._painter, layout_of(self._scenario)
        is_open = np.isfinite(layout.openings[:, 0])
        painter.setPen(QPen(_tint(NEUTRAL, 0.35), 1))
        painter.drawLines(self._lines(layout.openings[is_open]))
        painter.setPen(QPen(theme().colour(WALL), 1.5 if self._scenario.drawing.walls else 2.5))
        painter.drawLines(self._lines(layout.walls))
        painter.setPen(QPen(QColor(theme().tones.warning), 1.5, Qt.PenStyle.DotLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for door, opens in zip(self._scenario.doors, is_open, strict=True):
            if not opens:  # its wall has gone
                painter.drawEllipse(self._camera.to_screen(QPointF(door.x, door.y)), 6, 6)

    def names(self, readings: Sequence[str] = (), *, on_plates: bool = False) -> None:
        """Plates can be read over a crowd."""
        painter, plate = self._painter, QColor(theme().tones.card)
        plate.setAlphaF(0.85)
        labels = self.labels(readings)
        painter.save()
        painter.setPen(QColor(theme().tones.text if on_plates else theme().tones.muted))
        for text, font, box in labels:
            if on_plates:
                painter.fillRect(box.adjusted(-0.5, 1, 0.5, -0.5), plate)
            painter.setFont(font)
            painter.drawText(box, Qt.TextFlag.TextDontClip, left_to_right(text))
        painter.restore()

    def labels(self, readings: Sequence[str] = ()) -> list[PaintedName]:
        """The names that are in sight. Each room's reading follows its name, if it fits."""
        usual, rooms = self._painter.font(), self._scenario.rooms
        metrics = QFontMetricsF(small := scaled_font(usual, SIZES[0]))
        places, labels = (*rooms, *self._scenario.zones), []
        names = names_of(tuple(each.name for each in places))
        for number, (place, reading) in enumerate(zip_longest(places, readings[: len(rooms)])):
            own = place.x, place.y, place.width, place.height
            if getattr(place, "corners", ()):
                own = floors_of(self._scenario).space_for_a_name(number)
            inset = 5 if place.width * self._camera.scale > _NARROW_PIXELS else 2
            box = self._rect(*own).adjusted(inset, 2, -inset, -1)
            if not box.intersects(self._seen):
                continue
            is_zone = isinstance(place, Zone)
            details = _effects(place) if isinstance(place, Zone) else [reading]
            text, font = " · ".join(filter(None, (place.name, *details))), small
            if metrics.horizontalAdvance(text) > box.width():
                text = place.name
            # In a small zone, the name would hide the people.
            is_low = box.height() < 6 * metrics.height()
            below = is_zone and is_low and not has_fixed_size(self._scenario)
            if below:
                box = QRectF(box.x() - 20, box.bottom() + 2, box.width() + 40, metrics.height())
            if metrics.horizontalAdvance(text) > box.width() or metrics.height() > box.height():
                room = int(box.width()), math.ceil(box.height())
                text, font = fitted_name(place.name, names, *room, usual)
            words = QRectF(box.topLeft(), QFontMetricsF(font).size(0, text))
            # Rooms are named at the top and zones at the bottom, since a zone often fills a room.
            if below:
                words.moveCenter(box.center())
            elif words.height() > box.height():
                words.translate(0, (box.height() - words.height()) / 2)
            elif is_zone:
                words.moveBottom(box.bottom())
            if text:
                labels.append(PaintedName(text, font, words))
        return labels

    def selection(self, shape: Shape, handles: list[Point]) -> None:
        painter, accent = self._painter, QColor(theme().tones.accent)
        points = [self._camera.to_screen(QPointF(*each)) for each in handles]
        painter.setPen(QPen(accent, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if corners := getattr(shape, "corners", ()):
            painter.drawPolygon(QPolygonF([self._camera.to_screen(QPointF(*c)) for c in corners]))
        elif isinstance(shape, Box):
            painter.drawRect(self._visible(shape))
        elif points:
            painter.drawLine(*points)
        else:
            assert isinstance(shape, Door)
            painter.drawEllipse(self._camera.to_screen(QPointF(shape.x, shape.y)), 8, 8)
        painter.setPen(QPen(accent, 1.3))
        painter.setBrush(QColor(theme().tones.card))
        for point in points:
            painter.drawRect(QRectF(point.x() - 3, point.y() - 3, 6, 6))

    def _rect(self, x: float, y: float, width: float, height: float) -> QRectF:
        corners = QPointF(x, y + height), QPointF(x + width, y)
        return QRectF(*map(self._camera.to_screen, corners))

    def _visible(self, box: Box) -> QRectF:
        """Dashing an outline that reaches far beyond the view would take long."""
        whole = self._rect(box.x, box.y, box.width, box.height)
        return whole.intersected(self._seen.adjusted(-4, -4, 4, 4))

    def _lines(self, segments: Segments) -> list[QLineF]:
        origin, scale = self._camera.to_screen(QPointF()), self._camera.scale
        pixels = segments * ([scale, -scale] * 2) + [origin.x(), origin.y()] * 2
        return [QLineF(*each) for each in pixels.tolist()]


@lru_cache(maxsize=4)
def _path_of(lines: str) -> QPainterPath:
    path: QPainterPath = pyqtgraph.arrayToQPath(*unpacked(lines).reshape(-1, 2).T, connect="pairs")
    return path


def size_in_words(shape: Shape, factor: float) -> str:
    """`factor` turns the plan's unit into the one that is shown."""
    if isinstance(shape, Wall):
        sides = [np.hypot(shape.x2 - shape.x1, shape.y2 - shape.y1)]
    else:
        sides = [shape.width, shape.height] if isinstance(shape, Box) else [shape.width]
    return " × ".join(f"{side * factor:.4g}" for side in sides)


def _effects(zone: Zone) -> list[str]:
    factors = {"transmission": zone.transmission, "mobility": zone.mobility}
    return [f"{name} ×{factor:g}" for name, factor in factors.items() if factor != 1]


def _tint(colour: Colour, opacity: float) -> QColor:
    tint = theme().colour(colour)
    tint.setAlphaF(opacity)
    return tint
