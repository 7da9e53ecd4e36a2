"""What is known about which measures to take in a building, and what a reader has to know of it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sim.scenario.model import Scenario, same_runs
from sim.scenario.warnings import setting_warnings, why_idle
from sim.version import __version__
from sim.worlds.building.measures import advice_words as words
from sim.worlds.building.measures.editing.taking import with_measures
from sim.worlds.building.measures.outcome import Outcome
from sim.worlds.building.measures.ranking import Ranking
from sim.worlds.building.measures.shopping.best_set import BestSet
from sim.worlds.building.measures.suggestions import priced_as_examples
from sim.worlds.building.measures.thorough.sensitivity import VariedRanking
from sim.worlds.building.measures.thorough.words import cleaners_in_words, variants_in_words

_FEWEST_CASES_IN_ALL_RUNS = 200


@dataclass(frozen=True, eq=False)
class Advice:
    """A building's measures, ranked. `rank_measures` gives it.

    Attributes:
        scenario: The building, with the measures that were tried.
        ranking: Its `baseline`, its `outcomes` with the best first, and their `ranks`.
        best: With a budget: the `winner` with its `purchases`, the same with new seeds (`fresh`),
            the `front`, and the `steps` of smaller and larger budgets.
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
        """What there is to avert, and which measure does most, in plain words."""
        baseline = words.baseline_in_words(self.scenario, self.ranking.baseline)
        return f"{baseline} {words.leader_in_words(self.scenario, self.ranking)}".strip()

    @property
    def notes(self) -> str:
        """How often that measure leads, what is much cheaper, and what keeps too many away."""
        return words.notes_in_words(self.scenario, self.ranking)

    @property
    def best_in_words(self) -> str:
        """The shopping list for the budget; empty without one."""
        if not self.best:
            return ""
        headline = words.best_set_in_words(self.scenario, self.best)
        return f"{headline} {words.best_set_notes(self.scenario, self.best)}".strip()

    @property
    def cleaners_in_words(self) -> str:
        """Where an air cleaner does most; empty if that was not asked for."""
        cleaners = self.cleaners
        return cleaners_in_words(cleaners) if cleaners and cleaners.outcomes else ""

    @property
    def doubts_in_words(self) -> str:
        """Whether the leaders stay ahead in the variants; empty if those were not asked for."""
        return variants_in_words(self.scenario.measures, self.ranking, self.variants)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the ranking has to know."""
        scenario, ranking = self.scenario, self.ranking
        warnings = setting_warnings(scenario)
        if (
            ranking.is_settled
            and 0 < ranking.baseline.new_cases * ranking.runs < _FEWEST_CASES_IN_ALL_RUNS
        ):
            warnings.append(
                "There are few cases in all the runs, so the shares are rough. Use more runs."
            )
        for measure in scenario.measures:
            whys = [why_idle(scenario, each) for each in measure.policies]
            changed = with_measures(scenario, [measure.model_copy(update={"policies": ()})])
            if all(whys) and same_runs(scenario, changed):
                why = whys[0] if whys else "it changes nothing"
                warnings.append(f"“{measure.name}” can hardly act: {why}.")
        if count := len(priced_as_examples(scenario)):
            some = f"{count} of the prices are only examples"
            if count == 1:
                some = "One price is only an example"
            warnings.append(f"{some}. A budget needs your real ones.")
        return tuple(warnings)

    def summary(self) -> dict[str, Any]:
        """The results as plain values, as in summary.json."""
        ranking, best = self.ranking, self.best
        summary: dict[str, Any] = {
            "name": self.scenario.name,
            "version": __version__,
            "seed": self.scenario.run.seed,
            "replicates": ranking.runs,
            "answer": self.answer,
            "notes": self.notes,
            "protect": list(self.scenario.advice.protect),
            "goal": self.scenario.advice.goal,
            "planned_days": ranking.planned_days,
            "leads": dict(ranking.leads),
            "warnings": list(self.warnings),
            "baseline": ranking.baseline.summary(),
            "measures": _listed(ranking),
        }
        if best:
            summary["best"] = _of_a_set(best.winner) | {
                "fresh": best.fresh.summary(),
                "exhaustive": best.exhaustive,
            }
            summary["best"]["answer"] = self.best_in_words
            if best.air:
                summary["best"]["air"] = best.air.summary()
            summary["steps"] = [_of_a_set(each) | {"budget": money} for money, each in best.steps]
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
    return outcome.summary() | {
        "names": [each.name for each in outcome.other_measures],
        "purchases": [each._asdict() for each in outcome.purchases],
    }
