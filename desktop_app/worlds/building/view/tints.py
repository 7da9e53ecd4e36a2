"""A building's rooms, coloured by their air."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPainterPath, QPolygonF, QTransform

from desktop_app.core.theme import theme
from desktop_app.views.flat_camera import FlatCamera
from desktop_app.worlds.building.watched import Rooms
from sim.arrays import Floats
from sim.scenario.geometry import Floors
from sim.worlds.building.results.charts import hourly_risk

_SHADES = 48
_KEY_WIDTH, _KEY_HEIGHT = 70, 9


class Tint(NamedTuple):
    title: str
    values: Callable[[Rooms], Floats]
    low: float
    high: float
    """The colour goes by the logarithm between these."""
    ends: tuple[str, str]
    colours: tuple[tuple[int, int, int, int], ...]
    in_words: Callable[[float], str]

    def shades(self, rooms: Rooms) -> tuple[int, ...]:
        ratios = self.values(rooms).clip(self.low, self.high) / self.low
        return tuple(
            (_SHADES * np.log(ratios) / np.log(self.high / self.low)).round().astype(int).tolist()
        )

    def colour(self, shade: float) -> QColor:
        stops = np.linspace(0, _SHADES, len(self.colours))
        return QColor(
            *(round(np.interp(shade, stops, each)) for each in zip(*self.colours, strict=True))
        )


INFECTIOUS_AIR = Tint(
    "Risk in an hour",
    lambda rooms: hourly_risk(rooms.now(rooms.day.quanta)),
    1e-6,
    0.1,
    ("none", "10 %"),
    ((250, 215, 80, 0), (250, 190, 70, 70), (226, 86, 104, 90), (176, 30, 120, 125)),
    lambda risk: f"{float(f'{100 * risk:.1g}'):g} %" if risk >= 1e-5 else "",
)
CO2 = Tint(
    "CO₂",
    lambda rooms: rooms.now(rooms.day.co2),
    420,
    3000,
    ("420", "3000 ppm"),
    ((90, 200, 190, 0), (90, 190, 190, 55), (130, 120, 220, 105), (140, 60, 190, 150)),
    lambda ppm: f"{round(ppm, -1):.0f} ppm",
)


@lru_cache(maxsize=2)
def _paths(floors: Floors) -> list[QPainterPath]:
    paths = [QPainterPath() for _ in floors.shapes]
    for path, shape in zip(paths, floors.shapes, strict=True):
        for ring in shapely.get_rings(shapely.get_parts(shape)):
            path.addPolygon(QPolygonF([QPointF(x, y) for x, y in ring.coords]))
    return paths


def paint_rooms(
    painter: QPainter, camera: FlatCamera, floors: Floors, colours: list[QColor]
) -> None:
    origin, scale = camera.to_screen(QPointF()), camera.scale
    painter.save()
    painter.setTransform(QTransform(scale, 0, 0, -scale, origin.x(), origin.y()), combine=True)
    for path, colour in zip(_paths(floors), colours, strict=True):
        if colour.alpha():
            painter.fillPath(path, colour)
    painter.restore()


def paint_key(painter: QPainter, strip: QRectF, tint: Tint) -> None:
    """At the right end of a strip."""
    metrics, middle = painter.fontMetrics(), Qt.AlignmentFlag.AlignVCenter
    right = strip.right() - metrics.horizontalAdvance(tint.ends[1]) - 4
    bar = QRectF(right - _KEY_WIDTH, strip.center().y() - _KEY_HEIGHT / 2, _KEY_WIDTH, _KEY_HEIGHT)
    ramp = QLinearGradient(bar.topLeft(), bar.topRight())
    for share in np.linspace(0, 1, len(tint.colours)).tolist():
        ramp.setColorAt(share, tint.colour(share * _SHADES))
    painter.setPen(QColor(theme().tones.control))
    painter.setBrush(ramp)
    painter.drawRect(bar)
    painter.setPen(QColor(theme().tones.muted))
    painter.drawText(strip, middle | Qt.AlignmentFlag.AlignRight, tint.ends[1])
    before = strip.adjusted(0, 0, bar.left() - 4 - strip.right(), 0)
    painter.drawText(before, middle | Qt.AlignmentFlag.AlignRight, f"{tint.title}: {tint.ends[0]}")
