"""The form, laid out from the parameters' declarations."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from desktop_app.document import Document
from desktop_app.panels.fields import Field, field_for
from desktop_app.panels.parts import Card, DropDown, button, label, row, tooltip
from desktop_app.theme import Action
from sim.scenario.model import PARAMETERS
from sim.scenario.parameter import RANDOM
from sim.scenario.presets import presets

_GROUP_ORDER = (
    "Population",
    "Disease",
    "Movement",
    "Facility",
    "Differences between people",
    "Runs",
    "Real time",
    "Original code",
    "About",
)
_SEED_POSITION = "population.seed_position"


class ScenarioForm(Card):
    preset_chosen = Signal(str)

    def __init__(self, document: Document, pick_position: QAction) -> None:
        super().__init__()
        self._document = document
        self.fields: dict[str, Field] = {}
        self.presets = DropDown("Preset")
        for place, (name, scenario) in enumerate(presets().items()):
            self.presets.addItem(scenario.name, name)
            tip = tooltip(scenario.name, "", scenario.description)
            self.presets.setItemData(place, tip, Qt.ItemDataRole.ToolTipRole)
        self.presets.activated.connect(self._choose_preset)

        basic, self._advanced = self._groups(advanced=False), self._groups(advanced=True)
        self._advanced.hide()
        unfold = Action(self, "Advanced", icon="tune-variant", tip="Show or hide more settings")
        unfold.setCheckable(True)
        unfold.toggled.connect(self._unfold)
        self.advanced_button = button(unfold, with_text=True)
        at_random = Action(self, "Start at random", icon="close", tip="Start at random again")
        at_random.triggered.connect(self._start_at_random)
        self._clear_position = button(at_random)
        self.fields[_SEED_POSITION].line.setSpacing(1)
        self.fields[_SEED_POSITION].line.insertWidget(3, self._clear_position)
        self.fields[_SEED_POSITION].line.insertWidget(4, button(pick_position))

        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 10, 0)
        column.addWidget(basic)
        column.addLayout(row(self.advanced_button, None))
        column.addWidget(self._advanced)
        column.addStretch()
        self.scroll_area = QScrollArea(widgetResizable=True)
        self.scroll_area.setWidget(page)
        self.scroll_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroll_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        heading = row(label("Scenario", "title"), self.presets, spacing=10)
        heading.setStretch(1, 1)
        heading.setContentsMargins(0, 0, 10, 0)
        self.column.setContentsMargins(12, 9, 2, 6)
        self.column.addLayout(heading)
        self.column.addWidget(self.scroll_area)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 24 + 130)
        document.changed.connect(self._refresh)
        document.saved.connect(self._refresh)
        self._refresh()

    def _groups(self, *, advanced: bool) -> QWidget:
        holder = QWidget()
        column = QVBoxLayout(holder)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        keys = [key for key, each in PARAMETERS.items() if each.group and each.advanced == advanced]
        group = ""
        for key in sorted(keys, key=lambda key: _GROUP_ORDER.index(PARAMETERS[key].group)):
            if PARAMETERS[key].group != group:
                group = PARAMETERS[key].group
                column.addWidget(label(group, "heading"))
            self.fields[key] = field_for(self._document, key)
            column.addWidget(self.fields[key])
        return holder

    def _unfold(self, shown: bool) -> None:
        self._advanced.setVisible(shown)
        if shown:
            QTimer.singleShot(50, self, self._scroll_to_advanced)  # once the form has grown

    def _scroll_to_advanced(self) -> None:
        self.scroll_area.verticalScrollBar().setValue(self.advanced_button.y())

    def _choose_preset(self, index: int) -> None:
        self.preset_chosen.emit(self.presets.itemData(index))

    def _start_at_random(self) -> None:
        self._document.edit({_SEED_POSITION: RANDOM})

    def _refresh(self) -> None:
        document = self._document
        names = [name for name, preset in presets().items() if preset == document.scenario]
        changed = " (changed)" if document.modified else ""
        self.presets.setPlaceholderText(f"{document.scenario.name}{changed}")
        self.presets.setCurrentIndex(self.presets.findData(names[0]) if names else -1)
        self.presets.setToolTip(
            tooltip(document.scenario.name, "", document.scenario.description, "Click for presets.")
        )
        self.presets.update()
        self._clear_position.setVisible(document.scenario[_SEED_POSITION] != RANDOM)
