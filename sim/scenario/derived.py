"""What follows from a scenario's values."""

import math

from sim.scenario.sections.groups import ANYWHERE, Group
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import Settings
from sim.scenario.stages import NO_DISEASE, stages_of
from sim.scenario.units import SECONDS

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


def is_building(scenario: Settings) -> bool:
    return scenario.world.kind == "building"


def by_country(scenario: Settings) -> bool:
    return scenario.world.kind == "planet" and scenario.population.layout == "countries"


def is_local(scenario: Settings, policy: Policy) -> bool:
    """Whether a policy is limited to countries or to a region."""
    return scenario.world.kind == "planet" and bool(policy.countries or policy.region != ANYWHERE)


def has_local_policies(scenario: Settings) -> bool:
    return any(is_local(scenario, each) for each in obeyed_policies(scenario).values())


def people_word(scenario: Settings) -> str:
    return "people" if is_building(scenario) else "agents"


def has_disease(scenario: Settings) -> bool:
    return scenario.disease.model != NO_DISEASE


def work_per_step(scenario: Settings) -> int:
    """About what a step costs, in moves of one agent."""
    agents = most_agents(scenario)
    if has_plan(scenario):
        return 20 + agents * (20 if has_schedules(scenario) else 3)
    return 20 + (agents * (agents + 20) // 2 if scenario.world.kind == "swarm" else agents)


def can_kill(scenario: Settings) -> bool:
    fatal = stages_of(scenario.disease.model).fatal
    if not is_building(scenario):
        return fatal
    return any(fatality_of(scenario, each) for each in scenario.groups)


def fatality_of(scenario: Settings, group: Group) -> float:
    chance = scenario.disease.fatality if group.fatality == "same" else group.fatality
    return chance * stages_of(scenario.disease.model).fatal


def has_births(scenario: Settings) -> bool:
    return scenario.births.enabled and scenario.uses("births.enabled")


def most_agents(scenario: Settings) -> int:
    """How many can be alive at once."""
    return scenario.births.cap if has_births(scenario) else scenario.population.size


def obeyed_policies(scenario: Settings) -> dict[int, Policy]:
    """The policies that somebody may comply with, by their place in the scenario's list."""
    return {place: each for place, each in enumerate(scenario.policies) if each.compliance}


def any_policy(scenario: Settings, effect: str) -> bool:
    """Whether a policy that somebody may comply with has one of the optional Effects."""
    effects = (each.effects for each in obeyed_policies(scenario).values())
    return any(getattr(each, effect) is not None for each in effects)


def groups_of(scenario: Settings) -> tuple[Group, ...]:
    return scenario.groups if scenario.world.kind != "swarm" else ()


def has_schedules(scenario: Settings) -> bool:
    return scenario.world.kind == "facility" and any(each.schedule for each in scenario.groups)


def has_barriers(scenario: Settings) -> bool:
    lists = scenario.walls, scenario.rooms, scenario.forbidden_areas
    return scenario.world.kind == "facility" and any(lists)


def has_plan(scenario: Settings) -> bool:
    """Whether a facility is more than an empty floor."""
    zoned = scenario.world.kind == "facility" and bool(scenario.zones)
    return zoned or has_barriers(scenario) or has_schedules(scenario)


def hours_per_step(scenario: Settings) -> float:
    """0 if time has no real unit."""
    return scenario.run.time_step * SECONDS.get(scenario.run.time_unit, 0) / 3600


def amplitudes(scenario: Settings) -> tuple[float, float]:
    """The largest change of latitude and of longitude in a move on the planet."""
    north_south, east_west = scenario.movement.amplitude, scenario.movement.azimuth_amplitude
    return north_south, north_south if east_west == "same" else east_west


def anyone_moves(scenario: Settings) -> bool:
    if scenario.world.kind in ("swarm", "building") or has_schedules(scenario):
        return True
    movement = scenario.movement
    if by_country(scenario):
        return bool(movement.probability)
    locally = any(amplitudes(scenario)) if scenario.world.kind == "planet" else movement.step
    return bool(movement.probability and (locally or movement.long_distance_probability))


def may_never_end(scenario: Settings) -> bool:
    """Whether only the duration is likely to stop a run."""
    stages, policies = stages_of(scenario.disease.model), obeyed_policies(scenario).values()
    kept_apart = any(
        each.effects.stay_within is not None and each.end == "never" for each in policies
    )
    if has_plan(scenario):
        still = any(not (each.mobility and each.transmission) for each in scenario.zones)
        kept_apart |= still or has_schedules(scenario)
    return stages.returns or has_births(scenario) or (kept_apart and not stages.ends)
