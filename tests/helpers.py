"""What many test files share."""

import os
import sys
from pathlib import Path

import numpy as np
from typer.testing import CliRunner

from sim import Simulation, State, load_scenario
from sim.scenario.model import Scenario
from sim.scenario.settings import parameter_in
from tests.patience import run_process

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


def brute_force_infectors(frame, played):
    """For each agent, the nearest infectious one within the radius if it is susceptible, or −1."""
    positions, world = frame.positions.astype(np.float64), played.world
    gaps = np.abs(positions[:, None] - positions[None])
    if world.kind == "facility" and world.boundary == "periodic":
        gaps = np.minimum(gaps, np.float32([world.width, world.height]) - gaps)
    squared = (gaps**2).sum(axis=2)
    squared[:, frame.states != State.INFECTIOUS] = np.inf
    caught = (squared.min(axis=1) <= played.disease.radius**2) & (frame.states == State.SUSCEPTIBLE)
    return np.where(caught, squared.argmin(axis=1), -1)


def finished(played, replicate=0):
    """A run taken to its end."""
    simulation = Simulation(played, replicate)
    simulation.advance()
    return simulation


def outbreaklab(*arguments, cwd=None, seconds=300, **environment):
    """Run the real command. A variable set to None is taken out of its environment."""
    merged = {**os.environ, "PYTHONPATH": str(ROOT), **environment}
    command = [sys.executable, "-P", "-m", "desktop_app", *map(str, arguments)]
    return run_process(
        command, seconds, cwd=cwd, env={key: value for key, value in merged.items() if value}
    )


def command(*arguments):
    """The same in this process, which is quicker. It has to succeed."""
    from desktop_app.command_line import app

    done = CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


def files_in(folder):
    """The bytes of every file under a folder."""
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths}


FACILITY_POLICIES = list(parameter_in(Scenario(), "policies.1.kind").options)
