"""The best set of measures for a budget, and the others that are best for their price."""

import math

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QHeaderView, QWidget

from desktop_app.core.theme import Action
from desktop_app.views.charts.chart_view import ChartView
from desktop_app.widgets.layout import column, row, text_button
from desktop_app.widgets.parts import label, text_box
from desktop_app.widgets.table_view import TableView
from sim import Advice, InputError
from sim.charts.chart import Chart
from sim.scenario.parameters.parameter import Number
from sim.scenario.parameters.units import MONEY
from sim.worlds.building.measures.advising import budget_of
from sim.worlds.building.measures.best_set import BestSet, Budget
from sim.worlds.building.measures.charts import front_chart
from sim.worlds.building.measures.tables import readable_front

_AMOUNT = Number(label="Budget", help="", unit=MONEY, high=1e12)
_INVITATION = "Give a budget of money, of days away or of both, to find the set that averts most."
_HOW_TO_TAKE = "Click a set to take it."
_PICK_PIXELS = 14


class BudgetPage(QWidget):
    budget_changed = Signal()
    set_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.budget: Budget | None = None
        self._best: BestSet | None = None
        self.money, self.days = text_box("Money", width=90), text_box("Added days away", width=90)
        self.search = Action(self, "Find the best set", self._read, icon="magnify")
        for box in (self.money, self.days):
            box.setPlaceholderText("no limit")
            box.returnPressed.connect(self._read)
            box.textEdited.connect(self._clear_if_empty)
        finder = text_button(self.search, "outlined")
        self.problem, self.words = label(role="error"), label(wrap=True)
        self.chart_view = ChartView(with_legend=False)
        self.table = TableView("The best sets", numbers_as_text=True)
        self.chart_view.setMinimumHeight(120)
        self.table.setWordWrap(True)  # sets often begin with the same measures
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        for part in (self.chart_view.canvas, self.table.viewport()):
            part.setToolTip("Click a set to take its measures")
        self.chart_view.clicked.connect(self._pick_point)
        self.table.clicked.connect(self._pick_row)
        line = row(label("At most"), self.money, label("in money, and"), self.days, spacing=8)
        line.add(label("more days away"), finder, self.problem, None)
        sides = row((self.chart_view, 2), (self.table, 3), spacing=-1)
        column(line, self.words, (sides, 1), within=self)

    def show_advice(self, advice: Advice | None, searching: bool) -> None:
        best = advice.best if advice else None
        waiting = _INVITATION
        if self.budget:
            waiting = "Searching…" if searching else "Press “Find the best set” to go on."
        self.words.setText(f"{advice.best_in_words} {_HOW_TO_TAKE}" if advice and best else "")
        self.table.setVisible(best is not None)
        if best is None or best is not self._best:
            self.chart_view.show_chart(
                front_chart(best) if best else Chart("", "", why_empty=waiting)
            )
            self.table.show_table(readable_front(best) if best else None)
        self._best = best

    def _clear_if_empty(self) -> None:
        if self.budget and not (self.money.text().strip() or self.days.text().strip()):
            self._read()

    def _read(self) -> None:
        try:
            texts = (box.text().strip() for box in (self.money, self.days))
            amounts = [
                float(_AMOUNT.check(_AMOUNT.parse(text))) if text else None for text in texts
            ]
            if amounts == [None, None] and not self.budget:
                raise InputError("Give either, or both.")
            self.budget = budget_of(*amounts)
        except ValueError as error:
            hint = "Use a plain number from 0 up, such as 2500."
            self.problem.setText(str(error) if isinstance(error, InputError) else hint)
        else:
            self.problem.clear()
            self.budget_changed.emit()

    def _pick_row(self, index: QModelIndex) -> None:
        if self._best:
            self.set_chosen.emit(self._best.front[-1 - index.row()])

    def _pick_point(self, x: float, y: float) -> None:
        if not (best := self._best):
            return
        clicked = self.chart_view.pixel_of(x, y).toTuple()
        pixels = [
            self.chart_view.pixel_of(best.price(each), each.new_cases).toTuple()
            for each in best.front
        ]
        gaps = [math.dist(clicked, each) for each in pixels]
        if min(gaps) <= _PICK_PIXELS:
            self.set_chosen.emit(best.front[gaps.index(min(gaps))])
