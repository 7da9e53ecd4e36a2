"""An axis whose numbers are written for people, at any zoom, and never run together."""

import html
from collections.abc import Sequence
from itertools import pairwise
from math import log10
from typing import Any

import pyqtgraph as pg
from PySide6.QtGui import QFont, QFontMetricsF

from sim.charts.chart import Ticks, date_ticks, log_ticks
from sim.fitting import Names, fitted_ticks, left_to_right, wrapped
from sim.typesetting import tick_texts

_MOST_POWERS, _LOWEST = 100, 60
_BETWEEN_LABELS, _BESIDE_NAMES, _INTO_THE_MARGIN, _SMALLER = 4, 34, 11, (0.85, 0.72)


class Axis(pg.AxisItem):  # type: ignore[misc]
    _title = ""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self._logarithmic = self._dated = False
        self._named: Ticks = ()
        self._texts: dict[float, str] = {}
        self._pixels_per_unit = 1.0
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0)
        if side == "bottom":  # the last label may reach into the plot's margin
            self.setStyle(hideOverlappingLabels=_INTO_THE_MARGIN)
        self.setTickDensity(1.5)

    def set_kind(self, logarithmic: bool, named: Ticks, *, dated: bool = False) -> None:
        self._logarithmic, self._named, self._dated = logarithmic, named, dated
        self.picture = None
        self.update()

    def set_title(self, title: str) -> None:
        """Up the side of a low plot, it takes two lines."""
        self._title, lines = title, [title]
        if self.orientation == "left" and self.height() > _LOWEST:
            measure = QFontMetricsF(self.label.font()).horizontalAdvance
            lines = wrapped(title, self.height() + _INTO_THE_MARGIN, measure)
        markup = "<br>".join(html.escape(left_to_right(each)) for each in lines)
        if markup != self.labelText:
            self.setLabel(markup)

    def resizeEvent(self, event: Any = None) -> None:
        if event is not None:
            self.set_title(self._title)
        super().resizeEvent(event)

    def make_room_for_names(self, most: float) -> None:
        """For an upright axis: be as wide as its names, within so many pixels."""
        measure = QFontMetricsF(self.font()).horizontalAdvance
        longest = max((measure(text) for _, text in self._named), default=0)
        self.setWidth(min(longest + 1, most) + _BESIDE_NAMES if longest else None)

    def tickValues(self, low: float, high: float, size: float) -> Any:
        self._pixels_per_unit = size / (abs(high - low) or 1)
        if self._logarithmic:
            ends = (10 ** max(min(each, _MOST_POWERS), -_MOST_POWERS) for each in (low, high))
            self._texts = {log10(at): text for at, text in log_ticks(*ends)}
        else:
            self._texts = dict(date_ticks(low, high) if self._dated else self._named)
        return [(1, list(self._texts))] if self._texts else super().tickValues(low, high, size)

    def tickStrings(self, values: Sequence[float], _scale: float, _spacing: float) -> list[str]:
        texts = (
            [self._texts.get(each, "") for each in values] if self._texts else tick_texts(values)
        )
        font = self.font()
        measure = QFontMetricsF(font).horizontalAdvance
        if self.orientation == "left" and self._named:
            names = Names(texts)
            texts = [names.fitted(each, self.width() - _BESIDE_NAMES, measure) for each in texts]
        elif self.orientation == "bottom" and len(values) > 1:
            pitch = self._pixels_per_unit * min(b - a for a, b in pairwise(sorted(values)))
            if max(map(measure, texts)) > pitch - 2 * _BETWEEN_LABELS:
                texts, font = self._crowded(texts, pitch)
        self.style["tickFont"] = font
        return [*map(left_to_right, texts)]

    def _crowded(self, texts: list[str], pitch: float) -> tuple[list[str], QFont]:
        """Names get smaller before any is left out. Numbers can do with every other."""
        for share in _SMALLER if self._named else (1,):
            font = self.font()
            font.setPointSizeF(share * font.pointSizeF())
            measure = QFontMetricsF(font).horizontalAdvance
            if all(fitted := fitted_ticks(texts, pitch, measure, _BETWEEN_LABELS)):
                break
        return fitted, font

    def generateDrawSpecs(self, painter: Any) -> Any:
        # pyqtgraph measures the labels in the font from before it has asked for them.
        font = self.style["tickFont"]
        specs = super().generateDrawSpecs(painter)
        return specs if font == self.style["tickFont"] else super().generateDrawSpecs(painter)
