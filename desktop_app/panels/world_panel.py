"""The world, with the controls above it and the run's progress below."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QKeySequence, QShortcut
from PySide6.QtWidgets import QProgressBar, QWidget

from desktop_app.document import Document
from desktop_app.ensemble_follower import EnsembleFollower
from desktop_app.panels.parts import Card, button, label, row
from desktop_app.panels.transport import Transport
from desktop_app.playback import Moment, Playback
from desktop_app.theme import Action
from desktop_app.views.facility_view import FacilityView
from desktop_app.views.opengl import why_no_opengl
from sim.studies.result import time_unit_name

_ZOOM_STEP = 1.5


class WorldPanel(Card):
    def __init__(self, document: Document, playback: Playback, ensemble: EnsembleFollower) -> None:
        super().__init__()
        self._document, self._playback, self._ensemble = document, playback, ensemble
        self.transport = Transport(document, playback)
        self.pick = Action(
            self,
            "&Place the first case",
            icon="crosshairs-gps",
            tip="Choose where the outbreak starts by clicking in the facility",
        )
        self.pick.setIconText("Place case")
        self.circles = Action(
            self,
            "Contagion &circles",
            icon="circle-double",
            tip="Show how far each infectious agent reaches",
        )
        self.circles.setIconText("Circles")
        self.pick.setCheckable(True)
        self.circles.setCheckable(True)
        self.zoom_in = Action(self, "Zoom &in", icon="plus", keys="Ctrl++", tip="Zoom in")
        self.zoom_out = Action(self, "Zoom &out", icon="minus", keys="Ctrl+-", tip="Zoom out")
        self.show_all = Action(
            self, "Show &all", icon="fit-to-screen-outline", keys="Ctrl+0", tip="Show everything"
        )
        problem = why_no_opengl()
        self.view = None if problem else self._make_view()
        self.clock = label()
        self._timeline = QProgressBar(textVisible=False, maximum=1000)
        self._timeline.setAccessibleName("Progress of the run")
        tools = [button(action, with_text=True) for action in (self.pick, self.circles)]
        tools += map(button, (self.zoom_out, self.zoom_in, self.show_all))

        self.column.addWidget(self.transport)
        self.column.addWidget(self.view or self._explain_missing_view(problem), 1)
        self.column.addWidget(self._timeline)
        self.column.addLayout(row(self.clock, None, *tools, spacing=2))
        playback.advanced.connect(self._show_moment)
        playback.runner.failed.connect(self._show_failure)
        ensemble.changed.connect(self._show_clock)

    def picture(self) -> QImage:
        assert self.view is not None
        return self.view.grabFramebuffer()

    def _make_view(self) -> FacilityView:
        view = FacilityView()
        view.picked.connect(self._place_first_case)
        self.pick.toggled.connect(view.set_picking)
        self.circles.toggled.connect(view.set_circles)
        self.zoom_in.triggered.connect(lambda: view.zoom(_ZOOM_STEP))
        self.zoom_out.triggered.connect(lambda: view.zoom(1 / _ZOOM_STEP))
        self.show_all.triggered.connect(view.show_all)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self._stop_picking)
        return view

    def _explain_missing_view(self, problem: str) -> QWidget:
        for action in (self.pick, self.circles, self.zoom_in, self.zoom_out, self.show_all):
            action.setEnabled(False)
        explanation = label(
            f"The agents cannot be drawn. {problem}\n\n"
            "Playing, the curves, the results and their export all still work.\n\n"
            "To see the agents, update the graphics driver or, on Linux, install Mesa "
            "(libgl1-mesa-dri).",
            "muted",
            wrap=True,
        )
        explanation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        explanation.setMargin(40)
        return explanation

    def _stop_picking(self) -> None:
        self.pick.setChecked(False)

    def _place_first_case(self, x: float, y: float) -> None:
        self._stop_picking()
        # The picture can lag a moment behind a facility that has just been made smaller.
        world = self._document.scenario.world
        position = min(x, world.width), min(y, world.height)
        self._document.edit({"population.seed_position": position})

    def _show_moment(self, moment: Moment) -> None:
        if self.view:
            self.view.show_moment(moment)
        self._show_clock()

    def _show_failure(self) -> None:
        if self.view:
            self.view.notice = "This run stopped. Reset to try again."
            self.view.update()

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
        # The ensemble's first run is this one, so its length is known before it is played.
        share = step / max(result.runs[0].last_step, 1) if result else 0
        self._timeline.setValue(1000 if moment.ended else min(round(1000 * share), 1000))
