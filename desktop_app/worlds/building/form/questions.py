"""The controls for one kind of building's questions."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from desktop_app.widgets.form.controls import AmountBox, DayButtons, choice_list
from desktop_app.widgets.layout import BoxLayout, row
from desktop_app.widgets.parts import DropDown, label
from sim.errors import problem_with
from sim.scenario.parameters.parameter import Choice, Number
from sim.scenario.parameters.units import PERCENT, SHARE, amount_in
from sim.worlds.building.templates.kinds import TEMPLATES
from sim.worlds.building.templates.questions import TemplateQuestion

_ON_THE_LINE_BEFORE, _LENGTHS = ("closes", "depth"), ("width", "depth", "ceiling")


class Questions(QWidget):
    changed = Signal()

    def __init__(self, kind: str) -> None:
        super().__init__()
        self.controls: dict[str, AmountBox | DayButtons | DropDown] = {}
        self.lengths = choice_list(
            Choice(label="Unit", help="", options={"metres": "m", "feet": "ft"})
        )
        self.lengths.setFixedWidth(52)
        self.lengths.activated.connect(self._change_unit)
        self._form = form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(6)
        form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self._lines: dict[str, BoxLayout] = {}
        line = row()
        for name, question in TEMPLATES[kind].questions.items():
            self.controls[name] = control = self._control(question)
            control.setToolTip(question.parameter.help)
            caption = label(question.parameter.label)
            if name in _ON_THE_LINE_BEFORE:
                for part in (
                    (caption, control, self.lengths) if name == "depth" else (caption, control)
                ):
                    line.insertWidget(line.count() - 1, part)
            else:
                line = (
                    row(control) if isinstance(control, DropDown) else row(control, None, spacing=6)
                )
                form.addRow(caption, line)
            self._lines[name] = line
        self.changed.connect(self._hide_the_needless)
        self._hide_the_needless()

    def answers(self) -> dict[str, object]:
        """Raises an InputError for a box whose text cannot be used."""
        answers: dict[str, object] = {}
        for name, control in self.controls.items():
            try:
                answers[name] = (
                    control.currentData() if isinstance(control, DropDown) else control.value()
                )
            except ValueError as error:
                raise problem_with(name, str(error)) from None
        return answers

    def _control(self, question: TemplateQuestion) -> AmountBox | DayButtons | DropDown:
        parameter, usual = question
        if isinstance(parameter, Choice):
            choices = choice_list(parameter, usual)
            choices.activated.connect(self.changed)
            return choices
        if isinstance(parameter, Number):
            box = AmountBox(parameter, usual, PERCENT if parameter.real_unit == SHARE else "", 70)
            box.textEdited.connect(self.changed)
            box.editingFinished.connect(partial(self._tidy, box, ""))
            return box
        days = DayButtons(usual)
        days.toggled.connect(self.changed)
        return days

    def _tidy(self, box: AmountBox, unit: str) -> None:
        """Show what the text was taken for."""
        typed = amount_in(box.text())
        if typed and typed[1] in ("feet", "in") and self.lengths.currentData() != "feet":
            self.lengths.show_value("feet")
            for name in _LENGTHS:
                self._tidy(self._box(name), "feet")
        with suppress(ValueError):
            value = box.value()
            box.unit = unit or box.unit
            box.set_value(value)

    def _box(self, name: str) -> AmountBox:
        box = self.controls[name]
        assert isinstance(box, AmountBox)
        return box

    def _change_unit(self) -> None:
        unit = self.lengths.currentData()
        # The size was meant in the unit that is chosen after it, but the ceiling keeps its height.
        self._box("width").unit = self._box("depth").unit = unit
        for name in _LENGTHS:
            self._tidy(self._box(name), unit)
        self.changed.emit()

    def _hide_the_needless(self) -> None:
        if isinstance(repeats := self.controls.get("repeats"), DropDown):
            self._form.setRowVisible(self._lines["days"], repeats.currentData() != "once")
