"""Zohdi's offspring rule."""

from typing import Annotated

from sim.scenario.parameter import (
    LENGTH,
    Number,
    Section,
    Switch,
)
from sim.scenario.sections.common import RADII, WANDERING, Time

_ON = {"births.enabled": (True,)}


class Births(Section):
    enabled: Annotated[
        bool,
        Switch(
            label="People have children",
            help="An agent that reaches maturity leaves children nearby, and dies.",
            only=WANDERING,
            group="Births",
        ),
    ] = False
    maturity: Annotated[
        float,
        Time(
            label="Age at maturity",
            help="The age at which an agent has its children. Starting ages are spread below it.",
            slider=(50, 5000),
            logarithmic=True,
            group="Births",
            only=_ON,
            by_world={"planet": {"default": 20, "slider": (1, 100)}},
        ),
    ] = 2000.0
    most_children: Annotated[
        float,
        Number(
            label="Most children",
            symbol="M",
            help="An agent leaves a random share of this many, rounded; 2 keeps the number level.",
            low=0,
            high=100,
            slider=(0, 8),
            group="Births",
            only=_ON,
        ),
    ] = 3.0
    radius: Annotated[
        float,
        Number(
            label="Born within",
            unit=LENGTH,
            help="Children start no further than this from their parent.",
            low=0,
            high=1_000_000,
            group="Births",
            only=_ON,
            by_world={"planet": {"default": 0.02, "unit": RADII}},
        ),
    ] = 10.0
    cap: Annotated[
        int,
        Number(
            label="Population cap",
            unit="agents",
            help="A child that would make the living more than this is not born.",
            low=1,
            high=1_000_000_000,
            whole=True,
            group="Births",
            only=_ON,
            by_world={"planet": {"default": 100_000}},
        ),
    ] = 20_000
