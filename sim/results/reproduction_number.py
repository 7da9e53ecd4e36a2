"""How many others a case infects, over time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.engine.records import Curves

# Cases who are still infectious at the end would have caused more.
_MOSTLY_CLOSED = 0.95
# A mean over fewer cases is mostly noise, so such a stretch joins the next.
_FEWEST_CASES = 60


@dataclass(frozen=True, eq=False)
class Reproduction:
    """The mean number of cases that a case causes, by the step at which it was infected."""

    steps: Floats
    numbers: Floats
    complete: NDArray[np.bool_]
    """False where the runs were cut off before those cases were over."""


def reproduction_over_time(runs: Sequence[Curves], stretches: int = 40) -> Reproduction:
    """Pools the runs, and the cases within each stretch of time. The first cases stand alone."""
    length = max(1, *(int(run.change_steps[-1]) for run in runs))
    sums = np.zeros((4, stretches + 1))
    for run in runs:
        if passed := run.transmission:
            stretch = -(-run.change_steps * stretches // length)
            timed = passed.cases * run.change_steps
            for row, each in enumerate(
                (passed.cases, passed.offspring, passed.still_infected, timed)
            ):
                sums[row] += np.bincount(stretch, each, stretches + 1)
    pooled = [sums[:, 0]] if sums[0, 0] else []
    pool = np.zeros(4)
    for column in sums[:, 1:].T:
        pool = pool + column
        if pool[0] >= _FEWEST_CASES:
            pooled.append(pool)
            pool = np.zeros(4)
    cases, offspring, still_infected, timed = np.reshape(pooled, (-1, 4)).T
    closed = 1 - still_infected / cases >= _MOSTLY_CLOSED
    return Reproduction(timed / cases, offspring / cases, closed)
