"""New cases in even stretches of time, however the counts were reported."""

import math
from typing import NamedTuple

import numpy as np

from sim.analysis.series import Series
from sim.analysis.tanh_fit import Floats

_MOST_BINS, _REPORTS_AROUND = 20_000, 16


class Incidence(NamedTuple):
    times: Floats
    """The middle of each stretch."""
    cases: Floats
    width: float

    @property
    def rate(self) -> Floats:
        return self.cases / self.width


def spacing_of(series: Series) -> float:
    """The time that one report covers: 7 for weekly ones, and 1 for a list of cases."""
    gaps = np.diff(series.times)
    if not gaps.size:
        return 1
    usual, whole = float(np.median(gaps)), bool((series.times == series.times.round()).all())
    regular = (np.abs(gaps / usual - 1) < 0.12).mean() > 0.7
    return 1 if (series.dated or whole) and not (regular and usual > 1) else usual


def count_until(series: Series, times: Floats) -> Floats:
    """A report of new cases covers the stretch around its time; a cumulative count rises evenly."""
    reach, counts = spacing_of(series) / 2, series.cumulative
    if not series.are_new:
        return np.asarray(np.interp(times, series.times + reach, counts))
    ends = np.column_stack((series.times - reach, series.times + reach)).ravel()
    levels = np.column_stack((counts - series.values, counts)).ravel()
    return np.asarray(np.interp(times, np.maximum.accumulate(ends), levels))


def incidence_of(series: Series, width: float = 0, *, from_monday: bool = False) -> Incidence:
    """Without a `width`, the stretches are those of the reports."""
    spacing = spacing_of(series)
    start = series.times[0] + spacing / 2 * (-1 if series.are_new else 1)
    if from_monday:  # day 1 is a Monday, and begins at 0.5
        start -= (start - 0.5) % 7
    length, width = series.times[-1] + spacing / 2 - start, width or spacing
    width *= max(math.ceil(length / width / _MOST_BINS), 1)
    edges = start + width * np.arange(max(math.ceil(length / width - 0.1), 1) + 1)
    return Incidence(
        (edges[1:] + edges[:-1]) / 2, np.diff(count_until(series, edges)).round(9), width
    )


def backlog_in(series: Series, time: float) -> float:
    """The cases of a report near a time that stands far above those around it; otherwise 0."""
    cases, gaps = np.diff(series.cumulative), np.diff(series.times)
    near = np.flatnonzero(np.abs(series.times[1:] - gaps / 2 - time) <= gaps / 2 + 3 * series.dated)
    if not near.size or cases.size < _REPORTS_AROUND:
        return 0
    rates = cases / gaps
    at = int(near[rates[near].argmax()])
    around = np.delete(rates, at)[max(at - _REPORTS_AROUND // 2, 0) :][:_REPORTS_AROUND]
    return float(cases[at]) * bool(cases[at] >= 30 and rates[at] > 2 * around.max())


def running_mean(values: Floats, length: int = 7) -> Floats:
    """Centred; NaN where the window would reach past an end."""
    means = np.full(values.size, np.nan)
    if values.size >= length:
        means[length // 2 : values.size - length // 2] = np.convolve(
            values, np.ones(length) / length, "valid"
        )
    return means
