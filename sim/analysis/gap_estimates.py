"""What missing reports would have said, and whether the next one holds their cases.

Time is counted in slots here: one for each report that was due. A report's span is the number of
slots since the one before, so it is 1 where none is missing.
"""

import numpy as np
from numpy.typing import NDArray

from sim.analysis.false_zeros import Mask
from sim.arrays import Floats

Whole = NDArray[np.int_]


class Trend:
    """The counts to be expected, from the reports around and the rhythm of the week."""

    def __init__(self, slots: Whole, counts: Floats, *, daily: bool) -> None:
        self._slots, self._counts = slots, counts.clip(0)
        self._reach = 7 if daily else 3
        self._weekdays = _weekday_factors(slots, self._counts) if daily else np.ones(7)

    def at(self, wanted: Whole) -> tuple[Floats, float]:
        """The counts in some slots in a row; and a count's variance, as a multiple of its mean."""
        place = int(np.searchsorted(self._slots, wanted[0]))
        near = slice(max(place - self._reach, 0), place + self._reach)
        slots, counts = self._slots[near], self._counts[near]
        if not counts.any():
            return np.zeros(wanted.size), 1
        factors, middle = self._weekdays[slots % 7], wanted.mean()
        scale = max(float(np.abs(slots - middle).max()), 1)
        # A parabola through the logarithms follows both steady growth and a peak. It is fitted
        # as a Poisson regression, in which the nearest reports count most.
        degree = min(2 if 1 < place < self._slots.size - 1 else 1, slots.size - 1)
        terms, own = (np.vander((each - middle) / scale, degree + 1) for each in (slots, wanted))
        away = np.maximum(wanted[0] - slots, slots - wanted[-1])
        weights = np.exp(-(((away - away.min()) / (0.7 * self._reach)) ** 2)) + 0.01
        restraint = np.diag([0.3, 0.1, 0][-degree - 1 :])  # few cases must not give a wild shape
        means = counts + 0.5
        for _ in range(6):
            weighted = terms.T * (weights * means)
            targets = np.log(means / factors) + counts / means - 1
            shape = np.linalg.solve(weighted @ terms + restraint, weighted @ targets)
            means = factors * np.exp((terms @ shape).clip(-20, 50))
        scatter = np.average((counts - means) ** 2 / means, weights=weights)
        level = counts / factors
        limits = np.log([max(level.min() / 3, 1e-9), 3 * level.max()])
        expected = np.exp((own @ shape).clip(*limits)) * self._weekdays[wanted % 7]
        return expected, max(1.5 * float(scatter), 1)


def _weekday_factors(slots: Whole, counts: Floats) -> Floats:
    """How much each day of the week reports, against the mean of the week around it."""
    if slots.size < 14:
        return np.ones(7)
    inner = (slots >= slots[0] + 3) & (slots <= slots[-1] - 3)
    week, days, factors = slots[inner, np.newaxis] + np.arange(-3, 4), slots % 7, np.ones(7)
    for _ in range(3):
        means = np.interp(week, slots, counts / factors[days]).mean(axis=1)
        # The 30 cases on both sides keep a factor near 1 where the cases are few.
        seen, usual = (np.bincount(days[inner], each, 7) + 30 for each in (counts[inner], means))
        factors = seen / usual
    return factors


def roughness(times: Floats | Whole, counts: Floats, spans: Floats | Whole | int = 1) -> float:
    """How much the rate of growth jumps about, if each count covers its span up to its time."""
    middles, logs = times - spans / 2, np.log((counts.clip(0) + 0.5) / spans)
    return float((np.diff(np.diff(logs) / np.diff(middles)) ** 2).sum())


def backlogs(
    spans: Whole, counts: Floats, asked: Mask, held: Mask, after_zeros: Mask, *, daily: bool
) -> Mask:
    """The reports that hold the cases of the gap before them too.

    Those in `held` are known to. Of those that are `asked` about, their size tells.
    Where the table says 0, cases are only added if the next report plainly does not hold them.
    """
    slots, held, asked = np.cumsum(spans), held.copy(), asked.copy()
    for start, end in np.flatnonzero(np.diff(asked, prepend=False, append=False)).reshape(-1, 2):
        # A few gaps in a row can be chance, and then the reports around tell more.
        if end - start >= min(5, spans.size - 2) or _are_far_apart(spans[start:end]):
            held[start:end] = _are_totals(slots, spans, counts, start, end)
            asked[start:end] = False
    if not (places := np.flatnonzero(asked)).size:
        return held
    covers = np.where(held, spans, 1)
    trend = Trend((slots - covers // 2)[~asked], (counts / covers)[~asked], daily=daily)
    evidence = np.zeros((3, places.size))
    for column, place in enumerate(places):
        if spans[place] <= spans.size:
            expected, scatter = trend.at(np.arange(slots[place - 1], slots[place]) + 1)
            own = expected[-1]
            evidence[:, column] = counts[place] - own, expected[:-1].sum(), scatter * (own + 1)
    surplus, lacking, variance = evidence
    may_hold_them = lacking - surplus < 5 * np.sqrt(variance)
    held[places] = _is_plain_to_see(*evidence) | (after_zeros[places] & may_hold_them)
    # A gap that comes every week is judged on all the weeks together.
    kinds = spans[places] * 7 + slots[places] % 7
    for kind in np.unique(kinds) if daily else ():
        if (alike := kinds == kind).sum() >= max(3, slots[-1] / 14):
            held[places[alike]] = _is_plain_to_see(*evidence[:, alike].sum(axis=1))
    return held


def _are_far_apart(spans: Whole) -> bool:
    """Nobody reports only one day in five or more, time after time."""
    return bool(spans.size >= 3 and np.median(spans) >= 5)


def _are_totals(slots: Whole, spans: Whole, counts: Floats, start: int, end: int) -> bool:
    """Of reports in a row that each follow a gap, as twice a week: which reading is smoother."""
    if _are_far_apart(spans[start:end]):
        return True
    near = np.arange(max(start - 2, 1), min(end + 2, spans.size))
    covers = np.where((near >= start) & (near < end), spans[near], 1)
    # Those who keep to such a rhythm nearly always report all that came since the last time.
    benefit = 2 if end - start >= min(12, spans.size - 2) else 1
    as_totals = roughness(slots[near], counts[near], covers)
    return as_totals <= benefit * roughness(slots[near], counts[near]) + 1e-9


def _is_plain_to_see(surplus: Floats, lacking: Floats, variance: Floats) -> Mask:
    return np.asarray((surplus > lacking / 2) & (surplus > 3 * np.sqrt(variance)) & (lacking > 0))
