"""How agents move."""

from functools import partial
from typing import Annotated, Literal

from sim.scenario.parameter import (
    LENGTH,
    Number,
    Section,
    Switch,
)
from sim.scenario.sections.common import FACILITY, PLANET, ROAMING, SOME, WANDERING, Share

_Amplitude = partial(
    Number,
    unit="radians",
    is_distance=True,
    low=0,
    high=3.14,
    group="Movement",
    only={**PLANET, **ROAMING},
)


class Movement(Section):
    probability: Annotated[
        float,
        Share(
            label="Chance of moving",
            unit="per step",
            help="The chance that an agent moves in a step. Schedules are followed regardless.",
            only=WANDERING,
            group="Movement",
            by_world={"planet": {"default": 1}},
        ),
    ] = 0.15
    probability_spread: Annotated[
        float,
        Share(
            label="Spread in moving",
            symbol="±",
            help="Each agent's own chance of moving lies within this much of the common one. "
            "Near 0 and 1 it shrinks, so that the mean stays.",
            slider=(0, 0.5),
            only=WANDERING,
            group="Differences between people",
            by_world={"planet": {"default": 0}},
        ),
    ] = 0.05
    step: Annotated[
        float,
        Number(
            label="Step length",
            unit=LENGTH,
            help="A local move goes up to this far along x and up to this far along y.",
            low=0,
            high=1_000_000,
            slider=(0, 50),
            group="Movement",
            only=FACILITY,
        ),
    ] = 5.0
    walking_step: Annotated[
        float,
        Number(
            label="Walking step",
            unit=LENGTH,
            help="How far an agent gets in a step on its way to a scheduled place.",
            low=0.001,
            high=1_000_000,
            group="Movement",
            only={**FACILITY, "groups": SOME},
        ),
    ] = 10.0
    walking_transmission: Annotated[
        float,
        Share(
            label="Risk on the way",
            symbol="×",
            help="Multiplies the chance of catching it on the way to a scheduled place. A walker "
            "spends a step at each corner, so lower it if a step is longer than that would take.",
            group="Movement",
            only={**FACILITY, "groups": SOME},
        ),
    ] = 1.0
    amplitude: Annotated[
        float,
        _Amplitude(
            label="Mobility",
            symbol="A",
            help="A local move changes latitude and longitude each by up to this much. On the "
            "Earth, it is given as a distance along the equator.",
            slider=(0, 0.02),
        ),
    ] = 0.004
    azimuth_amplitude: Annotated[
        float | Literal["same"],
        _Amplitude(
            label="East–west mobility",
            help="The largest change of longitude in a move, where it differs from the mobility.",
            instead="same",
        ),
    ] = "same"
    long_distance_probability: Annotated[
        float,
        Share(
            label="Long-distance moves",
            unit="share of moves",
            help="The chance that a move goes to a new place, drawn as the starting places were.",
            slider=(0, 0.2),
            only=WANDERING,
            group="Movement",
            by_world={"planet": {"slider": (0, 0.02), "only": ROAMING}},
        ),
    ] = 0.0
    freeze_in_contact: Annotated[
        bool,
        Switch(
            label="Healthy people freeze in contact",
            help="A quirk of Cuevas's code: a susceptible agent in contact does not move.",
            group="Original code",
            only=FACILITY,
        ),
    ] = False
