"""A building's cases by room, by group and by route."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QVBoxLayout, QWidget

from desktop_app.core.document import Document
from desktop_app.widgets.parts import label, row, tabs
from desktop_app.widgets.table_view import TableView
from sim.engine.building.outbreaks import Outbreaks
from sim.export.building_tables import readable_breakdown
from sim.results.result import Result
from sim.scenario.floors import room_names

_MOST_ROWS_IN_SIGHT = 24


class BreakdownPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._runs: Outbreaks | None = None
        self.kinds, buttons = tabs(self, ("Rooms", "Groups", "Routes"))
        self.kinds.triggered.connect(self._fill)
        self.table = TableView("Where the cases are", numbers_as_text=True)
        self.table.use_small_type()
        self.table.grow_to(_MOST_ROWS_IN_SIGHT)
        self.table.clicked.connect(self._pick_room)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addLayout(row(label("Mean cases by", "muted"), *buttons, None))
        column.addWidget(self.table)

    def show_result(self, result: Result | None, fresh: bool) -> None:
        runs = result.runs if result and isinstance(result.runs, Outbreaks) else None
        self.table.setEnabled(fresh)
        if runs is not self._runs:
            self._runs = runs
            self._fill()

    def _fill(self) -> None:
        kind = self.kinds.checkedAction().text()
        self.table.show_table(readable_breakdown(self._runs)[kind] if self._runs else None)

    def _pick_room(self, index: QModelIndex) -> None:
        names, name = room_names(self._document.scenario), index.siblingAtColumn(0).data()
        if self.kinds.checkedAction().text() == "Rooms" and name in names:
            self._document.select(f"rooms.{names.index(name) + 1}")
