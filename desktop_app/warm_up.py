"""Compiling the whole engine ahead of need, with the help of other processes."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from sim import InputError
from sim.engine.compiling import all_variants, can_keep_kernels, compile_ahead, uncompiled
from sim.execution.workers import available_cores

_MOST_HELPERS, _BYTES_FOR_A_HELPER = 3, 1_500_000_000
_SECONDS_BETWEEN_LOOKS = 0.5


class Helpers:
    """Processes of the lowest priority. A busy computer starves them, so nobody waits for them."""

    def __init__(self) -> None:
        self._processes: list[subprocess.Popen[bytes]] = []

    def start(self, own_shares: int = 0) -> int:
        """Returns into how many shares the work is split. The first ones are the caller's own."""
        if self._processes or not (left := uncompiled()) or not can_keep_kernels():
            return own_shares
        fit = max(psutil.virtual_memory().available // _BYTES_FOR_A_HELPER, 1)
        shares: int = min(available_cores(), len(left), own_shares + min(_MOST_HELPERS, fit))
        with suppress(OSError):  # each part is then compiled when it is first used
            for share in range(own_shares, shares):
                self._processes.append(_start_helper(share, shares))
        return shares

    def stop(self) -> None:
        for process in self._processes:
            process.kill()  # even to end, it has to wait for its turn on a core


def _start_helper(share: int, shares: int) -> subprocess.Popen[bytes]:
    program, environment = [sys.executable], dict(os.environ)
    if not getattr(sys, "frozen", False):
        # It has to import what this process did, and nothing from the user's current folder.
        program += ["-P", "-m", "desktop_app"]
        root = str(Path(__file__).parent.parent)
        folders = (each if Path(each).is_absolute() else root for each in sys.path)
        environment["PYTHONPATH"] = os.pathsep.join(folders)
    task = f"warm-up --as-helper --share {share} {shares} --parent {os.getpid()}"
    return subprocess.Popen(
        [*program, *task.split()],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=environment,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def work_as_a_helper(share: int, shares: int, parent: int | None) -> None:
    if parent:
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    with suppress(psutil.Error):
        psutil.Process().nice(
            19 if os.name == "posix" else getattr(psutil, "IDLE_PRIORITY_CLASS", 0)
        )
    for _ in _compile_what_is_left(share, shares):
        pass


def _end_with(pid: int) -> None:
    """A parent that is killed cannot stop its helpers."""
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(0)  # compiling cannot be interrupted


def compile_everything() -> Iterator[str]:
    """Yields a line of progress for each part that this process has compiled."""
    if not can_keep_kernels():
        raise InputError("The cache cannot be written. Set NUMBA_CACHE_DIR to a folder that can.")
    helpers = Helpers()
    try:
        for name in _compile_what_is_left(0, helpers.start(own_shares=1)):
            yield f"Compiled: {name}; {len(uncompiled())} of {len(all_variants())} parts left"
    finally:
        helpers.stop()
    if uncompiled():
        raise InputError(
            "The compiled engine could not be kept. Check that the cache's disk has room, and "
            "that numba has the version in packaging/requirements.txt."
        )


def _compile_what_is_left(share: int, shares: int) -> Iterator[str]:
    """Its own share first. Then the others' from the far end, which they reach last."""
    from sim.charts.dots import compile_dots  # imported late, like all that needs numba

    compile_dots()
    variants = list(all_variants())
    own = variants[share::shares]
    for variant in (*own, *(each for each in reversed(variants) if each not in own)):
        if variant in uncompiled() and can_keep_kernels():
            compile_ahead(variant)
            yield variant.name
