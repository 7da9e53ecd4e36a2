"""The open scenario, its file and the history of its edits."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from sim.engine.memory import runs_that_fit
from sim.errors import InputError
from sim.scenario.derived import most_agents
from sim.scenario.editing import adding, completed, removing
from sim.scenario.model import Scenario
from sim.scenario.parameter import Items
from sim.scenario.settings import PARAMETERS
from sim.scenario.side_effects import side_effects
from sim.scenario.toml_file import save_scenario


@dataclass
class _Origin:
    """Where a scenario came from. All its edits share one, so saving holds through undo."""

    path: Path | None
    saved: Scenario | None
    """None for work that was recovered."""


class Document(QObject):
    """A change either succeeds whole, or raises an InputError and leaves everything as it was."""

    changed = Signal()
    saved = Signal()
    selected = Signal()
    replaced = Signal()
    """Another scenario has taken this one's place. `changed` follows."""
    tool_wanted = Signal(str)
    """A field asks for a tool with which `pointed_key` can be set in the world's view."""

    def __init__(
        self, scenario: Scenario, path: Path | None = None, saved: Scenario | None = None
    ) -> None:
        """`saved` is what the file holds, if that is not the scenario itself."""
        super().__init__()
        self.scenario = scenario
        self._origin = _Origin(path, saved or scenario)
        self._gesture: object = None
        self.history = QUndoStack(self)
        self.selection = ""
        """The key of the item being worked on, such as "policies.2"; empty if none is."""
        self.opened: set[str] = set()
        """The items whose fields are shown: at most one of each list."""
        self.pointed_key = ""
        self.note = ""
        """What the last edit did besides what was asked for."""

    @property
    def path(self) -> Path | None:
        return self._origin.path

    @property
    def modified(self) -> bool:
        return self.scenario != self._origin.saved

    def edit(
        self,
        changes: Mapping[str, object],
        *,
        gesture: object = None,
        text: str = "",
        asked: Collection[str] = (),
        note: str = "",
    ) -> None:
        """Change some keys. Edits in a row with the same `gesture` are undone together.

        `asked` names the keys that the user meant to change, if that is not all of them. A `note`
        takes the place of the usual one on what else has changed.
        """
        scenario = self.scenario.with_values(completed(self.scenario, changes))
        if scenario == self.scenario:
            return
        if most_agents(scenario) > most_agents(self.scenario):
            runs_that_fit(scenario)
        text = text or f"change of {PARAMETERS[next(iter(changes))].label.lower()}"
        note = note or side_effects(self.scenario, scenario, asked or changes)
        if gesture is not None and gesture is self._gesture:
            note = note or self.note
        self._gesture = gesture
        self.history.push(_Change(self, text, scenario, self._origin, gesture, note))

    def add_item(self, list_key: str, values: Mapping[str, object], gesture: object = None) -> None:
        """Add an item to a list, and select it."""
        changes = adding(self.scenario, list_key, values)
        self.edit(
            changes, gesture=gesture, text=f"adding the {noun_of(list_key)}", asked=[list_key]
        )
        self.select(f"{list_key}.{len(self.scenario[list_key])}")

    def remove_item(self, item_key: str) -> None:
        list_key = item_key.rpartition(".")[0]
        changes = removing(self.scenario, item_key)
        self.edit(changes, text=f"removing the {noun_of(list_key)}", asked=[list_key])
        self.close_item(list_key)

    def select(self, item_key: str) -> None:
        """Work on an item, which opens it and closes any other of its list."""
        opened, key = self.opened, item_key
        while key:
            if key not in opened:
                opened = {*_outside(opened, key.rpartition(".")[0], but=item_key), key}
            key = owner_of(key)
        if (item_key, opened) != (self.selection, self.opened):
            self.selection, self.opened = item_key, opened
            self.selected.emit()

    def point_at(self, key: str, tool: str) -> None:
        self.pointed_key = key
        self.tool_wanted.emit(tool)

    def close_item(self, key: str) -> None:
        """Close an item, or all of a list."""
        self.opened = _outside(self.opened, key)
        self.selection = owner_of(key if key[-1].isdigit() else f"{key}.1")
        self.selected.emit()

    def replace(
        self, scenario: Scenario, path: Path | None = None, *, unsaved: bool = False, note: str = ""
    ) -> None:
        runs_that_fit(scenario)
        origin = _Origin(path, None if unsaved else scenario)
        self.history.push(_Change(self, "change of scenario", scenario, origin, None, note))

    def save(self, path: Path) -> None:
        save_scenario(self.scenario, path)
        self._origin.path, self._origin.saved = path, self.scenario
        self.saved.emit()

    def _become(self, scenario: Scenario, origin: _Origin, note: str = "") -> None:
        same_document = origin is self._origin
        self.scenario, self._origin, self.note = scenario, origin, note
        self.opened = {key for key in self.opened if same_document and self._has(key)}
        if not (same_document and self._has(self.selection)):
            self.selection = ""
        if not same_document:
            self.replaced.emit()
        self.changed.emit()

    def _has(self, item_key: str) -> bool:
        list_key, _, number = item_key.rpartition(".")
        try:
            return int(number or 0) <= len(self.scenario[list_key]) and self.scenario.uses(list_key)
        except InputError:
            return False


def owner_of(item_key: str) -> str:
    """The item that has this one in a list of its own; empty if there is none."""
    return ".".join(item_key.split(".")[:-2])


def _outside(items: set[str], key: str, but: str = "-") -> set[str]:
    """The items that are not within an item or a list; `but` stays in any case."""
    return {each for each in items if each == but or not f"{each}.".startswith(f"{key}.")}


def noun_of(list_key: str) -> str:
    items = PARAMETERS[list_key]
    assert isinstance(items, Items)
    return items.noun


class _Change(QUndoCommand):
    def __init__(
        self,
        document: Document,
        text: str,
        scenario: Scenario,
        origin: _Origin,
        gesture: object,
        note: str = "",
    ) -> None:
        super().__init__(text)
        self._document, self._gesture = document, gesture
        self._before = document.scenario, document._origin
        self._after = scenario, origin, note

    def redo(self) -> None:
        self._document._become(*self._after)

    def undo(self) -> None:
        self._document._become(*self._before)

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Change)
        if other._gesture is not self._gesture:
            return False
        self._after = other._after
        return True
