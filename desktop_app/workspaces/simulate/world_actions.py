"""The tools for changing a world, and the ways of looking at it."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.views.worlds.tools import FILL, MERGE, PICK_COUNTRIES, SET_SCALE, SPLIT, TOOLS
from sim.errors import InputError
from sim.scenario.derived import by_country, has_disease, is_building


class WorldActions(QObject):
    switched = Signal()

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document, self._by_country = document, False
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
        self.delete.triggered.connect(self._delete)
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
        self.flat = self._switch("Flat &map", "map-outline", "Show the planet as a flat map")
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
            self.flat,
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
        document.tool_wanted.connect(self._hand_over)
        document.replaced.connect(self.put_tool_down)
        self.flat.toggled.connect(self._follow_document)
        self.switched.connect(self._forget_the_field)
        self._follow_document()

    @property
    def tool(self) -> str:
        return next((key for key, action in self.tools.items() if action.isChecked()), "")

    def put_tool_down(self) -> None:
        for action in self.tools.values():
            action.setChecked(False)

    def _delete(self) -> None:
        document = self._document
        try:
            document.remove_item(document.selection)
        except InputError as error:
            if document.dialogs:
                document.dialogs.complain("This cannot be removed.", error.brief)

    def _hand_over(self, tool: str) -> None:
        key, wanted = self._document.pointed_key, self.tool != tool
        self.put_tool_down()
        self.tools[tool].setChecked(wanted)
        self._document.pointed_key = key * wanted

    def _forget_the_field(self) -> None:
        if self.tool not in ("regions", PICK_COUNTRIES):
            self._document.pointed_key = ""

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
        self.tools["centres"].setVisible(kind == "planet" and not by_country(scenario))
        if by_country(scenario) != self._by_country:  # countries are hard to read while they turn
            self._by_country = by_country(scenario)
            self.spin.setChecked(not self._by_country)
        self.reshape.setVisible(is_building(scenario))
        self.tools[SET_SCALE].setVisible(scenario.uses(SET_SCALE))
        for action in (self.spin, self.poles):
            action.setVisible(kind == "planet" and not self.flat.isChecked())
        self.flat.setVisible(kind == "planet")
        owner = self._document.pointed_key.rpartition(".")[0]
        if (
            owner.startswith("policies")
            and self.tool == PICK_COUNTRIES
            and owner not in self._document.opened
        ):
            self.put_tool_down()
        for action in (self.tree, self.heat, self.circles):
            action.setVisible(has_disease(scenario))
        self.circles.setEnabled(not (kind == "planet" and self.flat.isChecked()))
        self.snap.setVisible(kind == "facility" or is_building(scenario))
        self.delete.setEnabled(bool(self._document.selection))
