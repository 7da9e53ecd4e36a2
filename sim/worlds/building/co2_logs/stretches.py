"""Cutting a CO₂ log into stretches in which neither the people nor the ventilation change.

In each, the CO₂ moves towards some level with the time constant 1 ÷ air changes, whatever the
source. The cuts are those with the least squared error plus a price for each (optimal
partitioning, with the pruning that is known as PELT).
"""

import math
import threading
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.errors import check_cancel

RATES = np.geomspace(0.03, 40, 145)
"""The air changes an hour that are tried. They are 5 % apart."""

_COARSE = RATES[4::7]
_HOURS_IN_A_BIN, _MOST_BINS = 1 / 12, 30_000
_LONGEST_HOURS = 16
_PRICE = 22  # of a stretch, in squared errors
_LEAST_PATCHY, _MOST_PATCHY = 0.006, 0.022  # as shares of what is above the lowest level
_LEAST_EXCESS = 200  # in ppm; it is added to that


class Stretch(NamedTuple):
    """All but the first two have a value for each of RATES."""

    hours: Floats
    ppm: Floats
    misfit: Floats
    """The squared errors beyond those of the best rate, in units of their variance."""
    start: Floats
    level: Floats
    """That the CO₂ moves towards."""
    level_error: Floats

    @property
    def length(self) -> float:
        return float(self.hours[-1] - self.hours[0])

    @property
    def curve(self) -> Floats:
        best = int(self.misfit.argmin())
        left = np.exp(-RATES[best] * (self.hours - self.hours[0]))
        return np.asarray(self.level[best] + (self.start[best] - self.level[best]) * left)


def stretches_of(hours: Floats, ppm: Floats, cancel: threading.Event | None) -> list[Stretch]:
    """Of a very long log, those of its last part.

    Real air is patchy, which must not be taken for changes. A first cut allows for much of that,
    and what it leaves unexplained tells how much to allow for in this log.
    """
    hours, ppm = _binned(hours, ppm)
    # Third differences are blind to smooth curves, and their median to the corners between those.
    noise = np.median(np.abs(np.diff(ppm, 3))) / (0.6745 * math.sqrt(20)) if ppm.size > 3 else 0
    lowest = ppm.min() - _LEAST_EXCESS

    def cut(patchiness: float) -> list[Stretch]:
        errors = np.hypot(noise, patchiness * (ppm - lowest))
        last, cuts = _last_cuts(hours, ppm, errors, cancel), [hours.size]
        while cuts[-1]:
            cuts.append(last[cuts[-1]])
        parts = (slice(start, end) for start, end in pairwise(cuts[::-1]))
        return [_fitted(hours[n], ppm[n], errors[n]) for n in parts if n.stop - n.start > 2]

    rough = cut(_MOST_PATCHY)
    unexplained = [
        (((each.ppm - each.curve) ** 2).sum() / (each.ppm.size - 3) - noise**2) / excess**2
        for each in rough
        if each.ppm.size > 5 and (excess := each.ppm.mean() - lowest) > 2 * _LEAST_EXCESS
    ]
    # The worse stretches may hide a short break. Patches last for some readings, so they mislead
    # more than their size says.
    patchiness = 3 * math.sqrt(max(np.quantile(unexplained or [1], 0.25), 0))
    return cut(max(patchiness, _LEAST_PATCHY)) if patchiness < 0.8 * _MOST_PATCHY else rough


def _binned(hours: Floats, ppm: Floats) -> tuple[Floats, Floats]:
    if np.median(np.diff(hours)) < _HOURS_IN_A_BIN / 1.5:
        bins = np.unique((hours - hours[0] + 1e-6) // _HOURS_IN_A_BIN, return_inverse=True)[1]
        counts = np.bincount(bins)
        hours = hours[0] + np.bincount(bins, hours - hours[0]) / counts
        ppm = np.bincount(bins, ppm) / counts
    return hours[-_MOST_BINS:], ppm[-_MOST_BINS:]


def _last_cuts(
    hours: Floats, ppm: Floats, errors: Floats, cancel: threading.Event | None
) -> list[int]:
    """For each number of points, where the last stretch starts in the best way to cut those."""
    values, weights = ppm - np.median(ppm), errors**-2.0
    plain = np.pad(np.cumsum([weights * values**n for n in range(3)], axis=1), ((0, 0), (1, 0)))
    best, last = np.zeros(hours.size + 1), [0]
    starts, sums = np.zeros(0, int), np.zeros((3, 0, _COARSE.size))
    for end, (time, value, weight) in enumerate(zip(hours, values, weights, strict=True), start=1):
        if not end % 1000:
            check_cancel(cancel)
        starts = np.append(starts, end - 1)
        sums = np.concatenate((sums, np.zeros((3, 1, _COARSE.size))), axis=1)
        gone = np.expm1(np.outer(hours[starts] - time, _COARSE))
        sums += weight * np.array([gone, gone * gone, gone * value])
        count, total, squares = (plain[:, [end]] - plain[:, starts])[:, :, np.newaxis]
        spread, along = sums[1] - sums[0] ** 2 / count, sums[2] - sums[0] * total / count
        misfits = squares - total**2 / count - along**2 / np.maximum(spread, 1e-300)
        costs = best[starts] + misfits.min(axis=1).clip(0)
        best[end] = costs.min() + _PRICE
        last.append(int(starts[costs.argmin()]))
        kept = (costs < best[end]) & (time - hours[starts] < _LONGEST_HOURS)
        starts, sums = starts[kept], sums[:, kept]
    return last


def _fitted(hours: Floats, ppm: Floats, errors: Floats) -> Stretch:
    weights = errors**-2.0
    gone = -np.expm1(-np.outer(RATES, hours - hours[0]))
    mean_gone, mean = gone @ weights / weights.sum(), float(np.average(ppm, weights=weights))
    gone -= mean_gone[:, np.newaxis]
    spread = np.maximum(gone**2 @ weights, 1e-300)
    change = gone @ (weights * ppm) / spread
    squares = (ppm - mean - change[:, np.newaxis] * gone) ** 2 @ weights
    # Where it fits worse than the noise explains, it tells that much less.
    scale = max(squares.min() / max(hours.size - 3, 1), 1)
    start = mean - change * mean_gone
    level_error = np.sqrt(scale * (1 / weights.sum() + (1 - mean_gone) ** 2 / spread))
    misfit = (squares - squares.min()) / scale
    return Stretch(hours, ppm, misfit, start, start + change, level_error)
