"""The marks that follow agents in any world: the tree, and the agent being inspected."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from desktop_app.core.theme import theme
from desktop_app.runs.watched_run import Inspection
from sim import Frame, State
from sim.arrays import Floats
from sim.charts.colours import STATE_COLOURS

Places = NDArray[np.float32]
_PICK_PIXELS = 7
_MOST_CONTACTS_MARKED = 200


class TraceMarks:
    """`to_pixels` takes (x, y, z, 1) to the view's x and y, and to how far it faces the viewer."""

    def __init__(
        self,
        to_pixels: Floats,
        joined: Callable[[Places, Places], tuple[Places, Places]],
        flattened: Callable[[Places], Places],
    ) -> None:
        self._to_pixels, self._joined, self._flattened = to_pixels, joined, flattened

    def pixels(self, places: Places) -> Floats:
        """NaN for those on the far side."""
        to, places = self._to_pixels, self._flattened(places)
        seen = places @ to[:, : places.shape[1]].T + to[:, 3]
        return np.where(seen[:, 2:] >= 0, seen[:, :2], np.nan)

    def agent_at(self, frame: Frame, pixel: QPointF) -> int | None:
        away = np.hypot(*(self.pixels(frame.positions) - (pixel.x(), pixel.y())).T)
        return int(frame.ids[np.nanargmin(away)]) if (away <= _PICK_PIXELS).any() else None

    def paint_tree(self, painter: QPainter, links: Places) -> None:
        colour = QColor(theme().tones.text)
        colour.setAlphaF(0.5)
        painter.setPen(QPen(colour, 1))
        painter.drawLines(self._lines(links[:, 0], links[:, 1]))

    def paint_inspection(self, painter: QPainter, inspection: Inspection, frame: Frame) -> None:
        if not inspection.agent:
            return
        trail, here, accent = inspection.trail, inspection.trail[-1:], QColor(theme().tones.accent)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(accent, 1.6, c=Qt.PenCapStyle.RoundCap))
        painter.drawLines(self._lines(trail[:-1], trail[1:]))
        ill = theme().colour(STATE_COLOURS[State.INFECTIOUS])
        dashed = QPen(QColor(theme().tones.text), 1.2, Qt.PenStyle.DashLine)
        for contacts, pen in (
            (inspection.contacts.caught_from[-1:], dashed),
            (inspection.contacts.passed_to[-_MOST_CONTACTS_MARKED:], QPen(ill, 1.2)),
        ):
            others = frame.positions[np.isin(frame.ids, [other for _, other in contacts])]
            painter.setPen(pen)
            painter.drawLines(self._lines(others, here.repeat(len(others), axis=0)))
            self._ring(painter, others, 7)
        painter.setPen(QPen(accent, 2.5))
        self._ring(painter, here, 9)

    def _ring(self, painter: QPainter, places: Places, radius: float) -> None:
        pixels = self.pixels(places)
        for x, y in pixels[np.isfinite(pixels[:, 0])].tolist():
            painter.drawEllipse(QPointF(x, y), radius, radius)

    def _lines(self, starts: Places, ends: Places) -> list[QLineF]:
        both = np.hstack([self.pixels(each) for each in self._joined(starts, ends)])
        return [QLineF(*each) for each in both[np.isfinite(both).all(axis=1)].tolist()]
