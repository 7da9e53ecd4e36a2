"""Choosing and removing the picture or the drawing that lies under a floor plan."""

from PySide6.QtGui import QAction

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.views.floor_plan.picture import picture_of
from desktop_app.widgets.form.fields import Field
from desktop_app.widgets.layout import button, row, text_button
from sim.scenario.geometry import has_fixed_size


class PictureField(Field):
    def __init__(self, document: Document, key: str, choose: QAction, set_scale: QAction) -> None:
        super().__init__(document, key, text_button(choose))
        self.remove = Action(
            self, "Remove the picture", lambda: self._commit(""), icon="trash-can-outline"
        )
        tip = "Give the facility the picture's size"
        self.fit = Action(
            self, "Fit the facility to it", self._fit, icon="fit-to-page-outline", tip=tip
        )
        self.line.addWidget(button(self.remove))
        self.column.insertLayout(1, row(set_scale, self.fit, None))

    def _fit(self) -> None:
        picture = self._document.scenario.picture
        if image := picture_of(picture.data):
            height = float(f"{picture.width * image.height() / image.width():.4g}")
            changes = {"world.width": picture.width, "world.height": height}
            changes |= {"picture.x": 0, "picture.y": 0}
            self._attempt(lambda: self._document.edit(changes, text="fitting the facility"))

    def _show(self, value: str) -> None:
        self.remove.setVisible(bool(value))
        self.fit.setVisible(bool(value) and has_fixed_size(self._document.scenario))
        if value and not picture_of(value):
            self._show_problem("The picture in this scenario is damaged. Choose it again.")


class DrawingField(Field):
    def __init__(self, document: Document, key: str, choose: QAction) -> None:
        super().__init__(document, key, text_button(choose))
        self.remove = Action(
            self, "Remove the drawing, and keep its rooms", icon="trash-can-outline"
        )
        self.remove.triggered.connect(
            lambda: document.edit({key: "", "drawing.details": ""}, text="removing the drawing")
        )
        self.line.addWidget(button(self.remove))

    def _show(self, value: str) -> None:
        self.remove.setVisible(bool(value))
