"""The values under the pointer, beside a line through the plot."""

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from desktop_app.core.theme import theme
from sim.charts.values import ChartValue
from sim.fitting import Names, left_to_right

_PADDING, _DOT = 7, 12


class Readout(QWidget):
    def __init__(self, plot: QWidget) -> None:
        super().__init__(plot)
        self.heading, self.readings = "", list[ChartValue]()
        self._line = QWidget(plot, autoFillBackground=True)
        for each in (self, self._line):
            each.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            each.hide()

    def show_readings(
        self, heading: str, readings: list[ChartValue], at: QPoint, area: QRectF
    ) -> None:
        """`at` is in the plot's pixels, and `area` is the part within its axes."""
        metrics, plot = self.fontMetrics(), self.parentWidget()
        assert plot is not None
        self.heading = heading
        names, measure = Names(each.label for each in readings), metrics.horizontalAdvance
        figures = max((measure(f"    {each.text}") for each in readings), default=0)
        room = plot.width() - figures - _DOT - 2 * _PADDING
        self.readings = [
            each._replace(label=left_to_right(names.fitted(each.label, room, measure)))
            for each in readings
        ]
        rows = (
            _DOT + metrics.horizontalAdvance(f"{each.label}    {each.text}")
            for each in self.readings
        )
        width = max(metrics.horizontalAdvance(heading), *rows, 0) + 2 * _PADDING
        self.resize(width, (len(readings) + 1) * metrics.height() + 2 * _PADDING)
        left = at.x() + 14 if at.x() + 14 + width <= plot.width() else max(at.x() - 14 - width, 0)
        fits_below = at.y() + 16 + self.height() <= plot.height()
        top = at.y() + 16 if fits_below else at.y() - 10 - self.height()
        self.move(left, max(top, 0))
        palette = self._line.palette()
        palette.setColor(self._line.backgroundRole(), QColor(theme().tones.faint))
        self._line.setPalette(palette)
        self._line.setGeometry(at.x(), round(area.top()), 1, round(area.height()))
        self._line.show()
        self.show()
        self.raise_()
        self.update()

    def put_away(self) -> None:
        self.hide()
        self._line.hide()

    def paintEvent(self, _event: QPaintEvent) -> None:
        tones, pitch = theme().tones, self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(tones.control))
            painter.setBrush(QColor(tones.card))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            line = QRectF(_PADDING, _PADDING, self.width() - 2 * _PADDING, pitch)
            painter.setPen(QColor(tones.text))
            painter.drawText(line, Qt.AlignmentFlag.AlignLeft, self.heading)
            for label, text, colour in self.readings:
                line.translate(0, pitch)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme().colour(colour))
                painter.drawEllipse(QPointF(line.left() + 3.5, line.center().y()), 3.5, 3.5)
                painter.setPen(QColor(tones.muted))
                painter.drawText(line.adjusted(_DOT, 0, 0, 0), Qt.AlignmentFlag.AlignLeft, label)
                painter.setPen(QColor(tones.text))
                painter.drawText(line, Qt.AlignmentFlag.AlignRight, text)
