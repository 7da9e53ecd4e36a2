"""A study's curves: raw, rescaled, collapsed and predicted."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from sim.analysis.tanh_fit import TanhFit
from sim.arrays import Floats
from sim.charts import colours
from sim.charts.chart import Chart, Line, Marker, key_line
from sim.charts.colours import series_colours
from sim.charts.study.views import MOST_CURVES, StudyView, point_label
from sim.scenario.derived import has_disease
from sim.studies.sweeps.laws import Prediction
from sim.studies.sweeps.study import Point, Study, time_unit_of

_RESCALED_TIME = "Rescaled time ñ (no unit)"
_N = np.linspace(-1, 1, 201)


def _some(points: Sequence[Point]) -> list[Point]:
    chosen = np.unique(np.linspace(0, len(points) - 1, min(len(points), MOST_CURVES)).round())
    return [points[int(place)] for place in chosen]


def raw_chart(study: Study) -> Chart:
    scenario, points = study.scenario, _some(study.points)
    lines = tuple(
        Line(point_label(study, point), point.steps, point.counts, colour)
        for point, colour in zip(points, series_colours(len(points)), strict=True)
    )
    y_label = "Ever infected (agents)" if has_disease(scenario) else "Arrived (agents)"
    chart = Chart(f"Time ({time_unit_of(study)})", y_label, lines=lines)
    # Curves of very different sizes can be seen together only on logarithmic axes.
    ends = np.array([(line.x[-1], line.y[-1]) for line in lines if line.x.size] or [(0, 0)])
    log_x, log_y = ((ends.min(axis=0) > 0) & (ends.max(axis=0) > 30 * ends.min(axis=0))).tolist()
    return replace(chart, log_x=log_x, log_y=log_y)


def fitted_chart(study: Study, view: StudyView) -> Chart:
    shapes: dict[StudyView, tuple[str, Callable[[TanhFit], Floats]]] = {
        StudyView.RESCALED: ("Rescaled cases I*", lambda fit: np.tanh(fit.alpha * (_N + fit.beta))),
        StudyView.COLLAPSE: ("tanh(αñ)", lambda fit: np.tanh(fit.alpha * _N)),
        StudyView.COST: ("Cost J* = I* − ñ", lambda fit: np.tanh(fit.alpha * (_N + fit.beta)) - _N),
        StudyView.COST_CENTRED: ("Cost J* with β = 0", lambda fit: np.tanh(fit.alpha * _N) - _N),
    }
    name, shape = shapes[view]
    points = _some([point for point in study.points if point.fit])
    lines = []
    for point, colour in zip(points, series_colours(len(points)), strict=True):
        label, fit = point_label(study, point), point.fit
        assert fit is not None
        if view is StudyView.RESCALED:
            lines.append(Line(label, fit.rescaled_times, fit.rescaled_counts, colour))
            lines.append(Line(label, _N, shape(fit), colour, "dashed", True, "tanh fits"))
        else:
            lines.append(Line(label, _N, shape(fit), colour))
    if view is StudyView.RESCALED:
        lines.append(key_line("tanh fits", colours.BAND, "dashed", thin=True))
    why_empty = "" if points else "This view needs a fit, and no point has one. The table says why."
    return Chart(_RESCALED_TIME, f"{name} (no unit)", lines=tuple(lines), why_empty=why_empty)


def prediction_chart(prediction: Prediction, time_unit: str) -> Chart:
    fit = prediction.fit
    steps = np.linspace(0, fit.saturation_step, 200)
    markers = [Marker("Peak rate", fit.peak_rate_step, colours.PEAK, "dashed")]
    markers += [Marker("Knee Λ", fit.knee, colours.KNEE)] if fit.knee is not None else []
    line = Line("Predicted", steps, fit.counts_at(steps), colours.FIT)
    return Chart(
        f"Time ({time_unit})", "Ever infected (agents)", lines=(line,), markers=tuple(markers)
    )
