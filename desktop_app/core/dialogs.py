"""The questions and complaints that the window puts to the user."""

import html
import logging
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from desktop_app.core.preferences import Preferences
from sim.importers.tables.choices import TABLE_SUFFIXES
from sim.scenario.edits.editing import Edit

Button = QMessageBox.StandardButton
TABLE_PATTERNS = " ".join(f"*{suffix}" for suffix in TABLE_SUFFIXES)
_LONGEST_KINDS = 120


class Dialogs:
    def __init__(self, window: QWidget, preferences: Preferences) -> None:
        self.window, self._preferences = window, preferences

    def complain(self, headline: str, detail: str) -> None:
        logging.getLogger(__name__).warning("%s %s", headline, detail)
        text = f"{headline}\n\n{detail}"
        # A fault in painting would otherwise pile up a box for every frame.
        if not any(
            box.isVisible() and box.text() == text for box in self.window.findChildren(QMessageBox)
        ):
            self._box(QMessageBox.Icon.Warning, headline, detail).open()

    def inform(self, headline: str, detail: str, more: str = "") -> None:
        box = self._box(QMessageBox.Icon.NoIcon, headline, detail)
        box.addButton(Button.Close)
        box.setDetailedText(more)
        box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        box.open()

    def ask(self, question: str, detail: str, *answers: Button) -> Button:
        """The answer chosen. The first is the default, and Cancel is always offered."""
        box = self._box(QMessageBox.Icon.Question, question, detail)
        for answer in (*answers, Button.Cancel):
            box.addButton(answer)
        box.setDefaultButton(answers[0])
        return Button(box.exec())

    def choose(self, question: str, detail: str, *answers: str) -> str:
        """The same with answers in words of their own; empty for Cancel."""
        box = self._box(QMessageBox.Icon.Question, question, detail)
        buttons = [box.addButton(each, QMessageBox.ButtonRole.AcceptRole) for each in answers]
        box.addButton(Button.Cancel)
        box.setDefaultButton(buttons[0])
        clicked: list[str] = []
        box.buttonClicked.connect(lambda button: clicked.append(button.text()))
        box.exec()
        return next((each for each in clicked if each in answers), "")

    def file_to_open(self, title: str, kinds: str) -> Path | None:
        dialog = self._file_dialog(title, f"{kinds};;All files (*)")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        return self._chosen(dialog)

    def table_to_open(self, title: str) -> Path | None:
        return self.file_to_open(title, f"Tables ({TABLE_PATTERNS})")

    def file_to_write(
        self, title: str, kinds: Mapping[str, str], stem: str
    ) -> tuple[Path, str] | None:
        """The path, and which of the kinds was chosen. Each kind is given with its suffix."""
        filters = {f"{kind} (*{suffix})": kind for kind, suffix in kinds.items()}
        dialog = self._file_dialog(title, ";;".join(filters))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.filterSelected.connect(
            lambda chosen: dialog.setDefaultSuffix(kinds[filters[chosen]])
        )
        dialog.setDefaultSuffix(next(iter(kinds.values())))
        dialog.selectFile(f"{stem}.{dialog.defaultSuffix()}")
        if not (path := self._chosen(dialog)):
            return None
        kind = filters[dialog.selectedNameFilter()]
        if path.suffix.lower() in kinds.values():
            return path, kind
        # Qt takes the ".5" of "radius 2.5" for a suffix, and adds none.
        path = path.with_name(path.name + kinds[kind])
        question = f"Replace {path.name}?", "There is a file of that name already."
        if os.path.lexists(path) and self.ask(*question, Button.Yes) != Button.Yes:
            return None
        return path, kind

    def text(self, title: str, question: str, text: str) -> str | None:
        # It can quote users' names, which Qt must not take for markup.
        markup = f"<p style='white-space: pre-wrap'>{html.escape(question)}</p>"
        answer, accepted = QInputDialog.getText(self.window, title, markup, text=text)
        return answer if accepted else None

    def folder(self, title: str, start: Path | None = None) -> Path | None:
        dialog = self._file_dialog(title, "")
        if start and start.is_dir():
            dialog.setDirectory(str(start))
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        return self._chosen(dialog)

    def _box(self, icon: QMessageBox.Icon, headline: str, detail: str) -> QMessageBox:
        box = QMessageBox(icon, "Outbreak Lab", f"{headline}\n\n{detail}", parent=self.window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.finished.connect(box.deleteLater)
        return box

    def _file_dialog(self, title: str, kinds: str) -> QFileDialog:
        dialog = QFileDialog(self.window, title, str(self._preferences.folder or Path.cwd()), kinds)
        dialog.setOption(QFileDialog.Option.HideNameFilterDetails, len(kinds) > _LONGEST_KINDS)
        return dialog

    def _chosen(self, dialog: QFileDialog) -> Path | None:
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if path:
            self._preferences.folder = path.parent
            self._preferences.save()
        return path


class Whereabouts(NamedTuple):
    """A question with a list to choose from for each of some places."""

    question: str
    detail: str
    options: Mapping[str, str]
    """Each destination, with its words."""
    likeliest: Mapping[str, str]
    """For each row's label, the destination that is chosen at first."""
    verb: str
    edit_for: Callable[[Mapping[str, str]], Edit]
    """It takes the destination of each row."""
    picture: QWidget | None = None
    """It shows the destinations, beside the lists."""


def in_brief(sentences: tuple[str, ...], most: int = 8) -> str:
    if len(sentences) > most + 1:
        sentences = (*sentences[:most], f"The same goes for {len(sentences) - most} more.")
    return "\n".join(sentences)
