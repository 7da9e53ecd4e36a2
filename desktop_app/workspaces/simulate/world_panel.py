"""The world, with the controls above it and the run's progress below."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QStackedWidget, QToolButton, QWidget

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_for
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.runs.heat_map import HeatMap
from desktop_app.runs.playback import Playback
from desktop_app.runs.watched_run import Snapshot, empty_snapshot
from desktop_app.views.floor_plan.plan_view import PlanView
from desktop_app.views.gl.opengl import why_no_opengl
from desktop_app.views.world.tools import all_tools
from desktop_app.views.world.world_view import WorldView
from desktop_app.widgets.layout import Card, button, push_button, row
from desktop_app.widgets.parts import label
from desktop_app.workspaces.simulate.timeline import Timeline
from desktop_app.workspaces.simulate.transport import Transport
from desktop_app.workspaces.simulate.world_actions import WorldActions
from sim import InputError, Scenario
from sim.engine.compiling import kernels_are_ready
from sim.registry import rules_of, world_of
from sim.results.result import ensemble_of
from sim.scenario.clock import time_in_words
from sim.scenario.derived import has_disease
from sim.scenario.edits.editing import intervention
from sim.scenario.sections.policy import KINDS
from sim.worlds.world import World

_ZOOM_STEP = 1.5


class WorldPanel(Card):
    area_clicked = Signal(str)

    measured = Signal(float)

    def __init__(self, document: Document, playback: Playback, ensemble: EnsembleFollower) -> None:
        super().__init__(spacing=4)
        self._document, self._playback, self._ensemble = document, playback, ensemble
        self.transport, self.timeline = Transport(document, playback), Timeline(document)
        self.controls = controls = WorldActions(self, document)
        self.heat_map, self.clock = HeatMap(self, ensemble), label()
        self.clock.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.intervene = self._intervene_button()
        self.view: WorldView | None = None
        self._views: dict[World, WorldView] = {}
        self._stack = QStackedWidget()
        self._problem = why_no_opengl()
        if self._problem:
            self._stack.addWidget(self._explain_missing_view())

        tools = [action for key, action in controls.tools.items() if all_tools()[key].in_row]
        self._tool_row = row(
            *tools, None, button(controls.snap), button(controls.delete), spacing=0
        )
        self._gap = len(tools)
        looking = map(button, controls.for_looking)
        last_line = row((self.clock, 1), self.intervene, 8, *looking, spacing=1)
        self.column.add(self.transport, (self._stack, 1), self._tool_row, self.timeline, last_line)
        QShortcut(QKeySequence("Esc"), self).activated.connect(controls.put_tool_down)
        controls.switched.connect(self._hand_over_choices)

        controls.zoom_in.triggered.connect(partial(self._zoom, _ZOOM_STEP))
        controls.zoom_out.triggered.connect(partial(self._zoom, 1 / _ZOOM_STEP))
        controls.show_all.triggered.connect(self._show_all)
        self.timeline.sought.connect(playback.seek)
        self.heat_map.changed.connect(self._show_heat)
        playback.advanced.connect(self._show_snapshot)
        playback.emptied.connect(self._show_empty_world)
        for runner in (playback.runner, self.heat_map.runner):
            runner.failed.connect(self._show_failure)
        ensemble.changed.connect(self._show_clock)
        document.changed.connect(self._follow_document)
        self._follow_document()

    def add_bar(self, bar: QWidget) -> None:
        """Between the transport and the view."""
        self.column.insertWidget(1, bar)

    def add_button(self, made: QToolButton, *, beside_the_tools: bool = False) -> None:
        """Below the view: after the tools, or else at the far end of their row."""
        self._tool_row.insertWidget(
            self._gap if beside_the_tools else self._tool_row.count() - 2, made
        )

    def _intervene_button(self) -> QPushButton:
        menu = QMenu("&Intervene here", self, toolTipsVisible=True)
        for name, kind in KINDS.items():
            action = menu.addAction(kind.label, partial(self._intervene, name))
            action.setToolTip(kind.help)
            action.setData(name)
        menu.aboutToShow.connect(self._playback.pause)
        made = push_button("Intervene here", menu)
        made.setToolTip("Start a policy at this step, and play on with it")
        return made

    def _intervene(self, kind: str) -> None:
        try:
            policy = intervention(self._document.scenario, kind, max(self._playback.step_wanted, 0))
            self._document.add_item("policies", policy)
        except InputError as error:
            self._show_failure(error.brief)
        else:
            self._playback.play()

    def _explain_missing_view(self) -> QWidget:
        controls = self.controls
        for action in (*controls.tools.values(), controls.snap, *controls.for_looking):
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
        world = world_of(scenario)
        kinds = rules_of(scenario).overrides_of("policies.1.kind").get("options", ())
        self.intervene.setHidden(not kinds)
        for action in self.intervene.menu().actions():
            action.setVisible(action.data() in kinds)
        if self._problem:
            return
        if world not in self._views:
            self._views[world] = view = ui_for(world).view(self._document)
            view.tool_used.connect(self.controls.put_tool_down)
            view.agent_clicked.connect(self._playback.inspect)
            view.area_clicked.connect(self.area_clicked)
            if isinstance(view, PlanView):
                # Queued, so that the question comes after the mouse button's release.
                view.measured.connect(self.measured, Qt.ConnectionType.QueuedConnection)

            self._stack.addWidget(view)
        if self.view is not self._views[world]:
            self.view = self._views[world]
            self._stack.setCurrentWidget(self.view)
            self._playback.inspect(None)
            self.controls.put_tool_down()
        self._hand_over_choices()
        if not kernels_are_ready(scenario):
            self.view.show_notice("Starting the engine…")

    def _hand_over_choices(self) -> None:
        controls, ill = self.controls, has_disease(self._document.scenario)
        self._playback.show_tree(ill and controls.tree.isChecked())
        self.heat_map.set_wanted(ill and controls.heat.isChecked())
        if self.view and self.view.tool != controls.tool:
            self.view.set_tool(controls.tool)
        if self.view:
            self.view.set_circles(ill and controls.circles.isChecked())

        if isinstance(self.view, PlanView):
            self.view.editor.snapping = controls.snap.isChecked()

    def _zoom(self, factor: float) -> None:
        if self.view:
            self.view.zoom(factor)

    def _show_all(self) -> None:
        if self.view:
            self.view.show_all()

    def _show_heat(self) -> None:
        for view in self._views.values():
            view.set_heat(self.heat_map.heat if view is self.view else None)

    def _show_snapshot(self, snapshot: Snapshot) -> None:
        if view := self._views.get(world_of(snapshot.scenario)):
            view.show_snapshot(snapshot)
        self._show_clock()

    def _show_empty_world(self, scenario: Scenario) -> None:
        self.clock.clear()
        self.timeline.show_run(0, None, None)
        if view := self._views.get(world_of(scenario)):
            view.show_snapshot(empty_snapshot(scenario))
            view.show_notice("" if kernels_are_ready(scenario) else "Starting the engine…")

    def _show_failure(self, problem: str) -> None:
        if self.view:
            self.view.show_notice(problem)

    def _show_clock(self) -> None:
        snapshot, scenario = self._playback.snapshot, self._document.scenario
        if snapshot is None:
            return
        step = snapshot.frame.step
        if whole_run := snapshot.whole_run:
            self.clock.setText(time_in_words(snapshot.scenario, step))
            self.intervene.setEnabled(not snapshot.ended)
            self.timeline.show_run(step, whole_run, whole_run.last_step)
            return
        result = self._ensemble.current_result()
        time = time_in_words(scenario, step, result.time_per_step if result else None)
        parts = [f"Step {step}", *([time] if not time.startswith("step") else [])]
        if snapshot.ended and not snapshot.problem:
            parts.append("unfinished" if snapshot.curves.unfinished else "over")
        self.clock.setText(" · ".join(parts))
        self.intervene.setEnabled(not snapshot.ended)
        # The ensemble's first run is this one, so its end is known before it is played.
        whole = ensemble_of(result).curves(0) if result else None
        self.timeline.show_run(step, whole, whole.last_step if whole else None)
