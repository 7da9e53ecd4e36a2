"""The tools for changing a world, and the ways of looking at it."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QWidget

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_of
from desktop_app.core.theme import Action
from desktop_app.views.world.tools import all_tools
from sim import InputError
from sim.scenario.derived import has_disease
from sim.scenario.settings import has_key


class WorldActions(QObject):
    switched = Signal()

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self.tools: dict[str, QAction] = {}
        group = QActionGroup(self)
        group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for key, tool in all_tools().items():
            self.tools[key] = group.addAction(self.switch(tool.menu_text, tool.icon, tool.prompt))
            self.tools[key].setIconText(tool.name)

        self.snap = self.switch("&Snap to the grid", "magnet", "Snap what is drawn to the grid")
        text, tip = "&Delete the selected item", "Delete the selected item"
        self.delete = Action(
            self, text, self._delete, icon="trash-can-outline", keys="Del", tip=tip
        )
        tip = "Join where each caught it to where they passed it on"
        self.tree = self.switch("Transmission t&ree", "graph-outline", tip)
        self.heat = self.switch("&Heat map", "fire", "Show where infections happen, over all runs")
        self.circles = self.switch(
            "Contagion &circles", "circle-double", "Show how far each infectious agent reaches"
        )

        self.zoom_in = Action(self, "Zoom &in", icon="plus", keys="Ctrl++", tip="Zoom in")
        self.zoom_out = Action(self, "Zoom &out", icon="minus", keys="Ctrl+-", tip="Zoom out")
        self.show_all = Action(
            self, "Show &all", icon="fit-to-screen-outline", keys="Ctrl+0", tip="Show everything"
        )
        in_menus = [action for key, action in self.tools.items() if all_tools()[key].menu_text]
        self.for_editing = [*in_menus, self.snap, self.delete]
        zooms = self.zoom_out, self.zoom_in, self.show_all
        self.for_looking = [self.tree, self.heat, self.circles, *zooms]
        self.snap.setChecked(True)
        document.changed.connect(self._follow_document)
        document.selected.connect(self._follow_document)
        document.tool_wanted.connect(self._hand_over)
        document.replaced.connect(self.put_tool_down)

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
        self._document.pointed_key = key if wanted else ""

    def _forget_the_field(self) -> None:
        if not (self.tool and all_tools()[self.tool].fills_a_field):
            self._document.pointed_key = ""

    def switch(self, text: str, icon: str, tip: str) -> QAction:
        action = Action(self, text, icon=icon, tip=tip, checkable=True)
        action.toggled.connect(self.switched)
        return action

    def _follow_document(self) -> None:
        scenario = self._document.scenario
        own = ui_of(scenario).tools
        for key, action in self.tools.items():
            action.setVisible(key in own and own[key].applies(scenario))
        for action in (self.tree, self.heat, self.circles):
            action.setVisible(has_disease(scenario))
        self.snap.setVisible(has_key(scenario, "world.grid"))
        self.delete.setEnabled(bool(self._document.selection))
