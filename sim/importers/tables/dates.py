"""The ways in which one cell can be read as a date. Days are counted as `date.toordinal` does."""

import math
import re
from datetime import date, datetime
from functools import lru_cache
from itertools import chain

import numpy as np

from sim.arrays import Floats
from sim.importers.tables.cells import Cell
from sim.importers.tables.vocabulary import BESIDE_A_DATE, ELAPSED, MONTH_NUMBERS, folded

ORDERS = ("day-first", "month-first", "year-first", "weeks", "months")
NO_YEAR = 4
"""Dates without a year get this one: a leap year that no data have."""
Readings = tuple[float, ...]
"""A day for each of ORDERS, with the time of day as its fraction; or NaN."""

_NONE = (math.nan,) * len(ORDERS)
_ISO = re.compile(r"\d{4}-\d\d-\d\d|\d{4}-?W\d\d")
_CLOCK = re.compile(
    r"(?:,? |t| at )(\d\d?):(\d\d)(?::(\d\d)(?:[.,:]\d+)?)? ?(?:([ap])\.? ?m\.?)? ?"
    r"(?:z|utc|gmt|[a-z]{1,3}t|uhr)? ?(?:[+-]\d\d:?\d\d)?(?= \d{4}$|$)"
)
_DOTTED_CLOCK = re.compile(r"(?<=[./-]\d{4} )\d\d?\.\d\d(?:\.\d\d)?$")  # as in Finland
_THREE = re.compile(
    r"x?(\d{1,4})(?:[-/._ 年]|\. |년 ?)(\d\d?)(?:[-/._ 月]|\. |월 ?)(\d{1,4})[.日일]?"
)
_WEEK = re.compile(r"(?:(\d{4})[-/ ]*)?(?:w|kw|cw|wk|week|woche|s)[-. ]*(\d\d?)(?:[-/, ]+(\d{4}))?")
_EAST_ASIAN = re.compile(
    r"(?:(令和)?((?<=令和)\d\d?|\d{4}) ?[年년] ?)?"
    r"(\d\d?) ?[月월] ?(\d\d?) ?[日일号]? ?(?:\(\w{1,3}\))?"
)
_BEFORE_REIWA = 2018  # Japan counts its years from 2019
_TWO = re.compile(r"(\d{1,4})(?:[-/_](\d{1,4})|\.(\d\d?)\.)")
_STEP = re.compile(r"([^\W\d_]+)[ _.]?(\d+)")


def step_number(cell: Cell) -> float | None:
    """The 12 of "Day 12" or "W12"."""
    found = _STEP.fullmatch(cell) if isinstance(cell, str) and len(cell) < 30 else None
    word = folded(found[1]) if found else ""
    return float(found[2]) if found and (word == "w" or ELAPSED.fullmatch(word)) else None


def date_readings(cell: Cell) -> Readings:
    if isinstance(cell, float) or (isinstance(cell, str) and not 3 <= len(cell) <= 50):
        return _NONE
    if isinstance(text := cell, str):
        try:
            if not _ISO.match(text):
                return _spelled(text)
            cell = datetime.fromisoformat(text)
        except ValueError:
            return _spelled(text)
    assert isinstance(cell, date)
    clock = (cell.hour, cell.minute, cell.second) if isinstance(cell, datetime) else (0, 0, 0)
    return (cell.toordinal() + _share_of_day(*clock),) * len(ORDERS)


def read_dates(cells: list[Cell]) -> Floats:
    """A row of readings for each."""
    readings = chain.from_iterable(map(date_readings, cells))
    return np.fromiter(readings, float).reshape(len(cells), -1)


def day_of(year: int, month: int, day: int) -> float:
    try:
        return float(date(year, month, day).toordinal())
    except ValueError:
        return math.nan


def _monday_of(year: int, week: int) -> float:
    try:
        return float(date.fromisocalendar(year, week, 1).toordinal())
    except ValueError:
        return math.nan


def mmwr_sunday(year: int, week: int) -> float:
    """The first day of an MMWR week. Week 1 is the one with 4 January in it."""
    fourth = day_of(year, 1, 4)
    return fourth - fourth % 7 + 7 * (week - 1)


def _share_of_day(hour: int, minute: int, second: int) -> float:
    return (3600 * hour + 60 * minute + second) / 86_400


def _year(digits: str) -> int:
    """0, which is no year, unless it has two digits or four."""
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 69 else 1900)
    return int(digits) if len(digits) == 4 and digits >= "1000" else 0


def _spelled(text: str) -> Readings:
    first, *last = re.split(r" (?:-|–|to) ", text, maxsplit=1) if len(text) > 18 else (text,)
    if last and all(any(x == x for x in _with_any_clock(each)) for each in (first, *last)):
        return _with_any_clock(first)  # a stretch of days is known by its first
    # A million times are made of far fewer days and times of day.
    day, _, last_word = text.rpartition(" ")
    if ":" in last_word and ":" not in day and (clock := _clock_alone(last_word)) is not None:
        return tuple([each + clock for each in _with_any_clock(day.rstrip(", "))])
    return _with_any_clock(text)


def time_of_day(cell: Cell) -> float | None:
    """The share of the day, for a cell that has a time and no date."""
    return _clock_alone(cell) if isinstance(cell, str) and len(cell) < 30 else None


@lru_cache(maxsize=100_000)
def _clock_alone(text: str) -> float | None:
    found = _CLOCK.fullmatch(f" {text.lower()}")
    return _time_of_day(found) if found else None


def _time_of_day(clock: re.Match[str]) -> float:
    hour = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
    return _share_of_day(hour, int(clock[2]), int(clock[3] or 0)) % 1


@lru_cache(maxsize=10_000)
def _with_any_clock(text: str) -> Readings:
    text, clock = text.lower().rstrip("*†‡ "), 0.0
    text = _DOTTED_CLOCK.sub(lambda found: found[0].replace(".", ":"), text)
    if found := _CLOCK.search(text):
        text, clock = text[: found.start()] + text[found.end() :], _time_of_day(found)
    weekday = re.match(r"([^\W\d]+)\.?,? (?=\d+[-/.]\d)", text)
    if weekday and BESIDE_A_DATE.fullmatch(folded(weekday[1])):
        text = text[weekday.end() :]
    return tuple(day + clock for day in _days(text))


def _days(text: str) -> Readings:
    if found := _THREE.fullmatch(text):
        a, b, c = found.groups()
        year_first = day_of(_year(a), int(b), int(c)) if len(c) <= 2 else math.nan
        if len(a) > 2:
            return (year_first,) * len(ORDERS)
        orders = day_of(_year(c), int(b), int(a)), day_of(_year(c), int(a), int(b)), year_first
        return *orders, math.nan, math.nan
    if found := re.fullmatch(r"--(\d\d?)-(\d\d?)", text):  # ISO's month and day
        return (day_of(NO_YEAR, int(found[1]), int(found[2])),) * len(ORDERS)
    if found := _EAST_ASIAN.fullmatch(text):
        counted = int(found[2]) + _BEFORE_REIWA * bool(found[1]) if found[2] else NO_YEAR
        return (day_of(counted, int(found[3]), int(found[4])),) * len(ORDERS)
    if (found := _WEEK.fullmatch(text)) and (year := found[1] or found[3]):
        return (_monday_of(_year(year), int(found[2])),) * len(ORDERS)
    if found := _TWO.fullmatch(text):
        a, b = found[1], found[2] or found[3]
        if len(a) <= 2 and len(b) <= 2:
            return day_of(NO_YEAR, int(b), int(a)), day_of(NO_YEAR, int(a), int(b)), *_NONE[2:]
        year, part = (a, b) if len(a) > 2 else (b, a)
        return *_NONE[:3], _monday_of(_year(year), int(part)), day_of(_year(year), int(part), 1)
    return (_with_month_name(text),) * len(ORDERS)


def _with_month_name(text: str) -> float:
    words, numbers = re.findall(r"[^\W\d_]+", folded(text)), re.findall(r"\d+", text)
    months = [word for word in words if word in MONTH_NUMBERS]  # "mar" is also a Tuesday
    if not months or not 1 <= len(numbers) <= 2:
        return math.nan
    words.remove(months[-1])
    if not all(map(BESIDE_A_DATE.fullmatch, words)):
        return math.nan
    month = MONTH_NUMBERS[months[-1]]
    if len(numbers) == 1:
        only = numbers[0]
        return day_of(_year(only), month, 1) if len(only) > 2 else day_of(NO_YEAR, month, int(only))
    day, year = numbers[::-1] if len(numbers[0]) > 2 else numbers
    return day_of(_year(year), month, int(day)) if len(day) <= 2 else math.nan
