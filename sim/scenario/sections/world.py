"""Where the agents live."""

from functools import partial
from typing import Annotated

from sim.scenario.parameter import (
    Choice,
    Number,
    Section,
)
from sim.scenario.sections.common import FACILITY, LENGTH, PLANET

_Side = partial(Number, unit=LENGTH, low=0.001, high=1_000_000, group="World", only=FACILITY)


class World(Section):
    kind: Annotated[
        str,
        Choice(
            label="Kind",
            help="Where the agents live. Changing it resets what has another scale there.",
            options={"facility": "Facility", "planet": "Planet"},
            group="World",
        ),
    ] = "facility"
    width: Annotated[float, _Side(label="Width", help="The size along x.")] = 300.0
    height: Annotated[float, _Side(label="Height", help="The size along y.")] = 300.0
    boundary: Annotated[
        str,
        Choice(
            label="Edges",
            help="Periodic edges join opposite sides; at walls a move that would leave is dropped.",
            options={"periodic": "Wrap around", "walls": "Walls"},
            group="World",
            only=FACILITY,
        ),
    ] = "periodic"
    surface: Annotated[
        str,
        Choice(
            label="Surface",
            help="The Earth has real coastlines, and nobody may be at sea.",
            options={"plain": "Plain", "earth": "Earth"},
            group="World",
            only=PLANET,
        ),
    ] = "plain"
