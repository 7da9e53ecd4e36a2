"""Settling how a whole column spells its numbers or its times."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.errors import InputError
from sim.importers.tables.choices import WORDS, Choices, Question
from sim.importers.tables.columns import Column, Columns, Rows, name_says
from sim.importers.tables.dates import (
    NO_YEAR,
    ORDERS,
    date_readings,
    day_of,
    mmwr_sunday,
    read_dates,
)
from sim.importers.tables.numbers import (
    mark_if_counts,
    marks_shown_by,
    number_readings,
    read_numbers,
)
from sim.importers.tables.vocabulary import DATE, EPI_WEEK, MONTH, STEP, WEEK

_YEAR_AND_WEEK = re.compile(
    r"([12]\d{3})[-/ ]*(?:w|wk|week)?[-. ]*([0-4]?\d|5[0-3])", re.IGNORECASE
)
_MARKS = tuple(WORDS["decimal"])
_SPREADSHEET_ZERO, _UNIX_ZERO = date(1899, 12, 30).toordinal(), date(1970, 1, 1).toordinal()
_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST, _WEEKS, _MONTHS = range(len(ORDERS))


class Spelled(NamedTuple):
    values: Floats
    """NaN where a cell has none."""
    how: str
    """The choice that was made; empty if every choice gives the same."""
    note: str = ""


def numbers_in(table: Columns, column: Column, rows: Rows, decimal: str) -> Spelled:
    readings = column.read(read_numbers, rows)
    if decimal:
        return Spelled(readings[:, _MARKS.index(decimal)], decimal)
    if np.array_equal(readings[:, 0], readings[:, 1], equal_nan=True):
        return Spelled(readings[:, 0], "")
    marks, note = marks_shown_by(readings), ""
    if len(marks) == 2:
        one, other = (
            column.text(rows[np.argmax(np.isnan(readings[:, m]) & np.isfinite(readings[:, 1 - m]))])
            for m in (0, 1)
        )
        raise InputError(
            f'"{column.name}" mixes decimal marks: "{one}" and "{other}". Use one kind.'
        )
    if not marks:
        samples = [cell for each in table.columns if each.kind == "number" for cell in each.sample]
        marks = marks_shown_by(np.array([*map(number_readings, samples), (0, 0)])) | mark_if_counts(
            readings
        )
        row = int(np.argmax(np.abs(readings[:, 0] - readings[:, 1]) > 0))
        text, (point, comma) = column.text(rows[row]), readings[row]
        if len(marks) != 1:
            raise Question(f'"{text}" in "{column.name}" can be {point:g} or {comma:g}.', "decimal")
        note = f'"{text}" is read as {readings[row, min(marks)]:g}.'
    return Spelled(readings[:, min(marks)], _MARKS[min(marks)], note)


def times_in(table: Columns, column: Column, rows: Rows, choices: Choices) -> Spelled:
    """`how` is "numbers" unless they are dates."""
    if column.kind == "date":
        return _dates_in(column, rows, choices)
    numbers = numbers_in(table, column, rows, choices.decimal).values
    if choices.dates == "numbers" or name_says(column.name, STEP) or np.isnan(numbers).all():
        return Spelled(numbers, "numbers")
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    by_week, by_month = name_says(column.name, WEEK), name_says(column.name, MONTH)
    if low >= 190_001 and high <= 210_053:
        distinct, places = np.unique(np.nan_to_num(numbers).astype(int), return_inverse=True)
        if all(1 <= each % 100 <= 53 for each in distinct if each):
            words = ["", *(f"{each // 100}-{each % 100:02}" for each in distinct)]
            joined = Column(column.name, words, places.astype(np.int32) + 1)
            return _dates_in(joined, np.arange(rows.size), choices)
    if (by_week or by_month) and high <= (53 if by_week else 12):
        return _past_new_year(numbers, max(high, 52) if by_week else 12)
    if low >= 18_000_101 and high <= 21_001_231:
        distinct, places = np.unique(np.nan_to_num(numbers).astype(int), return_inverse=True)
        days = np.array([day_of(n // 10_000, n // 100 % 100, n % 100) for n in distinct.tolist()])
        if np.isfinite(days[distinct > 0]).mean() > 0.9:
            return Spelled(days[places], "")
    if low > (5000 if name_says(column.name, DATE) else 30_000) and high < 60_000:
        note = f'The numbers in "{column.name}" are read as a spreadsheet\'s dates.'
        return Spelled(numbers + _SPREADSHEET_ZERO, "", note)
    for per_second in (1, 1000):
        if low > 5e8 * per_second and high < 4e9 * per_second:
            note = f'The numbers in "{column.name}" are read as Unix times.'
            return Spelled(numbers / per_second / 86_400 + _UNIX_ZERO, "", note)
    return Spelled(numbers, "numbers")


def _past_new_year(numbers: Floats, in_a_year: float) -> Spelled:
    """Weeks or months that start again at 1 go on counting, if the rows are in order."""
    known = np.flatnonzero(np.isfinite(numbers))
    changes = np.diff(numbers[known])
    for way in (1, -1):
        ahead = way * changes
        wraps = ahead < -in_a_year / 2
        # With several series in turn, the numbers start again too; but then they repeat.
        in_order = ((ahead >= 0) | wraps).all() and (ahead[wraps] + in_a_year <= 2).all()
        before, after = np.split(numbers[known], [wraps.argmax() + 1 if wraps.size else 0])
        if wraps.sum() == 1 and in_order and not np.intersect1d(before, after).size:
            years = way * np.cumsum([0, *wraps])
            numbers[known] += in_a_year * (years - years.min())
            return Spelled(
                numbers, "numbers", "The times start again at New Year, and are counted on."
            )
    return Spelled(numbers, "numbers")


def _dates_in(column: Column, rows: Rows, choices: Choices) -> Spelled:
    if choices.dates in ("", "weeks") and (weeks := _mmwr_weeks(column, rows)):
        return weeks
    readings = column.read(read_dates, rows)
    dated = np.isfinite(readings).any(axis=1)
    if not dated.any():
        return Spelled(readings[:, 0], "")
    if choices.dates in ORDERS:
        orders = [ORDERS.index(choices.dates)]
    else:
        orders = _likely_orders(column, rows[dated], readings[dated])
    alike = all(
        np.array_equal(readings[:, orders[0]], readings[:, o], equal_nan=True) for o in orders
    )
    if not alike:
        row = int(np.nanargmax(np.abs(readings[:, orders[0]] - readings[:, orders[-1]])))
        days = dict.fromkeys(date.fromordinal(int(readings[row, order])) for order in orders)
        either = " or ".join(
            f"{day.day} {day:%B}{f' {day.year}' if day.year > NO_YEAR else ''}" for day in days
        )
        raise Question(
            f'Every date in "{column.name}" reads both ways: '
            f'"{column.text(rows[row])}" can be {either}.',
            "dates",
            " or ".join(f"--dates {ORDERS[order]}" for order in orders),
            answers=[ORDERS[order] for order in orders],
        )
    _check_not_half_converted(column)
    days_read = readings[:, orders[0]]
    if (days_read < day_of(NO_YEAR + 1, 1, 1)).any():
        days_read = _with_year(column, days_read, choices.year)
    return Spelled(days_read, ORDERS[orders[0]] if len(orders) < len(ORDERS) else "")


def _mmwr_weeks(column: Column, rows: Rows) -> Spelled | None:
    """The weeks of the United States' reports, if the name or the turn of a year shows them."""
    if not any(_YEAR_AND_WEEK.fullmatch(str(cell)) for cell in column.sample[:5]):
        return None
    codes = column.distinct(rows).tolist()
    found = {code: _YEAR_AND_WEEK.fullmatch(str(column.words[code])) for code in codes}
    weeks = {code: (int(each[1]), int(each[2])) for code, each in found.items() if each}
    seen = set(weeks.values())
    turns = [
        (year, week)
        for year, week in seen
        if week == 53 or (week == 52 and (year, 53) not in seen and (year + 1, 1) in seen)
    ]
    fits_iso = all(date(year, 12, 28).isocalendar().week == last for year, last in turns)
    fits_mmwr = all(mmwr_sunday(year, last + 1) == mmwr_sunday(year + 1, 1) for year, last in turns)
    if not fits_mmwr or (fits_iso and not name_says(column.name, EPI_WEEK)):
        return None
    days = np.full(max(codes) + 1, np.nan)
    days[list(weeks)] = [mmwr_sunday(*each) for each in weeks.values()]
    return Spelled(days[column.codes[rows]], "", "The weeks are read as MMWR weeks, from Sunday.")


def _likely_orders(column: Column, rows: Rows, readings: Floats) -> list[int]:
    valid = np.isfinite(readings)
    orders = np.flatnonzero(valid.all(axis=0)).tolist()
    if not orders:
        usual = int(valid.sum(axis=0).argmax())
        raise InputError(
            f'The dates in "{column.name}" are not all written in one order: '
            f'"{column.text(rows[valid[:, usual].argmin()])}" is not {ORDERS[usual]}. Mend them.'
        )
    if len(orders) == len(ORDERS):
        return list(orders)
    # Rows that were filtered out can still show the order.
    others = np.isfinite([*map(date_readings, column.sample)])
    orders = [each for each in orders if others[others.any(axis=1), each].all()] or orders
    spans = np.ptp(readings, axis=0)
    # 20.01.20, 21.01.20 are hardly a year apart, and weeks hardly stop at 12 every year.
    if _YEAR_FIRST in orders and spans[_YEAR_FIRST] > 5 * spans[orders].min():
        orders.remove(_YEAR_FIRST)
    if orders == [_WEEKS, _MONTHS]:
        by_week, by_month = (name_says(column.name, words) for words in (WEEK, MONTH))
        return [_WEEKS] if by_week else [_MONTHS] if by_month or spans[_MONTHS] > 366 else orders
    return list(orders)


def _check_not_half_converted(column: Column) -> None:
    real = [cell for cell in column.sample if isinstance(cell, date)]
    texts = (cell for cell in column.sample if isinstance(cell, str))
    spelled = [cell for cell in texts if np.isfinite(date_readings(cell)).sum() in (1, 2)]
    if real and spelled and max(each.day for each in real) <= 12:
        raise InputError(
            f'A spreadsheet has turned some of "{column.name}" into dates and left others, such '
            f'as "{spelled[0]}", as text. It may have swapped day and month. Use the original file.'
        )


def _with_year(column: Column, days: Floats, year: str) -> Floats:
    distinct = np.unique(days[np.isfinite(days)])
    dates = [date.fromordinal(int(day)) for day in distinct]
    if dates[-1].year != NO_YEAR or len({each.month for each in dates}) > len(dates) / 2:
        raise InputError(f'Dates in "{column.name}" lack a clear year. Write it with four digits.')
    if not (year.isdecimal() and len(year) == 4):
        problem = f'The dates in "{column.name}" have no year.'
        raise Question(problem, "year", "--year YEAR, that of the first date")
    # They begin after the longest pause, and may go on into the next year.
    first = distinct[np.diff(distinct, prepend=distinct[-1] - 366).argmax()]
    moved = [
        day_of(int(year) + int(day < first), each.month, each.day) + day % 1
        for day, each in zip(distinct, dates, strict=True)
    ]
    return np.array([*moved, np.nan])[np.searchsorted(distinct, days)]
