"""Case counts through time, as they were observed."""

import math
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np

from sim.analysis.tanh_fit import Floats
from sim.errors import InputError


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    times: Floats = field(repr=False)
    """Rising. Dates are counted in days, as `date.toordinal` does."""
    values: Floats = field(repr=False)
    dated: bool = False
    are_new: bool = False
    """Whether the values are new cases, and not the number so far."""
    time_name: str = "step"
    notes: tuple[str, ...] = ()
    """What was decided or left out in reading it."""

    @cached_property
    def cumulative(self) -> Floats:
        return np.cumsum(self.values) if self.are_new else self.values

    @property
    def elapsed(self) -> Floats:
        return np.asarray(self.times - self.times[0])

    @property
    def unit(self) -> str:
        named = (
            f"{each}s"
            for each in ("day", "week", "month", "year")
            if each in self.time_name.lower()
        )
        return "days" if self.dated else next(named, "steps")

    def when(self, time: float, *, exactly: bool = True) -> str:
        """A time as an ISO date or a number. Unless `exactly`, it is rounded for reading."""
        if not self.dated:
            return (
                f"{time:.12g}"
                if exactly or time == round(time)
                else f"{time:.{4 + max(int(math.log10(abs(time))) - 2, 0)}g}"
            )
        time = min(max(time, 1), date.max.toordinal())
        if not exactly or time == round(time):
            return date.fromordinal(round(time)).isoformat()
        return (datetime.min + timedelta(seconds=round(86_400 * (time - 1)))).isoformat()

    def between(self, start: float = -math.inf, end: float = math.inf) -> "Series":
        kept = (self.times >= start) & (self.times <= end)
        if not kept.any():
            raise InputError(
                f"No point lies in that range. The data run from {self.when(self.times[0])} to "
                f"{self.when(self.times[-1])}."
            )
        return replace(self, times=self.times[kept], values=self.values[kept])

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
