"""Asking where people go when their places are taken away."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from sim.errors import InputError
from sim.scenario.edit import Edit

_WIDTH, _MOST_ROWS_SHOWN, _LABEL_WIDTH = 520, 9, 230


class Whereabouts(NamedTuple):
    """A question with a list to choose from for each of some places."""

    question: str
    detail: str
    options: Mapping[str, str]
    """Each destination, with its words."""
    likeliest: Mapping[str, str]
    """For each row's label, the destination that is chosen at first."""
    verb: str
    edit_for: Callable[[Mapping[str, str]], Edit]
    """It takes the destination of each row."""


def _words(text: str = "", role: str = "") -> QLabel:
    made = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


class DestinationDialog(QDialog):
    def __init__(self, window: QWidget, asked: Whereabouts) -> None:
        super().__init__(window)
        self.setWindowTitle("Outbreak Lab")
        self._asked = asked
        self.edit: Edit | None = None
        self.lists: dict[str, QComboBox] = {}
        self.consequences = _words(role="warning")
        self.finish, self.cancel = QPushButton(asked.verb), QPushButton("Cancel")
        self.finish.setProperty("role", "primary")
        self.finish.setDefault(True)
        self.finish.clicked.connect(self.accept)
        self.cancel.clicked.connect(self.reject)
        column, last = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(18, 16, 18, 14)
        column.setSpacing(10)
        for part in (_words(asked.question, "title"), _words(asked.detail), self._rows()):
            column.addWidget(part)
        column.addWidget(self.consequences)
        last.addStretch()
        last.addWidget(self.cancel)
        last.addWidget(self.finish)
        column.addLayout(last)
        self._try_it()

    def _rows(self) -> QScrollArea:
        rows, area = QWidget(), QScrollArea(widgetResizable=True)
        form = QFormLayout(rows)
        form.setContentsMargins(0, 0, 4, 0)
        for name, likeliest in self._asked.likeliest.items():
            self.lists[name] = choices = QComboBox(maxVisibleItems=20, minimumContentsLength=12)
            choices.setSizeAdjustPolicy(
                choices.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            choices.setAccessibleName(name)
            for destination, words in self._asked.options.items():
                choices.addItem(words, destination)
            choices.setCurrentIndex(choices.findData(likeliest))
            choices.activated.connect(self._try_it)
            caption = _words(name)
            caption.setWordWrap(caption.fontMetrics().horizontalAdvance(name) > _LABEL_WIDTH)
            caption.setMaximumWidth(_LABEL_WIDTH)
            form.addRow(caption, choices)
        area.setWidget(rows)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        shown = min(_MOST_ROWS_SHOWN / len(self.lists), 1)
        area.setFixedHeight(round(shown * rows.sizeHint().height()) + 4)
        return area

    def _try_it(self) -> None:
        """What is lost is shown before the user agrees."""
        try:
            self.edit = self._asked.edit_for({n: c.currentData() for n, c in self.lists.items()})
            self.consequences.setText(in_brief(self.edit.consequences))
        except InputError as error:
            self.edit = None
            self.consequences.setText(error.brief)
        self.consequences.setVisible(bool(self.consequences.text()))
        self.finish.setEnabled(self.edit is not None)
        self.setFixedSize(_WIDTH, self.heightForWidth(_WIDTH))


def in_brief(sentences: tuple[str, ...], most: int = 8) -> str:
    if len(sentences) > most + 1:
        sentences = (*sentences[:most], f"The same goes for {len(sentences) - most} more.")
    return "\n".join(sentences)
