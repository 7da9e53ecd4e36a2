"""Reading a CO₂ meter's log from a table."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.errors import InputError
from sim.importers.tables.cells import Cell, text_of
from sim.importers.tables.choices import Choices, Question, some_of
from sim.importers.tables.columns import Column, Columns, Rows, name_says
from sim.importers.tables.dates import time_of_day
from sim.importers.tables.numbers import is_missing, number_readings
from sim.importers.tables.spelling import numbers_in, times_in
from sim.importers.tables.vocabulary import CO2, ELAPSED_UNITS, NOT_CO2, PPM
from sim.scenario.parameters.day import HOURS_PER_DAY

FEWEST_READINGS = 6
_LOWEST_PPM, _HIGHEST_PPM = 150, 40_000  # beyond these, a meter is starting up or has failed
_USUAL_PPM = 250, 6000
_MOST_UNREAD = 0.2
_LEAP_YEAR = "2024"
_SENSOR = re.compile(r"\b(?:entity|sensor|device|room|raum|location|name|serial|station|meter)\b")


@dataclass(frozen=True, eq=False)
class Co2Log:
    name: str
    column: str
    """Or the sensor, where one column has several."""
    hours: Floats
    """Rising. If the log is `dated`, they are 24 times the days that `date.toordinal` counts."""
    ppm: Floats
    dated: bool
    notes: tuple[str, ...] = ()


class _Sensor(NamedTuple):
    name: str
    column: Column
    rows: Rows


def is_co2_log(table: Columns) -> bool:
    """Whether a table says so itself. "ppm" alone can also be cases for each million people."""
    sensors = [*_sensors(table, CO2)] or [*_sensors(table, PPM)]
    with suppress(InputError):
        if sensors:
            log = _log_of(table, sensors[0], Choices())
            return bool(np.median(np.diff(log.hours)) <= 2)
    return False


def co2_log_in(table: Columns, choices: Choices) -> Co2Log:
    """The choices that count are `value`, `time`, `dates` and `decimal`."""
    sensors = [*_sensors(table, CO2)] or [*_sensors(table, PPM)]
    if choices.value:
        places = table.matches(choices.value, [each.name for each in sensors])
        column = sensors[places[0]].column if places else table.named(choices.value, "value")
        whole = _Sensor(column.name, column, np.arange(table.lines.size))
        return _log_of(table, sensors[places[0]] if places else whole, choices)
    sensors = sensors or [*_sensors(table, re.compile(""))]
    if not sensors:
        names = some_of([each.name for each in table.columns])
        raise InputError(f"No column holds CO₂ in ppm. The columns are {names}.")
    if len(sensors) > 1:
        answers = [each.name for each in sensors]
        cause = f"There are several series that could be CO₂: {some_of(answers)}."
        raise Question(cause, "value", "--value NAME", answers=answers)
    return _log_of(table, sensors[0], choices)


def _sensors(table: Columns, words: re.Pattern[str]) -> Iterator[_Sensor]:
    """The series that have some words in their name, and the values of CO₂ in a room."""

    def is_meant(*names: str) -> bool:
        return any(name_says(n, words) for n in names) and not name_says(names[0], NOT_CO2)

    everything = np.arange(table.lines.size)
    numbers = [each for each in table.columns if each.kind == "number"]
    labels = [each for each in table.columns if each.kind == "text" and each.distinct().size < 500]
    # Where a column names each row's sensor or room, the rows are not one series.
    label = next((each for each in labels if _tells_sensors_apart(each, table)), None)
    parts = {"": everything}
    if label:
        codes = label.distinct().tolist()
        parts = {text_of(label.words[n]): np.flatnonzero(label.codes == n) for n in codes if n}
    for column in numbers:
        for part, rows in parts.items():
            named = is_meant(column.name, *column.other_names)
            if (named or (part and is_meant(part))) and _looks_like_ppm(column, rows):
                name = f"{part}: {column.name}" if named and len(parts) > 1 else part
                yield _Sensor(column.name if named and len(parts) == 1 else name, column, rows)


def _tells_sensors_apart(label: Column, table: Columns) -> bool:
    """By naming CO₂, or by having values that cover the same times. "Open" and "shut" do not."""
    if any(name_says(each, CO2) for each in label.texts()):
        return True
    times = next((each for each in table.columns if each.kind == "date"), None)
    codes = [each for each in label.distinct().tolist() if each]
    if len(codes) < 2 or times is None or time_of_day(label.sample[0]) is not None:
        return False
    return name_says(label.name, _SENSOR) or (
        table.lines.size > 1.4 * times.distinct().size and not any(map(_is_clock, table.columns))
    )


def _looks_like_ppm(column: Column, rows: Rows) -> bool:
    some = replace(column, codes=column.codes[rows]).sample
    readings = np.array([*map(number_readings, some), (np.nan, np.nan)])
    usual = ((_USUAL_PPM[0] <= readings) & (readings <= _USUAL_PPM[1])).any(axis=1)
    return bool(usual.sum() > np.isfinite(readings).any(axis=1).sum() / 2)


def _log_of(table: Columns, sensor: _Sensor, choices: Choices) -> Co2Log:
    column = sensor.column
    rows = sensor.rows[column.codes[sensor.rows] > 0]
    if rows.size < FEWEST_READINGS:
        raise InputError(f'"{sensor.name}" has fewer than {FEWEST_READINGS} readings.')
    ppm = _ppm_in(table, column, rows, choices.decimal)
    hours, dated, notes = _hours_in(table, sensor.column, rows, choices)
    given = np.array([not is_missing(each) for each in column.words])[column.codes[rows]]
    good = np.isfinite(hours) & (ppm >= _LOWEST_PPM) & (ppm <= _HIGHEST_PPM)
    if (bad := rows[given & ~good]).size:
        where = f"row {table.lines[bad[0]]}" + (f" and {bad.size - 1} more" if bad.size > 1 else "")
        if np.mean(given & ~np.isfinite(hours + ppm)) > _MOST_UNREAD:
            raise InputError(f"The time or the CO₂ cannot be read in {where}.")
        notes.append(f"Left out, as the time or the CO₂ cannot be right: {where}.")
    times, places = np.unique(np.round(hours[good] * 3600) / 3600, return_inverse=True)
    means = np.bincount(places, ppm[good]) / np.bincount(places)
    if np.sum(np.abs(means[places] - ppm[good]) > 100) > _MOST_UNREAD * places.size:
        raise InputError(
            "Many times have several readings that differ. Keep one meter's rows, with the time "
            "of day of each."
        )
    if times.size < FEWEST_READINGS:
        raise InputError(f'"{sensor.name}" has fewer than {FEWEST_READINGS} readings with a time.')
    return Co2Log(table.name, sensor.name, times, means, dated, tuple(notes))


def _ppm_in(table: Columns, column: Column, rows: Rows, decimal: str) -> Floats:
    try:
        return numbers_in(table, column, rows, decimal).values
    except Question as asked:  # no room has 1.204 ppm, or 612,345
        ways = [numbers_in(table, column, rows, each).values for each in asked.doubt.answers]
        return max(ways, key=lambda ppm: int(((ppm >= _LOWEST_PPM) & (ppm <= _HIGHEST_PPM)).sum()))


def _is_clock(column: Column) -> bool:
    found = [time_of_day(each) is not None for each in column.sample[:20]]
    return sum(found) > len(found) / 2


def _clock_hours(cells: list[Cell]) -> Floats:
    return np.asarray(np.array([[time_of_day(each)] for each in cells], float) * HOURS_PER_DAY)


def _hours_in(
    table: Columns, value: Column, rows: Rows, choices: Choices
) -> tuple[Floats, bool, list[str]]:
    """Each row's; whether they are dated; and notes."""
    others = [each for each in table.columns if each is not value]
    chosen = [table.named(choices.time, "time")] if choices.time else others
    clock = next((each for each in (*chosen, *others) if _is_clock(each)), None)
    clocks = clock.read(_clock_hours, rows)[:, 0] if clock else None
    if column := next((each for each in chosen if each.kind == "date"), None):
        days, notes = _days_in(table, column, rows, choices)
        if clocks is not None and not np.nan_to_num(days % 1).any():
            return days * HOURS_PER_DAY + clocks, True, notes
        return days * HOURS_PER_DAY, True, notes
    if clocks is not None and clock in chosen:
        return _past_midnight(clocks), False, []
    for column in (each for each in chosen if each.kind == "number"):
        times = times_in(table, column, rows, choices)
        if times.how != "numbers":
            return times.values * HOURS_PER_DAY, True, [times.note]
        for words, hours in ELAPSED_UNITS:
            if name_says(column.name, words):
                return _past_midnight(times.values * hours), False, []
    raise InputError(
        "No column holds the time. It needs dates with the time of day, or numbers under a heading "
        'that has their unit, such as "minutes".'
    )


def _past_midnight(hours: Floats) -> Floats:
    """Times of day that start again go on counting. The newest can come first."""
    known = np.isfinite(hours)
    if known.any() and np.nanmax(hours) <= HOURS_PER_DAY:
        hours[known] = np.unwrap(hours[known], period=HOURS_PER_DAY)
    return hours


def _days_in(
    table: Columns, column: Column, rows: Rows, choices: Choices
) -> tuple[Floats, list[str]]:
    """A log goes on from day to day, so of two orders the one is right that makes it shorter."""
    choices = replace(choices, year=choices.year or _LEAP_YEAR)
    try:
        return times_in(table, column, rows, choices).values, []
    except Question as asked:
        orders = list(asked.doubt.answers)
    if re.search(r"(?i)mm?[/.-]dd?", column.name) or (
        re.search(r"(?i)\d ?[ap]m", column.text(rows[0])) and "dd/mm" not in column.name.lower()
    ):
        orders.sort(key=lambda order: order != "month-first")  # for a log of one day
    ways = {n: times_in(table, column, rows, replace(choices, dates=n)).values for n in orders}
    order = min(ways, key=lambda each: round(np.nanmax(ways[each]) - np.nanmin(ways[each])))
    first = date.fromordinal(int(np.nanmin(ways[order])))
    return ways[order], [f"The dates are read {order}: it starts on {first.day} {first:%B %Y}."]
