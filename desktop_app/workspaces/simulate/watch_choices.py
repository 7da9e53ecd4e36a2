"""Which of a building's runs is watched, and what its rooms or the countries are coloured by."""

from PySide6.QtWidgets import QWidget

from desktop_app.views.floor_plan.tints import CO2, INFECTIOUS_AIR, Tint
from desktop_app.widgets.parts import label, row, tabs, tooltip
from sim.charts.country_colours import Shading

_RUNS = {
    "A typical run": "Half of the runs have no more new cases than this one.",
    "A bad run": "One run in twenty has as many new cases as this one, or more.",
}
_TINTS = {
    "Infectious air": "The chance of catching it in an hour of sitting quietly there, unmasked.",
    "CO₂": "How stuffy it is. You can measure this, and so check the air changes.",
}
_SHADINGS = {
    "Agents": "A dot for each agent, in the colour of its state.",
    Shading.ILL.value: "The share of each country's people who are ill just now.",
    Shading.ATTACK_RATE.value: "The share who have been infected so far.",
    Shading.ARRIVAL.value: "When the first of them was infected, and the trips that brought it.",
}


class WatchChoices(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.runs, run_buttons = tabs(self, _RUNS)
        self.tints, tint_buttons = tabs(self, _TINTS)
        for action in (*self.runs.actions(), *self.tints.actions()):
            action.setToolTip(tooltip(action.text(), "", (_RUNS | _TINTS)[action.text()]))
        watch, colour = label("Watch", "muted"), label("Colour by", "muted")
        self.setLayout(line := row(watch, *run_buttons, None, colour, *tint_buttons))
        line.setContentsMargins(0, 0, 0, 0)

    @property
    def bad_run(self) -> bool:
        return self.runs.actions()[1].isChecked()

    @property
    def tint(self) -> Tint:
        return CO2 if self.tints.actions()[1].isChecked() else INFECTIOUS_AIR


class CountryChoices(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shadings, buttons = tabs(self, _SHADINGS)
        for action in self.shadings.actions():
            action.setToolTip(tooltip(action.text(), "", _SHADINGS[action.text()]))
        self.setLayout(line := row(label("Colour by", "muted"), *buttons, None))
        line.setContentsMargins(0, 0, 0, 0)

    @property
    def shading(self) -> Shading | None:
        text = self.shadings.checkedAction().text()
        return next((each for each in Shading if each.value == text), None)
