"""The main window: menus, status bar and the workspace."""

import importlib
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from desktop_app.core.dialogs import Dialogs
from desktop_app.core.document import Document
from desktop_app.core.preferences import Preferences
from desktop_app.core.registry import ui_of
from desktop_app.core.worker import TaskRunner
from desktop_app.shell.activity import ProgressLine
from desktop_app.shell.layout_memory import LayoutMemory
from desktop_app.shell.menus import Menus
from desktop_app.shell.recovery import Recovery
from desktop_app.widgets.destination_dialog import ask_whereabouts
from desktop_app.widgets.export.exports import Exports
from desktop_app.widgets.form.fields import finish_typing
from desktop_app.widgets.layout import Tabs, holding, row
from desktop_app.widgets.scenario_files import ScenarioFiles, plan_suffixes
from desktop_app.workspaces.base import LazyWorkspace, Services, Workspace
from desktop_app.workspaces.simulate.workspace import SimulateWorkspace
from desktop_app.worlds import catalogue
from sim.importers.tables.choices import TABLE_SUFFIXES
from sim.studies.sweeps.store import DESIGN_FILE

_MESSAGE_MILLISECONDS = 8000
_OF_SOME_WORLDS = {
    name: each for ui in catalogue.UIS.values() for name, each in ui.workspaces.items()
}
_WORKSPACES = {
    "Simulate": LazyWorkspace("Set a scenario up, watch it and read its results"),
    **_OF_SOME_WORLDS,
    "Study": LazyWorkspace("Vary parameters, and read off the laws that the results follow"),
    "Optimise": LazyWorkspace("Let a genetic algorithm find the best values"),
    "Data": LazyWorkspace("Fit and forecast real case counts, and calibrate the scenario to them"),
}


class MainWindow(QMainWindow):
    first_painted = Signal()

    def __init__(
        self, document: Document, preferences: Preferences, threads: int | None = None
    ) -> None:
        super().__init__()
        self.document = document
        self._ask_before_closing = True
        self._painted = False
        self.dialogs = document.dialogs = Dialogs(self, preferences)
        document.ask_whereabouts = partial(ask_whereabouts, self)
        self.files = ScenarioFiles(document, self.dialogs, preferences)
        self.exports = Exports(self, self.dialogs)
        self.recovery = Recovery(self, document, self.dialogs)
        helpers = self.dialogs, self.exports, self.files, preferences
        calls = self._announce, self.show_workspace, self._open_co2_log
        self._services = Services(document, *helpers, threads, *calls)
        self.simulate = SimulateWorkspace(self._services)
        self.layout_memory = LayoutMemory(self, preferences)
        self.layout_memory.look_after("Simulate", self.simulate)
        self.workspace: Workspace = self.simulate
        self._workspaces: dict[str, Workspace] = {"Simulate": self.simulate}
        self._stack = QStackedWidget()
        self._stack.addWidget(self.simulate)
        self.setCentralWidget(self._stack)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._add_switcher()
        self.menus = Menus(self, self._services, self.switcher.actions(), self.layout_memory.reset)
        self.menus.show_entries_of(self.simulate)

        self.activity = ProgressLine(self.simulate.ensemble.stop)
        writing = ProgressLine(self.exports.stop)
        self.simulate.ensemble.progressed.connect(self.activity.show_progress)
        self.exports.progressed.connect(writing.show_progress)
        self.statusBar().addPermanentWidget(writing)
        self.statusBar().addPermanentWidget(self.activity)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setFixedHeight(self.fontMetrics().height() + 14)
        self.files.announced.connect(self._announce)
        self.files.chosen.connect(self.open_any)
        self.files.begun.connect(lambda: self.show_workspace("Simulate"))
        self.exports.announced.connect(self._announce)
        self.simulate.playback.runner.failed.connect(self._announce)
        self.simulate.form.preset_chosen.connect(self.files.open_preset)
        document.changed.connect(self._offer_workspaces)
        document.changed.connect(self._announce_note)
        self._offer_workspaces()
        document.changed.connect(self._show_title)
        document.saved.connect(self._show_title)
        self._show_title()
        if preferences.was_damaged:
            self._announce("The saved preferences were damaged, so the usual ones are used.")
        self.simulate.world.transport.play_button.setFocus()

    def close_without_asking(self) -> None:
        self._ask_before_closing = False
        self.close()

    def wait_for_workers(self) -> None:
        """Let compilation, which cannot be interrupted, and any export come to their end."""
        for runner in self.findChildren(TaskRunner):
            if runner is not self.exports.runner:
                runner.cancel()
            runner.finish()

    def show_workspace(self, name: str) -> Workspace:
        if name not in self._workspaces:
            module = importlib.import_module(
                f"{_WORKSPACES[name].package}.{name.lower()}.workspace"
            )
            self._workspaces[name] = getattr(module, f"{name}Workspace")(self._services)
            self._stack.addWidget(self._workspaces[name])
            self.layout_memory.look_after(name, self._workspaces[name])
        if self._workspaces[name] is not self.workspace:
            finish_typing(self)
            self.workspace.rest()
            self.workspace = self._workspaces[name]
            self.switcher.actions()[list(_WORKSPACES).index(name)].setChecked(True)
            self._stack.setCurrentWidget(self.workspace)
            self.menus.show_entries_of(self.workspace)
            self.workspace.start()
        return self.workspace

    def open_any(self, path: Path) -> None:
        """Open a scenario, a study, data or a floor plan, in the workspace for it."""
        if path.is_dir() or path.name == DESIGN_FILE:
            self.show_workspace("Study").open_path(path if path.is_dir() else path.parent)
        elif path.suffix.lower() in plan_suffixes():
            self.show_workspace("Simulate").open_path(path)
        elif path.suffix.lower() in TABLE_SUFFIXES:
            self.show_workspace("Data").open_path(path)
        else:
            self.files.open(path)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            self.windowHandle().installEventFilter(self)
            self.first_painted.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Beside a native OpenGL view, Qt does not put back what a menu or a dialog has covered.
        if event.type() == QEvent.Type.Expose and self.isVisible():
            self.update()
        return super().eventFilter(watched, event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._ask_before_closing:
            finish_typing(self)
            if not self.files.may_discard():
                event.ignore()
                return
        for workspace in self._workspaces.values():
            workspace.stop()
        if self._ask_before_closing:
            self.layout_memory.save()
        self.recovery.close(keep=not self._ask_before_closing)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for path in _dropped_files(event.mimeData()):
            if not self.workspace.take_drop(path, self.mapToGlobal(event.position().toPoint())):
                self.open_any(path)

    def _open_co2_log(self, source: Path | str) -> None:
        any(ui.open_co2_log(self, self._services, source) for ui in catalogue.UIS.values())

    def _offer_workspaces(self) -> None:
        """Only those that the world has a use for."""
        own = ui_of(self.document.scenario).workspaces
        for name, action in zip(_WORKSPACES, self.switcher.actions(), strict=True):
            is_offered = name in own or name not in _OF_SOME_WORLDS
            if action.isChecked() and not is_offered:
                self.show_workspace("Simulate")
            action.setVisible(is_offered)
        for number, action in enumerate(filter(QAction.isVisible, self.switcher.actions()), 1):
            action.setShortcut(f"Alt+{number}")
        self._corner.adjustSize()
        self.menuBar().adjustSize()

    def _add_switcher(self) -> None:
        self.switcher = Tabs(self, list(_WORKSPACES))
        for each in self.switcher.buttons:
            each.defaultAction().setToolTip(_WORKSPACES[each.defaultAction().text()].help)
            each.setProperty("role", "workspace")
        self.switcher.triggered.connect(lambda action: self.show_workspace(action.text()))
        self._corner = holding(row(*self.switcher.buttons, spacing=2, margins=(0, 2, 8, 0)))
        self.menuBar().setNativeMenuBar(False)  # a native one has no corner
        self.menuBar().setCornerWidget(self._corner)

    def _announce(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    def _announce_note(self) -> None:
        if self.document.note and self.workspace is not self.simulate:  # whose form shows it
            self._announce(self.document.note)

    def _show_title(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.scenario.name
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Outbreak Lab")
        self.setWindowModified(document.modified)


def _dropped_files(data: QMimeData) -> list[Path]:
    """One file of any kind, or any number of tables."""
    paths = [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
    return [each for each in paths if len(paths) == 1 or each.suffix.lower() in TABLE_SUFFIXES]
