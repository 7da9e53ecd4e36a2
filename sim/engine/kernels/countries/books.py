"""Keeping count by home country."""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, int64, uint8
from numpy.typing import NDArray

from sim import earth
from sim.engine.agents import NOBODY, Agents
from sim.engine.kernels.agents import is_alive, is_ill
from sim.engine.kernels.compiler import kernel
from sim.engine.records import ByCountry
from sim.engine.states import State

EVER, _ILL, _LIVING = range(3)
MOST_ROWS = 512


class Books(NamedTuple):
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


def open_books(agents: Agents, homes: NDArray[uint8]) -> Books:
    count = len(earth.countries())
    first_cases = np.bincount(homes[agents.stage == State.INFECTIOUS], minlength=count)
    books = Books(
        now=np.zeros((3, count), int32),
        history=np.zeros((MOST_ROWS, 3, count), int32),
        spacing=np.ones(1, int64),
        stages=np.zeros((count, len(State)), int32),
        arrivals=np.where(first_cases, 0, NOBODY).astype(int32),
        origins=np.full(count, NOBODY, int32),
        trips=np.zeros((count, 2, 3), float32),
    )
    books.now[EVER] = first_cases
    take_stock(books, agents.stage[: agents.in_use[0]], homes, 0)
    return books


@kernel
def take_stock(books: Books, stages: NDArray[uint8], homes: NDArray[uint8], step: int) -> None:
    for slot in range(stages.size):
        books.stages[homes[slot], stages[slot]] += 1
    now, history = books.now, books.history
    for country in range(now.shape[1]):
        now[_ILL, country] = now[_LIVING, country] = 0
        for stage in range(books.stages.shape[1]):
            now[_ILL, country] += books.stages[country, stage] * is_ill(stage)
            now[_LIVING, country] += books.stages[country, stage] * is_alive(stage)
            books.stages[country, stage] = 0
    if step == MOST_ROWS * books.spacing[0]:
        books.spacing[0] *= 2
        for row in range(MOST_ROWS // 2):
            for kind, country in np.ndindex(now.shape):
                history[row, kind, country] = history[2 * row, kind, country]
    if step % books.spacing[0] == 0:
        for kind, country in np.ndindex(now.shape):
            history[step // books.spacing[0], kind, country] = now[kind, country]


def read_books(books: Books, step: int) -> ByCountry:
    steps = np.append(np.arange(0, step, books.spacing[0]), step)
    counts = np.concatenate((books.history[: steps.size - 1], [books.now]))
    copies = (each.copy() for each in (books.arrivals, books.origins, books.trips))
    return ByCountry(steps, *counts.swapaxes(0, 1), *copies)
