"""The task runner: slow work on a QThread, with its answers delivered to the window's thread."""

import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from desktop_app.core.log import log_fault
from sim import Cancelled, InputError
from sim.execution.workers import Workers

# Compiling recurses deeply, and Qt's threads get only 512 KB on macOS.
_STACK_BYTES = 16 * 1024 * 1024

OpenWorkers = Callable[[threading.Event], Workers]
"""Called on the worker thread, with the job's `cancel`."""


class Job:
    """A task's link to the window."""

    def __init__(self, post: Callable[["Job", Callable[[], None]], None]) -> None:
        self._post = post
        # An Event, because a busy thread would never get round to a queued signal.
        self.cancel = threading.Event()

    def send(self, receiver: Callable[..., None], *values: Any) -> None:
        """Call `receiver` on the window's thread, unless the job is cancelled by then."""
        self._post(self, partial(receiver, *values))


class TaskRunner(QThread):
    """Runs tasks one after another.

    Its priority is the window's. A lower one would give way to every other program too, while the
    user waits for its answer, and while it holds locks that the window needs.
    """

    failed = Signal(str)
    """A task raised. The text is fit for the user."""
    _posted = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._tasks: queue.SimpleQueue[tuple[Job, Callable[[Job], None]] | None]
        self._tasks = queue.SimpleQueue()
        self._jobs: set[Job] = set()
        self._posted.connect(self._deliver)
        self.setStackSize(_STACK_BYTES)

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def submit(self, task: Callable[[Job], None]) -> None:
        job = Job(self._posted.emit)
        self._jobs.add(job)
        self._tasks.put((job, task))
        if not self.isRunning():
            self.start()

    def cancel(self) -> None:
        """Stop every task submitted so far, and drop whatever they still send."""
        while self._jobs:
            self._jobs.pop().cancel.set()

    def finish(self) -> None:
        """Wait for the tasks that were not cancelled, and end the thread."""
        if self.isRunning():
            self._tasks.put(None)
            self.wait()

    def run(self) -> None:
        for job, task in iter(self._tasks.get, None):
            try:
                with suppress(Cancelled):
                    if not job.cancel.is_set():
                        task(job)
            except Exception as error:
                job.send(self.failed.emit, _explain(error))
            job.send(self._jobs.discard, job)

    def _deliver(self, job: Job, call: Callable[[], None]) -> None:
        if not job.cancel.is_set():
            call()


def delayed(parent: QObject, milliseconds: int, do: Callable[[], object]) -> QTimer:
    """Each time that the timer is started, it waits so long and then calls `do`, once."""
    timer = QTimer(parent, singleShot=True, interval=milliseconds)
    timer.timeout.connect(do)
    return timer


def _explain(error: Exception) -> str:
    if isinstance(error, InputError):
        return error.brief
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Use a smaller population."
    return f"{log_fault(error)} Your scenario is unharmed."
