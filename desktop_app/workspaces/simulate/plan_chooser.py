"""Bringing a floor plan in: a drawing to import, or a picture or a PDF page to trace."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from desktop_app.core.questions import Whereabouts
from desktop_app.core.theme import Action
from desktop_app.core.worker import Job, TaskRunner
from desktop_app.views.floor_plan.picture import (
    PICTURE_SUFFIXES,
    pages_in,
    picture_data,
    picture_of,
)
from desktop_app.views.floor_plan.preview import PlanPreview
from desktop_app.widgets.destination_dialog import ask_whereabouts
from desktop_app.workspaces.base import Services
from desktop_app.workspaces.simulate.import_dialog import ImportDialog
from sim.errors import InputError
from sim.importers.floor_plans.plan import PLACEHOLDERS, FoundPlan, building_on, rooms_of
from sim.scenario.derived import is_building
from sim.scenario.floor_plan import extent_of
from sim.scenario.floors import floors_of
from sim.scenario.parameter import Number
from sim.scenario.plan_import import adding_plan, likely_heirs, replacing_plan
from sim.scenario.settings import Settings, parameter_in
from sim.scenario.typed import length_in_words, shown, shown_unit, typed

_SET_THE_SCALE = "Now set the picture's scale, under World. Then draw the rooms over it."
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


class PlanChooser(QObject):
    def __init__(self, parent: QObject, services: Services) -> None:
        super().__init__(parent)
        self._services, self._document, self._dialogs = (
            services,
            services.document,
            services.dialogs,
        )
        self._reader, self._importer = TaskRunner(self), TaskRunner(self)
        self._reader.failed.connect(self._complain)
        self.choose = Action(
            self,
            "Choose a picture to &trace…",
            icon="image-outline",
            tip="Use a PDF, PNG or JPEG of a plan",
        )
        self.choose.setIconText("Choose…")
        self.import_plan = Action(
            self, "&Import a floor plan…", icon="floor-plan", tip="Find the rooms in a DXF drawing"
        )
        self.import_plan.setIconText("Import…")
        self.choose.triggered.connect(self._ask)
        self.import_plan.triggered.connect(self._ask)
        services.files.plan_chosen.connect(partial(self._import, keeping=False))
        self._document.changed.connect(self._follow_document)
        self._follow_document()

    def take(self, path: Path) -> None:
        if path.suffix.lower() in PICTURE_SUFFIXES:
            self._reader.submit(lambda job: job.send(self._choose_page, path, pages_in(path)))
        else:
            self._import(path, keeping=is_building(self._document.scenario))

    def set_scale(self, measured: float) -> None:
        """Ask how long a line on the picture really is."""
        scenario = self._document.scenario
        number = parameter_in(scenario, "picture.width")
        assert isinstance(number, Number)
        unit = shown_unit(scenario, number, measured)
        now = " ".join(shown(number, float(f"{measured:.3g}"), unit)).strip()
        if not (
            text := self._dialogs.text("The picture's scale", "How long is this line really?", now)
        ):
            return
        try:
            width = float(
                f"{scenario.picture.width * float(typed(number, text, unit)) / measured:.4g}"
            )
            self._document.edit({"picture.width": width}, text="setting the scale")
        except ValueError as error:
            self._dialogs.complain("The scale stays as it is.", str(error))

    def _follow_document(self) -> None:
        self.choose.setVisible(self._document.scenario.uses("picture.data"))

    def _ask(self) -> None:
        if path := self._services.files.choose_plan():
            self.take(path)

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

    def _choose_page(self, path: Path, pages: int) -> None:
        question = f"{path.name} has {pages} pages. Which has the plan?"
        page = self._dialogs.text("Choose a page", question, "1") if pages > 1 else "1"
        if page is not None:
            number = int(page) if page.strip().isdecimal() and len(page) < 9 else 0
            self._reader.submit(partial(self._read, path, number))

    def _read(self, path: Path, page: int, job: Job) -> None:
        image = picture_of(data := picture_data(path, page))
        assert image is not None
        job.send(self._lay_under, data, image.width() / image.height())

    def _lay_under(self, data: str, aspect: float) -> None:
        scenario = self._document.scenario
        if not scenario.uses("picture.data"):
            self._complain("Only a building or a facility has a floor plan. Choose one first.")
            return
        across, up = extent_of(scenario)
        width = float(f"{(max if is_building(scenario) else min)(across, up * aspect):.4g}")
        try:
            changes = {"picture.data": data, "picture.width": width, "picture.x": 0, "picture.y": 0}
            self._document.edit(changes, text="choosing the picture", note=_SET_THE_SCALE)
        except InputError as error:
            self._complain(error.brief)

    def _complain(self, problem: str) -> None:
        self._dialogs.complain("The picture cannot be used.", problem)
