"""A study's results, as far as they have come."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.analysis.tanh_fit import TanhFit
from sim.scenario.derived import has_disease
from sim.scenario.model import Scenario
from sim.scenario.stages import stages_of
from sim.studies.ensemble import intervals_of
from sim.studies.quantities import Quantity, quantities_of
from sim.studies.sweeps.design import Design
from sim.studies.sweeps.records import Ensemble

_NOT_COMPUTED = ("k1", "k2", "epidemic_threshold", "ode_r_squared", "growth_rate")


@dataclass(frozen=True, eq=False)
class Point:
    """One set of values. Its numbers are the first ensemble's, as `run` would give them."""

    place: int
    values: Mapping[str, Any]
    numbers: Mapping[str, float | None]
    intervals: Mapping[str, tuple[float, float]]
    steps: NDArray[np.float64] = field(repr=False)
    counts: NDArray[np.float64] = field(repr=False)
    unfinished_runs: int
    failed_runs: int
    note: str

    @property
    def sound(self) -> bool:
        """Whether it may go into a fit."""
        return not (self.failed_runs or self.unfinished_runs)

    @property
    def fit(self) -> TanhFit | None:
        length, alpha, beta = (self.numbers[key] for key in ("saturation_step", "alpha", "beta"))
        if length is None or alpha is None or beta is None:
            return None
        first, last = self.counts[[0, -1]].tolist()
        rescaled = 2 * self.steps / length - 1, 2 * (self.counts - first) / (last - first) - 1
        return TanhFit(length, alpha, beta, first, last, *rescaled)


def point_of(place: int, values: Mapping[str, Any], ensembles: Sequence[Ensemble]) -> Point:
    first = ensembles[0]
    # Repeats give the honest interval. Without them, only a mean over runs can have one.
    intervals = {
        key: (value - first.margins[key], value + first.margins[key])
        for key, value in first.numbers.items()
        if value is not None and key in first.margins
    }
    intervals |= intervals_of(
        [each.numbers for each in ensembles if not each.failed_runs] or [{}]
    ).bounds
    notes = [
        f"{first.failed_runs} runs failed: {first.failure}" if first.failed_runs else "",
        f"Unfinished: {first.unfinished_runs} runs were cut off." if first.unfinished_runs else "",
        first.no_fit_reason if first.numbers["arrived"] is None else "",
    ]
    return Point(
        place=place,
        values=values,
        numbers=first.numbers,
        intervals=intervals,
        steps=np.array(first.steps, np.float64),
        counts=np.array(first.counts),
        unfinished_runs=first.unfinished_runs,
        failed_runs=first.failed_runs,
        note=" ".join(filter(None, notes)),
    )


@dataclass(frozen=True, eq=False)
class Study:
    design: Design = field(repr=False)
    points: Sequence[Point]
    """Those that have results so far, in the design's order."""
    complete: bool

    @property
    def scenario(self) -> Scenario:
        return self.design.scenario

    @property
    def key(self) -> str:
        """The first key that varies."""
        return next(iter(self.design.axes))


def study_quantities(scenario: Scenario) -> list[Quantity]:
    return [each for each in quantities_of(scenario) if each.key not in _NOT_COMPUTED]


def main_result(scenario: Scenario) -> str:
    """The result that a study shows first."""
    if not has_disease(scenario):
        return "arrived"
    return "ever_infected" if stages_of(scenario.disease.model).ends else "saturation_step"
