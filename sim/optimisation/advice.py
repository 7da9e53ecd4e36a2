"""All that is known about which measures to take in a building."""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from sim.errors import InputError
from sim.execution.opening import open_workers
from sim.optimisation import advice_words as words
from sim.optimisation.best_set import BestSet, Budget, best_set
from sim.scenario.clock import period_in_words
from sim.scenario.derived import is_building
from sim.scenario.group_sizes import sizes_of
from sim.scenario.measures import with_measures
from sim.scenario.model import Scenario, same_runs
from sim.scenario.sections.measures import Measure
from sim.scenario.warnings import setting_warnings, why_idle
from sim.studies.measures.doubts import Variant, cleaners_by_room, variants
from sim.studies.measures.ranking import Ranking, growing_ranking
from sim.studies.measures.suggestions import example_priced, suggested_measures
from sim.studies.measures.trials import Outcome, Trials
from sim.version import __version__

_FEWEST_CASES_IN_ALL_RUNS = 200
_NOTABLE_GAP = 0.1


@dataclass(frozen=True, eq=False)
class Advice:
    """A building's measures, ranked. `rank_measures` gives it.

    Attributes:
        scenario: The building, with the measures that were tried.
        ranking: Its `baseline`, its `outcomes` with the best first, and their `ranks`.
        best: With a budget: the `winner`, the same with new seeds (`fresh`), and the `front`.
        cleaners: A ranking of the rooms by what one air cleaner there averts, if it was asked for.
        variants: The ranking with each doubtful input varied, if it was asked for.
    """

    scenario: Scenario = field(repr=False)
    ranking: Ranking
    best: BestSet | None = None
    cleaners: Ranking | None = None
    variants: tuple[Variant, ...] = ()

    @property
    def answer(self) -> str:
        """Which measure does most, in plain words."""
        return words.ranking_in_words(self.ranking, period_in_words(self.scenario))

    @property
    def best_in_words(self) -> str:
        """The best set for the budget; empty without one."""
        return words.best_set_in_words(self.best) if self.best else ""

    @property
    def cleaners_in_words(self) -> str:
        """Where an air cleaner does most; empty if that was not asked for."""
        cleaners = self.cleaners
        return words.cleaners_in_words(cleaners) if cleaners and cleaners.outcomes else ""

    @property
    def doubts_in_words(self) -> str:
        """Whether the leaders stay ahead in the variants; empty if those were not asked for."""
        return words.variants_in_words(self.scenario.measures, self.ranking, self.variants)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the ranking has to know."""
        scenario, ranking = self.scenario, self.ranking
        warnings = setting_warnings(scenario)
        flattered = sorted(
            (inside, each.name)
            for each in ranking.outcomes
            if (inside := each.averted_without_visitors) is not None
            and inside < (each.averted or 0) - _NOTABLE_GAP
        )
        if flattered:
            shares = ", ".join(f"“{name}” averts {words.share_text(s)}" for s, name in flattered)
            warnings.append(f"Visitors' own infections count too. Among the others, {shares}.")
        if 0 < ranking.baseline.new_cases * scenario.run.replicates < _FEWEST_CASES_IN_ALL_RUNS:
            warnings.append(
                "There are few cases in all the runs, so the shares are rough. Use more runs."
            )
        for measure in scenario.measures:
            whys = [why_idle(scenario, each) for each in measure.policies]
            changed = with_measures(scenario, [measure.model_copy(update={"policies": ()})])
            if all(whys) and same_runs(scenario, changed):
                why = whys[0] if whys else "it changes nothing"
                warnings.append(f"“{measure.name}” can hardly act: {why}.")
        if count := len(example_priced(scenario)):
            some = (
                "One price is only an example"
                if count == 1
                else f"{count} of the prices are only examples"
            )
            warnings.append(f"{some}. A budget needs your real ones.")
        best, people = self.best, sum(sizes_of(scenario.groups, visitors=False).values())
        days = words.added_days(best.winner, best.baseline) if best else 0
        if best and math.isinf(best.budget.days) and days > people:
            warnings.append(
                f"The best set adds {days:,} days away. Limit the days away too, or price them."
            )
        return tuple(warnings)

    def summary(self) -> dict[str, Any]:
        """The results as plain values, as in summary.json."""
        ranking, best = self.ranking, self.best
        summary = {
            "name": self.scenario.name,
            "version": __version__,
            "seed": self.scenario.run.seed,
            "replicates": ranking.runs,
            "answer": self.answer,
            "warnings": list(self.warnings),
            "baseline": ranking.baseline.summary(),
            "measures": _listed(ranking),
        }
        if best:
            summary["best"] = _of_a_set(best.winner) | {
                "fresh": best.fresh.summary(),
                "exhaustive": best.exhaustive,
            }
            summary["front"] = [_of_a_set(each) for each in best.front]
        if self.cleaners:
            summary["cleaners"] = _listed(self.cleaners)
        if self.variants:
            summary["leaders"] = self.doubts_in_words
            summary["variants"] = [
                {"name": each.name, "measures": _listed(each.ranking)} for each in self.variants
            ]
        return summary


def _listed(ranking: Ranking) -> list[dict[str, Any]]:
    return [
        each.summary() | {"rank": rank}
        for each, rank in zip(ranking.outcomes, ranking.ranks, strict=True)
    ]


def _of_a_set(outcome: Outcome) -> dict[str, Any]:
    return outcome.summary() | {"names": [each.name for each in outcome.measures]}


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
