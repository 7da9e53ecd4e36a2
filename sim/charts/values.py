"""The numbers in a chart: those under the pointer, and all of them as columns."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.charts.chart import Band, Chart, Line, Ticks
from sim.charts.colours import Colour
from sim.typesetting import readable

_MOST_ROWS = 9


class ChartValue(NamedTuple):
    label: str
    text: str
    colour: Colour


def x_in_words(chart: Chart, x: float) -> str:
    if chart.dated:
        day = date.fromordinal(int(np.clip(round(x), 1, date.max.toordinal())))
        return f"{day.day} {day:%b %Y}"
    return f"{chart.x_label}: {_named(x, chart.x_ticks)}"


def _named(value: float, ticks: Ticks) -> str:
    return min(ticks, key=lambda tick: abs(tick[0] - value))[1] if ticks else readable(value)


def _name_of(chart: Chart, line: Line) -> str:
    """With its family, where another line has the same label."""
    shared = line.family and any(
        each.label == line.label and each.family != line.family for each in chart.lines
    )
    return "Fit" if line.is_formula else f"{line.label}, {line.family}" if shared else line.label


def _band_name(band: Band) -> str:
    return f"{band.family}, {band.label}" if band.family else band.label


def readings_at(chart: Chart, x: float, y: float) -> tuple[float, list[ChartValue]]:
    """The nearest x that has a point, and what the chart shows there. `y` picks among many."""
    lines = [each for each in chart.lines if each.label and np.isfinite(each.x + each.y).any()]
    found: list[tuple[float, ChartValue]] = []
    for boxes in chart.boxes:
        left, bottom, right, top = boxes.corners.T
        under = (left <= x) & (x <= right)
        if chart.y_ticks:
            under = (bottom <= y) & (y <= top) & (under | (not chart.x_ticks))
        for at in np.flatnonzero(under)[:1].tolist():
            label = _named(y, chart.y_ticks) if chart.y_ticks else boxes.label or chart.y_label
            size = right[at] + left[at] if chart.y_ticks else top[at] - bottom[at]
            text = boxes.texts[at] if boxes.texts else readable(float(size))
            found.append((0, ChartValue(label, text, boxes.colours[at % len(boxes.colours)])))
            x = x if chart.y_ticks else float(left[at] + right[at]) / 2
    if lines and not found:
        dotted = [each for each in lines if each.points] or lines[:1]
        places = np.concatenate([each.x for each in dotted])
        nearest = float(places[np.nanargmin(np.abs(places - x))])
        x = nearest if dotted[0].points or places.min() <= x <= places.max() else x
    for line in lines if not chart.y_ticks else ():
        if np.isfinite(value := _value_at(line.x, line.y, x, joined=line.dashes != "none")):
            found.append(
                (abs(value - y), ChartValue(_name_of(chart, line), readable(value), line.colour))
            )
    for band in chart.bands:
        ends = [_value_at(band.x, edge, x, joined=True) for edge in (band.low, band.high)]
        if np.isfinite(ends).all():
            found.append(
                (0, ChartValue(_band_name(band), " to ".join(map(readable, ends)), band.colour))
            )
    kept = sorted(found, key=lambda each: each[0])[:_MOST_ROWS]
    return x, [reading for each in found if each in kept for reading in each[1:]]


def _value_at(xs: Floats, ys: Floats, x: float, *, joined: bool) -> float:
    if not joined:
        at = int(np.nanargmin(np.abs(xs - x)))
        return float(ys[at]) if abs(xs[at] - x) <= 0.5 * np.ptp(xs) / xs.size else np.nan
    order = np.argsort(xs, kind="stable")
    return (
        float(np.interp(x, xs[order], ys[order], left=np.nan, right=np.nan)) if xs.size else np.nan
    )


def columns_of(chart: Chart) -> Iterator[tuple[str, Sequence[object]]]:
    """Each curve, band and set of bars. A column of x comes before all those that share it."""
    series: list[tuple[Floats, str, Floats]] = []
    for line in chart.lines:
        name = _name_of(chart, line) or chart.y_label
        series.append((line.x, name, line.y))
        series += [
            (line.x, f"{name}, {end}", ends)
            for end, ends in zip(("low", "high"), line.errors or (), strict=False)
        ]
    for band in chart.bands:
        series += [
            (band.x, f"{_band_name(band)}, low", band.low),
            (band.x, f"{_band_name(band)}, high", band.high),
        ]
    for boxes in chart.boxes:
        left, bottom, right, top = boxes.corners.T
        if chart.y_ticks:  # bars that lie down, or the cells of a heat map
            yield (
                chart.y_label or "Name",
                [_named(each, chart.y_ticks) for each in (bottom + top) / 2],
            )
            if chart.x_ticks and boxes.texts:
                yield chart.x_label, [_named(each, chart.x_ticks) for each in (left + right) / 2]
            if boxes.texts:
                yield boxes.label or "Value", list(boxes.texts)
            else:
                yield chart.x_label, (left + right).tolist()
        else:
            series.append(((left + right) / 2, boxes.label or chart.y_label, top - bottom))
    series = [each for each in series if each[0].size and not chart.y_ticks]
    for shared in dict.fromkeys(x.tobytes() for x, _, _ in series):
        own = [each for each in series if each[0].tobytes() == shared]
        yield (
            "Date" if chart.dated else chart.x_label,
            [_cell(chart, each) for each in own[0][0].tolist()],
        )
        yield from ((name, [float(f"{each:.9g}") for each in values]) for _, name, values in own)


def _cell(chart: Chart, x: float) -> object:
    if chart.dated:
        return date.fromordinal(round(x)).isoformat()
    return _named(x, chart.x_ticks) if chart.x_ticks else float(f"{x:.12g}")
