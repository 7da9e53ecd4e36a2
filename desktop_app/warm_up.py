"""Compiling the whole engine ahead of need, in other processes."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress

import psutil

from sim.engine.compiling import can_keep_kernels, compile_the_unclaimed, uncompiled
from sim.engine.simulation import Simulation
from sim.engine.variants import VARIANTS
from sim.execution.workers import available_cores

_MOST_HELPERS, _BYTES_FOR_A_HELPER = 3, 1_500_000_000


class Helpers:
    """Processes of the lowest priority, so that the window's own work goes first."""

    def __init__(self) -> None:
        self._processes: list[subprocess.Popen[bytes]] = []

    def start(self, spare_cores: int = 0) -> None:
        if self._processes or not (uncompiled() and can_keep_kernels()):
            return
        fit = psutil.virtual_memory().available // _BYTES_FOR_A_HELPER
        program = [sys.executable] + ["-m", "desktop_app"] * (not getattr(sys, "frozen", False))
        quiet = subprocess.DEVNULL
        with suppress(OSError):  # each part is then compiled when it is first used
            for _ in range(
                min(available_cores() - spare_cores, _MOST_HELPERS, len(uncompiled()), max(fit, 1))
            ):
                self._processes.append(
                    subprocess.Popen(
                        [*program, "warm-up", "--as-helper"],
                        stdin=quiet,
                        stdout=quiet,
                        stderr=quiet,
                        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                    )
                )

    def stop(self) -> None:
        for process in self._processes:
            process.kill()
            process.wait()


def work_as_a_helper() -> None:
    with suppress(psutil.Error):
        psutil.Process().nice(
            19 if os.name == "posix" else getattr(psutil, "IDLE_PRIORITY_CLASS", 0)
        )
    for _ in compile_share():
        pass


def compile_share() -> Iterator[str]:
    """Compile what no other process is working on, yielding each part's name when it is done."""
    from sim.charts.dots import compile_dots  # imported late, like all that needs numba

    compile_dots()
    # A run drops the agents who are immune, and that has kernels of its own.
    mostly_immune = {"population.size": 200, "population.susceptible_share": 0.1}
    for variant in compile_the_unclaimed():
        if variant.world in ("facility", "planet") and not variant.freezes:
            Simulation(variant.small_scenario().with_values(mostly_immune)).advance(2)
        yield variant.name


def parts_left() -> str:
    return f"{len(uncompiled())} of {len(VARIANTS)} parts left"
