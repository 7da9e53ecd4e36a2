"""Which stretch of time each report covers, and what lies in the gaps between them.

The curve, the fit, R(t), the forecast and calibration all start from here, so that none of them
takes a gap for a time without cases.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sim.analysis.false_zeros import (
    NEXT_TO_NEVER,
    FalseZeros,
    Mask,
    chance_of_zero,
    false_zeros,
    idle_days,
)
from sim.analysis.gap_estimates import Trend, Whole, backlogs, roughness
from sim.analysis.series import ROW_COUNT, Series
from sim.arrays import Floats


@dataclass(frozen=True, eq=False)
class Coverage:
    """Stretches that follow on each other: one for each report, and those in the gaps."""

    edges: Floats
    so_far: Floats
    """The cases until each edge."""
    missing: Mask
    """The stretches whose cases no report holds, so that they are estimated."""
    spacing: float
    """The usual time between reports."""
    reach: float
    """How long after its row's time a report's stretch ends."""
    reports: Series
    """The rows that are reports. Their counts include the estimates for the gaps before them."""
    fitted_rows: Series
    """The same, and single rows whose cases came a row late: they hardly bend a fitted tanh."""
    stalled: bool = False
    """Whether the last rows are zeros where a report was due."""
    notes: tuple[str, ...] = ()

    @property
    def cases(self) -> Floats:
        return np.diff(self.so_far)

    @property
    def estimated_cases(self) -> float:
        return float(self.cases[self.missing].sum())

    @property
    def spread(self) -> Mask:
        """The stretches whose cases are known only as a total over several reports' time."""
        return np.asarray((np.diff(self.edges) > 1.5 * self.spacing) & (self.cases != 0))

    def count_until(self, times: Floats) -> Floats:
        """Within a long stretch, the rate passes smoothly from that before to that after."""
        if self.edges.size < 3 or np.diff(self.edges).max() <= 1.5 * np.diff(times).max():
            return np.asarray(np.interp(times, self.edges, self.so_far))
        from scipy.interpolate import CubicHermiteSpline, PchipInterpolator  # slow to load

        # PCHIP never overshoots, but it lags in steady growth by twice as much as the geometric
        # mean of the rates on both sides is ahead.
        slopes = PchipInterpolator(self.edges, self.so_far)(self.edges, 1)
        rates = self.cases / np.diff(self.edges)
        limit = 3 * np.minimum(np.abs(rates[1:]), np.abs(rates[:-1]))
        slopes[1:-1] = np.cbrt(slopes[1:-1] * rates[1:] * rates[:-1]).clip(-limit, limit)
        curve = CubicHermiteSpline(self.edges, self.so_far, slopes)
        return np.asarray(curve(times.clip(*self.edges[[0, -1]])))


def notes_on(series: Series) -> list[str]:
    """All that was decided in reading some counts, and in making sense of their gaps."""
    return list(filter(None, (*series.notes, *coverage_of(series).notes, series.corrections())))


def _is_whole(numbers: Floats) -> bool:
    return bool((numbers == numbers.round()).all())


def _spacing(times: Floats, *, dated: bool) -> float:
    """7 for weekly times, even with weeks missing; 1 for dates that follow no such pattern."""
    if not (gaps := np.diff(times)).size:
        return 1
    if not (dated or _is_whole(times)):
        return float(np.median(gaps))
    usual = float(np.median(gaps[gaps < 1.5 * np.quantile(gaps, 0.25, method="lower")]))
    steps = gaps / usual
    # A weekly report can be a day late, and months differ in length.
    slack, enough = (0.15, 0.7) if usual >= 5 else (0.01, 0.9)
    regular = (np.abs(steps - steps.round().clip(1)) < slack).mean() > enough
    return usual if regular and usual > 1 and (steps < 1.5).mean() > 0.4 else 1


class _Reports(NamedTuple):
    """A value for each row that is a report. The masks say what the gap before it is."""

    times: Floats
    counts: Floats
    """The new cases; 0 for a first cumulative count."""
    spacing: float
    spans: Whole
    """How many reports were due since the one before."""
    empty: Mask
    """It had no cases."""
    held: Mask
    """Its cases are in this report."""
    lost: Mask
    """Its cases are in no report."""


@lru_cache(maxsize=8)  # every chart and table of a data set asks again
def coverage_of(series: Series) -> Coverage:
    row = _spacing(np.union1d(series.times, series.missing), dated=series.dated)
    zeros = _false_zeros(series, daily=_is_daily(series, row))
    reports = _reports(series, zeros, row)
    times, counts, spacing, spans, _, held, _ = reports
    ends = _on_time(times, counts, spacing) + row / 2
    places, gap_ends, gap_cases = _in_the_gaps(reports, ends, daily=_is_daily(series, spacing))
    edges = np.insert(ends, places, gap_ends)
    so_far = np.cumsum(np.insert(counts, places, gap_cases))
    missing = np.insert(np.zeros_like(held), places, reports.lost[places])
    if series.are_new:
        edges = np.insert(edges, 0, ends[0] - spacing * _first_span(times, counts, spans, held))
        so_far = np.insert(so_far, 0, 0)
    else:
        so_far, missing = so_far + series.values[0], missing[1:]
    added = np.interp(series.times, times, np.bincount(places, gap_cases, times.size).cumsum())
    silent = zeros.between_reports | zeros.skipped
    late = zeros.skipped & ~np.roll(silent, 1) & np.isin(np.roll(series.times, -1), times[held])
    series_of = (_with_estimates(series, rows, added) for rows in (~silent, ~silent | late))
    (reported, fitted), ends_early = series_of, bool(zeros.skipped[-1])
    found = Coverage(edges, so_far, missing, spacing, row / 2, reported, fitted, ends_early)
    return replace(found, notes=_notes(series, found, zeros, reports))


def _is_daily(series: Series, spacing: float) -> bool:
    return series.unit in ("days", "steps") and spacing == 1


def _reports(series: Series, zeros: FalseZeros, row_spacing: float) -> _Reports:
    silent = zeros.between_reports | zeros.skipped
    times, so_far = series.times[~silent], series.cumulative[~silent]
    if silent[0] and not series.are_new:  # the first row repeats a report from before the table
        cycle = _a_week_later(times, 0)
        earlier = times[cycle - 1] - 7 if cycle else 2 * times[0] - times[1]
        times = np.insert(times, 0, min(earlier, series.times[0]))
        so_far = np.insert(so_far, 0, series.values[0])
    spacing = _spacing(times, dated=series.dated)
    counts = np.diff(so_far, prepend=0 if series.are_new else so_far[0]).astype(float)
    spans = (np.diff(times, prepend=times[0] - spacing) / spacing).round().astype(int).clip(1)
    daily, gap = _is_daily(series, spacing), spans > 1
    empty, held = np.zeros_like(gap), gap
    if series.are_new and gap.any():
        has_rows = _follow(times, np.concatenate((series.missing, series.times[silent])))
        empty = _without_cases(series, times, counts, spans, gap & ~has_rows, daily=daily)
        held = gap & _follow(times, series.times[zeros.between_reports]) & (spacing == row_spacing)
        asked, after_zeros = gap & ~empty & ~held, _follow(times, series.times[zeros.skipped])
        held = backlogs(np.where(empty, 1, spans), counts, asked, held, after_zeros, daily=daily)
    return _Reports(times, counts, spacing, spans, empty, held, gap & ~empty & ~held)


def _false_zeros(series: Series, *, daily: bool) -> FalseZeros:
    if series.value_name == ROW_COUNT or not _is_whole(series.times):
        return FalseZeros(*np.zeros((2, series.times.size), bool))
    new = series.values if series.are_new else np.diff(series.values, prepend=series.values[0])
    only_weekly = series.unit == "steps" and not series.are_new
    return false_zeros(series.times, new, daily=daily, only_weekly=only_weekly)


def _follow(times: Floats, others: Floats) -> Mask:
    """Which of the times are the first after one of the others."""
    return np.isin(np.arange(times.size), np.searchsorted(times, others))


def _without_cases(
    series: Series, times: Floats, counts: Floats, spans: Whole, absent: Mask, *, daily: bool
) -> Mask:
    """Of the gaps whose rows are `absent`, those that were left out for having no cases."""
    if series.value_name == ROW_COUNT:
        return absent
    empty, places = np.zeros_like(absent), np.flatnonzero(absent)
    if not places.size or (series.values[1:-1] == 0).any() or counts.min() > 2:
        return empty
    chances, unexplained = chance_of_zero(counts, places), spans[places] - 1
    if daily:  # the days that lack a row every week are no sign of it
        working = np.cumsum(np.tile(~idle_days(times, counts), 2))
        since = (times[places - 1] % 7).astype(int)
        unexplained = np.where(
            working[since + unexplained.clip(max=7)] > working[since], unexplained, 0
        )
    if unexplained[chances > 0.005].sum() >= 3 or unexplained[chances > 0.1].any():
        empty[places] = chances >= NEXT_TO_NEVER
    return empty


def _in_the_gaps(reports: _Reports, ends: Floats, *, daily: bool) -> tuple[Whole, Floats, Floats]:
    """For each stretch that no report covers: the next report's place, its end, and its cases."""
    spans, slots = reports.spans, np.cumsum(reports.spans)
    to_estimate = reports.lost & (spans <= spans.size + 1)  # not longer than all the data
    rates = reports.counts / np.where(reports.held, spans, 1)
    trend = Trend(slots, rates, daily=daily) if to_estimate.any() else None
    places, gap_ends, gap_cases = list[int](), list[float](), list[float]()
    for at in np.flatnonzero(reports.empty | reports.lost).tolist():
        cases = np.zeros(1)
        if trend and to_estimate[at]:
            cases = trend.at(np.arange(slots[at - 1] + 1, slots[at]))[0]
        until = ends[at] - (ends[at] - ends[at - 1]) / spans[at]
        places += [at] * cases.size
        gap_ends += np.linspace(ends[at - 1], until, cases.size + 1)[1:].tolist()
        gap_cases += cases.tolist()
    return np.array(places, int), np.array(gap_ends), np.array(gap_cases)


def _on_time(times: Floats, counts: Floats, spacing: float) -> Floats:
    """A weekly report that is moved, but by its size still covers the usual week, is put back."""
    times, days = times.astype(float), np.diff(times, prepend=times[0] - spacing)
    moved = (days[:-1] != 7) & (days[:-1] + days[1:] == 14)
    for at in np.flatnonzero(moved) if spacing == 7 else ():
        near = slice(max(at - 2, 0), at + 4)
        usual = times.copy()
        usual[at] = times[at - 1] + 7
        if roughness(usual[near], counts[near], 7) < roughness(
            times[near], counts[near], days[near]
        ):
            times = usual
    return times


def _a_week_later(times: Floats, place: int) -> int:
    """The place of the report a week after another; 0 if there is none."""
    return int(np.argmax(times == times[place] + 7))


def _first_span(times: Floats, counts: Floats, spans: Whole, held: Mask) -> int:
    """The first report covers as much as the next of its kind, if it is large enough for that."""
    like = _a_week_later(times, 0) or 1
    if times.size < 2 or not held[like]:
        return 1
    is_large = counts[0] > counts[1] / spans[1] * np.sqrt(spans[like])
    return int(spans[like]) if is_large else 1


def _with_estimates(series: Series, kept: Mask, added: Floats) -> Series:
    kept[0] = True  # the times of a fit count from it
    if kept.all() and not added.any():
        return series
    counts = (series.cumulative + (added.round() if _is_whole(series.values) else added))[kept]
    missing = np.union1d(series.missing, series.times[~kept])
    return replace(series, times=series.times[kept], values=counts, are_new=False, missing=missing)


def _notes(
    series: Series, found: Coverage, zeros: FalseZeros, reports: _Reports
) -> tuple[str, ...]:
    empty, held, lost = (
        int((reports.spans[each] - 1).sum()) for each in (reports.empty, reports.held, reports.lost)
    )
    too_long = found.missing & (np.diff(found.edges) > 1.5 * found.spacing)
    unit = series.unit if found.spacing == 1 else "reports"
    if series.unit == "days" and found.spacing == 7:
        unit = "weeks"

    def some(count: int, plural: str = unit) -> str:
        return f"{count:,} {plural.removesuffix('s') if count == 1 else plural}"

    notes, still = [], "of 0" if series.are_new else "that stands still"
    if zeros.between_reports.any():
        rhythm = "weekly" if unit == "weeks" else "coming in a steady rhythm"
        notes.append(
            f"The reports are taken as {rhythm}: a count {still} between them means no report, "
            "and each holds the cases since the one before."
        )
    if skipped := int(zeros.skipped.sum()):
        first = series.when(series.times[zeros.skipped][0])
        notes.append(
            f"Among so many cases, a count {still} is taken as no report: "
            f"{some(skipped, 'rows')}, first at {first}."
        )
    if empty:
        why = "the table has small counts and never a 0"
        if series.value_name == ROW_COUNT:
            why = "each row is a case"
        notes.append(f"No cases are counted for {some(empty)} without an entry, as {why}.")
    if held and not zeros.between_reports.any():
        notes.append(
            f"The cases of {some(held)} without a report are taken to be in the next report, "
            "which is spread over its gap."
        )
    if (found.missing & ~too_long).any():
        notes.append(
            f"The cases of {some(lost)} without a report are estimated from the reports around: "
            f"about {found.estimated_cases:,.0f}. The curve, the fit, R and the forecast include "
            "them; the total does not."
        )
    if too_long.any():
        notes.append("A gap that is longer than all the data gets no estimate. Choose a range.")
    return tuple(notes)
