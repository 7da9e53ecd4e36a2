"""A building's cases by room, by group and by route."""

from PySide6.QtCore import QModelIndex

from desktop_app.core.document import Document
from desktop_app.widgets.layout import Tabs, row
from desktop_app.widgets.parts import label
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.simulate.results_panel import ResultPage
from sim import Result
from sim.scenario.geometry import room_names
from sim.worlds.building.engine.outbreaks import Outbreaks
from sim.worlds.building.results.ensemble import outbreaks_of
from sim.worlds.building.results.tables import readable_breakdown

_MOST_ROWS_IN_SIGHT = 24


class BreakdownPage(ResultPage):
    name = "Where"

    def __init__(self, document: Document) -> None:
        super().__init__(document)

        self._runs: Outbreaks | None = None
        self.kinds = Tabs(self, ("Rooms", "Groups", "Routes"))
        self.kinds.triggered.connect(self._fill)
        self.table = TableView("Where the cases are", numbers_as_text=True)
        self.table.use_small_type()
        self.table.grow_to(_MOST_ROWS_IN_SIGHT)
        self.table.clicked.connect(self._pick_room)

        self.column.add(row(label("Mean cases by", "muted"), *self.kinds.buttons, None), self.table)

    def show_result(self, result: Result | None, fresh: bool) -> None:
        runs = outbreaks_of(result)
        self.table.setEnabled(fresh)
        if runs is not self._runs:
            self._runs = runs
            self._fill()

    def _fill(self) -> None:
        kind = self.kinds.chosen
        self.table.show_table(readable_breakdown(self._runs)[kind] if self._runs else None)

    def _pick_room(self, index: QModelIndex) -> None:
        names, name = room_names(self._document.scenario), index.siblingAtColumn(0).data()
        if self.kinds.chosen == "Rooms" and name in names:
            self._document.select(f"rooms.{names.index(name) + 1}")
