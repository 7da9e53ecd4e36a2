"""The shopping list with which every room passes a guideline, at the least cost.

The cost is that of the first year: what has to be bought, its upkeep and the heat that it loses.
For each set of the measures that help, each room gets the cheapest products that close its gap.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sim.errors import InputError
from sim.scenario.geometry import volumes_of
from sim.scenario.model import Scenario
from sim.worlds.building.air_quality.check import AirCheck, check_air, products_for, units_fit
from sim.worlds.building.disease_values import effects_of
from sim.worlds.building.keys.measures import Measure
from sim.worlds.building.measures.assessor import USUAL_LIMIT, Assessor, Measures, Trial
from sim.worlds.building.measures.costs import planned_days
from sim.worlds.building.measures.outcome import Purchase
from sim.worlds.building.measures.shopping.allocation import Knapsack, Options, names_as_given
from sim.worlds.building.measures.shopping.best_set import BestSet, Budget
from sim.worlds.building.measures.shopping.purchases import measure_of

_MOST_MEASURES, _MOST_MIXES, _ROUNDING = 6, 4000, 1e-6


class _Way(NamedTuple):
    """One way to let the rooms pass. The first two tell how good it is."""

    left_failing: int
    cost: float
    measures: Measures
    purchases: tuple[Purchase, ...]


def with_products(scenario: Scenario) -> Scenario:
    """With an example, if it has no product whose air the guideline counts."""
    missing = [each for each in products_for(scenario) if each not in scenario.products]
    if any(new.name == own.name for new in missing for own in scenario.products):
        problem = (
            f"“{missing[0].name}” brings in no outdoor air. Tick that, or give it another name."
        )
        raise InputError(problem, key="products")
    return scenario.model_copy(update={"products": (*scenario.products, *missing)})


def cheapest_to_pass(assessor: Assessor, baseline_runs: int = 0) -> BestSet:
    """The assessor's scenario has to have been given `with_products`."""
    helpful, best = _helpful(assessor), _plan(assessor, ())
    sets = [each for size in range(len(helpful)) for each in combinations(helpful, size + 1)]
    for measures in sets if best.cost or best.left_failing else ():
        assessor.trials.workers.check_cancel()
        at_least = math.fsum(each.cost + each.running_cost for each in measures)
        if best.left_failing or at_least < best.cost:
            try:
                best = min(best, _plan(assessor, measures), key=lambda plan: plan[:2])
            except InputError:  # two measures need not go together
                continue
    measures, runs = _with_purchases(assessor, best), assessor.runs_to_quote()
    baseline, winner = assessor.outcomes(
        [Trial((), max(runs, baseline_runs)), Trial(measures, runs)], with_ranges=True
    )
    winner = replace(winner, purchases=best.purchases)
    after = check_air(assessor.taken(measures))
    return BestSet(Budget(), baseline, winner, winner, (), (winner,), True, air=after)


def _gaps(check: AirCheck) -> tuple[int, float]:
    return len(check.failing), math.fsum(each.shortfall for each in check.rooms.values())


def _helpful(assessor: Assessor) -> list[Measure]:
    """Those that narrow the gap most, and keep nobody away. The list places cleaners itself."""
    scenario, gaps = assessor.scenario, {}
    before = _gaps(check_air(assessor.plain))
    for each in scenario.measures if before[0] else ():
        if each.is_only_cleaners or not all(
            effects_of(scenario, n).is_on_air for n in each.policies
        ):
            continue
        taken = assessor.taken((each,))
        if planned_days(taken).sum() >= (1 - USUAL_LIMIT) * assessor.planned_days:
            gaps[each] = _gaps(check_air(taken))
    better = [each for each, own in gaps.items() if own[0] < before[0] or own[1] < before[1]]
    most = sorted(better, key=gaps.__getitem__)[:_MOST_MEASURES]
    return [each for each in better if each in most]


def _plan(assessor: Assessor, measures: Measures) -> _Way:
    taken = assessor.taken(measures)
    rooms, products = [*check_air(taken).rooms.values()], products_for(taken)
    names, volumes = names_as_given(assessor.plain, taken), volumes_of(taken)
    gaps = {place: each.shortfall for place, each in enumerate(rooms) if each.shortfall}
    closable = {
        names[place]: gap
        for place, gap in gaps.items()
        if place in names and units_fit(gap, volumes[place], products)
    }
    plan = _Way(len(gaps) - len(closable), 0, measures, tuple(_cheapest_units(taken, closable)))
    return plan._replace(cost=sum(assessor.costs(_with_purchases(assessor, plan))[:2]))


def _with_purchases(assessor: Assessor, plan: _Way) -> Measures:
    bought = [measure_of(assessor.plain, plan.purchases)] if plan.purchases else []
    return (*plan.measures, *bought)


def _cheapest_units(scenario: Scenario, gaps: dict[str, float]) -> Iterator[Purchase]:
    products, widest = products_for(scenario), max(gaps.values(), default=0)
    parts = []
    for each in products:
        counts = np.arange(math.ceil(widest / each.cleaner) + 1.0)
        parts.append(Options(counts * (each.price + each.running_cost), counts * each.cleaner))
    mixes = Knapsack(parts, min(float(each.costs[-1]) for each in parts), _MOST_MIXES)
    for room, gap in gaps.items():
        chosen = mixes.options_of(int(np.searchsorted(mixes.values, gap - _ROUNDING)))
        for product, count in zip(products, chosen, strict=True):
            if count:
                yield Purchase(product.name, room, count)
