"""How agents move, and their trips between the Earth's cities."""

from functools import partial
from typing import Literal

from sim.scenario.parameters.parameter import LENGTH, Number, Section, Switch
from sim.scenario.sections.common import NEVER, OF_COUNTRIES, ROAMING, SOME, Share, Time

_Amplitude = partial(
    Number, unit="radians", is_distance=True, high=3.14, group="Movement", only=ROAMING
)


class Movement(Section):
    form_group = "Movement"

    probability: float = Share(
        label="Chance of moving",
        unit="per step",
        help="The chance that an agent moves in a step. Schedules are followed regardless.",
    ).with_default(0.15)
    probability_spread: float = Share(
        label="Spread in moving",
        symbol="±",
        help="Each agent's own chance of moving lies within this much of the common one. "
        "Near 0 and 1 it shrinks, so that the mean stays.",
        slider=(0, 0.5),
        group="Differences between people",
    ).with_default(0.05)
    step: float = Number(
        label="Step length",
        unit=LENGTH,
        help="A local move goes up to this far along x and up to this far along y.",
        high=1_000_000,
        slider=(0, 50),
    ).with_default(5.0)
    walking_step: float = Number(
        label="Walking step",
        unit=LENGTH,
        help="How far an agent gets in a step on its way to a scheduled place.",
        low=0.001,
        high=1_000_000,
        only={"groups": SOME},
    ).with_default(10.0)
    walking_transmission: float = Share(
        label="Risk on the way",
        symbol="×",
        help="Multiplies the chance of catching it on the way to a scheduled place. A walker "
        "spends a step at each corner, so lower it if a step is longer than that would take.",
        only={"groups": SOME},
    ).with_default(1.0)
    amplitude: float = _Amplitude(
        label="Mobility",
        symbol="A",
        help="A local move changes latitude and longitude each by up to this much. On the "
        "Earth, it is given as a distance along the equator.",
        slider=(0, 0.02),
    ).with_default(0.004)
    azimuth_amplitude: float | Literal["same"] = _Amplitude(
        label="East–west mobility",
        help="The largest change of longitude in a move, where it differs from the mobility.",
        instead="same",
    ).with_default("same")
    long_distance_probability: float = Share(
        label="Long-distance moves",
        unit="share of moves",
        help="The chance that a move goes to a new place, drawn as the starting places were.",
        slider=(0, 0.2),
    ).with_default(0.0)
    freeze_in_contact: bool = Switch(
        label="Healthy people freeze in contact",
        help="A quirk of Cuevas's code: a susceptible agent in contact does not move.",
        group="Original code",
    ).with_default(False)


class Travel(Section):
    form_group = "Travel"

    every: float | Literal["never"] = Time(
        label="A trip every",
        help="The mean time that somebody is at home between two trips. A trip goes abroad, or "
        "to another part of the country.",
        instead=NEVER,
        **OF_COUNTRIES,
    ).with_default(90.0)
    length: float = Time(
        label="A trip lasts",
        help="After this time, travellers come home, even across a closed border.",
        **OF_COUNTRIES,
    ).with_default(7.0)
    distance_decay: float = Number(
        label="Pull of near cities",
        symbol="γ",
        help="A city draws trips in proportion to its people, over (500 km + its distance) to "
        "this power. At 0, distance does not matter.",
        high=3,
        slider=(0, 3),
        **OF_COUNTRIES,
    ).with_default(2.0)
