"""Rows without a time or a count, and suppressed counts: a note on each kind, or a refusal."""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.errors import InputError
from sim.importers.tables.cells import text_of
from sim.importers.tables.choices import some_of
from sim.importers.tables.columns import Column, Columns, Rows, name_says
from sim.importers.tables.numbers import is_missing, suppressed_count
from sim.importers.tables.vocabulary import TOTAL

Mask = NDArray[np.bool_]


def cases_without_time(time: Column, rows: Rows, timed: Mask) -> str:
    """Of a list with a row for each case."""
    undated = rows[~timed]
    odd = (
        [text for text in time.texts(undated, 200) if not is_missing(text)] if undated.size else []
    )
    unread = f" Some have text that is no date: {some_of(odd, 3)}." if odd else ""
    note = f"{undated.size:,} of {rows.size:,} rows have no date and are left out.{unread}"
    return note if undated.size else ""


def counts_without_time(
    table: Columns, time: Column, rows: Rows, timed: Mask, counted: Mask
) -> str:
    first, last = np.flatnonzero(timed)[[0, -1]]
    odd = np.flatnonzero(counted & ~timed)
    for place in odd:
        text, line = time.text(rows[place]), table.lines[rows[place]]
        around = not first < place < last and not text[:1].isdigit()
        # "Unknown" is said on purpose, but an empty cell among the dates is a slip.
        if not (around or name_says(text, TOTAL) or (text and is_missing(text))):
            kind = "date" if time.kind == "date" else "number"
            what = f'"{text[:40]}", which is not a {kind}' if text else "no time"
            raise InputError(
                f'Row {line} has a count, but in "{time.name}" it has {what}. '
                "Mend or remove the row."
            )
    lines = ", ".join(map(str, table.lines[rows[odd[:5]]]))
    many = f"{odd.size:,} rows, from row" if odd.size > 5 else "row"
    if odd.size:
        return f"Left out for having no time: {many} {lines}{', …' if odd.size > 5 else ''}."
    return ""


def are_zeros(value: Column, empty: Rows, counts: Floats) -> bool:
    """Whether someone filled in only the days with cases: a few now and then, and never a 0."""
    if empty.size < max(3, counts.size / 2) or any(value.texts(empty, 5)):
        return False
    changes = np.diff(counts)
    rises_and_falls = changes.min(initial=0) < 0 < changes.max(initial=0)
    return bool(counts.min() == 1 and np.median(counts) <= 3 and rises_and_falls)


def times_without_count(table: Columns, value: Column, rows: Rows, *, coded: Rows) -> str:
    """`coded` are the rows whose number, such as −999, stands for a missing one."""
    for code in value.distinct(rows).tolist() if rows.size else ():
        if not is_missing(value.words[code]):
            row = rows[np.argmax(value.codes[rows] == code)]
            raise InputError(
                f'Row {table.lines[row]} has "{value.text(row)[:40]}" in "{value.name}", '
                "which is not a number. Mend it, or leave the cell empty."
            )
    if not (rows := np.concatenate((rows, coded))).size:
        return ""
    marks = [text for text in value.texts(rows, 5) if text]
    examples = f" (such as {some_of(marks)})" if marks else ""
    return f"Missing, and not taken as zero: {rows.size} of the values{examples}."


def suppressed(value: Column, rows: Rows) -> str:
    counts = np.bincount(value.codes[rows])
    words = {code: value.words[code] for code in np.flatnonzero(counts).tolist()}
    hidden = {
        code: taken
        for code, word in words.items()
        if str(word)[:1] in "<≤lLfF" and (taken := suppressed_count(word)) is not None
    }
    how = ", ".join(
        f'"{text_of(words[code])}" as {taken:g}' for code, taken in [*hidden.items()][:3]
    )
    number = int(counts[list(hidden)].sum())
    subject = f"{number} values are" if number > 1 else "1 value is"
    return (
        f"{subject} suppressed. Each is taken as the middle of its range: {how}." if hidden else ""
    )
