"""The ensemble's numbers."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout

from desktop_app.core.document import Document
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.widgets.export.menu import ExportMenu
from desktop_app.widgets.parts import Card, Tile, button, label, row, tabs
from desktop_app.widgets.warning_list import WarningList
from desktop_app.workspaces.simulate.breakdown_page import BreakdownPage
from desktop_app.workspaces.simulate.compare_page import ComparePage
from desktop_app.workspaces.simulate.countries_page import CountriesPage
from sim.analysis.tanh_fit import NoFit
from sim.results.quantities import PAGES, QUANTITIES, pages_of
from sim.results.quantity import Quantity
from sim.results.result import Result, doubt_about, shown_number
from sim.scenario.derived import by_country, is_building

_COLUMNS = 3
_COMPARE, _WHERE, _COUNTRIES = "Compare", "Where", "Countries"
_BUILDING_NOTE = "The ranges show only what chance leaves open (90 %)."
_RANGES_NOTE = "The ranges hold 9 in 10 repeats with new seeds, not always this one."
_INTERVAL_HELP = (
    "The range below it holds nine in ten repeats of the ensemble with new seeds. So one time in "
    "ten, the number itself is outside it. In a building, it is the mean's 90 % interval."
)


class ResultTile(Tile):
    def __init__(self, quantity: Quantity) -> None:
        super().__init__(quantity.label, quantity.symbol, quantity.help, _INTERVAL_HELP)
        self._quantity = quantity

    def show_result(self, result: Result | None, current: bool) -> None:
        quantity = self._quantity
        known = result is not None and result.numbers[quantity.key] is not None
        text, unit, below = shown_number(result, quantity) if result and known else ("–", "", "")
        unit = unit.removesuffix("s").replace("people", "person") if text == "1" else unit
        below *= current
        if quantity.kind == "rate":  # a long unit and no interval, so it takes that line
            unit, below = "", unit
        doubt = doubt_about(result, quantity.key) if result else ""
        self.show_value(text, unit, doubt or below, doubtful=bool(doubt))
        self.value.setEnabled(current)


class ResultsPanel(Card):
    def __init__(
        self,
        document: Document,
        ensemble: EnsembleFollower,
        export_menu: ExportMenu,
        recompute: QAction,
        compare_page: ComparePage,
    ) -> None:
        super().__init__()
        self._document, self._ensemble = document, ensemble
        self.tiles = {key: ResultTile(quantity) for key, quantity in QUANTITIES.items()}
        self._laid_out: list[Quantity] = []
        self._grid = QGridLayout()
        self._grid.setSpacing(5)
        for column in range(_COLUMNS):
            self._grid.setColumnStretch(column, 1)
        self.pages, buttons = tabs(
            self, dict.fromkeys(("Answer", _WHERE, _COUNTRIES, *PAGES, _COMPARE))
        )
        self.breakdown, self._first_page = BreakdownPage(document), ""
        self._compare_page, self.countries = compare_page, CountriesPage()
        compare_page.pin.triggered.connect(self.pages.actions()[-1].trigger)
        self.pages.triggered.connect(self._refresh)
        self.export_button = export_menu.make_button()
        self._recompute = button(recompute, with_text=True)
        self._basis = label(role="small")
        self._basis.setToolTip("How many runs the numbers are from")
        self.ranges_note, self.warning = label(role="small"), WarningList()
        heading = row(*buttons, None, self._basis, self._recompute, self.export_button, spacing=2)
        heading.insertSpacing(heading.count() - 1, 6)
        self.column.addLayout(heading)
        self.column.addLayout(self._grid)
        self.column.addWidget(self.ranges_note)
        self.column.addWidget(self.breakdown)
        self.column.addWidget(self.countries)
        self.column.addWidget(compare_page)
        self.column.addWidget(self.warning)
        for tile in self.tiles.values():
            tile.setParent(self)
            tile.hide()
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 52 + 60)
        ensemble.changed.connect(self._refresh)
        compare_page.changed.connect(self._show_warnings)
        self._refresh()

    def _refresh(self) -> None:
        ensemble, result = self._ensemble, self._ensemble.result
        self._lay_out()
        for quantity in self._laid_out:
            self.tiles[quantity.key].show_result(result, ensemble.fresh)
        if not self.breakdown.isHidden():
            self.breakdown.show_result(result, ensemble.fresh)
        if not self.countries.isHidden():
            self.countries.show_result(result, ensemble.fresh)
        current, building = ensemble.current_result(), is_building(self._document.scenario)
        basis = current.size_in_words if current else "" if ensemble.problem else "Computing…"
        self._basis.setText(basis)
        more_tabs = building or by_country(self._document.scenario)
        self._basis.setVisible(not more_tabs)  # it is then said below the tiles
        ranged = current and current.interval("ever_infected") and not current.unfinished_runs
        note = _RANGES_NOTE if ranged else ""
        note = f"{basis}{'.' * bool(current)} {note}" if more_tabs else note
        if building and result:
            fit, scaling = result.fit, self.pages.checkedAction().text() == "Scaling"
            note = fit.reason if scaling and isinstance(fit, NoFit) else _BUILDING_NOTE
            note = (
                f"{result.size_in_words}{' so far' * (not current)}. {note}"
                if ensemble.fresh
                else basis
            )
        self.ranges_note.setText(note)
        self.ranges_note.setVisible(bool(self._laid_out))
        self._recompute.setVisible(bool(ensemble.problem))
        self._show_warnings()

    def _show_warnings(self) -> None:
        problem, result = self._ensemble.problem, self._ensemble.result
        warnings = result.warnings if result else ()
        if not self._compare_page.isHidden():
            warnings = self._compare_page.warnings or warnings
        self.warning.show_warnings([problem] if problem else warnings)

    def _lay_out(self) -> None:
        scenario = self._document.scenario
        pages = {**pages_of(scenario), _COMPARE: []}
        if is_building(scenario):
            pages[_WHERE] = []
        if by_country(scenario):
            pages[_COUNTRIES] = []
        first = "Answer" if is_building(scenario) else _COUNTRIES * by_country(scenario)
        for action in self.pages.actions():
            if action.text() == first != self._first_page:
                action.setChecked(True)
        self._first_page = first
        for action in self.pages.actions():
            action.setVisible(action.text() in pages)
        if self.pages.checkedAction().text() not in pages:
            next(action for action in self.pages.actions() if action.isVisible()).setChecked(True)
        quantities = pages[self.pages.checkedAction().text()]
        self._compare_page.setVisible(self.pages.checkedAction().text() == _COMPARE)
        self.breakdown.setVisible(self.pages.checkedAction().text() == _WHERE)
        self.countries.setVisible(self.pages.checkedAction().text() == _COUNTRIES)
        if quantities != self._laid_out:
            for quantity in self._laid_out:
                self._grid.removeWidget(self.tiles[quantity.key])
                self.tiles[quantity.key].hide()
            for place, quantity in enumerate(quantities):
                self._grid.addWidget(self.tiles[quantity.key], *divmod(place, _COLUMNS))
                self.tiles[quantity.key].show()
            self._laid_out = quantities
