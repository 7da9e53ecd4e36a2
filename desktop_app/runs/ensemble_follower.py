"""Keeping the ensemble's results in step with the scenario."""

import time
from functools import partial

from PySide6.QtCore import QObject, Signal

from desktop_app.core.worker import Job, OpenWorkers, TaskRunner, delayed
from sim import Result, Scenario
from sim.engine.compiling import compile_kernels, kernels_are_ready
from sim.execution.workers import Workers
from sim.registry import engine_of
from sim.studies.ensemble import growing_results, with_intervals

ENSEMBLES_FOR_INTERVALS = 40
_IDLE_MILLISECONDS = 500
# Repeating a slower ensemble would keep a core busy for many minutes, unasked.
_SLOWEST_REPEATED_SECONDS = 3
# If every twitch of a slider cancelled the ensemble under way, none would finish during a drag.
_PATIENCE_MILLISECONDS = 300


class EnsembleFollower(QObject):
    changed = Signal()
    """`result`, `current` or `problem` changed."""
    progressed = Signal(str, int, int)
    """What is going on, or nothing; how much is done; and of how much, or 0 if unknown."""

    def __init__(self, parent: QObject, scenario: Scenario, workers: OpenWorkers) -> None:
        super().__init__(parent)
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self._fail)
        self.result: Result | None = None
        self.problem = ""
        """Why no current result is coming."""
        self._wanted, self.workers = scenario, workers
        self.more_urgent: list[TaskRunner] = []
        """The repeats for intervals wait until these are idle."""
        self._overtaken = self._started = False
        self._patience = delayed(self, _PATIENCE_MILLISECONDS, self._catch_up)
        self._idle = delayed(self, _IDLE_MILLISECONDS, self._start_repeats)

    @property
    def current(self) -> bool:
        """Whether `result` belongs to the scenario as it is now, and has all its runs."""
        return self.result is not None and self.fresh and _is_whole(self.result)

    @property
    def fresh(self) -> bool:
        """The same, but it may be an estimate from the first runs."""
        return self.result is not None and self.result.scenario == self._wanted

    def current_result(self) -> Result | None:
        return self.result if self.current else None

    def head_start(self, scenario: Scenario) -> None:
        """Set the workers going before the window redraws itself. `follow` has to come next."""
        self._wanted, self.problem, self._overtaken, self._started = scenario, "", True, True
        self._idle.stop()
        if not self._patience.isActive():
            self._catch_up()

    def follow(self, scenario: Scenario) -> None:
        if not (self._started and scenario is self._wanted):
            self.head_start(scenario)
        self._started = False
        self.changed.emit()

    def stop(self) -> None:
        self._give_up("Stopped before the runs were done.")

    def _fail(self, problem: str) -> None:
        if self._overtaken:  # it was an earlier scenario that failed, and this one may be mended
            self._catch_up()
        else:
            self._give_up(problem)

    def _give_up(self, problem: str) -> None:
        self._patience.stop()
        self._idle.stop()
        self.runner.cancel()
        if not self.current:
            self.result, self.problem = None, problem
        self.progressed.emit("", 0, 0)
        self.changed.emit()

    def _catch_up(self) -> None:
        if not self._overtaken:
            return
        self._overtaken = False
        self._patience.start()
        self.runner.cancel()
        self.runner.submit(partial(self._compute, self._wanted))
        if kernels_are_ready(self._wanted):
            self._count_runs(0, self._wanted.run.replicates)
        else:
            self.progressed.emit(
                "Starting the engine. The first use of each part compiles it…", 0, 0
            )

    def _compute(self, scenario: Scenario, job: Job) -> None:
        compile_kernels(scenario)
        progress = partial(job.send, self._count_runs)
        progress(0, scenario.run.replicates)
        start = time.monotonic()
        with self.workers(job.cancel) as workers:
            for result in growing_results(scenario, workers, progress):
                job.send(self._take, result, time.monotonic() - start)

    def _count_runs(self, done: int, total: int) -> None:
        self.progressed.emit(f"Running the ensemble: {done:,} of {total:,} runs", done, total)

    def _take(self, result: Result, seconds: float) -> None:
        self.result = result
        self._patience.stop()
        if self._overtaken:
            self._catch_up()
        elif _is_whole(result):
            self.progressed.emit("", 0, 0)
            needs_repeats = result.steps.size > 1 and engine_of(result.scenario).needs_repeats
            if needs_repeats and seconds < _SLOWEST_REPEATED_SECONDS:
                self._idle.start()
        self.changed.emit()

    def _start_repeats(self) -> None:
        assert self.result is not None
        if any(runner.busy for runner in self.more_urgent):
            self._idle.start()
            return
        self.runner.submit(partial(self._repeat, self.result))
        self._count_repeats(1)

    def _repeat(self, result: Result, job: Job) -> None:
        # One thread, to leave the rest of the computer to the run being watched.
        repeats = with_intervals(result, ENSEMBLES_FOR_INTERVALS, Workers(1, job.cancel))
        for repeated in repeats:
            job.send(self._take_repeat, repeated)

    def _take_repeat(self, result: Result) -> None:
        assert result.intervals is not None
        self.result = result
        self._count_repeats(result.intervals.ensembles)
        self.changed.emit()

    def _count_repeats(self, done: int) -> None:
        total = ENSEMBLES_FOR_INTERVALS
        text = f"Repeating the ensemble for intervals: {done} of {total}" if done < total else ""
        self.progressed.emit(text, done, total)


def _is_whole(result: Result) -> bool:
    return len(result.runs) == result.scenario.run.replicates
