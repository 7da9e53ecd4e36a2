"""The open scenario, its file and the history of its edits."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from desktop_app.core.dialogs import Dialogs, Whereabouts, in_brief
from sim import InputError, Scenario, save_scenario
from sim.engine.memory import runs_that_fit
from sim.registry import editor_of
from sim.scenario.derived import most_agents
from sim.scenario.edits.editing import Edit, adding, edit_of, side_effects
from sim.scenario.edits.removal import NO_PLACE, destinations, occupants_in_words, removing
from sim.scenario.parameters.parameter import Items
from sim.scenario.references.matching import Matches
from sim.scenario.settings import PARAMETERS

_UNDO = "Edit ▸ Undo brings it all back."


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
    renumbered = Signal(object)
    """The `Matches` of an edit, for whoever holds keys of items. `changed` follows."""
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
        self._gesture_start, self._own_note = scenario, ""
        self._unasked = "", ""
        """What the drag that is going on is called, and what it has lost."""
        self.dialogs: Dialogs | None = None
        self.ask_whereabouts: Callable[[Whereabouts], Edit | None] | None = None
        """For questions about an edit. Without them, the likeliest answer is taken."""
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
    ) -> bool:
        """Change some keys. Edits in a row with the same `gesture` are undone together.

        `asked` names the keys that the user meant to change, if that is not all of them. A `note`
        takes the place of the usual one on what else has changed. Returns as `apply` does.
        """
        goes_on = gesture is not None and gesture is self._gesture
        edit = edit_of(self.scenario, changes, start=self._gesture_start if goes_on else None)
        note = note or side_effects(self.scenario, edit.scenario, asked or changes)
        if goes_on:
            note = note or self._own_note
        text = text or f"change of {PARAMETERS[next(iter(changes))].label.lower()}"
        return self.apply(edit._replace(note=note), text, gesture=gesture)

    def apply(self, edit: Edit, text: str, *, gesture: object = None, agreed: bool = False) -> bool:
        """Ask first if something is lost by it; in a drag, at its end. False if the user declines.

        `text` follows "Undo" in the menu.
        """
        if edit.scenario == self.scenario:
            return True
        edit = edit._replace(
            scenario=editor_of(edit.scenario).refreshed(edit.scenario, self.scenario)
        )
        if most_agents(edit.scenario) > most_agents(self.scenario):
            runs_that_fit(edit.scenario)
        told = in_brief(edit.consequences)
        if gesture is None and not (agreed or self._agrees(text, told)):
            return False
        self._unasked = (text, told) if gesture is not None else ("", "")
        if gesture is None or gesture is not self._gesture:
            self._gesture, self._gesture_start = gesture, self.scenario
        self._own_note = edit.note
        told = f"{in_brief(edit.consequences, most=2)} {_UNDO}" if told else ""
        note = f"{edit.note} {told}".replace("\n", " ").strip()
        change = _Change(self, text, edit.scenario, self._origin, gesture, note, edit.matches)
        self.history.push(change)
        return True

    @property
    def loses_something(self) -> bool:
        """Whether the drag that is going on does."""
        return self._gesture is not None and bool(self._unasked[1])

    def end_gesture(self) -> None:
        """The user has let go. If the drag has lost something, they can take it back."""
        unasked, self._unasked = self._unasked, ("", "")
        if self._gesture is not None and not self._agrees(*unasked):
            self.history.undo()

    def _agrees(self, text: str, consequences: str) -> bool:
        if not (consequences and self.dialogs):
            return True
        subject = f"the {text}" if text.startswith("change") else text
        return bool(self.dialogs.choose(f"Go on with {subject}?", consequences, "Go on"))

    def take_values(self, found_for: Scenario, values: Mapping[str, object], text: str) -> bool:
        """Values that were worked out for an earlier state, whose items can have other numbers."""
        if (changes := Matches(found_for, self.scenario).values(values)) is None:
            raise InputError("Something that they are for has been removed since. Search again.")
        return self.edit(changes, text=text)

    def add_item(self, list_key: str, values: Mapping[str, object], gesture: object = None) -> None:
        """Add an item to a list, and select it."""
        changes, text = adding(self.scenario, list_key, values), f"adding the {noun_of(list_key)}"
        if self.edit(changes, gesture=gesture, text=text, asked=[list_key]):
            self.select(f"{list_key}.{len(self.scenario[list_key])}")

    def remove_item(self, item_key: str) -> None:
        """If people go there, the user is asked where they go instead."""
        list_key, _, number = item_key.rpartition(".")
        scenario, text = self.scenario, f"removing the {noun_of(list_key)}"
        options = destinations(scenario, item_key)
        likeliest = next(iter(options), NO_PLACE)
        edit: Edit | None = removing(scenario, item_key, likeliest)
        if options and self.ask_whereabouts:
            question = f"Remove {scenario[list_key][int(number) - 1].title}?"
            words, guess = occupants_in_words(scenario, item_key), {"From now on, they": likeliest}

            def edit_for(chosen: Mapping[str, str]) -> Edit:
                return removing(scenario, item_key, *chosen.values())

            edit = self.ask_whereabouts(
                Whereabouts(question, words, options, guess, "Remove", edit_for)
            )
        if edit and self.apply(edit, text, agreed=bool(options)):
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
        self._gesture = None
        origin = _Origin(path, None if unsaved else scenario)
        self.history.push(_Change(self, "change of scenario", scenario, origin, None, note))

    def save(self, path: Path) -> None:
        save_scenario(self.scenario, path)
        self._origin.path, self._origin.saved = path, self.scenario
        self.saved.emit()

    def _become(
        self, scenario: Scenario, origin: _Origin, note: str, matches: Matches | None
    ) -> None:
        same_document = origin is self._origin
        self.scenario, self._origin, self.note = scenario, origin, note
        self.opened = {key for key in self.opened if same_document and self._has(key)}
        if not (same_document and self._has(self.selection)):
            self.selection = ""
        if not same_document:
            self.replaced.emit()
        if matches:
            self.renumbered.emit(matches)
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
        matches: Matches | None = None,
    ) -> None:
        super().__init__(text)
        self._matches = matches
        self._document, self._gesture = document, gesture
        self._before = document.scenario, document._origin
        self._after = scenario, origin, note

    def redo(self) -> None:
        self._document._become(*self._after, self._matches)

    def undo(self) -> None:
        self._document._gesture = None  # a drag that is taken back cannot go on
        self._document._become(*self._before, "", self._matches and self._matches.reversed())

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Change)
        if other._gesture is not self._gesture:
            return False
        self._after = other._after
        self._matches = Matches(self._before[0], self._after[0])
        return True
