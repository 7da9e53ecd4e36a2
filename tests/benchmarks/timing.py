"""Timing whole runs, and printing them beside their baselines."""

import os
import time
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from pyvirtualdisplay import Display
from scipy import stats

from sim import Simulation

_ROUNDS = 3


@dataclass
class Timing:
    agent_steps_per_second: float
    outcomes: list


def ours(scenario, seed):
    """The product's own run, set-up included, as the number ever infected at each step."""
    simulation = Simulation(scenario, replicate=seed)
    simulation.advance()
    return simulation.curves()["ever_infected"]


def measure(simulate, scenario, runs, outcome):
    """The best of a few rounds, since other work on the machine only ever slows one down."""
    simulate(scenario, 0)  # compiles
    rates, outcomes = [], []
    for seeds in np.array_split(np.arange(runs), _ROUNDS):
        start = time.perf_counter()
        curves = [simulate(scenario, int(seed)) for seed in seeds]
        seconds = time.perf_counter() - start
        rates.append(sum(len(curve) - 1 for curve in curves) * scenario.population.size / seconds)
        outcomes += map(outcome, curves)
    return Timing(max(rates), outcomes)


def compare(title, scenario, runs, outcome, baselines):
    """Print the product against (name, function, runs, target) baselines. True if all is well."""
    product = measure(ours, scenario, runs, outcome)
    print(f"\n{title}")
    print(f"  {'':22}{'M agent-steps/s':>16}{'ratio':>8}{'target':>8}   mean outcome")
    print(
        f"  {'Outbreak Lab':22}{product.agent_steps_per_second / 1e6:16.1f}{'':16}", _mean(product)
    )
    well = True
    for name, simulate, baseline_runs, target in baselines:
        other = measure(simulate, scenario, baseline_runs, outcome)
        ratio = product.agent_steps_per_second / other.agent_steps_per_second
        same = stats.ttest_ind(product.outcomes, other.outcomes).pvalue > 1e-3
        faults = ["MISSED"] * (ratio < target) + ["ANOTHER MODEL"] * (not same)
        speed = other.agent_steps_per_second / 1e6
        print(f"  {name:22}{speed:16.1f}{ratio:7.1f}×{target:7}×", _mean(other), *faults)
        well &= not faults
    return well


@contextmanager
def virtual_display():
    """The environment for a process that is to draw with software OpenGL."""
    with Display(size=(1366, 768), manage_global_env=False) as display:
        yield {**os.environ, "DISPLAY": display.new_display_var, "LIBGL_ALWAYS_SOFTWARE": "1"}


def _mean(timing):
    return f"  {np.mean(timing.outcomes):.0f} ± {stats.sem(timing.outcomes):.0f}"
