"""A figure as plain data. pyqtgraph draws it live, and matplotlib draws it for files."""

from collections.abc import Collection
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
    points: bool = False
    """Whether each point gets a dot."""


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


Part = Line | Band | Marker | Period
_Part = TypeVar("_Part", bound=Part)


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
    hidden: frozenset[str] = frozenset()
    """Labels that are left out until the user asks for them."""
    why_empty: str = ""

    @property
    def legend(self) -> list[Part]:
        """The first part with each label."""
        entries: dict[str, Part] = {}
        parts: list[Part] = [*self.lines, *self.bands, *self.markers, *self.periods]
        for part in parts:
            entries.setdefault(part.label, part)
        return list(entries.values())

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
