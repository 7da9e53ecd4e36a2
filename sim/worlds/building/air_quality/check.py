"""What each room has and needs by a guideline, and what would close the gap."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.errors import InputError
from sim.scenario.geometry import room_names
from sim.scenario.model import Scenario
from sim.scenario.parameters.units import AIRFLOWS
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import Settings
from sim.version import __version__
from sim.worlds.building.air_quality import words
from sim.worlds.building.air_quality.co2_need import OUTDOOR_SHARES, Co2Limit
from sim.worlds.building.air_quality.room_check import Remedies, RoomCheck
from sim.worlds.building.air_quality.uses import uses_of
from sim.worlds.building.derived import is_building
from sim.worlds.building.disease_values import effects_of
from sim.worlds.building.engine.air import Airflows
from sim.worlds.building.engine.model import Model, model_of
from sim.worlds.building.engine.tables import Rows
from sim.worlds.building.engine.timetable import ACTIVITY_NUMBERS
from sim.worlds.building.keys.air import FILTERS, USES
from sim.worlds.building.keys.guidelines import GUIDELINES, OWN_LIMIT, Guideline
from sim.worlds.building.keys.measures import (
    EXAMPLE_PRODUCT,
    EXAMPLE_UNIT,
    MOST_AIR_CHANGES,
    Product,
)
from sim.worlds.building.watching.room_air import co2_sources, peak_co2, stays_when_well

_IN_UNISON = [ACTIVITY_NUMBERS[each] for each in ("singing", "speaking")]
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class AirCheck:
    """A building's rooms, held against a guideline. `check_air` gives it.

    Attributes:
        scenario: The building.
        guideline: What it asks.
        rooms: By name: each one's `use`, `people`, `clean_air`, `needed` and `shortfall` in m³/h,
            `peak_co2`, whether it `passes`, and its `remedies`.
    """

    scenario: Scenario = field(repr=False)
    guideline: Guideline
    rooms: dict[str, RoomCheck]

    @property
    def failing(self) -> list[str]:
        """The names of the rooms that fall short."""
        return [name for name, each in self.rooms.items() if not each.passes]

    @property
    def answer(self) -> str:
        """Which rooms fall short, in plain words."""
        verdict = words.verdict(self.guideline, self.rooms)
        if lasting_policies(self.scenario):  # they may be only planned, and not yet bought
            return f"{verdict[:-1]}, once the scenario's policies are carried out."
        return verdict

    @property
    def notes(self) -> str:
        """What the guideline does not look at, and which supplies are only assumed."""
        return words.notes(self.scenario, self.guideline, self.rooms)

    def summary(self) -> dict[str, Any]:
        """The results as plain values, as `outbreaklab air --json` prints them."""
        return {
            "name": self.scenario.name,
            "version": __version__,
            "guideline": self.scenario.advice.guideline,
            "answer": self.answer,
            "notes": f"{self.notes} {words.NO_CERTIFICATE}".strip(),
            "passes": not self.failing,
            "rooms": {
                name: each._asdict() | {"remedies": each.remedies._asdict()}
                for name, each in self.rooms.items()
            },
        }


def check_air(scenario: Scenario, guideline: str | None = None) -> AirCheck:
    """Hold each room of a building against a guideline for its air.

    It is checked while nobody is ill, with the policies that wait for no case and have no end.

    Args:
        scenario: A building.
        guideline: "cdc", "ashrae-241", "who", "hse", "uba" or "en-16798"; or "co2" for the
            scenario's own `advice.co2_limit`. Without it, `advice.guideline` is taken.

    Returns:
        What each room has and needs, and what would close the gap.

    Raises:
        InputError: It is no building, or there is no such guideline.
    """
    if not is_building(scenario):
        raise InputError(
            f"The air is checked in a building, and this is a {scenario.world.kind}. "
            "Start from one such as office-building."
        )
    if guideline is not None:
        scenario = scenario.with_values({"advice.guideline": guideline})
    rules, standing = guideline_of(scenario), _standing(scenario)
    rooms = _rooms(standing, rules, products_for(scenario))
    return AirCheck(scenario, rules, dict(zip(room_names(scenario), rooms, strict=True)))


def guideline_of(scenario: Settings) -> Guideline:
    name, limit = scenario.advice.guideline, scenario.advice.co2_limit
    if name == OWN_LIMIT:
        return GUIDELINES[name]._replace(co2=limit, title=f"your limit of {limit:,.0f} ppm CO₂")
    return GUIDELINES[name]


def products_for(scenario: Settings) -> tuple[Product, ...]:
    """Those whose air the guideline counts; an example if there is none."""
    if guideline_of(scenario).wants_outdoor_air:
        return tuple(each for each in scenario.products if each.outdoor) or (EXAMPLE_UNIT,)
    return scenario.products or (EXAMPLE_PRODUCT,)


def _standing(scenario: Scenario) -> Scenario:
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


class _Needs(NamedTuple):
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
def _needs(scenario: Scenario, rules: Guideline) -> _Needs:
    model, stays, uses = model_of(scenario), stays_when_well(scenario), uses_of(scenario)
    air, crowds = model.lasting_air, _crowds(model, stays)
    has = air.outdoor_air if rules.wants_outdoor_air else air.clean_air(rules.weakest_filter)
    in_use = crowds.people > 0
    if rules.co2:
        limit, passes = Co2Limit(rules.co2, model, stays, in_use), peak_co2(scenario) <= rules.co2
        needed = limit.flows_together()
        needed = np.where(passes, np.minimum(needed, has), needed) * in_use
        return _Needs(model, uses, crowds, has, needed, passes | ~in_use, limit)
    litres = np.array([USES[each].litres for each in uses]) * crowds.counted
    needed = AIRFLOWS["L/s"] * (litres if rules.by_use else rules.litres * crowds.people)
    needed += rules.air_changes * air.volumes * in_use
    return _Needs(model, uses, crowds, has, needed, has >= needed - _ROUNDING, None)


def gaps_of(scenario: Scenario) -> Floats:
    """The m³/h that each room has to gain, if all gain theirs."""
    needs = _needs(_standing(scenario), guideline_of(scenario))
    return np.asarray((needs.needed - needs.has).clip(0) * ~needs.passes)


@lru_cache(maxsize=8)
def _rooms(scenario: Scenario, rules: Guideline, products: tuple[Product, ...]) -> list[RoomCheck]:
    model, uses, crowds, has, needed, passes, limit = _needs(scenario, rules)
    people, co2, shares = crowds.people, peak_co2(scenario), np.full(len(uses), np.nan)
    most_people = np.floor(people * has / needed.clip(_ROUNDING) + _ROUNDING)
    if limit and not passes.all():
        needed, shares = np.where(passes, needed, limit.flows_alone(needed)), limit.outdoor_shares()
        too_much = crowds.breath * (co2 - rules.co2) / limit.own_peaks().clip(1)
        most_people = people - np.ceil(too_much / crowds.least_breath)
    rooms = []
    for place, use in enumerate(uses):
        remedies, gap = Remedies(), 0.0
        if not passes[place]:
            gap = max(float(needed[place] - has[place]), 1e-3)
            air = Airflows(*_of_room(model.lasting_air, place))
            remedies = _with_more_air(gap, rules, products, air)
            if limit:
                share = float(shares[place])
                remedies = remedies._replace(outdoor_share=None if math.isnan(share) else share)
            if not rules.air_changes and most_people[place] >= 1:
                remedies = remedies._replace(people=int(most_people[place]))
        figures = float(has[place]), float(needed[place]), gap, float(co2[place])
        rooms.append(RoomCheck(use, int(people[place]), *figures, bool(passes[place]), remedies))
    return rooms


def _of_room(air: Airflows, place: int) -> list[Any]:
    return [each[place] if isinstance(each, np.ndarray) else each for each in air]


def units_fit(gap: float, volume: float, products: tuple[Product, ...]) -> bool:
    """Whether a room has the space for as many as would close its gap."""
    return gap <= max(MOST_AIR_CHANGES * volume, *(each.cleaner for each in products))


def _with_more_air(
    gap: float, rules: Guideline, products: tuple[Product, ...], air: Airflows
) -> Remedies:
    """`air` is that of one room."""

    def counts(own: Airflows) -> float:
        return float(own.outdoor_air if rules.wants_outdoor_air else own.clean_air(weakest))

    def is_enough(**better: Any) -> bool:
        return counts(air._replace(**better)) >= counts(air) + gap - _ROUNDING

    def units(product: Product) -> int:
        return math.ceil(gap / product.cleaner - _ROUNDING)

    weakest = rules.weakest_filter
    cheapest = min(products, key=lambda each: units(each) * (each.price + each.running_cost))
    fits = units_fit(gap, float(air.volumes), products)
    return Remedies(
        product=cheapest.name if fits else None,
        units=units(cheapest) if fits else None,
        filter=next((name for name, own in FILTERS.items() if is_enough(filters=own)), None),
        outdoor_share=next(
            (float(each) for each in OUTDOOR_SHARES if is_enough(outdoor_shares=each)), None
        ),
        air_changes=math.ceil(10 * (air.air_changes + gap / air.volumes) - _ROUNDING) / 10,
    )
