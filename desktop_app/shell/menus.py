"""The menu bar. The workspace in front adds its own entries to it."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from desktop_app.core.log import log_file
from desktop_app.core.registry import UIS
from desktop_app.core.theme import MODES, theme
from desktop_app.widgets.form.fields import finish_typing
from desktop_app.widgets.new_dialog import NewDialog
from desktop_app.workspaces.base import MenuEntries, Services, Workspace
from sim import InputError, __version__
from sim.scenario.presets import ILLUSTRATIVE
from sim.storage import read_text

_Key = QKeySequence.StandardKey
_ABOUT = f"""Agent-based epidemics, with the facility model and scaling analysis of P. J. Thomas \
and A. Marvell, Scientific Reports (2023), doi:10.1038/s41598-022-26552-w, and the \
planet and swarm of T. I. Zohdi, Computational Mechanics (2020).

The Earth's maps are from Natural Earth (public domain), and its people from GeoNames (CC BY 4.0).

{ILLUSTRATIVE}"""


class Menus(QObject):
    def __init__(
        self,
        window: QMainWindow,
        services: Services,
        switches: Sequence[QAction],
        reset_layout: Callable[[], None],
    ) -> None:
        super().__init__(window)
        self._window, self._services, self._switches = window, services, switches
        files = services.files
        titles = ("File", "Edit", "View", "Run", "Help")
        self._menus = {title: window.menuBar().addMenu(f"&{title}") for title in titles}
        recent = QMenu("Open &recent", window)
        recent.aboutToShow.connect(partial(files.fill_recent, recent))
        self._files = [
            self._action("&New…", _Key.New, lambda: NewDialog(window, files).open()),
            files.gallery,
            self._action("&Open…", _Key.Open, files.choose_and_open),
            recent.menuAction(),
            None,
            self._action("&Save", _Key.Save, files.save),
            self._action("Save &as…", "Ctrl+Shift+S", files.save_as),
        ]
        self._quit = self._action("&Quit", "Ctrl+Q", window.close)
        history = services.document.history
        self._undo = history.createUndoAction(self, "&Undo")
        self._redo = history.createRedoAction(self, "&Redo")
        self._undo.setShortcuts(_Key.Undo)
        self._redo.setShortcuts(_Key.Redo)
        self._themes = self._theme_menu().menuAction()
        self._reset_layout = self._action("Reset the &layout", "", reset_layout)
        self._preferences = self._action("Pre&ferences…", _Key.Preferences, self._ask_for_scheduler)
        commands = {text: each for ui in UIS.values() for text, each in ui.commands.items()}
        self._commands = [
            self._action(text, "", partial(each, window, services))
            for text, each in commands.items()
        ]
        inform = services.dialogs.inform
        self._help = [
            self._action("&Manual", "F1", self._show_manual),
            self._action("Show the &log", "", self._show_log),
            self._action("&About", "", partial(inform, f"Outbreak Lab {__version__}", _ABOUT)),
        ]

    def show_entries_of(self, workspace: Workspace) -> None:
        own = {title: workspace.menu_entries.get(title, ()) for title in self._menus}
        export = workspace.export_menu.menuAction()
        entries: dict[str, MenuEntries] = {
            "File": [*self._files, None, *own["File"], export, None, self._quit],
            "Edit": [self._undo, self._redo, None, *own["Edit"], None, self._preferences],
            "View": [*self._switches, None, *own["View"], None, self._themes, self._reset_layout],
            "Run": [*own["Run"], None, *self._commands],
            "Help": self._help,
        }
        for title, menu in self._menus.items():
            for old in menu.actions():  # clear() would delete them
                menu.removeAction(old)
                if old.isSeparator():
                    old.deleteLater()
            for entry in entries[title]:
                if entry:
                    menu.addAction(entry)
                else:
                    menu.addSeparator()

    def _action(self, text: str, keys: _Key | str, command: Callable[[], object]) -> QAction:
        def act() -> None:
            finish_typing(self._window)
            command()

        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(act)
        return action

    def _ask_for_scheduler(self) -> None:
        preferences = self._services.preferences
        address = self._services.dialogs.text(
            "Preferences",
            "The address of a Dask scheduler, such as tcp://127.0.0.1:8786.\n"
            "Leave it empty to use this computer's cores.",
            preferences.scheduler,
        )
        if address is not None:
            preferences.scheduler = address.strip()
            preferences.save()

    def _show_manual(self) -> None:
        from desktop_app.shell.manual import Manual  # seldom used

        manual = self._window.findChild(Manual) or Manual(self._window)
        manual.show()
        manual.raise_()

    def _show_log(self) -> None:
        try:
            latest = read_text(log_file(), 5_000_000)[-20_000:]
        except InputError:
            latest = ""
        state = "Nothing has gone wrong so far."
        if latest:
            state = "Its latest entries are under Show Details."
        self._services.dialogs.inform(f"The log is {log_file()}", state, latest)

    def _theme_menu(self) -> QMenu:
        menu, group = QMenu("&Theme", self._window), QActionGroup(self)
        for mode, words in MODES.items():
            action = group.addAction(menu.addAction(words, partial(self._choose_theme, mode)))
            action.setCheckable(True)
            action.setChecked(mode == theme().mode)
        return menu

    def _choose_theme(self, mode: str) -> None:
        theme().choose(mode)
        self._services.preferences.theme = mode
        self._services.preferences.save()
