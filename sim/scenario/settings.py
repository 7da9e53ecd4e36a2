"""A scenario's values, and finding them by their keys. `Scenario` adds the checks between them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter
from typing import Any

from sim.errors import InputError, problem_with
from sim.registry import rules_of, world_of
from sim.scenario.parameters.catalogue import ANY_ITEM, Catalogue, declared_key
from sim.scenario.parameters.parameter import (
    LENGTH,
    TIME,
    Items,
    Parameter,
    Section,
    Text,
    show_value,
)
from sim.scenario.parameters.units import ON_EARTH
from sim.scenario.rules import Rules
from sim.scenario.sections import plan
from sim.scenario.sections.common import RADII
from sim.scenario.sections.disease import Disease
from sim.scenario.sections.groups import GROUPS, MIXING, Group, Mixing
from sim.scenario.sections.policy import POLICIES, Policy
from sim.scenario.sections.population import Population
from sim.scenario.sections.run import RunSection
from sim.scenario.sections.search import GENES, Gene, Search
from sim.scenario.sections.world import WorldSection
from sim.worlds.agents.keys import regions as caps
from sim.worlds.agents.keys import swarm as swarm_parts
from sim.worlds.agents.keys.births import Births
from sim.worlds.agents.keys.movement import Movement, Travel
from sim.worlds.building.keys.air import AIR_HANDLERS, AirHandler
from sim.worlds.building.keys.measures import MEASURES, PRODUCTS, AdviceSection, Measure, Product


class Settings(Section):
    """Every value is within its range, but they need not go together."""

    name: str = Text(
        label="Name",
        help="The title on figures and in results.",
        longest=200,
        group="About",
        shapes_run=False,
    ).with_default("Untitled")
    description: str = Text(
        label="Description",
        help="What the scenario is for.",
        longest=2000,
        group="About",
        shapes_run=False,
    ).with_default("")
    run: RunSection = RunSection()
    world: WorldSection = WorldSection()
    population: Population = Population()
    movement: Movement = Movement()
    travel: Travel = Travel()
    disease: Disease = Disease()
    births: Births = Births()
    swarm: swarm_parts.Swarm = swarm_parts.Swarm()
    search: Search = Search()
    advice: AdviceSection = AdviceSection()
    picture: plan.Picture = plan.Picture()
    drawing: plan.Drawing = plan.Drawing()
    policies: tuple[Policy, ...] = POLICIES.with_default(())
    outbreaks: tuple[caps.Outbreak, ...] = caps.OUTBREAKS.with_default(())
    forbidden_zones: tuple[caps.Region, ...] = caps.FORBIDDEN_ZONES.with_default(())
    regions: tuple[caps.NamedRegion, ...] = caps.POLICY_REGIONS.with_default(())
    centres: tuple[caps.Centre, ...] = caps.CENTRES.with_default(())
    targets: tuple[swarm_parts.Target, ...] = swarm_parts.TARGETS.with_default(())
    obstacles: tuple[swarm_parts.Obstacle, ...] = swarm_parts.OBSTACLES.with_default(())
    walls: tuple[plan.Wall, ...] = plan.WALLS.with_default(())
    rooms: tuple[plan.Room, ...] = plan.ROOMS.with_default(())
    air_handlers: tuple[AirHandler, ...] = AIR_HANDLERS.with_default(())
    doors: tuple[plan.Door, ...] = plan.DOORS.with_default(())
    zones: tuple[plan.Zone, ...] = plan.ZONES.with_default(())
    forbidden_areas: tuple[plan.Box, ...] = plan.FORBIDDEN_AREAS.with_default(())
    groups: tuple[Group, ...] = GROUPS.with_default(())
    mixing: tuple[Mixing, ...] = MIXING.with_default(())
    genes: tuple[Gene, ...] = GENES.with_default(())
    measures: tuple[Measure, ...] = MEASURES.with_default(())
    products: tuple[Product, ...] = PRODUCTS.with_default(())

    def __getitem__(self, key: str) -> Any:
        """The value of a key such as "disease.radius", "policies" or "policies.1.start"."""
        PARAMETERS.named(key)
        value: Any = self
        for part in key.split("."):
            if part.isdigit() and int(part) > len(value):
                raise no_such_item(key, len(value))
            value = value[int(part) - 1] if part.isdigit() else getattr(value, part)
        return value

    def uses(self, key: str) -> bool:
        """Tell whether a key has any effect, in this kind of world and with this model.

        Args:
            key: Such as "disease.exposed_time".

        Returns:
            False if changing it would change nothing.
        """
        return not why_unused(self, key)


PARAMETERS = Catalogue(Settings)
SINGLE_KEYS = [key for key in PARAMETERS if ANY_ITEM not in key.split(".")]
"""The keys that every scenario has: all but those of lists' items."""


_NAMING = "disease.name", "disease.edition", "disease.fixed"
_GETTERS = {key: attrgetter(key) for key in SINGLE_KEYS}


def keys_of(scenario: Settings) -> Iterator[str]:
    """The keys that have a value, each list followed by its items' keys; but no coordinates."""

    def with_items(key: str) -> Iterator[str]:
        yield key
        if isinstance(items := PARAMETERS[key], Items):
            names = [
                name
                for name in PARAMETERS.of_item(key)
                if not items.drawn or getattr(PARAMETERS[f"{key}.1.{name}"], "slider", None)
            ]
            for number in range(1, len(scenario[key]) + 1):
                for name in names:
                    yield from with_items(f"{key}.{number}.{name}")

    for key in SINGLE_KEYS:
        yield from with_items(key) if key not in ("measures", "products") else [key]


def default_for(key: str, rules: Rules) -> Any:
    return rules.overrides_of(key).get("default", PARAMETERS.default(key))


def default_in(scenario: Settings, key: str) -> Any:
    """The value that a key has if a file leaves it out."""
    return named_values_in(scenario).get(declared_key(key), default_for(key, rules_of(scenario)))


def named_values_in(scenario: Settings) -> Mapping[str, float | str]:
    return rules_of(scenario).named_values(scenario.disease.name, scenario.disease.edition)


def is_given(scenario: Settings, key: str) -> bool:
    """Whether one of the disease's values is the user's own, and not left to its name."""
    is_fixed = key.removeprefix("disease.") in scenario.disease.fixed
    return bool(is_fixed or scenario[key] != default_in(scenario, key))


def overridden_keys(scenario: Settings) -> list[str]:
    """Those of a named disease that have the user's own values."""
    keys = (key for key in SINGLE_KEYS if key.startswith("disease.") and key not in _NAMING)
    return [key for key in keys if scenario.uses(key) and is_given(scenario, key)]


def parameter_in(scenario: Settings, key: str) -> Parameter:
    """A key's declaration, with the unit and slider that it has in the scenario's world."""
    world = scenario.world
    units = scenario.run.time_unit, world.length_unit, world.surface
    return parameter_with_units(key, rules_of(scenario), *units)


@lru_cache(maxsize=4096)
def parameter_with_units(
    key: str, rules: Rules, time_unit: str, length_unit: str, surface: str
) -> Parameter:
    overrides = {
        name: value for name, value in rules.overrides_of(key).items() if name != "default"
    }
    parameter = replace(PARAMETERS.named(key), **overrides)
    along_the_surface = parameter.unit == RADII or getattr(parameter, "is_distance", False)
    if along_the_surface and surface == "earth" and rules.has("world.surface"):
        return replace(parameter, unit=ON_EARTH[parameter.unit])
    lengths = length_unit if rules.has("world.length_unit") else rules.length_unit
    unit = {TIME: time_unit, LENGTH: lengths}.get(parameter.unit, "none")
    return parameter if unit == "none" else replace(parameter, unit=unit)


def has_key(scenario: Settings, key: str) -> bool:
    """Whether the scenario's world can have any use for a key, whatever the other values are."""
    return rules_of(scenario).has(key)


def why_unused(scenario: Settings, key: str) -> str:
    """Why a key has no effect; empty if it has one."""
    if not has_key(scenario, key):
        return f"{key} has no effect while world.kind is {show_value(world_of(scenario).kind)}."
    item, owner = key.rpartition(".")[0], key.partition(".")[0]
    conditions = {
        **(PARAMETERS[owner].only if owner in PARAMETERS else {}),
        **parameter_in(scenario, key).only,
    }
    for other, values in conditions.items():
        other = item + other if other.startswith(".") else other
        if scenario[other] not in values:
            return f"{key} has no effect while {other} is {show_value(scenario[other])}."
        if other != key and why_unused(scenario, other):
            return why_unused(scenario, other).replace(other, key, 1)
    return ""


def changed_keys(one: Settings, other: Settings) -> list[str]:
    """The keys whose values differ. A list counts as one."""
    return [key for key, get in _GETTERS.items() if get(one) != get(other)]


def no_such_item(key: str, count: int) -> InputError:
    return problem_with(key, f"There is no such item: the list has {count}. Items count from 1.")
