"""Small pieces that the panels share."""

import html
from collections.abc import Mapping

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QFrame,
    QLabel,
    QLineEdit,
    QProxyStyle,
    QSizePolicy,
    QSlider,
    QStyle,
    QStyleHintReturn,
    QStyleOption,
    QStyleOptionComboBox,
    QWidget,
)

from desktop_app.core.theme import theme
from desktop_app.views.hover import plain_tip, show_whole, symbol_markup, tip_asked, tooltip
from desktop_app.widgets.layout import column, row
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
        self.value = _Figure("figure")
        self._unit = label(role="small")
        self.below = _Figure("small")
        self._unit.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self._unit.setContentsMargins(0, 0, 0, 2)
        figure = row(self.value, self._unit, None)
        column(caption, figure, self.below, spacing=0, within=self, margins=(8, 4, 2, 4))
        # A long number must not push the other panels about.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_value(
        self, value: str, unit: str = "", below: str = "", *, doubtful: bool = False
    ) -> None:
        set_property(self.below, "doubtful", doubtful)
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

    def __init__(self, name: str, options: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.fill(options or {})
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def fill(self, options: Mapping[str, str]) -> None:
        """Each value with its words."""
        self.clear()
        for value, words in options.items():
            self.addItem(words, value)

    def show_value(self, value: object) -> None:
        self.setCurrentIndex(self.findData(value))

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
        super().setText(breakable(text).replace(" %", "\u00a0%"))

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


def set_property(widget: QWidget, name: str, value: bool) -> None:
    """One that the style sheet goes by. Qt does not apply that anew by itself."""
    if bool(widget.property(name)) != value:
        widget.setProperty(name, value)
        widget.style().polish(widget)


def show_or_hide(words: QLabel, text: str) -> None:
    """Without a text, the label takes no room."""
    words.setText(text)
    words.setVisible(bool(text))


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
