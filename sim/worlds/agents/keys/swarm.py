"""Zohdi's swarm: what steers its agents, what drives them, and what stands in their way."""

from functools import partial

from sim.scenario.parameters.parameter import Choice, Items, Number, Section, Switch
from sim.scenario.sections.common import DISEASE, Share

_Metres = partial(Number, unit="metres", high=1_000_000)
_Physical = partial(Number, low=1e-6, high=1e12, group="Movement")


def _weight(source: str, symbol: str) -> Number:
    return Number(
        label="Overall weight",
        symbol=symbol,
        help=f"How much {source} count in an agent's choice of direction.",
        high=10,
        slider=(0, 10),
        group=f"Steering by {source}",
    )


def _term(source: str, symbol: str, label: str) -> Number:
    helps = {
        "Attraction": f"The pull of {source} at no distance.",
        "Repulsion": f"The push of {source} at no distance.",
        "Attraction fades": "The rate per metre at which the pull dies away; low reaches far.",
        "Repulsion fades": "The rate per metre at which the push dies away; low reaches far.",
    }
    group = f"Steering by {source}"
    return Share(label=label, symbol=symbol, help=helps[label], group=group)


_targets, _obstacles, _others = (
    partial(_term, source) for source in ("targets", "obstacles", "other agents")
)


class Swarm(Section):
    target_weight: float = _weight("targets", "W_at").with_default(10.0)
    obstacle_weight: float = _weight("obstacles", "W_ao").with_default(5.0)
    agent_weight: float = _weight("other agents", "W_aa").with_default(7.5)
    target_attraction: float = _targets("w_t1", "Attraction").with_default(0.25)
    target_repulsion: float = _targets("w_t2", "Repulsion").with_default(0.5)
    obstacle_attraction: float = _obstacles("w_o1", "Attraction").with_default(0.6)
    obstacle_repulsion: float = _obstacles("w_o2", "Repulsion").with_default(0.8)
    agent_attraction: float = _others("w_a1", "Attraction").with_default(0.3)
    agent_repulsion: float = _others("w_a2", "Repulsion").with_default(0.85)
    target_attraction_decay: float = _targets("a₁", "Attraction fades").with_default(0.15)
    target_repulsion_decay: float = _targets("a₂", "Repulsion fades").with_default(0.5)
    obstacle_attraction_decay: float = _obstacles("b₁", "Attraction fades").with_default(1.0)
    obstacle_repulsion_decay: float = _obstacles("b₂", "Repulsion fades").with_default(0.75)
    agent_attraction_decay: float = _others("c₁", "Attraction fades").with_default(0.9)
    agent_repulsion_decay: float = _others("c₂", "Repulsion fades").with_default(0.6)
    ill_repulsion: float = Number(
        label="The ill repel more",
        symbol="×",
        help="What the repulsion of an infectious or isolated agent is multiplied by.",
        high=1000,
        slider=(0, 20),
        group="Steering by other agents",
        only=DISEASE,
    ).with_default(1.0)
    arrived_act: bool = Switch(
        label="The arrived still push and pull",
        help="If they do, the first to arrive can keep the others out.",
        group="Steering by other agents",
    ).with_default(False)
    top_speed: float = _Physical(
        label="Top speed",
        symbol="v_max",
        unit="metres a second",
        help="No agent is ever faster.",
        slider=(0.1, 20),
        logarithmic=True,
    ).with_default(2.0)
    thrust: float = _Physical(
        label="Thrust", symbol="F", unit="newtons", help="The force that drives an agent."
    ).with_default(1e7)
    mass: float = _Physical(
        label="Mass", symbol="m", unit="kilograms", help="That of each agent."
    ).with_default(75.0)
    tolerance: float = _Physical(
        label="Arrives within",
        unit="metres",
        help="An agent this close to a target that attracts it has arrived, and stays.",
    ).with_default(5.0)
    start_x: float = _Metres(
        label="Left edge", help="Of the square in which all start.", group="Start"
    ).with_default(0.0)
    start_y: float = _Metres(
        label="Lower edge", help="Of the square in which all start.", group="Start"
    ).with_default(0.0)
    start_side: float = _Metres(
        label="Side", help="Agents start at rest, anywhere in this square.", group="Start"
    ).with_default(10.0)


STEERING_KEYS = tuple(f"swarm.{name}" for name in list(Swarm.model_fields)[:15])
"""The paper's string of 15 parameters, in its order."""


class Spot(Section):
    x: float = _Metres(label="x", help="From the left edge.").with_default(250.0)
    y: float = _Metres(label="y", help="From the lower edge.").with_default(250.0)

    @property
    def title(self) -> str:
        return f"At {self.x:g}, {self.y:g}"


class Target(Spot):
    attracts: str = Choice(
        label="Attracts",
        help="Others neither feel it nor arrive at it. The isolated count as ill.",
        options={
            "everyone": "Everyone",
            "ill": "The ill",
            "healthy": "All but the ill",
            "susceptible": "The susceptible",
            "recovered": "The recovered",
        },
        only=DISEASE,
    ).with_default("everyone")


class Obstacle(Spot):
    radius: float = _Metres(
        label="Radius", help="Nobody gets into this disc.", slider=(1, 100), logarithmic=True
    ).with_default(10.0)


TARGETS = Items(
    label="Targets",
    noun="target",
    help="Places that agents head for, and stay at.",
    most=100,
    group="Targets",
)
OBSTACLES = Items(
    label="Obstacles",
    noun="obstacle",
    help="Solid discs, which also push and pull from their middles.",
    most=500,
    group="Obstacles",
)
