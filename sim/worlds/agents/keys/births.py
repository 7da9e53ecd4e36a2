"""Zohdi's offspring rule."""

from sim.scenario.parameters.parameter import LENGTH, Number, Section, Switch
from sim.scenario.sections.common import Time

_ON = {"births.enabled": (True,)}


class Births(Section):
    form_group = "Births"

    enabled: bool = Switch(
        label="People have children",
        help="An agent that reaches maturity leaves children nearby, and dies.",
    ).with_default(False)
    maturity: float = Time(
        label="Age at maturity",
        help="The age at which an agent has its children. Starting ages are spread below it.",
        slider=(50, 5000),
        logarithmic=True,
        only=_ON,
    ).with_default(2000.0)
    most_children: float = Number(
        label="Most children",
        symbol="M",
        help="An agent leaves a random share of this many, rounded; 2 keeps the number level.",
        high=100,
        slider=(0, 8),
        only=_ON,
    ).with_default(3.0)
    radius: float = Number(
        label="Born within",
        unit=LENGTH,
        help="Children start no further than this from their parent.",
        high=1_000_000,
        only=_ON,
    ).with_default(10.0)
    cap: int = Number(
        label="Population cap",
        unit="agents",
        help="A child that would make the living more than this is not born.",
        low=1,
        high=1_000_000_000,
        whole=True,
        only=_ON,
    ).with_default(20_000)
