"""The runs of a building that observed counts are compared with."""

import math
import threading

import numpy as np

from sim.analysis.tanh_fit import Floats
from sim.engine.building.counting import counts_at
from sim.engine.building.model import model_of
from sim.engine.building.runner import batches
from sim.engine.states import EVER_INFECTED
from sim.scenario.derived import last_step
from sim.scenario.model import Scenario

_POINTS, _LONGEST_DAYS = 150, 730
_FEWEST_KEPT = 0.02  # as a share of the runs


def long_enough(scenario: Scenario, steps: float) -> Scenario:
    days = min(math.ceil(steps * scenario.run.time_step), _LONGEST_DAYS)
    return (
        scenario if days <= scenario.run.duration else scenario.with_values({"run.duration": days})
    )


def curves_like(
    scenario: Scenario, runs: int, least_rise: float, stop: threading.Event
) -> tuple[Floats, Floats, float]:
    """Some steps; the number ever infected at them, with a row for each run that is kept; and the
    share of the runs that rise by `least_rise` or more.

    Most first cases infect nobody, but only an outbreak that took off gets recorded. So only the
    runs that rise so far are kept; or the largest few, if hardly any does.
    """
    model, steps = (
        model_of(scenario),
        np.unique(np.arange(_POINTS + 1) * last_step(scenario) // _POINTS),
    )
    parts = (
        counts_at(model, batch, steps, [EVER_INFECTED])
        for batch in batches(model, range(runs), stop)
    )
    rows = np.concatenate([each[EVER_INFECTED] for each in parts]).astype(np.float64)
    rises = rows[:, -1] - scenario.population.infected
    took_off = float((rises >= least_rise).mean())
    kept = max(round(took_off * runs), math.ceil(_FEWEST_KEPT * runs))
    return steps.astype(np.float64), rows[np.argsort(-rises, kind="stable")[:kept]], took_off
