"""The tools for changing a world, and the ways of looking at it."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.views.worlds.tools import FILL, MERGE, SET_SCALE, SPLIT, TOOLS
from sim.scenario.derived import has_disease, is_building


class WorldActions(QObject):
    switched = Signal()

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self.tools: dict[str, QAction] = {}
        group = QActionGroup(self)
        group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for key, tool in TOOLS.items():
            self.tools[key] = group.addAction(self._switch(tool.menu_text, tool.icon, tool.prompt))
            self.tools[key].setIconText(tool.name)
        self.reshape = Action(
            self, "Reshape", icon="vector-polygon", tip="Fill, split or merge rooms"
        )
        self.reshaping = QMenu(parent, toolTipsVisible=True)
        self.reshaping.addActions([self.tools[key] for key in (FILL, SPLIT, MERGE)])
        self.snap = self._switch("&Snap to the grid", "magnet", "Snap what is drawn to the grid")
        self.delete = Action(
            self,
            "&Delete the selected item",
            icon="trash-can-outline",
            keys="Del",
            tip="Delete the selected item",
        )
        self.delete.triggered.connect(lambda: document.remove_item(document.selection))
        self.tree = self._switch(
            "Transmission t&ree",
            "graph-outline",
            "Join where each caught it to where they passed it on",
        )
        self.heat = self._switch("&Heat map", "fire", "Show where infections happen, over all runs")
        self.circles = self._switch(
            "Contagion &circles", "circle-double", "Show how far each infectious agent reaches"
        )
        self.spin = self._switch("&Turn by itself", "rotate-360", "Let the globe turn")
        tip = "Look down on the north pole; again for the south pole"
        self.poles = Action(self, "Look at a &pole", icon="compass-outline", tip=tip)
        self.zoom_in = Action(self, "Zoom &in", icon="plus", keys="Ctrl++", tip="Zoom in")
        self.zoom_out = Action(self, "Zoom &out", icon="minus", keys="Ctrl+-", tip="Zoom out")
        self.show_all = Action(
            self, "Show &all", icon="fit-to-screen-outline", keys="Ctrl+0", tip="Show everything"
        )
        in_menus = [action for key, action in self.tools.items() if TOOLS[key].menu_text]
        self.for_editing = [*in_menus, self.snap, self.delete]
        overlays = [self.tree, self.heat, self.circles]
        self.for_looking = [
            *overlays,
            self.spin,
            self.poles,
            self.zoom_out,
            self.zoom_in,
            self.show_all,
        ]
        self.spin.setChecked(True)
        self.snap.setChecked(True)
        document.changed.connect(self._follow_document)
        document.selected.connect(self._follow_document)
        self._follow_document()

    @property
    def tool(self) -> str:
        return next((key for key, action in self.tools.items() if action.isChecked()), "")

    def put_tool_down(self) -> None:
        for action in self.tools.values():
            action.setChecked(False)

    def _switch(self, text: str, icon: str, tip: str) -> QAction:
        action = Action(self, text, icon=icon, tip=tip)
        action.setCheckable(True)
        action.toggled.connect(self.switched)
        return action

    def _follow_document(self) -> None:
        scenario = self._document.scenario
        kind = scenario.world.kind
        for key, action in self.tools.items():
            action.setVisible(kind in TOOLS[key].worlds.split())
        self.reshape.setVisible(is_building(scenario))
        self.tools[SET_SCALE].setVisible(scenario.uses(SET_SCALE))
        for action in (self.spin, self.poles):
            action.setVisible(kind == "planet")
        for action in (self.tree, self.heat, self.circles):
            action.setVisible(has_disease(scenario))
        self.snap.setVisible(kind == "facility" or is_building(scenario))
        self.delete.setEnabled(bool(self._document.selection))
