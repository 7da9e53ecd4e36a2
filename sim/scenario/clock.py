"""A step as a time that people can read."""

from sim.registry import rules_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.units import SECONDS, converted, suited_unit
from sim.scenario.settings import parameter_in


def time_unit_name(scenario: Scenario, time_per_step: float) -> str:
    if scenario.run.time_unit != "none":
        return scenario.run.time_unit
    return "steps" if time_per_step == 1 else "time units"


def keeps_its_unit(scenario: Scenario) -> bool:
    """A world that offers one unit of time shows its times in that, however long they are."""
    return len(getattr(parameter_in(scenario, "run.time_unit"), "options", ())) == 1


def readable_time(
    scenario: Scenario, time_per_step: float, steps: float, wanted: str = ""
) -> tuple[float, str]:
    """The time per step in a unit that suits so many steps, or in a `wanted` one; and that unit."""
    own = time_unit_name(scenario, time_per_step)
    if own not in SECONDS or keeps_its_unit(scenario):
        return time_per_step, own
    unit = wanted if wanted in SECONDS else suited_unit(steps * time_per_step, own)
    return (time_per_step if unit == own else converted(time_per_step, own, unit)), unit


def duration_in_words(scenario: Scenario, time: float) -> str:
    """Such as "96 hours"."""
    unit = time_unit_name(scenario, scenario.run.time_step)
    return f"{time:.7g} {unit.removesuffix('s') if time == 1 else unit}"


def time_in_words(scenario: Scenario, step: int, time_per_step: float | None = None) -> str:
    if clock := rules_of(scenario).clock_at(scenario, step):
        return clock
    time_per_step, unit = readable_time(scenario, time_per_step or scenario.run.time_step, step)
    return f"step {step}" if unit == "steps" else f"{step * time_per_step:.4g} {unit}"
