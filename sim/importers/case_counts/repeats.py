"""Times that occur more than once: several runs or series, a total among its parts, or a fault."""

from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.errors import InputError
from sim.importers.case_counts.count_column import is_numbered_label
from sim.importers.tables.choices import Question, some_of
from sim.importers.tables.columns import Column, Columns, Rows, name_says
from sim.importers.tables.vocabulary import ALL_TOGETHER, NOT_CASES, ONLY_CASES, RUN

_MOST_ROWS_COMPARED = 200_000
_MOST_SERIES_OFFERED = 50
_MOST_RUN_POINTS = 200_000_000
_MOST_LABELS, _MOST_LEVELS, _MOST_MEASURES = 5000, 4, 12


class Points(NamedTuple):
    rows: Rows
    times: Floats
    values: Floats


def repeats_within(times: Floats, column: Column | None = None, rows: Rows | None = None) -> int:
    """How many times are repeats, within each value of a column if one is given."""
    keys = np.unique(times, return_inverse=True)[1]
    if column is not None:
        keys = keys * (int(column.codes.max()) + 1) + column.codes[rows]
    return int((np.diff(np.sort(keys)) == 0).sum())


def splitting_column(columns: list[Column], points: Points) -> Column | None:
    """The column that best tells the series apart."""
    rows, times = points.rows[:_MOST_ROWS_COMPARED], points.times[:_MOST_ROWS_COMPARED]
    if not repeats_within(times):
        rows, times = points.rows, points.times
    # A label has many rows to each of its values; a measurement has not.
    labels = [each for each in columns if 1 < each.distinct(rows).size <= rows.size / 3]
    left = {each: repeats_within(times, each, rows) for each in labels}
    repeats = repeats_within(times)
    useful = [
        each
        for each in labels
        if left[each] == 0 < repeats - rows.size // 4
        or (each.kind != "number" and left[each] < repeats)
    ]

    def unlikeliness(each: Column) -> tuple[int, ...]:
        values = 0 if left[each] else each.distinct(rows).size
        return each.kind == "number", left[each] > 0, values, left[each]

    return min(useful, key=unlikeliness, default=None)


def which_series(split: Column, rows: Rows) -> Question:
    values = split.texts(rows)
    return Question(
        f'The file holds several series, told apart by "{split.name}": {some_of(values, 6)}.',
        "where",
        f'--where "{split.name}=VALUE", or add them up with --repeats sum',
        split.name,
        values[:_MOST_SERIES_OFFERED],
    )


def question_about(
    table: Columns, split: Column | None, points: Points, time: Column | None
) -> Question:
    if split:
        return which_series(split, points.rows)
    order = np.argsort(points.times, kind="stable")
    first, second = points.rows[order[np.argmax(np.diff(points.times[order]) == 0) :][:2]]
    when = time.text(first) if time else ""
    return Question(
        f'The time "{when}" is repeated, in rows {table.lines[first]} and {table.lines[second]}.',
        "repeats",
    )


def check_runs_are_alike(others: list[Column], runs: Column, points: Points) -> None:
    """A mean over runs with different settings would mean nothing."""
    run_codes = runs.codes[points.rows].astype(np.int64)
    for column in others:
        if name_says(column.name, RUN) or column.name == "unfinished":
            continue
        settings = column.distinct(points.rows).size
        if 1 < settings <= runs.distinct(points.rows).size:
            pairs = np.unique(run_codes << 32 | column.codes[points.rows])
            if pairs.size == runs.distinct(points.rows).size:
                raise Question(
                    f'The runs differ in "{column.name}": {some_of(column.texts(points.rows), 6)}.',
                    "where",
                    f'--where "{column.name}=VALUE"',
                    column.name,
                    column.texts(points.rows, _MOST_SERIES_OFFERED),
                )


def each_run(runs: Column, points: Points) -> list[tuple[Floats, Floats]]:
    """The times and values of each, in order."""
    codes = runs.codes[points.rows]
    order = np.lexsort((points.times, codes))
    parts = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
    return [(points.times[part], points.values[part]) for part in parts]


def mean_of_runs(runs: list[tuple[Floats, Floats]], are_new: bool) -> tuple[Floats, Floats]:
    """A run that has ended has no more cases."""
    times = np.unique(np.concatenate([each for each, _ in runs]))
    if times.size * len(runs) > _MOST_RUN_POINTS:
        raise InputError("The runs have too many different times to average. Choose one run.")
    total = np.zeros(times.size)
    for when, values in runs:
        counts = np.cumsum(values) if are_new else values
        total += counts[np.maximum(np.searchsorted(when, times, side="right") - 1, 0)]
    return times, (np.diff(total, prepend=0) if are_new else total) / len(runs)


def merged(points: Points, how: str) -> tuple[Floats, Floats, str]:
    """One value for each time, and a note."""
    times, places, counts = np.unique(points.times, return_inverse=True, return_counts=True)
    if how == "last":
        values = np.zeros(times.size)
        values[places] = points.values
        return times, values, "Of repeated times, the last in the file is kept."
    sums = np.bincount(places, points.values)
    if how == "mean":
        return times, sums / counts, "Values at the same time are averaged."
    uneven = (
        f": {counts.min()} at some times and {counts.max()} at others" if np.ptp(counts) else ""
    )
    return times, sums.astype(np.float64), f"Values at the same time are added up{uneven}."


class Total(NamedTuple):
    column: Column
    label: str
    points: Points
    """Its own."""
    sure: bool


def total_among(columns: list[Column], points: Points) -> Total | None:
    found = [
        total
        for each in columns
        if (each.kind == "text" or is_numbered_label(each, points.rows))
        and 1 < each.distinct(points.rows).size <= min(_MOST_LABELS, points.rows.size / 2)
        if (total := _total_in(each, points))
    ]
    return max(found, key=lambda each: each.sure, default=None)


def _total_in(column: Column, points: Points) -> Total | None:
    codes, places = column.codes[points.rows], np.unique(points.times, return_inverse=True)[1]
    largest = int(np.bincount(codes, np.abs(points.values)).argmax())
    own, label = codes == largest, str(column.words[largest])
    whole, parts = (np.bincount(places, points.values * chosen) for chosen in (own, ~own))
    both = (np.bincount(places, own) > 0) & (np.bincount(places, ~own) > 0)
    whole, parts, size = whole[both], parts[both], np.abs(whole[both]).sum()
    if both.sum() < 3 or not size:
        return None
    parts_each = (~own & both[places]).sum() / (own & both[places]).sum()
    # Regions and their districts each add up to the whole, so the rest can be a multiple of it.
    levels = int(np.clip(round(np.abs(parts).sum() / size), 1, _MOST_LEVELS))
    miss = np.abs(parts / levels - whole).sum() / size
    adds_up = parts_each >= 1.5 * levels and miss <= (0.02 if levels == 1 else 0.001)
    # Cases of unknown place leave the parts a little short, day after day.
    nearly = parts_each >= 1.5 and levels == 1 and miss < 0.15 and (parts <= whole).mean() > 0.95
    if not ((sure := adds_up or name_says(label, ALL_TOGETHER)) or nearly):
        return None
    return Total(column, label, Points(*(each[own] for each in points)), bool(sure))


def cases_among(column: Column, points: Points) -> Total | None:
    """The rows of cases, in a table that also has rows of deaths and the like."""
    if column.kind != "text" or not 1 < column.distinct(points.rows).size <= _MOST_MEASURES:
        return None
    labels = dict(zip(column.texts(points.rows), column.distinct(points.rows), strict=True))
    others = [each for each in labels if not name_says(each, NOT_CASES)]
    if len(others) != 1 or not name_says(others[0], ONLY_CASES):
        return None
    own = column.codes[points.rows] == labels[others[0]]
    return Total(column, others[0], Points(*(each[own] for each in points)), sure=True)
