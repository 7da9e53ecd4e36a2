"""Keeping count by home country."""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, int64, uint8
from numpy.typing import NDArray

from sim.engine.kernels.compiler import kernel
from sim.engine.records import ByCountry
from sim.engine.states import State
from sim.worlds.agents import earth
from sim.worlds.agents.engine.agents import NOBODY, Agents
from sim.worlds.agents.engine.kernels.agents import is_alive, is_ill

EVER, _ILL, _LIVING = range(3)
MOST_ROWS = 512


class CountryCounts(NamedTuple):
    now: NDArray[int32]
    """The numbers ever infected, ill and living, with a column for each country."""
    history: NDArray[int32]
    """The same at evenly spaced steps."""
    spacing: NDArray[int64]
    """One number: how many steps apart those are. It doubles when the history is full."""
    stages: NDArray[int32]
    """Scratch: each country's number in each stage."""
    arrivals: NDArray[int32]
    origins: NDArray[int32]
    trips: NDArray[float32]


def start_counts(agents: Agents, homes: NDArray[uint8]) -> CountryCounts:
    count = len(earth.countries())
    first_cases = np.bincount(homes[agents.stage == State.INFECTIOUS], minlength=count)
    tallies = CountryCounts(
        now=np.zeros((3, count), int32),
        history=np.zeros((MOST_ROWS, 3, count), int32),
        spacing=np.ones(1, int64),
        stages=np.zeros((count, len(State)), int32),
        arrivals=np.where(first_cases, 0, NOBODY).astype(int32),
        origins=np.full(count, NOBODY, int32),
        trips=np.zeros((count, 2, 3), float32),
    )
    tallies.now[EVER] = first_cases
    take_stock(tallies, agents.stage[: agents.in_use[0]], homes, 0)
    return tallies


@kernel
def take_stock(
    tallies: CountryCounts, stages: NDArray[uint8], homes: NDArray[uint8], step: int
) -> None:
    for slot in range(stages.size):
        tallies.stages[homes[slot], stages[slot]] += 1
    now, history = tallies.now, tallies.history
    for country in range(now.shape[1]):
        now[_ILL, country] = now[_LIVING, country] = 0
        for stage in range(tallies.stages.shape[1]):
            now[_ILL, country] += tallies.stages[country, stage] * is_ill(stage)
            now[_LIVING, country] += tallies.stages[country, stage] * is_alive(stage)
            tallies.stages[country, stage] = 0
    if step == MOST_ROWS * tallies.spacing[0]:
        tallies.spacing[0] *= 2
        for row in range(MOST_ROWS // 2):
            for kind, country in np.ndindex(now.shape):
                history[row, kind, country] = history[2 * row, kind, country]
    if step % tallies.spacing[0] == 0:
        for kind, country in np.ndindex(now.shape):
            history[step // tallies.spacing[0], kind, country] = now[kind, country]


def counts_so_far(tallies: CountryCounts, step: int) -> ByCountry:
    steps = np.append(np.arange(0, step, tallies.spacing[0]), step)
    counts = np.concatenate((tallies.history[: steps.size - 1], [tallies.now]))
    copies = (each.copy() for each in (tallies.arrivals, tallies.origins, tallies.trips))
    return ByCountry(steps, *counts.swapaxes(0, 1), *copies)
