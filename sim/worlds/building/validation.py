"""The evidence for the building model, in three kinds that must not be mixed up."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from sim.engine.states import NEW_CASES
from sim.execution.workers import Workers
from sim.scenario.model import Scenario, scenario_from
from sim.scenario.parameters.diseases import diseases
from sim.worlds.building.engine.outbreaks import Outbreaks
from sim.worlds.building.household import (
    calibrated_emission,
    emission_giving,
    household,
    reference_home,
)
from sim.worlds.building.results.ensemble import growing_outbreaks

ARITHMETIC, CALIBRATION, REAL = "Arithmetic", "Calibration", "Real events"
MEANINGS = {
    ARITHMETIC: "The sums are right. That says nothing of the real world.",
    CALIBRATION: "The diseases were set to give these figures, so they are no test.",
    REAL: "The diseases were not set by these, so they can fail.",
}
_RUNS, _RUNS_TO_FIT = 20_000, 4000


class Check(NamedTuple):
    """One line of the evidence. `validate` gives them.

    Attributes:
        kind: "Arithmetic", "Calibration" or "Real events".
        name: What is checked.
        expected: The published or exact figure, in words.
        ours: The model's, likewise.
        holds: Whether the two agree.
    """

    kind: str
    name: str
    expected: str
    ours: str
    holds: bool


def validate(*, threads: int | None = None) -> list[Check]:
    """Hold the building model against closed forms, published homes and four real events.

    Args:
        threads: How many cores to use; all by default. It changes no result.

    Returns:
        The checks, the failed ones included.
    """
    workers = Workers(threads)
    real = (_choir, _buses, _classrooms, _restaurant)
    events = (each for event in real for each in event(workers))
    return [*arithmetic(workers), *calibration(), *events]


def gathering(
    rooms: list[tuple[float, float]], groups: list[tuple[int, int]], hours: float, **changes: Any
) -> Scenario:
    """One source meets others once, in fully mixed air.

    `rooms` has volumes and air changes, and `groups` sizes and rooms. The source is in the first.
    """
    activity, plan, x = changes.pop("activity", "quiet"), [], 0.0
    for number, (volume, air_changes) in enumerate(rooms):
        size = {"width": volume / 20, "height": 8}
        plan.append({"name": f"{number}", "x": x, **size, "air_changes": air_changes})
        x += volume / 20
    week = [{"hour": 0, "activity": activity}, {"hour": hours, "place": "away"}]
    return scenario_from(
        {
            "world": {"kind": "building"},
            "run": {"duration": hours / 24},
            "population": {"first_group": "0", "first_cases": "infectious"},
            "disease": {"emission_spread": 0, "near_range": 0, "stage_lengths": "fixed"},
            "rooms": plan,
            "groups": [
                {
                    "name": f"{number}",
                    "size": size,
                    "schedule": [week[0] | {"place": f"{room}"}, week[1]],
                }
                for number, (size, room) in enumerate([(1, 0), *groups])
            ],
        }
    ).with_values({key.replace("__", "."): value for key, value in changes.items()})


def _runs(scenario: Scenario, workers: Workers) -> Outbreaks:
    *_, runs = growing_outbreaks(scenario, range(_RUNS), workers, estimates=False)
    return runs


def arithmetic(workers: Workers) -> Iterator[Check]:
    """The first three were run in CAiMIRA 4.17.8. The last two are a closed form."""
    alike: dict[str, Any] = {"disease__air_loss": 1.6049, "disease__emission": 25}
    door = [{"x": 8, "y": 4, "airflow": 100}]
    two = gathering([(160, 3), (90, 1)], [(25, 0), (25, 1)], 6, disease__emission=25, doors=door)
    office = gathering([(100, 1)], [(25, 0)], 4, disease__air_loss=1.6049, disease__emission=10)
    for name, scenario, group, exact in (
        ("Office", office, 1, 0.06835),
        ("Classroom", gathering([(160, 3)], [(25, 0)], 6, **alike), 1, 0.09523),
        (
            "With an air cleaner",
            gathering([(160, 3)], [(25, 0)], 6, rooms__1__cleaner=800, **alike),
            1,
            0.04774,
        ),
        ("Two rooms: the source's", two, 1, 0.1007),
        ("Two rooms: next door", two, 2, 0.0360),
    ):
        ours = float(_runs(scenario, workers).tally.by_group[:, group].mean()) / 25
        error = (exact * (1 - exact) / (25 * _RUNS)) ** 0.5
        shown = f"{100 * exact:.2f} % infected", f"{100 * ours:.2f} ± {100 * error:.2f} %"
        yield Check(ARITHMETIC, name, *shown, abs(ours - exact) < 4 * error)


def calibration() -> Iterator[Check]:
    """The attack rate has to be within 2 points, and a time within 20 %."""
    for name, disease in diseases().items():
        found = household(reference_home(name), _RUNS)._asdict()
        for key, target in disease.targets.items():
            label, ours = f"{disease.label}: {key.replace('_', ' ')}", found[key]
            if key == "household_attack_rate":
                shown = f"{100 * target:.1f} %", f"{100 * ours:.1f} %"
                yield Check(CALIBRATION, label, *shown, abs(ours - target) <= 0.02)
            else:
                shown = f"{target:.1f} days", f"{ours:.1f} days"
                yield Check(CALIBRATION, label, *shown, abs(ours / target - 1) <= 0.2)


def _choir(workers: Workers) -> Iterator[Check]:
    """A famous outbreak belongs in the upper tail, but within reach: from 1 in 1,000 to 1 in 10."""
    library = {
        f"disease__{key}": diseases()["covid-19"].values[key]
        for key in ("emission_spread", "near_range")
    }
    hall = gathering([(810, 0.7)], [(60, 0)], 2.5, activity="singing", **library)
    hall = hall.with_values({"rooms.1.width": 18, "rooms.1.height": 10, "rooms.1.ceiling": 4.5})
    cases = _runs(hall, workers).outcome(NEW_CASES)
    as_bad, worst = float((cases >= 32).mean()), float((cases >= 52).mean())
    ours = f"{100 * as_bad:.1f} % of runs reach 32, and {100 * worst:.1f} % reach 52"
    yield Check(REAL, "Skagit choir", "32 to 52 of 60", ours, 0.001 <= as_bad <= 0.1)


def _buses(workers: Workers) -> Iterator[Check]:
    """The emission is fitted on the first. What was seen has to lie in the middle 90 %."""
    emission = emission_giving(7, gathering([(60, 4.8)], [(46, 0)], 3.3), _RUNS_TO_FIT)
    cases = _runs(
        gathering([(22, 9.6)], [(17, 0)], 1, disease__emission=emission), workers
    ).outcome(NEW_CASES)
    low, high = np.quantile(cases, (0.05, 0.95), method="inverted_cdf")
    ours = f"{cases.mean():.1f} ({low} to {high}), with {emission:g} quanta/h fitted on the first"
    yield Check(REAL, "Hunan: the second bus", "2 of 17", ours, bool(low <= 2 <= high))


def _classrooms(workers: Workers) -> Iterator[Check]:
    """A class of 25 for eight weeks, with COVID-19 calibrated anew for each spread."""
    week = [{"hour": 8, "days": "mon-fri", "place": "Class", "activity": "desk"}, {"hour": 13}]
    for spread in (0.7, 1.0, 1.2):
        values: Mapping[str, object] = {"disease.emission_spread": spread}
        room = {"name": "Class", "width": 8, "height": 8, "air_changes": 0.5}
        emission = calibrated_emission("covid-19", _RUNS_TO_FIT, values)
        tables = {"rooms": [room], "groups": [{"size": 25, "schedule": week}]}
        shut = scenario_from({"world": {"kind": "building"}, **tables})
        shut = shut.with_values({**values, "disease.emission": emission})
        before, after = (
            _runs(each, workers).outcome(NEW_CASES).mean()
            for each in (shut, shut.with_values({"rooms.1.air_changes": 6}))
        )
        fewer, name = float(1 - after / before), f"Marche classrooms, at a spread of {spread:g}"
        yield Check(REAL, name, "At least 74 % fewer", f"{100 * fewer:.0f} % fewer", fewer >= 0.74)


def _restaurant(workers: Workers) -> Iterator[Check]:
    """The emission is fitted to the five cases. Mixed air cannot put them all in one draught."""
    room = gathering([(431, 0.67)], [(11, 0), (68, 0)], 1.4, activity="eating")
    room = room.with_values({"disease.emission": emission_giving(5, room, _RUNS_TO_FIT)})
    _, near, far = _runs(room, workers).tally.by_group.T
    ours = f"{near.mean():.1f} of 11, and {far.mean():.1f} of 68"
    seen = float(((near >= 5) & (far == 0)).mean())
    yield Check(REAL, "Guangzhou restaurant", "5 of 11 in one draught, 0 of 68", ours, seen >= 0.01)
