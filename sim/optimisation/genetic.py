"""Zohdi's genetic algorithm (§5.2). It knows only vectors within bounds, and their scores."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.results.goals import Score
from sim.scenario.sections.search import Search

# In the polish, a tie-break of 1 must count for less than any real difference of cost.
_TIE_BREAK_WEIGHT = 1e-6
_POLISH_REACH = 0.1


class Candidate(NamedTuple):
    genes: tuple[float, ...]
    score: Score
    confirmed: bool = False
    """In a search with a rough score, whether this is the exact one."""


class Costs(NamedTuple):
    """Those of one generation."""

    best: float
    parent_mean: float
    mean: float


Evaluate = Callable[[Sequence[tuple[float, ...]]], Sequence[Score]]


@dataclass(frozen=True, eq=False)
class GenePool:
    """All that a search needs to go on, so that pausing changes nothing."""

    bounds: Floats
    """The lows, then the highs."""
    narrowed: Floats
    """The bounds within which new candidates are drawn."""
    ranked: tuple[Candidate, ...] = ()
    history: tuple[Costs, ...] = ()


def next_generation(old: GenePool, settings: Search, seed: int, evaluate: Evaluate) -> GenePool:
    number, narrowed = len(old.history), old.narrowed
    rng = np.random.default_rng([seed, number])
    kept = old.ranked[: settings.parents]
    if kept and settings.restart_every and number % settings.restart_every == 0:
        kept = kept[:1]
        narrowed = _around(kept[0].genes, np.ptp(narrowed, axis=0) * settings.narrowing, old.bounds)
    children = _children(np.array([each.genes for each in kept]), rng)
    shape = settings.strings - len(kept) - len(children), narrowed.shape[1]
    fresh = rng.uniform(narrowed[0], narrowed[1], shape)
    # Clipped, since a blend of two equal genes can round past them.
    new = [tuple(genes.clip(*old.bounds).tolist()) for genes in (*children, *fresh)]
    candidates = (*kept, *map(Candidate, new, evaluate(new)))
    return _ranked(replace(old, narrowed=narrowed), candidates, settings)


def with_confirmed_leader(
    population: GenePool, settings: Search, confirm: Evaluate, rival: Candidate | None = None
) -> GenePool:
    """Score the leader exactly, and again if that makes another the leader.

    A `rival` is a leader from before the last generation, which has to be beaten as well.
    """
    candidates = [
        *population.ranked,
        *([rival] if rival and rival not in population.ranked else []),
    ]
    while not (leader := min(candidates, key=lambda each: each.score[:2])).confirmed:
        candidates[candidates.index(leader)] = Candidate(
            leader.genes, confirm([leader.genes])[0], True
        )
    return _ranked(replace(population, history=population.history[:-1]), candidates, settings)


def _around(genes: Sequence[float], widths: Floats, bounds: Floats) -> Floats:
    low = np.clip(genes - widths / 2, bounds[0], bounds[1] - widths)
    return np.array([low, low + widths])


def _children(parents: Floats, rng: np.random.Generator) -> list[Floats]:
    """One for each parent: the first mates with the second, the third with the fourth…"""
    if len(parents) < 2:
        return []
    children = []
    for rank in range(len(parents)):
        upper = min(rank - rank % 2, len(parents) - 2)
        blend = rng.random(parents.shape[1])
        children.append(blend * parents[upper] + (1 - blend) * parents[upper + 1])
    return children


def _ranked(population: GenePool, candidates: Sequence[Candidate], settings: Search) -> GenePool:
    ranked = tuple(sorted(candidates, key=lambda each: each.score[:2]))
    costs = [each.score.cost for each in ranked if math.isfinite(each.score.cost)] or [math.inf]
    row = Costs(costs[0], float(np.mean(costs[: settings.parents])), float(np.mean(costs)))
    return replace(population, ranked=ranked, history=(*population.history, row))


def polished(population: GenePool, settings: Search, evaluate: Evaluate) -> GenePool:
    """One more generation, in which a local search has tried to improve the best candidate."""
    from scipy.optimize import minimize  # imported late: it takes long to load

    (low, high), best = population.bounds, population.ranked[0]
    start = (best.genes - low) / (high - low)
    tried = {start.tobytes(): best}

    def cost(shares: Floats) -> float:
        if shares.tobytes() not in tried:
            genes = tuple((low + shares * (high - low)).clip(low, high).tolist())
            tried[shares.tobytes()] = Candidate(genes, evaluate([genes])[0])
        score = tried[shares.tobytes()].score
        return min(score.cost + _TIE_BREAK_WEIGHT * score.tie_break, 1e300)

    inwards = np.diag(np.where(start < 0.5, _POLISH_REACH, -_POLISH_REACH))
    options = {"maxfev": settings.polish, "initial_simplex": np.vstack((start, start + inwards))}
    minimize(cost, start, method="Nelder-Mead", bounds=[(0, 1)] * start.size, options=options)
    found = min(tried.values(), key=lambda each: each.score[:2])
    return _ranked(population, (found, *population.ranked[1:]), settings)


def settled_mean(
    score_of: Callable[[int], Score], fewest: int, most: int, tolerance: float
) -> Score:
    """Average over random starts until one more moves the mean cost by little enough (Eq. 5.7)."""
    scores: list[Score] = []
    mean = math.inf
    while len(scores) < most:
        scores.append(score_of(len(scores)))
        before, mean = mean, math.fsum(each.cost for each in scores) / len(scores)
        if len(scores) >= fewest and abs(mean - before) <= tolerance * mean:
            break
    tie_break = math.fsum(each.tie_break for each in scores) / len(scores)
    return Score(mean, tie_break, len(scores), any(each.unfinished for each in scores))
