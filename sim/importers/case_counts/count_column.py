"""Which column holds the cases."""

import re
from itertools import permutations

import numpy as np

from sim.arrays import Floats
from sim.engine.states import EVER_INFECTED
from sim.importers.case_counts.guesses import is_evenly_spaced, is_named_like_time
from sim.importers.tables.cells import text_of
from sim.importers.tables.columns import Column, Columns, Rows, name_says
from sim.importers.tables.numbers import read_numbers
from sim.importers.tables.vocabulary import (
    AGE,
    CASES,
    ELAPSED,
    IDENTIFIER,
    NOT_CASES,
    ONLY_CASES,
    PLACE_NUMBER,
    RUN,
    folded,
)

_ROWS_COMPARED, _MOST_COLUMNS_COMPARED = 20_000, 30
_YEAR_AND_WEEK = re.compile(r"20[0-4]\d([0-4]\d|5[0-3])")


def could_be_counts(column: Column) -> bool:
    """Ages, ids and the numbers of places never are."""
    name = column.name
    an_age = name_says(name, AGE) and not any(map(str.isdigit, name))  # "age 0-9" is a count
    a_label = an_age or name_says(name, PLACE_NUMBER) or name_says(name, IDENTIFIER)
    # "No. of cases" is a count, and "case number" is not.
    counts_cases = name_says(name, CASES) and not re.search("(number|num|id|_n)$", folded(name))
    of_time = name_says(name, RUN) or bool(ELAPSED.fullmatch(folded(name)))
    of_time = of_time or all(_YEAR_AND_WEEK.fullmatch(text_of(cell)) for cell in column.sample)
    return column.kind == "number" and not of_time and (counts_cases or not a_label)


def is_named_cases(column: Column) -> bool:
    return name_says(column.name, CASES) and not name_says(column.name, NOT_CASES)


def is_running_number(column: Column) -> bool:
    return column.kind == "number" and is_evenly_spaced(column, only_by_one=True)


def is_numbered_label(column: Column, rows: Rows) -> bool:
    """Whether its numbers stand for classes, such as of age: each then comes equally often."""
    often = np.bincount(column.codes[rows])
    often = often[often > 0]
    evenly = often.size > 1 and often.min() >= max(0.9 * often.max(), 10)
    return column.kind == "number" and bool(evenly) and not is_named_cases(column)


def count_columns(table: Columns, time: Column | None, rows: Rows) -> list[Column]:
    """Those that could be the cases, with the likeliest by their names first."""
    numeric = [each for each in table.columns if could_be_counts(each) and each is not time]
    sample = rows[:: rows.size // _ROWS_COMPARED + 1]
    texts = (each for each in table.columns if each.kind == "text")
    labels = [each for each in texts if 1 < each.distinct(sample).size <= sample.size / 3]
    telling = [
        each
        for each in numeric
        if each.distinct(rows).size > 1
        and not is_numbered_label(each, rows)
        and not (each is table.columns[0] and time and is_running_number(each))
        and not (is_named_like_time(each) and is_evenly_spaced(each))
        and (is_named_cases(each) or not any(_follows(each, label, sample) for label in labels))
    ]
    ours = [each for each in telling if each.name == EVER_INFECTED]
    return sorted(ours or telling or numeric, key=lambda each: not is_named_cases(each))


def likeliest(columns: list[Column], rows: Rows, times: Floats) -> tuple[Column, str] | None:
    """The one that a careful reader would take, and why; None if they could not tell."""
    plain = [each for each in columns if name_says(each.name, ONLY_CASES)]
    pool = plain or [each for each in columns if not name_says(each.name, NOT_CASES)] or columns
    if len(pool) == 1:
        return pool[0], "by its name"
    if len(pool) > _MOST_COLUMNS_COMPARED:
        return None
    values = {
        each: by_time(each, rows, times) for each in (*pool, *columns[:_MOST_COLUMNS_COMPARED])
    }
    both_ways = permutations(pool, 2)
    pairs = [(new, so_far) for new, so_far in both_ways if adds_up_to(values[new], values[so_far])]
    if len(pairs) == 1 and (plain or len(pool) == 2):
        return pairs[0][1], f'as the running sum of "{pairs[0][0].name}"'
    whole = sum(values[each] for each in pool)
    totals = [each for each in pool if values[each].any() and np.allclose(2 * values[each], whole)]
    return (totals[0], "as the sum of the other columns") if len(totals) == 1 else None


def by_time(column: Column, rows: Rows, times: Floats) -> Floats:
    """A column's sum at each time, in order: roughly, to compare columns by."""
    timed = np.isfinite(times)
    values = np.nan_to_num(np.fmax(*column.read(read_numbers, rows[timed]).T))
    return np.asarray(np.bincount(np.unique(times[timed], return_inverse=True)[1], values), float)


def adds_up_to(new: Floats, so_far: Floats) -> bool:
    """Whether one is the running sum of the other, but for a few corrections."""
    if -new[new < 0].sum() > 0.05 * new.sum():  # the daily change of the people currently ill
        return False
    moving = (new[1:] != 0) | (np.diff(so_far) != 0)
    misses = np.abs(new[1:] - np.diff(so_far))[moving]
    return misses.size >= 4 and bool(
        (misses < 1e-6).mean() >= 0.8 or misses.sum() < 0.02 * new.sum()
    )


def _follows(column: Column, label: Column, rows: Rows) -> bool:
    """Whether it has one value for each value of a label, as a region's code has."""
    pairs = np.unique(label.codes[rows].astype(np.int64) << 32 | column.codes[rows])
    return pairs.size == label.distinct(rows).size
