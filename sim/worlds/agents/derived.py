"""What follows from the values of a scenario with agents."""

from sim.scenario.derived import has_births, most_agents, obeyed_policies
from sim.scenario.parameters.stages import stages_of
from sim.scenario.sections.groups import ANYWHERE
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import Settings
from sim.worlds.agents.keys.policies import effects_of


def is_planet(scenario: Settings) -> bool:
    return scenario.world.kind == "planet"


def by_country(scenario: Settings) -> bool:
    return scenario.world.kind == "planet" and scenario.population.layout == "countries"


def is_local(scenario: Settings, policy: Policy) -> bool:
    """Whether a policy is limited to countries or to a region."""
    return is_planet(scenario) and bool(policy.countries or policy.region != ANYWHERE)


def has_local_policies(scenario: Settings) -> bool:
    return any(is_local(scenario, each) for each in obeyed_policies(scenario).values())


def work_per_step(scenario: Settings) -> int:
    """About what a step costs, in moves of one agent."""
    agents = most_agents(scenario)
    if has_plan(scenario):
        return 20 + agents * (20 if has_schedules(scenario) else 3)
    return 20 + (agents * (agents + 20) // 2 if scenario.world.kind == "swarm" else agents)


def any_policy(scenario: Settings, effect: str) -> bool:
    """Whether a policy that somebody may comply with has one of the optional Effects."""
    effects = (effects_of(each) for each in obeyed_policies(scenario).values())
    return any(getattr(each, effect) is not None for each in effects)


def has_schedules(scenario: Settings) -> bool:
    return scenario.world.kind == "facility" and any(each.schedule for each in scenario.groups)


def has_barriers(scenario: Settings) -> bool:
    lists = scenario.walls, scenario.rooms, scenario.forbidden_areas
    return scenario.world.kind == "facility" and any(lists)


def has_plan(scenario: Settings) -> bool:
    """Whether a facility is more than an empty floor."""
    zoned = scenario.world.kind == "facility" and bool(scenario.zones)
    return zoned or has_barriers(scenario) or has_schedules(scenario)


def amplitudes(scenario: Settings) -> tuple[float, float]:
    """The largest change of latitude and of longitude in a move on the planet."""
    north_south, east_west = scenario.movement.amplitude, scenario.movement.azimuth_amplitude
    return north_south, north_south if east_west == "same" else east_west


def anyone_moves(scenario: Settings) -> bool:
    if scenario.world.kind == "swarm" or has_schedules(scenario):
        return True
    movement = scenario.movement
    if by_country(scenario):
        return bool(movement.probability)
    locally = any(amplitudes(scenario)) if is_planet(scenario) else movement.step
    return bool(movement.probability and (locally or movement.long_distance_probability))


def may_never_end(scenario: Settings) -> bool:
    """Whether only the duration is likely to stop a run."""
    stages, policies = stages_of(scenario.disease.model), obeyed_policies(scenario).values()
    kept_apart = any(
        effects_of(each).stay_within is not None and each.end == "never" for each in policies
    )
    if has_plan(scenario):
        still = any(not (each.mobility and each.transmission) for each in scenario.zones)
        kept_apart |= still or has_schedules(scenario)
    return stages.returns or has_births(scenario) or (kept_apart and not stages.ends)
