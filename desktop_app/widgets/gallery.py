"""The presets, each with a picture and a sentence."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QGridLayout, QLabel, QPushButton, QScrollArea, QWidget

from desktop_app.core.theme import theme
from desktop_app.widgets.layout import column, push_button, row
from desktop_app.widgets.parts import label
from sim.resources import resource_path
from sim.scenario.presets import ILLUSTRATIVE, gallery_presets, presets

THUMBNAIL = QSize(236, 132)

_COLUMNS, _MARGIN, _TEXT_LINES = 4, 9, 5


def picture_of_preset(name: str) -> QPixmap:
    return QPixmap(resource_path("gallery", f"{name}-{'dark' if theme().dark else 'light'}.jpg"))


class Gallery(QDialog):
    chosen = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setWindowTitle("Gallery")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.cards = {name: self._card(name) for name in gallery_presets()}
        page, scroller = QWidget(), QScrollArea(widgetResizable=True)
        grid = QGridLayout(page)
        grid.setContentsMargins(0, 0, 4, 0)
        for place, card in enumerate(self.cards.values()):
            grid.addWidget(card, *divmod(place, _COLUMNS))
        scroller.setWidget(page)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        heading = row(label("Start from a preset", "title"), None, label(ILLUSTRATIVE, "muted"))
        column(heading, scroller, row(None, push_button("Close", self.reject)), within=self)
        self.resize(page.sizeHint().width() + 40, min(window.height() - 60, 860))

    def _card(self, name: str) -> QPushButton:
        scenario, picture = presets()[name], QLabel()
        card = push_button("", partial(self._choose, name), "card")
        card.setAccessibleName(scenario.name)
        card.setAccessibleDescription(scenario.description)
        card.setCursor(Qt.CursorShape.PointingHandCursor)
        pixmap = picture_of_preset(name)
        ratio = self.devicePixelRatioF()
        pixmap = pixmap.scaled(THUMBNAIL * ratio, mode=Qt.TransformationMode.SmoothTransformation)
        pixmap.setDevicePixelRatio(ratio)
        picture.setPixmap(pixmap)
        texts = label(scenario.name, "heading"), label(scenario.description, "muted", wrap=True)
        column(
            picture, *texts, None, spacing=2, within=card, margins=(_MARGIN, _MARGIN, _MARGIN, 2)
        )
        words = _TEXT_LINES * self.fontMetrics().lineSpacing()
        card.setFixedSize(THUMBNAIL + QSize(2 * _MARGIN, 3 * _MARGIN + words))
        return card

    def _choose(self, name: str) -> None:
        self.accept()
        self.chosen.emit(name)
