"""Values that are each in range, but do not go together."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from sim.scenario.derived import last_step, steps_in
from sim.scenario.parameter import RANDOM, show_value

if TYPE_CHECKING:
    from sim.scenario.model import Scenario

Conflicts = Iterator[tuple[str, str]]
"""The key at fault, and the problem with its remedy."""

MOST_STEPS = 2_000_000_000
_MOST_AGENTS_EVER = 2_000_000_000
# Positions have 24 bits, so a much shorter move would be rounded away without a word.
_SHORTEST_STEP_PER_SIDE = 1e-6
_SMALLEST_AMPLITUDE = 1e-5


def conflicts(scenario: "Scenario") -> Conflicts:
    people, run = scenario.population, scenario.run
    if people.infected > people.size:
        yield (
            "population.infected",
            f"{people.infected} first cases are more than the population of {people.size}. "
            "Use fewer first cases or a larger population.",
        )
    if not 1 <= last_step(scenario) <= MOST_STEPS:
        yield (
            "run.duration",
            f"A longest run of {show_value(run.duration)} with steps of {run.time_step:g} makes "
            f"{last_step(scenario):,} steps. Change either, so that it makes 1 to {MOST_STEPS:,}.",
        )
    yield from {"facility": _in_facility, "planet": _on_planet}[scenario.world.kind](scenario)
    yield from _of_policies(scenario)
    if scenario.uses("births.cap"):
        yield from _of_births(scenario)


def _in_facility(scenario: "Scenario") -> Conflicts:
    world, position = scenario.world, scenario.population.seed_position
    if position != RANDOM and not (
        0 <= position[0] <= world.width and 0 <= position[1] <= world.height
    ):
        yield (
            "population.seed_position",
            f"The first cases at {show_value(position)} would be outside the "
            f"{world.width:g} × {world.height:g} facility. Move them or make it larger.",
        )
    shortest = max(world.width, world.height) * _SHORTEST_STEP_PER_SIDE
    if 0 < scenario.movement.step < shortest:
        yield (
            "movement.step",
            f"A step of {scenario.movement.step:g} is too short to measure in a facility this "
            f"large. Use 0 or at least {shortest:g}, or a smaller facility.",
        )


def _on_planet(scenario: "Scenario") -> Conflicts:
    for key in ("movement.amplitude", "movement.azimuth_amplitude"):
        if scenario[key] != "same" and 0 < scenario[key] < _SMALLEST_AMPLITUDE:
            yield key, f"This is too small to measure. Use 0 or at least {_SMALLEST_AMPLITUDE:g}."
    if scenario.population.layout == "clusters" and not scenario.centres:
        yield "centres", "People cannot live around no centres. Add one, or use another layout."


def _of_policies(scenario: "Scenario") -> Conflicts:
    for number, policy in enumerate(scenario.policies, start=1):
        if policy.end != "never" and policy.end <= policy.start:
            yield (
                f"policies.{number}.end",
                f"It would end at {policy.end:g}, and start at {policy.start:g}. "
                'Use an end after the start, or "never".',
            )
        falls_to = policy.end_prevalence
        if policy.repeats and (falls_to == "never" or falls_to >= policy.start_prevalence):
            yield (
                f"policies.{number}.repeats",
                "To start again, it has to end at a lower share of ill people than it starts at. "
                "Give both shares first.",
            )


def _of_births(scenario: "Scenario") -> Conflicts:
    births, size = scenario.births, scenario.population.size
    if births.cap < size:
        yield (
            "births.cap",
            f"The population cap of {births.cap} is below the {size} people at the start. "
            "Raise the cap.",
        )
    generations = last_step(scenario) // steps_in(scenario, births.maturity) + 2
    if births.cap * generations > _MOST_AGENTS_EVER:
        yield (
            "births.maturity",
            f"More than {_MOST_AGENTS_EVER:,} agents could be born. "
            "Use a later maturity, a lower cap or a shorter run.",
        )
