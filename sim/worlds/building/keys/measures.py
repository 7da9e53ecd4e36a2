"""What advice on a building is for, and what it can choose from. None of it changes a plain run."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from sim.scenario.parameters.list_parameters import Assignments, References
from sim.scenario.parameters.parameter import Choice, Items, Number, Section, Switch, Text
from sim.scenario.parameters.units import MONEY
from sim.scenario.sections.policy import POLICIES, Policy
from sim.worlds.building.keys.guidelines import GUIDELINES, OWN_LIMIT

PASSING = "guideline"
"""The goal that every room passes it, at the least cost."""

_Money = partial(Number, unit=MONEY, high=1e12, since=3)
_OF_ADVICE: dict[str, Any] = {"shapes_run": False, "since": 3}


class AdviceSection(Section):
    protect: tuple[str, ...] = References(
        label="Protect",
        help="The groups whose cases count. With none, everybody's do.",
        among=("groups",),
        always_a_list=True,
        group="The aim",
        **_OF_ADVICE,
    ).with_default(())
    goal: str = Choice(
        label="From",
        help="What the measures are ranked by: the infections caught here, or the days on which "
        "people are ill or in quarantine and cannot come. With “guideline” it is the infections, "
        "and the shopping list is the cheapest with which every room passes.",
        options={"infections": "Infections", "absence": "Days off", PASSING: "Poor air"},
        explanations={PASSING: "The list is the cheapest with which every room passes."},
        group="The aim",
        **_OF_ADVICE,
    ).with_default("infections")
    guideline: str = Choice(
        label="Guideline",
        help="What each room's air is held against.",
        options={name: each.label for name, each in GUIDELINES.items()},
        explanations={name: each.asks for name, each in GUIDELINES.items()},
        group="Good air",
        **_OF_ADVICE,
    ).with_default("cdc")
    co2_limit: float = Number(
        label="At most",
        unit="ppm",
        help="The highest CO₂ that a room may reach. Outdoors has 420.",
        low=500,
        high=10_000,
        only={"advice.guideline": (OWN_LIMIT,)},
        group="Good air",
        **_OF_ADVICE,
    ).with_default(1000.0)
    currency: str = Text(
        label="Currency",
        help="Such as € or kr. It converts no price.",
        longest=8,
        group="Money",
        **_OF_ADVICE,
    ).with_default("")
    heat_price: float = _Money(
        label="A kWh of heat costs",
        help="For warming the outdoor air that a measure lets in.",
        group="Money",
        shapes_run=False,
    ).with_default(0.12)
    degree_days: float = Number(
        label="Degree days a year",
        help="How cold the year is: the sum over its days of the °C by which outdoor air has to be "
        "warmed. 0 is a place that never heats.",
        high=20_000,
        group="Money",
        **_OF_ADVICE,
    ).with_default(2500.0)


class Product(Section):
    name: str = Text(label="Name", help="What it is called.", longest=60).with_default(
        "Air cleaner"
    )
    cleaner: float = Number(
        label="Clean air",
        unit="m³/h",
        help="Its clean-air delivery rate (CADR), at a setting that is quiet enough to be left on.",
        low=10,
        high=100_000,
    ).with_default(400.0)
    outdoor: bool = Switch(
        label="It brings in outdoor air",
        help="As a ventilation unit for one room does. It then lowers the CO₂ too.",
    ).with_default(False)
    price: float = _Money(label="Price", help="Of one.", low=0.01).with_default(350.0)
    running_cost: float = _Money(label="Each year", help="Filters and power.").with_default(0.0)

    @property
    def title(self) -> str:
        return self.name


EXAMPLE_PRODUCT = Product(name="Air cleaner", cleaner=400, price=350, running_cost=60)
EXAMPLE_UNIT = Product(
    name="Ventilation unit", cleaner=400, outdoor=True, price=2000, running_cost=80
)
"""Their prices are only examples, in euros."""
MOST_AIR_CHANGES = 20
"""That products may add to a room, which has only so much space. One always fits."""
HEAT_RECOVERY = 0.8
"""What a ventilation unit wins back."""

PRODUCTS = Items(
    label="Products",
    noun="product",
    help="Air cleaners and ventilation units that can be bought, as often as needed.",
    most=10,
    group="Products",
    **_OF_ADVICE,
)


def unit_policies(clean_air: Mapping[str, float], *, outdoor: bool) -> list[dict[str, Any]]:
    """From each room's m³/h. Rooms that get the same share a policy."""
    rooms = defaultdict(list)
    for room, flow in clean_air.items():
        rooms[flow].append(room)
    kind, key = ("ventilation_unit", "outdoor_air") if outdoor else ("air_cleaner", "cleaner")
    return [{"kind": kind, key: flow, "room": each} for flow, each in rooms.items()]


class Measure(Section):
    name: str = Text(label="Name", help="What it is called.", longest=100).with_default("Measure")
    cost: float = Number(
        label="Cost", unit=MONEY, help="What has to be bought. A budget pays for it.", high=1e12
    ).with_default(0.0)
    running_cost: float = _Money(
        label="Each year",
        help="To keep it up: filters and power, or new masks and tests. Heat comes on top.",
    ).with_default(0.0)
    heat_recovery: float = Number(
        label="Heat won back",
        unit="share",
        help="Of the heat in the outdoor air that it adds. An open window wins none.",
        high=1,
        since=3,
    ).with_default(0.0)
    policies: tuple[Policy, ...] = replace(POLICIES, help="What it consists of.").with_default(())

    changes: tuple[str, ...] = Assignments(
        label="Other changes",
        help="Any other change to the scenario, as KEY=VALUE. A room, zone or group can go by "
        "its name, and LIST+=[…] adds to a list.",
    ).with_default(())

    @property
    def title(self) -> str:
        return self.name

    @property
    def is_only_cleaners(self) -> bool:
        return {each.kind for each in self.policies} == {"air_cleaner"} and not self.changes


MEASURES = Items(
    label="Measures",
    noun="measure",
    help="Candidates to choose from. They change nothing in a plain run.",
    most=60,
    group="Measures",
    shapes_run=False,
    since=2,
)
