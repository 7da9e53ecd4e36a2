"""New cases as bars, with the fitted rate of each wave; and R(t)."""

import numpy as np

from sim.analysis.coverage import coverage_of
from sim.analysis.incidence import estimated_part, incidence_of, running_mean, spacing_of
from sim.analysis.observed_fit import DataFit
from sim.analysis.renewal import ReproductionNumbers
from sim.analysis.series import Series
from sim.analysis.tanh_fit import TanhFit
from sim.charts import colours
from sim.charts.chart import Band, Boxes, Chart, Line, Marker, key_line
from sim.charts.colours import Colour
from sim.charts.data import over_time
from sim.charts.ensemble.over_time import POINTS

BORDER = "Border between waves"
_BARS = Colour("#9CC4E4", "#3A6A94")
_ESTIMATED_BARS = Colour("#F0C987", "#8F6B2E")
_MOST_BARS = 800
_LONGEST_BY_DAY = 400


def can_be_by_day(series: Series) -> bool:
    return series.unit == "days" and spacing_of(series) <= 1


def is_usually_by_week(series: Series) -> bool:
    return can_be_by_day(series) and series.elapsed[-1] > _LONGEST_BY_DAY


def epidemic_curve(found: DataFit, *, by_week: bool | None = None) -> Chart:
    series, spacing = found.series, spacing_of(found.series)
    daily = can_be_by_day(series)
    weekly = daily and (is_usually_by_week(series) if by_week is None else by_week)
    width = spacing * np.ceil((series.elapsed[-1] + spacing) / spacing / _MOST_BARS)
    if weekly or daily:
        width = 7 if weekly else 1
    times, cases, width = new = incidence_of(series, width, from_monday=weekly and series.dated)
    half = width / 2 * (0.86 if times.size < 150 else 1)
    estimated = estimated_part(series, new)
    left, right, reported = times - half, times + half, cases - estimated
    corners = np.column_stack((left, 0 * cases, right, reported))
    bars = [Boxes("New cases", corners[(estimated == 0) | (np.abs(reported) > 1e-6)], [_BARS])]
    if estimated.any():
        corners = np.column_stack((left, reported, right, cases))
        bars.append(Boxes("Estimated", corners[estimated != 0], [_ESTIMATED_BARS]))
    lines = []
    if daily and not weekly:
        lines.append(Line("7-day mean", times, running_mean(cases), colours.MEAN))
    for wave in found.waves or (found,):
        if isinstance(fit := wave.fit, TanhFit):
            elapsed = np.linspace(0, fit.saturation_step, POINTS)
            # A point's count is that at the end of its bar.
            x = wave.series.times[0] + elapsed + coverage_of(series).reach
            lines.append(
                Line("Fitted rate", x, fit.rate_at(elapsed) * width, colours.FIT, "dashed")
            )
    if estimated.any():
        lines.append(key_line("Estimated", _ESTIMATED_BARS))
    markers = [
        Marker(BORDER, float(each.series.times[0]), colours.PEAK) for each in found.waves[1:]
    ]
    label = f"New cases {_per(width, series.unit)}"
    boxes = tuple(each for each in bars if each.corners.size)
    chart = Chart("", label, lines=tuple(lines), markers=tuple(markers), boxes=boxes)
    return over_time(series, chart)


def _per(width: float, unit: str) -> str:
    if unit == "days" and width == 7:
        return "a week"
    return f"a {unit.removesuffix('s')}" if width == 1 else f"in {width:.3g} {unit}"


def reproduction_chart(found: ReproductionNumbers) -> Chart:
    x, reliable = found.times, found.reliable
    if not x.size:
        return Chart("", "", why_empty="The data are shorter than the serial interval.")
    # The prior's wide range in a week without cases would squash all else flat.
    top = 1.15 * max(float(found.high[reliable].max(initial=0)), 2 if reliable.any() else 5)
    joined = np.convolve(~reliable, np.ones(3), "same")[: x.size] > 0
    lines = [
        Line("", x[[0, -1]], np.ones(2), colours.PEAK, "dashed", thin=True),
        Line("R, over the 7 days before", x, np.where(reliable, found.mean, np.nan), colours.MEAN),
    ]
    if not reliable.all():
        doubtful = np.where(joined & (found.mean <= top), found.mean, np.nan)
        lines.append(Line("Unreliable", x, doubtful, colours.BAND, "dotted"))
    band = Band("95 % interval", x, found.low.clip(max=top), found.high.clip(max=top), colours.BAND)
    return over_time(found.series, Chart("", "Reproduction number R(t)", (band,), tuple(lines)))
