"""A chart, drawn live by pyqtgraph."""

from dataclasses import replace
from itertools import chain

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem, QLabel, QVBoxLayout, QWidget

from desktop_app.theme import theme
from desktop_app.views.chart_legend import ChartLegend, fill_of, pen_of
from sim.charts.chart import Chart, Line, Marker, Part, Period


class ChartView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart = self.shown = Chart("", "")
        self._items: dict[Part, pg.GraphicsObject] = {}
        self._plot = pg.PlotWidget(enableMenu=False)
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._plot.getPlotItem().setContentsMargins(0, 6, 12, 0)
        self._plot.showGrid(True, True, 0.12)
        for axis in self._axes():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0)
            axis.setTickDensity(1.5)
        self.legend = ChartLegend()
        self.legend.clicked.connect(self._toggle)
        self._chosen: dict[str, bool] = {}
        """Whether the user wants an entry of the legend hidden, where they have said."""
        self._empty = QLabel(wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter, margin=24)
        self._empty.setProperty("role", "muted")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(6)
        layout.addWidget(self._plot, 1)
        layout.addWidget(self._empty, 1)
        layout.addWidget(self.legend)
        self.setMinimumHeight(190)
        self._restyle()
        theme().changed.connect(self._restyle)

    def show_chart(self, chart: Chart) -> None:
        """Show a chart. Parts that it shares with the last one are not built again."""
        self._plot.setVisible(not chart.why_empty)
        self._empty.setVisible(bool(chart.why_empty))
        self._empty.setText(chart.why_empty)
        for axis, label in zip(self._axes(), (chart.x_label, chart.y_label), strict=True):
            if axis.labelText != label:
                axis.setLabel(label)
        self.chart, entries = chart, chart.legend
        hidden = {part.label for part in entries if self._is_hidden(part.label)}
        self.shown = shown = chart.without(hidden)
        unseen = {part.label for part in entries} - {part.label for part in shown.legend}
        self.legend.show_parts([] if chart.why_empty else entries, unseen)
        parts: list[Part] = [*shown.periods, *shown.bands, *shown.markers, *shown.lines]
        for gone in self._items.keys() - parts:
            self._plot.removeItem(self._items.pop(gone))
        for height, part in enumerate(parts):
            if part not in self._items:
                self._items[part] = _item_for(part, self.devicePixelRatioF())
                self._plot.addItem(self._items[part], ignoreBounds=True)
            self._items[part].setZValue(height)
        self._fit_range()

    def as_seen(self) -> Chart | None:
        """The chart without what is hidden, for exporting; None if there is no chart."""
        return None if self.chart.why_empty else replace(self.shown, hidden=frozenset())

    def set_outdated(self, outdated: bool) -> None:
        self._plot.getViewBox().setOpacity(0.35 if outdated else 1)

    def _is_hidden(self, label: str) -> bool:
        return self._chosen.get(label, label in self.chart.hidden)

    def _toggle(self, label: str) -> None:
        self._chosen[label] = not self._is_hidden(label)
        self.show_chart(self.chart)

    def _axes(self) -> tuple[pg.AxisItem, pg.AxisItem]:
        return self._plot.getAxis("bottom"), self._plot.getAxis("left")

    def _fit_range(self) -> None:
        chart = self.shown
        x = np.concatenate([[0.0], *(line.x for line in chart.lines)])
        edges = chain.from_iterable((band.low, band.high) for band in chart.bands)
        y = np.concatenate([[0.0], *(line.y for line in chart.lines), *edges])
        margin = 0.04 * (np.ptp(y) or 1)
        wanted = [[x.min(), x.min() + (np.ptp(x) or 1)], [y.min() - margin, y.max() + margin]]
        if not np.allclose(wanted, self._plot.viewRange(), rtol=1e-9, atol=0):
            self._plot.setRange(xRange=wanted[0], yRange=wanted[1], padding=0)

    def _restyle(self) -> None:
        tones = theme().tones
        self._plot.setBackground(tones.card)
        for axis in self._axes():
            axis.setPen(tones.faint)
            axis.setTextPen(tones.muted)
        chart = self.chart
        self.show_chart(Chart("", ""))
        self.show_chart(chart)


def _item_for(part: Part, pixel_ratio: float) -> pg.GraphicsObject:
    if isinstance(part, Line) and part.points:
        dots = {"symbol": "o", "symbolSize": 6, "symbolBrush": theme().colour(part.colour)}
        pen = pen_of(part, pixel_ratio)
        return pg.PlotDataItem(part.x, part.y, pen=pen, antialias=True, symbolPen=None, **dots)
    if isinstance(part, Line):
        return pg.PlotCurveItem(part.x, part.y, pen=pen_of(part, pixel_ratio), antialias=True)
    if isinstance(part, Marker):
        return pg.InfiniteLine(part.x, pen=pen_of(part, pixel_ratio))
    if isinstance(part, Period):
        span, edge = (part.start, part.end), pg.mkPen(None)
        return pg.LinearRegionItem(span, brush=fill_of(part), pen=edge, movable=False)
    x, y = np.concatenate((part.x, part.x[::-1])), np.concatenate((part.low, part.high[::-1]))
    outline: QPolygonF = pg.functions.arrayToQPolygonF(x, y)
    band = QGraphicsPolygonItem(outline)
    band.setBrush(fill_of(part))
    band.setPen(Qt.PenStyle.NoPen)
    return band
