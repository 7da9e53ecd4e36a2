"""The controls for countries and regions, which can also be pointed at on the globe."""

from PySide6.QtWidgets import QLineEdit

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.views.worlds.tools import PICK_COUNTRIES, TOOLS
from desktop_app.widgets.form.fields import Field, ReferenceField, TypedField
from desktop_app.widgets.parts import button, label
from sim.scenario.country_lists import country_name


def _add_tool(field: Field, document: Document, tool: str, tip: str) -> Action:
    action = Action(field, TOOLS[tool].name, icon=TOOLS[tool].icon, tip=tip)
    action.triggered.connect(lambda: document.point_at(field.key, tool))
    field.line.insertWidget(3, button(action, with_text=tool == PICK_COUNTRIES))
    return action


class CountriesField(TypedField):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.pick = _add_tool(self, document, PICK_COUNTRIES, "Click them on the globe")
        self.box.setPlaceholderText("All. Type names or codes")
        self._names = label(role="small", wrap=True)
        for place, part in enumerate((self.box, self._names), start=1):
            self.column.insertWidget(place, part)

    def _make_box(self, _key: str, _width: int) -> QLineEdit:
        return QLineEdit()

    def _show(self, value: tuple[str, ...]) -> None:
        super()._show(", ".join(value))
        self._names.setText(", ".join(map(country_name, value)))
        self._names.setVisible(bool(value))


class RegionField(ReferenceField):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.list.setFixedWidth(100)
        self.draw = _add_tool(self, document, "regions", "Draw one on the globe")
