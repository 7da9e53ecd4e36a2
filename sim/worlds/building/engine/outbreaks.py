"""Many runs of a building, boiled down so that their memory does not grow with their length."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.engine.records import Counts, Curves
from sim.registry import engine_of
from sim.scenario.derived import last_step
from sim.scenario.model import Scenario
from sim.worlds.building.engine.counting import (
    counts_at,
    curves_of,
    is_case,
    is_new,
    steps_at,
    transmission_at,
)
from sim.worlds.building.engine.model import Model, model_of
from sim.worlds.building.engine.runner import Batch, batches
from sim.worlds.building.engine.tables import Route, Rows, record

OUTCOME = record(
    whole="new_cases ever_infected members_infected peak peak_step end_step deaths ongoing "
    "value_set",
    real="days_away first_offspring",
)
"""What is kept of each run. `first_offspring` is NaN if there is no first case."""

_MOST_STEPS_KEPT = 1400
_MOST_SAMPLED_RUNS, _FEWEST_SAMPLED_RUNS, _SAMPLED_PEOPLE = 400, 40, 200_000


class Tally(NamedTuple):
    outcomes: Rows
    by_group: NDArray[np.int32]
    """Each run's new cases in each group."""
    sums: dict[str, Counts]
    """Over the runs: the curves at the kept steps, and what `_sums` names."""
    sample: list[Batch]
    """The first runs, whole."""


def kept_steps(scenario: Scenario) -> Counts:
    last = last_step(scenario)
    return np.union1d(np.arange(0, last, -(-last // _MOST_STEPS_KEPT)), [last])


def tally_runs(scenario: Scenario, replicates: range, first: int, stop: threading.Event) -> Tally:
    """Do some runs of an ensemble whose first replicate is `first`."""
    model, total, done = model_of(scenario), None, replicates.start - first
    sampled = np.clip(
        _SAMPLED_PEOPLE // scenario.population.size, _FEWEST_SAMPLED_RUNS, _MOST_SAMPLED_RUNS
    )
    for batch in batches(model, replicates, stop):
        sample = [_first_runs(batch, sampled - done)] if done < sampled else []
        part = Tally(_outcomes(model, batch), _by_group(model, batch), _sums(model, batch), sample)
        total, done = joined([total, part]) if total else part, done + batch.runs.size
    assert total is not None
    return total


def joined(parts: Sequence[Tally]) -> Tally:
    sums = {
        name: sum((p.sums[name] for p in parts[1:]), one) for name, one in parts[0].sums.items()
    }
    outcomes = np.concatenate([each.outcomes for each in parts])
    by_group = np.concatenate([each.by_group for each in parts])
    return Tally(outcomes, by_group, sums, [batch for each in parts for batch in each.sample])


def _first_runs(batch: Batch, runs: int) -> Batch:
    cases = batch.cases[batch.cases["run"] < runs]
    return Batch(cases, batch.runs[:runs].copy(), batch.switches[batch.switches["run"] < runs])


def _outcomes(model: Model, batch: Batch) -> Rows:
    cases, outcomes = batch.cases, np.zeros(batch.runs.size, OUTCOME)
    real, first = is_case(cases), cases["route"] == Route.FIRST_CASE
    member = real & (cases["person"] < model.members)

    def count(chosen: NDArray[np.bool_]) -> Counts:
        return np.bincount(cases["run"][chosen], minlength=outcomes.size)

    outcomes["new_cases"], outcomes["ever_infected"] = count(is_new(cases)), count(real)
    outcomes["members_infected"], outcomes["days_away"] = count(member), batch.runs["days_away"]
    outcomes["value_set"] = batch.runs["value_set"]
    outcomes["deaths"] = count(real & (cases["dies"] == 1) & (cases["over"] <= model.hours))
    outcomes["ongoing"] = count(member & (cases["over"] > model.hours)) > 0
    firsts = np.where(count(first) > 0, count(first), np.nan)
    outcomes["first_offspring"] = count(is_new(cases) & first[cases["infector"]]) / firsts
    ill = cases[member & (cases["infectious"] <= model.hours)]
    ends = steps_at(model, np.minimum(cases["over"][member], model.hours))
    np.maximum.at(outcomes["end_step"], cases["run"][member], ends)

    # Every run's count comes back to 0, so one running sum serves all.
    runs, times = np.tile(ill["run"], 2), np.concatenate((ill["over"], ill["infectious"]))
    order = np.lexsort((times, runs))
    at_once = np.repeat([-1, 1], ill.size)[order].cumsum()
    np.maximum.at(outcomes["peak"], runs[order], at_once)
    peaks = order[at_once == outcomes["peak"][runs[order]]][::-1]
    outcomes["peak_step"][runs[peaks]] = steps_at(model, np.minimum(times[peaks], model.hours))
    return outcomes


def _by_group(model: Model, batch: Batch) -> NDArray[np.int32]:
    new, groups = batch.cases[is_new(batch.cases)], len(model.scenario.groups)
    cells = new["run"] * groups + model.layout.timetable.groups[new["person"]]
    return (
        np.bincount(cells, minlength=batch.runs.size * groups).reshape(-1, groups).astype(np.int32)
    )


def _sums(model: Model, batch: Batch) -> dict[str, Counts]:
    scenario, cases, steps = model.scenario, batch.cases, kept_steps(model.scenario)
    curves = counts_at(model, batch, steps, engine_of(scenario).columns(scenario), summed=True)
    passed, groups = transmission_at(model, cases, steps), model.layout.timetable.groups
    dead = is_case(cases) & (cases["dies"] == 1) & (cases["over"] <= model.hours)
    ever_active, bits = np.zeros(batch.runs.size, np.int64), range(model.policies.rows.size)
    np.bitwise_or.at(ever_active, batch.switches["run"], batch.switches["active"])
    return {
        **{name: rows[0] for name, rows in curves.items()},
        "transmission": np.array([passed.cases, passed.offspring, passed.still_infected]),
        "routes": np.bincount(cases["route"], minlength=len(Route)),
        "ducts": np.array([cases["through_ducts"].sum()], np.int64),
        "rooms": np.bincount(cases["room"][is_new(cases)], minlength=len(scenario.rooms) + 1),
        "deaths": np.bincount(groups[cases["person"][dead]], minlength=len(scenario.groups)),
        "policies started": np.array([(ever_active >> bit & 1).sum() for bit in bits], np.int64),
    }


@dataclass(frozen=True, eq=False)
class Outbreaks:
    """An ensemble's runs, as sums and as a few numbers of each."""

    scenario: Scenario
    replicates: range
    tally: Tally

    @cached_property
    def model(self) -> Model:
        return model_of(self.scenario)

    @cached_property
    def steps(self) -> Counts:
        """Those at which the mean curves are known."""
        return kept_steps(self.scenario)

    def __len__(self) -> int:
        return len(self.replicates)

    def curves(self, place: int) -> Curves:
        replicate = self.replicates[place]
        return curves_of(self.model, next(batches(self.model, range(replicate, replicate + 1))))

    def outcome(self, name: str) -> NDArray[Any]:
        """One of the fields of OUTCOME, for each run."""
        return self.tally.outcomes[name]

    def average(self, name: str) -> Floats:
        """One of the tally's sums, for each run on average."""
        return self.tally.sums[name] / len(self)

    def mean_at(self, column: str, steps: Counts) -> Floats:
        return self.average(column)[np.searchsorted(self.steps, steps, "right") - 1]
