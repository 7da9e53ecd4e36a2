"""The forms in which the engine is compiled. A scenario needs one of them."""

from typing import NamedTuple

from sim.scenario.derived import has_births, obeyed_policies
from sim.scenario.model import Scenario
from sim.worlds.agents.derived import by_country, has_plan


class AgentVariant(NamedTuple):
    world: str
    with_extras: bool = False
    """Whether policies and births are compiled in."""
    freezes: bool = False
    """Whether Cuevas's quirk is."""

    @property
    def name(self) -> str:
        name = self.world.replace("_", " ")
        if self.with_extras and AgentVariant(self.world) in VARIANTS:
            name += " with policies"
        if self.freezes:
            name += " and freezing"
        return name

    def small_scenarios(self) -> list[Scenario]:
        kind = {"countries": "planet", "planned_facility": "facility"}.get(self.world, self.world)
        small: dict[str, object] = {
            "world.kind": kind,
            "population.size": 2,
            "population.infected": 1,
            "policies": [{}] if self.with_extras else [],
            "movement.freeze_in_contact": self.freezes,
        }
        if self.world == "planned_facility":
            small |= {"world.boundary": "walls", "run.time_unit": "minutes"}
            small["zones"] = [{"name": "A"}]
            small["groups"] = [{"size": 2, "schedule": [{"place": "A"}]}]
        if self.world == "countries":
            small |= {"world.surface": "earth", "population.layout": "countries"}
            small["population.countries"] = ["SG"]
        scenario = Scenario().with_values(small)
        if self.world not in ("facility", "planet") or self.freezes:
            return [scenario]
        # A run drops the agents who are immune, and that has kernels of its own.
        mostly_immune = {"population.size": 200, "population.susceptible_share": 0.1}
        return [scenario, scenario.with_values(mostly_immune)]


VARIANTS = (
    AgentVariant("facility"),
    AgentVariant("facility", True),
    AgentVariant("planet"),
    AgentVariant("countries", True),
    AgentVariant("swarm"),
    AgentVariant("planned_facility", True),
    AgentVariant("planet", True),
    AgentVariant("swarm", True),
    AgentVariant("facility", False, True),
    AgentVariant("facility", True, True),
    AgentVariant("planned_facility", True, True),
)
"""All of them, in the order in which a newcomer is likely to want them."""


def variant_of(scenario: Scenario) -> AgentVariant:
    freezes = scenario.movement.freeze_in_contact and scenario.world.kind == "facility"

    # Trying policies is what plans are drawn for, and what the countries are there for.
    if by_country(scenario):
        return AgentVariant("countries", True)
    if has_plan(scenario):
        return AgentVariant("planned_facility", True, freezes)
    return AgentVariant(
        scenario.world.kind, has_births(scenario) or bool(obeyed_policies(scenario)), freezes
    )
