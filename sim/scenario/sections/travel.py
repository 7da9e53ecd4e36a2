"""Trips between the Earth's cities."""

from typing import Annotated, Literal

from sim.scenario.parameter import Number, Section
from sim.scenario.sections.common import NEVER, OF_COUNTRIES, Time


class Travel(Section):
    every: Annotated[
        float | Literal["never"],
        Time(
            label="A trip every",
            help="The mean time that somebody is at home between two trips. A trip goes abroad, or "
            "to another part of the country.",
            instead=NEVER,
            group="Travel",
            **OF_COUNTRIES,
        ),
    ] = 90.0
    length: Annotated[
        float,
        Time(
            label="A trip lasts",
            help="After this time, travellers come home, even across a closed border.",
            group="Travel",
            **OF_COUNTRIES,
        ),
    ] = 7.0
    distance_decay: Annotated[
        float,
        Number(
            label="Pull of near cities",
            symbol="γ",
            help="A city draws trips in proportion to its people, over (500 km + its distance) to "
            "this power. At 0, distance does not matter.",
            low=0,
            high=3,
            slider=(0, 3),
            group="Travel",
            **OF_COUNTRIES,
        ),
    ] = 2.0
