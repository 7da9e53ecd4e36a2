"""Waiting that gives up on a hang, and not on a busy computer or on compiling."""

import subprocess
import time
from contextlib import suppress

import psutil

from sim.engine.compiling import is_compiling
from sim.execution.workers import available_cores


def wait_for(condition, seconds=90, pause=lambda: time.sleep(0.01)):
    """The seconds are a quiet computer's: with three busy threads a core, three count as one."""
    while not condition():
        assert seconds > 0, "It did not happen."
        before = time.monotonic()
        pause()
        if not is_compiling():
            crowding = max(psutil.getloadavg()[0] / available_cores(), 1)
            seconds -= (time.monotonic() - before) / crowding


def run_process(command, seconds=300, **options):
    """Like `subprocess.run`, with its output as text. There is time for it to compile an engine."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes, **options) as process:
        output = []

        def listen():
            with suppress(subprocess.TimeoutExpired):
                output.extend(process.communicate(timeout=1))

        try:
            wait_for(lambda: output, seconds, listen)
        finally:
            process.kill()
    return subprocess.CompletedProcess(command, process.returncode, *output)
