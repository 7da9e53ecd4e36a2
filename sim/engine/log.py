"""A run's record: a row for the start, and one for each step that changes the tally."""

import numpy as np
from numpy.typing import NDArray

# The tally's columns are followed by two more.
STEP = -2
OFFSPRING = -1
"""How many cases the row's new cases have caused so far. Only this column is ever rewritten."""
_SPARE_ROWS = 1024


class Log:
    def __init__(self, tally: NDArray[np.int64]) -> None:
        self.table = np.empty((tally.size + 2, 2 * _SPARE_ROWS), np.int64)
        """Column by column, so that a curve can be handed out without a copy."""
        self.table[:, 0] = [*tally, 0, 0]
        self.rows = 1

    def make_room(self) -> None:
        if self.rows + _SPARE_ROWS > self.table.shape[1]:
            self._move()

    def go_back(self, offspring: NDArray[np.int64]) -> None:
        """Become what it was when this was its column of offspring."""
        self.rows = offspring.size
        self._move()  # curves that were handed out still look into the old table
        self.table[OFFSPRING, : self.rows] = offspring

    def column(self, place: int, *, copy: bool) -> NDArray[np.int64]:
        values: NDArray[np.int64] = np.array(self.table[place, : self.rows], copy=copy)
        values.flags.writeable = False
        return values

    def _move(self) -> None:
        larger = np.empty((len(self.table), 2 * (self.rows + _SPARE_ROWS)), np.int64)
        larger[:, : self.rows] = self.table[:, : self.rows]
        self.table = larger
