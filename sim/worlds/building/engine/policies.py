"""A building's policies as its kernel takes them."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.errors import problem_with
from sim.scenario.derived import obeyed_policies
from sim.scenario.geometry import volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.diseases import diseases
from sim.scenario.sections.common import AUTO, NEVER
from sim.scenario.sections.policy import Policy
from sim.worlds.building.derived import handlers_of, supplies_of
from sim.worlds.building.disease_values import effects_of, typical_policy
from sim.worlds.building.engine.air import Airflows
from sim.worlds.building.engine.layout import Layout
from sim.worlds.building.engine.tables import POLICY, Scope
from sim.worlds.building.keys.policies import BUILDING_POLICIES, BuildingEffects

_MOST_LAPSES = 3
_EFFECTS: dict[str, Callable[[BuildingEffects], object]] = {
    "air": lambda each: each.is_on_air,
    "masks": lambda each: each.inward or each.outward,
    "bars": lambda each: each.bars or each.cohorts,
    "rotas": lambda each: each.cohorts,
    "stay_home": lambda each: each.keeps_the_ill_away,
    "tests": lambda each: each.tests_every,
    "quarantines": lambda each: each.quarantines_for,
    "vaccines": lambda each: each.immunises,
}


def among(chosen: Collection[str], names: Sequence[str]) -> NDArray[np.bool_]:
    """Whether each of the names is chosen. With no choice, all are."""
    chosen = set(chosen)
    return np.array([not chosen or each in chosen for each in names])


class PolicyTables:
    """Those that somebody complies with. Each has the bit of its place among them."""

    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        self._scenario, self._layout = scenario, layout
        self.places = list(obeyed_policies(scenario))
        """In the scenario's list."""
        self._policies = policies = list(obeyed_policies(scenario).values())
        effects = [effects_of(scenario, each) for each in policies]
        self.sets = {
            name: sum(1 << bit for bit, each in enumerate(effects) if has(each))
            for name, has in _EFFECTS.items()
        }
        fallible = sum(1 << bit for bit, each in enumerate(policies) if each.specificity < 1)
        self.sets["fallible_tests"] = self.sets["tests"] & fallible
        self.rows = np.zeros(len(policies), POLICY)
        self.of_people = np.zeros(layout.timetable.groups.size, np.int64)
        self.of_rooms = np.zeros(len(scenario.rooms) + 1, np.int64)
        alike = Counter[str]()
        for bit, policy in enumerate(policies):
            for name, value in _values(scenario, policy, alike[policy.kind]).items():
                self.rows[name][bit] = value
            alike[policy.kind] += 1
            people, rooms = self._reach(policy)
            self.of_people[people] |= 1 << bit
            self.of_rooms[rooms] |= 1 << bit

    def _reach(self, policy: Policy) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Whom it is meant for, and in which rooms it acts."""
        scenario, stays = self._scenario, self._layout.stays
        effects = effects_of(scenario, policy)
        groups = among(policy.groups, [each.name for each in scenario.groups])
        people = groups[self._layout.timetable.groups]
        rooms = among(policy.rooms, [*(each.name for each in scenario.rooms), ""])
        if effects.is_on_air:
            if policy.groups:
                rooms &= np.isin(np.arange(rooms.size), stays["room"][people[stays["person"]]])
            if effects.is_on_a_handler:  # a handler cannot be better for only some of its rooms
                handlers = np.append(handlers_of(scenario), -1)
                rooms = np.isin(handlers, handlers[rooms]) & (handlers >= 0)
            return np.zeros_like(people), rooms
        if policy.rooms:
            people &= np.isin(np.arange(people.size), stays["person"][rooms[stays["room"]]])
        return people, rooms if effects.bars or _EFFECTS["masks"](effects) else np.ones_like(rooms)

    def regimes(self) -> list[int]:
        """Each set of policies on air that can be in force at once; first, none."""
        on_air = [bit for bit in range(self.rows.size) if self.sets["air"] >> bit & 1]
        rows = self.rows[on_air]
        # Policies that lapse after the same time go by the same count of known cases.
        lapses, count_of = np.unique(rows["lapses_after"], return_inverse=True)
        if np.isfinite(lapses).sum() > _MOST_LAPSES:
            problem = f"Give the policies on air at most {_MOST_LAPSES} different times to lapse."
            raise problem_with("policies", problem)
        counts = [{0, *rows["start_cases"][count_of == n].tolist()} for n in range(lapses.size)]
        found = {0}
        for time in {*rows["start"].tolist(), *rows["end"].tolist()}:
            for known in product(*counts):
                acts = (rows["start"] <= time) & (time < rows["end"])
                acts &= rows["start_cases"] <= np.array(known)[count_of]
                found.add(sum(1 << bit for bit, on in zip(on_air, acts, strict=True) if on))
        return sorted(found)

    def airflows(self, regime: int) -> Airflows:
        scenario, acting = self._scenario, self._acting(regime)
        volumes, handlers = volumes_of(scenario), handlers_of(scenario)

        def at_least(name: str, own: Floats) -> Floats:
            raised = (
                own + share * np.maximum(getattr(each, name) - own, 0) for each, share in acting
            )
            return np.asarray(np.max([own, *raised], axis=0))

        def added(name: str, own: Floats) -> Floats:
            return np.asarray(sum((share * getattr(each, name) for each, share in acting), own))

        def of_handlers(name: str) -> Floats:
            values = np.array([*(getattr(each, name) for each in scenario.air_handlers), 0.0])
            return at_least(name, values[handlers])

        own = at_least("air_changes", np.array([each.air_changes for each in scenario.rooms]))
        cleaners = added("cleaner", np.array([each.cleaner for each in scenario.rooms]))
        units = added("outdoor_air", np.zeros(volumes.size))
        return Airflows(
            volumes=volumes,
            air_changes=own + units / volumes,
            units=units,
            cleaned=cleaners / volumes + added("uv", np.zeros(volumes.size)),
            decay=scenario.disease.air_loss,
            handlers=handlers,
            supplies=supplies_of(scenario),
            outdoor_shares=of_handlers("outdoor_share"),
            filters=of_handlers("filter"),
        )

    def _acting(self, regime: int) -> list[tuple[BuildingEffects, Floats]]:
        """The effects of each policy, and the share of them that each room gets."""
        return [
            (effects_of(self._scenario, each), (self.of_rooms[:-1] >> bit & 1) * each.compliance)
            for bit, each in enumerate(self._policies)
            if regime >> bit & 1
        ]


def _values(scenario: Scenario, policy: Policy, earlier_alike: int) -> dict[str, Any]:
    effects, disease = effects_of(scenario, policy), scenario.disease
    lapses = policy.start_cases and policy.lapses_after != NEVER
    is_usual_quarantine = policy.length == AUTO and disease.edition > 1
    days: dict[str, Any] = {
        "start": policy.start,
        "end": np.inf if policy.end == NEVER else policy.end,
        "lapses_after": policy.lapses_after if lapses else np.inf,
        "protects_after": typical_policy(scenario, policy).protects_after,
        "every": effects.tests_every,
        "length": effects.quarantines_for,
        "delay": policy.delay,
        "rollout": policy.rollout,
    }
    plain = ("start_cases", "compliance", "specificity")
    sampled = {name: getattr(policy, name) for name in ("efficacy", "sensitivity", "worn")}
    return {
        **{name: time * HOURS_PER_DAY for name, time in days.items()},
        **{name: getattr(policy, name) for name in plain},
        **{name: np.nan if value == AUTO else value for name, value in sampled.items()},
        "kind": BUILDING_POLICIES[policy.kind].id,
        "stream": BUILDING_POLICIES[policy.kind].id + 1000 * earlier_alike,
        "cohorts": effects.cohorts,
        "scope": Scope[policy.scope.upper()],
        "inward": effects.inward,
        "outward": effects.outward,
        "spares_immune": is_usual_quarantine and diseases()[disease.name].quarantine_spares_immune,
    }
