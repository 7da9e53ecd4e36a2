"""The random streams are uniform, and independent along each of their five arguments."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from sim.engine.kernels.randomness import Decision
from sim.worlds.agents.engine.kernels.draws import draws, run_key

SIZE = 200_000
# Some hundreds of comparisons are made; at this level, chance alone fails one in a thousand suites.
LEVEL = 2e-6


def stream(seed=1, replicate=0, decision=Decision.MOVE, step=1, agents=SIZE):
    return draws(run_key(seed, replicate), decision, agents, step)


def assert_independent(one, other):
    assert stats.pearsonr(one, other).pvalue > LEVEL
    # A table of the leading bits and one of the trailing bits show what a correlation misses.
    for scale in (16, 2**24):
        cells = (one * scale).astype(int) % 16 * 16 + (other * scale).astype(int) % 16
        assert stats.chisquare(np.bincount(cells, minlength=256)).pvalue > LEVEL


def test_numbers_are_uniform_below_one():
    numbers = stream()
    assert numbers.min() >= 0 and numbers.max() < 1
    assert stats.kstest(numbers, "uniform").pvalue > LEVEL


@pytest.mark.parametrize("lag", [1, 2, 3, 8, 256, 65_536])
def test_between_agents(lag):
    numbers = stream(agents=SIZE + lag)
    assert_independent(numbers[:-lag], numbers[lag:])


@pytest.mark.parametrize("step", [2, 3, 257, 2**30])
def test_between_steps(step):
    assert_independent(stream(step=1), stream(step=step))


def test_one_agent_through_time():
    history = np.array([stream(step=step, agents=2) for step in range(30_000)])
    assert stats.kstest(history[:, 0], "uniform").pvalue > LEVEL
    assert_independent(history[:-1, 0], history[1:, 0])
    assert_independent(history[:, 0], history[:, 1])
    assert_independent(history[1:, 0], history[:-1, 1])


def test_between_neighbouring_decisions():
    streams = [stream(decision=decision, agents=50_000) for decision in Decision]
    for place in range(len(streams) - 2):
        assert_independent(streams[place], streams[place + 1])
        assert_independent(streams[place], streams[place + 2])


def test_between_replicates_and_seeds():
    streams = [stream(seed, replicate) for seed in (0, 1, 2) for replicate in (0, 1, 2)]
    for one, other in combinations(streams, 2):
        assert_independent(one, other)


def test_no_stream_is_a_shifted_copy_of_another():
    pairs = np.concatenate(
        [stream(step=step, agents=5000).view(np.uint64) for step in range(1, 400)]
    )
    # A million pairs of 24-bit numbers should collide 0.002 times.
    assert np.unique(pairs).size == pairs.size


def test_a_draw_does_not_depend_on_how_many_are_made():
    np.testing.assert_array_equal(stream(agents=13), stream()[:13])
