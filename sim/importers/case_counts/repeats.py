"""Times that occur more than once: several runs, several series, or a fault."""

from typing import NamedTuple

import numpy as np

from sim.analysis.tanh_fit import Floats
from sim.errors import InputError
from sim.importers.case_counts.choices import Question, some_of
from sim.importers.case_counts.columns import Column, Columns, Rows
from sim.importers.case_counts.kinds import name_says
from sim.importers.case_counts.vocabulary import RUN

_MOST_ROWS_COMPARED = 200_000
_MOST_SERIES_OFFERED = 50
_MOST_RUN_POINTS = 200_000_000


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
    return min(
        useful,
        key=lambda each: (
            each.kind == "number",
            left[each] > 0,
            each.distinct(rows).size * (left[each] == 0),
            left[each],
        ),
        default=None,
    )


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
    uneven = f": {counts.min()} at some times and {counts.max()} at others" * bool(np.ptp(counts))
    return times, sums.astype(np.float64), f"Values at the same time are added up{uneven}."
