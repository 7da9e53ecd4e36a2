"""Which scenarios an earlier release got wrong. docs/files.md lists the same cases."""

from sim.scenario.derived import groups_of, has_schedules, is_building, obeyed_policies
from sim.scenario.model import Scenario
from sim.scenario.sections.groups import Group

_SHORT_GAMMA_STEPS = 4
REVISION = 3
"""Of the engine's results. A stored study that names none has that of its format."""


def was_corrected(scenario: Scenario, revision: int) -> bool:
    """Whether runs that were stored at a revision can differ from today's."""
    if is_building(scenario):
        return revision < 3 and _building_was_corrected(scenario)
    return revision < 2 and _stepped_world_was_corrected(scenario)


def _building_was_corrected(scenario: Scenario) -> bool:
    live_in = any(
        each.spends_most_hours_here or any(entry.activity == "sleeping" for entry in each.schedule)
        for each in scenario.groups
        if not each.stay_minutes
    )
    tested = any(each.kind == "testing" for each in obeyed_policies(scenario).values())
    return tested or (live_in and bool(scenario.population.community_prevalence))


def _stepped_world_was_corrected(scenario: Scenario) -> bool:
    groups, movement, disease = (
        groups_of(scenario) or (Group(),),
        scenario.movement,
        scenario.disease,
    )
    for key, factor in (
        ("disease.probability", "susceptibility"),
        ("movement.probability", "mobility"),
    ):
        value, spread = scenario[key], scenario[f"{key}_spread"]
        highest = (value + spread) * max(1, *(getattr(each, factor) for each in groups))
        if scenario.uses(key) and value and spread and (spread > value or highest > 1 + 1e-9):
            return True
    if has_schedules(scenario):
        policies = obeyed_policies(scenario).values()
        closes = any(each.kind in ("lockdown", "shelter") for each in policies)
        stills = any(each.kind == "mobility" and not each.factor for each in policies)
        if closes or stills or not all(movement.probability * each.mobility for each in groups):
            return True
    times = (f"disease.{stage}_time" for stage in ("exposed", "infectious", "immune", "maternal"))
    steps = [scenario[key] / scenario.run.time_step for key in times if scenario.uses(key)]
    return disease.stage_lengths == "gamma" and any(1 < n < _SHORT_GAMMA_STEPS for n in steps)
