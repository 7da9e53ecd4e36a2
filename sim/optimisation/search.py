"""Searching a scenario's genes for the values that meet its goal best."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from sim.engine.simulation import Simulation
from sim.errors import InputError
from sim.execution.cluster import open_workers
from sim.execution.workers import Progress, Workers
from sim.optimisation.genetic import (
    Candidate,
    GenePool,
    next_generation,
    polished,
    with_confirmed_leader,
)
from sim.registry import engine_of
from sim.results.goals import Score, why_no_goal
from sim.scenario.model import Scenario
from sim.scenario.varying import (
    check_genes,
    full_label,
    gene_bounds,
    gene_values,
    own_genes,
    varied_number,
)
from sim.scenario.warnings import setting_warnings, step_warnings
from sim.version import __version__

_NEAR_A_BOUND = 0.01
_CLEARLY_WORSE, _SMALLEST_GAP = 1.5, 0.03

Scorer = Callable[[Scenario, threading.Event], Score]
"""It is sent to the workers, so it has to be importable."""


@dataclass(frozen=True, eq=False)
class Optimum:
    """A search as far as it has got. `optimise` gives it. A lower cost is better.

    Attributes:
        scenario: The one that it started from.
        population: The latest generation, ranked, and the costs of all generations.
        starting_cost: That of the starting scenario.
        winner: Once the search has ended: the best candidate, scored at the scenario's own time
            step.
        fresh_cost: The winner's cost with a seed that the search never saw.
        fresh_starting_cost: That of the starting scenario with the same seed.
    """

    scenario: Scenario = field(repr=False)
    population: GenePool = field(repr=False)
    starting_cost: float
    winner: Candidate | None = None
    fresh_cost: float | None = None
    fresh_starting_cost: float | None = None

    @property
    def best_string(self) -> Candidate:
        """The best candidate so far, which Zohdi calls a string: its `genes` and its `score`."""
        return self.winner or self.population.ranked[0]

    @property
    def best_cost(self) -> float:
        """The cost of the best candidate."""
        return self.best_string.score.cost

    @property
    def history(self) -> list[float]:
        """The best cost of each generation. A polish counts as one more."""
        return [costs.best for costs in self.population.history]

    @property
    def values(self) -> dict[str, float]:
        """The best value of each key that was varied."""
        return gene_values(self.scenario, self.best_string.genes)

    @property
    def best(self) -> Scenario:
        """The scenario with the best values, and the very runs that gave the best cost."""
        return self.scenario.with_values(
            {**self.values, "run.replicates": self.best_string.score.starts}
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the best values has to know."""
        if not math.isfinite(self.best_cost):
            return ()
        scenario, warnings = self.scenario, [*_of_the_costs(self)]
        if self.best_string.score.unfinished:
            warnings.append(
                "Unfinished: the winner's runs were cut off before the outbreak was over, so it "
                "may only put cases off. Raise the longest run (run.duration)."
            )
        if "run.time_step" in self.values:
            warnings += step_warnings(scenario)
        if self.winner and self.best_cost > scenario.search.good_enough:
            warnings += _of_the_bounds(self)
        return (*warnings, *setting_warnings(self.best))

    def summary(self) -> dict[str, Any]:
        """The results as plain values, as in summary.json."""

        def finite(cost: float | None) -> float | None:
            return cost if cost is not None and math.isfinite(cost) else None

        return {
            "name": self.scenario.name,
            "version": __version__,
            "seed": self.scenario.run.seed,
            "goal": self.scenario.search.goal,
            "starting_cost": finite(self.starting_cost),
            "best_cost": self.best_cost,
            "replicates": self.best_string.score.starts,
            "fresh_cost": finite(self.fresh_cost),
            "fresh_starting_cost": finite(self.fresh_starting_cost),
            "warnings": list(self.warnings),
            "fresh_seed": _fresh_seed(self.scenario),
            "best": self.values,
            "history": [finite(cost) for cost in self.history],
        }


def _of_the_costs(optimum: Optimum) -> Iterator[str]:
    best, fresh, unchanged = optimum.best_cost, optimum.fresh_cost, optimum.fresh_starting_cost
    if best > optimum.starting_cost:
        yield (
            "The starting scenario does better than any values within these bounds. Widen them."
            if optimum.winner
            else "Nothing so far does as well as the starting scenario."
        )
    elif fresh is None or unchanged is None:
        return
    elif best == optimum.starting_cost:
        yield "The search found nothing better than the starting scenario."
    elif fresh >= unchanged:
        yield (
            "With new seeds the winner does no better than the starting scenario, so its lead may "
            "be chance. Average over more runs (search.most_starts)."
        )
    elif fresh > max(_CLEARLY_WORSE * best, best + _SMALLEST_GAP):
        yield (
            "The best result is partly chance: with new seeds the winner does clearly worse. "
            "Average over more runs (search.most_starts)."
        )


def _of_the_bounds(optimum: Optimum) -> Iterator[str]:
    scenario, (lows, highs) = optimum.scenario, optimum.population.bounds
    shares = (optimum.best_string.genes - lows) / (highs - lows)
    for gene, share in zip(scenario.genes, shares, strict=True):
        number = varied_number(scenario, gene.key)
        at_low = share < _NEAR_A_BOUND and gene.low > number.low
        if at_low or (share > 1 - _NEAR_A_BOUND and gene.high < number.high):
            yield (
                f"“{full_label(scenario, gene.key)}” ends at its bound of "
                f"{gene.low if at_low else gene.high:g}, so a better value may lie beyond."
            )


def optimise(
    scenario: Scenario,
    *,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Optimum], None] | None = None,
    cancel: threading.Event | None = None,
) -> Optimum:
    """Search a scenario's `genes` for its `search.goal`, with Zohdi's genetic algorithm.

    Args:
        scenario: Where the search starts. Its `search` section has the algorithm's settings.
        threads: How many cores to use; all by default. It changes no result.
        scheduler: The address of a Dask scheduler to run on instead.
        progress: It is given the search after each generation.
        cancel: Set it from another thread to stop the work.

    Returns:
        The best values, with their costs.

    Raises:
        InputError: There are no genes, the goal does not suit the scenario, or no values within the
            bounds can be run.
        Cancelled: `cancel` was set.
    """
    check_search(scenario)
    with open_workers(threads, scheduler, cancel) as workers:
        for optimum in search(scenario, workers):
            if progress:
                progress(optimum)
    return optimum


def check_search(scenario: Scenario) -> None:
    check_genes(scenario)
    if why := why_no_goal(scenario):
        problem = f'The goal "{scenario.search.goal}" does not suit this scenario. {why}'
        raise InputError(f"search.goal: {problem}", key="search.goal", brief=problem)


def score_scenario(scenario: Scenario, stop: threading.Event) -> Score:
    return engine_of(scenario).score(scenario, stop)


def search(
    scenario: Scenario,
    workers: Workers,
    so_far: Optimum | None = None,
    *,
    generations: int | None = None,
    scorer: Scorer = score_scenario,
    progress: Progress | None = None,
) -> Iterator[Optimum]:
    """Yield the search after each generation, and last with its winner."""
    settings, seed = scenario.search, scenario.run.seed
    coarse = scenario.uses("search.time_step") and settings.time_step != "same"
    searched = scenario.with_values({"run.time_step": settings.time_step}) if coarse else scenario
    exact = scenario.with_values(_always(settings.most_starts)) if coarse else scenario
    workers.prepare(scenario)

    def evaluate(candidates: Sequence[tuple[float, ...]], base: Scenario = searched) -> list[Score]:
        jobs = [(base, gene_values(base, genes), scorer) for genes in candidates]
        return workers.all(_score_changed, jobs, progress)

    def confirmed(population: GenePool, rival: Candidate | None = None) -> GenePool:
        """A candidate can do well at the long step alone, so no leader is taken on trust."""
        confirm = partial(evaluate, base=exact)
        return with_confirmed_leader(population, settings, confirm, rival) if coarse else population

    if so_far is None:
        bounds = np.array(gene_bounds(scenario)).T
        starting = workers.all(_score_changed, [(exact, {}, scorer)])[0]
        so_far = Optimum(scenario, GenePool(bounds, bounds), starting.cost)
    population = so_far.population
    so_far = Optimum(so_far.scenario, population, so_far.starting_cost)

    def good_enough() -> bool:
        return bool(population.ranked) and population.ranked[0].score.cost <= settings.good_enough

    while len(population.history) < (generations or settings.generations) and not good_enough():
        population = confirmed(next_generation(population, settings, seed, evaluate))
        _check_any_is_possible(searched, population)
        yield replace(so_far, population=population)
    if settings.polish and not good_enough():
        population = confirmed(polished(population, settings, evaluate), population.ranked[0])
    winner = population.ranked[0]
    if winner.score.cost >= so_far.starting_cost and (own := own_genes(scenario)):
        winner = Candidate(own, evaluate([own], exact)[0])
    fresh = {"run.seed": _fresh_seed(scenario), **_always(settings.fresh_starts)}
    jobs = [(scenario, each | fresh, scorer) for each in (gene_values(scenario, winner.genes), {})]
    won, unchanged = workers.all(_score_changed, jobs)
    yield Optimum(
        so_far.scenario, population, so_far.starting_cost, winner, won.cost, unchanged.cost
    )


def _always(runs: int) -> dict[str, float]:
    """The changes that make each cost the mean of exactly so many runs."""
    return {"search.fewest_starts": runs, "search.most_starts": runs}


def _score_changed(
    scenario: Scenario, changes: dict[str, float], scorer: Scorer, stop: threading.Event
) -> Score:
    try:
        return scorer(scenario.with_values(changes), stop)
    except InputError:  # values that are each within bounds need not go together
        return Score(math.inf)


def _check_any_is_possible(scenario: Scenario, population: GenePool) -> None:
    best = population.ranked[0]
    if not math.isfinite(best.score.cost):
        try:
            Simulation(scenario.with_values(gene_values(scenario, best.genes)))
        except InputError as error:
            raise InputError(
                f"No candidate within these bounds can be run. For one, {error}"
            ) from None


def _fresh_seed(scenario: Scenario) -> int:
    return (scenario.run.seed + 1) % 2**63
