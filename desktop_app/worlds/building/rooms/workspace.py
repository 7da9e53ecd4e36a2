"""Which rooms have too little air, and what do I buy?"""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QSplitter

from desktop_app.core.theme import Action
from desktop_app.widgets.form.page import FormCard, Scroller
from desktop_app.widgets.layout import Card, column, holding, row, text_button
from desktop_app.widgets.parts import label, set_property, show_or_hide
from desktop_app.workspaces.base import GAP, Services, Workspace
from desktop_app.worlds.building.measures.taking import REPORTS, offer_to_take
from desktop_app.worlds.building.rooms.checker import Checker
from desktop_app.worlds.building.rooms.log_dialog import LogDialog
from desktop_app.worlds.building.rooms.plan import AirPlan
from desktop_app.worlds.building.rooms.table import RoomsTable
from sim import Advice, InputError
from sim.charts.chart import Figure
from sim.importers.tables.choices import TABLE_SUFFIXES
from sim.scenario.warnings import setting_warnings
from sim.worlds.building.air_quality.check import products_for
from sim.worlds.building.air_quality.tables import air_table
from sim.worlds.building.air_quality.words import NO_CERTIFICATE
from sim.worlds.building.derived import is_building
from sim.worlds.building.keys.measures import PASSING
from sim.worlds.building.measures import advice_words
from sim.worlds.building.measures.air_report import counted_on
from sim.worlds.building.measures.charts import air_chart
from sim.worlds.building.measures.report import write_air_report
from sim.worlds.building.measures.shopping.passing import with_products
from sim.worlds.building.measures.suggestions import adding_the_usual, priced_as_examples
from sim.worlds.building.measures.tables import shopping_table

_HINT = "Select cells and click one, or type, to change them all. Grey values are only assumed."
_EXAMPLES = "Some prices are examples."


def _has_example_prices(advice: Advice) -> bool:
    """Its scenario has only the measures on the list, but all products."""
    bought = {each.product for each in advice.best.winner.purchases} if advice.best else set()
    examples = priced_as_examples(advice.scenario)
    return any(each.name in bought or each in advice.scenario.measures for each in examples)


class RoomsWorkspace(Workspace):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.checker, self._in_front = Checker(self, services.workers), False
        self._shown: object = None
        self._warnings: list[str] = []
        self.form = FormCard(
            self.document, ("Good air", "Air handlers", "Products", "Money"), is_building
        )
        self.plan, self.table = AirPlan(), RoomsTable(self.document)
        self._make_actions()
        top = QSplitter(childrenCollapsible=False, handleWidth=GAP)
        for place, part in enumerate((self.form, self.plan, self._answer_card())):
            top.addWidget(part)
            top.setStretchFactor(place, int(place > 0))
        top.setSizes([305, 545, 490])
        self.message = label(_HINT, "hint", wrap=True)
        heading = row(label("Rooms", "title"), 8, (self.message, 1), self.add_room, self.remove)
        heading.add(text_button(self.open_log, "outlined"))
        self.setOrientation(Qt.Orientation.Vertical)
        rooms = Card(heading, (self.table, 1), margins=(12, 6, 12, 6))
        self.lay_out((top, 370, 1), (rooms, 330, 1))
        self.menu_entries = {
            "File": [self.open_log],
            "Edit": [*self.table.actions(), None, self.add_room, self.remove],
        }
        self._offer_exports()
        self.plan.room_clicked.connect(self._select_on_the_plan)
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self.table.content.modelReset.connect(self._follow_selection)
        self.table.told.connect(self._tell)
        self.checker.changed.connect(self._refresh)
        self.document.changed.connect(self._follow)

    def _make_actions(self) -> None:
        tip = "Find a room's ventilation from a meter's export. You can also drop that on a room"
        self.open_log = Action(self, "Open a CO₂ &log…", self._choose_log, tip=tip)
        self.add_room = Action(self, "&Add a room", self._add_room, icon="plus", short="Add")
        self.remove = Action(
            self, "Re&move the room", self._remove_room, icon="trash-can-outline", short="Remove"
        )
        tip = "Its measures and purchases become part of the scenario"
        self.take = Action(self, "Take this list…", self._take, tip=tip)
        self.prices = Action(self, "Your prices", self._show_products, tip="Give your own products")
        tip = "Price the other measures, and remove those that cannot be done"
        self.choices = Action(self, "Your measures", self._show_measures, tip=tip)
        self.report = Action(self, "Save a report…", lambda: self._save_report(self.checker.advice))

    def _answer_card(self) -> Card:
        self.answer, self.notes = label(role="answer", wrap=True), label(wrap=True)
        self.list, self.warnings = label(role="answer", wrap=True), label(role="warning", wrap=True)
        self._small_print = label(role="small", wrap=True)
        scroller = Scroller()
        parts = self.answer, self.list, self.notes, self.warnings, None
        scroller.replace(holding(column(*parts, spacing=7)))
        buttons = row(text_button(self.take, "outlined"), None, spacing=8)
        buttons.add(text_button(self.report, "primary"), self.export_menu.make_button())
        small = row(
            (self._small_print, 1), *(text_button(n, "link") for n in (self.prices, self.choices))
        )
        return Card((scroller, 1), small, buttons)

    def start(self) -> None:
        self._in_front = True
        self._follow()
        self.table.setFocus()
        kind, _, number = self.document.selection.partition(".")
        if kind == "rooms":
            self.table.select_room(int(number) - 1)

    def rest(self) -> None:
        self._in_front = False
        self.checker.end()

    def _follow(self) -> None:
        if self._in_front and is_building(self.document.scenario):
            self.form.refresh()
            self._tell("", False)
            self.checker.follow(self.document.scenario)

    def _refresh(self) -> None:
        checker, scenario = self.checker, self.document.scenario
        if not (self._in_front and is_building(scenario)):
            return
        check, is_fresh, advice = checker.check, bool(checker.fresh), checker.advice
        if (state := (scenario, check)) != self._shown:
            self._shown = state
            self.table.show_rooms(check, is_fresh=is_fresh)
            self.plan.show_check(scenario, check)
            self._warnings = setting_warnings(scenario)
        self.answer.setText(check.answer if check else "Working it out…")
        show_or_hide(
            self.notes, f"{counted_on(check.scenario)} {check.notes}".strip() if check else ""
        )
        listed = "Working out what to buy…" if checker.running else ""
        if advice and advice.best:
            listed = advice_words.best_set_in_words(advice.scenario, advice.best, titled=False)
        show_or_hide(self.list, listed if check and check.failing else "")
        self.list.setEnabled(bool(advice))
        for part in (self.answer, self.notes):
            part.setEnabled(is_fresh)
        problems = [checker.problem] if checker.problem else self._warnings
        show_or_hide(self.warnings, "\n".join(f"⚠ {each}" for each in problems))
        has_list = bool(advice and advice.best and advice.best.winner.measures)
        examples = advice and has_list and _has_example_prices(advice)
        self._small_print.setText(f"{NO_CERTIFICATE} {_EXAMPLES if examples else ''}".strip())
        self.take.setEnabled(has_list)
        self.report.setEnabled(bool(advice))

    def _tell(self, words: str, refused: bool) -> None:
        self.message.setText(words or _HINT)
        set_property(self.message, "refused", refused)

    def _select_on_the_plan(self, place: int) -> None:
        adds = bool(QApplication.keyboardModifiers())
        self.table.select_room(place, toggle=adds)
        self.table.setFocus()

    def _follow_selection(self) -> None:
        rooms = self.table.selected_rooms
        self.plan.show_selection(rooms)
        self.remove.setEnabled(len(rooms) == 1)
        if rooms:
            self.document.select(f"rooms.{rooms[0] + 1}")

    def _add_room(self) -> None:
        try:
            self.document.add_item("rooms", {})
            self.table.select_room(len(self.document.scenario.rooms) - 1)
        except InputError as error:
            self._tell(error.brief, True)

    def _remove_room(self) -> None:
        try:
            self.document.remove_item(f"rooms.{self.table.selected_rooms[0] + 1}")
        except InputError as error:
            self._tell(error.brief, True)

    def _choose_log(self) -> None:
        if path := self.services.dialogs.table_to_open("Open a CO₂ log"):
            LogDialog(self, self.services, path).open()

    def take_drop(self, path: Path, at: QPoint) -> bool:
        table = self.table.viewport()
        room = self.plan.room_under(self.plan.mapFromGlobal(at))
        if table.rect().contains(within := table.mapFromGlobal(at)):
            row_there = self.table.rowAt(within.y())
            room = self.table.content.order[row_there] if row_there >= 0 else None
        if room is None or path.suffix.lower() not in TABLE_SUFFIXES:
            return False
        self.table.select_room(room)
        LogDialog(self, self.services, path).open()
        return True

    def _take(self) -> None:
        if (advice := self.checker.advice) and advice.best:
            offer_to_take(self.services, advice.best.winner)

    def _show_products(self) -> None:
        """The examples become the scenario's own, so that they can be changed."""
        if self._adopt_examples({}):
            scenario = self.document.scenario
            self.document.select(
                f"products.{scenario.products.index(products_for(scenario)[0]) + 1}"
            )

    def _show_measures(self) -> None:
        """The list is then made in Measures too, from what is there."""
        if self._adopt_examples({"advice.goal": PASSING}):
            self.services.show_workspace("Measures")

    def _adopt_examples(self, more: dict[str, object]) -> bool:
        scenario = self.document.scenario
        try:
            changes = {} if scenario.measures else adding_the_usual(scenario)
            if not more:
                changes.pop("measures", None)
            changes["products"] = with_products(scenario.with_values(changes)).products
            return self.document.edit(changes | more, text="adding the examples")
        except InputError as error:
            self._tell(error.brief, True)
            return False

    def _save_report(self, advice: Advice | None) -> None:
        assert advice is not None
        write = partial(write_air_report, advice)
        self.services.exports.file("Save a report", REPORTS, f"{advice.scenario.name} air", write)

    def _offer_exports(self) -> None:
        menu, checker = self.export_menu, self.checker

        def plan() -> Figure | None:
            check = checker.fresh
            return Figure(check.scenario.name, (air_chart(check),), check.answer) if check else None

        menu.offer_table("&Rooms", lambda: checker.fresh, air_table)
        menu.offer_table("&Shopping list", lambda: checker.advice, shopping_table)
        menu.addSeparator()
        menu.offer("The &plan as PNG, SVG or PDF…", plan, self.services.exports.figure)
        menu.offer_window()
        menu.offer("Repor&t as PDF or HTML…", lambda: checker.advice, self._save_report)
