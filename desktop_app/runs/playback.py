"""The run that the user watches."""

import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from desktop_app.core.registry import ui_of
from desktop_app.core.worker import Job, TaskRunner
from desktop_app.runs.watched_run import (
    MOST_POINTS_IN_SOFTWARE,
    Snapshot,
    WatchedRun,
    Wishes,
    empty_snapshot,
)
from sim import Cancelled, InputError, Scenario
from sim.engine.compiling import compile_kernels, kernels_are_ready
from sim.registry import engine_of
from sim.scenario.derived import most_agents

_TICK_SECONDS = 1 / 60
_WORK_BETWEEN_LOOKS_AT_THE_CLOCK = 500_000


class _Seek(threading.Event):
    """A request to go to a step. It is set once nobody waits for it any more."""

    def __init__(self, step: int) -> None:
        super().__init__()
        self.step = step
        self.further = 0
        """The single steps that have been asked for since."""


@dataclass
class _Exchange:
    """What the two threads share. Each field is written by only one of them."""

    seek: _Seek
    wishes: Wishes
    steps_per_second: float = 0
    latest: tuple[Snapshot, _Seek] | None = None
    """With the last request that it has answered."""


class Playback(QObject):
    """Plays one replicate on a worker thread. A timer picks up the latest snapshot."""

    advanced = Signal(object)
    playing_changed = Signal()
    emptied = Signal(object)
    """The snapshot shown has nothing to do with this scenario, whose own will take a while."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self.pause)
        self.snapshot: Snapshot | None = None
        self.playing = False
        self.speed = 100.0
        self._exchange = _Exchange(_Seek(0), Wishes())
        self._timer = QTimer(self, interval=round(1000 * _TICK_SECONDS))
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._pick_up)

    @property
    def step_wanted(self) -> int:
        """The step that is shown, or that soon will be."""
        answer = self._answer()
        return answer.frame.step if answer else self._exchange.seek.step

    def restart(self, scenario: Scenario, step: int = 0, replicate: int = 0) -> None:
        """Go to a step of a scenario's run, playing or paused as before."""
        self._exchange.seek.set()
        self._exchange = _Exchange(_Seek(step), self._exchange.wishes)
        self._set_playing(self.playing)
        self.runner.cancel()
        self.runner.submit(partial(_drive, scenario, replicate, self._exchange))
        self._timer.start()
        shown = self.snapshot
        if shown and not (kernels_are_ready(scenario) and shown.scenario.world == scenario.world):
            self.snapshot = None
            self.emptied.emit(scenario)

    def seek(self, step: int) -> None:
        self.pause()
        overtaken, self._exchange.seek = self._exchange.seek, _Seek(max(step, 0))
        overtaken.set()

    def inspect(self, agent: int | None) -> None:
        self._exchange.wishes = self._exchange.wishes._replace(inspected=agent)

    def show_tree(self, shown: bool) -> None:
        self._exchange.wishes = self._exchange.wishes._replace(tree=shown)

    def play(self) -> None:
        latest = self._exchange.latest
        if latest and latest[0].problem:
            return
        if (answer := self._answer()) and answer.ended:
            self.seek(0)
        self._set_playing(True)

    def pause(self) -> None:
        self._set_playing(False)

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play()

    def step(self) -> None:
        self.pause()
        self.advance(1)

    def advance(self, steps: int) -> None:
        self._exchange.seek.further += steps

    def reset(self) -> None:
        self.seek(0)

    def set_speed(self, steps_per_second: float) -> None:
        self.speed = steps_per_second
        self._set_playing(self.playing)

    def stop(self) -> None:
        self.pause()
        self._timer.stop()
        self._exchange.seek.set()
        self.runner.cancel()

    def _set_playing(self, playing: bool) -> None:
        self._exchange.steps_per_second = self.speed if playing else 0
        if playing != self.playing:
            self.playing = playing
            self.playing_changed.emit()

    def _answer(self) -> Snapshot | None:
        """The latest snapshot, unless it is from before the last request."""
        latest = self._exchange.latest
        return latest[0] if latest and latest[1] is self._exchange.seek else None

    def _pick_up(self) -> None:
        latest = self._exchange.latest
        if latest is not None and latest[0] is not self.snapshot:
            self.snapshot = latest[0]
            if self.snapshot.ended and self.snapshot is self._answer():
                self.pause()
            self.advanced.emit(self.snapshot)


def _drive(scenario: Scenario, replicate: int, exchange: _Exchange, job: Job) -> None:
    compile_kernels(scenario)
    if most_agents(scenario) > MOST_POINTS_IN_SOFTWARE:
        from sim.charts.dots import compile_dots  # imported late, like all that needs numba

        compile_dots()
    try:
        run = ui_of(scenario).watched(scenario, replicate, job.cancel)
    except InputError as error:
        exchange.latest = empty_snapshot(scenario, error), exchange.seek
        return
    while not job.cancel.is_set():
        with suppress(Cancelled):
            _play_from(exchange.seek, run, scenario, exchange, job)
        if exchange.seek.is_set():  # and no other has taken its place
            job.cancel.wait(_TICK_SECONDS)


def _play_from(
    seek: _Seek, run: WatchedRun, scenario: Scenario, exchange: _Exchange, job: Job
) -> None:
    """Answer a request, and play on until there is another."""
    stride = max(_WORK_BETWEEN_LOOKS_AT_THE_CLOCK // engine_of(scenario).work_per_step(scenario), 1)
    steps_answered, shown = 0, None
    run.go_to(seek.step, seek)
    owed, before = 0.0, time.monotonic()
    while not job.cancel.is_set():
        if shown != (run.step, wishes := exchange.wishes):
            run.wish_for(wishes, seek)
            exchange.latest, shown = (run.snapshot(), seek), (run.step, wishes)
        if seek.wait(max(before + _TICK_SECONDS - time.monotonic(), 0)):
            return
        now, asked = time.monotonic(), seek.further
        if not run.ended:
            run.go_to(run.step + asked - steps_answered, seek)
            owed += (now - before) * exchange.steps_per_second
        steps_answered, before = asked, now
        while owed >= 1 and not run.ended:
            steps = min(int(owed), stride)
            run.go_to(run.step_after(steps), seek)
            owed -= steps
            if time.monotonic() > now + _TICK_SECONDS:
                owed = 0  # the computer cannot keep up; show what there is and carry no debt
