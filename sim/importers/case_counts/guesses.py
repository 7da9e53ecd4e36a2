"""Which column is the time, and what the values count."""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.importers.tables import vocabulary
from sim.importers.tables.choices import ROW_NUMBER, Question, some_of
from sim.importers.tables.columns import Column, Columns, name_says
from sim.importers.tables.numbers import read_numbers

_ROWS_LOOKED_AT = 2000


def run_column(table: Columns) -> Column | None:
    return next((each for each in table.columns if name_says(each.name, vocabulary.RUN)), None)


def time_column(table: Columns, value: Column | None) -> Column | None:
    """None for the rows' numbers."""
    if table.wide:
        return table.columns[0]
    numbers = (each for each in table.columns if each.kind == "number" and each is not value)
    numeric = [each for each in numbers if not name_says(each.name, vocabulary.RUN)]
    dated = [each for each in table.columns if each.kind == "date"]
    named = [each for each in numeric if is_named_like_time(each)]
    # A parameter such as "recovery time" does not change; of those that do, the finest is the time.
    varying = [each for each in (*dated, *named) if each.distinct().size > 2]
    for candidates in (
        [each for each in varying if each.kind == "date"],
        [each for each in varying if name_says(each.name, vocabulary.DATE)],
        [each for each in named if name_says(each.name, vocabulary.STEP) and len(each.name) <= 10],
        varying,
    ):
        if candidates:
            return max(candidates, key=lambda each: each.distinct().size)
    if len(table.columns) == 1 and not dated:
        return None
    evenly = numeric and is_evenly_spaced(numeric[0])
    if (
        len(numeric) + bool(value) > 1
        and evenly
        and not name_says(numeric[0].name, vocabulary.PLACE_NUMBER)
    ):
        return numeric[0]
    raise Question(
        f"It is not clear which column is the time: {some_of([c.name for c in table.columns])}.",
        "time",
        f'--time COLUMN or --time "{ROW_NUMBER}"',
        answers=[*(each.name for each in (*dated, *numeric)), ROW_NUMBER],
    )


def is_named_like_time(column: Column) -> bool:
    short = len(column.name.replace("_", " ").split()) <= 4
    says_time = name_says(column.name, vocabulary.ELAPSED) or name_says(
        column.name, vocabulary.DATE
    )
    return short and says_time and " per " not in column.name.replace("_", " ")


def is_evenly_spaced(column: Column, *, only_by_one: bool = False) -> bool:
    readings = column.read(read_numbers, np.arange(min(column.codes.size, _ROWS_LOOKED_AT)))
    values = np.fmin(*readings.T)
    gaps = np.diff(np.unique(values[np.isfinite(values)])).round(6)
    if only_by_one:
        return bool(gaps.size + 1 == np.isfinite(values).sum() and (gaps == 1).all())
    return bool(gaps.size > 1 and np.unique(gaps, return_counts=True)[1].max() > gaps.size / 2)


def skipped_reports(values: Floats) -> NDArray[np.bool_]:
    """The zeros that come after a cumulative count has begun to rise."""
    return np.asarray((values == 0) & (np.maximum.accumulate(values) > 0))


def kind_of_counts(name: str, values: Floats, days_apart: float) -> tuple[str, str]:
    """Either "cumulative" or "new", and a note if that is a close call.

    `days_apart` is the usual time between the values; 0 if that is not known.
    """
    skipped = skipped_reports(values)
    rest = values[~skipped]
    never_falls = (
        rest.size > 5 and (np.diff(rest) >= 0).mean() >= 0.95 and rest[-1] >= 0.9 * rest.max()
    )
    if 0 < skipped.mean() < 0.45 and never_falls and not name_says(name, vocabulary.NEW):
        values = rest
    changes = np.diff(values)
    rises, falls = changes[changes > 0], -changes[changes < 0]
    says_so_far, says_current = (
        name_says(name, vocabulary.SO_FAR),
        name_says(name, vocabulary.CURRENT),
    )
    may_be_new = not (says_so_far or says_current or name_says(name, vocabulary.STATE))
    says_new = may_be_new and name_says(name, vocabulary.NEW)
    only_corrected = falls.sum() <= 0.2 * rises.sum() and falls.size <= max(rises.size / 4, 1)
    ends_by_falling = (changes[changes != 0][-4:] < 0).sum() >= 3
    if name_says(name, vocabulary.SEVERAL_DAYS) and not (
        name_says(name, vocabulary.MEAN) or says_so_far
    ):
        raise _which_counts(
            f'"{name}" seems to cover several days. If those overlap, adding it up counts each '
            "case several times."
        )
    if only_corrected and not ends_by_falling and values[-1] >= 0.9 * values.max():
        if says_new or (says_current and not says_so_far):
            named = "new cases" if says_new else "people currently ill"
            raise _which_counts(f'"{name}" is named like {named}, but hardly ever falls.')
        still_rising = changes[-3:].sum() > 0.15 * rises.sum() and not says_so_far
        note = "Taken as cases so far, since they hardly fall; but early new cases do not either."
        return "cumulative", (note if still_rising else "")
    if says_new or (may_be_new and _is_jagged(values)):
        return "new", ""
    gradually = falls.size >= 3 and falls.max() < 0.6 * falls.sum()
    falls_away = rises.size > 0 and values[-1] < 0.7 * values.max() and gradually
    named_cases = name_says(name, vocabulary.CASES) and "infected" not in vocabulary.folded(name)
    if may_be_new and falls_away and (days_apart >= 7 or (days_apart and named_cases)):
        return "new", f'"{name}" rises and falls, so it is taken as new cases.'
    raise _which_counts(
        f'"{name}" {"rises and falls" if rises.size else "only falls"}. It may be new cases; or it '
        "may be people currently ill, from which the cases so far cannot be told."
    )


def _which_counts(cause: str) -> Question:
    return Question(cause, "counts", "--counts new, --counts cumulative, or another --value")


def _is_jagged(values: Floats) -> bool:
    """New cases jump about at least as chance would make them. The number ill carries over."""
    changes = np.diff(values)
    by_chance = (np.diff(changes) ** 2).sum() > 0.7 * 6 * np.abs(values).sum()
    return bool(by_chance and (changes[1:] * changes[:-1]).sum() < -0.1 * (changes**2).sum())
