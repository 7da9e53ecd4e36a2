"""The number ever infected, the three charts that are made from it, and R(t)."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from sim.analysis.intervals import band_label, band_of
from sim.analysis.tanh_fit import TanhFit
from sim.arrays import Floats
from sim.charts import colours
from sim.charts.chart import Band, Chart, Line, Marker
from sim.charts.ensemble.over_time import (
    NOT_YET,
    POINTS,
    THIS_RUN,
    ChartOverTime,
    Steps,
    mean_label,
    spaced,
)
from sim.engine.records import Curves
from sim.engine.states import EVER_INFECTED, State
from sim.results.reproduction_number import reproduction_over_time
from sim.results.result import ensemble_of, mean_and_rows

# New cases per single step are mostly noise, so the rate is averaged over stretches.
_RATE_STRETCHES = 50


class OutbreakChart(ChartOverTime):
    """The number ever infected. Its subclasses project that, or draw another column."""

    _column, _state = EVER_INFECTED, State.INFECTIOUS
    _y_label = "Ever infected (agents)"
    _rescaled = False

    @cached_property
    def _fit(self) -> TanhFit | None:
        fit = self._result.fit if self._result and self._column == EVER_INFECTED else None
        return fit if isinstance(fit, TanhFit) else None

    def _run_lines(self, run: Curves, length: int) -> list[Line]:
        steps = self._steps_up_to(run.last_step, length)
        x, y = self._project(steps, run.at(self._column, steps).astype(np.float64))
        return [Line(THIS_RUN, x, y, colours.STATE_COLOURS[self._state])]

    def _steps_up_to(self, last: int, length: int) -> Steps:
        steps = self._spaced(length)
        return np.union1d(steps[steps <= last], [last])

    def _ensemble_chart(self) -> Chart:
        chart, result = self._axes(), self._result
        if self._rescaled and not self._fit:
            why = result.warning if result else NOT_YET
            return replace(chart, why_empty=f"This view needs a fit. {why}")
        if not result:
            return chart
        steps = self._spaced(int(result.steps[-1]))
        mean, counts = mean_and_rows(result, self._column, steps)
        x, y = self._project(steps, counts)
        lines = [Line(mean_label(result), x, self._project(steps, mean)[1], colours.MEAN)]
        if len(result.runs) > 1 and x.size:
            low, high = band_of(y)
            chart = replace(chart, bands=(Band(band_label(len(y)), x, low, high, colours.BAND),))
        if self._fit:
            fitted = self._fitted(self._fit, np.linspace(0, self._fit.saturation_step, POINTS))
            lines.append(Line("tanh fit", *fitted, colours.FIT, "dashed"))
            chart = replace(chart, markers=self._markers(self._fit))
        return replace(chart, lines=tuple(lines))

    def _axes(self) -> Chart:
        return Chart(self._time_label, self._y_label)

    def _spaced(self, length: int) -> Steps:
        return spaced(length)

    def _project(self, steps: Floats | Steps, counts: Floats) -> tuple[Floats, Floats]:
        """Turn cumulative counts, of one run or a row for each, into this view's x and y."""
        return self._x(steps), counts

    def _fitted(self, fit: TanhFit, steps: Floats) -> tuple[Floats, Floats]:
        return self._project(steps, fit.counts_at(steps))

    def _markers(self, fit: TanhFit) -> tuple[Marker, ...]:
        def x(step: float) -> float:
            return float(self._x(np.array(step)))

        markers = [Marker("Peak rate", x(fit.peak_rate_step), colours.PEAK, "dashed")]
        if fit.knee is not None:
            markers.append(Marker("Knee Λ", x(fit.knee), colours.KNEE))

        return tuple(markers)


class RateChart(OutbreakChart):
    def _axes(self) -> Chart:
        return Chart(self._time_label, f"New cases (agents per {self.time_unit.removesuffix('s')})")

    def _spaced(self, length: int) -> Steps:
        return spaced(length, _RATE_STRETCHES)

    def _steps_up_to(self, last: int, length: int) -> Steps:
        steps = self._spaced(length)
        return steps[steps <= last]  # a part of a stretch would make the rate's tip jump about

    def _project(self, steps: Floats | Steps, counts: Floats) -> tuple[Floats, Floats]:
        x = self._x(steps)
        return (x[:-1] + x[1:]) / 2, np.diff(counts) / np.diff(x)

    def _fitted(self, fit: TanhFit, steps: Floats) -> tuple[Floats, Floats]:
        return self._x(steps), fit.rate_at(steps) / self._time_per_step


class RescaledChart(OutbreakChart):
    _y_label, _rescaled = "Rescaled cases I* (no unit)", True

    def _axes(self) -> Chart:
        return Chart("Rescaled time ñ (no unit)", self._y_label)

    def _spaced(self, length: int) -> Steps:
        return spaced(round(self._fit.saturation_step) if self._fit else length)

    def _x(self, steps: Floats | Steps) -> Floats:
        return self._fit.rescale_times(steps) if self._fit else super()._x(steps)

    def _project(self, steps: Floats | Steps, counts: Floats) -> tuple[Floats, Floats]:
        return self._x(steps), self._fit.rescale_counts(counts) if self._fit else counts


class CostChart(RescaledChart):
    _y_label = "Cost J* = I* − ñ (no unit)"

    def _project(self, steps: Floats | Steps, counts: Floats) -> tuple[Floats, Floats]:
        x, y = super()._project(steps, counts)
        return x, y - x

    def _markers(self, fit: TanhFit) -> tuple[Marker, ...]:
        x = float(self._x(np.array(fit.measured_knee)))
        return *super()._markers(fit), Marker("Measured knee", x, colours.KNEE, "dotted")


class ReproductionChart(ChartOverTime):
    def _ensemble_chart(self) -> Chart:
        chart = Chart(f"Time of infection ({self.time_unit})", "Others infected by a case")
        if not self._result:
            return replace(chart, why_empty=NOT_YET)
        counted = reproduction_over_time(ensemble_of(self._result).transmissions())
        if counted.steps.size < 2:
            return replace(chart, why_empty="There are too few cases to count. Use more runs.")
        x, y = self._x(counted.steps), counted.numbers
        closed = y.size if counted.complete.all() else int(np.argmin(counted.complete))
        lines = [
            Line(f"Mean over {self._result.size_in_words}", x[:closed], y[:closed], colours.MEAN)
        ]
        if closed < y.size:
            rest = slice(max(closed - 1, 0), None)
            lines.append(Line("Too low: cases cut off", x[rest], y[rest], colours.BAND, "dotted"))
        ends = self._x(self._result.steps[[0, -1]])
        lines.append(Line("Grows above 1", ends, np.ones(2), colours.KNEE, "dashed", thin=True))
        return replace(chart, lines=tuple(lines))
