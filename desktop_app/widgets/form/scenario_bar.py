"""The scenario's name, in a workspace that has no room for its form."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QHideEvent
from PySide6.QtWidgets import QDialog, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.widgets.form.fields import finish_typing
from desktop_app.widgets.form.scenario_form import PresetList, ScenarioForm
from desktop_app.widgets.layout import column, row

_FORM_WIDTH = 325


class ScenarioBar(QWidget):
    """It offers the presets, and opens the form in a small window beside the workspace's own."""

    preset_chosen = Signal(str)

    def __init__(self, document: Document, gallery: QAction) -> None:
        super().__init__()
        self._document, self._gallery = document, gallery
        self.presets = PresetList(document)
        self.presets.chosen.connect(self.preset_chosen)
        text, tip = "Change the &scenario…", "Change the scenario without leaving"
        self.edit = Action(self, text, self._open, icon="pencil-outline", tip=tip, short="Change")
        row((self.presets, 1), self.edit, within=self)
        self._dialog: QDialog | None = None

    def _open(self) -> None:
        if self._dialog is None:
            self._dialog = QDialog(self, Qt.WindowType.Tool)
            self._dialog.setWindowTitle("Scenario")
            form = ScenarioForm(self._document, {}, self._gallery)
            form.preset_chosen.connect(self.preset_chosen)
            column(form, within=self._dialog)
            self._dialog.finished.connect(lambda: finish_typing(form))
            self._dialog.resize(_FORM_WIDTH, max(self.window().height() - 140, 400))
            self._dialog.move(self.mapToGlobal(QPoint(self.width() + 20, 20)))
        self._dialog.show()
        self._dialog.raise_()

    def hideEvent(self, _event: QHideEvent) -> None:
        if self._dialog:
            self._dialog.close()
