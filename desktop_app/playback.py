"""The run that the user watches."""

import time
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from desktop_app.watched_run import MOST_POINTS_IN_SOFTWARE, Moment, WatchedRun
from desktop_app.worker import Job, TaskRunner
from sim.engine.simulation import compile_kernels
from sim.scenario.derived import last_step, most_agents, work_per_step
from sim.scenario.model import Scenario

_TICK_SECONDS = 1 / 60
_WORK_BETWEEN_LOOKS_AT_THE_CLOCK = 500_000


def usual_speed(scenario: Scenario) -> float:
    """Steps a second at which a run is easy to follow."""
    kind = scenario.world.kind
    return last_step(scenario) / 40 if kind == "swarm" else {"facility": 100, "planet": 30}[kind]


@dataclass
class _Exchange:
    """What the two threads share. Each field is written by only one of them."""

    steps_per_second: float = 0
    steps_asked: int = 0
    latest: Moment | None = None


class Playback(QObject):
    """Plays the first replicate on a worker thread. A timer picks up the latest moment."""

    advanced = Signal(object)
    playing_changed = Signal()

    def __init__(self, parent: QObject, scenario: Scenario) -> None:
        super().__init__(parent)
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self.pause)
        self.moment: Moment | None = None
        self.playing = False
        self.speed = 100.0
        self._scenario = scenario
        self._exchange = _Exchange()
        self._timer = QTimer(self, interval=round(1000 * _TICK_SECONDS))
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._pick_up)

    def restart(self, scenario: Scenario) -> None:
        """Go to the start of a scenario's run, playing or paused as before."""
        self._scenario = scenario
        self._exchange = _Exchange()
        self._set_playing(self.playing)
        self.runner.cancel()
        self.runner.submit(partial(_drive, scenario, self._exchange))
        self._timer.start()

    def play(self) -> None:
        if self._exchange.latest and self._exchange.latest.ended:
            self.restart(self._scenario)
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
        self._exchange.steps_asked += steps

    def reset(self) -> None:
        self.pause()
        self.restart(self._scenario)

    def set_speed(self, steps_per_second: float) -> None:
        self.speed = steps_per_second
        self._set_playing(self.playing)

    def stop(self) -> None:
        self.pause()
        self._timer.stop()
        self.runner.cancel()

    def _set_playing(self, playing: bool) -> None:
        self._exchange.steps_per_second = self.speed if playing else 0
        if playing != self.playing:
            self.playing = playing
            self.playing_changed.emit()

    def _pick_up(self) -> None:
        latest = self._exchange.latest
        if latest is not None and latest is not self.moment:
            self.moment = latest
            if latest.ended:
                self.pause()
            self.advanced.emit(latest)


def _drive(scenario: Scenario, exchange: _Exchange, job: Job) -> None:
    compile_kernels(scenario)
    if most_agents(scenario) > MOST_POINTS_IN_SOFTWARE:
        from sim.charts.dots import compile_dots  # imported late, like all that needs numba

        compile_dots()
    run = WatchedRun(scenario, job.cancel)
    stride = max(_WORK_BETWEEN_LOOKS_AT_THE_CLOCK // work_per_step(scenario), 1)
    steps_answered, owed, before = 0, 0.0, time.monotonic()
    while True:
        if exchange.latest is None or exchange.latest.frame.step != run.step:
            exchange.latest = run.moment()
        if run.ended or job.cancel.wait(max(before + _TICK_SECONDS - time.monotonic(), 0)):
            return
        now, asked = time.monotonic(), exchange.steps_asked
        run.advance(asked - steps_answered)
        owed += (now - before) * exchange.steps_per_second
        steps_answered, before = asked, now
        while owed >= 1 and not run.ended:
            steps = min(int(owed), stride)
            run.advance(steps)
            owed -= steps
            if time.monotonic() > now + _TICK_SECONDS:
                owed = 0  # the computer cannot keep up; show what there is and carry no debt
