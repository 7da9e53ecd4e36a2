"""A study's results, as far as they have come."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.analysis.observed_fit import POOR_R_SQUARED
from sim.analysis.tanh_fit import TanhFit
from sim.results.quantities import NUMBERS, QUANTITIES, quantities_of
from sim.results.quantity import Quantity
from sim.scenario.clock import time_unit_name
from sim.scenario.corrections import REVISION, was_corrected
from sim.scenario.derived import has_disease, is_building
from sim.scenario.model import Scenario
from sim.scenario.parameter import show_value
from sim.scenario.stages import stages_of
from sim.scenario.units import converted, suited_unit
from sim.scenario.warnings import step_warnings
from sim.studies.ensemble import intervals_of
from sim.studies.sweeps.design import Design
from sim.studies.sweeps.records import Ensemble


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
    warnings: tuple[str, ...] = ()
    time_step: float = 1
    """How long one of the steps lasts that its times are given in."""
    repeats: Sequence[Mapping[str, float | None]] = field(default=(), repr=False)
    """The numbers of each of its ensembles, with times in steps."""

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


def in_steps_of(point: Point, time_step: float) -> Point:
    """The point with its times counted in steps of another length."""
    if point.time_step == time_step:
        return point
    ratio = point.time_step / time_step
    times = [key for key, each in QUANTITIES.items() if each.kind == "step"]
    numbers = {key: value * ratio for key in times if (value := point.numbers[key]) is not None}
    intervals = {
        key: (low * ratio, high * ratio)
        for key, (low, high) in point.intervals.items()
        if key in times
    }
    return replace(
        point,
        numbers={**point.numbers, **numbers},
        intervals={**point.intervals, **intervals},
        steps=point.steps * ratio,
        time_step=time_step,
    )


def point_of(design: Design, place: int, ensembles: Sequence[Ensemble]) -> Point:
    # A stored ensemble lacks the results that were added after it was run.
    ensembles = [
        each.model_copy(update={"numbers": {key: each.numbers.get(key) for key in NUMBERS}})
        for each in ensembles
    ]
    first, values = ensembles[0], design.points[place]
    # Repeats give the honest interval. Without them, only a mean over runs can have one.
    intervals = {
        key: NUMBERS[key].possible(value - first.margins[key], value + first.margins[key])
        for key, value in first.numbers.items()
        if value is not None and key in first.margins
    }
    intervals |= intervals_of(
        [each.numbers for each in ensembles if not each.failed_runs] or [{}]
    ).bounds
    failures = [f"{first.failed_runs} runs failed: {first.failure}"] * bool(first.failed_runs)
    of_a_building = is_building(design.scenario)  # its answer does not rest on the fit
    fit = None if of_a_building else first.numbers["r_squared"]
    notes = [
        *failures,
        "Poor fit." if fit is not None and fit < POOR_R_SQUARED else "",
        f"Unfinished: {first.unfinished_runs} runs were cut off." if first.unfinished_runs else "",
        first.no_fit_reason if first.numbers["arrived"] is None and not of_a_building else "",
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
        warnings=(*failures, *(first.warnings or ())),
        time_step=values.get("run.time_step", design.scenario.run.time_step),
        repeats=[each.numbers for each in ensembles],
    )


@dataclass(frozen=True, eq=False)
class Study:
    """A sweep or a sensitivity study, as far as it has got.

    Attributes:
        design: What is to be run.
        points: Those that have results so far, in the design's order. Each has its `values`,
            `numbers`, `intervals` and `warnings`.
        complete: Whether every run is done.
        in_real_time: Whether the points' times are in the scenario's unit of time, and not in
            steps.
        shown_unit: The unit of those times, where another suits them better; otherwise empty.
    """

    design: Design = field(repr=False)
    points: Sequence[Point]
    complete: bool
    in_real_time: bool = False
    shown_unit: str = ""

    @property
    def scenario(self) -> Scenario:
        """The one whose values are varied."""
        return self.design.scenario

    @property
    def key(self) -> str:
        """The first key that varies."""
        return next(iter(self.design.axes))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What a reader has to know: of the study itself, then of its points."""
        design, warnings = self.design, []
        if design.revision < REVISION and any(
            was_corrected(design.scenario_at(each), design.revision) for each in _spread(design)
        ):
            warnings.append(
                "An earlier version ran this study, and results for settings like these have been "
                "corrected since. Run it again in another folder."
            )
        if "run.time_step" in design.axes:
            warnings += step_warnings(self.scenario)
        if self.points and not self.complete:
            warnings.append("The study is not complete, so its results may still change.")
        return (*warnings, *_of_the_points(self))


def _spread(design: Design) -> range:
    """Some hundred of the points at most, with the last among them."""
    return range(len(design.points) - 1, -1, -(len(design.points) // 100 + 1))


def _of_the_points(study: Study) -> list[str]:
    """Each kind of warning once, with the first point that has it."""
    alike: dict[str, list[tuple[Point, str]]] = {}
    for point in study.points:
        for text in point.warnings:
            alike.setdefault(re.sub(r"−?\d[\d.,]*", "", text), []).append((point, text))
    warnings = []
    for (point, text), *others in alike.values():
        if [each for _, each in others].count(text) + 1 >= len(study.points):
            warnings.append(text)
            continue
        where = f"point {point.place + 1}"
        if study.design.method == "grid":
            where = f"the point {' / '.join(map(show_value, point.values.values()))}"
        more = f" and {len(others)} more" * bool(others)
        warnings.append(f"At {where}{more}: {text}")
    return warnings


def with_real_times(study: Study) -> Study:
    """The study as people read it. Its files and JSON count steps."""
    if study.in_real_time:
        return study
    own = study.scenario.run.time_unit
    points = [in_steps_of(each, 1) for each in study.points]
    timed = [each.key for each in study_quantities(study.scenario) if each.kind == "step"]
    longest = max((point.numbers.get(key) or 0 for point in points for key in timed), default=0)
    unit = own if is_building(study.scenario) else suited_unit(longest, own)
    study = replace(study, in_real_time=True, shown_unit=unit * (unit != own))
    return replace(study, points=comparable_points(study))


def comparable_points(study: Study) -> list[Point]:
    """With all times in one unit, even if the length of a step is varied."""
    time_step = 1 if study.in_real_time else study.scenario.run.time_step
    if study.shown_unit:
        time_step = converted(1, study.shown_unit, study.scenario.run.time_unit)
    return [in_steps_of(each, time_step) for each in study.points]


def time_unit_of(study: Study) -> str:
    """That of its real times."""
    scenario = study.scenario
    varied = "run.time_step" in study.design.axes
    return study.shown_unit or time_unit_name(scenario, 0 if varied else scenario.run.time_step)


def study_quantities(scenario: Scenario) -> list[Quantity]:
    return [each for each in quantities_of(scenario) if not each.of_equations]


def seeks_a_law(study: Study, quantity: str) -> bool:
    """A building's counts and chances are read as they are. Only its fitted curve gets a law."""
    return not is_building(study.scenario) or QUANTITIES[quantity].of_fit is not None


def main_result(scenario: Scenario) -> str:
    """The result that a study shows first."""
    if not has_disease(scenario):
        return "arrived"
    if is_building(scenario):
        return "new_cases"
    return "ever_infected" if stages_of(scenario.disease.model).ends else "saturation_step"
