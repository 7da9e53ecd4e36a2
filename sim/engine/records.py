"""What a run hands out: its curves, and frames to look at."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class Curves:
    """One run's counts through time. `curves["infectious"]` has a value for every step.

    Only the steps at which a count changes are stored, so a slow outbreak takes no more room
    than a quick one.
    """

    change_steps: NDArray[np.int64]
    values: Mapping[str, NDArray[np.int64]]
    """For each state and for "ever_infected", the count from each of `change_steps` on."""
    last_step: int
    unfinished: bool
    """Whether the duration cut the run off while the outbreak could still grow."""

    def at(self, column: str, steps: ArrayLike) -> NDArray[np.int64]:
        """The counts at some steps. After its end, a run keeps its last counts."""
        rows = np.searchsorted(self.change_steps, np.asarray(steps), side="right") - 1
        return np.asarray(self.values[column][rows])

    def __getitem__(self, column: str) -> NDArray[np.int64]:
        return self.at(column, np.arange(self.last_step + 1))


@dataclass(frozen=True, eq=False)
class Frame:
    """The agents at one step, in the order of their ids."""

    step: int
    positions: NDArray[np.float32]
    states: NDArray[np.uint8]
    """Values of `State`."""
    infectors: NDArray[np.int32]
    """Who infected each agent, or −1."""
