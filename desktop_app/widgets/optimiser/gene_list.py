"""Every number that could be varied, with a tick and two bounds."""

from PySide6.QtWidgets import QWidget

from desktop_app.core.document import Document
from desktop_app.views.hover import tooltip
from desktop_app.widgets.form.page import Scroller
from desktop_app.widgets.layout import BESIDE_A_SCROLL_BAR, column, holding, row
from desktop_app.widgets.parts import NumberBox, Tick, label, show_or_hide
from sim import InputError
from sim.fitting import Names
from sim.registry import world_of
from sim.scenario.sections.search import Gene
from sim.scenario.settings import PARAMETERS, parameter_in
from sim.scenario.typed import bound_text, number_text, typed_bound
from sim.scenario.varying import check_gene, full_label, offered_keys, usual_gene, variable_keys


class GeneRow(QWidget):
    def __init__(self, document: Document, key: str, usable: bool, others: Names) -> None:
        super().__init__()
        self._document, self._key, self._usable = document, key, usable
        name = full_label(document.scenario, key) if usable else f"{key} (not used)"
        self.tick = Tick(name, others)
        self.tick.setMinimumHeight(23)
        self.tick.clicked.connect(self._switch)
        if usable:
            parameter = parameter_in(document.scenario, key)
            self.setToolTip(tooltip(name, parameter.symbol, parameter.help, f"Key: {key}"))
        self.low, self.high = NumberBox(58), NumberBox(58)
        for box, which in ((self.low, "lowest"), (self.high, "highest")):
            box.setAccessibleName(f"{name}, {which}")
            box.editingFinished.connect(self._take_bounds)
        self._to = label("to", "muted")
        self.problem = label(role="error", wrap=True)
        line = row((self.tick, 1), self.low, self._to, self.high)
        column(line, self.problem, spacing=1, within=self)

    def refresh(self) -> None:
        gene = next((each for each in self._document.scenario.genes if each.key == self._key), None)
        self.tick.setChecked(gene is not None)
        self.problem.hide()
        for widget in (self.low, self._to, self.high):
            widget.setVisible(gene is not None)
        if gene:
            own = parameter_in(self._document.scenario, self._key) if self._usable else None
            for box, value in ((self.low, gene.low), (self.high, gene.high)):
                box.setText(bound_text(own, value) if own else number_text(value))

    def _switch(self) -> None:
        scenario = self._document.scenario
        others = [each for each in scenario.genes if each.key != self._key]
        added = [usual_gene(scenario, self._key)] if self.tick.isChecked() else []
        self._document.edit({"genes": [*others, *added]})

    def _take_bounds(self) -> None:
        scenario, number = self._document.scenario, PARAMETERS["genes.1.low"]
        own = parameter_in(scenario, self._key)  # it knows the unit
        if not (self.low.isModified() or self.high.isModified()):
            return
        try:
            texts = self.low.text(), self.high.text()
            low, high = (number.check(typed_bound(own, text)) for text in texts)
            gene = Gene(key=self._key, low=low, high=high)
            if low < high:  # crossed ones get their own message from the scenario
                check_gene(scenario, gene)
            genes = [gene if each.key == self._key else each for each in scenario.genes]
            self._document.edit({"genes": genes})
            self.refresh()
        except ValueError as error:
            show_or_hide(self.problem, error.brief if isinstance(error, InputError) else str(error))


class GeneList(Scroller):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows: dict[str, GeneRow] = {}
        self._made_for: object = None

    def refresh(self) -> None:
        scenario = self._document.scenario
        keys, ticked = offered_keys(scenario), [gene.key for gene in scenario.genes]
        offered = world_of(scenario), [(key, full_label(scenario, key)) for key in keys]
        if self._made_for != offered or not self.rows.keys() >= set(ticked):
            self._made_for = offered
            # The ticked come first; after that, rows stay where they are.
            order = dict.fromkeys([*ticked, *keys])
            usable, names = set(variable_keys(scenario)), Names(words for _, words in offered[1])
            self.rows = {key: GeneRow(self._document, key, key in usable, names) for key in order}
            rows = column(*self.rows.values(), None, spacing=2, margins=BESIDE_A_SCROLL_BAR)
            self.replace(holding(rows))
        for each in self.rows.values():
            each.refresh()
