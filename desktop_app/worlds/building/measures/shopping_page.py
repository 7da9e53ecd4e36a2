"""What to buy for a budget, and what each further amount buys; or cleaners that the user places."""

from collections import Counter

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.core.worker import delayed
from desktop_app.widgets.layout import column, holding, row, text_button
from desktop_app.widgets.parts import DropDown, label, show_or_hide, text_box
from desktop_app.widgets.table_view import TableView
from desktop_app.worlds.building.measures.shopping_plan import ShoppingPlan
from sim import Advice, InputError
from sim.scenario.parameters.parameter import Number
from sim.scenario.parameters.units import MONEY
from sim.worlds.building.derived import is_building
from sim.worlds.building.keys.measures import EXAMPLE_PRODUCT, PASSING
from sim.worlds.building.measures.advising import budget_of
from sim.worlds.building.measures.assessor import USUAL_LIMIT
from sim.worlds.building.measures.costs import planned_days
from sim.worlds.building.measures.outcome import Purchase
from sim.worlds.building.measures.shopping.best_set import BestSet, Budget
from sim.worlds.building.measures.shopping.purchases import own_measure, units_by_room
from sim.worlds.building.measures.tables import readable_steps

_AMOUNT = Number(label="Budget", help="", unit=MONEY, high=1e12)
_SPARE_PIXELS = 8
_MONEY_HINT = "Give the budget as a number from 0 up, such as 2500."
_DAYS_HINT = "Give the days away as a number or a share, such as 100 or 5 %."
_INVITATION = (
    "Give a budget to see what to buy for which room. Or click rooms on the plan, to try air "
    "cleaners there."
)
_DAYS_HELP = (
    "How many more days people may be kept away in all, or what share of them. Left empty, it is "
    f"{100 * USUAL_LIMIT:g} % of the days on which they would come."
)


class ShoppingPage(QWidget):
    budget_changed = Signal()
    step_changed = Signal()
    set_chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._typed: Budget | None = None
        self._best: BestSet | None = None
        self._words = _INVITATION
        self._placed = Counter[str]()
        """The cleaners that the user has clicked into rooms."""
        self.money, self.days = text_box("Budget", width=90), text_box("More days away", width=80)
        self.days.setPlaceholderText(f"{100 * USUAL_LIMIT:g} % of all")
        self.days.setToolTip(_DAYS_HELP)
        self.search = Action(self, "Make the list", self._read, icon="magnify")
        for box in (self.money, self.days):
            box.returnPressed.connect(self._read)
            box.textEdited.connect(self._clear_if_empty)
        tip = "Its measures and cleaners become part of the scenario"
        self.take = Action(self, "Take this list…", self._take, tip=tip)
        self.try_placed = Action(self, "Try as a measure", self._add_placed)
        self.clear_placed = Action(self, "Clear", self._clear_placed)
        self.product = DropDown("Product")
        self.problem, self.words = label(role="error", wrap=True), label(wrap=True)
        self.plan = ShoppingPlan()
        self.plan.room_clicked.connect(self._place)
        self.table = TableView("What each budget buys")
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._show_plan)
        self.table.selectionModel().selectionChanged.connect(lambda: self.step_changed.emit())
        self._revealing = delayed(self, 0, lambda: self.table.scrollTo(self.table.currentIndex()))
        limits = row(label("Spend at most"), self.money, label("with at most"), spacing=8)
        limits.add(self.days, label("more days away"), text_button(self.search, "outlined"))
        self._limits = holding(limits)
        line = row(self._limits, None, self.product, spacing=8)
        line.add(text_button(self.try_placed, "primary"))
        line.add(text_button(self.clear_placed), text_button(self.take, "outlined"))
        sides = row((self.plan, 4), (self.table, 5), spacing=8)
        self.problem.hide()
        column(line, self.problem, self.words, (sides, 1), within=self)

    @property
    def _is_to_pass(self) -> bool:
        return self._document.scenario.advice.goal == PASSING

    @property
    def budget(self) -> Budget | None:
        """The list with which every room passes costs what it has to."""
        return Budget() if self._is_to_pass else self._typed

    def show_advice(self, advice: Advice | None, searching: bool) -> None:
        self._limits.setHidden(self._is_to_pass)
        best = advice.best if advice else None
        self._words = "" if best else _INVITATION
        if self.budget and not best:
            self._words = "Working it out…" if searching else "Press “Go on” for the list."
        if best is not self._best:
            self._best = best
            self.table.show_table(readable_steps(advice) if advice and best else None)
            for place in range(3):
                self.table.setColumnWidth(place, self.table.columnWidth(place) - _SPARE_PIXELS)
            self.table.setColumnWidth(3, 1)  # it takes what is left
        self.table.setVisible(bool(best and best.steps))
        if best and best.steps and not self.table.selectionModel().hasSelection():
            self.table.selectRow(best.budget.steps.index(best.budget.money))
            self._revealing.start()  # once the table has its height
        self._show_plan()

    @property
    def chosen(self) -> BestSet | None:
        """The list of the budget that is selected in the table."""
        rows = self.table.selectionModel().selectedRows()
        if self._best and rows and rows[0].row() < len(self._best.steps):
            return self._best.at_step(rows[0].row())
        return self._best

    def spend(self) -> None:
        """A list has been taken, so its budget is not to be spent again."""
        self.money.clear()
        self.days.clear()
        self._typed = None
        self.budget_changed.emit()

    def _show_plan(self) -> None:
        scenario, chosen = self._document.scenario, self.chosen.winner if self.chosen else None
        if not is_building(scenario):
            return
        rooms = {each.name for each in scenario.rooms}
        self._placed = placed = Counter({k: n for k, n in self._placed.items() if k in rooms})
        names = [each.name for each in scenario.products or (EXAMPLE_PRODUCT,)]
        if names != [self.product.itemText(place) for place in range(self.product.count())]:
            self.product.clear()
            self.product.addItems(names)
        self.product.setVisible(bool(placed) and len(names) > 1)
        for action in (self.try_placed, self.clear_placed):
            action.setVisible(bool(placed))
        self.take.setVisible(bool(chosen and chosen.measures and not placed))
        self.plan.show_units(scenario, placed or units_by_room(chosen.purchases if chosen else ()))
        show_or_hide(
            self.words, "Click a room again for one more there." if placed else self._words
        )

    def _place(self, room: int) -> None:
        name = self._document.scenario.rooms[room].name
        show_or_hide(self.problem, "" if name else "Give that room a name first.")
        if name:
            self._placed[name] += 1
        self._show_plan()

    def _clear_placed(self) -> None:
        self._placed.clear()
        self._show_plan()

    def _add_placed(self) -> None:
        scenario, product = self._document.scenario, self.product.currentText()
        purchases = [Purchase(product, room, count) for room, count in self._placed.items()]
        products = scenario.products or (EXAMPLE_PRODUCT,)
        try:
            measure = own_measure(scenario.model_copy(update={"products": products}), purchases)
            self._document.edit(
                {"measures": [*scenario.measures, measure]}, text="adding the cleaners"
            )
        except InputError as error:
            show_or_hide(self.problem, error.brief)
        else:
            self._clear_placed()

    def _take(self) -> None:
        self.set_chosen.emit(self.chosen.winner if self.chosen else None)

    def _clear_if_empty(self) -> None:
        if self.budget and not (self.money.text().strip() or self.days.text().strip()):
            self._read()

    def _read(self) -> None:
        try:
            amounts = self._amount(self.money, _MONEY_HINT), self._amount(self.days, _DAYS_HINT)
            if amounts == (None, None) and not self.budget:
                raise InputError("Give a budget first.")
            self._typed = budget_of(*amounts)
        except InputError as error:
            show_or_hide(self.problem, str(error))
        else:
            self.problem.hide()
            self._placed.clear()
            self.budget_changed.emit()

    def _amount(self, box: QLineEdit, hint: str) -> float | None:
        text, whole = box.text().strip(), 1.0
        if box is self.days and text.endswith("%"):
            text, whole = text[:-1], round(planned_days(self._document.scenario).sum()) / 100
        try:
            return whole * float(_AMOUNT.check(_AMOUNT.parse(text))) if box.text().strip() else None
        except ValueError:
            raise InputError(hint) from None
