"""What a study is to run: a sweep, or a sensitivity analysis."""

from contextlib import suppress

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from desktop_app.core.document import Document
from desktop_app.widgets.form.fields import TypedField, finish_typing
from desktop_app.widgets.form.page import Scroller
from desktop_app.widgets.layout import Card, Tabs, column, holding, row
from desktop_app.widgets.parts import DropDown, Tick, label
from desktop_app.workspaces.study.axis_editor import AxisEditor
from sim import InputError
from sim.fitting import Names
from sim.registry import world_of
from sim.scenario.references.matching import Matches
from sim.scenario.varying import full_label, offered_keys
from sim.studies.ensemble import FEWEST_ENSEMBLES
from sim.studies.sweeps.design import (
    Design,
    bounds_around,
    grid_design,
    sensitivity_design,
    usual_sensitivity_keys,
)
from sim.studies.sweeps.sensitivity import USUAL_SPREAD
from sim.worlds.world import World

_METHODS = {"Morris: quick": "morris", "Sobol: thorough": "sobol"}


def _page(*widgets: QWidget) -> QWidget:
    return holding(column(*widgets, None, margins=(0, 0, 4, 0)))


class StudyForm(Card):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.tabs = Tabs(self, ("Sweep", "Sensitivity"))
        self.first = AxisEditor(document, "Parameter to vary", optional=False)
        self.second = AxisEditor(document, "A second, for a heat map", optional=True)
        self.repeat = QCheckBox(f"Repeat {FEWEST_ENSEMBLES} times, for error bars")
        self.repeat.setChecked(True)
        self.repeat.setToolTip("Every point is run once first, so results appear just as soon.")
        self.method = DropDown("Method")
        self.method.addItems(list(_METHODS))
        self.spread = QSpinBox(
            minimum=1, maximum=99, value=round(100 * USUAL_SPREAD), prefix="± ", suffix=" %"
        )
        self.spread.setAccessibleName("How far each parameter varies")
        self.ticks: dict[str, QCheckBox] = {}
        self._ticks_for: tuple[World, dict[str, str]] | None = None
        self._tick_list, sweep = Scroller(), Scroller()
        sweep.replace(_page(self.first, self.second, label(), self.repeat))
        about = label("Rank the ticked parameters by how much they matter.", "muted", wrap=True)
        spread = row(label("Each varies by"), None, self.spread)
        ranking = column(about, self.method, spread, (self._tick_list, 1), margins=(0, 4, 0, 0))
        pages = self.tabs.turning(sweep, holding(ranking))
        self.replicates = TypedField(document, "run.replicates")
        self.column.add(row(*self.tabs.buttons, None), (pages, 1), self.replicates)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 26 + 120)
        document.renumbered.connect(self._follow)
        document.changed.connect(self._refresh)

    def design(self) -> Design:
        """Raises an InputError if the form does not make one."""
        finish_typing(self)
        scenario = self._document.scenario
        if self.tabs.chosen == "Sensitivity":
            keys = [key for key, tick in self.ticks.items() if tick.isChecked()]
            bounds = {key: bounds_around(scenario, key, self.spread.value() / 100) for key in keys}
            return sensitivity_design(scenario, bounds, _METHODS[self.method.currentText()], None)
        self.first.check()
        self.second.check()
        if self.first.key == self.second.key:
            raise InputError("Both parameters are the same. Choose another, or None.")
        vary = {each.key: each.values for each in (self.first, self.second) if each.key}
        return grid_design(scenario, vary, FEWEST_ENSEMBLES if self.repeat.isChecked() else 1)

    def showEvent(self, _event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        scenario = self._document.scenario
        for part in (self.first, self.second, self.replicates):
            part.refresh()
        numbers = (key for key in offered_keys(scenario) if not isinstance(scenario[key], str))
        keys = [key for key in numbers if scenario[key]]
        labels = {key: full_label(scenario, key) for key in keys}
        if (world_of(scenario), labels) != self._ticks_for:
            usual = [key for key in usual_sensitivity_keys(scenario) if key in labels]
            same_world = self._ticks_for and self._ticks_for[0] == world_of(scenario)
            ticked = {key: tick.isChecked() for key, tick in self.ticks.items() if same_world}
            self._ticks_for, names = (world_of(scenario), labels), Names(labels.values())
            self.ticks = {key: Tick(labels[key], names) for key in dict.fromkeys((*usual, *keys))}
            for key, tick in self.ticks.items():
                tick.setChecked(ticked.get(key, key in usual))
            self._tick_list.replace(_page(*self.ticks.values()))

    def _follow(self, matches: Matches) -> None:
        """A tick stays with its room or policy, whatever its number becomes."""
        ticks: dict[str, QCheckBox] = {}
        for key, tick in self.ticks.items():
            with suppress(InputError):  # the key is left from another scenario
                matches.before[key]
                if new := matches.key(key):
                    ticks.setdefault(new, tick)
        if list(ticks) != list(self.ticks) and self._ticks_for:
            self._ticks_for = self._ticks_for[0], {}
        self.ticks = ticks
