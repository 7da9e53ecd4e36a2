"""The Export menu, which works the same way in every workspace."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from desktop_app.widgets.export.exports import Exports
from desktop_app.widgets.layout import push_button
from sim.charts.chart import Figure
from sim.export.reports import Reportable, write_report
from sim.export.run_tables import plotted_table
from sim.export.table import Table

_Thing = TypeVar("_Thing")
_Subject = TypeVar("_Subject", bound=Reportable)
_Get = Callable[[], _Thing | None]


class ExportMenu(QMenu):
    """Each entry has a function that gives what it would export, or None while there is nothing."""

    def __init__(self, parent: QWidget, exports: Exports) -> None:
        super().__init__("&Export", parent)
        self._owner, self.exports = parent, exports
        self._entries: dict[QAction, Callable[[], object]] = {}
        self._conditions: dict[QAction, Callable[[], bool]] = {}
        self._copies = QMenu("Cop&y to the clipboard", self)
        self.aboutToShow.connect(self._enable)

    def offer(self, text: str, get: _Get[_Thing], export: Callable[[_Thing], None]) -> None:
        self._add(self, text, get, export)

    @contextmanager
    def only_while(self, condition: Callable[[], bool]) -> Iterator[None]:
        """What is offered within this block is hidden unless the condition holds."""
        earlier = set(self._entries)
        yield
        self._conditions |= dict.fromkeys(self._entries.keys() - earlier, condition)

    def offer_copy(self, text: str, get: _Get[_Thing], copy: Callable[[_Thing], None]) -> None:
        self._add(self._copies, text, get, copy)

    def offer_table(self, text: str, get: _Get[_Thing], make: Callable[[_Thing], Table]) -> None:
        name = text.replace("&", "")
        self.offer(
            f"{text} as CSV…", get, lambda thing: self.exports.table(lambda _: make(thing), name)
        )
        self.offer_copy(text, get, lambda thing: self.exports.copy_table(partial(make, thing)))

    def offer_plot(self, get: _Get[Figure]) -> None:
        self.offer("This &plot as PNG, SVG or PDF…", get, self.exports.figure)
        self.offer_copy("This &plot", get, self.exports.copy_figure)
        self.offer_table("The plotted numbers", get, plotted_table)

    def offer_window(self) -> None:
        """The last of the pictures, and after it all that can be copied."""

        def export(window: QWidget) -> None:
            self.exports.picture(window.grab().toImage(), "window")

        self.offer("&Window as PNG…", self._owner.window, export)
        self.addSeparator()
        self.addMenu(self._copies)

    def offer_report(
        self, get: _Get[_Subject], extras: Callable[[_Subject], dict[str, Any]] = lambda _: {}
    ) -> None:
        """`extras` gives further keywords for `write_report`."""

        def export(thing: _Subject) -> None:
            write = partial(write_report, thing, **extras(thing))
            self.exports.file("Export a report", {"Web page": ".html"}, "report", write)

        self.offer("Repor&t as HTML…", get, export)

    def make_button(self) -> QPushButton:
        return push_button("Export", self)

    def _add(
        self, menu: QMenu, text: str, get: _Get[_Thing], use: Callable[[_Thing], None]
    ) -> None:
        def act() -> None:
            if (thing := get()) is not None:
                use(thing)

        self._entries[menu.addAction(text, act)] = get

    def _enable(self) -> None:
        for action, get in self._entries.items():
            action.setEnabled(get() is not None)
        for action, condition in self._conditions.items():
            action.setVisible(condition())
