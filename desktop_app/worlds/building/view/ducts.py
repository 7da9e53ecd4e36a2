"""Lines on the plan that join the rooms of each air handler."""

from functools import lru_cache

import numpy as np
import shapely
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from desktop_app.core.theme import theme
from desktop_app.views.flat_camera import FlatCamera
from sim.arrays import Floats
from sim.charts.colours import Colour
from sim.scenario.geometry import Floors, floors_of
from sim.scenario.settings import Settings
from sim.worlds.building.derived import handlers_of

_COLOURS = (
    Colour("#008561", "#2EC79B"),
    Colour("#7B3FC4", "#B995F0"),
    Colour("#B8568C", "#E597C2"),
    Colour("#56731B", "#A3C75A"),
    Colour("#1F2630", "#E8EBF0"),
)
_VENT_PIXELS = 4


def handler_colour(place: int) -> QColor:
    return theme().colour(_COLOURS[place % len(_COLOURS)])


@lru_cache(maxsize=128)
def _ducts(floors: Floors, rooms: tuple[int, ...]) -> tuple[Floats, list[tuple[int, int]]]:
    """A vent in each room, below its name; and the shortest tree of lines between those."""
    shapes = floors.shapes[list(rooms)]
    vents = shapely.get_coordinates(shapely.point_on_surface(shapes))
    lower = vents - np.outer(vents[:, 1] - shapely.bounds(shapes)[:, 1], (0, 0.55))
    vents = np.where(shapely.contains_xy(shapes, *lower.T)[:, np.newaxis], lower, vents)
    gaps, nearest, lines = np.linalg.norm(vents - vents[0], axis=1), np.zeros(len(rooms), int), []
    joined = np.arange(len(rooms)) == 0
    while not joined.all():
        new = int(np.where(joined, np.inf, gaps).argmin())
        lines.append((int(nearest[new]), new))
        joined[new], own = True, np.linalg.norm(vents - vents[new], axis=1)
        nearest, gaps = np.where(own < gaps, new, nearest), np.minimum(own, gaps)
    return vents, lines


def paint_ducts(painter: QPainter, camera: FlatCamera, plan: Settings) -> None:
    handlers = handlers_of(plan)
    painter.save()
    for handler in np.unique(handlers[handlers >= 0]).tolist():
        vents, lines = _ducts(floors_of(plan), tuple(np.flatnonzero(handlers == handler).tolist()))
        points, colour = [camera.to_screen(QPointF(*n)) for n in vents], handler_colour(handler)
        painter.setPen(QPen(colour, 1.5, Qt.PenStyle.DashLine))
        painter.drawLines([QLineF(points[one], points[other]) for one, other in lines])
        painter.setPen(QPen(colour, 2 * _VENT_PIXELS, c=Qt.PenCapStyle.SquareCap))
        painter.drawPoints(points)
    painter.restore()
