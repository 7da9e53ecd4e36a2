"""The Export menu, which works the same way in every workspace."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from desktop_app.exports import Exports
from sim.charts.chart import Figure
from sim.files.table import Table

_Thing = TypeVar("_Thing")


class ExportMenu(QMenu):
    """Each entry has a function that gives what it would export, or None while there is nothing."""

    def __init__(self, parent: QWidget, exports: Exports) -> None:
        super().__init__("&Export", parent)
        self._owner, self.exports = parent, exports
        self._entries: dict[QAction, Callable[[], object]] = {}
        self.aboutToShow.connect(self._enable)

    def offer(
        self, text: str, get: Callable[[], _Thing | None], export: Callable[[_Thing], None]
    ) -> None:
        def act() -> None:
            if (thing := get()) is not None:
                export(thing)

        self._entries[self.addAction(text, act)] = get

    def offer_table(
        self, text: str, get: Callable[[], _Thing | None], make: Callable[[_Thing], Table]
    ) -> None:
        self.offer(
            f"{text} as CSV…",
            get,
            lambda thing: self.exports.table(make(thing), text.replace("&", "")),
        )

    def offer_plot(self, get: Callable[[], Figure | None]) -> None:
        self.offer("This &plot as PNG, SVG or PDF…", get, self.exports.figure)

    def offer_window(self) -> None:
        def export(window: QWidget) -> None:
            self.exports.picture(window.grab().toImage(), "window")

        self.offer("&Window as PNG…", self._owner.window, export)

    def make_button(self) -> QPushButton:
        made = QPushButton("Export")
        made.setProperty("role", "menu")
        made.setMenu(self)
        return made

    def _enable(self) -> None:
        for action, get in self._entries.items():
            action.setEnabled(get() is not None)
