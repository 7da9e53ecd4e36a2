"""The world, with the controls above it and the run's progress below."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QStackedWidget, QToolButton, QWidget

from desktop_app.core.document import Document
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.runs.heat_map import HeatMap
from desktop_app.runs.playback import Playback
from desktop_app.runs.snapshot import Snapshot, empty_snapshot
from desktop_app.views.gl.opengl import why_no_opengl
from desktop_app.views.worlds.building_view import BuildingView
from desktop_app.views.worlds.catalogue import VIEWS
from desktop_app.views.worlds.earth_view import EarthView
from desktop_app.views.worlds.facility_view import FacilityView
from desktop_app.views.worlds.globe_view import GlobeView
from desktop_app.views.worlds.tools import SEND, TOOLS
from desktop_app.views.worlds.world_view import WorldView
from desktop_app.widgets.parts import Card, button, label, row
from desktop_app.workspaces.simulate.timeline import Timeline
from desktop_app.workspaces.simulate.transport import Transport
from desktop_app.workspaces.simulate.watch_choices import CountryChoices, WatchChoices
from desktop_app.workspaces.simulate.world_actions import WorldActions
from sim.charts.country_colours import Shading
from sim.engine.compiling import kernels_are_ready
from sim.errors import InputError
from sim.scenario.clock import time_in_words
from sim.scenario.derived import by_country, has_disease, is_building
from sim.scenario.editing import intervention
from sim.scenario.model import Scenario
from sim.scenario.sections.policy import KINDS, kinds_in

_ZOOM_STEP = 1.5


class WorldPanel(Card):
    area_clicked = Signal(str)
    place_clicked = Signal(str)
    country_clicked = Signal(str)
    measured = Signal(float)

    def __init__(
        self, document: Document, playback: Playback, ensemble: EnsembleFollower, planner: QAction
    ) -> None:
        super().__init__()
        self._document, self._playback, self._ensemble = document, playback, ensemble
        self.transport, self.timeline = Transport(document, playback), Timeline(document)
        self.controls = controls = WorldActions(self, document)
        self.heat_map, self.choices = HeatMap(self, ensemble), WatchChoices()
        self.country_choices, self.clock = CountryChoices(), label()
        self.clock.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.intervene = self._intervene_button()
        self.view: WorldView | None = None
        self._views: dict[str, WorldView] = {}
        self._stack = QStackedWidget()
        self._problem = why_no_opengl()
        if self._problem:
            self._stack.addWidget(self._explain_missing_view())

        tools = [
            button(action, with_text=True)
            for key, action in controls.tools.items()
            if TOOLS[key].in_row
        ]
        tools.append(reshape := button(controls.reshape, with_text=True))
        reshape.setMenu(controls.reshaping)
        reshape.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        of_the_world = controls.flat, controls.spin, controls.poles, controls.snap, controls.delete
        looking = (action for action in controls.for_looking if action not in of_the_world)
        last_line = row(self.clock, self.intervene, *map(button, looking), spacing=1)
        last_line.setStretch(0, 1)
        last_line.insertSpacing(2, 8)
        self.column.addWidget(self.transport)
        self.column.addWidget(self.choices)
        self.column.addWidget(self.country_choices)
        self.column.addWidget(self._stack, 1)
        self.column.addLayout(
            row(
                *tools, None, button(planner, with_text=True), *map(button, of_the_world), spacing=0
            )
        )
        self.column.addWidget(self.timeline)
        self.column.addLayout(last_line)
        self.column.setSpacing(4)
        QShortcut(QKeySequence("Esc"), self).activated.connect(controls.put_tool_down)
        controls.switched.connect(self._hand_over_choices)
        self.choices.tints.triggered.connect(self._hand_over_choices)
        self.country_choices.shadings.triggered.connect(self._hand_over_choices)
        self.country_choices.shadings.triggered.connect(self._go_to_something_to_see)
        ensemble.changed.connect(self._hand_over_results)
        controls.poles.triggered.connect(self._look_at_a_pole)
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
        document.replaced.connect(self._face_the_outbreak, Qt.ConnectionType.QueuedConnection)
        self._follow_document()
        self._face_the_outbreak()

    def point_at(self, places: tuple[str, ...]) -> None:
        """Mark the places of the planner's block, and let a click choose another."""
        view = self._views.get("building")
        if isinstance(view, BuildingView) and (places or view.highlighted):
            view.highlighted = places
            self.controls.tools[SEND].setChecked(bool(places))
            view.update()

    def show_country(self, code: str, *, turn: bool) -> None:
        if isinstance(view := self._views.get("planet"), EarthView):
            view.chosen = code
            view.update()
            if turn:
                view.turn_to(code)

    def _face_the_outbreak(self) -> None:
        if isinstance(self.view, GlobeView):
            self.view.face_the_outbreak()

    def _go_to_something_to_see(self) -> None:
        """At the start of a run, no country has a colour yet."""
        result, shading = self._ensemble.current_result(), self.country_choices.shading
        if result and shading and not (self._playback.playing or self._playback.step_wanted):
            run = result.runs[0]
            peak = run.change_steps[run.values["infectious"].argmax()]
            self._playback.seek(int(peak) if shading is Shading.ILL else run.last_step)

    def _hand_over_results(self) -> None:
        if isinstance(self.view, EarthView):
            self.view.result = self._ensemble.current_result()
            self.view.update()

    def _intervene_button(self) -> QPushButton:
        made, menu = (
            QPushButton("Intervene here"),
            QMenu("&Intervene here", self, toolTipsVisible=True),
        )
        for name, kind in KINDS.items():
            action = menu.addAction(kind.label, partial(self._intervene, name))
            action.setToolTip(kind.help)
            action.setData(name)
        menu.aboutToShow.connect(self._playback.pause)
        made.setMenu(menu)
        made.setProperty("role", "menu")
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
        kind = scenario.world.kind
        self.choices.setVisible(is_building(scenario))
        self.country_choices.setVisible(by_country(scenario))
        for action in self.intervene.menu().actions():
            action.setVisible(action.data() in kinds_in(kind))
        if self._problem:
            return
        if kind not in self._views:
            self._views[kind] = view = VIEWS[kind](self._document)
            view.tool_used.connect(self.controls.put_tool_down)
            view.agent_clicked.connect(self._playback.inspect)
            view.area_clicked.connect(self.area_clicked)
            if isinstance(view, FacilityView):
                # Queued, so that the question comes after the mouse button's release.
                view.measured.connect(self.measured, Qt.ConnectionType.QueuedConnection)
            if isinstance(view, EarthView):
                view.country_clicked.connect(self.country_clicked)
            if isinstance(view, BuildingView):
                view.place_clicked.connect(self.place_clicked)
            self._stack.addWidget(view)
        if self.view is not self._views[kind]:
            self.view = self._views[kind]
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
        if isinstance(self.view, EarthView):
            self.view.spinning, self.view.shading = (
                controls.spin.isChecked(),
                self.country_choices.shading,
            )
            self.view.set_flat(controls.flat.isChecked())
        if isinstance(self.view, BuildingView):
            self.view.set_tint(self.choices.tint)
        if isinstance(self.view, FacilityView):
            self.view.editor.snapping = controls.snap.isChecked()

    def _zoom(self, factor: float) -> None:
        if self.view:
            self.view.zoom(factor)

    def _show_all(self) -> None:
        if self.view:
            self.view.show_all()

    def _look_at_a_pole(self) -> None:
        if isinstance(self.view, GlobeView):
            self.view.look_at_a_pole()

    def _show_heat(self) -> None:
        for view in self._views.values():
            view.set_heat(self.heat_map.heat if view is self.view else None)

    def _show_snapshot(self, snapshot: Snapshot) -> None:
        if view := self._views.get(snapshot.scenario.world.kind):
            view.show_snapshot(snapshot)
        self._show_clock()

    def _show_empty_world(self, scenario: Scenario) -> None:
        self.clock.clear()
        self.timeline.show_run(0, None, None)
        if view := self._views.get(scenario.world.kind):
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
        whole = result.runs[0] if result else None
        self.timeline.show_run(step, whole, whole.last_step if whole else None)
