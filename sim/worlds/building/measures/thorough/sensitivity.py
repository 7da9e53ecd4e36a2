"""What `thorough` adds: the ranking with other inputs, and one air cleaner in each room."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sim.scenario.model import Scenario
from sim.scenario.settings import PARAMETERS
from sim.worlds.building.keys.measures import EXAMPLE_PRODUCT, Measure
from sim.worlds.building.measures.assessor import Assessor, Trial
from sim.worlds.building.measures.ranking import Ranking, ranked

_WORK, _FEWEST_RUNS, _MOST_RUNS = 40_000, 64, 3000
_FEWER_COMPLY = 0.6
_MOST_ROOMS, _RUNS_TO_PICK_ROOMS = 8, 1000


class VariedRanking(NamedTuple):
    name: str
    ranking: Ranking
    averted: tuple[float | None, ...]
    """For each measure, in the order in which they were given."""
    ranks: tuple[int, ...]


def variants(assessor: Assessor) -> Iterator[VariedRanking]:
    """Of the ranking of the scenario's own measures."""
    runs = min(assessor.runs_to_quote(_WORK, _FEWEST_RUNS), _MOST_RUNS)
    for name, changed in varied_scenarios(assessor.scenario).items():
        ranking = _ranked(changed, assessor, runs)
        outcomes = [ranking.outcome_of(each) for each in changed.measures]
        ranks = tuple(ranking.ranks[ranking.outcomes.index(each)] for each in outcomes)
        yield VariedRanking(name, ranking, tuple(each.effect.share for each in outcomes), ranks)


def _ranked(scenario: Scenario, like: Assessor, runs: int) -> Ranking:
    trials = [Trial((each,), runs) for each in scenario.measures]
    return ranked(Assessor(scenario, like.trials, like.days_allowed), trials)


def varied_scenarios(scenario: Scenario) -> dict[str, Scenario]:
    """Each differs from the scenario in one thing."""
    disease = scenario.disease

    def spread_by(more: float) -> dict[str, float]:
        # The emission is a median. The mean of 10^(spread·z) is exp((spread·ln 10)² / 2).
        spread = _within("disease.emission_spread", disease.emission_spread + more)
        same_mean = math.exp((disease.emission_spread**2 - spread**2) * math.log(10) ** 2 / 2)
        return {"disease.emission_spread": spread, "disease.emission": disease.emission * same_mean}

    def aired(factor: float) -> dict[str, float]:
        rooms = enumerate(scenario.rooms, start=1)
        return {f"rooms.{number}.air_changes": factor * room.air_changes for number, room in rooms}

    of_disease = {
        "Emission ÷ 3": {"disease.emission": disease.emission / 3},
        "Emission × 3": {"disease.emission": disease.emission * 3},
        "Less spread": spread_by(-0.3),
        "More spread": spread_by(0.2),
    }
    changes = {
        **(of_disease if disease.edition == 1 else {}),  # later editions carry their own doubt
        "Ventilation ÷ 2": aired(0.5),
        "Ventilation × 2": aired(2),
    }
    varied = {
        name: scenario.with_values({key: _within(key, value) for key, value in values.items()})
        for name, values in changes.items()
    }
    less_followed = [_less_followed(each) for each in scenario.measures]
    return {**varied, "Fewer comply": scenario.with_values({"measures": less_followed})}


def _within(key: str, value: float) -> float:
    return min(max(value, 0), getattr(PARAMETERS[key], "high", value))


def _less_followed(measure: Measure) -> Measure:
    """Windows get shut and cleaners switched off, too."""
    policies = (
        p.model_copy(update={"compliance": _FEWER_COMPLY * p.compliance}) for p in measure.policies
    )
    return measure.model_copy(update={"policies": tuple(policies)})


def cleaners_by_room(assessor: Assessor) -> Ranking:
    """One unit in each of the named rooms on whose air most cases hang, in turn."""
    scenario, runs = assessor.plain, assessor.runs_to_quote(_WORK, _FEWEST_RUNS)
    weights = assessor.trials.room_weights([scenario], min(runs, _RUNS_TO_PICK_ROOMS))[0].cases
    order = np.argsort(-weights, kind="stable")
    names = [scenario.rooms[n].name for n in order if scenario.rooms[n].name and weights[n]]
    unit = {"kind": "air_cleaner", "cleaner": EXAMPLE_PRODUCT.cleaner}
    entries = [{"name": name, "policies": [unit | {"room": name}]} for name in names[:_MOST_ROOMS]]
    return _ranked(scenario.with_values({"measures": entries}), assessor, runs)
