"""Where the agents live."""

from functools import partial
from typing import Literal

from sim.registry import DEFAULT_WORLD, WORLD_LABELS
from sim.scenario.parameters.parameter import LENGTH, Choice, Number, Section

_Side = partial(Number, unit=LENGTH, low=0.001, high=1_000_000, group="World")
EDGES = {"periodic": "Wrap around", "walls": "Walls", "open": "Open"}


class WorldSection(Section):
    form_group = "World"

    kind: str = Choice(
        label="Kind",
        help="Where the agents live. Changing it resets what has another scale there.",
        options=WORLD_LABELS,
    ).with_default(DEFAULT_WORLD)
    width: float = _Side(label="Width", help="The size along x.").with_default(300.0)
    height: float = _Side(label="Height", help="The size along y.").with_default(300.0)
    boundary: str = Choice(
        label="Edges",
        help="Periodic edges join opposite sides, walls keep everybody in, and a swarm's open "
        "edges let agents leave.",
        options=EDGES,
    ).with_default("periodic")
    surface: str = Choice(
        label="Surface",
        help="The Earth has real coastlines, and nobody may be at sea.",
        options={"plain": "Plain", "earth": "Earth"},
    ).with_default("plain")
    length_unit: str = Choice(
        label="Length unit",
        help="The real unit in which all lengths are given.",
        options={"none": "None", "metres": "Metres", "feet": "Feet"},
        shapes_run=False,
    ).with_default("none")
    shown_in: str = Choice(
        label="Show lengths in",
        help="With feet, flows of air are shown in cfm. Files always hold metres and m³/h.",
        options={"metres": "Metres", "feet": "Feet"},
        shapes_run=False,
        since=2,
    ).with_default("metres")
    grid: float | Literal["auto"] = Number(
        label="Drawing grid",
        unit=LENGTH,
        help="What drawing snaps to. An automatic grid gets finer as you zoom in.",
        low=0.001,
        high=1_000_000,
        instead="auto",
        shapes_run=False,
    ).with_default("auto")
