"""A scenario's values, and finding them by their keys. `Scenario` adds the checks between them."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter
from typing import Annotated, Any

from sim.errors import InputError, problem_with
from sim.scenario.catalogue import ANY_ITEM, Catalogue
from sim.scenario.diseases import values_of
from sim.scenario.parameter import LENGTH, TIME, Items, Parameter, Section, Text, show_value
from sim.scenario.sections import plan
from sim.scenario.sections import regions as caps
from sim.scenario.sections import swarm as swarm_parts
from sim.scenario.sections.births import Births
from sim.scenario.sections.common import RADII
from sim.scenario.sections.disease import Disease
from sim.scenario.sections.groups import GROUPS, MIXING, Group, Mixing
from sim.scenario.sections.measures import MEASURES, Measure
from sim.scenario.sections.movement import Movement
from sim.scenario.sections.policy import POLICIES, Policy
from sim.scenario.sections.population import Population
from sim.scenario.sections.run import Run
from sim.scenario.sections.search import GENES, Gene, Search
from sim.scenario.sections.travel import Travel
from sim.scenario.sections.world import World
from sim.scenario.units import ON_EARTH


class Settings(Section):
    """Every value is within its range, but they need not go together."""

    name: Annotated[
        str,
        Text(
            label="Name",
            help="The title on figures and in results.",
            longest=200,
            group="About",
            shapes_run=False,
        ),
    ] = "Untitled"
    description: Annotated[
        str,
        Text(
            label="Description",
            help="What the scenario is for.",
            longest=2000,
            group="About",
            shapes_run=False,
        ),
    ] = ""
    run: Run = Run()
    world: World = World()
    population: Population = Population()
    movement: Movement = Movement()
    travel: Travel = Travel()
    disease: Disease = Disease()
    births: Births = Births()
    swarm: swarm_parts.Swarm = swarm_parts.Swarm()
    search: Search = Search()
    picture: plan.Picture = plan.Picture()
    drawing: plan.Drawing = plan.Drawing()
    policies: Annotated[tuple[Policy, ...], POLICIES] = ()
    outbreaks: Annotated[tuple[caps.Outbreak, ...], caps.OUTBREAKS] = ()
    forbidden_zones: Annotated[tuple[caps.Region, ...], caps.FORBIDDEN_ZONES] = ()
    regions: Annotated[tuple[caps.NamedRegion, ...], caps.POLICY_REGIONS] = ()
    centres: Annotated[tuple[caps.Centre, ...], caps.CENTRES] = ()
    targets: Annotated[tuple[swarm_parts.Target, ...], swarm_parts.TARGETS] = ()
    obstacles: Annotated[tuple[swarm_parts.Obstacle, ...], swarm_parts.OBSTACLES] = ()
    walls: Annotated[tuple[plan.Wall, ...], plan.WALLS] = ()
    rooms: Annotated[tuple[plan.Room, ...], plan.ROOMS] = ()
    doors: Annotated[tuple[plan.Door, ...], plan.DOORS] = ()
    zones: Annotated[tuple[plan.Zone, ...], plan.ZONES] = ()
    forbidden_areas: Annotated[tuple[plan.Box, ...], plan.FORBIDDEN_AREAS] = ()
    groups: Annotated[tuple[Group, ...], GROUPS] = ()
    mixing: Annotated[tuple[Mixing, ...], MIXING] = ()
    genes: Annotated[tuple[Gene, ...], GENES] = ()
    measures: Annotated[tuple[Measure, ...], MEASURES] = ()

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
        yield from with_items(key) if key != "measures" else [key]


def default_in(scenario: Settings, key: str) -> Any:
    """The value that a key has if a file leaves it out."""
    named = values_of(scenario.disease.name) if scenario.world.kind == "building" else {}
    return named.get(key, PARAMETERS.default(key, scenario.world.kind))


def overridden_keys(scenario: Settings) -> list[str]:
    """Those of a building's disease that differ from what its name gives."""
    keys = (key for key in SINGLE_KEYS if key.startswith("disease.") and key != "disease.name")
    return [
        key for key in keys if scenario.uses(key) and scenario[key] != default_in(scenario, key)
    ]


def parameter_in(scenario: Settings, key: str) -> Parameter:
    """A key's declaration, with the unit and slider that it has in the scenario's world."""
    world = scenario.world
    units = scenario.run.time_unit, world.length_unit, world.surface
    return parameter_with_units(key, world.kind, *units)


def parameter_with_units(
    key: str, kind: str, time_unit: str, length_unit: str, surface: str
) -> Parameter:
    parameter = PARAMETERS.named(key).in_world(kind)
    along_the_surface = parameter.unit == RADII or getattr(parameter, "is_distance", False)
    if (kind, surface) == ("planet", "earth") and along_the_surface:
        return replace(parameter, unit=ON_EARTH[parameter.unit])
    lengths = {"facility": length_unit, "building": "metres"}.get(kind, "none")
    unit = {TIME: time_unit, LENGTH: lengths}.get(parameter.unit, "none")
    return parameter if unit == "none" else replace(parameter, unit=unit)


def is_of_world(key: str, kind: str) -> bool:
    """Whether a kind of world can have any use for a key."""
    return kind in PARAMETERS[key].only.get("world.kind", (kind,))


def why_unused(scenario: Settings, key: str) -> str:
    """Why a key has no effect; empty if it has one."""
    item = key.rpartition(".")[0]
    owner = key.partition(".")[0]
    conditions = {**(PARAMETERS[owner].only if owner in PARAMETERS else {}), **PARAMETERS[key].only}
    conditions |= PARAMETERS[key].by_world.get(scenario.world.kind, {}).get("only", {})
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
