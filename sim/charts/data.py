"""Observed counts with their fit, their forecast or a calibrated model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sim.analysis.coverage import coverage_of
from sim.analysis.forecast import Forecast
from sim.analysis.intervals import band_label
from sim.analysis.observed_fit import DataFit
from sim.analysis.series import Series
from sim.analysis.tanh_fit import TanhFit
from sim.arrays import Floats
from sim.charts import colours
from sim.charts.chart import Band, Chart, Line, Marker, Period, date_ticks, key_line
from sim.charts.colours import Colour
from sim.charts.ensemble.over_time import POINTS
from sim.engine.states import State
from sim.optimisation.calibration import Calibration

DATA = colours.STATE_COLOURS[State.SUSCEPTIBLE]
_MOST_DOTS = 400
_CASES = "Cases so far"
_RESCALED = "Rescaled time ñ (no unit)", "Rescaled cases I* (no unit)"


def _dots(label: str, x: Floats, y: Floats, colour: Colour) -> Line:
    shown = np.unique(np.linspace(0, x.size - 1, _MOST_DOTS).round().astype(int))
    return Line(label, x[shown], y[shown], colour, "none", points=5 if x.size < 150 else 3.5)


def _data_label(series: Series) -> str:
    return "Data, with gaps estimated" if coverage_of(series).estimated_cases else "Data"


def over_time(series: Series, chart: Chart) -> Chart:
    """The chart with the series' own time axis."""
    if not series.dated:
        return replace(chart, x_label=f"Time ({series.unit})")
    x = np.concatenate(
        [*(line.x for line in chart.lines), *(each.corners[:, 2] for each in chart.boxes)]
    )
    years = dict.fromkeys(series.when(each)[:4] for each in (x.min(), x.max()))
    label = f"Date ({' to '.join(years)})"
    return replace(chart, x_label=label, x_ticks=date_ticks(x.min(), x.max()), dated=True)


def fit_chart(found: DataFit, whole: Series | None = None) -> Chart:
    """With the `whole` series, the points outside the fitted range are shown too."""
    series, fit, whole = coverage_of(found.series).fitted_rows, found.fit, whole or found.series
    is_cut, whole = whole.times.size > found.series.times.size, coverage_of(whole).fitted_rows
    start = series.times[0]
    earlier = np.interp(start, whole.times, whole.cumulative) - series.cumulative[0]
    lines = [_dots(_data_label(found.series), series.times, series.cumulative + earlier, DATA)]
    markers = []
    if is_cut:
        outside = (whole.times < start) | (whole.times > series.times[-1])
        left_out = whole.times[outside], whole.cumulative[outside]
        lines.insert(0, _dots("Outside the range", *left_out, colours.FADED))
    if isinstance(fit, TanhFit):
        elapsed = np.linspace(0, fit.saturation_step, POINTS)
        fitted = fit.counts_at(elapsed) + earlier
        lines.append(Line("tanh fit", start + elapsed, fitted, colours.FIT, "dashed"))
        for label, at, colour in (
            ("Peak rate", fit.peak_rate_step, colours.PEAK),
            ("Knee Λ", fit.knee, colours.KNEE),
        ):
            if at is not None:
                is_knee = colour is colours.KNEE
                markers.append(Marker(label, start + at, colour, "solid" if is_knee else "dashed"))
    return over_time(series, Chart("", _CASES, lines=tuple(lines), markers=tuple(markers)))


def residual_chart(found: DataFit) -> Chart:
    series, fit = found.series, found.fit
    if not isinstance(fit, TanhFit):
        return Chart("", "", why_empty="There is no fit.")
    x = coverage_of(series).fitted_rows.times[: fit.residuals.size]
    gaps = fit.residuals * (fit.last_count - fit.first_count) / 2
    zero = Line("", x[[0, -1]], np.zeros(2), colours.FIT, "dashed", thin=True)
    return over_time(
        series, Chart("", "Data − fit (cases)", lines=(zero, _dots("", x, gaps, DATA)))
    )


def overlay_chart(fits: Mapping[str, TanhFit]) -> Chart:
    if not fits:
        return Chart(*_RESCALED, why_empty="Data sets with a fit, and simulations, appear here.")
    lines, x = [], np.linspace(-1, 1, POINTS)
    for (name, fit), colour in zip(fits.items(), colours.series_colours(len(fits)), strict=True):
        lines.append(_dots(name, fit.rescaled_times, fit.rescaled_counts, colour))
        lines.append(
            Line(name, x, np.tanh(fit.alpha * (x + fit.beta)), colour, "dashed", True, "tanh fits")
        )
    return Chart(
        *_RESCALED, lines=(*lines, key_line("tanh fits", colours.BAND, "dashed", thin=True))
    )


def forecast_chart(ahead: Forecast, whole: Series | None = None) -> Chart:
    """With the `whole` series, the later points that the forecast did not see are shown too."""
    series, whole = (coverage_of(each).reports for each in (ahead.series, whole or ahead.series))
    x, (middle, low, high) = series.times[0] + ahead.times, ahead.counts
    seen = np.searchsorted(whole.times, ahead.series.times[-1], side="right")
    # Before the peak, the top of the band would squash the data flat.
    top = 3 * whole.cumulative[-1] - 2 * whole.cumulative[0]
    lines = [_dots(_data_label(ahead.series), series.times, series.cumulative, DATA)]
    if whole.times.size > seen:
        hidden = whole.times[seen:], whole.cumulative[seen:]
        lines.append(_dots("Hidden from the forecast", *hidden, colours.FADED))
    curve = x[middle <= top], middle[middle <= top]
    lines.append(Line("Forecast", *curve, colours.FIT, "solid" if ahead.settled else "dotted"))
    band = Band("90 % interval", x, np.minimum(low, top), np.minimum(high, top), colours.FIT)
    chart = Chart("", _CASES, (band,), tuple(lines))
    if ahead.knee and ahead.settled:
        at, earliest, latest = (float(series.times[0] + each) for each in ahead.knee)
        knee = Marker("Knee Λ", at, colours.KNEE)
        when = Period("Its interval", earliest, latest, colours.KNEE)
        chart = replace(chart, markers=(knee,), periods=(when,))
    return over_time(series, chart)


def calibration_chart(calibration: Calibration) -> Chart:
    series, (mean, low, high) = calibration.series, calibration.counts
    x = series.times[0] + calibration.misfit.times
    lines = (
        _dots(_data_label(series), x, calibration.misfit.counts, DATA),
        Line("Calibrated model, mean", x, mean, colours.MEAN),
    )
    band = Band(band_label(calibration.best.run.replicates), x, low, high, colours.BAND)
    return over_time(series, Chart("", _CASES, (band,), lines))


def fit_caption(found: DataFit) -> str:
    fit, numbers = found.fit, ""
    if isinstance(fit, TanhFit):
        numbers = (
            f"α = {fit.alpha:.3f}    β = {fit.beta:.3f}    R² = {fit.r_squared:.4f}    "
            f"Peak rate: {found.when('peak_rate_step')}    Knee: {found.when('knee') or 'none'}"
        )
    return f"{numbers}\n{' '.join(found.warnings)}".strip()
