"""The runs of a building that observed counts are compared with."""

import math
import threading
from typing import Any

import numpy as np

from sim.analysis.series import Series
from sim.arrays import Floats
from sim.engine.states import EVER_INFECTED
from sim.execution.workers import Workers
from sim.optimisation.calibration import Alignment, Misfit
from sim.scenario.derived import last_step
from sim.scenario.model import Scenario
from sim.worlds.building.engine.counting import counts_at
from sim.worlds.building.engine.model import model_of
from sim.worlds.building.engine.runner import batches

_POINTS, _LONGEST_DAYS, _MOST_RUNS_SHOWN = 150, 730, 5000
_FEWEST_KEPT = 0.02  # as a share of the runs


class BuildingMisfit(Misfit):
    @staticmethod
    def usually_fits_time(scenario: Scenario, series: Series) -> bool:
        return series.dated

    @staticmethod
    def usually_fits_size(scenario: Scenario, series: Series) -> bool:
        return False

    def mean_curve(
        self, scenario: Scenario, runs: int, stop: threading.Event
    ) -> tuple[Any, Floats]:
        steps, rows, _ = self._runs(scenario, runs, stop)
        return steps, rows.mean(axis=0)

    def runs_over_the_data(
        self, best: Scenario, workers: Workers
    ) -> tuple[Alignment, Floats, float, float]:
        job = best, min(best.run.replicates, _MOST_RUNS_SHOWN)
        known, rows, took_off = workers.all(self._runs, [job])[0]
        alignment = self.aligned(best, known, rows.mean(axis=0))[0]
        steps = (self.times - alignment.start) / alignment.time_per_step
        cases = np.array([np.interp(steps, known, row) for row in rows])
        return alignment, cases, float(rows[:, 0].mean()), took_off

    def caveats(self, took_off: float) -> list[str]:
        if not self.least_rise:
            return []
        return [
            f"Only the {100 * took_off:.0f} % of the runs with {self.least_rise:g} or "
            "more further cases are compared with the data. One outbreak is much a matter of "
            "chance, so values that are several times higher or lower can fit it too."
        ]

    def _runs(
        self, scenario: Scenario, runs: int, stop: threading.Event
    ) -> tuple[Floats, Floats, float]:
        return curves_like(
            _long_enough(scenario, self.steps_needed(scenario)), runs, self.least_rise, stop
        )


def _long_enough(scenario: Scenario, steps: float) -> Scenario:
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
    model = model_of(scenario)
    steps = np.unique(np.arange(_POINTS + 1) * last_step(scenario) // _POINTS)
    parts = (
        counts_at(model, batch, steps, [EVER_INFECTED])
        for batch in batches(model, range(runs), stop)
    )
    rows = np.concatenate([each[EVER_INFECTED] for each in parts]).astype(np.float64)
    rises = rows[:, -1] - scenario.population.infected
    took_off = float((rises >= least_rise).mean())
    kept = max(round(took_off * runs), math.ceil(_FEWEST_KEPT * runs))
    return steps.astype(np.float64), rows[np.argsort(-rises, kind="stable")[:kept]], took_off
