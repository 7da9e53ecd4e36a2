"""Where one wave of an epidemic ends and the next begins."""

import math
from itertools import pairwise

import numpy as np

from sim.analysis.coverage import coverage_of
from sim.analysis.incidence import incidence_of
from sim.analysis.series import Series
from sim.arrays import Floats

_DIP = 0.6  # between two waves, the rate falls below this share of the lower peak
_SMALLEST_PEAK = 0.02  # as a share of the highest; an early wave can be far smaller than a late one
_STANDARD_ERRORS = 3.5
_FEWEST_POINTS = 4


def wave_borders(series: Series) -> tuple[float, ...]:
    """Times of the series' own points, at the lowest rate between each two waves."""
    from scipy.ndimage import gaussian_filter1d, median_filter, uniform_filter1d  # slow to load

    times, cases, width = incidence_of(series)
    if cases.size < 3 * _FEWEST_POINTS or cases.sum() <= 0:
        return ()
    covered = coverage_of(series)
    blur = max(1.0, cases.size / 600)
    if series.unit == "days" and width == 1:
        # The mean evens out the week's rhythm, and the median a backlog that is reported at once.
        if cases.size > 60:
            cases = median_filter(uniform_filter1d(cases, 7), 15, mode="mirror")
        # Where reports come only now and then, less than that cannot be seen.
        lengths = np.where(covered.spread, np.diff(covered.edges), 1)
        blur = max(blur, 3, 2 * float(np.quantile(lengths, 0.9)))
    elif not series.dated:
        blur = max(blur, cases.size / 60)
    rate = np.asarray(gaussian_filter1d(cases, blur)).clip(0)
    # The variance of a count that is smoothed so is its mean, divided by this.
    are_counts = (series.values == series.values.round()).all()
    averaged = 2 * math.sqrt(math.pi) * blur if are_counts else math.inf
    points = covered.reports.times
    places = np.searchsorted(points, times[_dips(rate, averaged)]).tolist()
    kept = [0]
    for place in places:
        if kept[-1] + _FEWEST_POINTS <= place < points.size - _FEWEST_POINTS:
            kept.append(place)
    return tuple(points[kept[1:]].tolist())


def _dips(rate: Floats, averaged: float) -> list[int]:
    """Going from the highest peak down, a peak counts if deep dips part it from all higher ones."""
    padded = np.pad(rate, 1, constant_values=-1)
    tops = np.flatnonzero(
        (rate >= padded[:-2]) & (rate > padded[2:]) & (rate >= _SMALLEST_PEAK * rate.max())
    )
    peaks: list[int] = []
    for top in tops[np.argsort(-rate[tops], kind="stable")].tolist():
        dip = max((rate[min(top, other) : max(top, other)].min() for other in peaks), default=0)
        noise = math.sqrt((rate[top] + dip) / averaged)
        if not peaks or (dip < _DIP * rate[top] and rate[top] - dip > _STANDARD_ERRORS * noise):
            peaks.append(top)
    peaks.sort()
    lowest = [
        one + np.flatnonzero(rate[one:other] == rate[one:other].min())
        for one, other in pairwise(peaks)
    ]
    return [int(each[each.size // 2]) for each in lowest]
