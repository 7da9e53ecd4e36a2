"""A room's ventilation: in words, as a number or a flow of air, or from a CO₂ reading."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.widgets.form.controls import AmountBox, choice_list
from desktop_app.widgets.form.fields import SliderField
from desktop_app.widgets.layout import column, ok_or_cancel, row, text_button
from desktop_app.widgets.parts import DropDown, label
from sim import InputError, Scenario
from sim.scenario.geometry import volumes_of
from sim.scenario.parameters import units
from sim.scenario.parameters.parameter import Number
from sim.scenario.references.names import names_in
from sim.scenario.typed import preferred_unit
from sim.worlds.building.results.rooms import room_facts
from sim.worlds.building.templates.questions import ACTIVITY
from sim.worlds.building.ventilation import IN_WORDS, air_changes_from_co2, air_changes_meant

_Button = QDialogButtonBox.StandardButton
_HOW = (
    "Read the meter while the room is in use, with its doors shut and its windows as usual. Keep "
    "the meter a metre or more from people. If it keeps a log, drop that file on the room instead."
)


_TIME_THERE = Number(
    label="They had been there for",
    unit="hours",
    help='Since the air was last fresh. Type "long" if the reading had stopped rising.',
    low=0.1,
    high=48,
    instead="long",
)


def _flow_in_words(scenario: Scenario, room: int, air_changes: float) -> str:
    unit = "cfm" if preferred_unit(scenario, "m³/h") == "cfm" else "L/s"
    flow = units.converted(air_changes * volumes_of(scenario)[room], "m³/h", unit)
    return f"{flow:,.0f} {unit} of outdoor air"


class VentilationField(SliderField):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self._room = int(key.split(".")[1]) - 1
        self.words = DropDown("Ventilation in words")
        self.words.setPlaceholderText("In words…")
        self.words.addItems(list(IN_WORDS))
        self.words.textActivated.connect(lambda words: self._commit(IN_WORDS[words]))
        self.from_co2 = Action(
            self, "From CO₂…", self._ask_for_a_reading, tip="Find it from a meter's reading"
        )
        tip = "Give every room as many air changes"
        self.everywhere = Action(self, "Use in all rooms", self._use_everywhere, tip=tip)
        self.flow = label(role="small")
        self.column.insertLayout(2, row((self.words, 1), text_button(self.from_co2, "outlined")))
        self.column.insertLayout(3, row(self.flow, None, text_button(self.everywhere, "link")))

    def _typed(self, text: str) -> object:
        meant = air_changes_meant(text, float(volumes_of(self._document.scenario)[self._room]))
        return super()._typed(text) if meant is None else meant

    def _show(self, value: Any) -> None:
        super()._show(value)
        scenario, usual = self._document.scenario, list(IN_WORDS.values())
        self.words.setCurrentIndex(usual.index(value) if value in usual else -1)
        self.flow.setText(_flow_in_words(scenario, self._room, value))
        self.everywhere.setVisible(any(each.air_changes != value for each in scenario.rooms))

    def _use_everywhere(self) -> None:
        scenario = self._document.scenario
        rooms = [
            each.model_copy(update={"air_changes": scenario[self.key]}) for each in scenario.rooms
        ]
        self._attempt(lambda: self._document.edit({"rooms": rooms}, text="ventilating all rooms"))

    def _ask_for_a_reading(self) -> None:
        dialog = ReadingDialog(self, self._document.scenario, self._room)
        dialog.accepted.connect(lambda: self._commit(dialog.air_changes))
        dialog.open()


class ReadingDialog(QDialog):
    def __init__(self, parent: QWidget, scenario: Scenario, room: int) -> None:
        super().__init__(parent)
        self._scenario, self._room, self.air_changes = scenario, room, 0.0
        facts = room_facts(scenario)[room]
        self.setWindowTitle("Ventilation from CO₂")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        visits = [
            (group, entry)
            for group in scenario.groups
            for entry in group.schedule
            if facts.name in entry.places
        ]
        children = {
            group.name: group.size // len(names_in(entry.place))
            for group, entry in visits
            if group.age == "child"
        }
        young = min(sum(children.values()), facts.most_people)
        self.reading = AmountBox(
            Number(label="The meter shows", unit="ppm", help="", high=10_000, whole=True), ""
        )
        self.reading.show_amount("", "ppm")
        self.adults, self.young = (
            AmountBox(Number(label=name, help="", high=5000, whole=True), count)
            for name, count in (
                ("Adults in the room", facts.most_people - young),
                ("Children in the room", young),
            )
        )
        self.time = AmountBox(_TIME_THERE, 2)
        self.activity = choice_list(ACTIVITY, visits[0][1].activity if visits else "desk")
        self.finding = label(role="question", wrap=True)
        self.finding.setMinimumHeight(3 * self.fontMetrics().lineSpacing() + 16)
        self.buttons = ok_or_cancel(self)
        self.buttons.button(_Button.Ok).setText("Use it")
        form = QFormLayout()
        for box in (self.reading, self.adults, self.young, self.time):
            form.addRow(box.number.label, box)
            box.textChanged.connect(self._work_out)
        form.addRow(ACTIVITY.label, self.activity)
        self.activity.currentIndexChanged.connect(self._work_out)
        title, how = label(facts.name, "title"), label(_HOW, "muted", wrap=True)
        column(title, how, form, self.finding, self.buttons, within=self)
        self.setFixedWidth(380)
        self._work_out()

    def _work_out(self) -> None:
        self.buttons.button(_Button.Ok).setEnabled(False)
        if not self.reading.text().strip():
            self.finding.setText("Type the reading.")
            return
        try:
            time = self.time.value()
            found = air_changes_from_co2(
                float(self.reading.value()),
                float(volumes_of(self._scenario)[self._room]),
                adults=int(self.adults.value()),
                children=int(self.young.value()),
                activity=self.activity.currentData(),
                hours=None if isinstance(time, str) else time,
            )
        except ValueError as error:
            self.finding.setText(error.brief if isinstance(error, InputError) else str(error))
            return
        self.air_changes = float(f"{found:.2g}")
        flow = _flow_in_words(self._scenario, self._room, self.air_changes)
        self.finding.setText(f"That is about {self.air_changes:g} air changes an hour, or {flow}.")
        self.buttons.button(_Button.Ok).setEnabled(True)
