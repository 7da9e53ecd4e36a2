"""What all charts of an ensemble over time have in common."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.charts.chart import Chart, Line, Period
from sim.charts.colours import POLICY_COLOURS
from sim.engine.records import Curves
from sim.results.result import Result, ensemble_of, shown_time
from sim.scenario.clock import time_unit_name
from sim.scenario.derived import obeyed_policies
from sim.scenario.model import Scenario

Steps = NDArray[np.int64]

POINTS = 400
THIS_RUN = "This run"
NOT_YET = "It appears as soon as the runs are done."


def spaced(length: int, stretches: int = POINTS) -> Steps:
    return np.unique(np.arange(stretches + 1) * length // stretches)


class ChartOverTime:
    """One view of an ensemble, if there is one yet, to which a run in progress can be added."""

    has_time_axis = True
    """If not, it draws a pinned result itself, and a click on it goes to no step."""

    def __init__(
        self,
        scenario: Scenario,
        result: Result | None,
        time_unit: str = "",
        chosen: str = "",
        pinned: Result | None = None,
    ) -> None:
        """Without a `time_unit`, it takes the one that suits the ensemble's length.

        `chosen` is the part of the world that the user has picked out, such as a country.
        """
        self.scenario, self._result, self._chosen, self._pinned = scenario, result, chosen, pinned
        own = scenario.run.time_step, time_unit_name(scenario, scenario.run.time_step)
        self._time_per_step, self.time_unit = shown_time(result, time_unit) if result else own
        self._time_label = f"Time ({self.time_unit})"
        self.ensemble = self._ensemble_chart()
        if result and result.steps.size == 1:
            why = "There is no curve: every run is over at its start."
            self.ensemble = replace(self.ensemble, why_empty=why)
        elif result and self.has_time_axis:
            self.ensemble = replace(self.ensemble, periods=self._periods(result))

    def with_run(self, run: Curves) -> Chart:
        if self.ensemble.why_empty:
            return self.ensemble
        length = max(int(self._result.steps[-1]) if self._result else 0, run.last_step)
        return replace(self.ensemble, lines=(*self.ensemble.lines, *self._run_lines(run, length)))

    def step_at(self, x: float) -> int:
        """The step at a place on the x axis."""
        start, next_step = self._x(np.arange(2)).tolist()
        return max(round(float((x - start) / (next_step - start))), 0)

    def _ensemble_chart(self) -> Chart:
        raise NotImplementedError

    def _run_lines(self, run: Curves, length: int) -> list[Line]:
        return []

    def _x(self, steps: Floats | Steps) -> Floats:
        return steps * np.float64(self._time_per_step)

    def _periods(self, result: Result) -> tuple[Period, ...]:
        # A policy that follows the cases comes at another time in each run; this one is watched.
        run, periods = ensemble_of(result).curves(0), []
        for place, policy in obeyed_policies(self.scenario).items():
            for start, end in run.policy_periods(place):
                if end == run.last_step:  # still in force, as the run's curves go on level
                    planned = np.inf if policy.end == "never" else policy.end
                    end = int(min(planned / self.scenario.run.time_step, result.steps[-1]))
                x = self._x(np.array([start, end])).tolist()
                periods.append(
                    Period(policy.title, x[0], x[1], POLICY_COLOURS[policy.kind], is_policy=True)
                )
        return tuple(periods)


def mean_label(result: Result) -> str:
    label = f"Mean of {result.size_in_words}" if len(result.runs) > 1 else "The only run"
    return f"{label} (unfinished)" if result.unfinished_runs else label


def steps_so_far(run: Curves, length: int) -> Steps:
    steps = spaced(length)
    return np.append(steps[steps < run.last_step], run.last_step)
