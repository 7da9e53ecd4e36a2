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
from sim.importers.tables.vocabulary import CO2, ELAPSED_UNITS, NOT_CO2, PPM, folded
from sim.scenario.parameters.day import HOURS_PER_DAY

FEWEST_READINGS = 6
_LOWEST_PPM, _HIGHEST_PPM = 150, 40_000  # beyond these, a meter is starting up or has failed
_USUAL_PPM = 250, 6000
_MOST_UNREAD = 0.2
_LEAP_YEAR, _MOST_SENSORS = "2024", 500
_TIME = re.compile(r"\b(?:time|\w*zeit|heure|hora|ora|tijd|aika|tid)\b")
_NAMELESS = re.compile(r"^(?:column \d+|value|state|reading|wert|mean|average)$")
_CASES = re.compile(r"\b(?:cases|infected|infections|falle|casos)\b")
_MEASURED = CO2, PPM, NOT_CO2, re.compile(r"temp|humid|status|batter|occup")
_SENSOR = re.compile(
    r"\b(?:entity|sensor|device|room|raum|location|name|serial|station|meter|id)\b"
)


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
        if sensors and not any(name_says(each.name, _CASES) for each in table.columns):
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
    sensors = sensors or [*_sensors(table, _NAMELESS)]
    if not sensors:
        names = some_of([each.name for each in table.columns])
        cause = f"No column is named as CO₂ in ppm. The columns are {names}."
        possible = [each.name for each in _sensors(table, re.compile(""))]
        raise (
            Question(cause, "value", "--value NAME", answers=possible)
            if possible
            else InputError(cause)
        )
    if len(sensors) > 1:
        answers = [each.name for each in sensors]
        cause = f"There are several series that could be CO₂: {some_of(answers)}."
        raise Question(cause, "value", "--value NAME", answers=answers)
    return _log_of(table, sensors[0], choices)


def _sensors(table: Columns, words: re.Pattern[str]) -> Iterator[_Sensor]:
    """The series that have some words in their name, and the values of CO₂ in a room."""

    def is_meant(*names: str) -> bool:
        return any(name_says(n, words) for n in names) and not name_says(names[0], NOT_CO2)

    parts = {"": np.arange(table.lines.size)}
    label = next((each for each in table.columns if _tells_sensors_apart(each, table)), None)
    if label:
        codes = label.distinct().tolist()
        parts = {text_of(label.words[n]): np.flatnonzero(label.codes == n) for n in codes if n}
    for column in (each for each in table.columns if each.kind == "number" and each is not label):
        named = is_meant(column.name, *column.other_names)
        for part, rows in parts.items():
            if (named or (part and is_meant(part))) and _looks_like_ppm(column, rows):
                name = f"{part}: {column.name}" if len(parts) > 1 else column.name
                yield _Sensor(name if named else part, column, rows)


def _tells_sensors_apart(label: Column, table: Columns) -> bool:
    """By its name, or as times repeat but never with the same label. "Open" and "shut" do not."""
    count = label.distinct().size
    if count > min(_MOST_SENSORS, label.codes.size / 2) or np.mean(label.codes > 0) < 0.9:
        return False
    if name_says(label.name, _SENSOR) and not any(name_says(label.name, n) for n in _MEASURED):
        return True
    times = next((each for each in table.columns if each.kind == "date"), None)
    if label.kind != "text" or times is None or _is_clock(label):
        return False
    pairs = np.unique(times.codes.astype(np.int64) * len(label.words) + label.codes).size
    return pairs > max(1.4 * times.distinct().size, 0.95 * label.codes.size)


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
            "Many times have several readings that differ. Either the times of day were not found, "
            "or there are several meters. Give one meter's rows, with times such as 8:05."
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
    if column := next((each for each in chosen if each.kind == "date"), None):
        try:
            (days, notes), dated = _days_in(table, column, rows, choices), True
        except Question:  # they have no year, and so no days of the week
            days = _days_in(table, column, rows, replace(choices, year=_LEAP_YEAR))[0]
            days, dated, notes = days - np.floor(np.nanmin(days)), False, []
        if not np.nan_to_num(days % 1).any():
            days = days + _time_of_day_in(table, others, rows, choices) / HOURS_PER_DAY
        return days * HOURS_PER_DAY, dated, notes
    if any(map(_is_clock, chosen)):
        return _past_midnight(_time_of_day_in(table, chosen, rows, choices)), False, []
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


def _time_of_day_in(table: Columns, columns: list[Column], rows: Rows, choices: Choices) -> Floats:
    """In hours, from a clock, from columns of hours and minutes, or as a share of the day."""
    if clocks := [*filter(_is_clock, columns)]:
        return max(clocks, key=lambda each: each.distinct().size).read(_clock_hours, rows)[:, 0]
    found = np.zeros(rows.size)
    for column in (each for each in columns if each.kind == "number"):
        units = [
            hours for words, hours in ELAPSED_UNITS[:3] if words.fullmatch(folded(column.name))
        ]
        if units or name_says(column.name, _TIME):
            values = numbers_in(table, column, rows, choices.decimal).values
            if units or np.nanmax(values) <= 1:
                found += values * (units or [HOURS_PER_DAY])[0]
            elif np.nanmax(values) <= HOURS_PER_DAY:  # 8.05 is 8:05, unless there is an 8.75 too
                found += values // 1 + values % 1 / (0.6 if np.nanmax(values % 1) < 0.595 else 1)
    return found


def _past_midnight(hours: Floats) -> Floats:
    """Times of day that start again are on the next day. The newest can come first."""
    known = np.isfinite(hours)
    if known.sum() > 1 and np.nanmax(hours) <= HOURS_PER_DAY:
        way = np.sign(np.sign(steps := np.diff(hours[known])).sum())
        hours[known] += way * HOURS_PER_DAY * np.cumsum([0, *(way * steps < -1)])
    return hours


def _days_in(
    table: Columns, column: Column, rows: Rows, choices: Choices
) -> tuple[Floats, list[str]]:
    """A log goes on from day to day, so of two orders the one is right that makes it shorter."""
    try:
        return times_in(table, column, rows, choices).values, []
    except Question as asked:
        if asked.choice != "dates":
            raise
        orders = list(asked.doubt.answers)
    if re.search(r"(?i)mm?[/.-]dd?", column.name) or (
        re.search(r"(?i)\d ?[ap]m", column.text(rows[0])) and "dd/mm" not in column.name.lower()
    ):
        orders.sort(key=lambda order: order != "month-first")  # for a log of one day
    ways = {n: times_in(table, column, rows, replace(choices, dates=n)).values for n in orders}
    order = min(ways, key=lambda each: round(np.nanmax(ways[each]) - np.nanmin(ways[each])))
    first = date.fromordinal(int(np.nanmin(ways[order])))
    return ways[order], [f"The dates are read {order}: it starts on {first.day} {first:%B %Y}."]
