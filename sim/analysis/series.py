"""Case counts through time, as they were observed."""

import math
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np

from sim.arrays import Floats
from sim.errors import InputError

ROW_COUNT = "count of rows"
"""It stands for the value column of a list with a row for each case."""


@dataclass(frozen=True, eq=False)
class Series:
    """Case counts through time, as they were observed. `read_series` gives it.

    Attributes:
        name: For titles.
        times: Rising. Dates are counted in days, as `date.toordinal` does.
        values: The count at each time.
        dated: Whether the times are dates.
        are_new: Whether the values are new cases, and not the number so far.
        time_name: The heading of the times, which can name their unit.
        notes: What was decided or left out in reading it.
        value_name: The heading of the values, or "count of rows" for a list of cases.
        missing: The times of rows whose count is missing, as in an empty cell.
    """

    name: str
    times: Floats = field(repr=False)
    values: Floats = field(repr=False)
    dated: bool = False
    are_new: bool = False
    time_name: str = "step"
    notes: tuple[str, ...] = ()
    value_name: str = ""
    missing: Floats = field(default_factory=lambda: np.zeros(0), repr=False)

    @cached_property
    def cumulative(self) -> Floats:
        """The number of cases so far at each time."""
        return np.cumsum(self.values) if self.are_new else self.values

    @property
    def elapsed(self) -> Floats:
        """The times since the first."""
        return np.asarray(self.times - self.times[0])

    @property
    def unit(self) -> str:
        """That of the times, such as "days" or "steps"."""
        units = "day", "week", "month", "year"
        named = (f"{each}s" for each in units if each in self.time_name.lower())
        return "days" if self.dated else next(named, "steps")

    def when(self, time: float, *, exactly: bool = True) -> str:
        """Write one of its times out.

        Args:
            time: On the same axis as `times`.
            exactly: If False, it is rounded for reading.

        Returns:
            An ISO date, or a number.
        """
        if not self.dated:
            if exactly or time == round(time):
                return f"{time:.12g}"
            return f"{time:.{4 + max(int(math.log10(abs(time))) - 2, 0)}g}"
        time = min(max(time, 1), date.max.toordinal())
        if not exactly or time == round(time):
            return date.fromordinal(round(time)).isoformat()
        return (datetime.min + timedelta(seconds=round(86_400 * (time - 1)))).isoformat()

    def between(self, start: float = -math.inf, end: float = math.inf) -> "Series":
        """Cut a stretch out.

        Args:
            start: On the same axis as `times`.
            end: Likewise.

        Returns:
            The points within it, both ends included.

        Raises:
            InputError: No point lies there.
        """
        kept = (self.times >= start) & (self.times <= end)
        if not kept.any():
            raise InputError(
                f"No point lies in that range. The data run from {self.when(self.times[0])} to "
                f"{self.when(self.times[-1])}."
            )
        missing = self.missing[(self.missing >= start) & (self.missing <= end)]
        return replace(self, times=self.times[kept], values=self.values[kept], missing=missing)

    def corrections(self) -> str:
        """Decreases in words; empty if there are none."""
        changes = self.values if self.are_new else np.diff(self.values, prepend=self.values[0])
        if not (count := int((changes < 0).sum())):
            return ""
        kind = "negative count" if self.are_new else "decrease"
        largest = f"{-changes.min():.10g} at {self.when(self.times[changes.argmin()])}"
        if count == 1:
            return f"One {kind} is kept: {largest}."
        return f"{count} {kind}s are kept; the largest is {largest}."
