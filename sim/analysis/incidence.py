"""New cases in even stretches of time, however the counts were reported."""

import math
from typing import NamedTuple

import numpy as np

from sim.analysis.coverage import coverage_of
from sim.analysis.series import Series
from sim.arrays import Floats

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
    return coverage_of(series).spacing


def incidence_of(series: Series, width: float = 0, *, from_monday: bool = False) -> Incidence:
    """Without a `width`, the stretches are those of the reports."""
    covered = coverage_of(series)
    start = covered.edges[0]
    if from_monday:  # day 1 is a Monday, and begins at 0.5
        start -= (start - 0.5) % 7
    length, width = covered.edges[-1] - start, width or covered.spacing
    width *= max(math.ceil(length / width / _MOST_BINS), 1)
    edges = start + width * np.arange(max(math.ceil(length / width - 0.15), 1) + 1)
    cases = np.diff(covered.count_until(edges)).round(9)
    return Incidence((edges[1:] + edges[:-1]) / 2, cases, width)


def estimated_part(series: Series, bars: Incidence) -> Floats:
    """Of each bar's cases, those that no report places within it."""
    covered = coverage_of(series)
    edges = np.append(bars.times, bars.times[-1] + bars.width) - bars.width / 2
    first, last = (
        np.searchsorted(edges, each)
        for each in (covered.edges[:-1] + 1e-6, covered.edges[1:] - 1e-6)
    )
    if not (estimated := covered.missing | (covered.spread & (first != last))).any():
        return np.zeros(bars.cases.size)
    cuts = np.union1d(edges, covered.edges).clip(*edges[[0, -1]])
    middles = (cuts[1:] + cuts[:-1]) / 2
    stretch = np.searchsorted(covered.edges[1:-1], middles)
    pieces = np.where(estimated[stretch], np.diff(covered.count_until(cuts)), 0)
    parts = np.bincount(np.searchsorted(edges[1:-1], middles), pieces, bars.cases.size)
    return np.asarray(parts.round(9), float)


def backlog_in(series: Series, time: float) -> float:
    """The cases of a report near a time that stands far above those around it; otherwise 0."""
    covered = coverage_of(series)
    cases, gaps = covered.cases, np.diff(covered.edges)
    near = np.flatnonzero(
        np.abs(covered.edges[1:] - gaps / 2 - time) <= gaps / 2 + 3 * series.dated
    )
    if not near.size or cases.size < _REPORTS_AROUND:
        return 0
    rates = cases / gaps
    at = int(near[rates[near].argmax()])
    around = np.delete(rates, at)[max(at - _REPORTS_AROUND // 2, 0) :][:_REPORTS_AROUND]
    return float(cases[at]) if cases[at] >= 30 and rates[at] > 2 * around.max() else 0


def running_mean(values: Floats, length: int = 7) -> Floats:
    """Centred; NaN where the window would reach past an end."""
    means = np.full(values.size, np.nan)
    if values.size >= length:
        means[length // 2 : values.size - length // 2] = np.convolve(
            values, np.ones(length) / length, "valid"
        )
    return means
