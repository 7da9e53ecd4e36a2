"""The first runs of two scenarios side by side, played over and over."""

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QStackedWidget

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_for, ui_of
from desktop_app.runs.playback import Playback
from desktop_app.runs.watched_run import Snapshot, empty_snapshot
from desktop_app.views.gl.opengl import why_no_opengl
from desktop_app.views.world.world_view import WorldView
from desktop_app.widgets.layout import Card, row
from desktop_app.widgets.parts import label
from sim.registry import world_of
from sim.scenario.model import Scenario, same_runs
from sim.worlds.world import World

# Drawing competes with the search for the cores.
_FRAMES_PER_SECOND = 15
_SPEED_UP = 4
_FRAMES_OF_REST = 25


class ReplayCard(Card):
    def __init__(self, title: str, when_empty: str) -> None:
        super().__init__(spacing=0)
        self.scenario: Scenario | None = None
        self.snapshot: Snapshot | None = None
        self._document = Document(Scenario())
        self.playback = Playback(self)
        self._problem = why_no_opengl()
        self.views: dict[World, WorldView] = {}
        self._clock = label(role="muted")
        self._stack = QStackedWidget()
        empty = label(self._problem or when_empty, "muted", wrap=True)
        empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack.addWidget(empty)
        self.column.add(row(label(title, "title"), None, self._clock), (self._stack, 1))
        self.playback.advanced.connect(self._show)

    @property
    def view(self) -> WorldView | None:
        return self.views[world_of(self.scenario)] if self.scenario else None

    @property
    def can_draw(self) -> bool:
        return not self._problem

    def begin(self, scenario: Scenario | None) -> None:
        self.playback.stop()
        self.scenario, self.snapshot = None if self._problem else scenario, None
        if scenario is None or self._problem:
            self._stack.setCurrentIndex(0)
            self._clock.clear()
            return
        self._document.replace(scenario)
        self._document.history.clear()
        self._stack.setCurrentWidget(self.prepare(world_of(scenario)))
        self.views[world_of(scenario)].show_snapshot(empty_snapshot(scenario))
        self.playback.restart(scenario)

    def prepare(self, world: World) -> WorldView:
        """Make a world's view, which is too slow to be left until a search is running."""
        if world not in self.views:
            self.views[world] = ui_for(world).view(self._document)
            self.views[world].editable = False
            self._stack.addWidget(self.views[world])
            self.views[world].grabFramebuffer()  # compiles its shaders
        return self.views[world]

    def _show(self, snapshot: Snapshot) -> None:
        if snapshot.scenario is self.scenario:
            self.snapshot = snapshot
            self.views[world_of(snapshot.scenario)].show_snapshot(snapshot)
            self._clock.setText(f"Time {snapshot.frame.step * snapshot.scenario.run.time_step:.0f}")


class ReplayPair(QObject):
    """Keeps two replays in step, so that they can be compared."""

    def __init__(self, left: ReplayCard, right: ReplayCard) -> None:
        super().__init__(left)
        self._replays = left, right
        self._wanted: tuple[Scenario | None, ...] = None, None
        self._step = self._rested = 0
        self._timer = QTimer(self, interval=1000 // _FRAMES_PER_SECOND)
        self._timer.timeout.connect(self._tick)

    def play(self, left: Scenario, right: Scenario | None, *, at_once: bool) -> None:
        """Unless `at_once`, what is playing goes on to its end first."""
        self._wanted = left, right
        playing = [replay.scenario for replay in self._replays]
        same = all(
            same_runs(one, other) if one and other else one is other
            for one, other in zip(self._wanted, playing, strict=True)
        )
        if not self._timer.isActive() or (not same and (at_once or None in playing)):
            self._begin()

    def stop(self) -> None:
        self._timer.stop()
        for replay in self._replays:
            replay.playback.stop()

    def _begin(self) -> None:
        self._step = self._rested = 0
        for replay, scenario in zip(self._replays, self._wanted, strict=True):
            if replay.can_draw and self._wanted[0]:
                replay.prepare(world_of(self._wanted[0]))
            replay.begin(scenario)
        self._timer.start()

    def _tick(self) -> None:
        snapshots = [replay.snapshot for replay in self._replays if replay.scenario]
        ready = [
            each for each in snapshots if each and (each.ended or each.frame.step >= self._step)
        ]
        if not ready or len(ready) < len(snapshots):
            return
        if all(each.ended for each in ready):
            self._rested += 1
            if self._rested > _FRAMES_OF_REST:
                self._begin()
            return
        speed = _SPEED_UP * ui_of(ready[0].scenario).usual_speed(ready[0].scenario)
        steps = max(round(speed / _FRAMES_PER_SECOND), 1)
        self._step += steps
        for replay in self._replays:
            replay.playback.advance(steps)
