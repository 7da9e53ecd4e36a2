"""Small pieces that the panels share."""

import html
import re
from collections.abc import Iterable

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QIcon,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QProxyStyle,
    QSizePolicy,
    QSlider,
    QStyle,
    QStyleHintReturn,
    QStyleOption,
    QStyleOptionComboBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from desktop_app.core.theme import Action, theme
from desktop_app.views.hover import plain_tip, show_whole, tip_asked
from sim.fitting import Names, breakable, left_to_right

_BOX_PADDING, _WIDEST_BOX, _POPUP_PADDING = 21, 190, 26
_BESIDE_A_TICK = 24  # pixels
_Icon = QStyle.StandardPixmap
# Qt's own are black, and vanish in the dark theme.
_FILE_DIALOG_ICONS = {
    _Icon.SP_ArrowBack: "arrow-left",
    _Icon.SP_ArrowForward: "arrow-right",
    _Icon.SP_FileDialogToParent: "arrow-up",
    _Icon.SP_FileDialogNewFolder: "folder-plus-outline",
    _Icon.SP_FileDialogListView: "view-grid-outline",
    _Icon.SP_FileDialogDetailedView: "format-list-bulleted",
}
_HINTS = {
    QStyle.StyleHint.SH_Slider_AbsoluteSetButtons: int(Qt.MouseButton.LeftButton.value),
    QStyle.StyleHint.SH_DialogButtonBox_ButtonsHaveIcons: 0,
}


class Style(QProxyStyle):
    """Qt's Fusion, with sliders that jump to a click and icons that follow the theme."""

    def __init__(self) -> None:
        super().__init__("Fusion")

    def styleHint(
        self,
        hint: QStyle.StyleHint,
        option: QStyleOption | None = None,
        widget: QWidget | None = None,
        returnData: QStyleHintReturn | None = None,
    ) -> int:
        if hint in _HINTS:
            return _HINTS[hint]
        return super().styleHint(hint, option, widget, returnData)

    def standardIcon(
        self, icon: _Icon, option: QStyleOption | None = None, widget: QWidget | None = None
    ) -> QIcon:
        if icon in _FILE_DIALOG_ICONS:
            return theme().icon(_FILE_DIALOG_ICONS[icon])
        return super().standardIcon(icon, option, widget)


class Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(12, 9, 12, 9)
        self.column.setSpacing(6)

    def share_height_evenly(self) -> None:
        """Take the height that the layout's stretch gives, whatever is inside."""
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)


class _Figure(QLabel):
    """Without room for its text it gets smaller, as a number that is cut reads as another."""

    def __init__(self, role: str) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, indent=0)
        self.setProperty("role", role)

    def paintEvent(self, event: QPaintEvent) -> None:
        needed = self.fontMetrics().horizontalAdvance(self.text())
        if needed <= self.width():
            super().paintEvent(event)
            return
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            painter.scale(scale := self.width() / needed, scale)
            box = QRectF(0, 0, needed + 1, self.height() / scale)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, self.text())


class Tile(QFrame):
    """A number with its name, its unit and a note below."""

    def __init__(self, name: str, symbol: str, *explanations: str) -> None:
        super().__init__()
        self.setObjectName("tile")
        self.setToolTip(tooltip(name, symbol, *explanations))
        self.setAccessibleName(name)
        caption = label(f"{html.escape(name)} {symbol_markup(symbol)}", "muted")
        caption.setTextFormat(Qt.TextFormat.RichText)
        caption.setFixedHeight(self.fontMetrics().height() + 2)
        self.value, self._unit, self.below = (
            _Figure("figure"),
            label(role="small"),
            _Figure("small"),
        )
        self._unit.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self._unit.setContentsMargins(0, 0, 0, 2)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 4, 2, 4)
        column.setSpacing(0)
        column.addWidget(caption)
        column.addLayout(row(self.value, self._unit, None))
        column.addWidget(self.below)
        # A long number must not push the other panels about.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_value(
        self, value: str, unit: str = "", below: str = "", *, doubtful: bool = False
    ) -> None:
        if bool(self.below.property("doubtful")) != doubtful:
            self.below.setProperty("doubtful", doubtful)
            self.below.style().polish(self.below)
        self.value.setText(value)
        self._unit.setText(unit)
        self.below.setText(below)
        self.setAccessibleDescription(f"{value} {unit} {below}")


class Slider(QSlider):
    """A slider that leaves the wheel to the form, so that scrolling changes no value."""

    def __init__(self, name: str, notches: int) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setRange(0, notches)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class DropDown(QComboBox):
    """A list that leaves the wheel to the form, and whose long entries can be told apart."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def shown_text(self) -> str:
        self.initStyleOption(option := QStyleOptionComboBox())
        field = self.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        text, measure = self._whole_text(), self.fontMetrics().horizontalAdvance
        if measure(text) <= field.width():
            return text
        return Names([text, *self._entries()]).fitted(text, field.width() - 2, measure)

    def _whole_text(self) -> str:
        return self.currentText() or self.placeholderText()

    def _entries(self) -> list[str]:
        return [*map(self.itemText, range(self.count()))]

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.isEditable() or (text := self.shown_text()) == self._whole_text():
            super().paintEvent(event)
            return
        self.initStyleOption(option := QStyleOptionComboBox())
        option.currentText = left_to_right(text)
        with QPainter(self) as painter:
            self.style().drawComplexControl(
                QStyle.ComplexControl.CC_ComboBox, option, painter, self
            )
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)

    def event(self, event: QEvent) -> bool:
        if (asked := tip_asked(event)) and self.shown_text() != self.currentText() != "":
            show_whole(self.currentText(), asked, self)
            return True
        return super().event(event)

    def showPopup(self) -> None:
        longest = max(map(self.fontMetrics().horizontalAdvance, self._entries()), default=0)
        self.view().setMinimumWidth(longest + _POPUP_PADDING)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Tick(QCheckBox):
    """A check box in a list, whose name is shortened so that it differs from the others'."""

    def __init__(self, name: str, others: Names) -> None:
        super().__init__(name.replace("&", "&&"))
        self._name, self._others = name, others
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        measure = self.fontMetrics().horizontalAdvance
        shown = self._others.fitted(self._name, self.width() - _BESIDE_A_TICK, measure)
        self.setText(left_to_right(shown).replace("&", "&&"))
        self.setToolTip("" if shown == self._name else plain_tip(self._name))


class NumberBox(QLineEdit):
    """It grows with its text, as a number that is cut reads as another."""

    def __init__(self, usual_width: int = 0) -> None:
        """Without a `usual_width`, it takes whatever room there is."""
        super().__init__(alignment=Qt.AlignmentFlag.AlignRight)
        self._usual_width = usual_width
        self.textChanged.connect(self.fit_text)
        self.fit_text()

    def fit_text(self) -> None:
        text = self.fontMetrics().horizontalAdvance(self.text()) + self.textMargins().right()
        width = max(min(text + _BOX_PADDING, _WIDEST_BOX), self._usual_width)
        (self.setFixedWidth if self._usual_width else self.setMinimumWidth)(width)


class _NameBox(QLineEdit):
    """A text that is longer than the box is whole in its tooltip."""

    def _overflows(self) -> bool:
        return self.fontMetrics().horizontalAdvance(self.text()) + _BOX_PADDING > self.width()

    def event(self, event: QEvent) -> bool:
        if (asked := tip_asked(event)) and self._overflows():
            show_whole(self.text(), asked, self)
            return True
        return super().event(event)


class _Paragraph(QLabel):
    """It wraps even a very long word, which would otherwise push the window wider."""

    _plain = ""

    def setText(self, text: str) -> None:
        self._plain = text
        super().setText(breakable(text))

    def text(self) -> str:
        return self._plain if super().text() else ""


def text_box(name: str, *, for_numbers: bool = True, width: int = 0) -> QLineEdit:
    made = NumberBox(width) if for_numbers else _NameBox()
    made.setAccessibleName(name)
    return made


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label whose text is never taken for markup."""
    kind = _Paragraph if wrap else QLabel
    made = kind(wordWrap=wrap, textFormat=Qt.TextFormat.PlainText, indent=0)
    made.setText(text)
    made.setProperty("role", role)
    return made


class _Button(QToolButton):
    def follow_action(self) -> None:
        self.setVisible(self.defaultAction().isVisible())


def button(action: QAction, *, with_text: bool = False) -> QToolButton:
    made = _Button()
    made.setDefaultAction(action)
    made.setAccessibleName(action.iconText())
    made.setIconSize(QSize(18, 18))
    made.setMinimumHeight(24)  # a growing form squeezes its rows for a moment
    action.visibleChanged.connect(made.follow_action)
    if not action.isVisible():
        made.hide()
    if with_text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def tabs(parent: QWidget, names: Iterable[str]) -> tuple[QActionGroup, list[QToolButton]]:
    """Buttons of which one is down at a time, at first the first."""
    group = QActionGroup(parent)
    for name in names:
        group.addAction(Action(parent, name)).setCheckable(True)
    group.actions()[0].setChecked(True)
    buttons = [button(action, with_text=True) for action in group.actions()]
    for each in buttons:
        each.setProperty("role", "tab")
        each.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
    return group, buttons


def primary_button(action: QAction) -> QToolButton:
    """The one button of a panel that starts its work."""
    made = button(action, with_text=True)
    made.setProperty("role", "primary")
    return made


def discard(widget: QWidget) -> None:
    """Take a widget away, even from within one of its own signals."""
    release_focus(widget)
    widget.hide()
    widget.deleteLater()


def release_focus(widget: QWidget) -> None:
    """Qt would pass the focus on to some other control, whose value a key could then change."""
    focused = QApplication.focusWidget()
    if focused and (focused is widget or widget.isAncestorOf(focused)):
        focused.clearFocus()


def row(*widgets: QWidget | None, spacing: int = 4) -> QHBoxLayout:
    """Widgets side by side. None is a gap that stretches."""
    layout = QHBoxLayout()
    layout.setSpacing(spacing)
    for widget in widgets:
        if widget is None:
            layout.addStretch(1)
        else:
            layout.addWidget(widget)
    return layout


def symbol_markup(symbol: str) -> str:
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", html.escape(symbol))


def tooltip(title: str, symbol: str, *paragraphs: str) -> str:
    body = "".join(f"<p>{html.escape(paragraph)}</p>" for paragraph in paragraphs if paragraph)
    return f"<b>{html.escape(title)} {symbol_markup(symbol)}</b>{body}"
