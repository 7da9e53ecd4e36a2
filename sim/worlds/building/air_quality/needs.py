"""How much air each room has by a guideline, and how much its people need."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.model import Scenario
from sim.scenario.parameters.units import AIRFLOWS
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import Settings
from sim.worlds.building.air_quality.co2_need import Co2Limit
from sim.worlds.building.air_quality.uses import uses_of
from sim.worlds.building.disease_values import effects_of
from sim.worlds.building.engine.air import Airflows
from sim.worlds.building.engine.model import Model, model_of
from sim.worlds.building.engine.tables import Rows
from sim.worlds.building.engine.timetable import ACTIVITY_NUMBERS
from sim.worlds.building.keys.air import USES
from sim.worlds.building.keys.guidelines import GUIDELINES, OWN_LIMIT, Guideline
from sim.worlds.building.watching.room_air import co2_sources, peak_co2, stays_when_well

_IN_UNISON = [ACTIVITY_NUMBERS[each] for each in ("singing", "speaking")]
ROUNDING = 1e-6


def guideline_of(scenario: Settings) -> Guideline:
    name, limit = scenario.advice.guideline, scenario.advice.co2_limit
    if name == OWN_LIMIT:
        return GUIDELINES[name]._replace(co2=limit, title=f"your limit of {limit:,.0f} ppm CO₂")
    return GUIDELINES[name]


def counted_air(air: Airflows, rules: Guideline) -> Floats:
    """The m³/h that a guideline counts."""
    return air.outdoor_air if rules.wants_outdoor_air else air.clean_air(rules.weakest_filter)


def with_lasting_policies(scenario: Scenario) -> Scenario:
    """With only the policies that last, as if they had always held."""
    policies = (each.model_copy(update={"start": 0.0}) for each in lasting_policies(scenario))
    return scenario.model_copy(update={"policies": tuple(policies), "measures": ()})


def lasting_policies(scenario: Scenario) -> list[Policy]:
    """Those on air and on who comes that wait for no case and have no end."""
    return [
        each
        for each in scenario.policies
        if not each.start_cases and each.start < scenario.run.duration
        if isinstance(each.end, str) or each.end >= scenario.run.duration
        if (does := effects_of(scenario, each)).is_on_air or does.bars or does.cohorts
    ]


class _Crowds(NamedTuple):
    """The most that each room has at once."""

    people: Floats
    counted: Floats
    """The same, but a group that sings or speaks together counts twice."""
    breath: Floats
    """The CO₂ that they breathe out."""
    least_breath: Floats
    """Of one of them."""


def _crowds(model: Model, stays: Rows) -> _Crowds:
    sources, count = co2_sources(model, stays), len(model.scenario.rooms)
    rooms, times = np.tile(sources.rooms, 2), np.concatenate((sources.ends, sources.starts))
    order = np.lexsort((times := times.round(6), rooms))
    # Only once all who come and go at one time have done so is a count real.
    settled = (np.diff(times[order], append=np.inf) != 0) | (np.diff(rooms[order], append=-1) != 0)

    def present(weights: Any) -> Floats:
        return np.asarray(np.concatenate((-1.0 * weights, weights))[order].cumsum()[settled])

    def most(values: Floats) -> Floats:
        found = np.zeros(count)
        np.maximum.at(found, rooms[order][settled], values)
        return found

    people, loud = present(np.ones(stays.size)), present(np.isin(stays["activity"], _IN_UNISON))
    together = (loud > 1) & (2 * loud >= people)
    least = np.full(count, np.inf)
    np.minimum.at(least, sources.rooms, sources.rates)
    counted = np.where(together, 2 * people, people)
    return _Crowds(most(people), most(counted), most(present(sources.rates)), least)


class Needs(NamedTuple):
    """A guideline's, for each room while nobody is ill."""

    model: Model
    uses: list[str]
    crowds: _Crowds
    has: Floats
    needed: Floats
    """If all rooms get theirs. With a CO₂ limit, one that is mended alone can need more."""
    passes: NDArray[np.bool_]
    limit: Co2Limit | None


@lru_cache(maxsize=8)
def needs_of(scenario: Scenario, rules: Guideline) -> Needs:
    model, stays, uses = model_of(scenario), stays_when_well(scenario), uses_of(scenario)
    air, crowds = model.lasting_air, _crowds(model, stays)
    has, in_use = counted_air(air, rules), crowds.people > 0
    if rules.co2:
        limit, passes = Co2Limit(rules.co2, model, stays, in_use), peak_co2(scenario) <= rules.co2
        needed = limit.flows_together()
        needed = np.where(passes, np.minimum(needed, has), needed) * in_use
        return Needs(model, uses, crowds, has, needed, passes | ~in_use, limit)
    litres = np.array([USES[each].litres for each in uses]) * crowds.counted
    needed = AIRFLOWS["L/s"] * (litres if rules.by_use else rules.litres * crowds.people)
    needed += rules.air_changes * air.volumes * in_use
    return Needs(model, uses, crowds, has, needed, has >= needed - ROUNDING, None)


def _own_needs(scenario: Scenario) -> Needs:
    return needs_of(with_lasting_policies(scenario), guideline_of(scenario))


def rooms_in_use(scenario: Scenario) -> NDArray[np.bool_]:
    return _own_needs(scenario).crowds.people > 0


def gaps_of(scenario: Scenario) -> Floats:
    """The m³/h that each room has to gain, if all gain theirs."""
    needs = _own_needs(scenario)
    return np.asarray((needs.needed - needs.has).clip(0) * ~needs.passes)
