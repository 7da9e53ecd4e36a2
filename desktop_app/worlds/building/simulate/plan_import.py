"""Importing a DXF plan: its layers and scale are confirmed, and its rooms go into a building."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QPushButton, QWidget

from desktop_app.core.dialogs import Whereabouts
from desktop_app.core.theme import Action
from desktop_app.core.worker import Job, TaskRunner
from desktop_app.widgets.destination_dialog import ask_whereabouts
from desktop_app.widgets.form.controls import AmountBox, choice_list
from desktop_app.widgets.layout import column, holding, push_button, row, text_button
from desktop_app.widgets.parts import label
from desktop_app.workspaces.base import Services
from desktop_app.workspaces.simulate.plan_chooser import PlanChooser
from desktop_app.worlds.building.view.preview import PlanPreview
from sim import InputError
from sim.scenario.geometry import floors_of
from sim.scenario.parameters.parameter import Choice, Number
from sim.scenario.settings import Settings
from sim.scenario.typed import length_in_words
from sim.worlds.building.derived import is_building
from sim.worlds.building.editing.plan_import import adding_plan, likely_heirs, replacing_plan
from sim.worlds.building.plans.barriers import on_layers, usual_layers
from sim.worlds.building.plans.dxf_file import DxfDrawing, read_drawing
from sim.worlds.building.plans.finding import FoundPlan, find_plan
from sim.worlds.building.plans.importing import PLACEHOLDERS, building_on, preview_of, rooms_of
from sim.worlds.building.plans.scale import UNIT_NAMES, UNITS, likely_unit, nearest_scale

_LAYER = Qt.ItemDataRole.UserRole
_LENGTH = Number(
    label="Its real length", unit="metres", help="Such as 0.9 m or 3 ft.", low=0.05, high=2000
)
_AFTERWARDS = "Afterwards, Wall closes a gap, and Reshape fills, splits and merges rooms."
_IMPORTING = "importing the plan"
_REPLACE, _ADD, _ANEW = "Replace them", "Add beside them", "Start a new building"
_WAYS_TO_IMPORT = (
    "The drawing's rooms can replace them, or be added beside them. Either way the people and "
    "their weeks stay."
)
_BY_SIZE = (
    "For each room that is in use, choose the new one that takes over its people, air and zones. "
    "The first guesses go by name and size."
)


class ImportDialog(QDialog):
    imported = Signal(object)
    """The plan that was found."""

    def __init__(self, window: QWidget, runner: TaskRunner, path: Path) -> None:
        """`runner` outlives the dialog, as reading a file cannot be interrupted."""
        super().__init__(window)
        self.setWindowTitle(f"Import {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._runner, self._scale, self._measured = runner, 1.0, 0.0
        self._drawing: DxfDrawing | None = None
        self.plan: FoundPlan | None = None
        self.preview, self.layers = PlanPreview(coloured=True), QListWidget()
        self.layers.setAccessibleName("Layers")
        self.layers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.layers.itemChanged.connect(self._find_rooms)
        self.unit = choice_list(
            Choice(label="Unit", help="", options={u: n.title() for u, n in UNIT_NAMES.items()})
        )
        self.unit.setPlaceholderText("As measured")
        self.unit.activated.connect(lambda: self._rescale(UNITS[self.unit.currentData()], ""))
        self.why, self.size_found = label(role="muted", wrap=True), label(role="answer")
        tip = "Drag along something whose length you know"
        self.measure = Action(self, "Check a length", icon="ruler", tip=tip, checkable=True)
        self.measure.toggled.connect(self._start_measuring)
        self.length = AmountBox(_LENGTH, "")
        self.length.setEnabled(False)
        self.length.editingFinished.connect(self._take_length)
        self.preview.measured.connect(self._show_length)
        self.found = label(wrap=True)
        self.finish = push_button("Import", self._import, "primary")
        cancel = push_button("Cancel", self.reject)
        self.finish.setEnabled(False)
        for each in (self.finish, cancel):
            each.setAutoDefault(False)  # Enter confirms a length
        self._lay_out(cancel)
        self.resize(min(window.width() - 80, 1300), min(window.height() - 70, 800))
        self.preview.show_plan(None, f"Reading {path.name}…")
        runner.failed.connect(self._show_problem)
        self.finished.connect(runner.cancel)
        runner.submit(partial(self._read, path))

    def _lay_out(self, cancel: QPushButton) -> None:
        left = column(label("1. Is the size right?", "title"), self.size_found)
        left.add(row(label("Drawn in"), (self.unit, 1), spacing=8))
        left.add(row(text_button(self.measure, "outlined"), None, self.length), self.why, 8)
        left.add(label("2. Which layers have walls?", "title"))
        left.add(label("Tick those with doors and windows too.", "muted", wrap=True))
        left.add((self.layers, 1))
        side = holding(left)
        side.setFixedWidth(270)
        right = column((self.preview, 1), row((self.found, 1), cancel, self.finish, spacing=8))
        row(side, (right, 1), spacing=14, within=self)

    def _read(self, path: Path, job: Job) -> None:
        drawing = read_drawing(path)
        layers = usual_layers(drawing)
        unit, why = likely_unit(drawing, drawing.lines["ends"][on_layers(drawing, layers)])
        job.send(self._show_drawing, drawing, layers, UNITS[unit], why)

    def _show_drawing(self, drawing: DxfDrawing, chosen: list[str], scale: float, why: str) -> None:
        counts = drawing.line_counts()
        for name in sorted(counts, key=lambda name: name not in chosen):
            item = QListWidgetItem(f"{name.rpartition('$')[2] or name} ({counts[name]:,})")
            item.setData(_LAYER, name)
            item.setCheckState(Qt.CheckState.Checked if name in chosen else Qt.CheckState.Unchecked)
            self.layers.addItem(item)
        self._drawing = drawing
        self._rescale(scale, why)

    def _rescale(self, scale: float, why: str) -> None:
        self._scale = scale
        self.unit.setCurrentIndex(
            next((at for at, each in enumerate(UNITS.values()) if each == scale), -1)
        )
        self.why.setText(why)
        self.length.setEnabled(False)
        self._find_rooms()

    def _find_rooms(self) -> None:
        if (drawing := self._drawing) is None:
            return
        items = [self.layers.item(place) for place in range(self.layers.count())]
        layers = [each.data(_LAYER) for each in items if each.checkState() == Qt.CheckState.Checked]
        scale = self._scale
        self.finish.setEnabled(False)
        self.preview.show_plan(self.preview.plan, "Finding the rooms…")
        self._runner.cancel()
        self._runner.submit(
            lambda job: job.send(self._show_rooms, find_plan(drawing, layers, scale))
        )

    def _show_rooms(self, plan: FoundPlan) -> None:
        self.plan, seen = plan, preview_of(plan)
        (width, depth), feet = plan.size, UNITS["ft"]
        self.size_found.setText(
            f"{width:.3g} × {depth:.3g} m ({width / feet:.0f} × {depth / feet:.0f} ft)"
        )
        self.preview.show_plan(seen)
        area = floors_of(seen).areas.sum() if seen.rooms else 0
        words = f"Found: {len(seen.rooms)} rooms with {area:,.0f} m², and {len(seen.doors)} doors."
        self.found.setText(" ".join((words, *plan.notes, _AFTERWARDS)))
        self.finish.setEnabled(True)

    def _show_problem(self, problem: str) -> None:
        self.found.clear()
        self.size_found.clear()
        self.preview.show_plan(self.preview.plan, problem)

    def _start_measuring(self, measuring: bool) -> None:
        self.preview.measuring = measuring
        self.preview.setCursor(
            Qt.CursorShape.CrossCursor if measuring else Qt.CursorShape.ArrowCursor
        )
        if measuring:
            self.why.setText("Drag along a wall or a door whose length you know.")

    def _show_length(self, metres: float) -> None:
        assert self.plan is not None
        self._measured = metres / self.plan.scale
        self.measure.setChecked(False)
        self.length.setEnabled(True)
        self.length.set_value(float(f"{metres:.3g}"))
        self.length.setFocus()
        self.length.selectAll()
        self.why.setText("If it is really another length, type that and press Enter.")

    def _take_length(self) -> None:
        if not self.length.isModified():
            return
        try:
            metres = float(self.length.value())
        except ValueError as error:
            self.why.setText(str(error))
        else:
            self.length.set_value(metres)
            self.length.setModified(False)
            self._rescale(nearest_scale(metres / self._measured), "The scale is from your length.")

    def _import(self) -> None:
        self.accept()
        self.imported.emit(self.plan)


class PlanImporter(QObject):
    def __init__(self, parent: QObject, services: Services, chooser: PlanChooser) -> None:
        super().__init__(parent)
        self._services, self._dialogs = services, services.dialogs
        self._document = services.document
        self._importer = TaskRunner(self)
        tip = "Find the rooms in a DXF drawing"
        self.action = Action(
            self, "&Import a floor plan…", chooser.ask, icon="floor-plan", tip=tip, short="Import…"
        )
        chooser.drawing_chosen.connect(
            lambda path: self._import(path, keeping=is_building(self._document.scenario))
        )
        services.files.plan_chosen.connect(partial(self._import, keeping=False))

    def _import(self, path: Path, *, keeping: bool) -> None:
        dialog = ImportDialog(self._dialogs.window, self._importer, path)
        dialog.imported.connect(partial(self._take_plan, path, keeping))
        dialog.open()

    def _take_plan(self, path: Path, keeping: bool, plan: FoundPlan) -> None:
        scenario, answer = self._document.scenario, _ANEW
        if keeping:
            question = f"“{scenario.name}” has rooms already."
            answer = self._dialogs.choose(question, _WAYS_TO_IMPORT, _REPLACE, _ADD, _ANEW)
        try:
            if answer == _REPLACE:
                self._replace_rooms(rooms_of(plan))
            elif answer == _ADD:
                self._document.apply(adding_plan(scenario, rooms_of(plan)), _IMPORTING)
            elif answer == _ANEW:
                building = building_on(plan, path.stem)
                self._services.files.switch_to(building, unsaved=True, note=PLACEHOLDERS)
            self._services.show_workspace("Simulate")
        except InputError as error:
            self._dialogs.complain("The plan cannot be used.", error.brief)

    def _replace_rooms(self, plan: Settings) -> None:
        scenario = self._document.scenario
        replacing, heirs = partial(replacing_plan, scenario, plan), likely_heirs(scenario, plan)
        if not heirs:  # all its people are outdoors
            self._document.apply(replacing({}), _IMPORTING)
            return
        picture = PlanPreview(coloured=True)
        picture.show_plan(plan)
        rooms = {
            room.name: f"{room.name} ({length_in_words(scenario, area, 2)})"
            for room, area in zip(plan.rooms, floors_of(plan).areas, strict=True)
        }
        asked = Whereabouts(
            "Which room is which?", _BY_SIZE, rooms, heirs, "Replace", replacing, picture
        )
        if edit := ask_whereabouts(self._dialogs.window, asked):
            self._document.apply(edit, _IMPORTING, agreed=True)
