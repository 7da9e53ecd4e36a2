"""A figure as plain data. pyqtgraph draws it live, and matplotlib draws it for files."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from sim.charts.colours import Colour

Floats = NDArray[np.float64]
Dashes = Literal["solid", "dashed", "dotted", "none"]
BAND_OPACITY = 0.22
PERIOD_OPACITY = 0.13


@dataclass(frozen=True, eq=False)
class Line:
    label: str
    x: Floats
    y: Floats
    colour: Colour
    dashes: Dashes = "solid"
    thin: bool = False
    family: str = ""
    """Another entry of the legend that it belongs to, and is hidden with."""
    points: float = 0
    """The diameter of a dot on each point, in pixels."""
    errors: tuple[Floats, Floats] | None = None
    """Where each point's error bar starts and ends; NaN for none."""


@dataclass(frozen=True, eq=False)
class Band:
    label: str
    x: Floats
    low: Floats
    high: Floats
    colour: Colour
    family: str = ""


@dataclass(frozen=True)
class Marker:
    """A vertical line at a place of note."""

    label: str
    x: float
    colour: Colour
    dashes: Dashes = "solid"


@dataclass(frozen=True)
class Period:
    """A shaded stretch of the x axis."""

    label: str
    start: float
    end: float
    colour: Colour


@dataclass(frozen=True, eq=False)
class Boxes:
    """Filled rectangles: the bars of a bar chart, or the cells of a heat map."""

    label: str
    corners: Floats
    """Left, bottom, right and top of each."""
    colours: Sequence[Colour]
    """One for each, or one for all."""
    texts: Sequence[str] = ()
    """What is written in each."""
    captions: Sequence[str] = ()
    """What is written above each."""

    @property
    def colour(self) -> Colour:
        return self.colours[0]


Ticks = tuple[tuple[float, str], ...]
Part = Line | Band | Marker | Period | Boxes
_Part = TypeVar("_Part", bound=Part)


def log_ticks(low: float, high: float) -> Ticks:
    """Round places on a logarithmic axis: as many as can be read."""
    powers = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    for leading in (
        (1,),
        (1, 3),
        (1, 2, 5),
        (1, 1.5, 2, 3, 5, 7),
        np.arange(1, 10, 0.5),
        np.arange(1, 10, 0.1),
    ):
        places = [
            each for each in np.outer(powers, leading).ravel().tolist() if low <= each <= high
        ]
        if len(places) >= 4:
            break
    return tuple((place, f"{place:g}") for place in places[:: len(places) // 9 + 1])


def key_line(label: str, colour: Colour, dashes: Dashes = "solid", *, thin: bool = False) -> Line:
    """An entry of the legend that draws nothing itself, and explains a family's style."""
    return Line(label, np.zeros(0), np.zeros(0), colour, dashes, thin)


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    bands: tuple[Band, ...] = ()
    lines: tuple[Line, ...] = ()
    markers: tuple[Marker, ...] = ()
    periods: tuple[Period, ...] = ()
    boxes: tuple[Boxes, ...] = ()
    log_x: bool = False
    log_y: bool = False
    x_ticks: Ticks = ()
    """Places with their texts, where the numbers would not do."""
    y_ticks: Ticks = ()
    to_scale: bool = False
    """Whether it is a map, with one scale for both axes. Only files have those."""
    bare: bool = False
    """Whether a file shows it without axes."""
    title: str = ""
    hidden: frozenset[str] = frozenset()
    """Labels that are left out until the user asks for them."""
    why_empty: str = ""

    @property
    def legend(self) -> list[Part]:
        """The first part with each label."""
        entries: dict[str, Part] = {}
        parts: list[Part] = [*self.lines, *self.bands, *self.markers, *self.periods]
        for part in parts:
            if part.label:
                entries.setdefault(part.label, part)
        return list(entries.values())

    @property
    def parts(self) -> list[Part]:
        """From the back to the front."""
        return [*self.periods, *self.boxes, *self.bands, *self.markers, *self.lines]

    def without(self, labels: Collection[str]) -> "Chart":
        def kept(parts: tuple[_Part, ...]) -> tuple[_Part, ...]:
            return tuple(
                part
                for part in parts
                if part.label not in labels and getattr(part, "family", "") not in labels
            )

        return replace(
            self,
            bands=kept(self.bands),
            lines=kept(self.lines),
            markers=kept(self.markers),
            periods=kept(self.periods),
        )


@dataclass(frozen=True)
class Figure:
    """Some charts on one page."""

    title: str
    charts: tuple[Chart, ...]
    caption: str = ""
