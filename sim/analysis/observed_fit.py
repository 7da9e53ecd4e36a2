"""The scaling analysis of observed counts, with the reasons to doubt it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sim.analysis.series import Series
from sim.analysis.tanh_fit import Floats, NoFit, TanhFit, fit_tanh

_POOR_R_SQUARED = 0.98
_STILL_RISING_SHARE = 0.3
_BINS = 200
_SMALLEST_WAVE = 0.12
_TIMES = ("saturation_step", "peak_rate_step", "knee", "measured_knee")


@dataclass(frozen=True, eq=False)
class DataFit:
    series: Series
    fit: TanhFit | NoFit
    warnings: tuple[str, ...]

    def when(self, key: str) -> str | None:
        """One of the fit's times, such as "knee", as a date or on the data's own axis."""
        elapsed = getattr(self.fit, key, None)
        return (
            None
            if elapsed is None
            else self.series.when(self.series.times[0] + elapsed, exactly=False)
        )

    def summary(self) -> dict[str, Any]:
        series, total = self.series, float(self.series.cumulative[-1])
        numbers = {
            key: getattr(self.fit, key, None) for key in ("alpha", "beta", *_TIMES, "r_squared")
        }
        return {
            "name": series.name,
            "points": series.times.size,
            "first": series.when(series.times[0]),
            "last": series.when(series.times[-1]),
            "total": int(total) if total.is_integer() else total,
            "counts": "new" if series.are_new else "cumulative",
            "time_unit": series.unit,
            **numbers,
            "dates": {key: self.when(key) for key in _TIMES} if series.dated else None,
            "no_fit_reason": self.fit.reason if isinstance(self.fit, NoFit) else None,
            "warnings": list(self.warnings),
            "notes": list(filter(None, (*series.notes, series.corrections()))),
        }


def fit_series(series: Series) -> DataFit:
    """Fit α, β and the knee to observed counts. Times count from the first point."""
    fit = fit_tanh(series.cumulative, series.elapsed)
    if isinstance(fit, NoFit):
        falls = series.cumulative[-1] < series.cumulative[0]
        fit = NoFit("The curve ends lower than it begins.") if falls else fit
        return DataFit(series, fit, (f"No fit. {fit.reason}",))
    rate, warnings = smooth_rate(series), []
    if (waves := count_waves(rate)) > 1:
        warnings.append(
            f"There seem to be {waves} waves, and the fit is for one. Choose a range over it."
        )
    elif series.cumulative.max() - fit.last_count > 0.1 * (fit.last_count - fit.first_count):
        warnings.append("The curve falls well below its highest value, so it is hardly cumulative.")
    if rate[-1] > _STILL_RISING_SHARE * rate.max():
        warnings.append(
            "The curve is still rising. The fit takes the last count as the final size, so α, β "
            "and the knee will change. Use the forecast."
        )
    if fit.r_squared < _POOR_R_SQUARED:
        warnings.append(f"The fit is poor (R² = {fit.r_squared:.3f}): the curve is not a simple S.")
    return DataFit(series, fit, tuple(warnings))


def smooth_rate(series: Series) -> Floats:
    """New cases in equal stretches of the time until the last point, with the noise smoothed."""
    from scipy.ndimage import gaussian_filter1d  # imported late: it takes long to load

    times, counts = series.elapsed, series.cumulative
    begins = times[max(int(np.argmax(counts > counts[0])) - 1, 0)]
    ends = times[np.argmax(counts == counts[-1])]
    # A long level tail would leave the outbreak itself only a few bins.
    edges = np.linspace(begins, min(times[-1], 2 * ends - begins), _BINS + 1)
    spacing = float(np.median(np.diff(times)))
    # Reports have a weekly rhythm, and few cases are noisy however they are reported.
    blur = max(1.5 * spacing, 3.0 * series.dated * (edges[-1] - begins > 28)) / (
        edges[1] - edges[0]
    )
    noisy = (
        0.5
        * _BINS
        / max(counts[-1] - counts[0], 25) ** 0.4
        * bool((counts == counts.round()).all())
    )
    rate = np.diff(np.interp(edges, times, counts))
    return np.asarray(gaussian_filter1d(rate, min(max(blur, noisy, 2), _BINS / 6), mode="reflect"))


def count_waves(rate: Floats) -> int:
    """Peaks with a dip to half their height between them."""
    from scipy.signal import find_peaks

    _, peaks = find_peaks([0, *rate.clip(0), 0], height=_SMALLEST_WAVE * rate.max(), prominence=0)
    return int((peaks["prominences"] > peaks["peak_heights"] / 2).sum())
