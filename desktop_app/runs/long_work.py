"""Work that the user starts, follows and can cancel."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from desktop_app.core.worker import Job, TaskRunner
from sim.execution.workers import Progress

_SECONDS_BETWEEN_REPORTS = 0.1
_SECONDS_BEFORE_ESTIMATING = 1.0


class LongWork(QObject):
    changed = Signal()
    """It began or ended, or has got further."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self.end)
        self.running, self.problem = False, ""
        self.done = self.total = 0
        self._first: tuple[float, int] | None = None

    def begin(self, task: Callable[[Job, Progress], None]) -> None:
        def work(job: Job) -> None:
            reported = 0.0

            def progress(done: int, total: int) -> None:
                nonlocal reported
                if time.monotonic() > reported + _SECONDS_BETWEEN_REPORTS:
                    reported = time.monotonic()
                    job.send(self._count, done, total)

            task(job, progress)
            job.send(self.end)

        self.runner.cancel()
        self.running, self.problem, self.done, self.total, self._first = True, "", 0, 0, None
        self.runner.submit(work)
        self.changed.emit()

    def end(self, problem: str = "") -> None:
        self.runner.cancel()
        self.running, self.problem = False, problem
        self.changed.emit()

    def status(self, counted: str) -> str:
        """Such as "120 of 600 runs, about 8 s left"."""
        if not self._first:
            return "Starting…"
        text, (began, done_then) = f"{self.done} of {self.total} {counted}", self._first
        taken = time.monotonic() - began
        if taken < _SECONDS_BEFORE_ESTIMATING or self.done <= done_then:
            return text
        left = taken * (self.total - self.done) / (self.done - done_then)
        amount = f"{left / 60:.0f} min" if left < 5400 else f"{left / 3600:.1f} h"
        amount = f"{left:.0f} s" if left < 90 else amount
        return f"{text}, about {amount} left"

    def _count(self, done: int, total: int) -> None:
        self._first = self._first or (time.monotonic(), done)
        self.done, self.total = done, total
        self.changed.emit()
