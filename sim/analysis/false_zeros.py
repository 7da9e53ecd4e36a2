"""Which zeros in a table mean "no report", and not "no cases"."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats

Mask = NDArray[np.bool_]

NEXT_TO_NEVER = 1e-5
"""A zero that is less likely than this is no count."""
_RHYTHM_BY_CHANCE = 1e-3
_LONGEST_PERIOD, _FORTNIGHT, _MANY_CASES = 31, 14, 10


class FalseZeros(NamedTuple):
    """A mask over the rows for each kind."""

    between_reports: Mask
    """On the days that a steady rhythm leaves out. Their cases are in the next report."""
    skipped: Mask
    """Among counts so high that chance cannot give a zero."""


def chance_of_zero(counts: Floats, places: NDArray[np.intp]) -> Floats:
    """How likely a count of 0 is just before each place, going by the counts on both sides."""
    padded = np.pad(counts.astype(float), 3, constant_values=np.nan)
    near = padded[places[:, np.newaxis] + np.arange(6)].clip(1e-9)
    mean = np.nanmean(near, axis=1)
    # A negative binomial, as cases come in clusters. Its spread includes that of a steep trend,
    # which the smallest of the nearest counts makes up for.
    excess = np.maximum(np.nanvar(near, axis=1) * 1.2 / mean - 1, 1e-9)
    surprise = np.maximum(mean * np.log1p(excess) / excess, 0.6 * np.nanmin(near[:, 1:5], axis=1))
    return np.asarray(np.exp(-surprise))


def idle_days(days: Floats, counts: Floats, period: int = 7) -> Mask:
    """For each day of a cycle, whether it has next to none of the reports, beyond chance."""
    from scipy.special import bdtr  # imported late: it takes long to load

    phases = (days % period).astype(int)
    reports = np.bincount(phases, minlength=period)
    idle = reports <= reports.max() / 3
    if reports.max() >= 3 and idle.any():
        # Many cases on one day say more than a single one, but they may be one cluster.
        weights = np.where(counts >= _MANY_CASES, 2, 1)
        chance = bdtr(weights[idle[phases]].sum(), weights.sum(), idle.mean())
        rare = idle[phases].mean() < idle.mean() / 3
        if rare and chance * math.comb(period, int(idle.sum())) < _RHYTHM_BY_CHANCE:
            return np.asarray(idle)
    return np.zeros(period, bool)


def false_zeros(times: Floats, new: Floats, *, daily: bool, only_weekly: bool) -> FalseZeros:
    """`only_weekly` is for counts that may be a simulation's, where anything can pause."""
    zero, none = new == 0, np.zeros(new.size, bool)
    if not zero.any() or (new > 0).sum() < 3:
        return FalseZeros(none, none)
    between, real = none, none
    days, counts = times[new > 0], new[new > 0]
    usual = round(float(np.median(np.diff(days))))
    periods = [7] if only_weekly or not 2 <= usual <= _LONGEST_PERIOD else [7, usual]
    for period in periods if daily else ():
        if (idle := idle_days(days, counts, period)).any():
            phases = (times % period).astype(int)
            if _is_caught_up(idle, phases, new):
                between = zero & (idle[phases] | _near(times, times[idle[phases] & ~zero], idle))
            else:
                real = zero & idle[phases]
            break
    skipped = none.copy()
    if not only_weekly:
        rest = ~(between | real)
        skipped[rest] = _skipped(new[rest], daily=daily)
    return FalseZeros(between, skipped)


def _is_caught_up(idle: Mask, phases: NDArray[np.int_], new: Floats) -> bool:
    """Whether the report after the idle days is larger than the others, as on a Monday."""
    first, later = ~idle & np.roll(idle, 1), ~idle & ~np.roll(idle, 1)
    if not later.any():
        return True
    covered = 1 + idle.sum() / first.sum()
    return bool(new[first[phases]].mean() > math.sqrt(covered) * new[later[phases]].mean())


def _near(times: Floats, moved: Floats, idle: Mask) -> Mask:
    """The days from which reports may have been moved, as for a holiday."""
    reach = 2 if idle.mean() > 0.8 else 1
    return np.isin(times, np.add.outer(moved, np.arange(-reach, reach + 1)))


def _skipped(new: Floats, *, daily: bool) -> Mask:
    """Zeros for a week or more are a pause between two outbreaks, unless a backlog follows."""
    skipped, reported = np.zeros(new.size, bool), np.flatnonzero(new != 0)
    if reported.size < 4:
        return skipped
    runs = np.diff(reported, append=new.size) - 1  # the zeros after each report
    longest = np.full(runs.size, 6 if daily else 1)
    is_a_backlog = new[reported[1:]] > new[reported[:-1]] * (runs[:-1] + 1) / 2
    longest[:-1][is_a_backlog & (new[reported[:-1]] >= _MANY_CASES)] = _LONGEST_PERIOD
    if new[reported[-3:]].mean() > new.max() / 2:  # no outbreak ends at its height
        longest[-1] = _FORTNIGHT if daily else 2
    places = np.flatnonzero((runs > 0) & (runs <= longest))
    for place in places[chance_of_zero(new[reported], places + 1) < NEXT_TO_NEVER]:
        skipped[reported[place] + 1 :][: runs[place]] = True
    return skipped
