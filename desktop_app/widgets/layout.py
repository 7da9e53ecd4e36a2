"""Laying widgets out in rows, columns and cards."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import (
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QWidget,
)

from desktop_app.core.theme import Action
from desktop_app.views.hover import tooltip

Placed = QWidget | QLayout | QAction | int | None
"""An action is shown as a button with its text. A number is a gap, and None one that stretches."""
Stretched = Placed | tuple[Placed, int]
"""With a number, it takes so many shares of the spare room."""
Margins = tuple[int, int, int, int]
BESIDE_A_SCROLL_BAR = 0, 0, 10, 0


class BoxLayout(QBoxLayout):
    """A row or a column. Unless it fills a dialog, it has no margins but those that are given."""

    def __init__(
        self,
        direction: QBoxLayout.Direction,
        *parts: Stretched,
        spacing: int = -1,
        within: QWidget | None = None,
        margins: Margins | None = None,
    ) -> None:
        super().__init__(direction, within)
        self.setSpacing(spacing)
        if margins or not isinstance(within, QDialog):
            self.setContentsMargins(*margins or (0, 0, 0, 0))
        self.add(*parts)

    def add(self, *parts: Stretched) -> None:
        for each in parts:
            part, stretch = each if isinstance(each, tuple) else (each, 0)
            if part is None:
                self.addStretch(1)
            elif isinstance(part, int):
                self.addSpacing(part)
            elif isinstance(part, QLayout):
                self.addLayout(part, stretch)
            else:
                self.addWidget(text_button(part) if isinstance(part, QAction) else part, stretch)


row = partial(BoxLayout, QBoxLayout.Direction.LeftToRight, spacing=4)
column = partial(BoxLayout, QBoxLayout.Direction.TopToBottom)


def holding(layout: BoxLayout) -> QWidget:
    """A row or a column as one widget."""
    made = QWidget()
    made.setLayout(layout)
    return made


class Card(QFrame):
    def __init__(
        self, *parts: Stretched, spacing: int = 6, margins: Margins = (12, 9, 12, 9)
    ) -> None:
        super().__init__()
        self.setObjectName("card")
        self.column = column(*parts, spacing=spacing, within=self, margins=margins)

    def share_height_evenly(self) -> None:
        """Take the height that the layout's stretch gives, whatever is inside."""
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)


class _Button(QToolButton):
    def follow_action(self) -> None:
        self.setVisible(self.defaultAction().isVisible())


def button(action: QAction) -> QToolButton:
    """With the action's icon alone."""
    made = _Button()
    made.setDefaultAction(action)
    made.setAccessibleName(action.iconText())
    made.setIconSize(QSize(18, 18))
    made.setMinimumHeight(24)  # a growing form squeezes its rows for a moment
    action.visibleChanged.connect(made.follow_action)
    if not action.isVisible():
        made.hide()
    return made


def text_button(action: QAction, role: str = "") -> QToolButton:
    """The role picks its style. A "primary" one starts its panel's work."""
    made = button(action)
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    made.setProperty("role", role)
    return made


def menu_button(action: QAction, menu: QMenu) -> QToolButton:
    made = text_button(action)
    made.setMenu(menu)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return made


def push_button(text: str, pressed: Callable[[], object] | QMenu, role: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", "menu" if isinstance(pressed, QMenu) else role)
    if isinstance(pressed, QMenu):
        made.setMenu(pressed)
    else:
        made.clicked.connect(pressed)
    return made


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    made = QDialogButtonBox(
        QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
    )
    made.accepted.connect(dialog.accept)
    made.rejected.connect(dialog.reject)
    return made


class Tabs(QActionGroup):
    """Buttons of which one is down at a time, at first the first. A mapping has their help."""

    def __init__(self, parent: QWidget, names: Iterable[str]) -> None:
        super().__init__(parent)
        for name in names:
            tip = tooltip(name, "", names[name]) if isinstance(names, Mapping) else ""
            self.addAction(Action(parent, name, tip=tip, checkable=True))
        self.actions()[0].setChecked(True)
        self.buttons = [text_button(action, "tab") for action in self.actions()]
        for each in self.buttons:
            each.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)

    @property
    def chosen(self) -> str:
        return self.checkedAction().text()

    def turning(self, *pages: QWidget) -> QStackedWidget:
        """The pages in a stack, which shows that of the chosen tab."""
        stack = QStackedWidget()
        for page in pages:
            stack.addWidget(page)
        self.triggered.connect(lambda tab: stack.setCurrentIndex(self.actions().index(tab)))
        return stack
