"""Timing whole runs, and printing them beside their baselines."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from pyvirtualdisplay import Display
from scipy import stats

from sim import Simulation

_ROUNDS = 6


@dataclass
class Timing:
    agent_steps_per_second: float = 0
    outcomes: list = field(default_factory=list)


def ours(scenario, seed):
    """The product's own run, set-up included, as the number ever infected at each step."""
    simulation = Simulation(scenario, replicate=seed)
    simulation.advance()
    return simulation.curves()["ever_infected"]


def measure(cases, outcome=len):
    """Time (simulate, scenario, runs) cases in turns, and keep each one's best round.

    Other work on the machine comes and goes, and only ever slows a round down.
    """
    timings = [Timing() for _ in cases]
    for simulate, scenario, _ in cases:  # compiles
        simulate(scenario.with_values({"run.duration": 2 * scenario.run.time_step}), 0)
    for turn in range(_ROUNDS):
        for (simulate, scenario, runs), timing in zip(cases, timings, strict=True):
            start = time.perf_counter()
            curves = [simulate(scenario, seed) for seed in range(turn, runs, _ROUNDS)]
            seconds = time.perf_counter() - start
            rate = sum(len(curve) - 1 for curve in curves) * scenario.population.size / seconds
            timing.agent_steps_per_second = max(timing.agent_steps_per_second, rate)
            timing.outcomes += map(outcome, curves)
    return timings


def compare(title, scenario, runs, outcome, baselines, move_only=None):
    """Print the product against (name, function, runs, target) baselines. True if all is well."""
    cases = [(ours, scenario, runs), *((each[1], scenario, each[2]) for each in baselines)]
    if move_only:
        cases.append((move_only, scenario, runs))
    product, *others = measure(cases, outcome)
    speed = product.agent_steps_per_second
    print(f"\n{title}")
    print(f"  {'':24}{'M agent-steps/s':>16}{'ratio':>9}{'target':>8}   mean outcome")
    print(f"  {'Outbreak Lab':24}{speed / 1e6:16.1f}{'':17}", _mean(product))
    well = True
    for (name, _, _, target), other in zip(baselines, others, strict=False):
        ratio = speed / other.agent_steps_per_second
        same = stats.ttest_ind(product.outcomes, other.outcomes).pvalue > 1e-3
        faults = []
        if ratio < (target or 0):
            faults.append("MISSED")
        if not same:
            faults.append("ANOTHER MODEL")
        wanted = f"{target}×" if target else ""
        print(
            f"  {name:24}{speed / ratio / 1e6:16.2f}{ratio:8.1f}×{wanted:>8}", _mean(other), *faults
        )
        well &= not faults
    if move_only:
        fastest = others[-1].agent_steps_per_second
        print(f"  {'the move-only loop':24}{fastest / 1e6:16.1f}{speed / fastest:8.2f}×   aim 0.5×")
    return well


def report(name, figure, unit, *, at_most=None, at_least=None):
    """Print a figure beside its target. True if it meets it."""
    met = figure <= at_most if at_most else figure >= at_least if at_least else True
    target = f"at most {at_most:g}" if at_most else f"at least {at_least:g}" if at_least else ""
    print(f"  {name:52}{figure:8.3g} {unit:16}{target}", "" if met else "MISSED", flush=True)
    return met


def in_a_process(module, *arguments, environment=None):
    """What a module's `measure` returns in a fresh interpreter."""
    code = f"import json, {module} as m; print(json.dumps(m.measure(*{arguments!r})))"
    return json.loads(subprocess.check_output([sys.executable, "-c", code], env=environment))


@contextmanager
def virtual_display():
    """The environment for a process that is to draw with software OpenGL."""
    with (
        Display(size=(1366, 768), manage_global_env=False) as display,
        tempfile.TemporaryDirectory() as home,
    ):
        private = {"XDG_DATA_HOME": home, "XDG_CONFIG_HOME": home, "XDG_STATE_HOME": home}
        yield {
            **os.environ,
            **private,
            "DISPLAY": display.new_display_var,
            "LIBGL_ALWAYS_SOFTWARE": "1",
        }


def _mean(timing):
    return f"  {np.mean(timing.outcomes):.0f} ± {stats.sem(timing.outcomes):.0f}"
