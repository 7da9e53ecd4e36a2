"""Choosing a floor plan, and laying it under the world if it is a picture or a PDF page."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from desktop_app.core.theme import Action
from desktop_app.core.worker import Job, TaskRunner
from desktop_app.views.floor_plan.picture import (
    PICTURE_SUFFIXES,
    pages_in,
    picture_data,
    picture_of,
)
from desktop_app.workspaces.base import Services
from sim import InputError
from sim.scenario.geometry import extent_of, has_fixed_size
from sim.scenario.parameters.parameter import Number
from sim.scenario.settings import parameter_in
from sim.scenario.typed import shown, shown_unit, typed

_SET_THE_SCALE = "Now set the picture's scale, under World. Then draw the rooms over it."


class PlanChooser(QObject):
    drawing_chosen = Signal(object)
    """The path of a file that is no picture, for a world to import."""

    def __init__(self, parent: QObject, services: Services) -> None:
        super().__init__(parent)
        self._files, self._dialogs = services.files, services.dialogs
        self._document = services.document
        self._reader = TaskRunner(self)
        self._reader.failed.connect(self._complain)
        text, tip = "Choose a picture to &trace…", "Use a PDF, PNG or JPEG of a plan"
        self.choose = Action(self, text, self.ask, icon="image-outline", tip=tip, short="Choose…")

        self._document.changed.connect(self._follow_document)
        self._follow_document()

    def take(self, path: Path) -> None:
        if path.suffix.lower() in PICTURE_SUFFIXES:
            self._reader.submit(lambda job: job.send(self._choose_page, path, pages_in(path)))
        else:
            self.drawing_chosen.emit(path)

    def set_scale(self, measured: float) -> None:
        """Ask how long a line on the picture really is."""
        scenario = self._document.scenario
        number = parameter_in(scenario, "picture.width")
        assert isinstance(number, Number)
        unit = shown_unit(scenario, number, measured)
        now = " ".join(shown(number, float(f"{measured:.3g}"), unit)).strip()
        text = self._dialogs.text("The picture's scale", "How long is this line really?", now)
        if not text:
            return
        try:
            really = float(typed(number, text, unit))
            width = float(f"{scenario.picture.width * really / measured:.4g}")
            self._document.edit({"picture.width": width}, text="setting the scale")
        except ValueError as error:
            self._dialogs.complain("The scale stays as it is.", str(error))

    def _follow_document(self) -> None:
        self.choose.setVisible(self._document.scenario.uses("picture.data"))

    def ask(self) -> None:
        if path := self._files.choose_plan():
            self.take(path)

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
        width = float(f"{(min if has_fixed_size(scenario) else max)(across, up * aspect):.4g}")
        try:
            changes = {"picture.data": data, "picture.width": width, "picture.x": 0, "picture.y": 0}
            self._document.edit(changes, text="choosing the picture", note=_SET_THE_SCALE)
        except InputError as error:
            self._complain(error.brief)

    def _complain(self, problem: str) -> None:
        self._dialogs.complain("The picture cannot be used.", problem)
