"""A building's random numbers. Each is a pure function of the run, the person and the decision."""

import math
from typing import Any

from numpy import float64, uint64

from sim.engine.kernels.compiler import inlined
from sim.engine.kernels.randomness import nth, stream_key


@inlined
def draw(clock: Any, decision: int, number: int, identity: int) -> float:
    """A number between 0 and 1, and never either."""
    bits = nth(stream_key(uint64(clock.key), decision, number), identity)
    return float((float64(bits >> uint64(12)) + 0.5) * 2.0**-52)


@inlined
def gamma(clock: Any, decision: int, stage: int, identity: int, shape: int) -> float:
    """A factor with a mean of 1. A shape of 0 stands for no spread at all."""
    product = 1.0
    for term in range(shape):
        product *= draw(clock, decision, 2 * term + stage, identity)
    return -math.log(product) / shape if shape else 1.0


@inlined
def normal(clock: Any, decision: int, identity: int) -> float:
    radius = math.sqrt(-2 * math.log(draw(clock, decision, 0, identity)))
    return radius * math.cos(2 * math.pi * draw(clock, decision, 1, identity))
