"""The points of Morris's method.

A study of format 1 has only the seed of its points, and SALib draws them differently from one
version to the next. So they are drawn here, in a way that must never change.
"""

from collections.abc import Sequence

import numpy as np

from sim.arrays import Floats

_LOWER_LEVELS, _JUMP = np.array([0, 1 - 2 / 3]), 2 / 3  # of four evenly spaced levels


def trajectories(
    bounds: Sequence[Sequence[float]], count: int, rng: np.random.Generator | np.random.RandomState
) -> Floats:
    """In each trajectory every parameter jumps once, up or down, and one after another."""
    (lows, highs), size, points = np.array(bounds, np.float64).T, len(bounds), []
    for _ in range(count):
        turns = np.arange(size)
        rng.shuffle(turns)
        rises = rng.choice([-1, 1], size) > 0
        lower = rng.choice(_LOWER_LEVELS, size)
        has_jumped = np.arange(size + 1)[:, np.newaxis] > turns
        points.append(lower + _JUMP * (has_jumped == rises))
    return np.asarray(np.vstack(points) * (highs - lows) + lows)
