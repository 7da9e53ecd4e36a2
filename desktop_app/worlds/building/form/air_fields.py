"""The room that is in hand, and an air handler's filter."""

from collections.abc import Sequence

from PySide6.QtGui import QAction

from desktop_app.core.document import Document
from desktop_app.widgets.form.fields import TypedField
from desktop_app.widgets.form.list_field import ListField
from desktop_app.widgets.parts import DropDown, label, show_or_hide
from sim.scenario.geometry import room_names
from sim.scenario.parameters.parameter import Section
from sim.typesetting import listed
from sim.worlds.building.keys.air import FILTERS, filter_name

_OFFERED = ("None", "MERV 6", "MERV 8", *(f"MERV {each}" for each in range(10, 17)), "HEPA")


class RoomsField(ListField):
    """It shows one room at a time. The table of rooms has all."""

    def __init__(self, document: Document, key: str, tool: QAction | None = None) -> None:
        super().__init__(document, key, tool)
        self.chooser = DropDown("The room to change")
        self.chooser.setPlaceholderText("Click a room, or choose…")
        self.chooser.activated.connect(lambda place: document.select(f"{key}.{place + 1}"))
        self.column.insertWidget(1, self.chooser)

    def _places_to_show(self, count: int) -> range:
        places = (at for at in range(count) if f"{self.key}.{at + 1}" in self._document.opened)
        return next((range(at, at + 1) for at in places), range(0))

    def _has_pages(self, count: int) -> bool:
        return False

    def _show(self, value: Sequence[Section]) -> None:
        super()._show(value)
        names = room_names(self._document.scenario)
        if names != [*map(self.chooser.itemText, range(self.chooser.count()))]:
            self.chooser.clear()
            self.chooser.addItems(names)
        self.chooser.setCurrentIndex(next(iter(self.items), -1))


class HandlerNameField(TypedField):
    """The name, and under it the rooms that it supplies."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.rooms = label(role="muted", wrap=True)
        self.column.add(self.rooms)

    def _show(self, value: object) -> None:
        super()._show(value)
        scenario = self._document.scenario
        pairs = zip(room_names(scenario), scenario.rooms, strict=True)
        names = [name for name, room in pairs if room.air_handler == value]
        hint = "Choose it for its rooms, in the table of rooms."
        show_or_hide(self.rooms, f"It supplies {listed(names, 3)}." if names else hint)


class FilterField(TypedField):
    """By its kind, or by the share that it removes."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key, 64)
        self.kinds = DropDown("The filter's kind")
        self.kinds.setPlaceholderText("Other")
        self.kinds.addItems(_OFFERED)
        self.kinds.setFixedWidth(96)
        self.kinds.textActivated.connect(lambda kind: self._commit(FILTERS[kind]))
        self.line.insertWidget(3, self.kinds)

    def _show(self, value: float) -> None:
        super()._show(value)
        self.kinds.setCurrentIndex(self.kinds.findText(filter_name(value)))
