"""What a floor plan does to the disease."""

from typing import NamedTuple

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from sim.engine.kernels.compiler import inlined
from sim.scenario.model import Scenario
from sim.worlds.agents.engine.kernels.walls import Walls, walls_of
from sim.worlds.agents.engine.kernels.worlds.boxes import Boxes, boxes_of, in_box


class Zones(NamedTuple):
    """The zones that change the chance of infection, or those that change the chance of moving."""

    boxes: Boxes
    factors: NDArray[float32]
    most: float32
    """No place has a larger factor."""


class Floor(NamedTuple):
    walls: Walls
    zones: Zones
    on_the_way: float32


def zones_of(scenario: Scenario, effect: str) -> Zones:
    zones = [each for each in scenario.zones if getattr(each, effect) != 1]
    factors = np.array([getattr(each, effect) for each in zones], float32)
    with np.errstate(over="ignore"):
        most = np.maximum(factors, 1).prod() * float32(1.001)
    return Zones(boxes_of(zones), factors, min(most, float32(1e30)))


def floor_of(scenario: Scenario) -> Floor:
    walls, zones = walls_of(scenario, for_moves=False), zones_of(scenario, "transmission")
    return Floor(walls, zones, float32(scenario.movement.walking_transmission))


@inlined
def factor_at(zones: Zones, x: float32, y: float32) -> float32:
    """Zones that overlap multiply."""
    factor = float32(1)
    for zone in range(len(zones.boxes)):
        factor *= zones.factors[zone] if in_box(zones.boxes, zone, x, y) else float32(1)
    return factor
