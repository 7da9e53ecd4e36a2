"""A run's record: a row for the start, and one for each step that changes the tally."""

import numpy as np
from numpy.typing import NDArray

from sim.engine.states import TALLY_SIZE

STEP = TALLY_SIZE
OFFSPRING = TALLY_SIZE + 1
"""How many cases the row's new cases have caused so far. Only this column is ever rewritten."""
COLUMNS = TALLY_SIZE + 2
_SPARE_ROWS = 1024


class Log:
    def __init__(self, tally: NDArray[np.int64]) -> None:
        self.table = np.empty((COLUMNS, 2 * _SPARE_ROWS), np.int64)
        """Column by column, so that a curve can be handed out without a copy."""
        self.table[:, 0] = [*tally, 0, 0]
        self.rows = 1

    def make_room(self) -> None:
        if self.rows + _SPARE_ROWS > self.table.shape[1]:
            grown = np.empty((COLUMNS, 2 * (self.rows + _SPARE_ROWS)), np.int64)
            grown[:, : self.rows] = self.table[:, : self.rows]
            self.table = grown

    def column(self, place: int, *, copy: bool) -> NDArray[np.int64]:
        values: NDArray[np.int64] = np.array(self.table[place, : self.rows], copy=copy)
        values.flags.writeable = False
        return values
