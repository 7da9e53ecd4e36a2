"""What is known about which measures to take in a building, and what a reader has to know of it."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sim.scenario.group_sizes import sizes_of
from sim.scenario.model import Scenario, same_runs
from sim.scenario.warnings import setting_warnings, why_idle
from sim.version import __version__
from sim.worlds.building.derived import period_in_words
from sim.worlds.building.measures import advice_words as words
from sim.worlds.building.measures.best_set import BestSet
from sim.worlds.building.measures.editing.taking import with_measures
from sim.worlds.building.measures.ranking import Outcome, Ranking
from sim.worlds.building.measures.sensitivity import VariedRanking
from sim.worlds.building.measures.suggestions import example_priced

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
    variants: tuple[VariedRanking, ...] = ()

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
            some = f"{count} of the prices are only examples"
            if count == 1:
                some = "One price is only an example"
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
