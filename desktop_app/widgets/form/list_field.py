"""A list of items, such as the policies: a row for each, and the fields of the one selected."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QSizePolicy, QToolButton

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_of
from desktop_app.core.theme import Action
from desktop_app.views.hover import plain_tip
from desktop_app.widgets.form.fields import Field, simple_field
from desktop_app.widgets.layout import button, column, row, text_button
from desktop_app.widgets.parts import discard, label
from sim.fitting import Names, left_to_right
from sim.scenario.parameters.catalogue import declared_key
from sim.scenario.parameters.parameter import Choice, Items, Section
from sim.scenario.settings import PARAMETERS, has_key, parameter_in

_AT_ONCE = 8
_BESIDE_A_TITLE = 66  # pixels for the margins and the button that removes an item


def field_for(document: Document, key: str) -> Field:
    usual = ListField if isinstance(PARAMETERS[key], Items) else simple_field
    return ui_of(document.scenario).fields.get(declared_key(key), usual)(document, key)


class ListField(Field):
    """`tool` adds an item by pointing at the world. Without one, the button adds it at once.

    The items of a `flat` list are always open and have no cards, for a list inside a card.
    """

    def __init__(
        self,
        document: Document,
        key: str,
        tool: QAction | None = None,
        *,
        flat: bool = False,
    ) -> None:
        items = parameter_in(document.scenario, key)
        assert isinstance(items, Items)
        article = "an" if items.noun[0] in "aeiou" else "a"
        add = Action(None, "Add", icon="plus", tip=f"Add {article} {items.noun}")
        self.add_button = text_button(add)
        super().__init__(document, key, self.add_button)
        add.setParent(self)
        self.caption.setProperty("role", "muted" if flat else "heading")
        self._flat = flat
        self.items: dict[int, Item] = {}
        """Those that are shown, by their place in the list."""
        self._first, self._selection = 0, ""
        self._noun, self._at_once = items.noun, 2 * _AT_ONCE if key == "measures" else _AT_ONCE
        self._help = label(items.help, "muted", wrap=True)
        self.column.setSpacing(4)
        self.column.add(self._help)
        self.earlier = Action(
            self, "Earlier items", partial(self._turn, -self._at_once), icon="chevron-left"
        )
        self.later = Action(
            self, "Later items", partial(self._turn, self._at_once), icon="chevron-right"
        )
        self._shown = label(role="muted")
        self.column.add(row(None, button(self.earlier), self._shown, button(self.later), None))
        kind_key = f"{key}.1.kind"
        kinds = parameter_in(document.scenario, kind_key) if kind_key in PARAMETERS else None
        if isinstance(kinds, Choice):
            menu = QMenu(self, toolTipsVisible=True)
            for kind, words in kinds.options.items():
                entry = menu.addAction(words, partial(self._add, {"kind": kind}))
                entry.setToolTip(kinds.explanations.get(kind, ""))
            self.add_button.setMenu(menu)
            self.add_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        else:
            add.triggered.connect(lambda: self._add({}))
        if tool:
            self.line.insertWidget(3, button(tool))

    def _add(self, values: Mapping[str, object]) -> None:
        self._attempt(lambda: self._document.add_item(self.key, values))

    def _remove(self, item_key: str) -> None:
        self._attempt(lambda: self._document.remove_item(item_key))

    def _turn(self, items: int) -> None:
        self._first += items
        self.refresh()

    def _show(self, value: Sequence[Section]) -> None:
        self._help.setVisible(not value)
        places = self._places_to_show(len(value))
        for place in self.items.keys() - places:
            discard(self.items.pop(place))
        names = Names(value[place].title for place in places)
        for place in places:
            if place not in self.items:
                item = Item(self._document, f"{self.key}.{place + 1}", self._noun, flat=self._flat)
                self.items[place] = item
                item.remove.triggered.connect(partial(self._remove, item.key))
                self.column.add(item)
            self.items[place].show_section(value[place], names)
        self._shown.setText(f"{places.start + 1} to {places.stop} of {len(value)}")
        for part in (self._shown, self.earlier, self.later):
            part.setVisible(self._has_pages(len(value)))
        self.earlier.setEnabled(places.start > 0)
        self.later.setEnabled(places.stop < len(value))

    def _has_pages(self, count: int) -> bool:
        return count > self._at_once

    def _places_to_show(self, count: int) -> range:
        """A long list comes in pages, and turns to the item that has just been opened."""
        own = (each for each in self._document.opened if each.rpartition(".")[0] == self.key)
        selection = next(own, "")
        if selection and selection != self._selection:
            self._first = int(selection.removeprefix(f"{self.key}.").partition(".")[0]) - 1
        self._selection = selection
        self._first = max(min(self._first, count - 1), 0) // self._at_once * self._at_once
        return range(self._first, min(self._first + self._at_once, count))


class Item(QFrame):
    def __init__(self, document: Document, key: str, noun: str, *, flat: bool = False) -> None:
        super().__init__()
        self._flat = flat
        self.setObjectName("" if flat else "tile")
        self._document, self.key = document, key
        self.fields: dict[str, Field] = {}
        self._title, self._names = "", Names(())
        self.header = QToolButton()
        self.header.setMinimumWidth(1)  # its text follows the width, and not the other way round
        self.header.setCheckable(True)
        self.header.setProperty("role", "fold")
        self.header.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.header.clicked.connect(self._toggle)
        self.remove = Action(self, f"Remove this {noun}", icon="trash-can-outline")
        heading = row(self.header, None, button(self.remove))
        margins = (0, 0, 0, 6) if flat else (7, 2, 5, 3)
        self._column = column(heading, spacing=3, within=self, margins=margins)
        self.header.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, flat)

    def _toggle(self, opened: bool) -> None:
        (self._document.select if opened else self._document.close_item)(self.key)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._fit_title()

    def _fit_title(self) -> None:
        start = f"{'▾' if self.header.isChecked() else '▸'} {self.key.rpartition('.')[2]}. "
        start = "" if self._flat else start
        self.header.ensurePolished()
        measure = self.header.fontMetrics().horizontalAdvance
        room = self.width() - _BESIDE_A_TITLE - measure(start)
        shown = self._names.fitted(self._title, room, measure)
        self.header.setText(left_to_right(start + shown).replace("&", "&&"))
        self.header.setToolTip("" if shown == self._title else plain_tip(self._title))
        self.header.setAccessibleName(self._title)

    def show_section(self, section: Section, names: Names) -> None:
        """`names` are the titles of the items that are shown with it."""
        document = self._document
        opened = self._flat or self.key in document.opened
        self._title, self._names = section.title, names
        self.header.setChecked(opened)
        self._fit_title()
        if opened and not self.fields:
            for name in PARAMETERS.of_item(self.key.rpartition(".")[0]):
                key = f"{self.key}.{name}"
                if has_key(document.scenario, key):
                    self.fields[name] = field_for(document, key)
                    self._column.addWidget(self.fields[name])
        for field in self.fields.values():
            field.setVisible(opened and document.scenario.uses(field.key))
            if opened:
                field.refresh()
