"""An axis whose numbers are written for people, at any zoom."""

from collections.abc import Sequence
from math import log10
from typing import Any

import pyqtgraph as pg

from sim.charts.chart import Ticks, date_ticks, log_ticks
from sim.typesetting import tick_texts

_MOST_POWERS = 100


class Axis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str) -> None:
        super().__init__(side)
        self._logarithmic = self._dated = False
        self._named: Ticks = ()
        self._texts: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0)
        self.setTickDensity(1.5)

    def set_kind(self, logarithmic: bool, named: Ticks, *, dated: bool = False) -> None:
        self._logarithmic, self._named, self._dated = logarithmic, named, dated
        self.picture = None
        self.update()

    def tickValues(self, low: float, high: float, size: float) -> Any:
        if self._logarithmic:
            ends = (10 ** max(min(each, _MOST_POWERS), -_MOST_POWERS) for each in (low, high))
            self._texts = {log10(at): text for at, text in log_ticks(*ends)}
        else:
            self._texts = dict(date_ticks(low, high) if self._dated else self._named)
        return [(1, list(self._texts))] if self._texts else super().tickValues(low, high, size)

    def tickStrings(self, values: Sequence[float], _scale: float, _spacing: float) -> list[str]:
        return [self._texts.get(each, "") for each in values] if self._texts else tick_texts(values)
