"""Refusing at once a population that would run the computer out of memory."""

import psutil

from sim.errors import InputError
from sim.scenario.model import Scenario

_BYTES_PER_AGENT = 70
_BYTES_BESIDES = 500_000


def bytes_per_run(scenario: Scenario) -> int:
    """An upper bound, at any radius."""
    return scenario.population.size * _BYTES_PER_AGENT + _BYTES_BESIDES


def runs_that_fit(scenario: Scenario) -> int:
    """How many runs fit in memory at once: at least one, or this raises an InputError."""
    free, needed, size = _free_bytes(), bytes_per_run(scenario), scenario.population.size
    if needed > free:
        problem = (
            f"{size:,} agents need about {needed / 1e9:.1f} GB of memory, and "
            f"{free / 1e9:.1f} GB are free. Use at most {size * free // needed:,} agents."
        )
        raise InputError(f"population.size: {problem}", key="population.size", brief=problem)
    return free // needed


def _free_bytes() -> int:
    return int(psutil.virtual_memory().available)
