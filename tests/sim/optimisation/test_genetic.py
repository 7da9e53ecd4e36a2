"""The algorithm by itself, on functions whose minimum is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim.optimisation.genetic import GenePool, next_generation, polished, settled_mean
from sim.results.goals import Score
from sim.scenario.sections.search import Search

BOUNDS = np.array([[-5.0, 0, 100], [5, 1e-3, 200]])


class Bowl:
    """Its lowest point is at some shares of the bounds. It remembers all that it was asked."""

    def __init__(self, lowest=(0.3, 0.9, 0.5)):
        self.lowest, self.asked = lowest, []

    def __call__(self, candidates):
        self.asked.append(np.array(candidates))
        shares = (np.array(candidates) - BOUNDS[0]) / np.ptp(BOUNDS, axis=0)
        return [Score(cost) for cost in ((shares - self.lowest) ** 2).sum(axis=1)]


def evolved(bowl, generations, seed=1, **settings):
    population = GenePool(BOUNDS, BOUNDS)
    for _ in range(generations):
        population = next_generation(population, Search(**settings), seed, bowl)
    return population


@given(seed=st.integers(0, 99), parents=st.integers(2, 10), restart=st.sampled_from([0, 1, 3]))
def test_genes_stay_within_bounds_and_the_best_never_rises(seed, parents, restart):
    bowl = Bowl((-1, 2, 0.5))  # it pulls against the bounds
    population = evolved(bowl, 12, seed, parents=parents, restart_every=restart)
    population = polished(population, Search(), bowl)
    asked = np.concatenate(bowl.asked)
    assert (asked >= BOUNDS[0]).all() and (asked <= BOUNDS[1]).all()
    best, parent_mean, mean = np.array(population.history).T
    assert (np.diff(best) <= 0).all() and (best <= parent_mean + 1e-12).all()
    assert (parent_mean <= mean + 1e-12).all() and len(population.ranked) == 20


def test_neighbours_mate_gene_by_gene_and_parents_are_not_scored_again():
    first = evolved(Bowl(), 1)
    second = next_generation(first, Search(), 1, bowl := Bowl())
    (new,) = bowl.asked
    parents = np.array([each.genes for each in first.ranked[:6]])
    assert len(new) == 14 and set(first.ranked[:6]) <= set(second.ranked)
    upper, lower = parents[0::2].repeat(2, axis=0), parents[1::2].repeat(2, axis=0)
    blends = (new[:6] - lower) / (upper - lower)
    assert (blends >= 0).all() and (blends <= 1).all() and np.unique(blends.round(9)).size == 18


def test_restarts_narrow_in_on_the_minimum_and_the_polish_finds_it():
    plain, narrowed = evolved(Bowl(), 30), evolved(Bowl(), 30, restart_every=3)
    np.testing.assert_allclose(np.ptp(narrowed.narrowed, axis=0), np.ptp(BOUNDS, axis=0) / 2**9)
    assert narrowed.history[-1].best < 1e-5 and plain.history[-1].best < 1e-2
    assert polished(evolved(Bowl(), 1), Search(polish=150), Bowl()).history[-1].best < 1e-7


@pytest.mark.parametrize(
    ("costs", "fewest", "starts"),
    [
        ([1, 1, 9, 9], 2, 2),
        ([1, 1, 4, 2, 9], 3, 4),  # the means are 1, 1, 2, 2
        ([1, 9, 1, 30, 1, 80, 1], 2, 6),
        ([0, 0, 5], 1, 2),
    ],
)
def test_the_mean_stops_by_equation_5_7(costs, fewest, starts):
    score = settled_mean(lambda start: Score(costs[start]), fewest, 6, 0.05)
    assert score[:3] == (pytest.approx(np.mean(costs[:starts])), 0, starts)
