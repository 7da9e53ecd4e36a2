"""The form's pages. They show only what the scenario's world and model use."""

from collections.abc import Mapping

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_of
from desktop_app.core.worker import delayed
from desktop_app.views.hover import tooltip
from desktop_app.widgets.form.fields import finish_typing
from desktop_app.widgets.form.list_field import ListField
from desktop_app.widgets.form.page import Page, Scroller, keys_in
from desktop_app.widgets.layout import BESIDE_A_SCROLL_BAR, Card, Tabs, button, row
from desktop_app.widgets.parts import DropDown, label, show_or_hide
from sim.export.plain_words import true_description
from sim.registry import world_of
from sim.scenario.presets import gallery_presets, presets
from sim.scenario.sections.disease import DETAILS
from sim.scenario.settings import PARAMETERS, SINGLE_KEYS

PAGES = {
    "Basics": (
        "Population",
        "Disease",
        DETAILS,
        "Movement",
        "Travel",
        "Steering by targets",
        "Steering by obstacles",
        "Steering by other agents",
    ),
    "People": ("Groups", "Who infects whom", "Differences between people", "Births"),
    "World": (
        "World",
        "Picture",
        "Rooms",
        "Air handlers",
        "Doors",
        "Walls",
        "Zones",
        "Forbidden areas",
        "Population centres",
        "Outbreak regions",
        "Forbidden zones",
        "Start",
        "Targets",
        "Obstacles",
    ),
    "Policies": ("Policies", "Regions for policies"),
    "More": ("Runs", "Real time", "Original code", "About"),
}


_GROWING_MILLISECONDS = 150


def page_of(key: str) -> str:
    group = PARAMETERS[key if key in SINGLE_KEYS else key.partition(".")[0]].group
    return next(page for page, groups in PAGES.items() if group in groups)


class PresetList(DropDown):
    """Only a choice from the open list counts: a stray key must not replace the scenario."""

    chosen = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__("Preset")
        self._document = document
        for place, (name, scenario) in enumerate(gallery_presets().items()):
            self.addItem(scenario.name, name)
            tip = tooltip(scenario.name, "", scenario.description)
            self.setItemData(place, tip, Qt.ItemDataRole.ToolTipRole)
        self.activated.connect(self._choose)
        for signal in (document.changed, document.saved):
            signal.connect(self._refresh)
        self._refresh()

    def _choose(self, index: int) -> None:
        self.chosen.emit(self.itemData(index))
        self._refresh()  # the user may have chosen to keep their work

    def _refresh(self) -> None:
        scenario = self._document.scenario
        names = [name for name, preset in presets().items() if preset == scenario]
        name = f"{scenario.name}{' *' if self._document.modified else ''}"
        room = max(self.width(), 160) - 34
        self.setPlaceholderText(
            self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, room)
        )
        self.setCurrentIndex(self.findData(names[0]) if names else -1)
        self.setToolTip(
            tooltip(scenario.name, "", true_description(scenario), "Click for presets.")
        )
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Down, Qt.Key.Key_Up, Qt.Key.Key_F4):
            self.showPopup()
        else:
            event.ignore()


class ScenarioForm(Card):
    preset_chosen = Signal(str)

    def __init__(self, document: Document, tools: Mapping[str, QAction], gallery: QAction) -> None:
        """`tools` are the ways of setting a key by pointing at the world."""
        super().__init__(margins=(12, 9, 2, 6))
        self._document, self._tools = document, tools
        self.page: Page | None = None
        self.presets = PresetList(document)
        self.presets.chosen.connect(self.preset_chosen)
        self.tabs = Tabs(self, list(PAGES))
        self.tabs.triggered.connect(self._turn_page)
        self._scroll_area = Scroller()
        self.note = label(role="question", wrap=True)
        heading = label("Scenario", "title"), (self.presets, 1), button(gallery)
        self.column.add(row(*heading, spacing=6, margins=BESIDE_A_SCROLL_BAR))
        self.column.add(row(*self.tabs.buttons, spacing=0, margins=BESIDE_A_SCROLL_BAR))
        self.column.add((self._scroll_area, 1), row(self.note, margins=BESIDE_A_SCROLL_BAR))
        # A page grows over several turns of the event loop, so the scrolling follows it a while.
        self._growing = delayed(self, _GROWING_MILLISECONDS, self._scroll_to_selection)
        self._scroll_area.verticalScrollBar().rangeChanged.connect(self._follow_growth)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 26 + 130)
        document.changed.connect(self._refresh)
        document.selected.connect(self._show_selection)
        self._refresh()

    def _turn_page(self) -> None:
        finish_typing(self)
        self._refresh()

    def _show_selection(self) -> None:
        selection = self._document.selection
        # Measures and products have their own workspace.
        if selection and not selection.startswith(("measures", "products")):
            self.tabs.actions()[list(PAGES).index(page_of(selection))].setChecked(True)
            self._growing.start()
        self._refresh()

    def _follow_growth(self) -> None:
        if self._growing.isActive():
            self._scroll_to_selection()
            self._growing.start()

    def _scroll_to_selection(self) -> None:
        parts, item = self._document.selection.split("."), None
        fields = self.page.fields if self.page else {}
        for name, number in zip(parts[::2], parts[1::2], strict=False):
            field = fields.get(name)
            item = field.items.get(int(number) - 1) if isinstance(field, ListField) else None
            fields = item.fields if item else {}
        if item and self.page:
            top = item.mapTo(self.page, QPoint()).y()
            for edge in (top + item.height(), top):  # if it is too tall, its top is what counts
                self._scroll_area.ensureVisible(0, edge, 0, 4)

    def _refresh(self) -> None:
        document = self._document
        pages = {**PAGES, **ui_of(document.scenario).form_pages}
        for action in self.tabs.actions():
            keys = (
                key for group in pages[action.text()] for key in keys_in(group, document.scenario)
            )
            action.setVisible(any(map(document.scenario.uses, keys)))
        if not self.tabs.checkedAction().isVisible():
            self.tabs.actions()[0].setChecked(True)
        groups, world = pages[self.tabs.chosen], world_of(document.scenario)
        if not self.page or (self.page.groups, self.page.world) != (groups, world):
            self.page = Page(document, groups, self._tools)
            self._scroll_area.replace(self.page)
        self.page.refresh()
        show_or_hide(self.note, document.note)
