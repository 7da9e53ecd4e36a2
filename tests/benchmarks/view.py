"""Frames per second of the real window on software OpenGL, while a run plays."""

import time

from tests.benchmarks.timing import in_a_process, report, virtual_display

_SIDE = {20_000: 1341, 1_000_000: 9482}
_ENDLESS = {"disease.model": "SIS", "population.infected": 200, "run.duration": 60_000}


def _facility(size):
    return {
        **_ENDLESS,
        "population.size": size,
        "world.width": _SIDE[size],
        "world.height": _SIDE[size],
    }


CASES = [
    ("facility, 20,000 agents, from step 500", "facility", _facility(20_000), 500, 30),
    ("facility, 20,000 agents, from step 50,000", "facility", _facility(20_000), 50_000, 30),
    (
        "planet, 20,000 agents",
        "planet",
        {"disease.infectious_time": 1e3, "run.duration": 100},
        0,
        30,
    ),
    ("Earth, 20,000 agents", "earth", {}, 0, 30),
    (
        "Earth by country, 100,000 agents",
        "earth-countries",
        {"run.time_step": 0.25, "disease.probability": 0.105},
        100,
        30,
    ),
    (
        "Earth by country, a million agents",
        "earth-countries",
        {"population.size": 1_000_000},
        30,
        15,
    ),
    (
        "facility, a million agents, as a sample",
        "facility",
        {**_facility(1_000_000), "run.duration": 400},
        0,
        15,
    ),
]
_SECONDS = 4


def measure(preset, changes, step):
    from sim import load_scenario
    from tests.benchmarks.live_window import LiveWindow

    live = LiveWindow(load_scenario(preset).with_values({"run.replicates": 1, **changes}))
    simulate, shown = live.simulate, set()
    simulate.start()
    live.wait_for_results()
    simulate.ensemble.stop()
    simulate.playback.seek(step)
    live.wait(lambda: simulate.playback.snapshot.frame.step == step)
    # Only frames that show a new step count.
    simulate.world.view.frameSwapped.connect(
        lambda: shown.add(simulate.playback.snapshot.frame.step)
    )
    simulate.playback.set_speed(60)
    simulate.playback.play()
    start = time.perf_counter()
    live.wait(seconds=_SECONDS)
    rate = len(shown) / (time.perf_counter() - start)
    live.close()
    return rate


def benchmark():
    print("\nThe window at 1366 × 740 on software OpenGL")
    with virtual_display() as environment:
        met = [
            report(
                title,
                in_a_process(__name__, *case, environment=environment),
                "frames/s",
                at_least=target,
            )
            for title, *case, target in CASES
        ]
    return all(met)
