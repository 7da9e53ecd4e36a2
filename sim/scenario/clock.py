"""A step as a time that people can read."""

from sim.scenario.day import HOURS_PER_DAY, day_and_time
from sim.scenario.derived import has_schedules, hours_per_step, is_building
from sim.scenario.model import Scenario
from sim.scenario.units import SECONDS, converted, suited_unit
from sim.scenario.week import DAYS_PER_WEEK, weekday_and_time


def time_unit_name(scenario: Scenario, time_per_step: float) -> str:
    if scenario.run.time_unit != "none":
        return scenario.run.time_unit
    return "steps" if time_per_step == 1 else "time units"


def readable_time(
    scenario: Scenario, time_per_step: float, steps: float, wanted: str = ""
) -> tuple[float, str]:
    """The time per step in a unit that suits so many steps, or in a `wanted` one; and that unit."""
    own = time_unit_name(scenario, time_per_step)
    if own not in SECONDS or is_building(scenario):
        return time_per_step, own
    unit = wanted if wanted in SECONDS else suited_unit(steps * time_per_step, own)
    return (time_per_step if unit == own else converted(time_per_step, own, unit)), unit


def duration_in_words(scenario: Scenario, time: float) -> str:
    """Such as "96 hours"."""
    unit = time_unit_name(scenario, scenario.run.time_step)
    return f"{time:.7g} {unit.removesuffix('s') if time == 1 else unit}"


def time_in_words(scenario: Scenario, step: int, time_per_step: float | None = None) -> str:
    if is_building(scenario):
        return week_and_time(step * hours_per_step(scenario))
    if has_schedules(scenario):
        day, time = day_and_time(scenario.run.start_hour + step * hours_per_step(scenario))
        return f"day {day + 1}, {time}"
    time_per_step, unit = readable_time(scenario, time_per_step or scenario.run.time_step, step)
    return f"step {step}" if unit == "steps" else f"{step * time_per_step:.4g} {unit}"


def week_and_time(hours: float) -> str:
    """Such as "Tuesday 8:30, week 2"."""
    return f"{weekday_and_time(hours)}, week {day_and_time(hours)[0] // DAYS_PER_WEEK + 1}"


def period_in_words(scenario: Scenario) -> str:
    """A building's duration, such as "8 weeks"."""
    days = scenario.run.duration
    amount, unit = (days, "day") if days % DAYS_PER_WEEK else (days / DAYS_PER_WEEK, "week")
    amount, unit = (days * HOURS_PER_DAY, "hour") if days < 1 else (amount, unit)
    return f"{amount:.4g} {unit}{'s' * (amount != 1)}"
