"""The choice of disease model, with a diagram of each."""

from itertools import pairwise

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, qGray
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import theme
from desktop_app.widgets.form.fields import ChoiceField
from sim import State
from sim.charts.colours import STATE_COLOURS
from sim.scenario.parameters.stages import NO_DISEASE, stages_of

_STATES = {
    "M": State.MATERNAL,
    "S": State.SUSCEPTIBLE,
    "E": State.EXPOSED,
    "I": State.INFECTIOUS,
    "R": State.RECOVERED,
    "D": State.DEAD,
}
_HEIGHT, _RADIUS, _PITCH, _NAME_WIDTH = 34, 9.5, 36, 66
_Index = QModelIndex | QPersistentModelIndex


def _paint_diagram(painter: QPainter, corner: QPointF, model: str) -> None:
    if model == NO_DISEASE:
        return
    stages = stages_of(model)
    letters = model[:-1] if stages.returns else model
    centres = {
        letter: corner + QPointF(_RADIUS + 1 + place * _PITCH, _RADIUS + 3)
        for place, letter in enumerate(letters)
    }
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(theme().tones.muted), 1.1))
    across, down = QPointF(_RADIUS + 2, 0), QPointF(0, _RADIUS + 1)
    for before, after in pairwise(letters.removesuffix("D")):
        _paint_arrow(painter, [centres[before] + across, centres[after] - across])
    if stages.returns or stages.fatal:
        start, end = (letters[-1], "S") if stages.returns else ("I", "D")
        first, last, below = centres[start] + down, centres[end] + down, QPointF(0, 8)
        _paint_arrow(painter, [first, first + below, last + below, last])
    font = painter.font()
    font.setBold(True)
    painter.setFont(font)
    for letter, centre in centres.items():
        colour = theme().colour(STATE_COLOURS[_STATES[letter]])
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawEllipse(centre, _RADIUS, _RADIUS)
        painter.setPen(QColor("black" if qGray(colour.rgb()) > 140 else "white"))
        box = QRectF(centre.x() - _RADIUS, centre.y() - _RADIUS, 2 * _RADIUS, 2 * _RADIUS)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, letter)
    painter.restore()


def _paint_arrow(painter: QPainter, points: list[QPointF]) -> None:
    tip, back = points[-1], points[-2] - points[-1]
    back *= 3 / back.manhattanLength()
    aside = QPointF(back.y(), -back.x())
    painter.drawPolyline(points)
    painter.drawPolyline([tip + back + aside, tip, tip + back - aside])


class _Diagram(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.model = "SI"
        self.setFixedHeight(_HEIGHT)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            _paint_diagram(painter, QPointF(0, 1), self.model)


class _Entry(QStyledItemDelegate):
    def sizeHint(self, _option: QStyleOptionViewItem, _index: _Index) -> QSize:
        return QSize(_NAME_WIDTH + 5 * _PITCH, _HEIGHT + 4)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(theme().tones.selected))
        painter.setPen(QColor(theme().tones.text))
        painter.drawText(
            option.rect.adjusted(6, 0, 0, -6), Qt.AlignmentFlag.AlignVCenter, index.data()
        )
        corner = QPointF(option.rect.topLeft()) + QPointF(_NAME_WIDTH, 3)
        _paint_diagram(painter, corner, index.data(Qt.ItemDataRole.UserRole))


class ModelField(ChoiceField):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.list.setItemDelegate(_Entry(self))
        self.list.view().setMinimumWidth(_NAME_WIDTH + 5 * _PITCH)
        self._diagram = _Diagram()
        self.column.insertWidget(1, self._diagram)

    def _show(self, value: object) -> None:
        super()._show(value)
        self._diagram.model = str(value)
        self._diagram.setVisible(value != NO_DISEASE)
        self._diagram.update()
