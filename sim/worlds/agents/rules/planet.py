"""The planet's keys, checks and edits."""

from collections.abc import Iterator, Mapping
from itertools import starmap
from typing import Any

from sim.errors import InputError, problem_with
from sim.scenario.conflicts import Conflicts
from sim.scenario.edits.editor import Editor
from sim.scenario.model import Scenario
from sim.scenario.parameters.parameter import show_value
from sim.scenario.rules import Overrides, key_set
from sim.scenario.sections.common import RADII, ROAMING
from sim.scenario.sections.groups import ANYWHERE
from sim.scenario.sections.policy_kind import labels_of
from sim.scenario.settings import Settings
from sim.worlds.agents import earth
from sim.worlds.agents.derived import by_country
from sim.worlds.agents.keys.policies import AGENT_POLICIES
from sim.worlds.agents.rules.shared import LIMITS, WANDERING_KEYS, WITH_A_DISEASE, AgentRules

_SMALLEST_AMPLITUDE = 1e-5
_STAGE = {"slider": (0.1, 30)}
_OVERRIDES: Overrides = {
    **LIMITS,
    "run.duration": {"default": 30},
    "run.time_step": {"default": 0.1},
    "population.size": {"default": 20_000, "slider": (1000, 200_000)},
    "population.infected": {"default": 200, "label": "First cases, at random"},
    "population.susceptible_share": {"default": 0.25},
    "movement.probability": {"default": 1},
    "movement.probability_spread": {"default": 0},
    "movement.long_distance_probability": {"slider": (0, 0.02), "only": ROAMING},
    "disease.model": {"default": "SIR", **WITH_A_DISEASE},
    "disease.radius": {"default": 0.01, "slider": (0.001, 0.2), "unit": RADII},
    "disease.probability": {"default": 1},
    "disease.probability_spread": {"default": 0},
    "disease.exposed_time": {"default": 2, **_STAGE},
    "disease.infectious_time": {"default": 5, **_STAGE},
    "disease.immune_time": {"default": 10, **_STAGE},
    "disease.maternal_time": {"default": 3, **_STAGE},
    "births.maturity": {"default": 20, "slider": (1, 100)},
    "births.radius": {"default": 0.02, "unit": RADII},
    "births.cap": {"default": 100_000},
    "policies.N.kind": {"options": labels_of(AGENT_POLICIES)},
    "policies.N.radius": {"default": 0.005, "unit": RADII},
    "policies.N.delay": {"default": 2},
}


class PlanetRules(AgentRules):
    keys = WANDERING_KEYS | key_set(
        world="surface",
        population="layout countries city_spread",
        movement="amplitude azimuth_amplitude",
        policies="countries region",
        **dict.fromkeys(("travel", "outbreaks", "forbidden_zones", "regions", "centres"), "*"),
    )
    overrides = _OVERRIDES

    def conflicts(self, scenario: Scenario) -> Iterator[InputError]:
        yield from starmap(problem_with, _on_planet(scenario))
        yield from super().conflicts(scenario)

    def format_for(self, scenario: Scenario) -> int:
        travel = any(each.kind == "travel" for each in scenario.policies)
        return 2 if travel or by_country(scenario) else 1


class PlanetEditor(Editor):
    def new_item(self, scenario: Scenario, list_key: str) -> dict[str, object]:
        if list_key == "outbreaks" and by_country(scenario):  # the usual one would hold a billion
            return {"radius": 1.8, "share": 0.04}
        return {}

    def needed_by_item(self, scenario: Scenario, list_key: str) -> dict[str, object]:
        if list_key == "outbreaks" and not scenario.outbreaks:
            return {"population.infected": 0}  # or the region would be lost among the random cases
        return {"population.layout": "clusters"} if list_key == "centres" else {}

    def needed_by(self, scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, object]:
        added: dict[str, object] = {}
        if changes.get("population.layout") == "clusters" and not scenario.centres:
            added["centres"] = [{"latitude": 30}]
        if changes.get("population.layout") == "countries":
            added["world.surface"] = "earth"
        if changes.get("world.surface") == "plain" and by_country(scenario):
            added["population.layout"] = "uniform"
        return added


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
    chosen = (each for each in earth.countries() if each.code in codes) if codes else ()
    if by_country(scenario) and codes and not any(each.population for each in chosen):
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
