"""Runs on a Dask cluster, if the user names one."""

import hashlib
import logging
import re
import threading
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from functools import cache
from pathlib import Path
from typing import Any

from sim.engine.compiling import compile_kernels
from sim.errors import InputError
from sim.execution.workers import POLL_SECONDS, Answer, Workers
from sim.registry import engine_of
from sim.scenario.model import Scenario
from sim.version import __version__

_CONNECT_SECONDS = 3
_SECONDS_WITHOUT_WORKERS = 30
_SECONDS_BETWEEN_CHECKS = 1
_MOST_TRIES = 4


@cache
def edition() -> str:
    """The version, with a digest of the code: two checkouts of one version can differ."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.parent.rglob("*.py")):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} ({digest.hexdigest()[:8]})"


class _Unwanted(threading.Event):
    """It is set once the scheduler has told the worker that nobody waits for its task any more."""

    def __init__(self) -> None:
        from distributed import get_worker

        super().__init__()
        self._worker = get_worker()
        self._key = self._worker.get_current_task()

    def is_set(self) -> bool:
        task = self._worker.state.tasks.get(self._key)
        return task is None or task.state == "cancelled"


def _on_worker(expected: str, task: Callable[..., Answer], *job: Any) -> Answer:
    if edition() != expected:  # a worker can join at any time
        raise _other_edition("A worker", edition(), expected)
    compile_kernels(job[0])
    return task(*job, _Unwanted())


def _other_edition(who: str, theirs: str, ours: str) -> InputError:
    return InputError(
        f"{who} has Outbreak Lab {theirs}, and this is {ours}. Install the same one everywhere."
    )


class Cluster(Workers):
    """Every job's first argument is its scenario."""

    def __init__(self, address: str, cancel: threading.Event | None) -> None:
        super().__init__(None, cancel)
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "A scheduler needs Dask, which is not installed. Run "
                'python3 packaging/launch.py cluster, or install "outbreaklab[cluster]".'
            ) from None
        if not re.fullmatch(r"((tcp|tls)://)?[^\s/]+:\d{1,5}", address):
            raise InputError(f'"{address}" is no address. Write it as in tcp://127.0.0.1:8786.')
        self._address = address
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # we explain for ourselves
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError):
            raise self._unreachable() from None
        try:
            self._check_workers()
        except BaseException:
            self._client.close()
            raise

    def __exit__(self, *_error: object) -> None:
        self._client.close()

    def prepare(self, scenario: Scenario) -> None:
        """Refuse a run that no worker has the memory for. They compile for themselves."""
        if 0 < self._most_memory < (needed := engine_of(scenario).bytes_per_run(scenario)):
            raise InputError(
                f"A run needs about {needed / 1e9:.2g} GB of memory, and the largest worker has "
                f"{self._most_memory / 1e9:.2g} GB. Use fewer agents, or raise --memory-limit."
            )

    def as_done(
        self, task: Callable[..., Answer], jobs: Iterable[tuple[Any, ...]]
    ) -> Generator[tuple[int, Answer], None, None]:
        from distributed import KilledWorker

        numbered, tries = enumerate(jobs), Counter[int]()
        running: dict[Any, tuple[int, tuple[Any, ...]]] = {}

        def submit(place: int, job: tuple[Any, ...]) -> None:
            running[self._client.submit(_on_worker, edition(), task, *job, pure=False)] = place, job

        checked = staffed = time.monotonic()
        try:
            while True:
                self.check_cancel()
                while len(running) < 8 * self._threads and (job := next(numbered, None)):
                    submit(*job)
                if not running:
                    return
                done = [
                    each for each in running if each.status in ("finished", "error", "cancelled")
                ]
                for future, answers in zip(done, self._answers(done), strict=True):
                    place, arguments = running.pop(future)
                    if answers:
                        yield place, answers[0]
                        continue
                    tries[place] += 1  # a restart of the cluster has cancelled it
                    if tries[place] == _MOST_TRIES:
                        raise InputError(
                            f"The scheduler {self._address} keeps dropping the runs, as if it were "
                            "restarted again and again. Try once it is steady."
                        )
                    submit(place, arguments)
                if not done:
                    time.sleep(POLL_SECONDS)
                if time.monotonic() > checked + _SECONDS_BETWEEN_CHECKS:
                    checked = time.monotonic()
                    staffed = checked if self._count_threads() else staffed
                    if checked > staffed + _SECONDS_WITHOUT_WORKERS:
                        raise self._no_workers()
        except InputError:
            raise
        except (KilledWorker, MemoryError):
            raise InputError(
                "Every worker that tried one of the runs died, most likely for want of memory. Use "
                "fewer agents, or give the workers a higher --memory-limit or fewer threads."
            ) from None
        except Exception:
            if self._client.status != "running":
                raise self._unreachable() from None
            raise
        finally:
            running.clear()  # Dask forgets a task once nobody holds its future

    def _answers(self, futures: list[Any]) -> list[list[Any]]:
        """For each future, a list with its answer, or an empty one if it was cancelled."""
        try:
            return [[answer] for answer in self._client.gather(futures)]
        except CancelledError:
            if len(futures) == 1:
                return [[]]
            return [self._answers([each])[0] for each in futures]

    def _count_threads(self) -> int:
        if self._client.status != "running":
            raise self._unreachable()
        threads = sum(self._client.nthreads().values())
        self._threads = max(threads, 1)
        return int(threads)

    def _check_workers(self) -> None:
        if not self._count_threads():
            raise self._no_workers()
        workers = self._client.scheduler_info(n_workers=-1)["workers"].values()
        limits = [each["memory_limit"] or 0 for each in workers]
        self._most_memory = max(limits, default=0) * all(limits)  # 0 is no limit
        for worker, theirs in self._client.run(edition, on_error="return").items():
            if not isinstance(theirs, str):
                raise InputError(
                    f"The worker {worker} cannot load Outbreak Lab. Install {__version__} there."
                )
            if theirs != edition():
                raise _other_edition(f"The worker {worker}", theirs, edition())

    def _no_workers(self) -> InputError:
        address = self._address
        return InputError(f"The scheduler {address} has no workers. Run dask worker {address}.")

    def _unreachable(self) -> InputError:
        return InputError(
            f"The scheduler {self._address} does not answer. Check the address, and that "
            "dask scheduler runs there."
        )


def open_workers(
    threads: int | None, scheduler: str | None, cancel: threading.Event | None
) -> Workers:
    """For a `with` statement. Work on them raises Cancelled soon after `cancel` is set."""
    if not scheduler:
        return Workers(threads, cancel)

    return Cluster(scheduler, cancel)
