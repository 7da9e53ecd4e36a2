"""Asking where people go when their places are taken away."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QScrollArea, QWidget

from desktop_app.core.dialogs import Whereabouts, in_brief
from desktop_app.widgets.layout import column, push_button, row
from desktop_app.widgets.parts import DropDown, label, show_or_hide
from sim import InputError
from sim.scenario.edits.editing import Edit

_WIDTH, _MOST_ROWS_SHOWN, _LABEL_WIDTH = 520, 12, 230
_PICTURE_SIZE = 720, 480


class DestinationDialog(QDialog):
    def __init__(self, window: QWidget, asked: Whereabouts) -> None:
        super().__init__(window)
        self.setWindowTitle("Outbreak Lab")
        self._asked = asked
        self.edit: Edit | None = None
        self.lists: dict[str, DropDown] = {}
        self.consequences = label(role="warning", wrap=True)
        self.finish = push_button(asked.verb, self.accept, "primary")
        self.cancel = push_button("Cancel", self.reject)
        self.finish.setDefault(True)
        side = column(label(asked.question, "title", wrap=True), spacing=10)
        side.add(label(asked.detail, wrap=True), self._rows(), self.consequences, None)
        side.add(row(None, self.cancel, self.finish, spacing=10))
        both, self._width = row(side, spacing=14, within=self, margins=(18, 16, 18, 14)), _WIDTH
        if asked.picture:
            asked.picture.setFixedWidth(_PICTURE_SIZE[0])
            asked.picture.setMinimumHeight(_PICTURE_SIZE[1])
            both.insertWidget(0, asked.picture)
            self._width += _PICTURE_SIZE[0]
        self._try_it()

    def _rows(self) -> QScrollArea:
        rows, area = QWidget(), QScrollArea(widgetResizable=True)
        form = QFormLayout(rows)
        form.setContentsMargins(0, 0, 4, 0)
        for name, likeliest in self._asked.likeliest.items():
            self.lists[name] = choices = DropDown(name, self._asked.options)
            choices.show_value(likeliest)
            choices.activated.connect(self._try_it)
            caption = label(name)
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
            show_or_hide(self.consequences, in_brief(self.edit.consequences))
        except InputError as error:
            self.edit = None
            show_or_hide(self.consequences, error.brief)
        self.finish.setEnabled(self.edit is not None)
        self.setFixedSize(self._width, self.heightForWidth(self._width))


def ask_whereabouts(window: QWidget, asked: Whereabouts) -> Edit | None:
    """The edit for the destinations that are chosen; None for Cancel."""
    dialog = DestinationDialog(window, asked)
    edit = dialog.edit if dialog.exec() else None
    dialog.deleteLater()
    return edit
