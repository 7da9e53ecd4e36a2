"""The world, with the controls above it and the run's progress below."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QImage, QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget, QWidget

from desktop_app.document import Document
from desktop_app.ensemble_follower import EnsembleFollower
from desktop_app.panels.parts import Card, button, label, row
from desktop_app.panels.timeline import Timeline
from desktop_app.panels.transport import Transport
from desktop_app.playback import Playback
from desktop_app.theme import Action
from desktop_app.views.catalogue import VIEWS
from desktop_app.views.globe_view import GlobeView
from desktop_app.views.opengl import why_no_opengl
from desktop_app.views.tools import TOOLS
from desktop_app.views.world_view import WorldView
from desktop_app.watched_run import Moment
from sim.engine.simulation import kernels_are_ready
from sim.studies.result import time_unit_name

_ZOOM_STEP = 1.5


class WorldPanel(Card):
    def __init__(self, document: Document, playback: Playback, ensemble: EnsembleFollower) -> None:
        super().__init__()
        self._document, self._playback, self._ensemble = document, playback, ensemble
        self.transport = Transport(document, playback)
        self.timeline = Timeline(document)
        self.clock = label()
        self.view: WorldView | None = None
        self._views: dict[str, WorldView] = {}
        self._stack = QStackedWidget()
        self._make_tools()
        self._make_view_actions()
        self._problem = why_no_opengl()
        if self._problem:
            self._stack.addWidget(self._explain_missing_view())

        placing = [button(action, with_text=True) for action in self.tools.values()]
        self.column.addWidget(self.transport)
        self.column.addWidget(self._stack, 1)
        self.column.addLayout(row(*placing, None, *map(button, self.view_actions), spacing=1))
        self.column.addWidget(self.timeline)
        self.column.addWidget(self.clock)
        self.column.setSpacing(4)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self._put_tool_down)
        playback.advanced.connect(self._show_moment)
        playback.runner.failed.connect(self._show_failure)
        ensemble.changed.connect(self._show_clock)
        document.changed.connect(self._follow_document)
        document.selected.connect(self._follow_selection)
        self._follow_document()

    def picture(self) -> QImage:
        assert self.view is not None
        return self.view.grabFramebuffer()

    def _make_tools(self) -> None:
        self.tools: dict[str, QAction] = {}
        self._tool_group = QActionGroup(self)
        self._tool_group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for key, tool in TOOLS.items():
            action = self.tools[key] = Action(self, tool.menu_text, icon=tool.icon, tip=tool.prompt)
            action.setIconText(tool.name)
            action.setCheckable(True)
            action.setData(key)
            action.toggled.connect(self._hand_over_choices)
            self._tool_group.addAction(action)
        self.delete = Action(self, "&Delete the selected item", keys="Del")
        self.delete.triggered.connect(lambda: self._document.remove_item(self._document.selection))

    def _make_view_actions(self) -> None:
        tip = "Show how far each infectious agent reaches"
        self.circles = Action(self, "Contagion &circles", icon="circle-double", tip=tip)
        self.spin = Action(self, "&Turn by itself", icon="rotate-360", tip="Let the globe turn")
        for switch in (self.circles, self.spin):
            switch.setCheckable(True)
            switch.toggled.connect(self._hand_over_choices)
        self.spin.setChecked(True)
        tip = "Look down on the north pole; again for the south pole"
        self.poles = Action(self, "Look at a &pole", icon="compass-outline", tip=tip)
        self.zoom_in = Action(self, "Zoom &in", icon="plus", keys="Ctrl++", tip="Zoom in")
        self.zoom_out = Action(self, "Zoom &out", icon="minus", keys="Ctrl+-", tip="Zoom out")
        self.show_all = Action(
            self, "Show &all", icon="fit-to-screen-outline", keys="Ctrl+0", tip="Show everything"
        )
        self.poles.triggered.connect(self._look_at_a_pole)
        self.zoom_in.triggered.connect(partial(self._zoom, _ZOOM_STEP))
        self.zoom_out.triggered.connect(partial(self._zoom, 1 / _ZOOM_STEP))
        self.show_all.triggered.connect(self._show_all)
        self.view_actions = [
            self.circles,
            self.spin,
            self.poles,
            self.zoom_out,
            self.zoom_in,
            self.show_all,
        ]

    def _explain_missing_view(self) -> QWidget:
        for action in (*self.tools.values(), *self.view_actions):
            action.setEnabled(False)
        explanation = label(
            f"The agents cannot be drawn. {self._problem}\n\n"
            "Playing, the curves, the results and their export all still work.\n\n"
            "To see the agents, update the graphics driver or, on Linux, install Mesa "
            "(libgl1-mesa-dri).",
            "muted",
            wrap=True,
        )
        explanation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        explanation.setMargin(40)
        return explanation

    def _follow_document(self) -> None:
        scenario = self._document.scenario
        kind = scenario.world.kind
        for key, action in self.tools.items():
            action.setVisible(TOOLS[key].world == kind)
        for action in (self.spin, self.poles):
            action.setVisible(kind == "planet")
        self.circles.setVisible(scenario.uses("disease.radius"))
        self._follow_selection()
        if self._problem:
            return
        if kind not in self._views:
            self._views[kind] = VIEWS[kind](self._document)
            self._views[kind].tool_used.connect(self._put_tool_down)
            self._stack.addWidget(self._views[kind])
        if self.view is not self._views[kind]:
            self.view = self._views[kind]
            self._stack.setCurrentWidget(self.view)
            self._put_tool_down()
            self._hand_over_choices()
        if not kernels_are_ready(scenario):
            self.view.show_notice("Starting the engine…")

    def _follow_selection(self) -> None:
        self.delete.setEnabled(bool(self._document.selection))

    def _hand_over_choices(self) -> None:
        if self.view:
            held = [key for key, action in self.tools.items() if action.isChecked()]
            self.view.set_tool(held[0] if held else "")
            self.view.set_circles(self.circles.isChecked())
        if isinstance(self.view, GlobeView):
            self.view.spinning = self.spin.isChecked()

    def _put_tool_down(self) -> None:
        for action in self.tools.values():
            action.setChecked(False)

    def _zoom(self, factor: float) -> None:
        if self.view:
            self.view.zoom(factor)

    def _show_all(self) -> None:
        if self.view:
            self.view.show_all()

    def _look_at_a_pole(self) -> None:
        if isinstance(self.view, GlobeView):
            self.view.look_at_a_pole()

    def _show_moment(self, moment: Moment) -> None:
        if view := self._views.get(moment.scenario.world.kind):
            view.show_moment(moment)
        self._show_clock()

    def _show_failure(self, problem: str) -> None:
        if self.view:
            self.view.show_notice(problem)

    def _show_clock(self) -> None:
        moment, scenario = self._playback.moment, self._document.scenario
        if moment is None:
            return
        step = moment.frame.step
        result = self._ensemble.result if self._ensemble.current else None
        time_per_step = result.time_per_step if result else scenario.run.time_step
        unit = time_unit_name(scenario, time_per_step)
        parts = [f"Step {step}"]
        if unit != "steps":
            parts.append(f"{step * time_per_step:.4g} {unit}")
        if moment.ended:
            parts.append("unfinished" if moment.curves.unfinished else "over")
        self.clock.setText(" · ".join(parts))
        # The ensemble's first run is this one, so its course is known before it is played.
        whole = result.runs[0] if result else None
        self.timeline.show_run(step, whole, whole.last_step if whole else None)
