"""Importing a DXF plan: choose its layers and confirm its scale, with the rooms in sight."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from desktop_app.core.theme import Action
from desktop_app.core.worker import Job, TaskRunner
from desktop_app.views.floor_plan.preview import PlanPreview
from desktop_app.widgets.form.controls import AmountBox, choice_list
from desktop_app.widgets.parts import button, label, row
from sim.importers.floor_plans.barriers import on_layers, usual_layers
from sim.importers.floor_plans.dxf_file import Drawing, read_drawing
from sim.importers.floor_plans.plan import FoundPlan, find_plan, preview_of
from sim.importers.floor_plans.scale import UNIT_NAMES, UNITS, likely_unit, nearest_scale
from sim.scenario.floors import floors_of
from sim.scenario.parameter import Choice, Number

_LAYER = Qt.ItemDataRole.UserRole
_LENGTH = Number(
    label="Its real length", unit="metres", help="Such as 0.9 m or 3 ft.", low=0.05, high=2000
)
_AFTERWARDS = "Afterwards, Wall closes a gap, and Reshape fills, splits and merges rooms."


class ImportDialog(QDialog):
    imported = Signal(object)
    """The plan that was found."""

    def __init__(self, window: QWidget, runner: TaskRunner, path: Path) -> None:
        """`runner` outlives the dialog, as reading a file cannot be interrupted."""
        super().__init__(window)
        self.setWindowTitle(f"Import {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._runner, self._scale, self._measured = runner, 1.0, 0.0
        self._drawing: Drawing | None = None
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
        self.measure = Action(
            self, "Check a length", icon="ruler", tip="Drag along something whose length you know"
        )
        self.measure.setCheckable(True)
        self.measure.toggled.connect(self._start_measuring)
        self.length = AmountBox(_LENGTH, "")
        self.length.setEnabled(False)
        self.length.editingFinished.connect(self._take_length)
        self.preview.measured.connect(self._show_length)
        self.found = label(wrap=True)
        self.finish, cancel = QPushButton("Import"), QPushButton("Cancel")
        self.finish.setEnabled(False)
        self.finish.setProperty("role", "primary")
        for each in (self.finish, cancel):
            each.setAutoDefault(False)  # Enter confirms a length
        self.finish.clicked.connect(self._import)
        cancel.clicked.connect(self.reject)
        self._lay_out(cancel)
        self.resize(min(window.width() - 80, 1300), min(window.height() - 70, 800))
        self.preview.show_plan(None, f"Reading {path.name}…")
        runner.failed.connect(self._show_problem)
        self.finished.connect(runner.cancel)
        runner.submit(partial(self._read, path))

    def _lay_out(self, cancel: QPushButton) -> None:
        side, measure = QWidget(), button(self.measure, with_text=True)
        measure.setProperty("role", "outlined")
        side.setFixedWidth(270)
        left, right, whole = QVBoxLayout(side), QVBoxLayout(), QHBoxLayout(self)
        left.setContentsMargins(0, 0, 0, 0)
        left.addWidget(label("1. Is the size right?", "title"))
        left.addWidget(self.size_found)
        left.addLayout(line := row(label("Drawn in"), self.unit, spacing=8))
        line.setStretch(1, 1)
        left.addLayout(row(measure, None, self.length))
        left.addWidget(self.why)
        left.addSpacing(8)
        left.addWidget(label("2. Which layers have walls?", "title"))
        left.addWidget(label("Tick those with doors and windows too.", "muted", wrap=True))
        left.addWidget(self.layers, 1)
        right.addWidget(self.preview, 1)
        right.addLayout(last := row(self.found, cancel, self.finish, spacing=8))
        last.setStretch(0, 1)
        whole.setSpacing(14)
        whole.addWidget(side)
        whole.addLayout(right, 1)

    def _read(self, path: Path, job: Job) -> None:
        drawing = read_drawing(path)
        layers = usual_layers(drawing)
        unit, why = likely_unit(drawing, drawing.lines["ends"][on_layers(drawing, layers)])
        job.send(self._show_drawing, drawing, layers, UNITS[unit], why)

    def _show_drawing(self, drawing: Drawing, chosen: list[str], scale: float, why: str) -> None:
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
