"""The open scenario, its file and the history of its edits."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from sim.engine.memory import runs_that_fit
from sim.scenario.model import PARAMETERS, Scenario
from sim.scenario.toml_file import save_scenario

_SAME_GESTURE_SECONDS = 1.0


@dataclass
class _Origin:
    """Where a scenario came from. All its edits share one, so saving holds through undo."""

    path: Path | None
    saved: Scenario


class Document(QObject):
    """A change either succeeds whole, or raises an InputError and leaves everything as it was."""

    changed = Signal()
    saved = Signal()

    def __init__(
        self, scenario: Scenario, path: Path | None = None, saved: Scenario | None = None
    ) -> None:
        """`saved` is what the file holds, if that is not the scenario itself."""
        super().__init__()
        self.scenario = scenario
        self._origin = _Origin(path, saved or scenario)
        self.history = QUndoStack(self)

    @property
    def path(self) -> Path | None:
        return self._origin.path

    @property
    def modified(self) -> bool:
        return self.scenario != self._origin.saved

    def edit(self, changes: Mapping[str, object], *, dragging: bool = False) -> None:
        """Change some keys. Edits made while `dragging` are undone together."""
        scenario = self.scenario.with_values(changes)
        if scenario == self.scenario:
            return
        if scenario.population.size > self.scenario.population.size:
            runs_that_fit(scenario)
        what = " and ".join(PARAMETERS[key].label.lower() for key in changes)
        self.history.push(_Change(self, f"change of {what}", scenario, self._origin, dragging))

    def replace(self, scenario: Scenario, path: Path | None = None) -> None:
        runs_that_fit(scenario)
        origin = _Origin(path, scenario)
        self.history.push(_Change(self, "change of scenario", scenario, origin, False))

    def save(self, path: Path) -> None:
        save_scenario(self.scenario, path)
        self._origin.path, self._origin.saved = path, self.scenario
        self.saved.emit()

    def _become(self, scenario: Scenario, origin: _Origin) -> None:
        self.scenario, self._origin = scenario, origin
        self.changed.emit()


class _Change(QUndoCommand):
    def __init__(
        self, document: Document, text: str, scenario: Scenario, origin: _Origin, dragging: bool
    ) -> None:
        super().__init__(text)
        self._document, self._dragging, self._when = document, dragging, time.monotonic()
        self._before = document.scenario, document._origin
        self._after = scenario, origin

    def redo(self) -> None:
        self._document._become(*self._after)

    def undo(self) -> None:
        self._document._become(*self._before)

    def id(self) -> int:
        return 1 if self._dragging else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Change)
        if other.text() != self.text() or other._when - self._when > _SAME_GESTURE_SECONDS:
            return False
        self._after, self._when = other._after, other._when
        return True
