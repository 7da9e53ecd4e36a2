"""Some groups of fields, one below the other. Only what the scenario uses is shown."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QScrollArea, QVBoxLayout, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.widgets.form.fields import Field
from desktop_app.widgets.form.list_field import ListField, field_for
from desktop_app.widgets.form.mixing_field import MixingField
from desktop_app.widgets.form.model_field import ModelField
from desktop_app.widgets.form.picture_field import DrawingField, PictureField
from desktop_app.widgets.parts import button, discard, label, release_focus
from sim.scenario.model import Scenario
from sim.scenario.parameter import RANDOM, Items
from sim.scenario.settings import PARAMETERS, SINGLE_KEYS, is_of_world

_SEED_POSITION = "population.seed_position"


def keys_in(group: str, scenario: Scenario) -> list[str]:
    """The keys of a group that this kind of world can have any use for."""
    kind = scenario.world.kind
    return [
        key
        for key in SINGLE_KEYS
        if PARAMETERS[key].by_world.get(kind, {}).get("group", PARAMETERS[key].group) == group
        and is_of_world(key, kind)
    ]


class Page(QWidget):
    """Made anew for each kind of world, since labels and sliders differ between them."""

    def __init__(
        self, document: Document, groups: Sequence[str], tools: Mapping[str, QAction]
    ) -> None:
        super().__init__()
        self._document, self._tools = document, tools
        self.groups, self.world = groups, document.scenario.world.kind
        self.fields: dict[str, Field] = {}
        self._headings: list[tuple[QLabel, list[str]]] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 10, 0)
        self._column.setSpacing(4)
        for group in groups:
            # A picture or a drawing can only be chosen beside a view of the world.
            keys = keys_in(group, document.scenario) * (bool(tools) or group != "Picture")
            if keys and not isinstance(PARAMETERS[keys[0]], Items):  # a list is its own heading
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
        if key == "mixing":
            return MixingField(document, key)
        if key == "picture.data" and key in self._tools:
            return PictureField(document, key, self._tools[key], self._tools["picture.width"])
        if key == "drawing.walls" and key in self._tools:
            return DrawingField(document, key, self._tools[key])
        if isinstance(PARAMETERS[key], Items):
            planner = self._tools.get("groups.week") if key == "groups" else None
            return ListField(
                document, key, planner or self._tools.get(key), with_text=bool(planner)
            )
        field = (ModelField if key == "disease.model" else field_for)(document, key)
        if key == "disease.probability" and key in self._tools:
            link = button(self._tools[key], with_text=True)
            link.setProperty("role", "link")
            field.column.insertWidget(2, link, alignment=Qt.AlignmentFlag.AlignRight)
        if key == _SEED_POSITION:
            self._at_random = Action(self, "Start at random again", icon="close")
            self._at_random.triggered.connect(lambda: document.edit({key: RANDOM}))
            field.line.setSpacing(1)
            field.line.insertWidget(3, button(self._at_random))
            if key in self._tools:
                field.line.insertWidget(4, button(self._tools[key]))
        return field


class Scroller(QScrollArea):
    """Scrolls a form up and down."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def replace(self, content: QWidget) -> None:
        release_focus(self)
        if old := self.takeWidget():
            old.setParent(self)
            discard(old)
        self.setWidget(content)
