"""Holding sets of measures against the building as it is, with common random numbers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.scenario.model import Scenario
from sim.worlds.building.engine.tables import Rows
from sim.worlds.building.keys.measures import Measure
from sim.worlds.building.measures.costs import heat_costs, planned_days
from sim.worlds.building.measures.editing.taking import with_measures
from sim.worlds.building.measures.outcome import Effect, Outcome, margin_of
from sim.worlds.building.measures.trials import Trials
from sim.worlds.building.results.quantities import OUTBREAK_SIZE
from sim.worlds.building.results.ranges import PlausibleRanges

USUAL_LIMIT = 0.02
"""The share of the members' days that a measure may add to those away, and likewise of the visits.
Taken together, a practice's many patients would hide that its staff are gone."""

_QUOTED_WORK, _FEWEST_QUOTED_RUNS = 60_000, 160
_FEWEST_TELLING_RUNS = 10
_LOSSES, _ROUNDING_DAYS = ("days_away", "visits_lost"), 1e-6

Measures = tuple[Measure, ...]


class Trial(NamedTuple):
    measures: Measures
    runs: int
    late_runs: int = 0


class Assessor:
    def __init__(self, scenario: Scenario, trials: Trials, days: float | None = None) -> None:
        """`days` is how many days away a measure may add, if not the usual share."""
        self.scenario, self.trials = scenario, trials
        self._taken: dict[Measures, Scenario] = {}
        self.plain = self.taken(())
        self._planned, self._heat = planned_days(self.plain), heat_costs(self.plain)
        self.planned_days, self.days_allowed = float(self._planned.sum()), days
        self.column = "days_off" if scenario.advice.goal == "absence" else "cases"
        """Of the runs: what is to be averted."""

    def taken(self, measures: Measures) -> Scenario:
        if measures not in self._taken:
            self._taken[measures] = with_measures(self.scenario, measures)
        return self._taken[measures]

    def runs_holding(self, work: float, fewest: int, most: int = 2**31) -> int:
        return self.trials.runs_holding(self.plain, work, fewest, most)

    def runs_to_quote(self, work: float = _QUOTED_WORK, fewest: int = _FEWEST_QUOTED_RUNS) -> int:
        """Edition 1 gets all, so that a report that has been handed on can be made again."""
        if self.plain.disease.edition == 1:
            return self.plain.run.replicates
        return self.runs_holding(work, fewest)

    def outcomes(
        self, trials: Sequence[Trial], *, with_ranges: bool = False, baseline_runs: int = 0
    ) -> list[Outcome]:
        """The baseline gets as many runs as any of them, and `baseline_runs` at the least."""
        counts = [each.runs for each in trials] + [each.late_runs for each in trials]
        sets = [each.measures for each in trials]
        sets += [_begun_late(each.measures) if each.late_runs else () for each in trials]
        baseline, *found = self.trials.runs(
            [self.plain, *map(self.taken, sets)], [max([baseline_runs, *counts]), *counts]
        )
        return [
            self._outcome(each.measures, runs, late, baseline, with_ranges)
            for each, runs, late in zip(trials, found, found[len(trials) :], strict=False)
        ]

    def harm(self, outcome: Outcome) -> Rows:
        """In each of its runs, what is to be averted."""
        return self.trials.runs([self.taken(outcome.measures)], outcome.runs)[0][self.column]

    def ranges(self, runs: int, *sets: Measures) -> PlausibleRanges:
        (baseline,) = self.trials.runs([self.plain], runs)
        others = map(self.taken, sets)
        return PlausibleRanges(self.plain, baseline["value_set"], baseline["cases"], *others)

    def costs(self, measures: Measures) -> tuple[float, float, float]:
        """What has to be bought, what it costs a year, and the part of that which is for heat."""

        recovering = [each for each in measures if each.heat_recovery]
        sets = measures, *((each,) for each in recovering)
        heats = [self._heat, *(heat_costs(self.taken(each)) for each in sets)]
        if len({each.shape for each in heats}) > 1:  # a measure adds or removes rooms
            heats = [each.sum(axis=1) for each in heats]
        before, after, *alone = heats
        # A measure wins heat back only from the air that it adds itself.
        pairs = zip(recovering, alone, strict=True)
        shares = [each.heat_recovery * ~np.isclose(own, before) for each, own in pairs]
        heat = float(np.sum((after - before) * (1 - np.max([0 * after, *shares], axis=0))))
        once = math.fsum(each.cost for each in measures)
        return once, math.fsum(each.running_cost for each in measures) + heat, heat

    def _is_too_many(self, added: Floats) -> bool:
        if self.days_allowed is None:
            return bool((added > USUAL_LIMIT * self._planned).any())
        return bool(added.sum() > self.days_allowed)

    def _outcome(
        self, measures: Measures, runs: Rows, late: Rows, baseline: Rows, with_ranges: bool
    ) -> Outcome:
        taken, twins = self.taken(measures), baseline[: runs.size]
        ranges = self.ranges(runs.size, measures) if with_ranges else None

        def effect(column: str) -> Effect:
            found = _effect(runs[column], baseline[column])
            if late.size and any(each.policies for each in measures):
                found = found._replace(
                    if_late=_if_late(found, late[column], runs[column], twins[column])
                )
            if ranges is None or column not in ("cases", self.column):
                return found
            left = ranges.of_ratio(runs[column], twins[column])
            plausible = (1 - left[1], 1 - left[0]) if left else None
            return found._replace(plausible=plausible, plausibly_left=ranges.of_mean(runs[column]))

        def mean(values: Rows, of_baseline: Rows) -> float:
            """As if it had had all the baseline's runs."""
            luck = of_baseline.mean() - of_baseline[: values.size].mean()
            return max(float(values.mean() + luck), 0.0)

        # A measure that shortens the week or sends a group off has fewer days to begin with.
        lost = (self._planned - planned_days(taken)).clip(0)
        lost += [mean(runs[each], baseline[each]) for each in _LOSSES]
        added = lost - [baseline[each].mean() for each in _LOSSES]
        cost, cost_a_year, heat = self.costs(measures)
        outbreaks = (each["cases"] >= OUTBREAK_SIZE for each in (runs, baseline))
        return Outcome(
            name=" + ".join(each.name for each in measures) if measures else "As it is",
            measures=measures,
            runs=runs.size,
            goal="absence" if self.column == "days_off" else "infections",
            infections=effect("cases"),
            absence=effect("days_off"),
            averted_all=_share_averted(runs["all_cases"], baseline["all_cases"]),
            averted_without_visitors=_share_averted(runs["member_cases"], baseline["member_cases"]),
            outbreak_chance=min(mean(*outbreaks), 1.0),
            days_away=mean(runs["days_away"], baseline["days_away"]),
            days_away_share=min(float(lost.sum()) / (self.planned_days or 1), 1.0),
            added_days=float(added.sum()),
            keeps_away=self._is_too_many(added - _ROUNDING_DAYS),
            cost=cost,
            cost_a_year=cost_a_year,
            heat_cost=heat,
        )


def _begun_late(measures: Measures) -> Measures:
    def late(measure: Measure) -> Measure:
        policies = (
            each.model_copy(update={"start_cases": each.start_cases or 1})
            for each in measure.policies
        )
        return measure.model_copy(update={"policies": tuple(policies)})

    return tuple(map(late, measures))


def _share_averted(values: Rows, of_baseline: Rows) -> float | None:
    before = of_baseline[: values.size].sum()
    return float(1 - values.sum() / before) if before else None


def _if_late(on_time: Effect, late: Rows, values: Rows, twins: Rows) -> float | None:
    """It has fewer runs, so only its difference from the timely start is taken from them."""
    shares = [_share_averted(each[: late.size], twins) for each in (late, values)]
    if on_time.share is None or shares[0] is None or shares[1] is None:
        return None
    return min(on_time.share + shares[0] - shares[1], 1.0)


def _effect(values: Rows, of_baseline: Rows) -> Effect:
    """Each run is held against its twin. The baseline may have further runs."""
    twins, share = of_baseline[: values.size], _share_averted(values, of_baseline)
    if share is None:
        return Effect(float(values.mean()), None, None, False)
    # The delta method for a ratio of paired means.
    margin = margin_of(values - (1 - share) * twins) / float(twins.mean())
    interval = (share - margin, min(share + margin, 1.0)) if math.isfinite(margin) else None
    left = float(values.mean() * (of_baseline.mean() / twins.mean()))
    return Effect(left, share, interval, bool(np.count_nonzero(twins) >= _FEWEST_TELLING_RUNS))
