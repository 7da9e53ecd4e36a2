"""The form's pages. They show only what the scenario's world and model use."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QScrollArea, QVBoxLayout, QWidget

from desktop_app.document import Document
from desktop_app.panels.form.fields import Field, TypedField, simple_field
from desktop_app.panels.form.list_field import ListField
from desktop_app.panels.form.model_field import ModelField
from desktop_app.panels.parts import Card, DropDown, button, discard, label, row, tabs, tooltip
from desktop_app.theme import Action
from sim.scenario.model import PARAMETERS, SINGLE_KEYS
from sim.scenario.parameter import RANDOM, Items
from sim.scenario.presets import presets

PAGES = {
    "Basics": ("Population", "Disease", "Movement"),
    "People": ("Differences between people", "Births"),
    "World": ("World", "Population centres", "Outbreak regions", "Forbidden zones"),
    "Policies": ("Policies",),
    "More": ("Runs", "Real time", "Original code", "About"),
}
_SEED_POSITION = "population.seed_position"


def page_of(key: str) -> str:
    group = PARAMETERS[key if key in SINGLE_KEYS else key.partition(".")[0]].group
    return next(page for page, groups in PAGES.items() if group in groups)


class Page(QWidget):
    """Made anew for each kind of world, since labels and sliders differ between them."""

    def __init__(self, document: Document, name: str, tools: Mapping[str, QAction]) -> None:
        super().__init__()
        self._document, self._tools = document, tools
        self.name, self.world = name, document.scenario.world.kind
        self.fields: dict[str, Field] = {}
        self._headings: list[tuple[QLabel, list[str]]] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 10, 0)
        self._column.setSpacing(4)
        for group in PAGES[name]:
            keys = [key for key in SINGLE_KEYS if PARAMETERS[key].group == group]
            if not isinstance(PARAMETERS[keys[0]], Items):  # a list is its own heading
                self._headings.append((label(group, "heading"), keys))
                self._column.addWidget(self._headings[-1][0])
            for key in keys:
                self.fields[key] = self._field_for(key)
                self._column.addWidget(self.fields[key])
        self._column.addStretch()

    def refresh(self) -> None:
        scenario = self._document.scenario
        for key, field in self.fields.items():
            field.setVisible(scenario.uses(key))
            if not field.isHidden():
                field.refresh()
        for heading, keys in self._headings:
            heading.setVisible(not all(self.fields[key].isHidden() for key in keys))
        if _SEED_POSITION in self.fields:
            self._at_random.setVisible(scenario[_SEED_POSITION] != RANDOM)

    def _field_for(self, key: str) -> Field:
        document = self._document
        if isinstance(PARAMETERS[key], Items):
            return ListField(document, key, self._tools.get(key))
        field = (ModelField if key == "disease.model" else simple_field)(document, key)
        if key == _SEED_POSITION:
            self._at_random = Action(self, "Start at random again", icon="close")
            self._at_random.triggered.connect(lambda: document.edit({key: RANDOM}))
            field.line.setSpacing(1)
            field.line.insertWidget(3, button(self._at_random))
            field.line.insertWidget(4, button(self._tools[key]))
        return field


class ScenarioForm(Card):
    preset_chosen = Signal(str)

    def __init__(self, document: Document, tools: Mapping[str, QAction]) -> None:
        """`tools` are the ways of setting a key by pointing at the world."""
        super().__init__()
        self._document, self._tools = document, tools
        self.page: Page | None = None
        self.presets = DropDown("Preset")
        for place, (name, scenario) in enumerate(presets().items()):
            self.presets.addItem(scenario.name, name)
            tip = tooltip(scenario.name, "", scenario.description)
            self.presets.setItemData(place, tip, Qt.ItemDataRole.ToolTipRole)
        self.presets.activated.connect(self._choose_preset)
        self.tabs, buttons = tabs(self, PAGES)
        self.tabs.triggered.connect(self._turn_page)
        self._scroll_area = QScrollArea(widgetResizable=True)
        self._scroll_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        heading = row(label("Scenario", "title"), self.presets, spacing=10)
        heading.setStretch(1, 1)
        for line in (heading, row(*buttons, spacing=0)):
            line.setContentsMargins(0, 0, 10, 0)
            self.column.addLayout(line)
        self.column.setContentsMargins(12, 9, 2, 6)
        self.column.addWidget(self._scroll_area)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 26 + 130)
        document.changed.connect(self._refresh)
        document.saved.connect(self._refresh)
        document.selected.connect(self._show_selection)
        self._refresh()

    def _choose_preset(self, index: int) -> None:
        self.preset_chosen.emit(self.presets.itemData(index))

    def _turn_page(self) -> None:
        for field in self.findChildren(TypedField):
            field.finish_typing()
        self._refresh()

    def _show_selection(self) -> None:
        if selection := self._document.selection:
            self.tabs.actions()[list(PAGES).index(page_of(selection))].setChecked(True)
            QTimer.singleShot(50, self, self._scroll_to_selection)  # once the page has grown
        self._refresh()

    def _scroll_to_selection(self) -> None:
        key, _, rest = self._document.selection.partition(".")
        field = self.page.fields.get(key) if self.page else None
        if isinstance(field, ListField):
            self._scroll_area.ensureWidgetVisible(field.items[int(rest.split(".")[0]) - 1], 0, 0)

    def _refresh(self) -> None:
        document, name = self._document, self.tabs.checkedAction().text()
        if not self.page or (self.page.name, self.page.world) != (
            name,
            document.scenario.world.kind,
        ):
            if self.page:
                old = self._scroll_area.takeWidget()
                old.setParent(self)
                discard(old)
            self.page = Page(document, name, self._tools)
            self._scroll_area.setWidget(self.page)
        self.page.refresh()
        names = [name for name, preset in presets().items() if preset == document.scenario]
        changed = " (changed)" if document.modified else ""
        self.presets.setPlaceholderText(f"{document.scenario.name}{changed}")
        self.presets.setCurrentIndex(self.presets.findData(names[0]) if names else -1)
        self.presets.setToolTip(
            tooltip(document.scenario.name, "", document.scenario.description, "Click for presets.")
        )
        self.presets.update()
