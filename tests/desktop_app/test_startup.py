"""The program as a whole process: starting, and ending at awkward times."""

import os
import sys

import pytest
from PySide6.QtGui import QImage

from desktop_app.core.theme import LIGHT
from tests.desktop_app.user import pixels, share_of
from tests.helpers import outbreaklab
from tests.patience import run_process

pytestmark = pytest.mark.slow

# Closes the window, as its close button does, once the condition holds.
CLOSE_WHEN = """
import sys
from PySide6.QtCore import QTimer
from desktop_app import main, startup

class Window(startup.MainWindow):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.timer = QTimer(self, interval=20, timeout=self.look)
        self.timer.start()

    def look(self):
        playback = self.simulate.playback
        if {condition}:
            print("closing")
            self.timer.stop()
            self.close()

startup.MainWindow = Window
main.main()
"""
MOMENTS = {
    "compiling": (
        "'sim.worlds.agents.engine.kernels.stepping' in sys.modules and not playback.snapshot",
        [],
    ),
    "running": ("playback.snapshot and playback.snapshot.frame.step > 3", ["--play"]),
    "paused": ("playback.snapshot", []),
}


@pytest.mark.parametrize("moment", MOMENTS)
def test_closing_exits_cleanly(moment, tmp_path):
    condition, flags = MOMENTS[moment]
    cache = {"NUMBA_CACHE_DIR": str(tmp_path)} if moment == "compiling" else {}
    script = CLOSE_WHEN.format(condition=condition)
    (tmp_path / "long.toml").write_text("[run]\nreplicates = 10000")
    done = run_process(
        [sys.executable, "-c", script, "gui", tmp_path / "long.toml", *flags],
        env={**os.environ, **cache},
    )
    assert (done.returncode, done.stdout) == (0, "closing\n")
    assert "Traceback" not in done.stderr and "QThread" not in done.stderr


@pytest.mark.parametrize("platform", ["xcb", "offscreen"])
def test_a_screenshot_with_and_without_opengl(platform, tmp_path):
    done = outbreaklab("gui", "--screenshot", tmp_path / "w.png", QT_QPA_PLATFORM=platform)
    assert done.returncode == 0 and "Traceback" not in done.stderr
    floor = share_of(pixels(QImage(str(tmp_path / "w.png"))), LIGHT.floor, 0)
    assert (floor > 0.1) == (platform == "xcb")


def test_without_a_display_the_default_scenario_is_run(tmp_path):
    done = outbreaklab(cwd=tmp_path, DISPLAY=None, WAYLAND_DISPLAY=None, QT_QPA_PLATFORM=None)
    assert done.returncode == 0 and "no display" in done.stdout and "Knee point" in done.stdout
    assert {"curves.csv", "figure.png"} <= {
        file.name for file in (tmp_path / "outbreaklab-results").iterdir()
    }
