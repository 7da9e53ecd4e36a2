"""Where runs are done: on this computer's cores, or on a Dask cluster."""

import os
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from typing import Any, TypeVar

from sim.engine.compiling import compile_kernels
from sim.engine.memory import runs_that_fit
from sim.errors import InputError, check_cancel
from sim.scenario.model import Scenario

Answer = TypeVar("Answer")
Progress = Callable[[int, int], None]
"""Told how much is done, and of how much."""

POLL_SECONDS = 0.02
_QUEUED = 16  # for each thread, to last while the caller analyses or writes
_BACKGROUND_NICENESS = 5  # a third of a usual thread's share, so a busy computer cannot starve it


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _give_way() -> None:
    if sys.platform == "linux":  # elsewhere it would lower the whole process
        with suppress(OSError):
            os.nice(_BACKGROUND_NICENESS)


class Workers:
    """Does tasks on threads. A task is a plain function whose last argument is an Event to stop."""

    def __init__(self, threads: int | None = None, cancel: threading.Event | None = None) -> None:
        if threads is not None and threads < 1:
            raise InputError(f"Cannot run on {threads} threads. Use 1 or more.")
        self._threads = threads or available_cores()
        self._cancel = cancel

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_error: object) -> None:
        pass

    def prepare(self, scenario: Scenario) -> None:
        """Compile for a scenario on the calling thread, and use no more threads than fit."""
        self._threads = min(self._threads, runs_that_fit(scenario))
        compile_kernels(scenario)

    def check_cancel(self) -> None:
        check_cancel(self._cancel)

    def as_done(
        self, task: Callable[..., Answer], jobs: Iterable[tuple[Any, ...]]
    ) -> Generator[tuple[int, Answer], None, None]:
        """Each job's place and answer, as they finish. Jobs are taken only as they are needed."""
        stop, numbered = threading.Event(), enumerate(jobs)
        # Called from another thread, the runs must leave room for the main one, such as a window's.
        in_background = threading.current_thread() is not threading.main_thread()
        pool = ThreadPoolExecutor(self._threads, "run", _give_way if in_background else None)
        running: dict[Future[Answer], int] = {}
        try:
            while True:
                self.check_cancel()
                while len(running) < _QUEUED * self._threads and (job := next(numbered, None)):
                    running[pool.submit(task, *job[1], stop)] = job[0]
                if not running:
                    return
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            stop.set()  # on an error or Ctrl-C too
            pool.shutdown(cancel_futures=True)

    def all(
        self,
        task: Callable[..., Answer],
        jobs: list[tuple[Any, ...]],
        progress: Progress | None = None,
    ) -> list[Answer]:
        """The answers, in the order of the jobs."""
        answers: dict[int, Answer] = {}
        with closing(self.as_done(task, jobs)) as finishing:
            for place, answer in finishing:
                answers[place] = answer
                if progress:
                    progress(len(answers), len(jobs))
                self.check_cancel()
        return [answers[place] for place in range(len(jobs))]
