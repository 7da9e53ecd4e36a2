"""What a worker is doing, for the status bar."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar, QWidget

from desktop_app.core.theme import Action
from desktop_app.core.worker import delayed
from desktop_app.widgets.layout import row, text_button
from desktop_app.widgets.parts import label

# Work that is done sooner than this would only make the bar flicker.
_SHOWN_AFTER_MILLISECONDS = 250


class ProgressLine(QWidget):
    def __init__(self, stop: Callable[[], None]) -> None:
        super().__init__()
        self.text = label(role="muted")
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedWidth(140)
        self.stop_button = text_button(Action(self, "Stop", stop, tip="Stop this work"))
        parts = None, self.text, self._bar, self.stop_button
        row(*parts, spacing=8, within=self, margins=(0, 0, 4, 0))
        self._delay = delayed(self, _SHOWN_AFTER_MILLISECONDS, self.show)
        self.hide()

    def show_progress(self, text: str, done: int, total: int) -> None:
        self.text.setText(text)
        self._bar.setMaximum(total)
        self._bar.setValue(done)
        if not text:
            self._delay.stop()
            self.hide()
        elif self.isHidden() and not self._delay.isActive():
            self._delay.start()
