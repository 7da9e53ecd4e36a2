"""Memory and cancelling at ten million agents, each case in a process of its own."""

import resource
import threading
import time
from contextlib import suppress

import psutil

from sim import Cancelled, load_scenario, run
from tests.benchmarks.scale import crowd
from tests.benchmarks.timing import in_a_process, report

_AGENTS, _STEPS = 10_000_000, 20


def _scenario(world, size):
    if world == "facility":
        return crowd(size, **{"run.duration": _STEPS, "run.replicates": 1})
    values = {"population.size": size, "population.infected": size // 100, "run.replicates": 1}
    return load_scenario("planet").with_values({**values, "run.duration": _STEPS / 10})


def measure(world):
    run(_scenario(world, 100_000))  # compiles, and loads the libraries
    scenario, before = _scenario(world, _AGENTS), psutil.Process().memory_info().rss
    start = time.perf_counter()
    run(scenario)
    seconds = time.perf_counter() - start
    each = (1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / _AGENTS
    delays = []
    for share in (0.01, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8):
        cancel, start = threading.Event(), time.perf_counter()
        threading.Timer(share * seconds, cancel.set).start()
        with suppress(Cancelled):
            run(scenario, cancel=cancel)
        delays.append(time.perf_counter() - start - share * seconds)
    return seconds, each, max(delays)


def benchmark():
    print(f"\nTen million agents, {_STEPS} steps")
    met = []
    for world in ("facility", "planet"):
        seconds, each, delay = in_a_process(__name__, world)
        report(f"{world}: the run, with its set-up", seconds, "s")
        met.append(report(f"{world}: peak memory", each, "bytes an agent", at_most=100))
        met.append(report(f"{world}: slowest of eight cancels", delay, "s", at_most=1))
    return all(met)
