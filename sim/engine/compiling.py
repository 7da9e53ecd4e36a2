"""Getting the engine ready. Several processes can share the work through the cache."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from sim.engine.simulation import Simulation
from sim.engine.variants import VARIANTS, Variant, variant_of
from sim.scenario.model import Scenario

_SECONDS_BETWEEN_LOOKS, _LONGEST_WAIT_SECONDS = 0.1, 90
_compiling = threading.Lock()
_loaded: set[Variant] = set()


def is_compiling() -> bool:
    return _compiling.locked()


def kernels_are_ready(scenario: Scenario) -> bool:
    return variant_of(scenario) in _loaded


def compile_kernels(scenario: Scenario) -> None:
    """Load or compile, on the calling thread, the kernels that a scenario needs."""
    load(variant_of(scenario))


def load(variant: Variant) -> None:
    """If another process is compiling it, waiting for that is quicker than starting afresh."""
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    while variant not in _loaded:
        if not _load_unless_claimed(variant, insist=time.monotonic() > deadline):
            time.sleep(_SECONDS_BETWEEN_LOOKS)


def uncompiled() -> list[Variant]:
    """Those that the cache lacks."""
    return [each for each in VARIANTS if not os.path.exists(_note(each, "done"))]  # noqa: PTH110 - Path.exists can raise


def can_keep_kernels() -> bool:
    with suppress(OSError):
        (folder := _note(VARIANTS[0], "done").parent).mkdir(parents=True, exist_ok=True)
        return os.access(folder, os.W_OK)
    return False


def compile_the_unclaimed() -> Iterator[Variant]:
    """Compile what no other process is working on, yielding each when it is done."""
    for variant in VARIANTS:
        if variant in uncompiled() and _load_unless_claimed(variant):
            yield variant


def _load_unless_claimed(variant: Variant, *, insist: bool = False) -> bool:
    with _compiling:
        if variant in _loaded:
            return True
        claim, done = _note(variant, "claim"), _note(variant, "done")
        if variant in uncompiled() and not (_claim(claim) or insist):
            return False
        try:
            Simulation(variant.small_scenario())
            _loaded.add(variant)
            with suppress(OSError):
                done.touch()
        finally:
            with suppress(OSError):
                claim.unlink()
        return True


def _note(variant: Variant, kind: str) -> Path:
    from sim.engine.kernels.cache import kernel_folder  # imported late: it loads numba

    return kernel_folder(variant.world == "building") / f"{variant.name.replace(' ', '-')}.{kind}"


def _claim(file: Path) -> bool:
    """False if a live process has it. Without a cache to share, each process is on its own."""
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x") as text:
            text.write(_identity(os.getpid()))
    except FileExistsError:
        if _is_held(file):
            return False
        with suppress(OSError):
            file.write_text(_identity(os.getpid()))
    except OSError:
        pass
    return True


def _is_held(file: Path) -> bool:
    with suppress(OSError, ValueError, psutil.Error):
        if owner := file.read_text():
            return owner == _identity(int(owner.partition(" ")[0]))
        return time.time() - file.stat().st_mtime < 1  # it is just being written
    return False


def _identity(pid: int) -> str:
    """A process's number alone could be that of a later one."""
    process = psutil.Process(pid)
    return f"{pid} {process.create_time():.0f} {process.status() == psutil.STATUS_ZOMBIE}"
