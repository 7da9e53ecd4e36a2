"""The reference home, in which each named disease's emission is calibrated."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from sim.scenario.model import Scenario, scenario_from
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.diseases import diseases
from sim.worlds.building.engine.counting import is_new
from sim.worlds.building.engine.model import model_of
from sim.worlds.building.engine.runner import batches

_HALVINGS = 16


class Household(NamedTuple):
    """Times are in days. The names are those of a disease's targets."""

    household_attack_rate: float
    median_incubation: float
    mean_incubation: float
    serial_interval: float
    before_symptoms: float
    """The share of the infections by people with symptoms that came before those."""
    serial_interval_sd: float


def reference_home(disease: str, changes: Mapping[str, object] | None = None) -> Scenario:
    """A case and one other, in 250 m³, from 18:00 to 8:00. They talk at 1 m for three hours."""
    evening = (18, "Table", "talking"), (21, "Home", "quiet")
    week = [*evening, (0, "Home", "sleeping"), (8, "away", "quiet")]
    return scenario_from(
        {
            "world": {"kind": "building"},
            "run": {"duration": 70},
            "disease": {"name": disease, "stay_home_share": 0},
            "rooms": [{"name": "Home", "width": 10, "height": 10, "air_changes": 0.5}],
            "zones": [{"name": "Table", "x": 4, "y": 4, "width": 2, "height": 1}],
            "groups": [
                {
                    "size": 2,
                    "schedule": [{"hour": h, "place": p, "activity": a} for h, p, a in week],
                }
            ],
        }
    ).with_values(changes or {})


def household(home: Scenario, runs: int) -> Household:
    firsts, seconds = [], []
    for batch in batches(model_of(home), range(runs)):
        seconds.append(batch.cases[is_new(batch.cases)])
        firsts.append(batch.cases[seconds[-1]["infector"]])
    first, second = np.concatenate(firsts), np.concatenate(seconds)
    first_ill, second_ill = np.isfinite(first["symptoms"]), np.isfinite(second["symptoms"])
    both = first_ill & second_ill
    incubations = (second["symptoms"] - second["infected"])[second_ill] / HOURS_PER_DAY
    intervals = (second["symptoms"][both] - first["symptoms"][both]) / HOURS_PER_DAY
    return Household(
        second.size / runs,
        float(np.median(incubations)),
        float(incubations.mean()),
        float(intervals.mean()),
        float((second["infected"] < first["symptoms"])[first_ill].mean()),
        float(intervals.std()),
    )


def mean_new_cases(scenario: Scenario, runs: int) -> float:
    return (
        sum(int(is_new(each.cases).sum()) for each in batches(model_of(scenario), range(runs)))
        / runs
    )


def emission_giving(cases: float, scenario: Scenario, runs: int) -> float:
    """The emission, to three digits, with which a scenario has so many new cases on average."""

    def cases_at(power: float) -> float:
        return mean_new_cases(scenario.with_values({"disease.emission": 10**power}), runs)

    return float(f"{10 ** _where_it_reaches(cases, cases_at, -3, 4):.3g}")


def calibrated_emission(
    disease: str, runs: int, changes: Mapping[str, object] | None = None
) -> float:
    target = diseases()[disease].targets["household_attack_rate"]
    return emission_giving(target, reference_home(disease, changes), runs)


def _where_it_reaches(
    level: float, rising: Callable[[float], float], low: float, high: float
) -> float:
    for _ in range(_HALVINGS):
        middle = math.fsum((low, high)) / 2
        low, high = (middle, high) if rising(middle) < level else (low, middle)
    return (low + high) / 2
