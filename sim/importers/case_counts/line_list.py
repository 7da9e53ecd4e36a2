"""Lists of cases, with a row for each person: telling one, and choosing its date."""

import numpy as np

from sim.importers.case_counts.count_column import (
    could_be_counts,
    is_named_cases,
    is_running_number,
)
from sim.importers.tables import vocabulary
from sim.importers.tables.choices import Question, some_of
from sim.importers.tables.columns import Column, Columns, Rows, name_says
from sim.importers.tables.numbers import is_missing, number_readings

_MOST_CLASSES = 12


def date_columns(table: Columns) -> list[Column]:
    def holds_times(column: Column) -> bool:
        named = name_says(column.name, vocabulary.DATE) or (
            name_says(column.name, vocabulary.ONSET) and name_says(column.name, vocabulary.ELAPSED)
        )
        return column.kind == "date" or (column.kind == "number" and named)

    return [each for each in table.columns if holds_times(each) and each.distinct().size > 2]


def likeliest_dates(table: Columns) -> list[Column]:
    """Those of onset; failing that, of the report; and only at last those of death and the like."""
    dates = date_columns(table)
    early = [each for each in dates if not name_says(each.name, vocabulary.AFTERWARDS)]
    onset, report = (
        [each for each in early if name_says(each.name, words)]
        for words in (vocabulary.ONSET, vocabulary.REPORT)
    )
    return sorted(onset or report or early or dates, key=lambda each: -_filled(each))


def date_of_cases(table: Columns) -> Column | None:
    likeliest = likeliest_dates(table)
    if len(likeliest) > 1 and not any(
        name_says(likeliest[0].name, words) for words in (vocabulary.ONSET, vocabulary.REPORT)
    ):
        names = [each.name for each in likeliest]
        cause = f"Each row is a case, with several dates: {some_of(names)}. The onset is the best."
        raise Question(cause, "time", "--time COLUMN", answers=names)
    return next(iter(likeliest), None)


def is_line_list(table: Columns, time: Column, rows: Rows) -> bool:
    if table.wide:
        return False
    others = [
        each for each in table.columns if each is not time and each not in date_columns(table)
    ]
    repeated, uneven = rows_per_time(time, rows)
    named_age = (each for each in others if name_says(each.name, vocabulary.AGE))
    ages = [each for each in named_age if not any(map(str.isdigit, each.name))]
    personal = bool(ages) or any(name_says(each.name, vocabulary.SEX) for each in others)
    numbered = any(_tells_rows_apart(each, rows) for each in others)
    counts = [
        each
        for each in others
        if could_be_counts(each)
        and not ((repeated or personal) and (_is_yes_or_no(each) or is_running_number(each)))
    ]
    if not counts:
        return uneven or personal or (numbered and len(date_columns(table)) > 1)
    # What is left can be a temperature or a weight, or the counts under a name that we do not know.
    described = (numbered and personal) or any(each.kind == "number" for each in ages)
    return uneven and described and not any(map(is_named_cases, counts))


def discarded(table: Columns, rows: Rows) -> tuple[Column, str] | None:
    """A column that marks some of the people as no cases after all, and a note on that."""
    for column in table.columns:
        codes = column.distinct(rows) if column.kind == "text" else rows[:0]
        for code in codes.tolist() if 1 < codes.size <= _MOST_CLASSES else ():
            if name_says(label := str(column.words[code]), vocabulary.NO_CASE):
                count = int((column.codes[rows] == code).sum())
                return column, (
                    f'{count:,} of the rows are "{label}" in "{column.name}", and are counted too. '
                    "Filter by that column to leave them out."
                )
    return None


def rows_per_time(time: Column, rows: Rows) -> tuple[bool, bool]:
    """Whether times are repeated; and whether unevenly, as they are not in a table of regions."""
    counts = np.bincount(time.codes[rows])
    codes = np.flatnonzero(counts)
    if codes.size < 100_000:
        codes = codes[[not is_missing(time.words[code]) for code in codes.tolist()]]
    often = np.bincount(counts[codes], minlength=2)
    repeated = bool(often[2:].any())
    return repeated, repeated and bool(often[2:].max() < 0.7 * codes.size)


def _filled(column: Column) -> float:
    known = sum(not is_missing(cell) for cell in column.sample) / max(len(column.sample), 1)
    return known * np.count_nonzero(column.codes)


def _tells_rows_apart(column: Column, rows: Rows) -> bool:
    unique = column.distinct(rows).size >= 0.95 * rows.size
    return unique and (name_says(column.name, vocabulary.IDENTIFIER) or is_running_number(column))


def _is_yes_or_no(column: Column) -> bool:
    values = {number_readings(cell)[0] for cell in column.sample if not is_missing(cell)}
    return values <= {0, 1} and not is_named_cases(column)
