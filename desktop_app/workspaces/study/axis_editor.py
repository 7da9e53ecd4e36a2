"""Choosing a parameter, and the values that a study gives it."""

from contextlib import suppress

from PySide6.QtWidgets import QWidget

from desktop_app.core.document import Document
from desktop_app.widgets.layout import column, holding, row
from desktop_app.widgets.parts import DropDown, label, show_or_hide, text_box
from sim import InputError
from sim.charts.study.views import value_text
from sim.registry import outputs_of, world_of
from sim.scenario.parameters.parameter import Choice, Number, Position, Switch
from sim.scenario.references.matching import Matches
from sim.scenario.settings import PARAMETERS, keys_of, parameter_in
from sim.scenario.typed import bound_text
from sim.scenario.varying import full_label, offered_keys, usual_gene
from sim.studies.sweeps.values import from_boxes, parse_values
from sim.worlds.world import World

_LIST, _LINEAR, _LOG = "A list", "A linear range", "A log range"
_MOST_PREVIEWED = 14


class AxisEditor(QWidget):
    def __init__(self, document: Document, heading: str, *, optional: bool) -> None:
        super().__init__()
        self._document, self._optional = document, optional
        self._offered: tuple[World, dict[str, str]] | None = None
        """The kind of world, and the label of each key in the list."""
        self.key = ""
        self._lost = ""
        """The label of the chosen parameter, once an edit has removed its item."""
        self.parameters, self.form = DropDown(heading), DropDown("Kind of values")
        self.form.addItems([_LIST, _LINEAR, _LOG])
        self.listed = text_box("Values", for_numbers=False)
        self.listed.setPlaceholderText("1, 2, 5")
        self.first, self.last, self.third = (
            text_box(name) for name in ("From", "To", "Step or number of points")
        )
        self._third_name = label()
        self._range = holding(row(self.first, label("to"), self.last, self._third_name, self.third))
        self.preview, self.problem = label(role="muted", wrap=True), label(role="error", wrap=True)
        parts = self.parameters, self.form, self.listed, self._range, self.preview, self.problem
        column(label(heading, "heading"), *parts, spacing=5, within=self)
        self.parameters.activated.connect(self._choose)
        document.renumbered.connect(self._follow)
        document.replaced.connect(self._forget_the_loss)
        self.form.activated.connect(self._suggest_third)
        for box in (self.listed, self.first, self.last, self.third):
            box.textEdited.connect(self._preview)

    def _follow(self, matches: Matches) -> None:
        """The same room or policy is varied, whatever its number becomes."""
        with suppress(InputError):  # the key is left from another scenario
            matches.before[self.key]
            if (key := matches.key(self.key)) is None:
                self._lost = full_label(matches.before, self.key)
            self.key = key or ""

    def _choose(self) -> None:
        self.key, self._lost = str(self.parameters.currentData() or ""), ""
        self._suggest_values()

    def _forget_the_loss(self) -> None:
        self._lost, self._offered = "", None if self._lost else self._offered

    def check(self) -> None:
        if self._lost:
            raise InputError(f"“{self._lost}” has been removed. Choose another parameter.")

    @property
    def values(self) -> str:
        """As the command line takes them."""
        parameter, form = parameter_in(self._document.scenario, self.key), self.form.currentText()
        if form == _LIST:
            return from_boxes(parameter, self.listed.text(), listed=True)
        first, last = (from_boxes(parameter, box.text()) for box in (self.first, self.last))
        if form == _LOG:
            return f"log:{first}:{last}:{self.third.text()}"
        return f"{first}:{last}:{from_boxes(parameter, self.third.text())}"

    def refresh(self) -> None:
        scenario = self._document.scenario
        others = [
            key
            for key in keys_of(scenario)
            if isinstance(PARAMETERS[key], Choice | Switch | Position)
            and PARAMETERS[key].shapes_run
            and key != "world.kind"
            and scenario.uses(key)
        ]
        labels = {key: full_label(scenario, key) for key in (*offered_keys(scenario), *others)}
        keeps = self._offered and self._offered[0] == world_of(scenario) and self.key in labels
        if self._offered != (world_of(scenario), labels):
            self._offered = world_of(scenario), labels
            self.parameters.fill({"": "None", **labels} if self._optional else labels)
        if not keeps:
            usual = "population.size" if "population.size" in labels else next(iter(labels))
            self.key = "" if self._optional or self._lost else usual
            self._suggest_values()
        self.parameters.setCurrentIndex(-1 if self._lost else self.parameters.findData(self.key))

    def _suggest_values(self) -> None:
        scenario = self._document.scenario
        parameter = parameter_in(scenario, self.key) if self.key else None
        self.form.setCurrentText(_LIST)
        if isinstance(parameter, Number):
            gene = usual_gene(scenario, self.key)
            low = gene.low
            if self.key == "population.size":
                low = max(low, scenario.population.infected + 1)
            first = low if parameter.logarithmic else gene.low + (gene.high - gene.low) / 5
            own = scenario[self.key]
            as_they_are = not outputs_of(scenario).rests_on_the_fit
            if as_they_are and not isinstance(own, str) and gene.low <= own < first:
                first = own  # or there would be nothing to hold the others against
            self.first.setText(bound_text(parameter, round(first) if parameter.whole else first))
            self.last.setText(bound_text(parameter, gene.high))
            self.listed.setText(bound_text(parameter, own))
            self.form.setCurrentText(_LOG if parameter.logarithmic else _LINEAR)
        elif isinstance(parameter, Position):
            self.listed.setText(
                f"[0, 0], [{scenario.world.width / 2:g}, {scenario.world.height / 2:g}]"
            )
        elif parameter:
            self.listed.setText(", ".join(getattr(parameter, "options", ("false", "true"))))
        self.form.setVisible(isinstance(parameter, Number))
        self._suggest_third()

    def _suggest_third(self) -> None:
        form = self.form.currentText()
        self._third_name.setText("points" if form == _LOG else "by")
        try:
            step = (float(self.last.text()) - float(self.first.text())) / 4
        except ValueError:
            step = 1
        whole = self.key and getattr(PARAMETERS[self.key], "whole", False)
        step = max(round(step), 1) if whole else step
        if self.key:
            own = parameter_in(self._document.scenario, self.key)
            self.third.setText("7" if form == _LOG else bound_text(own, step))
        self.listed.setVisible(bool(self.key) and form == _LIST)
        self._range.setVisible(form != _LIST)
        self._preview()

    def _preview(self) -> None:
        shown = problem = ""
        if self.key or self._lost:
            try:
                self.check()
                values = parse_values(parameter_in(self._document.scenario, self.key), self.values)
                shown = (
                    f"{len(values)} values: {', '.join(map(value_text, values[:_MOST_PREVIEWED]))}"
                )
                if len(values) > _MOST_PREVIEWED:
                    shown += ", …"
            except InputError as error:
                problem = error.brief
        show_or_hide(self.preview, shown)
        show_or_hide(self.problem, problem)
