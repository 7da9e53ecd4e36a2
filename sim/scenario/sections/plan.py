"""A facility's floor plan."""

import math
from functools import partial
from typing import Any, Literal, Self

from pydantic import model_validator

from sim.scenario.parameters.drawing import Lines
from sim.scenario.parameters.list_parameters import Outline
from sim.scenario.parameters.parameter import (
    LENGTH,
    Choice,
    ImageData,
    Items,
    Number,
    Point,
    Reference,
    Section,
    Text,
)
from sim.scenario.sections.common import AUTO, NONE, SOME, Factor, Share
from sim.worlds.building.keys.air import NO_HANDLER, USES, USUAL_SUPPLY

OPEN_DOOR = 400
"""The air through it, in m³/h each way."""

_Length = partial(Number, unit=LENGTH, high=1_000_000)
_Size = partial(_Length, low=0.001)
_Drawn = partial(Items, drawn=True)
_OfAir = partial(Number, since=2)
_Name = Text(label="Name", help="Groups' starts and schedules know it by this.", longest=60)


class Wall(Section):
    x1: float = _Length(label="From x", help="From the left edge.").with_default(0.0)
    y1: float = _Length(label="From y", help="From the lower edge.").with_default(0.0)
    x2: float = _Length(label="To x", help="From the left edge.").with_default(10.0)
    y2: float = _Length(label="To y", help="From the lower edge.").with_default(10.0)

    @property
    def middle(self) -> Point:
        return (self.x1 + self.x2) / 2, (self.y1 + self.y2) / 2

    @property
    def title(self) -> str:
        length = math.hypot(self.x2 - self.x1, self.y2 - self.y1)
        return f"At {self.x1:g}, {self.y1:g}: {length:.3g} long"


class Door(Section):
    x: float = _Length(label="x", help="Of its middle, on a wall.").with_default(0.0)
    y: float = _Length(label="y", help="Of its middle, on a wall.").with_default(0.0)
    width: float = _Size(label="Width", help="That of the opening.").with_default(1.0)
    airflow: float = _OfAir(
        label="Air through it",
        unit="m³/h",
        help="Each way, between two rooms: about 20 if it is kept shut, and 400 if it stands "
        "open. A door to the outside adds nothing to the room's air changes.",
        high=100_000,
        slider=(0, 600),
    ).with_default(20.0)

    @property
    def middle(self) -> Point:
        return self.x, self.y

    @property
    def title(self) -> str:
        return f"At {self.x:g}, {self.y:g}"


class Box(Section):
    x: float = _Length(label="Left edge", help="From the plan's left edge.").with_default(0.0)
    y: float = _Length(label="Lower edge", help="From the plan's lower edge.").with_default(0.0)
    width: float = _Size(label="Width", help="The size along x.").with_default(10.0)
    height: float = _Size(label="Height", help="The size along y.").with_default(10.0)

    @property
    def title(self) -> str:
        return f"At {self.x:g}, {self.y:g}"

    @property
    def edges(self) -> tuple[float, float, float, float]:
        """Left, lower, right and upper."""
        return self.x, self.y, self.x + self.width, self.y + self.height

    def contains(self, x: Any, y: Any, *, with_edges: bool = True) -> Any:
        """Whether it has a point in it; for arrays of coordinates, an array."""
        left, lower, right, upper = self.edges
        if with_edges:
            return (left <= x) & (x <= right) & (lower <= y) & (y <= upper)
        return (left < x) & (x < right) & (lower < y) & (y < upper)

    @property
    def middle(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    @property
    def outline(self) -> tuple[Point, ...]:
        """Its corners, in order."""
        left, lower, right, upper = self.edges
        return (left, lower), (right, lower), (right, upper), (left, upper)


class _Named(Section):
    name: str = _Name.with_default("")


class Place(Box, _Named):
    @property
    def title(self) -> str:
        return self.name or super().title


class _Air(_Named):
    air_changes: float = _OfAir(
        label="Air changes",
        unit="per hour",
        help="How often outdoor air replaces the room's. Windows shut: 0.3. Windows open: 2. "
        "Built to a ventilation standard: 2 to 5. A flow such as 150 L/s or 300 cfm can be "
        "typed too.",
        high=1000,
        slider=(0, 12),
    ).with_default(1.0)
    cleaner: float = _OfAir(
        label="Air cleaner",
        unit="m³/h",
        help="Its clean-air delivery rate (CADR). 1 cfm is 1.7 m³/h.",
        high=1_000_000,
        slider=(0, 2000),
    ).with_default(0.0)
    ceiling: float = _OfAir(
        label="Ceiling", unit="metres", help="Its height.", high=100
    ).with_default(2.5)
    area: float | Literal["auto"] = Number(
        label="Area",
        unit="m²",
        help="Of its floor. At “auto” it is as drawn.",
        low=0.01,
        high=1_000_000,
        instead=AUTO,
        since=3,
    ).with_default("auto")
    use: str = Choice(
        label="Use",
        help="ASHRAE 241 goes by it. At “auto” it is guessed from the name, or else from what "
        "people do there.",
        options={AUTO: "Guess it", **{name: each.label for name, each in USES.items()}},
        since=3,
    ).with_default(AUTO)
    air_handler: str = Reference(
        label="Air handler",
        help="The central unit that supplies it.",
        among=("air_handlers",),
        instead=NO_HANDLER,
        since=3,
    ).with_default(NO_HANDLER)
    supply: float | Literal["auto"] = Number(
        label="Its supply",
        unit="m³/h",
        help="From the air handler; as much goes back. The room's own air changes come on top. "
        f"At “auto” it is {USUAL_SUPPLY} times the room's volume.",
        high=10_000_000,
        instead=AUTO,
        since=3,
    ).with_default("auto")


_OF_A_RECTANGLE = {".corners": NONE}


class Room(Place, _Air):
    x: float = _Length(
        label="Left edge", help="From the plan's left edge.", only=_OF_A_RECTANGLE
    ).with_default(0.0)
    y: float = _Length(
        label="Lower edge", help="From the plan's lower edge.", only=_OF_A_RECTANGLE
    ).with_default(0.0)
    width: float = _Size(
        label="Width", help="The size along x.", only=_OF_A_RECTANGLE
    ).with_default(10.0)
    height: float = _Size(
        label="Height", help="The size along y.", only=_OF_A_RECTANGLE
    ).with_default(10.0)
    corners: tuple[Point, ...] = Outline(
        label="Corners, in m",
        help="For a room that is no rectangle. Its edges and size then follow from these.",
        since=2,
    ).with_default(())

    @model_validator(mode="after")
    def _enclose_the_corners(self) -> Self:
        if self.corners:
            xs, ys = zip(*self.corners, strict=True)
            width, height = (max(round(max(each) - min(each), 9), 0.001) for each in (xs, ys))
            vars(self).update(x=min(xs), y=min(ys), width=width, height=height)
        return self

    @property
    def outline(self) -> tuple[Point, ...]:
        return self.corners or super().outline


class _Effects(_Named):
    transmission: float = Factor(
        label="Transmission", help="Multiplies the chance of catching it in here."
    ).with_default(1.0)
    mobility: float = Factor(
        label="Mobility", help="Multiplies the chance of moving in here."
    ).with_default(1.0)


class Zone(Place, _Effects):
    pass


_Shown = partial(_Length, group="Picture", only={"picture.data": SOME}, shapes_run=False, low=-1e6)


class Picture(Section):
    data: str = ImageData(
        label="Plan to trace",
        help="A picture that lies under the floor plan. It has no effect on the agents.",
        most_bytes=8_000_000,
        group="Picture",
        shapes_run=False,
    ).with_default("")
    width: float = _Shown(
        label="Its real width", help="This sets its scale.", low=0.001
    ).with_default(300.0)
    x: float = _Shown(label="Left edge", help="From the plan's left edge.").with_default(0.0)
    y: float = _Shown(label="Lower edge", help="From the plan's lower edge.").with_default(0.0)
    opacity: float = Share(
        label="Opacity",
        help="How strongly it shows.",
        group="Picture",
        only={"picture.data": SOME},
        shapes_run=False,
    ).with_default(0.5)


_Lines = partial(Lines, shapes_run=False, since=2)


class Drawing(Section):
    """An imported plan, which lies under the rooms. It has no effect on people or air."""

    walls: str = _Lines(
        label="Imported drawing", help="The lines that enclose its rooms.", group="Picture"
    ).with_default("")
    details: str = _Lines(
        label="The drawing's details", help="Its doors, furniture and the like."
    ).with_default("")


WALLS = _Drawn(
    label="Walls",
    noun="wall",
    help="Neither people nor the disease pass a wall.",
    most=2000,
    group="Walls",
)
ROOMS = _Drawn(
    label="Rooms",
    noun="room",
    help="Four walls. A room is sealed until it has a door.",
    most=500,
    group="Rooms",
)
DOORS = _Drawn(
    label="Doors",
    noun="door",
    help="An opening in the wall, or the side of a room, that it is on.",
    most=1000,
    group="Doors",
)
ZONES = _Drawn(
    label="Zones",
    noun="zone",
    help="An area with other transmission or mobility, or just a place to go to.",
    most=200,
    group="Zones",
)
FORBIDDEN_AREAS = _Drawn(
    label="Forbidden areas",
    noun="forbidden area",
    help="Nobody gets into or across these, but the disease does.",
    most=500,
    group="Forbidden areas",
)
