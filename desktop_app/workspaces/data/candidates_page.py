"""A question about a file, answered by a click on one of some small curves."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from desktop_app.core.theme import Action, theme
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.parts import discard, label
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.data.data_sets import DataSets
from desktop_app.workspaces.data.fit_page import preview_of
from sim.charts.data import DATA
from sim.importers.case_counts.candidates import PossibleAnswer

_COLUMNS, _HEIGHT, _MARGIN = 4, 116, 9
_QUESTIONS = {
    "value": "Which column has the cases?",
    "time": "Which column has the time?",
    "where": "Which series do you want?",
    "counts": "What do the numbers count? Each curve shows the cases so far that would follow.",
    "dates": "How are the dates written?",
    "decimal": "How are the numbers written?",
    "repeats": "What is to be done with repeated times?",
}
_MORE = "These are the first few. The list on the left has all."


class CandidateCard(QPushButton):
    def __init__(self, candidate: PossibleAnswer) -> None:
        super().__init__()
        self.candidate = candidate
        self.setProperty("role", "card")
        self.setAccessibleName(candidate.label)
        self.setAccessibleDescription(candidate.caption)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedHeight(_HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        name, _, curve, caption = self.candidate
        inside = QRectF(self.rect()).adjusted(_MARGIN, 6, -_MARGIN, -5)
        line = self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if curve.size:
                plot = inside.adjusted(0, line + 5, 0, -line - 2)
                low = min(curve.min(), 0)
                heights = (curve - low) / (curve.max() - low or 1)
                xs = np.linspace(plot.left(), plot.right(), curve.size)
                painter.setPen(QPen(theme().colour(DATA), 1.6))
                painter.drawPolyline([*map(QPointF, xs, plot.bottom() - heights * plot.height())])
            font, tones, flag = painter.font(), theme().tones, Qt.AlignmentFlag
            for text, tone, size, side in (
                (name, tones.text, 1, flag.AlignTop),
                (caption, tones.muted, 0.82, flag.AlignBottom),
            ):
                font.setBold(size == 1)
                font.setPointSizeF(size * self.font().pointSizeF())
                painter.setFont(font)
                painter.setPen(QColor(tone))
                fitted = painter.fontMetrics().elidedText(
                    text, Qt.TextElideMode.ElideMiddle, int(inside.width())
                )
                painter.drawText(inside, side, fitted)


class CandidatesPage(QWidget):
    def __init__(self, data: DataSets) -> None:
        super().__init__()
        self._data = data
        self.cards: list[CandidateCard] = []
        self.question, self._more = label(role="answer", wrap=True), label(_MORE, "muted")
        self.keep = Action(self, "Keep it as it is", lambda: data.offer(None), icon="close")
        self.rows, self._grid = TableView("The file's rows"), QGridLayout()
        for place in range(_COLUMNS):
            self._grid.setColumnStretch(place, 1)
        heading = row((self.question, 1), self.keep)
        column(heading, self._grid, self._more, (self.rows, 1), within=self)
        data.offered.connect(self._refresh)

    def _refresh(self) -> None:
        data, doubt = self._data, self._data.doubt
        while len(self.cards) > len(data.candidates):
            discard(self.cards.pop())
        for candidate in data.candidates[len(self.cards) :]:
            card = CandidateCard(candidate)
            card.clicked.connect(partial(self._choose, candidate))
            self._grid.addWidget(card, *divmod(len(self.cards), _COLUMNS))
            self.cards.append(card)
        if doubt and (found := data.reading.found):
            self.question.setText(_QUESTIONS.get(doubt.choice, "See the question on the left."))
            self.keep.setVisible(data.reading.fit is not None)
            self._more.setVisible(len(doubt.answers) > len(self.cards) >= 3 * _COLUMNS)
            if not self.cards:
                self.rows.show_table(preview_of(found))

    def _choose(self, candidate: PossibleAnswer, *_checked: bool) -> None:
        self._data.choose(**candidate.changes)
