"""The forms in which the engine is compiled. A scenario needs one of them."""

from typing import NamedTuple

from sim.scenario.derived import by_country, has_births, has_plan, is_building, obeyed_policies
from sim.scenario.model import Scenario


class Variant(NamedTuple):
    world: str
    with_extras: bool = False
    """Whether policies and births are compiled in."""
    freezes: bool = False
    """Whether Cuevas's quirk is."""

    @property
    def name(self) -> str:
        name = self.world.replace("_", " ")
        if self.with_extras and Variant(self.world) in VARIANTS:
            name += " with policies"
        if self.freezes:
            name += " and freezing"
        return name

    def small_scenario(self) -> Scenario:
        kind = {"countries": "planet", "planned_facility": "facility"}.get(self.world, self.world)
        small: dict[str, object] = {
            "world.kind": kind,
            "population.size": 2,
            "population.infected": 1,
            "policies": [{}] if self.with_extras else [],
            "movement.freeze_in_contact": self.freezes,
        }
        if self.world == "planned_facility":
            small |= {
                "world.boundary": "walls",
                "run.time_unit": "minutes",
                "zones": [{"name": "A"}],
            }
            small["groups"] = [{"size": 2, "schedule": [{"place": "A"}]}]
        if self.world == "countries":
            small |= {
                "world.surface": "earth",
                "population.layout": "countries",
                "population.countries": ["SG"],
            }
        if self.world == "building":
            small |= {"rooms": [{}], "groups": [{"size": 2}], "run.duration": 1}
        return Scenario().with_values(small)


VARIANTS = (
    Variant("facility"),
    Variant("building"),
    Variant("facility", True),
    Variant("planet"),
    Variant("countries", True),
    Variant("swarm"),
    Variant("planned_facility", True),
    Variant("planet", True),
    Variant("swarm", True),
    Variant("facility", False, True),
    Variant("facility", True, True),
    Variant("planned_facility", True, True),
)
"""All of them, in the order in which a newcomer is likely to want them."""


def variant_of(scenario: Scenario) -> Variant:
    freezes = scenario.movement.freeze_in_contact and scenario.world.kind == "facility"
    if is_building(scenario):
        return Variant("building")
    # Trying policies is what plans are drawn for, and what the countries are there for.
    if by_country(scenario):
        return Variant("countries", True)
    if has_plan(scenario):
        return Variant("planned_facility", True, freezes)
    return Variant(
        scenario.world.kind, has_births(scenario) or bool(obeyed_policies(scenario)), freezes
    )
