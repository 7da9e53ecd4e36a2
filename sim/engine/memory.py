"""Refusing at once a population that would run the computer out of memory."""

import psutil

from sim.errors import InputError
from sim.scenario.model import Scenario

BYTES_PER_AGENT = 70
"""An upper bound for one run, at any radius."""


def runs_that_fit(scenario: Scenario) -> int:
    """How many runs fit in memory at once: at least one, or this raises an InputError."""
    free: int = psutil.virtual_memory().available
    needed = scenario.population.size * BYTES_PER_AGENT
    if needed > free:
        problem = (
            f"{scenario.population.size:,} agents need about {needed / 1e9:.1f} GB of memory, and "
            f"{free / 1e9:.1f} GB are free. Use at most {free // BYTES_PER_AGENT:,} agents."
        )
        raise InputError(f"population.size: {problem}", key="population.size", brief=problem)
    return free // needed
