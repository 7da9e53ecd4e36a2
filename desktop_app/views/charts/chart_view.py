"""A chart, drawn live by pyqtgraph."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLabel, QToolButton, QVBoxLayout, QWidget

from desktop_app.core.theme import Action, theme
from desktop_app.views.charts.axis import Axis
from desktop_app.views.charts.items import extent, items_for, scaled
from desktop_app.views.charts.legend import ChartLegend
from desktop_app.views.charts.readout import Readout
from sim.arrays import Floats
from sim.charts.chart import Chart, Part
from sim.charts.values import ChartValue, readings_at, x_in_words
from sim.fitting import breakable

_PLAIN = Qt.TextFormat.PlainText
_CLOSEST_ZOOM, _FURTHEST_ZOOM = 1e-4, 10
_LOWEST_PLOT, _WIDEST_NAMES = 170, 0.45


class ChartView(QWidget):
    clicked = Signal(float, float)
    range_dragged = Signal(float, float)
    borders_dragged = Signal(list)

    def __init__(self, *, with_legend: bool = True) -> None:
        super().__init__()
        self.chart = self.shown = Chart("", "")
        self._items: dict[Part, list[pg.GraphicsObject]] = {}
        self._axes_set_for: object = None
        self._given, self._flipped_for, self._zoomed = self.chart, "-", False
        self._make_plot()
        self._range: pg.LinearRegionItem | None = None
        self._borders: list[pg.InfiniteLine] = []
        self.legend = ChartLegend()
        self.legend.clicked.connect(self._toggle)
        self._chosen: dict[str, bool] = {}
        """Whether the user wants an entry of the legend hidden, where they have said."""
        self._title = QLabel(wordWrap=True, textFormat=_PLAIN)
        self._empty = QLabel(
            wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter, margin=24, textFormat=_PLAIN
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(6)
        for widget in (self._title, self._plot, self._empty, self.legend):
            widget.setProperty("role", "muted")
            layout.addWidget(widget, 1 if widget in (self._plot, self._empty) else 0)
        if not with_legend:
            self.legend.hide()
        self._restyle()
        theme().changed.connect(self._restyle)

    def minimumSizeHint(self) -> QSize:
        """A long legend or title must not squeeze the plot flat."""
        words = self.legend.height() if self.legend.isVisibleTo(self) else 0
        if self.chart.title:
            words += self._title.heightForWidth(self.width())
        return QSize(super().minimumSizeHint().width(), _LOWEST_PLOT + words)

    def hasHeightForWidth(self) -> bool:
        return False

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._axes[1].make_room_for_names(_WIDEST_NAMES * self.width())

    def _make_plot(self) -> None:
        # pyqtgraph's own PlotItem would build dozens of menus for each chart.
        self._plot, grid = pg.GraphicsView(), pg.GraphicsLayout()
        self._plot.setCentralItem(grid)
        self._box, self._axes = pg.ViewBox(enableMenu=False), (Axis("bottom"), Axis("left"))
        grid.setContentsMargins(1, 6, 12, 1)
        grid.setSpacing(0)
        for item, row, column in ((self._box, 0, 1), (self._axes[0], 1, 1), (self._axes[1], 0, 0)):
            grid.addItem(item, row, column)
        for axis in self._axes:
            axis.linkToView(self._box)
            axis.setZValue(-1000)
            axis.setGrid(30)
        self._box.disableAutoRange()
        self._box.sigRangeChangedManually.connect(self._note_zoom)
        self._plot.scene().sigMouseClicked.connect(self._report_click)
        self._plot.scene().sigMouseMoved.connect(self._read_out)
        self.canvas: QWidget = self._plot.viewport()
        for each in (self._plot, self.canvas):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.readout = Readout(self._plot)
        self.show_all = Action(
            self, "Show all", self._unzoom, tip="Undo the zoom. A double click does so too"
        )
        self.log = Action(
            self, "Log", self._flip_axis, tip="A logarithmic vertical axis", checkable=True
        )
        corner = QHBoxLayout(self._plot)
        corner.setContentsMargins(0, 0, 12, 0)
        corner.addStretch()
        self._buttons = QToolButton(), QToolButton()
        for button, action in zip(self._buttons, (self.show_all, self.log), strict=True):
            button.setDefaultAction(action)
            button.setProperty("role", "corner")
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            corner.addWidget(button, alignment=Qt.AlignmentFlag.AlignBottom)
        self._buttons[0].hide()

    def _note_zoom(self) -> None:
        self._zoomed = True
        self._buttons[0].show()
        self.readout.put_away()

    def _unzoom(self) -> None:
        self._zoomed, self._axes_set_for = False, None
        self._buttons[0].hide()
        self._set_axes()

    def _flip_axis(self) -> None:
        label = self._given.y_label
        self._flipped_for = "-" if self._flipped_for == label else label
        self.show_chart(self._given)

    def _read_out(self, place: QPointF) -> None:
        area, readings = self._box.sceneBoundingRect(), list[ChartValue]()
        if area.contains(place) and not QApplication.mouseButtons():
            x, readings = readings_at(self.shown, *self._point_at(place))
        if readings:
            at = QPoint(self.pixel_of(x, 1).x(), round(place.y()))
            self.readout.show_readings(x_in_words(self.shown, x), readings, at, area)
        else:
            self.readout.put_away()

    def leaveEvent(self, _event: QEvent) -> None:
        self.readout.put_away()

    def _point_at(self, place: QPointF) -> tuple[float, float]:
        x, y = self._box.mapSceneToView(place).toTuple()
        return 10**x if self.chart.log_x else x, 10**y if self.chart.log_y else y

    def show_chart(self, chart: Chart) -> None:
        """Show a chart. Parts that it shares with the last one are not built again."""
        self._given = chart
        if self._flipped_for == chart.y_label and not chart.y_ticks:
            chart = replace(chart, log_y=not chart.log_y)
        self._buttons[1].setVisible(not chart.y_ticks)
        self.log.setChecked(chart.log_y)
        settings = [
            (each.x_label, each.y_label, each.title, each.log_y) for each in (chart, self.chart)
        ]
        if settings[0] != settings[1] and self._zoomed:
            self._unzoom()
        self._plot.setVisible(not chart.why_empty)
        for words, text in ((self._empty, chart.why_empty), (self._title, chart.title)):
            words.setText(breakable(text))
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
                self._box.removeItem(item)
        for height, part in enumerate(shown.parts):
            if part not in self._items:
                self._items[part] = items_for(part, chart, self.devicePixelRatioF())
                for item in self._items[part]:
                    self._box.addItem(item, ignoreBounds=True)
            for item in self._items[part]:
                item.setZValue(height)
        self._set_axes()

    def show_range(self, ends: tuple[float, float] | None) -> None:
        """A stretch of the x axis whose ends the user can drag, or none."""
        if self._range is not None and self._range.isUnderMouse() and QApplication.mouseButtons():
            return  # results that come in must not take it out of the user's hand
        if self._range is not None:
            self._box.removeItem(self._range)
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
            self._box.addItem(self._range, ignoreBounds=True)

    def show_borders(self, places: Sequence[float]) -> None:
        """Upright lines that the user can drag."""
        if any(line.moving for line in self._borders):
            return
        while self._borders:
            self._box.removeItem(self._borders.pop())
        accent = theme().tones.accent
        for place in places:
            pens = {"pen": pg.mkPen(accent, width=2), "hoverPen": pg.mkPen(accent, width=4)}
            line = pg.InfiniteLine(place, movable=True, **pens)
            line.addMarker("<|>", 0.96, 9)
            line.setCursor(Qt.CursorShape.SizeHorCursor)
            line.setZValue(1000)
            line.sigPositionChangeFinished.connect(self._report_borders)
            self._box.addItem(line, ignoreBounds=True)
            self._borders.append(line)

    def _report_borders(self) -> None:
        self.borders_dragged.emit([float(line.value()) for line in self._borders])

    def pixel_of(self, x: float, y: float) -> QPoint:
        """Where on the canvas a point of the chart is."""
        drawn = QPointF(float(scaled(x, self.chart.log_x)), float(scaled(y, self.chart.log_y)))
        pixel: QPoint = self._plot.mapFromScene(self._box.mapViewToScene(drawn))
        return pixel

    def as_seen(self) -> Chart | None:
        """The chart without what is hidden, for exporting; None if there is no chart."""
        if self.chart.why_empty:
            return None
        return self.as_zoomed(replace(self.shown, hidden=frozenset()))

    def as_zoomed(self, chart: Chart) -> Chart:
        """A chart with the axes that the user has chosen here."""
        (left, right), (bottom, top) = (
            (10**low, 10**high) if log else (low, high)
            for (low, high), log in zip(
                self._box.viewRange(), (self.chart.log_x, self.chart.log_y), strict=True
            )
        )
        ends = (left, right), (bottom, top)
        return replace(chart, log_y=self.chart.log_y, zoomed_to=ends if self._zoomed else None)

    def set_outdated(self, outdated: bool) -> None:
        self._box.setOpacity(0.35 if outdated else 1)

    def _report_click(self, event: Any) -> None:
        inside = self._box.sceneBoundingRect().contains(event.scenePos())
        if inside and event.double() and self._zoomed:
            self._unzoom()
        elif inside and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(*self._point_at(event.scenePos()))

    def _report_range(self, item: pg.LinearRegionItem) -> None:
        self.range_dragged.emit(*(10**end if self.chart.log_x else end for end in item.getRegion()))

    def _is_hidden(self, label: str) -> bool:
        return self._chosen.get(label, label in self.chart.hidden)

    def _toggle(self, label: str) -> None:
        self._chosen[label] = not self._is_hidden(label)
        self.show_chart(self._given)

    def _set_axes(self) -> None:
        chart, (x, y) = self.shown, extent(self.shown)
        dotted = any(line.points and line.x.size for line in chart.lines)
        y_margin = 0.0 if chart.boxes and chart.x_ticks and not chart.lines else 0.04
        if chart.log_y and any(each.captions for each in chart.boxes):
            y_margin = 0.2  # for the caption above the highest bar
        from_zero = not (dotted or chart.log_x or chart.x_ticks or chart.dated)
        spans = (
            _span(x, margin=0.04 * dotted, with_zero=from_zero),
            _span(y, margin=y_margin, with_zero=not chart.log_y),
        )
        labels, logs = (chart.x_label, chart.y_label), (chart.log_x, chart.log_y)
        settings = spans, labels, logs, (chart.x_ticks, chart.y_ticks)
        if settings == self._axes_set_for:
            return
        self._axes_set_for = settings
        for axis, label, log, named in zip(self._axes, *settings[1:], strict=True):
            axis.set_title(label)
            axis.set_kind(log, named, dated=chart.dated and axis is self._axes[0])
        self._axes[1].make_room_for_names(_WIDEST_NAMES * self.width())
        if not self._zoomed:
            limits = {}
            for name, (low, high) in zip("XY", spans, strict=True):
                limits[f"min{name}Range"] = _CLOSEST_ZOOM * (high - low)
                limits[f"max{name}Range"] = _FURTHEST_ZOOM * (high - low)
            self._box.setLimits(**limits)
            self._box.setRange(xRange=spans[0], yRange=spans[1], padding=0)

    def _restyle(self) -> None:
        tones = theme().tones
        self._plot.setBackground(tones.card)
        for axis in self._axes:
            axis.setPen(tones.faint)
            axis.setTextPen(tones.muted)
        chart = self._given
        self.show_chart(Chart("", ""))
        self.show_chart(chart)


def _span(values: Floats, *, margin: float, with_zero: bool) -> tuple[float, float]:
    values = np.append(values, ([0.0] if with_zero or not values.size else []))
    low, high = float(values.min()), float(values.max())
    if low == high:
        return low - 0.5 * (not with_zero), high + 1
    return low - margin * (high - low), high + margin * (high - low)
