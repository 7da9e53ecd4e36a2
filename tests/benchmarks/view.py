"""Frames per second of the real window on software OpenGL, while a run plays."""

import json
import subprocess
import sys
import time

from tests.benchmarks.timing import virtual_display

CASES = [
    ("planet, 20,000 agents", "planet", {"disease.infectious_time": 1e3, "run.duration": 1e3}, 25),
    ("earth, 20,000 agents", "earth", {}, 25),
]
_SECONDS = 5


def measure(preset, changes):
    from PySide6.QtCore import QTimer

    from desktop_app.document import Document
    from desktop_app.preferences import Preferences
    from desktop_app.startup import Application
    from desktop_app.theme import theme
    from desktop_app.window import MainWindow
    from sim import load_scenario

    application = Application([])
    theme().choose("dark")
    scenario = load_scenario(preset).with_values({"run.replicates": 1, **changes})
    window = MainWindow(Document(scenario), Preferences())
    window.resize(1366, 740)
    window.show()
    simulate, swaps = window.simulate, []
    simulate.start()
    while not (simulate.ensemble.current and simulate.playback.moment):
        application.processEvents()
    simulate.ensemble.stop()
    simulate.world.view.frameSwapped.connect(lambda: swaps.append(simulate.playback.moment))
    simulate.playback.set_speed(60)
    simulate.playback.play()
    QTimer.singleShot(1000 * _SECONDS, application.exit)
    start = time.perf_counter()
    application.exec()
    # Only frames that show a new step count.
    print(len({moment.frame.step for moment in swaps}) / (time.perf_counter() - start))
    window.close_without_asking()
    window.wait_for_workers()


def benchmark():
    print("\nThe window at 1366 × 740 on software OpenGL, in frames/s")
    well = True
    with virtual_display() as environment:
        for title, preset, changes, target in CASES:
            command = [sys.executable, "-m", __name__, preset, json.dumps(changes)]
            rate = float(subprocess.check_output(command, env=environment))
            print(f"  {title:44}{rate:6.0f}   target {target}", "MISSED" * (rate < target))
            well &= rate >= target
    return well


if __name__ == "__main__":
    measure(sys.argv[1], json.loads(sys.argv[2]))
