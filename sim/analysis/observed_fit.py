"""The scaling analysis of observed counts, with the reasons to doubt it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from sim.analysis.coverage import coverage_of, notes_on
from sim.analysis.incidence import incidence_of, running_mean
from sim.analysis.series import Series
from sim.analysis.tanh_fit import NoFit, TanhFit, fit_tanh
from sim.analysis.wave_borders import wave_borders
from sim.arrays import Floats

POOR_R_SQUARED = 0.98
_STILL_RISING_SHARE = 0.3
_BINS = 200
_SMALLEST_WAVE = 0.12
_TIMES = ("saturation_step", "peak_rate_step", "knee", "measured_knee")


@dataclass(frozen=True, eq=False)
class DataFit:
    """The scaling analysis of observed counts. `fit_series` gives it.

    Attributes:
        series: The data.
        fit: The fit, or the reason why there is none.
        warnings: What a reader of the numbers has to know.
        waves: A fit of its own for each wave, in order. Each begins at the point where the one
            before ends. A wave's own are empty.
    """

    series: Series
    fit: TanhFit | NoFit
    warnings: tuple[str, ...]
    waves: tuple["DataFit", ...] = ()

    @property
    def highest_rate(self) -> tuple[float, float]:
        """When new cases were seen to come fastest, and how fast. Days count by a 7-day mean."""
        new = incidence_of(self.series)
        by_day = self.series.unit == "days" and new.width == 1 and new.cases.size >= 14
        rate = running_mean(new.rate) if by_day else new.rate
        at = int(np.nanargmax(rate))
        return float(new.times[at]), float(rate[at])

    def when(self, key: str) -> str | None:
        """Put one of the fit's times on the data's own axis.

        Args:
            key: Such as "knee".

        Returns:
            A date or a number, as text; None if the fit has no such time.
        """
        elapsed = getattr(self.fit, key, None)
        if elapsed is None:
            return None
        return self.series.when(self.series.times[0] + elapsed, exactly=False)

    def summary(self) -> dict[str, Any]:
        """The results as plain values, as in summary.json."""
        series, total = self.series, float(self.series.cumulative[-1])
        return {
            "name": series.name,
            "time_column": series.time_name,
            "value_column": series.value_name,
            "points": series.times.size,
            "first": series.when(series.times[0]),
            "last": series.when(series.times[-1]),
            "total": int(total) if total.is_integer() else total,
            "estimated_cases": round(coverage_of(series).estimated_cases, 1),
            "counts": "new" if series.are_new else "cumulative",
            "time_unit": series.unit,
            **_numbers(self),
            "notes": notes_on(series),
            "waves": [_wave_summary(each, series) for each in self.waves],
        }


def _numbers(found: DataFit) -> dict[str, Any]:
    return {
        **{key: getattr(found.fit, key, None) for key in ("alpha", "beta", *_TIMES, "r_squared")},
        "dates": {key: found.when(key) for key in _TIMES} if found.series.dated else None,
        "no_fit_reason": found.fit.reason if isinstance(found.fit, NoFit) else None,
        "warnings": list(found.warnings),
    }


def _wave_summary(wave: DataFit, whole: Series) -> dict[str, Any]:
    series, (time, rate) = wave.series, wave.highest_rate
    # As reported, so that the waves add up to the total.
    first, last = np.searchsorted(whole.times, series.times[[0, -1]])
    cases = float(whole.cumulative[last] - (whole.cumulative[first] if first else 0))
    return {
        "first": series.when(series.times[0]),
        "last": series.when(series.times[-1]),
        "cases": int(cases) if cases.is_integer() else cases,
        "highest_rate": rate,
        "highest_rate_at": series.when(time, exactly=False),
        **_numbers(wave),
    }


def fit_series(series: Series, borders: Sequence[float] | None = None) -> DataFit:
    """Fit α, β and the knee to observed counts: to the whole, and to each wave.

    Args:
        series: The counts.
        borders: The times between the waves, on the axis of the series' times. If they are left
            out, they are found.

    Returns:
        The fit, with times counted from the first point, and the reasons to doubt it.
    """
    reports = coverage_of(series).fitted_rows
    times, last = reports.times, reports.times.size - 1
    chosen = wave_borders(series) if borders is None else borders
    edges = sorted({0, last, *(int(np.abs(times - each).argmin()) for each in chosen)})
    whole = _fit_of(series, len(edges) - 1, is_over=False)
    if len(edges) <= 2:
        return replace(whole, waves=(whole,))
    so_far = replace(reports, values=reports.cumulative, are_new=False, notes=())
    waves = (
        _fit_of(so_far.between(times[start], times[end]), 1, is_over=end < last)
        for start, end in pairwise(edges)
    )
    return replace(whole, waves=tuple(waves))


def _fit_of(series: Series, waves: int, *, is_over: bool) -> DataFit:
    reports = coverage_of(series).fitted_rows
    fit = fit_tanh(reports.cumulative, reports.elapsed)
    if isinstance(fit, NoFit):
        falls = series.cumulative[-1] < series.cumulative[0]
        fit = NoFit("The curve ends lower than it begins.") if falls else fit
        return DataFit(series, fit, (f"No fit. {fit.reason}",))
    rate = smooth_rate(reports)
    remedy = "Read the fit of each wave instead." if waves > 1 else "Put a border between them."
    warnings = shape_warnings(fit, waves if waves > 1 else len(wave_borders(series)) + 1, remedy)
    if reports.cumulative.max() - fit.last_count > 0.1 * (fit.last_count - fit.first_count):
        warnings.append("The curve falls well below its highest value, so it is hardly cumulative.")
    if rate[-1] > _STILL_RISING_SHARE * rate.max() and not is_over:
        warnings.append(
            "The curve is still rising. The fit takes the last count as the final size, so α, β "
            "and the knee will change. Use the forecast."
        )
    return DataFit(series, fit, tuple(warnings))


def shape_warnings(fit: TanhFit, waves: int, remedy_for_waves: str) -> list[str]:
    """Why a tanh does not describe a curve, be it observed or simulated."""
    warnings = []
    if waves > 1:
        warnings.append(
            f"There seem to be {waves} waves, and the fit is for one. {remedy_for_waves}"
        )
    if fit.r_squared < POOR_R_SQUARED:
        warnings.append(poor_fit_warning(fit.r_squared))
    elif fit.beta >= 1:
        warnings.append("New cases come fastest at the very start, so the curve is only half an S.")
    return warnings


def poor_fit_warning(r_squared: float) -> str:
    shown = f"{r_squared:.3f}".replace("-", "−")
    return (
        f"The fit is poor (R² = {shown}): the curve is not a simple S, so α, β and the knee say "
        "little about it."
    )


def smooth_rate(series: Series) -> Floats:
    """New cases in equal stretches of the time until the last point, with the noise smoothed."""
    times, counts = series.elapsed, series.cumulative
    # Reports have a weekly rhythm.
    rhythm = 3.0 * series.dated * (np.ptp(_stretches(times, counts)) > 28)
    blur = max(1.5 * float(np.median(np.diff(times))), rhythm)
    return blurred_rate(times, counts, blur, noisy=bool((counts == counts.round()).all()))


def blurred_rate(times: Floats, counts: Floats, blur: float, *, noisy: bool) -> Floats:
    """The same, smoothed over at least `blur`; and further if the cases are few and `noisy`."""
    from scipy.ndimage import gaussian_filter1d  # imported late: it takes long to load

    edges = _stretches(times, counts)
    noise = noisy * 0.5 * _BINS / max(counts[-1] - counts[0], 25) ** 0.4
    width = min(max(blur / (edges[1] - edges[0]), noise, 2), _BINS / 6)
    rate = np.diff(np.interp(edges, times, counts))
    return np.asarray(gaussian_filter1d(rate, width, mode="reflect"))


def _stretches(times: Floats, counts: Floats) -> Floats:
    begins = times[max(int(np.argmax(counts > counts[0])) - 1, 0)]
    ends = times[np.argmax(counts == counts[-1])]
    # A long level tail would leave the outbreak itself only a few bins.
    return np.linspace(begins, min(times[-1], 2 * ends - begins), _BINS + 1)


def count_waves(rate: Floats) -> int:
    """Peaks with a dip to half their height between them."""
    # scipy.signal could find them, but takes half a second to load, before the first result.
    waves, peak, dip, smallest = 0, 0.0, 0.0, _SMALLEST_WAVE * rate.max()
    for value in (*rate.clip(0).tolist(), 0):
        if value < peak / 2:
            waves, peak, dip = waves + (peak >= smallest), 0, value
        dip = min(dip, value)
        peak = max(peak, value) if value > 2 * dip else peak
    return int(waves)
