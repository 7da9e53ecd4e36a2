"""Who is there at the start."""

from typing import Literal

from sim.scenario.parameters.parameter import (
    LENGTH,
    RANDOM,
    Choice,
    Number,
    Point,
    Position,
    Reference,
    Section,
)
from sim.scenario.sections.common import DISEASE, OF_COUNTRIES, SOME, Share
from sim.scenario.sections.groups import ANY_GROUP
from sim.worlds.agents.keys.country_lists import Countries


class Population(Section):
    form_group = "Population"

    size: int = Number(
        label="People",
        symbol="P",
        unit="agents",
        help="How many agents there are at the start, the first cases included.",
        low=1,
        high=1_000_000_000,
        whole=True,
        slider=(10, 20_000),
        logarithmic=True,
        why_not_higher="A larger population does not fit in memory.",
    ).with_default(1001)
    infected: int = Number(
        label="First cases",
        unit="agents",
        help="How many agents, picked at random, are infectious at the start.",
        high=1_000_000_000,
        whole=True,
        only=DISEASE,
    ).with_default(1)
    first_group: str = Reference(
        label="They belong to",
        help="The group from which the first cases are picked.",
        among=("groups",),
        instead=ANY_GROUP,
        only={"groups": SOME},
    ).with_default(ANY_GROUP)
    first_cases: str = Choice(
        label="Infectious from",
        help="Whether the first cases become infectious at some time in the first week, or are "
        "so when the first Monday begins.",
        options={"random": "Within a week", "infectious": "The start"},
        since=2,
    ).with_default("random")
    community_prevalence: float = Share(
        label="Share infectious outside",
        help="So many of the visitors are infectious, and the others catch it outside at the "
        "rate that keeps this share up. 0.01 is one in a hundred.",
        slider=(0, 0.05),
        since=2,
    ).with_default(0.0)
    seed_position: Point | Literal["random"] = Position(
        label="They start at",
        unit=LENGTH,
        help="Where the first cases stand at the start, measured from the lower left corner.",
    ).with_default(RANDOM)
    susceptible_share: float = Share(
        label="Susceptible share",
        help="The chance that any other agent can catch the disease; the rest are immune.",
        only=DISEASE,
        group="Differences between people",
    ).with_default(1.0)
    layout: str = Choice(
        label="People live",
        help="Zohdi's planet draws both angles uniformly, which crowds the poles.",
        options={
            "poles": "Near the poles",
            "uniform": "Evenly by area",
            "clusters": "Around centres",
            "cities": "In real cities",
            "countries": "By country",
        },
        explanations={
            "countries": "Each country has its real share. In a step, each agent meets one "
            "other nearby in the same country."
        },
        group="World",
    ).with_default("poles")
    countries: tuple[str, ...] = Countries(
        label="Only in",
        help="Leave the other countries empty, so that these get all the agents.",
        group="World",
        **OF_COUNTRIES,
    ).with_default(())
    city_spread: float = Number(
        label="Spread round cities",
        unit="degrees",
        is_distance=True,
        help="The standard deviation of people's places around their city, in each direction.",
        low=0.01,
        high=45,
        slider=(0.1, 10),
        logarithmic=True,
        group="World",
        only={"population.layout": ("cities",)},
    ).with_default(2.0)
