"""Working the advice out: the ranking first, then the best set, the cleaners and the variants."""

import math
import threading
from collections.abc import Iterator
from dataclasses import replace

from sim.errors import InputError
from sim.execution.cluster import open_workers
from sim.scenario.model import Scenario
from sim.worlds.building.derived import is_building
from sim.worlds.building.keys.measures import Measure
from sim.worlds.building.measures.advice import Advice
from sim.worlds.building.measures.best_set import Budget, best_set
from sim.worlds.building.measures.editing.taking import with_measures
from sim.worlds.building.measures.ranking import Trials, growing_ranking
from sim.worlds.building.measures.sensitivity import cleaners_by_room, variants
from sim.worlds.building.measures.suggestions import suggested_measures


def measures_of(scenario: Scenario) -> tuple[Measure, ...]:
    """The scenario's own or, if it has none, the suggested ones."""
    if not is_building(scenario):
        raise InputError(
            f"Measures are ranked for a building, and this is a {scenario.world.kind}. "
            "Start from one such as office-building."
        )
    names = [each.name for each in scenario.measures]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(
            f"Two measures are called “{twice}”. Give each its own name.", key="measures"
        )
    return scenario.measures or suggested_measures(scenario)


def growing_advice(
    scenario: Scenario,
    trials: Trials,
    budget: Budget | None,
    *,
    thorough: bool,
    estimates: bool = True,
) -> Iterator[Advice]:
    """Yield it whenever more is known; with `estimates`, also from a part of the runs."""
    measures = measures_of(scenario)
    scenario = scenario.with_values({"measures": measures})
    for ranking in growing_ranking(scenario, measures, trials, estimates=estimates):
        yield (advice := Advice(scenario, ranking))
    if budget:
        yield (advice := replace(advice, best=best_set(scenario, measures, budget, trials)))
    if thorough:
        plain = with_measures(scenario, ())
        yield (advice := replace(advice, cleaners=cleaners_by_room(plain, trials)))
        yield replace(advice, variants=tuple(variants(scenario, trials)))


def budget_of(money: float | None, days: float | None) -> Budget | None:
    if money is None and days is None:
        return None
    return Budget(*(math.inf if each is None else each for each in (money, days))).checked()


def rank_measures(
    scenario: Scenario,
    *,
    budget: float | None = None,
    budget_days: float | None = None,
    thorough: bool = False,
    threads: int | None = None,
    scheduler: str | None = None,
    cancel: threading.Event | None = None,
) -> Advice:
    """Rank a building's measures by the share of infections that each averts.

    Args:
        scenario: A building. If it has no `measures`, a list that suits it is tried.
        budget: With so much money to spend, the best set of measures is found too.
        budget_days: The same for so many days away, beyond those that there are anyway.
        thorough: Whether to find where air cleaners do most, and to vary the doubtful inputs.
        threads: How many cores to use; all by default. It changes no result.
        scheduler: The address of a Dask scheduler to run on instead.
        cancel: Set it from another thread to stop the work.

    Returns:
        The ranking, with whatever else was asked for.

    Raises:
        InputError: It is no building, a budget is below 0, or a measure cannot be taken.
        Cancelled: `cancel` was set.
    """
    limits = budget_of(budget, budget_days)
    with open_workers(threads, scheduler, cancel) as workers:
        *_, advice = growing_advice(
            scenario, Trials(workers), limits, thorough=thorough, estimates=False
        )
    return advice
