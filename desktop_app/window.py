"""The main window: menus, status bar and the workspace."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, Signal
from PySide6.QtGui import (
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QKeySequence,
    QPaintEvent,
)
from PySide6.QtWidgets import QMainWindow, QMenu

from desktop_app.dialogs import Dialogs
from desktop_app.document import Document
from desktop_app.exports import Exports
from desktop_app.panels.activity import Activity
from desktop_app.panels.form.fields import TypedField
from desktop_app.preferences import Preferences
from desktop_app.scenario_files import ScenarioFiles
from desktop_app.theme import MODES, theme
from desktop_app.workspaces.simulate import SimulateWorkspace
from sim.version import __version__

_Key = QKeySequence.StandardKey
_MESSAGE_MILLISECONDS = 8000
_GUIDE = """1. Press Play to watch one run. Drag to move the picture, and turn the wheel to zoom.

2. Change the scenario on the left. The curves and results on the right follow at once; they \
come from many runs, of which you are watching the first.

3. Rest the pointer on any setting or result to learn what it means.

4. Export, beside the results, writes tables and pictures. File ▸ Save keeps the scenario."""
_ABOUT = """Agent-based epidemics, with the facility model and scaling analysis of P. J. Thomas \
and A. Marvell, Scientific Reports (2023), doi:10.1038/s41598-022-26552-w, and the \
planet of T. I. Zohdi, Computational Mechanics (2020).

The Earth's coasts are from Natural Earth (public domain), and its cities from GeoNames (CC BY 4.0).

The presets are illustrative, and not calibrated to a real disease."""


class MainWindow(QMainWindow):
    first_painted = Signal()

    def __init__(
        self, document: Document, preferences: Preferences, threads: int | None = None
    ) -> None:
        super().__init__()
        self.document, self._preferences = document, preferences
        self._ask_before_closing = True
        self._painted = False
        self.dialogs = Dialogs(self, preferences)
        self.files = ScenarioFiles(document, self.dialogs, preferences)
        self.exports = Exports(self, self.dialogs)
        self.simulate = SimulateWorkspace(document, self.exports, threads)
        self.setCentralWidget(self.simulate)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._add_file_and_edit_menus()
        self._add_other_menus()

        self.activity, writing = Activity(self.simulate.ensemble.stop), Activity(self.exports.stop)
        self.simulate.ensemble.progressed.connect(self.activity.show_progress)
        self.exports.progressed.connect(writing.show_progress)
        self.statusBar().addPermanentWidget(writing)
        self.statusBar().addPermanentWidget(self.activity)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setFixedHeight(self.fontMetrics().height() + 14)
        self.files.announced.connect(self._announce)
        self.exports.announced.connect(self._announce)
        self.simulate.playback.runner.failed.connect(self._announce)
        self.simulate.form.preset_chosen.connect(self.files.open_preset)
        document.changed.connect(self._show_title)
        document.saved.connect(self._show_title)
        self._show_title()
        self.simulate.world.transport.play_button.setFocus()

    def close_without_asking(self) -> None:
        self._ask_before_closing = False
        self.close()

    def wait_for_workers(self) -> None:
        """Let compilation, which cannot be interrupted, and any export come to their end."""
        for owner in (self.simulate.playback, self.simulate.ensemble, self.exports):
            owner.runner.finish()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            self.first_painted.emit()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._ask_before_closing:
            self._finish_typing()
            if not self.files.may_discard():
                event.ignore()
                return
        self.simulate.stop()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            self.files.open(path)

    def _add_file_and_edit_menus(self) -> None:
        files, menu = self.files, self.menuBar().addMenu("&File")
        _add(menu, "&New", _Key.New, files.new)
        _add(menu, "&Open…", _Key.Open, files.choose_and_open)
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(files.fill_recent, recent))
        menu.addSeparator()
        _add(menu, "&Save", _Key.Save, partial(self._after_typing, files.save))
        _add(menu, "Save &as…", "Ctrl+Shift+S", partial(self._after_typing, files.save_as))
        menu.addMenu(self.simulate.export_menu)
        menu.addSeparator()
        _add(menu, "&Quit", "Ctrl+Q", self.close)

        menu, history = self.menuBar().addMenu("&Edit"), self.document.history
        undo, redo = (
            history.createUndoAction(self, "&Undo"),
            history.createRedoAction(self, "&Redo"),
        )
        undo.setShortcuts(_Key.Undo)
        redo.setShortcuts(_Key.Redo)
        menu.addActions([undo, redo])
        menu.addSeparator()
        menu.addActions([*self.simulate.world.tools.values(), self.simulate.world.delete])

    def _add_other_menus(self) -> None:
        world, menu = self.simulate.world, self.menuBar().addMenu("&View")
        menu.addActions(world.view_actions)
        menu.addSeparator()
        menu.addActions(self.simulate.curves.views.actions())
        menu.addSeparator()
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for mode, words in MODES.items():
            action = group.addAction(themes.addAction(words, partial(self._choose_theme, mode)))
            action.setCheckable(True)
            action.setChecked(mode == theme().mode)

        transport, menu = world.transport, self.menuBar().addMenu("&Run")
        menu.addActions([transport.play, transport.step, transport.reset, transport.new_seed])
        menu.addSeparator()
        menu.addAction(self.simulate.recompute)

        inform, menu = self.dialogs.inform, self.menuBar().addMenu("&Help")
        _add(menu, "&Getting started", "F1", partial(inform, "Getting started", _GUIDE))
        _add(menu, "&About", "", partial(inform, f"Outbreak Lab {__version__}", _ABOUT))

    def _finish_typing(self) -> None:
        """Take in a value that was typed but not yet confirmed: a menu does not take the focus."""
        for field in self.findChildren(TypedField):
            field.finish_typing()

    def _after_typing(self, command: Callable[[], object]) -> None:
        self._finish_typing()
        command()

    def _choose_theme(self, mode: str) -> None:
        theme().choose(mode)
        self._preferences.theme = mode
        self._preferences.save()

    def _announce(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    def _show_title(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.scenario.name
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Outbreak Lab")
        self.setWindowModified(document.modified)


def _add(menu: QMenu, text: str, keys: _Key | str, command: Callable[[], object]) -> None:
    menu.addAction(text, lambda: command()).setShortcut(QKeySequence(keys))


def _dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
