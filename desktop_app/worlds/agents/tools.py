"""Changing the facility, the planet and the swarm by pointing, and the fields that offer it."""

from PySide6.QtWidgets import QLineEdit

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.views.world.tools import PLAN_TOOLS, Tool, all_tools
from desktop_app.widgets.form.fields import Field, ReferenceField, TypedField
from desktop_app.widgets.layout import button, text_button
from desktop_app.widgets.parts import label, show_or_hide
from sim.worlds.agents.derived import by_country
from sim.worlds.agents.keys.country_lists import country_name

PICK_COUNTRIES = "countries"
FACILITY_TOOLS = {
    "population.seed_position": Tool(
        "Place case", "&Place the first case", "crosshairs-gps", "Click where the outbreak starts"
    ),
    **PLAN_TOOLS,
    "forbidden_areas": Tool(
        "Forbidden",
        "Draw &forbidden areas",
        "cancel",
        "Drag over an area where nobody may go",
        stays=True,
    ),
}
PLANET_TOOLS = {
    "outbreaks": Tool(
        "Outbreak",
        "Place an &outbreak region",
        "crosshairs-gps",
        "Click where an outbreak starts; drag to give it a size",
    ),
    "forbidden_zones": Tool(
        "Zone",
        "Place a &forbidden zone",
        "cancel",
        "Click where nobody may go; drag to give it a size",
    ),
    "centres": Tool(
        "Centre",
        "Place a population &centre",
        "home-city-outline",
        "Click where people live; drag to spread them out",
        applies=lambda scenario: not by_country(scenario),
    ),
    "regions": Tool(
        "Region",
        "Draw a &region for policies",
        "selection-ellipse",
        "Click the middle of a region for policies; drag to give it a size",
        fills_a_field=True,
    ),
    PICK_COUNTRIES: Tool(
        "Pick",
        "",
        "cursor-default-click-outline",
        "Click countries to add them or take them out",
        stays=True,
        in_row=False,
        by_click=True,
        fills_a_field=True,
    ),
}
SWARM_TOOLS = {
    "targets": Tool("Target", "Place a &target", "flag-outline", "Click to place a target"),
    "obstacles": Tool(
        "Obstacle",
        "Place an &obstacle",
        "circle-slice-8",
        "Click to place an obstacle; drag to give it a size",
    ),
}


def _add_tool(field: Field, document: Document, tool: str, tip: str) -> Action:
    action = Action(field, all_tools()[tool].name, icon=all_tools()[tool].icon, tip=tip)
    action.triggered.connect(lambda: document.point_at(field.key, tool))
    field.line.insertWidget(3, text_button(action) if tool == PICK_COUNTRIES else button(action))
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
        show_or_hide(self._names, ", ".join(map(country_name, value)))


class RegionField(ReferenceField):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.list.setFixedWidth(100)
        self.draw = _add_tool(self, document, "regions", "Draw one on the globe")
