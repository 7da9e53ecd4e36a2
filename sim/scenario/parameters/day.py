"""The day that schedules go by."""

HOURS_PER_DAY = 24
ROUNDING_HOURS = 1e-9
"""Added to a sum of steps, which can fall a hair short of the hour that it means."""


def time_of_day(hours: float) -> float:
    """The hour on the clock, so many hours after some midnight."""
    return hours % HOURS_PER_DAY


def clock_time(hour: float) -> str:
    """Such as "8:30"."""
    return "{}:{:02}".format(*divmod(round(60 * hour), 60))


def day_and_time(hours: float) -> tuple[int, str]:
    """The day, from 0, and the time on the clock, so many hours after the first midnight."""
    day, minute = divmod(round(60 * hours), 60 * HOURS_PER_DAY)
    return day, clock_time(minute / 60)
