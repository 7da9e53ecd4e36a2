"""A run that can go back. It keeps copies of its state, and plays on from the nearest."""

import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.scenario.model import Scenario
from sim.worlds.agents.derived import work_per_step
from sim.worlds.agents.engine.agents import NOT_REWOUND, marks_of
from sim.worlds.agents.engine.run import AgentRun
from sim.worlds.agents.engine.tally import OFFSPRING

_WORK_BETWEEN_COPIES = 1_000_000


class _Copy(NamedTuple):
    arrays: list[NDArray[Any]]
    offspring: NDArray[np.int64]
    over: bool

    @property
    def size(self) -> int:
        return self.offspring.nbytes + sum(each.nbytes for each in self.arrays)


class RewindableRun(AgentRun):
    def __init__(
        self, scenario: Scenario, replicate: int, budget: int, cancel: threading.Event | None
    ) -> None:
        super().__init__(scenario, replicate, trace=True, watched=True, cancel=cancel)
        self._budget = budget
        self._spacing = max(_WORK_BETWEEN_COPIES // work_per_step(scenario), 16)
        self._copies: dict[int, _Copy] = {}
        self._keep_copy()

    @property
    def bytes_kept(self) -> int:

        return sum(copy.size for copy in self._copies.values())

    def go_to(self, step: int, cancel: threading.Event | None = None) -> None:

        if step < self.step:
            self._go_back(
                max((each for each in self._copies if each <= step), default=None), cancel
            )
        while self.step < step and not self.ended:
            self.advance(min(self._spacing - self.step % self._spacing, step - self.step), cancel)
            if self.step % self._spacing == 0 and self.step not in self._copies:
                self._keep_copy()

    def _state(self) -> list[NDArray[Any]]:
        return list(_arrays((self._world, self._agents, self._grid, self._extras)))

    def _keep_copy(self) -> None:
        now = _Copy(self._state(), self._log.column(OFFSPRING, copy=False), self._over)
        while self.bytes_kept + now.size > self._budget and len(self._copies) > 1:
            self._spacing *= 2
            self._copies = {at: copy for at, copy in self._copies.items() if not at % self._spacing}
        if self.bytes_kept + now.size <= self._budget and self.step % self._spacing == 0:
            arrays = [each.copy() for each in now.arrays]
            self._copies[self.step] = _Copy(arrays, now.offspring.copy(), now.over)

    def _go_back(self, step: int | None, cancel: threading.Event | None) -> None:
        if step is None:  # the run is too large for even one copy
            self._start_again(cancel)
            return
        copy = self._copies[step]
        for array, was in zip(self._state(), copy.arrays, strict=True):
            array[...] = was
        self._log.go_back(copy.offspring)
        self.step, self._over = step, copy.over
        self._reordering, self._sorted_at = iter(()), -1


def _arrays(value: object) -> Iterator[NDArray[Any]]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for name, each in zip(getattr(value, "_fields", range(len(value))), value, strict=True):
            if marks_of(type(value)).get(str(name)) != NOT_REWOUND:
                yield from _arrays(each)
