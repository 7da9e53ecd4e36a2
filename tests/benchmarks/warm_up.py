"""On a new installation: how long an engine is waited for, two minutes after the window opened."""

import tempfile
import time

from tests.benchmarks.timing import in_a_process, report, virtual_display

_OPEN_FOR_SECONDS = 120


def measure():
    opened = time.perf_counter()
    from desktop_app.startup import warm_up_behind
    from desktop_app.warm_up import Helpers
    from sim import load_scenario, presets
    from sim.engine.compiling import uncompiled
    from sim.scenario.model import same_runs
    from tests.benchmarks.live_window import LiveWindow

    live, helpers, waits = LiveWindow(load_scenario("facility")), Helpers(), {}
    warm_up_behind(live.window, helpers)
    live.simulate.start()
    live.wait_for_results()
    while uncompiled() and time.perf_counter() < opened + _OPEN_FOR_SECONDS:
        live.wait(seconds=1)
    ready = time.perf_counter() - opened
    for name, preset in presets().items():
        for policies in (preset.policies, [{}]):
            scenario = preset.with_values({"policies": policies})
            if scenario == live.window.document.scenario:
                continue
            start, playback = time.perf_counter(), live.simulate.playback
            live.window.document.replace(scenario)
            live.wait(
                lambda now=playback, new=scenario: (
                    now.snapshot and same_runs(now.snapshot.scenario, new)
                )
            )
            waits[f"{name}, {len(policies)} policies"] = time.perf_counter() - start
    helpers.stop()
    live.close()
    return ready, max(waits.items(), key=lambda each: each[1])


def benchmark():
    print("\nA new installation")
    with virtual_display() as environment, tempfile.TemporaryDirectory() as cache:
        ready, (name, wait) = in_a_process(
            __name__, environment={**environment, "NUMBA_CACHE_DIR": cache}
        )
    met = [
        report("every engine is compiled after", ready, "s", at_most=_OPEN_FOR_SECONDS),
        report(f"longest wait for a first picture then ({name})", wait, "s", at_most=2),
    ]
    return all(met)
