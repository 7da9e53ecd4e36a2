"""The controls that only a building needs."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPlainTextEdit

from desktop_app.core.document import Document
from desktop_app.views.hover import tooltip
from desktop_app.widgets.form.controls import CONTROL_WIDTH, DayButtons, PlacesButton
from desktop_app.widgets.form.fields import Field, SliderField, TypedField
from desktop_app.widgets.form.list_field import ListField
from desktop_app.widgets.parts import DropDown, label
from desktop_app.worlds.building.form.air_fields import FilterField, HandlerNameField, RoomsField
from desktop_app.worlds.building.form.disease_fields import DISEASE_FIELDS
from desktop_app.worlds.building.form.ventilation_field import VentilationField
from sim import InputError
from sim.scenario.geometry import places_in
from sim.scenario.group_sizes import resized, sizes_of
from sim.scenario.parameters.parameter import Reference
from sim.scenario.references.names import names_in
from sim.scenario.settings import PARAMETERS
from sim.typesetting import listed
from sim.worlds.building.measures.editing.words import changes_of_measure_in_words
from sim.worlds.building.results.rooms import room_in_words

_MINUTES_PER_DAY = 1440
_SAMPLINGS = {1: "Minute", 5: "5 minutes", 15: "15 minutes", 60: "Hour"}
_EVERYBODY = "Everybody"
_HELP = {
    False: ("People", "Those who work, learn or live there. It scales their groups alike."),
    True: ("Visitors a day", "New people each day. It scales their groups alike."),
}


class SamplingField(Field):
    def __init__(self, document: Document, key: str) -> None:
        self.list = DropDown("Picture every")
        super().__init__(document, key, self.list)
        self.list.setFixedWidth(CONTROL_WIDTH)
        self.list.addItems(list(_SAMPLINGS.values()))
        self.list.activated.connect(
            lambda at: self._commit(list(_SAMPLINGS)[at] / _MINUTES_PER_DAY)
        )

    def _show(self, value: float) -> None:
        minutes = value * _MINUTES_PER_DAY
        self.list.setPlaceholderText(f"{minutes:.3g} minutes")
        known = (at for at, each in enumerate(_SAMPLINGS) if math.isclose(each, minutes))
        self.list.setCurrentIndex(next(known, -1))


class WeekdaysField(Field):
    def __init__(self, document: Document, key: str) -> None:
        self.buttons = DayButtons()
        super().__init__(document, key, self.buttons)
        self.buttons.toggled.connect(self._toggle)

    def _toggle(self) -> None:
        if days := self.buttons.value():
            self._commit(days)
        else:
            self._show_problem("An entry needs a day. Add another first, or remove the entry.")
        self._show(self._document.scenario[self.key])

    def _show(self, value: str) -> None:
        self.buttons.set_value(value)


class PlacesField(Field):
    def __init__(self, document: Document, key: str) -> None:
        self.button = PlacesButton(lambda: list(places_in(document.scenario)))
        super().__init__(document, key, self.button)
        self.button.chosen.connect(self._commit)

    def _show(self, value: str | tuple[str, ...]) -> None:
        self.button.set_value(value)


class NamesField(Field):
    """Some of the groups or of the rooms, or all."""

    def __init__(self, document: Document, key: str) -> None:
        declared = PARAMETERS[key]
        assert isinstance(declared, Reference)
        (among,), self._all = declared.among, declared.instead or _EVERYBODY
        self.button = PlacesButton(
            lambda: [each.name for each in document.scenario[among] if each.name], self._all, among
        )
        super().__init__(document, key, self.button)
        self.button.chosen.connect(lambda names: self._commit([] if names == _EVERYBODY else names))

    def _show(self, value: str | tuple[str, ...]) -> None:
        names = names_in(value) or (self._all,)
        self.button.set_value(names if len(names) > 1 else names[0])


class HeatRecoveryField(TypedField):
    """Shown only for a measure that could let in more air."""

    def _show(self, value: object) -> None:
        super()._show(value)
        measure = self._document.scenario.measures[int(self.key.split(".")[1]) - 1]
        airs = any(
            each.kind.startswith(("ventilation", "air_handler")) for each in measure.policies
        )
        keys = "air_changes", "outdoor_share", "supply"
        self.setVisible(airs or any(key in each for key in keys for each in measure.changes))


class RoomNameField(TypedField):
    """The name, and under it the room's size and how full it gets."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.facts = label(role="muted", wrap=True)
        self.column.add(self.facts)

    def _show(self, value: object) -> None:
        super()._show(value)
        try:
            facts = room_in_words(self._document.scenario, int(self.key.split(".")[1]) - 1)
        except InputError:  # the results say what is wrong
            facts = ""
        self.facts.setText(facts)


class _Lines(QPlainTextEdit):
    left = Signal()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left.emit()


class ChangesField(Field):
    """What a measure changes in words, and below that as text. Shown only where there is any."""

    def __init__(self, document: Document, key: str) -> None:
        self.lines = _Lines(tabChangesFocus=True)
        super().__init__(document, key, self.lines)
        self.words = label(role="muted", wrap=True)
        self.column.insertWidget(1, self.words)
        self.column.insertWidget(2, self.lines)
        self.lines.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 10)
        self.lines.left.connect(self._finish)

    def _finish(self) -> None:
        if self.lines.document().isModified():
            self._commit(self.parameter.parse(self.lines.toPlainText()))

    def _show(self, value: tuple[str, ...]) -> None:
        self.lines.setPlainText("\n".join(value))
        scenario = self._document.scenario
        measure = scenario.measures[int(self.key.split(".")[1]) - 1]
        self.words.setText(
            "\n".join(changes_of_measure_in_words(scenario, measure)) if value else ""
        )
        for part in (self.words, self.lines, self.caption):
            part.setVisible(bool(value))


class PeopleField(SliderField):
    def __init__(self, document: Document, key: str, *, visitors: bool = False) -> None:
        self._of_visitors = visitors
        self._proportions: dict[int, int] = {}
        """The sizes that it scales. Scaling its own results would add their rounding up."""
        self._scaled: dict[int, int] = {}
        super().__init__(document, key)
        self.caption.setText(name := _HELP[visitors][0])
        for control in (self.box, self.slider):
            control.setAccessibleName(name)
        self.visitors = None if visitors else PeopleField(document, key, visitors=True)
        if self.visitors:
            self.column.add(self.visitors)

    def refresh(self) -> None:
        super().refresh()
        for part in (self.caption, self.box, self.slider):
            part.setVisible(bool(self._sizes()))
        if self.visitors:
            self.visitors.setVisible(bool(self.visitors._sizes()))
            self.visitors.refresh()

    def _explain(self) -> None:
        name, explanation = _HELP[self._of_visitors]
        self.setToolTip(tooltip(name, "", explanation))

    def _sizes(self) -> dict[int, int]:
        return sizes_of(self._document.scenario.groups, visitors=self._of_visitors)

    def _value(self) -> int:
        return sum(self._sizes().values())

    def _set(self, value: Any, gesture: object = None) -> None:
        if self._sizes() != self._scaled:
            self._proportions = self._sizes()
        self._scaled, groups = resized(self._proportions, value), self._document.scenario.groups
        sizes = [f"{groups[place].name} {size}" for place, size in self._scaled.items()]
        self._document.edit(
            {f"groups.{place + 1}.size": size for place, size in self._scaled.items()},
            gesture=gesture,
            text=f"change of {self.caption.text().lower()}",
            note=f"That makes {listed(sizes)}." if len(sizes) > 1 else "",
        )


BUILDING_FIELDS: dict[str, Callable[[Document, str], Field]] = {
    "measures.N.changes": ChangesField,
    "measures.N.policies": partial(ListField, flat=True),
    "measures.N.heat_recovery": HeatRecoveryField,
    "advice.protect": NamesField,
    **{
        f"{policies}.N.{name}": NamesField
        for policies in ("policies", "measures.N.policies")
        for name in ("group", "room")
    },
    "population.size": PeopleField,
    **DISEASE_FIELDS,
    "rooms": RoomsField,
    "air_handlers.N.name": HandlerNameField,
    **{
        f"{owner}.N.filter": FilterField
        for owner in ("air_handlers", "policies", "measures.N.policies")
    },
    "rooms.N.name": RoomNameField,
    "rooms.N.air_changes": VentilationField,
    "run.time_step": SamplingField,
    "groups.N.schedule.N.days": WeekdaysField,
    "groups.N.schedule.N.place": PlacesField,
}
"""By the keys of their declarations."""
