"""A chart, drawn live by pyqtgraph."""

import html
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QLabel, QVBoxLayout, QWidget

from desktop_app.core.theme import theme
from desktop_app.views.charts.items import extent, items_for, scaled
from desktop_app.views.charts.legend import ChartLegend
from sim.charts.chart import Chart, Floats, Part, Ticks, log_ticks

_PLAIN = Qt.TextFormat.PlainText


class ChartView(QWidget):
    clicked = Signal(float, float)
    range_dragged = Signal(float, float)
    borders_dragged = Signal(list)

    def __init__(self, *, with_legend: bool = True) -> None:
        super().__init__()
        self.chart = self.shown = Chart("", "")
        self._items: dict[Part, list[pg.GraphicsObject]] = {}
        self._axes_set_for: object = None
        self._plot = pg.PlotWidget(enableMenu=False)
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._plot.getPlotItem().setContentsMargins(0, 6, 12, 0)
        self._plot.showGrid(True, True, 0.12)
        self._plot.scene().sigMouseClicked.connect(self._report_click)
        self.canvas: QWidget = self._plot.viewport()
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for axis in self._axes():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0)
            axis.setTickDensity(1.5)
        self._range: pg.LinearRegionItem | None = None
        self._borders: list[pg.InfiniteLine] = []
        self.legend = ChartLegend()
        self.legend.clicked.connect(self._toggle)
        self._chosen: dict[str, bool] = {}
        """Whether the user wants an entry of the legend hidden, where they have said."""
        self._title = QLabel(textFormat=_PLAIN)
        self._empty = QLabel(
            wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter, margin=24, textFormat=_PLAIN
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(6)
        for widget, stretch in (
            (self._title, 0),
            (self._plot, 1),
            (self._empty, 1),
            (self.legend, 0),
        ):
            widget.setProperty("role", "muted")
            layout.addWidget(widget, stretch)
        if not with_legend:
            self.legend.hide()
        self.setMinimumHeight(170)
        self._restyle()
        theme().changed.connect(self._restyle)

    def show_chart(self, chart: Chart) -> None:
        """Show a chart. Parts that it shares with the last one are not built again."""
        self._plot.setVisible(not chart.why_empty)
        for words, text in ((self._empty, chart.why_empty), (self._title, chart.title)):
            words.setText(text)
            words.setVisible(bool(text))
        rescaled = (chart.log_x, chart.log_y) != (self.chart.log_x, self.chart.log_y)
        self.chart, entries = chart, chart.legend
        self.shown = shown = chart.without(
            {each.label for each in entries if self._is_hidden(each.label)}
        )
        unseen = {part.label for part in entries} - {part.label for part in shown.legend}
        self.legend.show_parts([] if chart.why_empty else entries, unseen)
        for gone in self._items.keys() - ([] if rescaled else shown.parts):
            for item in self._items.pop(gone):
                self._plot.removeItem(item)
        for height, part in enumerate(shown.parts):
            if part not in self._items:
                self._items[part] = items_for(part, chart, self.devicePixelRatioF())
                for item in self._items[part]:
                    self._plot.addItem(item, ignoreBounds=True)
            for item in self._items[part]:
                item.setZValue(height)
        self._set_axes()

    def show_range(self, ends: tuple[float, float] | None) -> None:
        """A stretch of the x axis whose ends the user can drag, or none."""
        if self._range is not None and self._range.isUnderMouse() and QApplication.mouseButtons():
            return  # results that come in must not take it out of the user's hand
        if self._range is not None:
            self._plot.removeItem(self._range)
            self._range = None
        if ends:
            accent = QColor(theme().tones.accent)
            pens = {"pen": pg.mkPen(accent, width=2), "hoverPen": pg.mkPen(accent, width=4)}
            accent.setAlphaF(0.06)
            span = scaled(ends, self.chart.log_x).tolist()
            self._range = pg.LinearRegionItem(span, brush=accent, hoverBrush=accent, **pens)
            for line in self._range.lines:
                line.addMarker("<|>", 0.96, 9)
                line.setCursor(Qt.CursorShape.SizeHorCursor)
            self._range.sigRegionChangeFinished.connect(self._report_range)
            self._plot.addItem(self._range, ignoreBounds=True)

    def show_borders(self, places: Sequence[float]) -> None:
        """Upright lines that the user can drag."""
        if any(line.moving for line in self._borders):
            return
        while self._borders:
            self._plot.removeItem(self._borders.pop())
        accent = theme().tones.accent
        for place in places:
            pens = {"pen": pg.mkPen(accent, width=2), "hoverPen": pg.mkPen(accent, width=4)}
            line = pg.InfiniteLine(place, movable=True, **pens)
            line.addMarker("<|>", 0.96, 9)
            line.setCursor(Qt.CursorShape.SizeHorCursor)
            line.setZValue(1000)
            line.sigPositionChangeFinished.connect(self._report_borders)
            self._plot.addItem(line, ignoreBounds=True)
            self._borders.append(line)

    def _report_borders(self) -> None:
        self.borders_dragged.emit([float(line.value()) for line in self._borders])

    def pixel_of(self, x: float, y: float) -> QPoint:
        """Where on the canvas a point of the chart is."""
        drawn = QPointF(float(scaled(x, self.chart.log_x)), float(scaled(y, self.chart.log_y)))
        pixel: QPoint = self._plot.mapFromScene(self._plot.getViewBox().mapViewToScene(drawn))
        return pixel

    def as_seen(self) -> Chart | None:
        """The chart without what is hidden, for exporting; None if there is no chart."""
        return None if self.chart.why_empty else replace(self.shown, hidden=frozenset())

    def set_outdated(self, outdated: bool) -> None:
        self._plot.getViewBox().setOpacity(0.35 if outdated else 1)

    def _report_click(self, event: Any) -> None:
        inside = self._plot.getViewBox().sceneBoundingRect().contains(event.scenePos())
        if inside and event.button() == Qt.MouseButton.LeftButton:
            x, y = self._plot.getViewBox().mapSceneToView(event.scenePos()).toTuple()
            self.clicked.emit(10**x if self.chart.log_x else x, 10**y if self.chart.log_y else y)

    def _report_range(self, item: pg.LinearRegionItem) -> None:
        self.range_dragged.emit(*(10**end if self.chart.log_x else end for end in item.getRegion()))

    def _is_hidden(self, label: str) -> bool:
        return self._chosen.get(label, label in self.chart.hidden)

    def _toggle(self, label: str) -> None:
        self._chosen[label] = not self._is_hidden(label)
        self.show_chart(self.chart)

    def _axes(self) -> tuple[pg.AxisItem, pg.AxisItem]:
        return self._plot.getAxis("bottom"), self._plot.getAxis("left")

    def _set_axes(self) -> None:
        chart, (x, y) = self.shown, extent(self.shown)
        dotted = any(line.points and line.x.size for line in chart.lines)
        spans = (
            _span(x, margin=0.04 * dotted, with_zero=not (dotted or chart.log_x or chart.x_ticks)),
            _span(
                y,
                margin=0.04 * (not chart.boxes or not chart.x_ticks or bool(chart.lines)),
                with_zero=not chart.log_y,
            ),
        )
        labels, logs = (chart.x_label, chart.y_label), (chart.log_x, chart.log_y)
        settings = spans, labels, logs, (chart.x_ticks, chart.y_ticks)
        if settings == self._axes_set_for:
            return
        self._axes_set_for = settings
        for axis, span, label, log, named in zip(self._axes(), *settings, strict=True):
            axis.setLabel(html.escape(label))
            ticks: Ticks = log_ticks(10 ** span[0], 10 ** span[1]) if log else named
            axis.setTicks(
                [[(float(scaled(at, log)), text) for at, text in ticks]] if ticks else None
            )
        longest = max(
            (self.fontMetrics().horizontalAdvance(text) for _, text in chart.y_ticks), default=0
        )
        self._axes()[1].setWidth(longest + 34 if longest else None)
        self._plot.setRange(xRange=spans[0], yRange=spans[1], padding=0)

    def _restyle(self) -> None:
        tones = theme().tones
        self._plot.setBackground(tones.card)
        for axis in self._axes():
            axis.setPen(tones.faint)
            axis.setTextPen(tones.muted)
        chart = self.chart
        self.show_chart(Chart("", ""))
        self.show_chart(chart)


def _span(values: Floats, *, margin: float, with_zero: bool) -> tuple[float, float]:
    values = np.append(values, [0.0] * (with_zero or not values.size))
    low, high = float(values.min()), float(values.max())
    if low == high:
        return low - 0.5 * (not with_zero), high + 1
    return low - margin * (high - low), high + margin * (high - low)
