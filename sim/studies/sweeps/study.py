"""A study's results, as far as they have come."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from sim.analysis.observed_fit import POOR_R_SQUARED
from sim.analysis.tanh_fit import TanhFit
from sim.arrays import Floats
from sim.registry import outputs_of, rules_of
from sim.results.quantities import NUMBERS, QUANTITIES, quantities_of
from sim.results.quantity import Quantity
from sim.results.result import bounds_of
from sim.scenario.clock import keeps_its_unit, time_unit_name
from sim.scenario.derived import has_disease
from sim.scenario.model import Scenario
from sim.scenario.parameters.parameter import show_value
from sim.scenario.parameters.stages import stages_of
from sim.scenario.parameters.units import converted, suited_unit
from sim.scenario.warnings import step_warnings
from sim.studies.ensemble import intervals_of
from sim.studies.sweeps.design import REVISION, Design
from sim.studies.sweeps.records import EnsembleRecord


@dataclass(frozen=True, eq=False)
class Point:
    """One set of values. Its numbers are the first ensemble's, as `run` would give them."""

    place: int
    values: Mapping[str, Any]
    numbers: Mapping[str, float | None]
    intervals: Mapping[str, tuple[float, float]]
    steps: Floats = field(repr=False)
    counts: Floats = field(repr=False)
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
    ranges = ((key, point.intervals[key]) for key in times if key in point.intervals)
    intervals = {key: (low * ratio, high * ratio) for key, (low, high) in ranges}
    scaled = replace(point, numbers={**point.numbers, **numbers}, steps=point.steps * ratio)
    return replace(scaled, intervals={**point.intervals, **intervals}, time_step=time_step)


def point_of(design: Design, place: int, ensembles: Sequence[EnsembleRecord]) -> Point:
    # A stored ensemble lacks the results that were added after it was run.
    ensembles = [
        each.model_copy(update={"numbers": {key: each.numbers.get(key) for key in NUMBERS}})
        for each in ensembles
    ]
    first, values = ensembles[0], design.points[place]
    # Repeats give the honest interval. Without them, only a mean over runs can have one.
    intervals = bounds_of(first.numbers, first.margins)
    intervals |= intervals_of(
        [each.numbers for each in ensembles if not each.failed_runs] or [{}]
    ).bounds
    failures = [f"{first.failed_runs} runs failed: {first.failure}"] if first.failed_runs else []
    by_the_fit = outputs_of(design.scenario).rests_on_the_fit
    fit = first.numbers["r_squared"] if by_the_fit else None
    notes = [
        *failures,
        "Poor fit." if fit is not None and fit < POOR_R_SQUARED else "",
        f"Unfinished: {first.unfinished_runs} runs were cut off." if first.unfinished_runs else "",
        first.no_fit_reason if first.numbers["arrived"] is None and by_the_fit else "",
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
            rules_of(self.scenario).was_corrected(design.scenario_at(each), design.revision)
            for each in _spread(design)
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
        more = f" and {len(others)} more" if others else ""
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
    unit = own if keeps_its_unit(study.scenario) else suited_unit(longest, own)
    study = replace(study, in_real_time=True, shown_unit=(unit if unit != own else ""))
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
    """Where the answer does not rest on the fit, counts and chances are read as they are."""
    return outputs_of(study.scenario).rests_on_the_fit or QUANTITIES[quantity].of_fit is not None


def main_result(scenario: Scenario) -> str:
    """The result that a study shows first."""
    if not has_disease(scenario):
        return "arrived"
    if main := outputs_of(scenario).verdict_on:
        return main[0]
    return "ever_infected" if stages_of(scenario.disease.model).ends else "saturation_step"
