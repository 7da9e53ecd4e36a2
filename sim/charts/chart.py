"""A figure as plain data. pyqtgraph draws it live, and matplotlib draws it for files."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal, TypeVar

import numpy as np

from sim.arrays import Floats
from sim.charts.colours import Colour
from sim.typesetting import tick_texts

Dashes = Literal["solid", "dashed", "dotted", "none"]
BAND_OPACITY = 0.22
PERIOD_OPACITY, POLICY_BAR_OPACITY = 0.13, 0.6
_MOST_DATES, _POLICY_BAR, _POWERS_ON_A_LOG_AXIS = 6, 0.018, 7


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
    is_formula: bool = False
    """Whether its label is to be typeset."""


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
    is_policy: bool = False
    """Policies get a bar each along the top, as several shades would swamp the curves."""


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


@dataclass(frozen=True)
class RoomCaption:
    """A room on a plan: the middle and the size of the space that there is for its name."""

    name: str
    note: str
    x: float
    y: float
    width: float
    height: float


Ticks = tuple[tuple[float, str], ...]
Part = Line | Band | Marker | Period | Boxes
_Part = TypeVar("_Part", bound=Part)


def log_ticks(low: float, high: float) -> Ticks:
    """Round places on a logarithmic axis: as many as can be read."""
    powers = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    finest = np.arange(1, 10, 0.5), np.arange(1, 10, 0.1)
    for leading in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), *finest):
        places = [
            each for each in np.outer(powers, leading).ravel().tolist() if low <= each <= high
        ]
        if len(places) >= 4:
            break
    places = places[:: len(places) // 9 + 1]
    return tuple(zip(places, tick_texts(places, alike=False), strict=True))


def date_ticks(low: float, high: float) -> Ticks:
    """The first days of some months or years; in a short stretch, any days."""
    first, last = (
        date.fromordinal(int(np.clip(day, 1, date.max.toordinal()))) for day in (np.ceil(low), high)
    )
    if high - low < 100:
        days = range(first.toordinal(), last.toordinal() + 1, int(high - low) // _MOST_DATES + 1)
        return tuple(
            (day, f"{date.fromordinal(day).day} {date.fromordinal(day):%b}") for day in days
        )
    months = range(12 * first.year + first.month - (first.day == 1), 12 * last.year + last.month)
    every = next(
        n for n in (1, 2, 3, 6, 12, 24, 60, 120, 600, 24_000) if len(months) <= n * _MOST_DATES
    )
    starts = (date(month // 12, month % 12 + 1, 1) for month in months if not month % every)
    return tuple(
        (day.toordinal(), f"{day:%b %Y}" if every < 12 else str(day.year)) for day in starts
    )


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
    dated: bool = False
    """Whether x is the number of a day, as `date.toordinal` gives it."""
    zoomed_to: tuple[tuple[float, float], tuple[float, float]] | None = None
    """The ends of x and of y, if the user has chosen them."""
    to_scale: bool = False
    """Whether it is a map, with one scale for both axes. Only files have those."""
    bare: bool = False
    """Whether a file shows it without axes."""
    places: tuple[RoomCaption, ...] = ()
    """What a file names on a map."""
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

    def all_text(self) -> str:
        """For choosing fonts."""
        texts = [self.title, self.x_label, self.y_label, *(each.label for each in self.legend)]
        texts += [text for _, text in (*self.x_ticks, *self.y_ticks)]
        texts += [text for each in self.boxes for text in (*each.texts, *each.captions)]
        return " ".join([*texts, *(each.name for each in self.places)])

    def extent(self) -> tuple[Floats, Floats]:
        """All the x and all the y that have to be in sight."""
        xs, ys = [line.x for line in self.lines], [line.y for line in self.lines]
        ys += [end for line in self.lines for end in line.errors or ()]
        ys += [edge for band in self.bands for edge in (band.low, band.high)]
        xs += [boxes.corners[:, 0::2].ravel() for boxes in self.boxes]
        ys += [boxes.corners[:, 1::2].ravel() for boxes in self.boxes]
        ys += [1.2 * boxes.corners[:, 3] for boxes in self.boxes if boxes.captions]
        x, y = np.concatenate([[], *xs]), np.concatenate([[], *ys])
        x, y = x[np.isfinite(x) & ((x > 0) | (not self.log_x))], y[np.isfinite(y)]
        # A fitted tail goes on falling for ever, and would leave the data no room.
        return x, y[y > max(y.max(initial=0) / 10**_POWERS_ON_A_LOG_AXIS, 0)] if self.log_y else y

    def strips_of(self, period: Period) -> list[tuple[float, float, float]]:
        """What is painted for a period: from and to which share of the height, and how strongly."""
        if not period.is_policy:
            return [(0, 1, PERIOD_OPACITY)]
        lanes = list(dict.fromkeys(each.label for each in self.periods if each.is_policy))
        top, x = 1 - _POLICY_BAR * (lanes.index(period.label) % 12), self.extent()[0]
        throughout = not x.size or period.end - period.start > 0.9 * np.ptp(x)
        shade = [] if throughout else [(0.0, 1.0, 0.7 * PERIOD_OPACITY / len(lanes))]
        return [*shade, (top - 0.8 * _POLICY_BAR, top, POLICY_BAR_OPACITY)]

    def without(self, labels: Collection[str]) -> "Chart":
        def kept(parts: tuple[_Part, ...]) -> tuple[_Part, ...]:
            shown = (part for part in parts if part.label not in labels)
            return tuple(part for part in shown if getattr(part, "family", "") not in labels)

        kinds = "bands", "lines", "markers", "periods", "boxes"
        parts: dict[str, Any] = {name: kept(getattr(self, name)) for name in kinds}
        return replace(self, **parts)


@dataclass(frozen=True)
class Figure:
    """Some charts on one page."""

    title: str
    charts: tuple[Chart, ...]
    caption: str = ""
