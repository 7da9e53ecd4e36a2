"""Where the agents live."""

from functools import partial
from typing import Annotated, Literal

from sim.scenario.parameter import (
    LENGTH,
    Choice,
    Number,
    Section,
)
from sim.scenario.sections.common import FACILITY, FLAT, OF_BUILDINGS, PLANET, PLANNED

_Side = partial(
    Number,
    unit=LENGTH,
    low=0.001,
    high=1_000_000,
    group="World",
    only=FLAT,
    by_world={"swarm": {"default": 500, "unit": "metres"}},
)
_PERIODIC, _WALLS, _OPEN = {"periodic": "Wrap around"}, {"walls": "Walls"}, {"open": "Open"}


class World(Section):
    kind: Annotated[
        str,
        Choice(
            label="Kind",
            help="Where the agents live. Changing it resets what has another scale there.",
            options={
                "facility": "Facility",
                "planet": "Planet",
                "swarm": "Swarm",
                "building": "Building",
            },
            group="World",
        ),
    ] = "facility"
    width: Annotated[float, _Side(label="Width", help="The size along x.")] = 300.0
    height: Annotated[float, _Side(label="Height", help="The size along y.")] = 300.0
    boundary: Annotated[
        str,
        Choice(
            label="Edges",
            help="Periodic edges join opposite sides, walls keep everybody in, and a swarm's open "
            "edges let agents leave.",
            options=_PERIODIC | _WALLS | _OPEN,
            group="World",
            only=FLAT,
            by_world={
                "facility": {"options": _PERIODIC | _WALLS},
                "swarm": {"default": "open", "options": _OPEN | _WALLS},
            },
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
    length_unit: Annotated[
        str,
        Choice(
            label="Length unit",
            help="The real unit in which all lengths are given.",
            options={"none": "None", "metres": "Metres", "feet": "Feet"},
            group="World",
            only=FACILITY,
            shapes_run=False,
        ),
    ] = "none"
    shown_in: Annotated[
        str,
        Choice(
            label="Show lengths in",
            help="With feet, flows of air are shown in cfm. Files always hold metres and m³/h.",
            options={"metres": "Metres", "feet": "Feet"},
            group="World",
            shapes_run=False,
            **OF_BUILDINGS,
        ),
    ] = "metres"
    grid: Annotated[
        float | Literal["auto"],
        Number(
            label="Drawing grid",
            unit=LENGTH,
            help="What drawing snaps to. An automatic grid gets finer as you zoom in.",
            low=0.001,
            high=1_000_000,
            instead="auto",
            group="World",
            only=PLANNED,
            shapes_run=False,
        ),
    ] = "auto"
