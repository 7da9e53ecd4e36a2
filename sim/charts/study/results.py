"""A study's results: against its parameters with a power law, as a heat map, or as ranked bars."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim.analysis.power_law import PowerLaw
from sim.charts import colours
from sim.charts.chart import Boxes, Chart, Line, Marker, key_line
from sim.charts.colours import ramp, series_colours
from sim.charts.study.views import (
    MOST_CURVES,
    StudyView,
    axis_label,
    result_label,
    value_text,
    value_ticks,
)
from sim.engine.states import State
from sim.errors import InputError
from sim.registry import outputs_of
from sim.results.quantities import QUANTITIES
from sim.scenario.settings import parameter_in
from sim.scenario.varying import full_label
from sim.studies.sweeps.laws import Range, is_numeric, law_of, proposed_range, series
from sim.studies.sweeps.sensitivity import rank
from sim.studies.sweeps.study import Point, Study, seeks_a_law
from sim.typesetting import readable, subscripted

_MOST_WRITTEN_CELLS = 120


def place_in_chart(
    study: Study, view: StudyView, point: Point, quantity: str
) -> tuple[float, float] | None:
    """Where a point is drawn, in the views that draw it as one spot."""
    indices = [float(study.design.axes[key].index(point.values[key])) for key in study.design.axes]
    if view is StudyView.HEAT_MAP:
        return indices[0], indices[1]
    result = point.numbers[quantity]
    if view is not StudyView.LAW or result is None:
        return None
    return float(point.values[study.key]) if is_numeric(study, study.key) else indices[0], result


def law_text(law: PowerLaw, quantity: str, x_symbol: str) -> str:
    y_symbol = QUANTITIES[quantity].symbol or "y"
    margin = f" ± {(law.interval[1] - law.interval[0]) / 2:.2g}" if law.interval else ""
    power = f"{subscripted(x_symbol) or 'x'}^({law.exponent:.3f}{margin})"
    text = f"{y_symbol} = {readable(law.coefficient, 3)} · {power}"
    return text.replace("-", "−")


def law_chart(study: Study, quantity: str, within: Range | None) -> Chart:
    chart = Chart(axis_label(study, study.key), result_label(study, quantity))
    points = [point for point in study.points if point.numbers[quantity] is not None]
    if not points:
        return replace(chart, why_empty="No point has this result. The table says why.")
    lines = _result_lines(study, points, quantity)
    x, y = (np.concatenate([getattr(line, axis) for line in lines]) for axis in "xy")
    if not is_numeric(study, study.key):
        return replace(chart, lines=tuple(lines), x_ticks=value_ticks(study, study.key))
    if not seeks_a_law(study, quantity):
        return replace(chart, lines=tuple(replace(each, dashes="solid") for each in lines))
    markers = []
    if law := law_of(study, quantity, within):
        symbol = parameter_in(study.scenario, study.key).symbol.strip("×±")
        ends = np.geomspace(law.low, law.high, 50)
        lines.append(
            Line(law_text(law, quantity, symbol), ends, law.at(ends), colours.FIT, is_formula=True)
        )
    holds, fitted = proposed_range(study, quantity), series(study, quantity)[0]
    if holds and fitted.size and (holds[0] > fitted[0] or holds[1] < fitted[-1]):
        edge = holds[1] if holds[1] < fitted[-1] else holds[0]
        beyond = fitted[fitted > edge][0] if holds[1] < fitted[-1] else fitted[fitted < edge][-1]
        near = float(np.sqrt(edge * beyond))
        markers.append(Marker(f"The law breaks down near {near:.3g}", near, colours.PEAK, "dashed"))
    if (filling := outputs_of(study.scenario).filling_value(study)) and x.min() <= filling[
        1
    ] <= x.max():
        label = f"Circles fill the floor: {filling[0]} = {filling[1]:.4g}"
        markers.append(Marker(label, filling[1], colours.KNEE, "dotted"))
    log_x = bool(x.min() > 0)
    log_y = log_x and bool(y.min() > 0)
    return replace(chart, lines=tuple(lines), markers=tuple(markers), log_x=log_x, log_y=log_y)


def _result_lines(study: Study, points: Sequence[Point], quantity: str) -> list[Line]:
    def dots(label: str, group: Sequence[Point], colour: colours.Colour, joined: bool) -> Line:
        x, y = np.array([place_in_chart(study, StudyView.LAW, each, quantity) for each in group]).T
        low, high = np.array([each.intervals.get(quantity, (np.nan, np.nan)) for each in group]).T
        return Line(
            label, x, y, colour, "solid" if joined else "none", True, points=8, errors=(low, high)
        )

    if len(study.design.axes) == 2:
        key = list(study.design.axes)[1]
        values = [
            each for each in study.design.axes[key] if any(p.values[key] == each for p in points)
        ]
        values = values[:: -(-len(values) // MOST_CURVES)]
        return [
            dots(value_text(value), [at for at in points if at.values[key] == value], colour, True)
            for value, colour in zip(values, series_colours(len(values)), strict=True)
        ]
    bars = ", with 90 % ranges" if any(quantity in each.intervals for each in points) else ""
    groups = (
        (f"Ensembles of {study.scenario.run.replicates} runs{bars}", True, colours.MEAN),
        ("Unfinished or failed: not fitted", False, colours.STATE_COLOURS[State.INFECTIOUS]),
    )
    return [
        dots(label, group, colour, False)
        for label, sound, colour in groups
        if (group := [each for each in points if each.sound == sound])
    ]


def heat_map(study: Study, quantity: str) -> Chart:
    across, up = study.design.axes
    chart = Chart(
        axis_label(study, across), axis_label(study, up), title=result_label(study, quantity)
    )
    known = {
        point: value for point in study.points if (value := point.numbers[quantity]) is not None
    }
    if not known:
        return replace(chart, why_empty="No point has this result. The table says why.")
    values = np.array(list(known.values()))
    low, high = float(values.min()), float(values.max())
    by_ratio = low > 0 and high > 20 * low
    scaled = np.log(values) if by_ratio else values
    fills = [ramp(share) for share in (scaled - scaled.min()) / (np.ptp(scaled) or 1)]
    middles = np.array(
        [place_in_chart(study, StudyView.HEAT_MAP, each, quantity) for each in known]
    )
    texts = [
        f"{value:.{0 if abs(value) >= 100 else 2}f}{'' if each.sound else '*'}"
        for each, value in known.items()
    ]
    written = texts if len(study.design.points) <= _MOST_WRITTEN_CELLS else ()
    cells = Boxes("", np.hstack((middles - 0.5, middles + 0.5)), fills, written)
    levels = np.geomspace(low, high, 5) if by_ratio else np.linspace(low, high, 5)
    keys = [
        replace(key_line(f"{level:.4g}", ramp(place / 4), "none"), points=9)
        for place, level in enumerate(levels)
    ]
    if not all(each.sound for each in known):
        keys.append(replace(key_line("* unfinished or failed", colours.BAND, "none"), points=0.1))
    x_ticks, y_ticks = value_ticks(study, across), value_ticks(study, up)
    return replace(chart, boxes=(cells,), lines=tuple(keys), x_ticks=x_ticks, y_ticks=y_ticks)


def ranking_chart(study: Study, quantity: str) -> Chart:
    try:
        ranking = rank(study, quantity)
    except InputError as error:
        return Chart("", "", why_empty=str(error))
    morris = study.design.method == "morris"
    what = "Mean effect μ* on" if morris else "Total Sobol index of"
    x_label = f"{what}: {result_label(study, quantity) if morris else QUANTITIES[quantity].label}"
    corners, ticks, lines = [], [], []
    for height, each in enumerate(reversed(ranking.influences)):
        corners.append((0, height - 0.35, each.importance, height + 0.35))
        way = ""
        if morris and abs(each.detail) > each.importance / 2:
            way = " ↑" if each.detail > 0 else " ↓"
        ticks.append((float(height), full_label(study.scenario, each.key) + way))
        reach = np.array([max(each.importance - each.margin, 0), each.importance + each.margin])
        label = f"90 % range, from {ranking.samples} samples"
        lines.append(Line(label, reach, np.full(2, height), colours.MEAN, thin=True))
    bars = Boxes("", np.array(corners), [ramp(0.25)] * len(corners))
    title = "The share of the variation that each has a part in"
    if morris:
        title = "↑ raises the result, ↓ lowers it"
    return Chart(x_label, "", lines=tuple(lines), boxes=(bars,), y_ticks=tuple(ticks), title=title)
