"""The shopping list with which every room passes a guideline, at the least cost.

The cost is that of the first year: what has to be bought, its upkeep and the heat that it loses.
For each set of the measures that help, each room gets the cheapest products that close its gap.
"""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.errors import InputError
from sim.scenario.geometry import areas_of, volumes_of
from sim.scenario.model import Scenario, with_plain_values
from sim.typesetting import listed
from sim.worlds.building.air_quality.check import check_air, products_for, units_fit
from sim.worlds.building.air_quality.needs import ROUNDING, gaps_of, rooms_in_use
from sim.worlds.building.derived import handlers_of, supplies_of
from sim.worlds.building.disease_values import effects_of
from sim.worlds.building.engine.policies import among
from sim.worlds.building.keys.measures import PRODUCTS, Measure
from sim.worlds.building.measures.assessor import USUAL_LIMIT, Assessor, Measures, Trial
from sim.worlds.building.measures.costs import heat_costs, planned_days
from sim.worlds.building.measures.outcome import Purchase
from sim.worlds.building.measures.shopping.allocation import Knapsack, Options, names_as_given
from sim.worlds.building.measures.shopping.best_set import BestSet, Budget
from sim.worlds.building.measures.shopping.purchases import measure_of
from sim.worlds.building.measures.suggestions import priced_as_examples

ONLY_IN = ", only in "
"""It follows the name of a measure of which the list has only a part."""

_PRICES = "cost", "running_cost"
_MOST_MEASURES, _MOST_MIXES = 6, 4000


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
    # An example is only missing where none of the others counts, so those can make way for it.
    return scenario.model_copy(
        update={"products": (*scenario.products, *missing)[-PRODUCTS.most :]}
    )


def cheapest_to_pass(assessor: Assessor, baseline_runs: int = 0) -> BestSet:
    """The assessor's scenario has to have been given `with_products`.

    What it has `tried` is each of the list's measures alone.
    """
    helpful, best = _helpful(assessor), _way(assessor, ())
    sets = [each for size in range(len(helpful)) for each in combinations(helpful, size + 1)]
    for measures in sets:
        assessor.trials.workers.check_cancel()
        at_least = math.fsum(each.cost + each.running_cost for each in measures)
        if best.left_failing or at_least < best.cost:
            with suppress(InputError):  # two measures need not go together
                best = min(best, _way(assessor, measures), key=lambda way: way[:2])
    measures, runs = _with_purchases(assessor, best), assessor.runs_to_quote()
    trials = [Trial((), max(runs, baseline_runs)), Trial(measures, runs)]
    trials += [Trial((each,), runs) for each in best.measures]
    baseline, winner, *alone = assessor.outcomes(trials, with_ranges=True)
    winner, after = replace(winner, purchases=best.purchases), check_air(assessor.taken(measures))
    return BestSet(Budget(), baseline, winner, winner, (), tuple(alone), False, air=after)


def _gaps(scenario: Scenario) -> tuple[int, float]:
    gaps = gaps_of(scenario)
    return int(np.count_nonzero(gaps)), float(gaps.sum())


def _helpful(assessor: Assessor) -> list[Measure]:
    """Those that narrow the gap most, and keep nobody away. The list places cleaners itself."""
    scenario, gaps = assessor.scenario, {}
    before, examples = _gaps(assessor.plain), priced_as_examples(scenario)
    for each in scenario.measures if before[0] else ():
        assessor.trials.workers.check_cancel()
        on_air = all(effects_of(scenario, policy).is_on_air for policy in each.policies)
        if each.is_only_cleaners or not on_air:
            continue
        own: Measure | None = each
        kinds = {policy.kind for policy in each.policies}
        if not each.changes and (each in examples or not (each.cost or each.running_cost)):
            if kinds == {"air_handler"}:
                own = _where_rooms_fail(assessor, each)
            elif kinds and kinds <= {"ventilation", "uv"}:
                own = _where_it_pays(assessor, each)
        if own:
            taken = assessor.taken((own,))
            if planned_days(taken).sum() >= (1 - USUAL_LIMIT) * assessor.planned_days:
                gaps[own] = _gaps(taken)
    better = [each for each, own in gaps.items() if own[0] < before[0] or own[1] < before[1]]
    most = sorted(better, key=gaps.__getitem__)[:_MOST_MEASURES]
    return [each for each in better if each in most]


def _where_it_pays(assessor: Assessor, measure: Measure) -> Measure | None:
    """For a measure that is priced by the m²: only in the rooms where units would cost more."""
    plain, taken = assessor.plain, assessor.taken((measure,))
    reached, areas = _reached(plain, measure), areas_of(plain)
    heat = (heat_costs(taken) - heat_costs(plain)).sum(axis=0) * (1 - measure.heat_recovery)
    shares = areas * reached / areas[reached].sum()
    without, price = _units_for(plain)[1], shares * (measure.cost + measure.running_cost) + heat
    pays = reached & ((_units_for(taken)[1] + price < without) | np.isinf(without))
    where = "the rooms in use" if np.array_equal(pays, rooms_in_use(plain)) else ""
    return _only_in(plain, measure, pays, shares, where)


def _where_rooms_fail(assessor: Assessor, measure: Measure) -> Measure | None:
    """For a measure on air handlers that is priced by their flow: only on those that need it."""
    plain = assessor.plain
    handlers, supplies = handlers_of(plain), supplies_of(plain)
    reached = np.isin(handlers, handlers[_reached(plain, measure)]) & (handlers >= 0)
    needy = np.unique(handlers[reached & (gaps_of(plain) > 0)])
    shares = supplies * reached / (supplies[reached].sum() or 1)
    where = listed([plain.air_handlers[each].name for each in needy], 2)
    return _only_in(plain, measure, np.isin(handlers, needy), shares, where)


def _reached(scenario: Scenario, measure: Measure) -> NDArray[np.bool_]:
    names = [each.name for each in scenario.rooms]
    return np.asarray(np.any([among(each.rooms, names) for each in measure.policies], axis=0))


def _only_in(
    scenario: Scenario, measure: Measure, chosen: NDArray[np.bool_], shares: Floats, where: str
) -> Measure | None:
    """`shares` has each room's part of its price, and `where` any other words for the chosen."""
    rooms = [each.name for each in compress(scenario.rooms, chosen)]
    if not rooms or "" in rooms or not shares[~chosen].any():
        return measure if rooms else None
    policies = [
        dict(each) | {"room": own}
        for each in measure.policies
        if (own := [name for name in rooms if not each.rooms or name in each.rooms])
    ]
    entry = dict(measure) | {
        key: round(shares[chosen].sum() * dict(measure)[key]) for key in _PRICES
    }
    name = f"{measure.name}{ONLY_IN}{where or listed(rooms, 2)}"[:100]
    entry |= {"name": name, "policies": policies}
    return with_plain_values(scenario, {"measures": [entry]}).measures[0]


def _way(assessor: Assessor, measures: Measures) -> _Way:
    taken = assessor.taken(measures)
    (counts, prices), names = _units_for(taken), names_as_given(assessor.plain, taken)
    purchases = tuple(
        Purchase(product.name, name, int(count))
        for place, name in names.items()
        for product, count in zip(products_for(taken), counts[place], strict=True)
        if count
    )
    left = [at for at, price in enumerate(prices) if price == np.inf or (price and at not in names)]
    way = _Way(len(left), 0, measures, purchases)
    return way._replace(cost=sum(assessor.costs(_with_purchases(assessor, way))[:2]))


def _with_purchases(assessor: Assessor, way: _Way) -> Measures:
    bought = [measure_of(assessor.plain, way.purchases)] if way.purchases else []
    return (*way.measures, *bought)


def _units_for(scenario: Scenario) -> tuple[Floats, Floats]:
    """For each room: how many of each product close its gap most cheaply, and what they cost in
    the first year. That is infinite where too few fit."""
    products, gaps = products_for(scenario), gaps_of(scenario)
    fit = np.array([units_fit(*n, products) for n in zip(gaps, volumes_of(scenario), strict=True)])
    parts = []
    for each in products:
        counts = np.arange(math.ceil((gaps * fit).max() / each.cleaner) + 1.0)
        parts.append(Options(counts * (each.price + each.running_cost), counts * each.cleaner))
    mixes = Knapsack(parts, min(float(each.costs[-1]) for each in parts), _MOST_MIXES)
    chosen = np.searchsorted(mixes.values, gaps * fit - ROUNDING)
    counts = np.array([mixes.options_of(each) for each in chosen.tolist()], float)
    return counts, np.where(fit, mixes.costs[chosen], np.inf)
