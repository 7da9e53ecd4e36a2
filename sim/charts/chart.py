"""A figure as plain data. pyqtgraph draws it live, and matplotlib draws it for files."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sim.charts.colours import Colour

Floats = NDArray[np.float64]
Dashes = Literal["solid", "dashed", "dotted"]
BAND_OPACITY = 0.22


@dataclass(frozen=True, eq=False)
class Line:
    label: str
    x: Floats
    y: Floats
    colour: Colour
    dashes: Dashes = "solid"


@dataclass(frozen=True, eq=False)
class Band:
    label: str
    x: Floats
    low: Floats
    high: Floats
    colour: Colour


@dataclass(frozen=True)
class Marker:
    """A vertical line at a place of note."""

    label: str
    x: float
    colour: Colour
    dashes: Dashes = "solid"


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    bands: tuple[Band, ...] = ()
    lines: tuple[Line, ...] = ()
    markers: tuple[Marker, ...] = ()
    why_empty: str = ""
