"""The shopping list: the measures and purchases that avert the most within a budget."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from typing import NamedTuple

from sim.errors import InputError
from sim.worlds.building.air_quality.check import AirCheck
from sim.worlds.building.measures.assessor import Assessor, Trial
from sim.worlds.building.measures.figures import money_text
from sim.worlds.building.measures.outcome import Outcome
from sim.worlds.building.measures.ranking import Ranking
from sim.worlds.building.measures.shopping.allocation import Allocator, names_as_given
from sim.worlds.building.measures.shopping.sets import (
    MOST_TRIED_IN_FULL,
    Basket,
    Scores,
    search_sets,
)

_SEARCH_WORK, _SEARCH_RUNS = 16_000, (24, 2000)
_FINALISTS = 4
_SMALLEST_STEP, _MOST_STEPS, _STEPS_BEYOND = 500, 10, 2
_LEAST_SHARE_FOR_A_UNIT, _ENOUGH_CASES_FOR_A_UNIT = 0.005, 0.25
_UNIT = 400  # m³/h
_RUNS_TO_TELL_ONE_UNIT, _ROOMS_POLISHED, _POLISHES = 200, 5, 3
_NUDGES = 0.5, 0.75, 1.33, 2


class Budget(NamedTuple):
    money: float = math.inf
    days: float = math.inf
    """Of absence, beyond those that there are anyway. Without any, the usual share holds."""
    lifts_the_limit: bool = False
    """Whether infinite `days` are meant."""

    @property
    def days_allowed(self) -> float | None:
        return self.days if math.isfinite(self.days) or self.lifts_the_limit else None

    @property
    def in_words(self) -> str:
        return self.in_currency("")

    def in_currency(self, currency: str) -> str:
        money = [f"a budget of {money_text(self.money, currency)}"] if self.money < math.inf else []
        days = [f"{self.days:,.12g} more days away"] if self.days < math.inf else []
        return " and ".join((*money, *days)) or "any budget"

    def checked(self) -> "Budget":
        if not (self.money >= 0 and self.days >= 0):
            raise InputError(
                "A budget cannot be below 0. Give an amount of money, or of days away."
            )
        return self

    @property
    def steps(self) -> list[float]:
        """Round amounts up to it, and two beyond. They are 500 apart, unless that makes many."""
        if not math.isfinite(self.money):
            return []
        sizes = (_SMALLEST_STEP * each * 10**power for power in count() for each in (1, 2, 4))
        size = next(each for each in sizes if self.money <= _MOST_STEPS * each)
        below = [size * each for each in range(math.ceil(self.money / size))]
        return [*below, *(self.money + size * each for each in range(_STEPS_BEYOND + 1))]


class BestSet(NamedTuple):
    budget: Budget
    baseline: Outcome
    winner: Outcome
    fresh: Outcome
    """The winner again, with a seed that the search never saw."""
    front: tuple[Outcome, ...]
    """The sets that no other beats in both price and effect, the cheapest first."""
    tried: tuple[Outcome, ...]
    """All within the budget, from the search's fewer runs."""
    exhaustive: bool
    """Whether every set of the measures that help was tried."""
    steps: tuple[tuple[float, Outcome], ...] = ()
    """Smaller and larger budgets, each with its best set."""
    air: AirCheck | None = None
    """If the goal is that every room passes a guideline: the rooms, once the winner is taken."""

    def at_step(self, place: int) -> "BestSet":
        """As if one of its steps had been the budget. New seeds have not checked that winner."""
        money, winner = self.steps[place]
        if money == self.budget.money:
            return self
        front = tuple(each for each in self.front if each.cost <= money)
        budget = self.budget._replace(money=money)
        return self._replace(budget=budget, winner=winner, fresh=winner, front=front)

    def price(self, outcome: Outcome) -> float:
        """In money; or in added days away, if only those are limited."""
        return outcome.cost if math.isfinite(self.budget.money) else outcome.added_days


def best_set(
    assessor: Assessor, ranking: Ranking, budget: Budget, most_in_full: int = MOST_TRIED_IN_FULL
) -> BestSet:
    """A search with few runs finds some good baskets for each step. Those then get more."""
    scenario, money, steps = assessor.scenario, budget.checked().money, budget.steps
    # Where there are products, the search places the cleaners itself.
    helpful = [
        o for o in ranking.recommended if not (scenario.products and o.measures[0].is_only_cleaners)
    ]
    measures = sorted(helpful, key=lambda each: scenario.measures.index(each.measures[0]))
    search = Scores(assessor, measures, assessor.runs_holding(_SEARCH_WORK, *_SEARCH_RUNS))
    exhaustive = search_sets(search, money, max(steps, default=money), most_in_full)
    finalists = list(dict.fromkeys([*search.front(money), *(search.best(n)[0] for n in steps)]))
    if scenario.products and ranking.baseline.effect.is_telling:
        finalists = _with_purchases(search, finalists, money, steps)
    final = Scores(assessor, measures, assessor.runs_to_quote(), only_clear=True)
    assessor.trials.foresee(final.runs * (len(finalists) + _FINALISTS + 2 + len(steps) // 3))
    final.add([*search.best(money)[:_FINALISTS], *finalists])

    @cache  # several steps often have the same list
    def in_full(basket: Basket, by: Assessor = assessor, *, late: bool = False) -> Outcome:
        trial = Trial(
            final.outcomes[basket].measures, final.runs, math.ceil(final.runs / 3) if late else 0
        )
        (found,) = by.outcomes(
            [trial], with_ranges=True, baseline_runs=ranking.runs if by is assessor else 0
        )
        return replace(found, purchases=basket.purchases)

    anew = scenario.with_values({"run.seed": (scenario.run.seed + 1) % 2**63})
    best = final.best(money)[0]
    return BestSet(
        budget=budget,
        baseline=ranking.baseline,
        winner=in_full(best, late=True),
        fresh=in_full(best, Assessor(anew, assessor.trials, budget.days_allowed)),
        front=tuple(map(in_full, final.front(money, len(final.outcomes), by_days=not steps))),
        tried=tuple(search.outcomes[each] for each in search.best(money)),
        exhaustive=exhaustive,
        steps=tuple((each, in_full(final.best(each)[0], late=True)) for each in steps),
    )


def _with_purchases(
    search: Scores, sets: Sequence[Basket], money: float, steps: Sequence[float]
) -> list[Basket]:
    """Let the best sets of measures spend what they leave. Returns a basket for each step."""
    assessor, most = search.assessor, max(steps, default=money)
    taken = [assessor.taken(search.outcomes[each].measures) for each in sets]
    cases = search.outcomes[Basket()].new_cases
    least = min(_LEAST_SHARE_FOR_A_UNIT * cases, _ENOUGH_CASES_FOR_A_UNIT) / _UNIT
    weights = assessor.trials.room_weights(taken, search.runs)
    allocators = {
        each: Allocator(
            scenario,
            own,
            names_as_given(assessor.plain, scenario),
            most - search.outcomes[each].cost,
            least,
        )
        for each, scenario, own in zip(sets, taken, weights, strict=True)
    }

    def change(basket: Basket, budget: float) -> float:
        return budget - search.outcomes[basket].cost

    def filled(basket: Basket, budget: float) -> Basket:
        return Basket(basket.chosen, allocators[basket].purchases(change(basket, budget)))

    # One simulation of each set tells how much of its allocator's gain is real.
    tested = {each: most if change(each, money) < 0 else money for each in sets}
    baskets = {each: filled(each, budget) for each, budget in tested.items()}
    search.add(baskets.values())

    def foreseen(basket: Basket, budget: float) -> float:
        alone = search.outcomes[basket].effect.left
        with_all = search.outcomes.get(baskets[basket], search.outcomes[basket]).effect.left
        gain, of_all = (
            allocators[basket].gain(change(basket, n)) for n in (budget, tested[basket])
        )
        left = alone * min(with_all / alone, 1) ** (gain / of_all) if alone and of_all else alone
        return float(left + search.penalty(basket))

    if search.runs >= _RUNS_TO_TELL_ONE_UNIT:
        leader = Basket(search.best(money)[0].chosen)
        if leader in allocators:
            _polish(search, leader, allocators[leader], money)
    return [
        filled(
            min((s for s in sets if change(s, step) >= 0), key=lambda s: foreseen(s, step)), step
        )
        for step in steps
    ]


def _polish(search: Scores, basket: Basket, allocator: Allocator, money: float) -> None:
    """The weights are rough, so try what other weights would buy."""
    weights, change = allocator.weights, money - search.outcomes[basket].cost
    rooms = sorted(weights, key=lambda room: -weights[room])[:_ROOMS_POLISHED]
    for _ in range(_POLISHES):
        nudged = [weights | {room: by * weights[room]} for room in rooms for by in _NUDGES]
        baskets = {Basket(basket.chosen, allocator.purchases(change, w)): w for w in nudged}
        before = search.best(money)[0]
        search.add(baskets)
        if (best := search.best(money)[0]) == before:
            return
        weights = baskets[best]
