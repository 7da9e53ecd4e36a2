"""Values that are each in range, but do not go together."""

import math
from collections.abc import Iterator

from sim import earth
from sim.scenario.derived import by_country, has_disease, is_building, last_step, steps_in
from sim.scenario.parameter import RANDOM, show_value
from sim.scenario.sections.groups import ANYWHERE
from sim.scenario.settings import Settings

Conflicts = Iterator[tuple[str, str]]
"""The key at fault, and the problem with its remedy."""

MOST_STEPS = 2_000_000_000
_MOST_IN_SWARM = 10_000
_MOST_AGENTS_EVER = 2_000_000_000
# Positions have 24 bits, so a much shorter move would be rounded away without a word.
_SHORTEST_STEP_PER_SIDE = 1e-6
_SMALLEST_AMPLITUDE = 1e-5


def conflicts(scenario: Settings) -> Conflicts:
    people, run = scenario.population, scenario.run
    if people.infected > people.size and has_disease(scenario) and not is_building(scenario):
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
    worlds = {"facility": _in_facility, "planet": _on_planet, "swarm": _in_swarm}
    if scenario.world.kind in worlds:  # a building's are in building_conflicts.py
        yield from worlds[scenario.world.kind](scenario)
    yield from _of_search(scenario)
    yield from _of_policies(scenario)
    if scenario.uses("births.cap"):
        yield from _of_births(scenario)


def _in_facility(scenario: Settings) -> Conflicts:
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


def _on_planet(scenario: Settings) -> Conflicts:
    for key in ("movement.amplitude", "movement.azimuth_amplitude"):
        if scenario[key] != "same" and 0 < scenario[key] < _SMALLEST_AMPLITUDE:
            yield key, f"This is too small to measure. Use 0 or at least {_SMALLEST_AMPLITUDE:g}."
    if scenario.population.layout == "clusters" and not scenario.centres:
        yield "centres", "People cannot live around no centres. Add one, or use another layout."
    yield from _of_places(scenario)


def _of_places(scenario: Settings) -> Conflicts:
    plain, codes = scenario.world.surface != "earth", scenario.population.countries
    if by_country(scenario) and plain:
        yield "population.layout", 'Only the Earth has countries. Set world.surface to "earth".'
    if (
        by_country(scenario)
        and codes
        and not any(each.population for each in earth.countries() if each.code in codes)
    ):
        yield "population.countries", "Nobody lives there. Add another country."
    names = [ANYWHERE, *(each.name for each in scenario.regions)]
    for number, name in enumerate(names[1:], start=1):
        if not name.strip() or name in names[:number]:
            yield f"regions.{number}.name", "Give each region a name of its own."
    for number, policy in enumerate(scenario.policies, start=1):
        if policy.countries and plain:
            yield (
                f"policies.{number}.countries",
                f"Policy {number} is limited to countries, and only the Earth has those. "
                "Use a region instead.",
            )
        if policy.region not in names:
            yield (
                f"policies.{number}.region",
                f"There is no region {show_value(policy.region)}. Use one of {show_value(names)}.",
            )


def _in_swarm(scenario: Settings) -> Conflicts:
    world, swarm = scenario.world, scenario.swarm
    if scenario.population.size > _MOST_IN_SWARM:
        yield (
            "population.size",
            f"In a swarm everybody acts on everybody. Use at most {_MOST_IN_SWARM:,} agents.",
        )
    far_corner = swarm.start_x + swarm.start_side, swarm.start_y + swarm.start_side
    places = {"swarm.start_side": ("The starting square", *far_corner)}
    for key in ("targets", "obstacles"):
        for number, spot in enumerate(scenario[key], start=1):
            places[f"{key}.{number}.x"] = f"{key[:-1].capitalize()} {number}", spot.x, spot.y
    for key, (name, x, y) in places.items():
        if x > world.width or y > world.height:
            yield (
                key,
                f"{name} reaches {x:g}, {y:g}, outside the {world.width:g} × {world.height:g} "
                "area. Move it, or make the area larger.",
            )
    for number, target in enumerate(scenario.targets, start=1):
        for place, disc in enumerate(scenario.obstacles, start=1):
            if math.hypot(target.x - disc.x, target.y - disc.y) + swarm.tolerance < disc.radius:
                yield (
                    f"targets.{number}.x",
                    f"Target {number} is inside obstacle {place}, out of reach. Move either.",
                )


def _of_search(scenario: Settings) -> Conflicts:
    search = scenario.search
    if 2 * search.parents > search.strings:
        yield (
            "search.parents",
            f"{search.parents} parents and as many children do not fit among {search.strings} "
            f"candidates. Use at most {search.strings // 2} parents, or more candidates.",
        )
    if search.fewest_starts > search.most_starts and scenario.uses("search.fewest_starts"):
        yield (
            "search.fewest_starts",
            f"At least {search.fewest_starts} runs is more than at most {search.most_starts}. "
            "Change either.",
        )
    keys = [gene.key for gene in scenario.genes]
    for number, gene in enumerate(scenario.genes, start=1):
        if gene.low >= gene.high:
            yield (
                f"genes.{number}.low",
                f"The bounds of {gene.key} are crossed: {gene.low:g} is not below {gene.high:g}. "
                "Give the lower one first.",
            )
        if keys.count(gene.key) > 1:
            yield f"genes.{number}.key", f"{gene.key} is a gene twice. Remove one."


def _of_policies(scenario: Settings) -> Conflicts:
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


def _of_births(scenario: Settings) -> Conflicts:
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
