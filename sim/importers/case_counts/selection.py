"""The part of a table that a user asks for: by the values in a column, and by time."""

import math

import numpy as np

from sim.importers.tables.cells import clean
from sim.importers.tables.choices import Choices, Question, some_of
from sim.importers.tables.columns import Column, Columns, Rows
from sim.importers.tables.dates import NO_YEAR, ORDERS, date_readings, day_of
from sim.importers.tables.numbers import number_readings

_MOST_VALUES_SEARCHED = 200_000


def rows_with(table: Columns, column: Column, values: list[str], rows: Rows) -> Rows:
    """Those of some rows that have any of the values in a column."""
    codes, texts, kept = column.distinct(rows), column.texts(rows, _MOST_VALUES_SEARCHED), []
    for value in values:
        number = number_readings(clean(value))[0]
        places = table.matches(value, texts) or [
            place for place, text in enumerate(texts) if number == number_readings(text)[0]
        ]
        if not places:
            cause = f'No row has "{value}" in "{column.name}". There are {some_of(texts)}.'
            raise Question(cause, "where", f'--where "{column.name}=VALUE"', column.name)
        kept += places
    return rows[np.isin(column.codes[rows], codes[kept])]


def end_of_range(choices: Choices, choice: str, *, dated: bool) -> float:
    """`choice` is "start" or "until"."""
    text = getattr(choices, choice).strip()
    if not text:
        return math.inf if choice == "until" else -math.inf
    found = times_meant(text, dated=dated, order=choices.dates)
    if len(found) != 1:
        example = "a date such as 2020-03-31" if dated else "a number"
        flag = "--until" if choice == "until" else "--from"
        raise Question(f'"{text}" cannot be an end of the range. Give {example}.', choice, flag)
    bound = found.pop()
    return bound + (1 - 1e-6) * (dated and choice == "until" and bound.is_integer())


def times_meant(text: str, *, dated: bool, order: str = "") -> set[float]:
    """The ways to read a time that a user has typed."""
    if not dated:
        return {each for each in number_readings(text)[:1] if each == each}
    readings = date_readings(text)
    readings = readings[ORDERS.index(order) :][:1] if order in ORDERS else readings
    return {each for each in readings if each > day_of(NO_YEAR + 1, 1, 1)}
