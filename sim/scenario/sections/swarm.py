"""Zohdi's swarm: what steers its agents, what drives them, and what stands in their way."""

from functools import partial
from typing import Annotated

from sim.scenario.parameter import Choice, Items, Number, Section, Switch
from sim.scenario.sections.common import DISEASE, SWARM, Share

_Metres = partial(Number, unit="metres", low=0, high=1_000_000)
_Physical = partial(Number, low=1e-6, high=1e12, group="Movement", only=SWARM)


def _weight(source: str, symbol: str) -> Number:
    return Number(
        label="Overall weight",
        symbol=symbol,
        help=f"How much {source} count in an agent's choice of direction.",
        low=0,
        high=10,
        slider=(0, 10),
        group=f"Steering by {source}",
        only=SWARM,
    )


def _term(source: str, symbol: str, label: str) -> Number:
    helps = {
        "Attraction": f"The pull of {source} at no distance.",
        "Repulsion": f"The push of {source} at no distance.",
        "Attraction fades": "The rate per metre at which the pull dies away; low reaches far.",
        "Repulsion fades": "The rate per metre at which the push dies away; low reaches far.",
    }
    group = f"Steering by {source}"
    return Share(label=label, symbol=symbol, help=helps[label], group=group, only=SWARM)


_targets, _obstacles, _others = (
    partial(_term, source) for source in ("targets", "obstacles", "other agents")
)


class Swarm(Section):
    target_weight: Annotated[float, _weight("targets", "W_at")] = 10.0
    obstacle_weight: Annotated[float, _weight("obstacles", "W_ao")] = 5.0
    agent_weight: Annotated[float, _weight("other agents", "W_aa")] = 7.5
    target_attraction: Annotated[float, _targets("w_t1", "Attraction")] = 0.25
    target_repulsion: Annotated[float, _targets("w_t2", "Repulsion")] = 0.5
    obstacle_attraction: Annotated[float, _obstacles("w_o1", "Attraction")] = 0.6
    obstacle_repulsion: Annotated[float, _obstacles("w_o2", "Repulsion")] = 0.8
    agent_attraction: Annotated[float, _others("w_a1", "Attraction")] = 0.3
    agent_repulsion: Annotated[float, _others("w_a2", "Repulsion")] = 0.85
    target_attraction_decay: Annotated[float, _targets("a₁", "Attraction fades")] = 0.15
    target_repulsion_decay: Annotated[float, _targets("a₂", "Repulsion fades")] = 0.5
    obstacle_attraction_decay: Annotated[float, _obstacles("b₁", "Attraction fades")] = 1.0
    obstacle_repulsion_decay: Annotated[float, _obstacles("b₂", "Repulsion fades")] = 0.75
    agent_attraction_decay: Annotated[float, _others("c₁", "Attraction fades")] = 0.9
    agent_repulsion_decay: Annotated[float, _others("c₂", "Repulsion fades")] = 0.6
    ill_repulsion: Annotated[
        float,
        Number(
            label="The ill repel more",
            symbol="×",
            help="What the repulsion of an infectious or isolated agent is multiplied by.",
            low=0,
            high=1000,
            slider=(0, 20),
            group="Steering by other agents",
            only=SWARM | DISEASE,
        ),
    ] = 1.0
    arrived_act: Annotated[
        bool,
        Switch(
            label="The arrived still push and pull",
            help="If they do, the first to arrive can keep the others out.",
            group="Steering by other agents",
            only=SWARM,
        ),
    ] = False
    top_speed: Annotated[
        float,
        _Physical(
            label="Top speed",
            symbol="v_max",
            unit="metres a second",
            help="No agent is ever faster.",
            slider=(0.1, 20),
            logarithmic=True,
        ),
    ] = 2.0
    thrust: Annotated[
        float,
        _Physical(
            label="Thrust", symbol="F", unit="newtons", help="The force that drives an agent."
        ),
    ] = 1e7
    mass: Annotated[
        float, _Physical(label="Mass", symbol="m", unit="kilograms", help="That of each agent.")
    ] = 75.0
    tolerance: Annotated[
        float,
        _Physical(
            label="Arrives within",
            unit="metres",
            help="An agent this close to a target that attracts it has arrived, and stays.",
        ),
    ] = 5.0
    start_x: Annotated[
        float,
        _Metres(
            label="Left edge", help="Of the square in which all start.", group="Start", only=SWARM
        ),
    ] = 0.0
    start_y: Annotated[
        float,
        _Metres(
            label="Lower edge", help="Of the square in which all start.", group="Start", only=SWARM
        ),
    ] = 0.0
    start_side: Annotated[
        float,
        _Metres(
            label="Side",
            help="Agents start at rest, anywhere in this square.",
            group="Start",
            only=SWARM,
        ),
    ] = 10.0


STEERING_KEYS = tuple(f"swarm.{name}" for name in list(Swarm.model_fields)[:15])
"""The paper's string of 15 parameters, in its order."""


class Spot(Section):
    x: Annotated[float, _Metres(label="x", help="From the left edge.")] = 250.0
    y: Annotated[float, _Metres(label="y", help="From the lower edge.")] = 250.0

    @property
    def title(self) -> str:
        return f"At {self.x:g}, {self.y:g}"


class Target(Spot):
    attracts: Annotated[
        str,
        Choice(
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
        ),
    ] = "everyone"


class Obstacle(Spot):
    radius: Annotated[
        float,
        _Metres(
            label="Radius", help="Nobody gets into this disc.", slider=(1, 100), logarithmic=True
        ),
    ] = 10.0


TARGETS = Items(
    label="Targets",
    noun="target",
    help="Places that agents head for, and stay at.",
    most=100,
    group="Targets",
    only=SWARM,
    by_world={"swarm": {"default": (Target(x=450, y=450),)}},
)
OBSTACLES = Items(
    label="Obstacles",
    noun="obstacle",
    help="Solid discs, which also push and pull from their middles.",
    most=500,
    group="Obstacles",
    only=SWARM,
)
