"""A chart, drawn live by pyqtgraph."""

from itertools import chain

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem, QLabel, QVBoxLayout, QWidget

from desktop_app.theme import theme
from sim.charts.chart import BAND_OPACITY, Band, Chart, Line, Marker

_PEN_STYLES = {
    "solid": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
}
Part = Band | Line | Marker


def _pen(part: Line | Marker, pixel_ratio: float) -> QPen:
    width = (2 if isinstance(part, Line) else 1) * pixel_ratio  # a cosmetic pen ignores the ratio
    pen = QPen(theme().colour(part.colour), width, _PEN_STYLES[part.dashes])
    pen.setCosmetic(True)
    return pen


def _fill(band: Band) -> QColor:
    colour = theme().colour(band.colour)
    colour.setAlphaF(BAND_OPACITY)
    return colour


class ChartView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart = Chart("", "")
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
        self._legend = _Legend()
        self._empty = QLabel(wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter, margin=24)
        self._empty.setProperty("role", "muted")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(6)
        layout.addWidget(self._plot, 1)
        layout.addWidget(self._empty, 1)
        layout.addWidget(self._legend)
        self.setMinimumHeight(200)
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
        parts: list[Part] = [*chart.bands, *chart.markers, *chart.lines]
        for gone in self._items.keys() - parts:
            self._plot.removeItem(self._items.pop(gone))
        for height, part in enumerate(parts):
            if part not in self._items:
                self._items[part] = _item_for(part, self.devicePixelRatioF())
                self._plot.addItem(self._items[part], ignoreBounds=True)
            self._items[part].setZValue(height)
        self._legend.show_parts([*reversed(chart.lines), *chart.bands, *chart.markers])
        self.chart = chart
        self._fit_range()

    def set_outdated(self, outdated: bool) -> None:
        self._plot.getViewBox().setOpacity(0.35 if outdated else 1)

    def _axes(self) -> tuple[pg.AxisItem, pg.AxisItem]:
        return self._plot.getAxis("bottom"), self._plot.getAxis("left")

    def _fit_range(self) -> None:
        chart = self.chart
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
    if isinstance(part, Line):
        return pg.PlotCurveItem(part.x, part.y, pen=_pen(part, pixel_ratio), antialias=True)
    if isinstance(part, Marker):
        return pg.InfiniteLine(part.x, pen=_pen(part, pixel_ratio))
    x, y = np.concatenate((part.x, part.x[::-1])), np.concatenate((part.low, part.high[::-1]))
    outline: QPolygonF = pg.functions.arrayToQPolygonF(x, y)
    band = QGraphicsPolygonItem(outline)
    band.setBrush(_fill(part))
    band.setPen(Qt.PenStyle.NoPen)
    return band


class _Legend(QWidget):
    """The key, below the plot, where it cannot hide a curve."""

    _ROW, _SWATCH, _GAP = 17, 18, 12

    def __init__(self) -> None:
        super().__init__()
        self._parts: list[Part] = []
        self.setFixedHeight(2 * self._ROW)

    def show_parts(self, parts: list[Part]) -> None:
        changed = [part.label for part in parts] != [part.label for part in self._parts]
        self._parts = parts
        if changed:
            self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        x = y = 0
        with QPainter(self) as painter:
            for part in self._parts:
                width = self._SWATCH + 5 + self.fontMetrics().horizontalAdvance(part.label)
                if x and x + width > self.width():
                    x, y = 0, y + self._ROW
                swatch = QRectF(x, y + 3, self._SWATCH, self._ROW - 6)
                middle = swatch.center()
                if isinstance(part, Band):
                    painter.fillRect(swatch, _fill(part))
                else:
                    reach = QPointF(8, 0) if isinstance(part, Line) else QPointF(0, 6)
                    painter.setPen(_pen(part, self.devicePixelRatioF()))
                    painter.drawLine(middle - reach, middle + reach)
                painter.setPen(QColor(theme().tones.muted))
                text = QRectF(swatch.right() + 5, y, width, self._ROW)
                painter.drawText(text, Qt.AlignmentFlag.AlignVCenter, part.label)
                x += width + self._GAP
        self.setFixedHeight(max(y + self._ROW, 2 * self._ROW))
