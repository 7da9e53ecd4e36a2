"""New, open, save and the recent scenarios."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from desktop_app.core.dialogs import TABLE_PATTERNS, Button, Dialogs
from desktop_app.core.document import Document
from desktop_app.core.preferences import Preferences
from desktop_app.core.registry import UIS
from desktop_app.core.theme import Action
from desktop_app.views.floor_plan.picture import PICTURE_SUFFIXES
from desktop_app.widgets.gallery import Gallery
from sim import InputError, Scenario, presets
from sim.scenario.toml_file import read_scenario
from sim.storage import file_stem
from sim.studies.sweeps.store import DESIGN_FILE


class ScenarioFiles(QObject):
    announced = Signal(str)
    chosen = Signal(object)
    """The path of a file to open, which need not be a scenario."""
    plan_chosen = Signal(object)
    """The path of a drawing to make a new building from."""
    begun = Signal()
    """A new scenario has been made."""

    def __init__(self, document: Document, dialogs: Dialogs, preferences: Preferences) -> None:
        super().__init__(document)
        self._document, self._dialogs, self._preferences = document, dialogs, preferences
        tip = "Choose a preset by its picture"
        self.gallery = Action(
            self, "&Gallery…", self._show_gallery, icon="view-grid-outline", keys="Ctrl+G", tip=tip
        )

    def choose_plan(self) -> Path | None:
        patterns = " ".join(f"*{suffix}" for suffix in plan_suffixes())
        return self._dialogs.file_to_open(
            "Choose a floor plan", f"Drawings and pictures ({patterns})"
        )

    def begin(self, scenario: Scenario, *, unsaved: bool) -> bool:
        if begun := self.switch_to(scenario, unsaved=unsaved):
            self.begun.emit()
        return begun

    def open_preset(self, name: str) -> None:
        self.switch_to(presets()[name], None)

    def choose_and_open(self) -> None:
        kinds = (
            "Scenarios, case counts, plans and studies "
            f"(*.toml {TABLE_PATTERNS} *.dxf {DESIGN_FILE});;"
            f"Scenarios (*.toml);;Case counts ({TABLE_PATTERNS})"
        )
        if path := self._dialogs.file_to_open("Open", kinds):
            self.chosen.emit(path)

    def open(self, path: Path) -> None:
        try:
            if self.switch_to(read_scenario(path), path):
                self._preferences.remember(path)
        except InputError as error:
            self._dialogs.complain("The scenario cannot be opened.", str(error))

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        document = self._document
        stem = document.path.stem if document.path else file_stem(document.scenario.name)
        chosen = self._dialogs.file_to_write("Save the scenario", {"Scenarios": ".toml"}, stem)
        if chosen and document.scenario.name == Scenario().name:
            with suppress(InputError):
                document.edit({"name": chosen[0].stem})
        return chosen is not None and self._save_to(chosen[0])

    def may_discard(self) -> bool:
        """Offer to save any changes. False if the user would rather stay."""
        if not self._document.modified:
            return True
        asked = (
            f"Save the changes to “{self._document.scenario.name}”?",
            "They are not in any file yet.",
        )
        answer = self._dialogs.ask(*asked, Button.Save, Button.Discard)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._preferences.recent:
            text = f"{path.name}   ({path.parent})".replace("&", "&&")
            menu.addAction(text, partial(self.open, path))
        if not self._preferences.recent:
            menu.addAction("Scenarios that you open or save appear here").setEnabled(False)

    def switch_to(
        self, scenario: Scenario, path: Path | None = None, *, unsaved: bool = False, note: str = ""
    ) -> bool:
        document = self._document
        if not self.may_discard():
            document.saved.emit()  # the preset list shows the old choice again
            return False
        if path and path == document.path:
            scenario = read_scenario(path)  # answering the question may have changed the file
        undoable = document.modified
        document.replace(scenario, path, unsaved=unsaved, note=note)
        if undoable:
            self.announced.emit("Edit ▸ Undo brings back the scenario you had changed.")
        return True

    def _show_gallery(self) -> None:
        gallery = Gallery(self._dialogs.window)
        gallery.chosen.connect(self.open_preset)
        gallery.open()

    def _save_to(self, path: Path) -> bool:
        try:
            self._document.save(path)
        except InputError as error:
            self._dialogs.complain("The scenario was not saved.", str(error))
            return False
        self._preferences.remember(path)
        self.announced.emit(f"Saved {path}")
        return True


def plan_suffixes() -> tuple[str, ...]:
    """Of the drawings that some world imports, and of pictures to trace."""
    return *(each for ui in UIS.values() for each in ui.drawing_suffixes), *PICTURE_SUFFIXES
