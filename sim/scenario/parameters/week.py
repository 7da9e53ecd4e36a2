"""The week that timetables go by. Day 0 is a Monday."""

import re
from functools import lru_cache

from sim.scenario.parameters.day import HOURS_PER_DAY, day_and_time

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
DAYS_PER_WEEK = len(WEEKDAYS)
HOURS_PER_WEEK = DAYS_PER_WEEK * HOURS_PER_DAY
EVERY_DAY = "all"


@lru_cache(maxsize=256)  # every edit asks again, for each entry
def parse_days(text: str) -> tuple[int, ...]:
    """The days meant by text such as "mon-wed,fri", from 0; none if it cannot be read."""
    text = re.sub(r"\s*(?:[-–—]|\bto\b)\s*", "-", text.strip().lower())
    if text == EVERY_DAY:
        return tuple(range(DAYS_PER_WEEK))
    days: set[int] = set()
    for part in re.split(r"[,;\s]+", text.strip(",; ")):
        ends = [_weekday(name) for name in part.split("-")]
        if len(ends) > 2 or min(ends) < 0:
            return ()
        length = (ends[-1] - ends[0]) % DAYS_PER_WEEK + 1
        days |= {(ends[0] + each) % DAYS_PER_WEEK for each in range(length)}
    return tuple(sorted(days))


def _weekday(name: str) -> int:
    named = (day for day, full in enumerate(WEEKDAYS) if full.lower().startswith(name))
    return next(named, -1) if len(name) > 1 else -1


def days_text(days: tuple[int, ...]) -> str:
    """The shortest way to write some days."""
    if len(days) == DAYS_PER_WEEK:
        return EVERY_DAY
    names = [WEEKDAYS[day][:3].lower() for day in days]
    in_a_row = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    return f"{names[0]}-{names[-1]}" if in_a_row else ",".join(names)


def weekday_and_time(hours: float) -> str:
    """Such as "Tuesday 8:30"."""
    day, time = day_and_time(hours)
    return f"{WEEKDAYS[day % DAYS_PER_WEEK]} {time}"
