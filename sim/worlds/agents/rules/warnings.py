"""Settings of agents that can be run, but do not do what they seem to."""

from collections.abc import Iterator

from sim.scenario.clock import duration_in_words
from sim.scenario.derived import groups_of, has_disease, hours_per_step, steps_in
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of
from sim.scenario.sections.groups import ANYWHERE
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import PARAMETERS
from sim.worlds.agents.derived import anyone_moves, by_country, has_schedules
from sim.worlds.agents.keys.policies import AGENT_POLICIES, Effects, effects_of

_STAGE_TIMES = ("exposed_time", "infectious_time", "immune_time", "maternal_time")
_NOTICEABLE_ROUNDING = 0.05
_NEARLY = 0.9


def agent_warnings(scenario: Scenario) -> Iterator[str]:
    for check in (_of_stages, _of_delays, _of_chances, _of_the_clock):
        yield from check(scenario)


def _of_stages(scenario: Scenario) -> Iterator[str]:
    step, fixed = scenario.run.time_step, scenario.disease.stage_lengths == "fixed"
    for key in (f"disease.{name}" for name in _STAGE_TIMES):
        wanted = scenario[key]
        lasts = steps_in(scenario, wanted) * step if fixed else max(wanted, step)
        if abs(lasts / wanted - 1) > _NOTICEABLE_ROUNDING and scenario.uses(key):
            yield (
                f"“{PARAMETERS[key].label}” is {duration_in_words(scenario, lasts)} in the runs, "
                f"and not {wanted:g}, as a stage lasts whole steps. Use a shorter step."
            )


def _of_delays(scenario: Scenario) -> Iterator[str]:
    for number, policy in enumerate(scenario.policies, start=1):
        if policy.delay and "delay" in AGENT_POLICIES[policy.kind].keys:
            lasts = steps_in(scenario, policy.delay) * scenario.run.time_step
            if abs(lasts / policy.delay - 1) > _NOTICEABLE_ROUNDING:
                yield (
                    f"The delay of policy {number} is {duration_in_words(scenario, lasts)} in the "
                    f"runs, and not {policy.delay:g}, as it lasts whole steps."
                )


def _of_chances(scenario: Scenario) -> Iterator[str]:
    for group in groups_of(scenario):
        chances = {
            "infection": scenario.disease.probability * group.susceptibility,
            "moving": scenario.movement.probability * group.mobility,
        }
        for name, chance in chances.items():
            if chance > 1 and group.size:
                yield (
                    f"The factor of {group.name} takes their chance of {name} to {chance:.3g}, "
                    "and a chance cannot pass 1. Part of it, and of any policy on it, is lost."
                )


def _of_the_clock(scenario: Scenario) -> Iterator[str]:
    run = scenario.run
    if scenario.world.kind == "swarm" and run.time_unit not in ("seconds", "none"):
        yield f"A swarm's speeds are per second, so its times are seconds, and not {run.time_unit}."
    if not has_schedules(scenario):
        return
    if run.outbreak_length:
        yield (
            "“Whole outbreak lasts” stretches the times shown, so they no longer agree with the "
            "schedules' clock. Set it to 0."
        )
    for group in scenario.groups:
        if group.size and any(
            hours < _NEARLY * hours_per_step(scenario) for _, hours, _ in group.day
        ):
            yield (
                f"A visit in the schedule of {group.name} is shorter than a step, so it can be "
                "skipped. Use a shorter step."
            )


def why_idle_among_agents(scenario: Scenario, policy: Policy) -> str:

    effects, disease, world = effects_of(policy), scenario.disease, scenario.world
    on_movement = effects.sends_home or effects.mobility != 1 or effects.stay_within is not None
    if effects == Effects():
        return "a factor of 1 changes nothing"
    if effects.travel != 1:
        far = scenario.movement.long_distance_probability
        if not (scenario.travel.every != "never" if by_country(scenario) else far):
            return "nobody travels far anyway"
    inhabited = {*(scenario.population.countries if by_country(scenario) else ())}
    only_countries = policy.countries and policy.region == ANYWHERE
    if inhabited and only_countries and inhabited.isdisjoint(policy.countries):
        return "nobody lives in its countries"
    if not (on_movement or has_disease(scenario)):
        return "there is no disease"
    if effects.immunises == 0:
        return "its efficacy is 0"
    ill_for = disease.infectious_time if stages_of(disease.model).ends else scenario.run.duration
    if (effects.isolates_after or 0) >= _NEARLY * ill_for:
        return (
            f"people are infectious for {duration_in_words(scenario, ill_for)}, so little of "
            f"that is left after its delay of {effects.isolates_after:g}. Use a shorter delay"
        )
    if on_movement and not anyone_moves(scenario):
        return "nobody moves anyway"
    scheduled = has_schedules(scenario) and all(g.schedule for g in scenario.groups if g.size)
    if effects == Effects(mobility=effects.mobility) and scheduled:
        return "people still follow their schedules. A lockdown sends them home"
    across = 2 if world.kind == "planet" else max(world.width, world.height)
    if (effects.stay_within or 0) >= across and not has_schedules(scenario):
        return "it lets people go anywhere. Use a shorter distance"
    return ""
