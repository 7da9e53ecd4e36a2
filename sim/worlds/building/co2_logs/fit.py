"""What a CO₂ log tells of a room's ventilation."""

import math
import os
import threading
from dataclasses import dataclass, field
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.errors import InputError
from sim.importers.co2_log import Co2Log, co2_log_in
from sim.importers.tables.choices import Choices
from sim.importers.tables.opening import open_table
from sim.scenario.geometry import volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.version import __version__
from sim.worlds.building.co2_logs import inference
from sim.worlds.building.co2_logs.inference import Breath, TypicalRate
from sim.worlds.building.co2_logs.room_use import ANYBODY, RoomWeek, room_called, week_of
from sim.worlds.building.co2_logs.stretches import RATES, Stretch, stretches_of
from sim.worlds.building.keys.guidelines import OUTDOOR_CO2, STUFFY_CO2

LEVELS = 800, 1000, 1500, 2000
_DOUBT_OF_ANYBODY, _DOUBT_OF_A_WEEK = 0.25, 0.2
_WIDEST_INTERVAL, _MUCH_SCATTER, _ODD_METER = 10, 1.6, 100
_SHARE_IN_THE_WEEK, _RAREST_READINGS, _PEOPLE_TOLERANCE = 0.5, 0.51, 1.8


class CutLog(NamedTuple):
    """A log in stretches, which is the slow part and needs nothing about the room."""

    log: Co2Log
    stretches: list[Stretch]
    outdoor: float


@dataclass(frozen=True, eq=False)
class Co2Fit:
    """A room's ventilation, from the log of a CO₂ meter. `fit_co2_log` gives it.

    Attributes:
        log: The readings, as `hours` and `ppm`.
        outdoor: What this meter shows for outdoor air, in ppm.
        air_changes: An hour, of outdoor air, while the room is in use. None if the log cannot tell.
        air_changes_interval: Its 90 % interval.
        air_changes_empty: After hours; None if the log cannot tell.
        notes: How the file was read, and what a reader has to know.
        why_unknown: Why the log cannot tell the air changes; empty if it can.
        in_use: The stretches of the log that gave those, each with its `hours` and fitted `curve`.
        empty: Those that gave the air changes after hours.
    """

    log: Co2Log = field(repr=False)
    outdoor: float
    air_changes: float | None
    air_changes_interval: tuple[float, float] | None
    air_changes_empty: float | None
    notes: tuple[str, ...]
    why_unknown: str = field(repr=False)
    in_use: list[Stretch] = field(repr=False)
    empty: list[Stretch] = field(repr=False)

    @property
    def peak(self) -> float:
        """The highest reading."""
        return float(self.log.ppm.max())

    @property
    def highest_in_use(self) -> float:
        """As fitted, and as a meter without an offset would show it."""
        highest = max((float(each.curve.max()) for each in self.in_use), default=self.outdoor)
        return min(highest, self.peak) - self.outdoor + OUTDOOR_CO2

    @property
    def share_above(self) -> dict[int, float]:
        """For 800, 1000, 1500 and 2000 ppm, the share of the logged time that is above it."""
        steps = np.diff(self.log.hours)
        usual = float(np.median(steps))
        held = np.append(np.where(steps > max(4 * usual, 0.5), usual, steps), usual)
        return {each: float(held[self.log.ppm > each].sum() / held.sum()) for each in LEVELS}

    @property
    def answer(self) -> str:
        """The ventilation, and how stuffy it gets, in plain words."""
        words = f"This log cannot tell the air changes: {self.why_unknown}"
        if self.air_changes and self.air_changes_interval:
            rate, low, high = map(rate_text, (self.air_changes, *self.air_changes_interval))
            words = (
                f"While it is in use, the room gets about {rate} air "
                f"change{'' if rate == '1' else 's'} an hour ({low} to {high})."
            )
        if self.air_changes_empty:
            words += f" When it is empty, it gets about {rate_text(self.air_changes_empty)}."
        share = self.share_above[STUFFY_CO2]
        above = f", and is above {STUFFY_CO2:,} for {max(round(100 * share), 1)} % of the time"
        return f"{words} The CO₂ reaches {self.peak:,.0f} ppm{above if share else ''}."

    def summary(self) -> dict[str, Any]:
        """The results as plain values, as `outbreaklab co2 --json` prints them."""
        names = "peak", "outdoor", "air_changes", "air_changes_interval", "air_changes_empty"
        return {
            "name": self.log.name,
            "version": __version__,
            "column": self.log.column,
            "readings": self.log.ppm.size,
            "hours": float(np.ptp(self.log.hours)),
            **{name: getattr(self, name) for name in names},
            "share_above": {str(level): share for level, share in self.share_above.items()},
            "answer": self.answer,
            "notes": list(self.notes),
        }


def rate_text(air_changes: float) -> str:
    return f"{float(f'{air_changes:.2g}'):g}"


def fit_co2_log(
    path: str | os.PathLike[str],
    *,
    volume: float | None = None,
    people: int | None = None,
    scenario: Scenario | None = None,
    room: str | None = None,
    **choices: object,
) -> Co2Fit:
    """Find a room's ventilation from the log of a CO₂ meter.

    Args:
        path: The meter's export, as CSV, text, xlsx or ods.
        volume: The room's, in m³. With `people`, it makes the answer surer.
        people: How many are usually in the room while it is in use.
        scenario: A building that has the room, and so gives its volume and its week.
        room: The room's name in that.
        choices: The flags of `outbreaklab co2` on reading the file: value, time, sheet, dates,
            decimal and encoding.

    Returns:
        The air changes with their interval, or why the log cannot tell them.

    Raises:
        InputError: The file cannot be read or has several series, or there is no such room.
    """
    if not all(0 < each < math.inf for each in (volume, people) if each is not None):
        raise InputError("The room's volume and its people have to be above 0.")
    if room and not scenario:
        raise InputError("A room is one of a scenario's. Give that too.")
    week = None
    if scenario:
        place = room_called(scenario, room)
        week, volume = week_of(scenario, place), volume or float(volumes_of(scenario)[place])
    chosen = Choices(**{name: str(each) for name, each in choices.items() if each})  # type: ignore[arg-type]
    try:
        log = co2_log_in(open_table(Path(path), chosen.sheet, chosen.encoding), chosen)
    except InputError as error:
        text = str(error)
        raise InputError(text if f"{Path(path)}" in text else f"{path}: {text}") from None
    return fit_of(cut_log(log), volume, people, week)


def cut_log(log: Co2Log, cancel: threading.Event | None = None) -> CutLog:
    stretches = stretches_of(log.hours, log.ppm, cancel)
    return CutLog(log, stretches, inference.outdoor_level(stretches))


def fit_of(cut: CutLog, volume: float | None, people: int | None, week: RoomWeek | None) -> Co2Fit:
    """`people` takes the place of those that the week has."""
    (log, stretches, outdoor), notes = cut, [each for each in cut.log.notes if each]
    used, breath = [*compress(stretches, inference.in_use(stretches, outdoor))], None
    if week and week.people:
        used, rises = _by_the_week(log, used, week, notes)
        breath = Breath(rises * (people or week.people) / week.people, _DOUBT_OF_A_WEEK)
    elif volume and people:
        breath = Breath(np.full(len(used), ANYBODY * people / volume), _DOUBT_OF_ANYBODY)
    elif people or (volume and not week):
        notes.append("The volume and the number of people only help together.")
    found, why = _estimate(log, used, outdoor, breath, notes)
    if abs(outdoor - OUTDOOR_CO2) > _ODD_METER:
        notes.append(
            f"The log settles at {outdoor:.0f} ppm, where outdoors has about {OUTDOOR_CO2}. Either "
            "the meter is off by that much, or the room is never quite aired."
        )
    if stretches and stretches[0].hours[0] > log.hours[0] + 7 * HOURS_PER_DAY:
        days = (log.hours[-1] - stretches[0].hours[0]) / HOURS_PER_DAY
        notes.append(f"The air changes are those of the last {days:.0f} days.")
    empty, at_night = inference.rate_when_empty(stretches, outdoor)
    value, interval = found[:2] if found else (None, None)
    return Co2Fit(log, outdoor, value, interval, at_night, tuple(notes), why, used, empty)


def _by_the_week(
    log: Co2Log, used: list[Stretch], week: RoomWeek, notes: list[str]
) -> tuple[list[Stretch], Floats]:
    """The stretches within the room's hours, and what its people add in each."""
    if log.dated and used:
        rises = week.during(used)
        if np.average(rises > 0, weights=[each.length for each in used]) >= _SHARE_IN_THE_WEEK:
            return [*compress(used, rises > 0)], rises[rises > 0]
        notes.append("The CO₂ rises at other times than the room's week has people, so check that.")
    return used, np.full(len(used), week.rises.max())


def _estimate(
    log: Co2Log, used: list[Stretch], outdoor: float, breath: Breath | None, notes: list[str]
) -> tuple[TypicalRate | None, str]:
    """Or else why there is none."""
    if np.median(np.diff(log.hours)) > _RAREST_READINGS:
        return None, "its readings are too far apart. Set the meter to 10 minutes or less."
    if not used:
        return None, "the CO₂ never rises for long. Log some days on which the room is in use."
    found = inference.rate_in_use(used, outdoor, breath)
    low, high = found.interval
    if high > _WIDEST_INTERVAL * low or not 3 * RATES[0] < found.value < RATES[-1] / 2:
        more = "" if breath else ", or give the room's volume and its people"
        return None, f"they could be {rate_text(low)} or {rate_text(high)}. Log more days{more}."
    if found.scatter > _MUCH_SCATTER and len(used) > 3:
        notes.append(
            "The ventilation differs much from hour to hour, as with windows that are opened now "
            "and then. The figure is a typical one."
        )
    ratio = inference.breath_found(used, outdoor, found.value, breath) if breath else 1
    if not 1 / _PEOPLE_TOLERANCE < ratio < _PEOPLE_TOLERANCE:
        notes.append(
            f"The CO₂ rises {'faster' if ratio > 1 else 'more slowly'} than so many people would "
            "make it. Check their number and the room's size."
        )
    return found, ""
