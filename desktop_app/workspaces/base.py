"""What the window gives each workspace, and asks of it."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSplitter, QWidget

from desktop_app.core.dialogs import Dialogs
from desktop_app.core.document import Document
from desktop_app.core.preferences import Preferences
from desktop_app.widgets.export.exports import Exports
from desktop_app.widgets.export.menu import ExportMenu
from desktop_app.widgets.form.scenario_bar import ScenarioBar
from desktop_app.widgets.layout import column, holding
from desktop_app.widgets.scenario_files import ScenarioFiles
from sim.execution.cluster import open_workers
from sim.execution.workers import Workers

GAP = 8
MenuEntries = Sequence[QAction | None]
"""None is a separator."""


@dataclass(frozen=True)
class Services:
    document: Document
    dialogs: Dialogs
    exports: Exports
    files: ScenarioFiles
    preferences: Preferences
    threads: int | None
    announce: Callable[[str], None]
    show_workspace: Callable[[str], "Workspace"]
    open_co2_log: Callable[[Path | str], None]
    """From a file, or from pasted text."""

    def workers(self, cancel: threading.Event) -> Workers:
        """For long work. Call it on the worker thread: reaching a cluster takes time."""
        return open_workers(self.threads, self.preferences.scheduler, cancel)


class Workspace(QSplitter):
    def __init__(self, services: Services) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.services, self.document = services, services.document
        self.export_menu = ExportMenu(self, services.exports)
        self.menu_entries: dict[str, MenuEntries] = {}
        """What it adds to the Edit, View and Run menus while it is in front."""
        self.setHandleWidth(GAP)
        self.setChildrenCollapsible(False)
        self.setContentsMargins(GAP, 4, GAP, 0)

    def lay_out(self, *columns: tuple[QWidget, int, int]) -> None:
        """Each column with its usual width, and its share of any more room."""
        for place, (widget, _, stretch) in enumerate(columns):
            self.addWidget(widget)
            self.setStretchFactor(place, stretch)
        self.usual_widths = [width for _, width, _ in columns]
        self.setSizes(self.usual_widths)

    def scenario_bar(self) -> ScenarioBar:
        bar = ScenarioBar(self.document, self.services.files.gallery)
        bar.preset_chosen.connect(self.services.files.open_preset)
        return bar

    def open_path(self, path: Path) -> None:
        """Open a file or folder of the kind that it works with."""

    def take_drop(self, path: Path, at: QPoint) -> bool:
        """A file was dropped at a place on the screen. False leaves it to the window to open."""
        return False

    def start(self) -> None:
        """It has come to the front."""

    def rest(self) -> None:
        """Another has come to the front. Work that the user started goes on."""

    def stop(self) -> None:
        """The window is closing."""
        self.rest()


class LazyWorkspace(NamedTuple):
    """All but the first are made when they are first shown, so that the window opens sooner."""

    help: str
    package: str = "desktop_app.workspaces"
    """It has a folder of the workspace's name, with a `workspace.py`."""


def stacked(*rows: tuple[QWidget, int]) -> QWidget:
    """Cards one above the other, each with its share of the height."""
    return holding(column(*rows, spacing=GAP))
