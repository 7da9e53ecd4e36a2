"""What many test files share."""

import os
import subprocess
import sys
from pathlib import Path

from sim import load_scenario

ROOT = Path(__file__).resolve().parent.parent


def scenario(preset="facility", **values):
    """A changed preset: disease__radius=8 sets disease.radius."""
    changes = {key.replace("__", "."): value for key, value in values.items()}
    return load_scenario(preset).with_values(changes)


def frames(simulation, steps):
    """Pairs of frames, from before and after each of the next steps."""
    after = simulation.frame()
    for _ in range(steps):
        if simulation.ended:
            return
        simulation.advance(1)
        before, after = after, simulation.frame()
        yield before, after


def outbreaklab(*arguments, cwd=None, **environment):
    """Run the real command. A variable set to None is taken out of its environment."""
    merged = {key: value for key, value in {**os.environ, **environment}.items() if value}
    return subprocess.run(
        [sys.executable, "-m", "desktop_app", *map(str, arguments)],
        capture_output=True,
        text=True,
        cwd=cwd,
        env=merged,
        timeout=180,
    )
