"""Which rooms meet a guideline, and what would close the others' gaps."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.scenario.geometry import room_names
from sim.scenario.model import Scenario
from sim.scenario.settings import Settings
from sim.version import __version__
from sim.worlds.building.air_quality import words
from sim.worlds.building.air_quality.co2_need import OUTDOOR_SHARES
from sim.worlds.building.air_quality.needs import (
    ROUNDING,
    counted_air,
    guideline_of,
    lasting_policies,
    needs_of,
    with_lasting_policies,
)
from sim.worlds.building.air_quality.room_check import Remedies, RoomCheck
from sim.worlds.building.derived import is_building
from sim.worlds.building.engine.air import Airflows
from sim.worlds.building.keys.air import FILTERS
from sim.worlds.building.keys.guidelines import Guideline
from sim.worlds.building.keys.measures import (
    EXAMPLE_PRODUCT,
    EXAMPLE_UNIT,
    MOST_AIR_CHANGES,
    Product,
)
from sim.worlds.building.watching.room_air import peak_co2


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
    rules, standing = guideline_of(scenario), with_lasting_policies(scenario)
    rooms = _rooms(standing, rules, products_for(scenario))
    return AirCheck(scenario, rules, dict(zip(room_names(scenario), rooms, strict=True)))


def products_for(scenario: Settings) -> tuple[Product, ...]:
    """Those whose air the guideline counts; an example if there is none."""
    if guideline_of(scenario).wants_outdoor_air:
        return tuple(each for each in scenario.products if each.outdoor) or (EXAMPLE_UNIT,)
    return scenario.products or (EXAMPLE_PRODUCT,)


@lru_cache(maxsize=8)
def _rooms(scenario: Scenario, rules: Guideline, products: tuple[Product, ...]) -> list[RoomCheck]:
    model, uses, crowds, has, needed, passes, limit = needs_of(scenario, rules)
    people, co2, shares = crowds.people, peak_co2(scenario), np.full(len(uses), np.nan)
    most_people = np.floor(people * has / needed.clip(ROUNDING) + ROUNDING)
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
    enough = counted_air(air, rules) + gap - ROUNDING

    def is_enough(**better: Any) -> bool:
        return bool(counted_air(air._replace(**better), rules) >= enough)

    def units(product: Product) -> int:
        return math.ceil(gap / product.cleaner - ROUNDING)

    cheapest = min(products, key=lambda each: units(each) * (each.price + each.running_cost))
    fits = units_fit(gap, float(air.volumes), products)
    return Remedies(
        product=cheapest.name if fits else None,
        units=units(cheapest) if fits else None,
        filter=next((name for name, own in FILTERS.items() if is_enough(filters=own)), None),
        outdoor_share=next(
            (float(each) for each in OUTDOOR_SHARES if is_enough(outdoor_shares=each)), None
        ),
        air_changes=math.ceil(10 * (air.air_changes + gap / air.volumes) - ROUNDING) / 10,
    )
