"""The results of each country, in a table that can be sorted."""

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QAbstractItemView

from desktop_app.core.document import Document
from desktop_app.views.hover import tooltip
from desktop_app.widgets.parts import label
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.simulate.results_panel import ResultPage
from sim import Scenario
from sim.export.table import Table
from sim.results.country import FEWEST_AGENTS
from sim.results.result import Result, shown_time
from sim.worlds.agents.by_country.tables import readable_countries
from sim.worlds.agents.derived import by_country

_ROWS_SHOWN, _COLUMNS_SHOWN = 7, 7
_HEADINGS = tooltip(
    "Click a heading to sort",
    "",
    "Arrives: when the first is infected. Peak: when most are ill. Hit: the share infected.",
    "α: how sudden its outbreak is. β: above 0 if that comes early. Knee: when it is mostly over.",
)


class CountriesPage(ResultPage):
    name = "Countries"

    chosen = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._shown: object = None
        self._codes: dict[str, str] = {}
        self.table = TableView("Results by country", numbers_as_text=True, sortable=True)
        self.table.setFixedHeight(
            (_ROWS_SHOWN + 1) * self.table.verticalHeader().defaultSectionSize() + 4
        )
        self.table.clicked.connect(self._choose)
        self.table.horizontalHeader().setToolTip(_HEADINGS)
        self._note = label(role="small")

        self.column.add(self.table, self._note)

    def applies(self, scenario: Scenario) -> bool:
        return by_country(scenario)

    def show_result(self, result: Result | None, fresh: bool) -> None:
        countries = result.countries if result else {}
        self.table.setEnabled(fresh)
        basis = f"{result.size_in_words}; times in {shown_time(result)[1]}" if result else ""
        note = f"{basis}. * Under {FEWEST_AGENTS} agents: too few to tell."
        self._note.setText(note if fresh else "Computing…")
        if countries is not self._shown:
            self._shown = countries
            self._codes = {each.name: code for code, each in countries.items()}
            table = readable_countries(result) if result and countries else Table((), ())
            headings = [
                each.partition(" (")[0].replace("Infected %", "Hit %")
                for each in table.columns[:_COLUMNS_SHOWN]
            ]
            self.table.show_table(Table(headings, [row[:_COLUMNS_SHOWN] for row in table.rows]))

    def show_country(self, code: str) -> None:
        self.table.clearSelection()
        for place, cells in enumerate(self.table.content.rows):
            if self._code_of(cells[0]) == code:
                self.table.selectRow(place)
                self.table.scrollTo(
                    self.table.content.index(place, 0), QAbstractItemView.ScrollHint.EnsureVisible
                )

    def _code_of(self, name: object) -> str:
        return self._codes[str(name).removeprefix("* ")]

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self._code_of(index.siblingAtColumn(0).data()))
