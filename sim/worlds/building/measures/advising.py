"""Working the advice out: the ranking first, and then the shopping list."""

import math
import threading
from collections.abc import Iterator
from dataclasses import replace

from sim.errors import InputError
from sim.execution.cluster import open_workers
from sim.execution.workers import Progress
from sim.scenario.model import Scenario
from sim.worlds.building.derived import is_building
from sim.worlds.building.keys.measures import PASSING
from sim.worlds.building.measures.advice import Advice
from sim.worlds.building.measures.assessor import Assessor
from sim.worlds.building.measures.ranking import growing_ranking, ranked
from sim.worlds.building.measures.shopping.best_set import Budget, best_set
from sim.worlds.building.measures.shopping.passing import ONLY_IN, cheapest_to_pass, with_products
from sim.worlds.building.measures.suggestions import adding_the_usual
from sim.worlds.building.measures.thorough.sensitivity import cleaners_by_room, variants
from sim.worlds.building.measures.trials import Trials


def with_candidates(scenario: Scenario) -> Scenario:
    """With its own measures or, if it has none, with the usual ones."""
    if not is_building(scenario):
        raise InputError(
            f"Measures are ranked for a building, and this is a {scenario.world.kind}. "
            "Start from one such as office-building."
        )
    for key in ("measures", "products"):
        names = [each.name for each in scenario[key]]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"Two {key} are called “{twice[0]}”. Give each its own name.", key=key)
    return scenario if scenario.measures else scenario.with_values(adding_the_usual(scenario))


def growing_advice(
    scenario: Scenario,
    trials: Trials,
    budget: Budget | None,
    *,
    thorough: bool = False,
    estimates: bool = True,
) -> Iterator[Advice]:
    """Yield it whenever more is known; with `estimates`, also from a part of the runs."""
    scenario = with_candidates(scenario)
    if to_pass := scenario.advice.goal == PASSING:
        scenario = with_products(scenario)
    assessor = Assessor(scenario, trials, budget.days_allowed if budget else None)
    for ranking in growing_ranking(assessor, scenario.measures, estimates=estimates):
        yield (advice := Advice(scenario, ranking))
    if to_pass:
        yield (advice := replace(advice, best=cheapest_to_pass(assessor, ranking.runs)))
    elif budget:
        yield (advice := replace(advice, best=best_set(assessor, ranking, budget)))
    if thorough:
        cleaners, varied = cleaners_by_room(assessor), tuple(variants(assessor))
        yield replace(advice, cleaners=cleaners, variants=varied)


def advice_to_pass(scenario: Scenario, trials: Trials) -> Advice:
    """Only the list with which every room passes. It ranks nothing, and keeps only its measures."""
    assessor = Assessor(with_products(with_candidates(scenario)), trials)
    best = cheapest_to_pass(assessor)
    names = {each.name.partition(ONLY_IN)[0] for each in best.winner.other_measures}
    listed = tuple(each for each in assessor.scenario.measures if each.name in names)
    scenario = assessor.scenario.model_copy(update={"measures": listed})
    return Advice(scenario, ranked(assessor, [], best.baseline.runs), best)


def budget_of(money: float | None, days: float | None) -> Budget | None:
    if money is None and days is None:
        return None
    most_money, most_days = (math.inf if each is None else each for each in (money, days))
    return Budget(most_money, most_days, days == math.inf).checked()


def rank_measures(
    scenario: Scenario,
    *,
    budget: float | None = None,
    budget_days: float | None = None,
    thorough: bool = False,
    threads: int | None = None,
    scheduler: str | None = None,
    cancel: threading.Event | None = None,
    progress: Progress | None = None,
) -> Advice:
    """Rank a building's measures by what each averts for the people who are to be protected.

    The scenario's section `advice` says who those are, and from what. Each measure gets as many
    runs as its share needs, and at most `run.replicates`. With the goal "guideline", the advice's
    `best` is the cheapest list with which every room passes `advice.guideline`.

    Args:
        scenario: A building. If it has no `measures`, a list that suits it is tried.
        budget: With so much money to spend, the best set of measures and products is found too.
        budget_days: The days away that a measure or a set may add. Without it, that is 2 % of all
            the days on which people would come.
        thorough: Whether to try one cleaner in each room too, and other ventilation and compliance.
        threads: How many cores to use; all by default. It changes no result.
        scheduler: The address of a Dask scheduler to run on instead.
        cancel: Set it from another thread to stop the work.
        progress: Told how many runs are done, and about how many there will be.

    Returns:
        The ranking, with whatever else was asked for.

    Raises:
        InputError: It is no building, a budget is below 0, or a measure cannot be taken.
        Cancelled: `cancel` was set.
    """
    limits = budget_of(budget, budget_days)
    if budget is not None and scenario.advice.goal == PASSING:
        raise InputError(
            "The goal is that every room passes, at the least cost, so there is no budget to give. "
            'Leave it out, or make the goal "infections".'
        )
    with open_workers(threads, scheduler, cancel) as workers:
        *_, advice = growing_advice(
            scenario, Trials(workers, None, progress), limits, thorough=thorough, estimates=False
        )
    return advice
