"""What follows from a scenario's values."""

import math

from sim.registry import rules_of
from sim.scenario.parameters.stages import NO_DISEASE
from sim.scenario.parameters.units import SECONDS
from sim.scenario.sections.groups import Group
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import Settings, has_key

_ROUNDING = 1e-12  # 0.3 / 0.1 falls a hair short of 3


def last_step(scenario: Settings) -> int:
    """The step at which the duration cuts a run off."""
    return math.floor(scenario.run.duration / scenario.run.time_step * (1 + _ROUNDING))


def step_at(scenario: Settings, time: float) -> int:
    """How many steps it takes to reach a time."""
    return math.ceil(time / scenario.run.time_step * (1 - _ROUNDING))


def steps_in(scenario: Settings, time: float) -> int:
    """A length of time as the nearest number of steps, and at least one."""
    return max(math.floor(time / scenario.run.time_step * (1 + _ROUNDING) + 0.5), 1)


def has_disease(scenario: Settings) -> bool:
    return scenario.disease.model != NO_DISEASE


def has_births(scenario: Settings) -> bool:
    return scenario.births.enabled and scenario.uses("births.enabled")


def most_agents(scenario: Settings) -> int:
    """How many can be alive at once."""
    return scenario.births.cap if has_births(scenario) else scenario.population.size


def obeyed_policies(scenario: Settings) -> dict[int, Policy]:
    """The policies that somebody may comply with, by their place in the scenario's list."""
    return {place: each for place, each in enumerate(scenario.policies) if each.compliance}


def groups_of(scenario: Settings) -> tuple[Group, ...]:
    return scenario.groups if has_key(scenario, "groups") else ()


def follows_the_clock(scenario: Settings) -> bool:
    """Whether people go by schedules, which tie the steps to the time of day."""
    return bool(rules_of(scenario).clock_at(scenario, 0))


def hours_per_step(scenario: Settings) -> float:
    """0 if time has no real unit."""
    return scenario.run.time_step * SECONDS.get(scenario.run.time_unit, 0) / 3600
