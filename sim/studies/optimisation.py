"""Searching a scenario's genes for the values that meet its goal best."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sim.engine.simulation import Simulation
from sim.errors import InputError
from sim.scenario.model import Scenario
from sim.scenario.varying import check_genes, gene_bounds, gene_values
from sim.studies.ensemble import run_one
from sim.studies.genetic import Population, Score, String, next_generation, polished, settled_mean
from sim.studies.goals import score_of_run, why_no_goal
from sim.studies.workers import Progress, Workers, open_workers
from sim.version import __version__

Scorer = Callable[[Scenario, threading.Event], Score]
"""It is sent to the workers, so it has to be importable."""


@dataclass(frozen=True, eq=False)
class Optimum:
    """A search as far as it has got."""

    scenario: Scenario = field(repr=False)
    """The one it started from."""
    population: Population = field(repr=False)
    starting_cost: float
    winner: String | None = None
    """Once the search has ended: the best string, scored at the scenario's own time step."""
    fresh_cost: float | None = None
    """The winner's cost with a seed that the search never saw."""

    @property
    def best_string(self) -> String:
        return self.winner or self.population.ranked[0]

    @property
    def best_cost(self) -> float:
        return self.best_string.score.cost

    @property
    def history(self) -> list[float]:
        """The best cost of each generation. A polish counts as one more."""
        return [costs.best for costs in self.population.history]

    @property
    def values(self) -> dict[str, float]:
        return gene_values(self.scenario, self.best_string.genes)

    @property
    def best(self) -> Scenario:
        """The scenario with the best values, and the very runs that gave the best cost."""
        return self.scenario.with_values(
            {**self.values, "run.replicates": self.best_string.score.starts}
        )

    def summary(self) -> dict[str, Any]:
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
            "fresh_seed": _fresh_seed(self.scenario),
            "best": self.values,
            "history": [finite(cost) for cost in self.history],
        }


def optimise(
    scenario: Scenario,
    *,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Optimum], None] | None = None,
    cancel: threading.Event | None = None,
) -> Optimum:
    """Search the scenario's `genes` for its `search.goal`, with Zohdi's genetic algorithm.

    `progress` is told of each generation. The result does not depend on where the runs are done.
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
    settings = scenario.search
    return settled_mean(
        lambda start: score_of_run(scenario, run_one(scenario, start, stop)),
        settings.fewest_starts,
        settings.most_starts,
        settings.tolerance,
    )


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
    workers.prepare(scenario)

    def evaluate(strings: Sequence[tuple[float, ...]], base: Scenario = searched) -> list[Score]:
        jobs = [(base, gene_values(base, genes), scorer) for genes in strings]
        return workers.all(_score_changed, jobs, progress)

    if so_far is None:
        bounds = np.array(gene_bounds(scenario)).T
        starting = workers.all(_score_changed, [(scenario, {}, scorer)])[0]
        so_far = Optimum(scenario, Population(bounds, bounds), starting.cost)
    population, so_far = so_far.population, replace(so_far, winner=None, fresh_cost=None)

    def good_enough() -> bool:
        return bool(population.ranked) and population.ranked[0].score.cost <= settings.good_enough

    while len(population.history) < (generations or settings.generations) and not good_enough():
        population = next_generation(population, settings, seed, evaluate)
        _check_any_is_possible(searched, population)
        yield replace(so_far, population=population)
    if settings.polish and not good_enough():
        population = polished(population, settings, evaluate)
    winner = population.ranked[0]
    if coarse:
        finalists = [each.genes for each in population.ranked[: settings.parents]]
        confirmed = map(String, finalists, evaluate(finalists, scenario))
        winner = min(confirmed, key=lambda each: each.score[:2])
    fresh = _fresh_cost(scenario, winner, workers, scorer)
    yield replace(so_far, population=population, winner=winner, fresh_cost=fresh)


def _score_changed(
    scenario: Scenario, changes: dict[str, float], scorer: Scorer, stop: threading.Event
) -> Score:
    try:
        return scorer(scenario.with_values(changes), stop)
    except InputError:  # values that are each within bounds need not go together
        return Score(math.inf)


def _check_any_is_possible(scenario: Scenario, population: Population) -> None:
    best = population.ranked[0]
    if not math.isfinite(best.score.cost):
        try:
            Simulation(scenario.with_values(gene_values(scenario, best.genes)))
        except InputError as error:
            raise InputError(
                f"No string within these bounds can be run. For one, {error}"
            ) from None


def _fresh_seed(scenario: Scenario) -> int:
    return (scenario.run.seed + 1) % 2**63


def _fresh_cost(scenario: Scenario, winner: String, workers: Workers, scorer: Scorer) -> float:
    starts = scenario.search.fresh_starts
    changes = {
        **gene_values(scenario, winner.genes),
        "run.seed": _fresh_seed(scenario),
        "search.fewest_starts": starts,
        "search.most_starts": starts,
    }
    return workers.all(_score_changed, [(scenario, changes, scorer)])[0].cost
