"""Who is there at the start."""

from typing import Annotated, Literal

from sim.scenario.country_lists import Countries
from sim.scenario.parameter import (
    LENGTH,
    RANDOM,
    Choice,
    Number,
    Point,
    Position,
    Reference,
    Section,
)
from sim.scenario.sections.common import (
    DISEASE,
    FACILITY,
    GROUPED,
    OF_BUILDINGS,
    OF_COUNTRIES,
    PLANET,
    SOME,
    Share,
)
from sim.scenario.sections.groups import ANY_GROUP


class Population(Section):
    size: Annotated[
        int,
        Number(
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
            group="Population",
            by_world={
                "planet": {"default": 20_000, "slider": (1000, 200_000)},
                "swarm": {"default": 100, "slider": (2, 1000)},
                "building": {
                    "symbol": "",
                    "unit": "",
                    "help": "The sum of the groups, with a day's visitors. It scales them all.",
                    "slider": (2, 1000),
                },
            },
        ),
    ] = 1001
    infected: Annotated[
        int,
        Number(
            label="First cases",
            unit="agents",
            help="How many agents, picked at random, are infectious at the start.",
            low=0,
            high=1_000_000_000,
            whole=True,
            only=DISEASE,
            group="Population",
            by_world={
                "planet": {"default": 200, "label": "First cases, at random"},
                "swarm": {"default": 2},
                "building": {
                    "unit": "",
                    "help": "How many, picked at random, bring it in. They are never visitors.",
                },
            },
        ),
    ] = 1
    first_group: Annotated[
        str,
        Reference(
            label="They belong to",
            help="The group from which the first cases are picked.",
            among=("groups",),
            instead=ANY_GROUP,
            group="Population",
            only={**GROUPED, "groups": SOME},
        ),
    ] = ANY_GROUP
    first_cases: Annotated[
        str,
        Choice(
            label="Infectious from",
            help="Whether the first cases become infectious at some time in the first week, or are "
            "so when the first Monday begins.",
            options={"random": "Within a week", "infectious": "The start"},
            group="Population",
            **OF_BUILDINGS,
        ),
    ] = "random"
    community_prevalence: Annotated[
        float,
        Share(
            label="Share infectious outside",
            help="So many of the visitors are infectious, and the others catch it outside at the "
            "rate that keeps this share up. 0.01 is one in a hundred.",
            slider=(0, 0.05),
            group="Population",
            **OF_BUILDINGS,
        ),
    ] = 0.0
    seed_position: Annotated[
        Point | Literal["random"],
        Position(
            label="They start at",
            unit=LENGTH,
            help="Where the first cases stand at the start, measured from the lower left corner.",
            group="Population",
            only=FACILITY,
        ),
    ] = RANDOM
    susceptible_share: Annotated[
        float,
        Share(
            label="Susceptible share",
            help="The chance that any other agent can catch the disease; the rest are immune.",
            only=DISEASE,
            group="Differences between people",
            by_world={
                "planet": {"default": 0.25},
                "building": {
                    "label": "Share who can catch it",
                    "help": "The rest are immune already, by a vaccine or an earlier illness.",
                    "group": "Population",
                },
            },
        ),
    ] = 1.0
    layout: Annotated[
        str,
        Choice(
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
            only=PLANET,
        ),
    ] = "poles"
    countries: Annotated[
        tuple[str, ...],
        Countries(
            label="Only in",
            help="Leave the other countries empty, so that these get all the agents.",
            group="World",
            **OF_COUNTRIES,
        ),
    ] = ()
    city_spread: Annotated[
        float,
        Number(
            label="Spread round cities",
            unit="degrees",
            is_distance=True,
            help="The standard deviation of people's places around their city, in each direction.",
            low=0.01,
            high=45,
            slider=(0.1, 10),
            logarithmic=True,
            group="World",
            only={**PLANET, "population.layout": ("cities",)},
        ),
    ] = 2.0
