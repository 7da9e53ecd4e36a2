"""Choosing and removing the picture or the drawing that lies under a floor plan."""

from PySide6.QtGui import QAction

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.views.floor_plan.picture import picture_of
from desktop_app.widgets.form.fields import Field
from desktop_app.widgets.parts import button, row
from sim.scenario.derived import is_building


class PictureField(Field):
    def __init__(self, document: Document, key: str, choose: QAction, set_scale: QAction) -> None:
        super().__init__(document, key, button(choose, with_text=True))
        self.remove = Action(self, "Remove the picture", icon="trash-can-outline")
        self.fit = Action(
            self,
            "Fit the facility to it",
            icon="fit-to-page-outline",
            tip="Give the facility the picture's size",
        )
        self.remove.triggered.connect(lambda: self._commit(""))
        self.fit.triggered.connect(self._fit)
        self.line.addWidget(button(self.remove))
        self.column.insertLayout(
            1, row(button(set_scale, with_text=True), button(self.fit, with_text=True), None)
        )

    def _fit(self) -> None:
        picture = self._document.scenario.picture
        if image := picture_of(picture.data):
            height = float(f"{picture.width * image.height() / image.width():.4g}")
            changes = {
                "world.width": picture.width,
                "world.height": height,
                "picture.x": 0,
                "picture.y": 0,
            }
            self._attempt(lambda: self._document.edit(changes, text="fitting the facility"))

    def _show(self, value: str) -> None:
        self.remove.setVisible(bool(value))
        self.fit.setVisible(bool(value) and not is_building(self._document.scenario))
        if value and not picture_of(value):
            self._show_problem("The picture in this scenario is damaged. Choose it again.")


class DrawingField(Field):
    def __init__(self, document: Document, key: str, choose: QAction) -> None:
        super().__init__(document, key, button(choose, with_text=True))
        self.remove = Action(
            self, "Remove the drawing, and keep its rooms", icon="trash-can-outline"
        )
        self.remove.triggered.connect(
            lambda: document.edit({key: "", "drawing.details": ""}, text="removing the drawing")
        )
        self.line.addWidget(button(self.remove))

    def _show(self, value: str) -> None:
        self.remove.setVisible(bool(value))
