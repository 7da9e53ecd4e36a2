"""The results that only a building has, and how it computes those of any world."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.engine.states import EVER_INFECTED, NEW_CASES
from sim.results.goals import why_no_goal
from sim.results.quantity import Quantity
from sim.worlds.building.engine.outbreaks import Outbreaks
from sim.worlds.building.watching.room_air import peak_co2

OUTBREAK_SIZE = 5
"""So many new cases, or more, are an outbreak."""


def bad_run_size(cases: Sequence[float]) -> float:
    """The number that one run in twenty reaches."""
    return float(np.quantile(cases, 0.95, method="inverted_cdf"))


ANSWER = (
    Quantity(
        key=NEW_CASES,
        label="New cases",
        kind="agents",
        help="How many catch it in the building, on average. Visitors count; first cases and "
        "those who catch it outside do not.",
        compared=-5,
    ),
    Quantity(
        key="no_spread_chance",
        label="No spread",
        kind="share",
        help="The chance that nobody catches it in the building.",
        compared=-3,
    ),
    Quantity(
        key="outbreak_chance",
        label=f"{OUTBREAK_SIZE} or more cases",
        kind="share",
        help=f"The chance of an outbreak, with {OUTBREAK_SIZE} or more new cases.",
        compared=-4,
    ),
    Quantity(
        key="new_cases_95",
        label="In a bad run",
        kind="agents",
        help="The 95th percentile of the new cases: one run in twenty is as bad, or worse.",
        average=bad_run_size,
        compared=None,
    ),
    Quantity(
        key="days_away",
        label="Absence",
        kind="days",
        help="The days of their timetable that people miss, all added up: by staying home ill, or "
        "by a policy. For those who live in, days kept in their room. Visitors do not count.",
        compared=-2,
    ),
    Quantity(
        key="peak_co2",
        label="Highest CO₂",
        kind="ppm",
        help="In the stuffiest room, while nobody is ill. Measure it to check the air changes.",
        average=max,
        compared=-1,
    ),
)


def costs_in_building(runs: Outbreaks) -> Floats:
    """Each run's; NaN if the goal means nothing there."""
    if why_no_goal(runs.scenario):
        return np.full(len(runs), np.nan)
    if runs.scenario.search.goal == "peak":
        return np.asarray(runs.outcome("peak") / max(runs.model.members, 1))
    return np.asarray(runs.outcome(EVER_INFECTED) / max(sum(runs.model.people_by_group()), 1))


BY_RUN: dict[str, Callable[[Outbreaks], NDArray[Any]]] = {
    NEW_CASES: lambda runs: runs.outcome(NEW_CASES),
    "no_spread_chance": lambda runs: runs.outcome(NEW_CASES) == 0,
    "outbreak_chance": lambda runs: runs.outcome(NEW_CASES) >= OUTBREAK_SIZE,
    "new_cases_95": lambda runs: runs.outcome(NEW_CASES),
    "days_away": lambda runs: runs.outcome("days_away"),
    "peak_co2": lambda runs: np.full(len(runs), peak_co2(runs.scenario).max()),
    "cost": costs_in_building,
    "median_end_step": lambda runs: runs.outcome("end_step"),
    "ever_infected": lambda runs: runs.outcome(EVER_INFECTED),
    "peak_infectious": lambda runs: runs.outcome("peak"),
    "peak_step": lambda runs: runs.outcome("peak_step"),
    "attack_rate": lambda runs: runs.outcome("members_infected") / (runs.model.members or np.nan),
    "deaths": lambda runs: runs.outcome("deaths"),
    "reproduction_number": lambda runs: runs.outcome("first_offspring"),
}
"""For each result, a value for each of a building's runs, with NaN for none."""
