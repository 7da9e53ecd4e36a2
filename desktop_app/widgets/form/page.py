"""Some groups of fields, one below the other. Only what the scenario uses is shown."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QScrollArea, QWidget

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_of
from desktop_app.core.theme import Action
from desktop_app.core.worker import delayed
from desktop_app.widgets.form.fields import Field
from desktop_app.widgets.form.list_field import ListField, field_for
from desktop_app.widgets.form.mixing_field import MixingField
from desktop_app.widgets.form.model_field import ModelField
from desktop_app.widgets.form.picture_field import DrawingField, PictureField
from desktop_app.widgets.layout import BESIDE_A_SCROLL_BAR, Card, button, column, text_button
from desktop_app.widgets.parts import discard, label, release_focus
from sim import Scenario
from sim.registry import world_of
from sim.scenario.parameters.parameter import RANDOM, Items
from sim.scenario.settings import PARAMETERS, SINGLE_KEYS, has_key, parameter_in

_GROWING_MILLISECONDS = 100
_SEED_POSITION = "population.seed_position"


def keys_in(group: str, scenario: Scenario) -> list[str]:
    """The keys of a group that this kind of world can have any use for."""
    keys = (key for key in SINGLE_KEYS if has_key(scenario, key))
    return [key for key in keys if parameter_in(scenario, key).group == group]


class Page(QWidget):
    """Made anew for each kind of world, since labels and sliders differ between them."""

    def __init__(
        self, document: Document, groups: Sequence[str], tools: Mapping[str, QAction]
    ) -> None:
        super().__init__()
        self._document, self._tools = document, tools
        self.groups, self.world = groups, world_of(document.scenario)
        self.fields: dict[str, Field] = {}
        self._headings: list[tuple[QLabel, list[str]]] = []
        self._column = column(spacing=4, within=self, margins=BESIDE_A_SCROLL_BAR)
        for group in groups:
            # A picture or a drawing can only be chosen beside a view of the world.
            keys = keys_in(group, document.scenario) if tools or group != "Picture" else []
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
            make: Callable[..., Field] = ui_of(document.scenario).fields.get(key, ListField)
            field = make(document, key, self._tools.get(key))
            if editor := self._tools.get(f"{key}.editor"):  # one that shows the whole list
                field.line.insertWidget(3, text_button(editor))
            return field
        field = (ModelField if key == "disease.model" else field_for)(document, key)
        if key == "disease.probability" and key in self._tools:
            link = text_button(self._tools[key], "link")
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


class FormCard(Card):
    """Some groups of fields, for a workspace that serves only some worlds."""

    def __init__(
        self,
        document: Document,
        groups: Sequence[str],
        suits: Callable[[Scenario], bool],
        *actions: QAction,
    ) -> None:
        super().__init__(margins=(12, 6, 2, 6))
        self._document, self._groups, self._suits = document, groups, suits
        self._scroller = Scroller()
        self.page: Page | None = None
        self.column.add((self._scroller, 1), *actions)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 26 + 140)
        document.changed.connect(self.refresh)
        document.selected.connect(self.refresh)
        self._revealing = delayed(self, _GROWING_MILLISECONDS, self._reveal)
        document.selected.connect(self._revealing.start)

    def _reveal(self) -> None:
        list_key, _, number = self._document.selection.partition(".")
        field = self.page.fields.get(list_key) if self.page else None
        if isinstance(field, ListField) and number.isdecimal() and int(number) - 1 in field.items:
            self._scroller.ensureWidgetVisible(field.items[int(number) - 1], 0, 4)

    def refresh(self) -> None:
        if self.isVisible() and self._suits(self._document.scenario):
            if self.page is None:
                self.page = Page(self._document, self._groups, {})
                self._scroller.replace(self.page)
            self.page.refresh()
