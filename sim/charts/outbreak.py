"""A count that only rises: the arrivals, or the four views of the number ever infected."""

from dataclasses import replace

import numpy as np

from sim.analysis.intervals import band_label, band_of
from sim.analysis.tanh_fit import TanhFit
from sim.charts import colours
from sim.charts.chart import Band, Chart, Floats, Line, Marker
from sim.charts.over_time import (
    NOT_YET,
    POINTS,
    THIS_RUN,
    ChartOverTime,
    Steps,
    mean_label,
    spaced,
)
from sim.charts.view import View
from sim.engine.records import Curves
from sim.engine.states import EVER_INFECTED, State
from sim.results.result import Result, mean_and_rows
from sim.scenario.derived import is_building
from sim.scenario.model import Scenario

# New cases per single step are mostly noise, so the rate is averaged over stretches.
_RATE_STRETCHES = 50


class OutbreakChart(ChartOverTime):
    def __init__(
        self, view: View, scenario: Scenario, result: Result | None, time_unit: str = ""
    ) -> None:
        self._view = view
        self._column = "arrived" if view is View.ARRIVALS else EVER_INFECTED
        fit = result.fit if result and view is not View.ARRIVALS else None
        self._fit = fit if isinstance(fit, TanhFit) else None
        self._rescaled = view in (View.RESCALED, View.COST)
        super().__init__(scenario, result, time_unit)

    def _run_lines(self, run: Curves, length: int) -> list[Line]:
        steps = self._spaced(length)
        steps = steps[steps <= run.last_step]
        if self._view is not View.RATE:  # a part of a stretch would make the rate's tip jump about
            steps = np.union1d(steps, [run.last_step])
        x, y = self._project(steps, run.at(self._column, steps).astype(np.float64))
        state = colours.ARRIVED_AS if self._view is View.ARRIVALS else State.INFECTIOUS
        return [Line(THIS_RUN, x, y, colours.STATE_COLOURS[state])]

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
            lines.append(self._fitted_line(self._fit))
            chart = replace(chart, markers=self._markers(self._fit))
        return replace(chart, lines=tuple(lines))

    def _axes(self) -> Chart:
        x_label = "Rescaled time ñ (no unit)" if self._rescaled else self._time_label
        y_label = {
            View.ARRIVALS: "Arrived (agents)",
            View.RAW: "Ever infected (agents)",
            View.RESCALED: "Rescaled cases I* (no unit)",
            View.RATE: f"New cases (agents per {self.time_unit.removesuffix('s')})",
            View.COST: "Cost J* = I* − ñ (no unit)",
        }[self._view]
        return Chart(x_label, y_label)

    def _spaced(self, length: int) -> Steps:
        if self._rescaled and self._fit:
            length = round(self._fit.saturation_step)
        # A building's cases come by day, so anything but whole days would beat against that.
        days = round(length * self._time_per_step) if is_building(self.scenario) else 0
        stretches = days if days >= 4 else _RATE_STRETCHES
        return spaced(length, stretches if self._view is View.RATE else POINTS)

    def _x(self, steps: Floats | Steps) -> Floats:
        if self._rescaled and self._fit:
            return self._fit.rescale_times(steps)
        return super()._x(steps)

    def _project(self, steps: Floats | Steps, counts: Floats) -> tuple[Floats, Floats]:
        """Turn cumulative counts, of one run or a row for each, into this view's x and y."""
        x = self._x(steps)
        if self._view is View.RATE:
            return (x[:-1] + x[1:]) / 2, np.diff(counts) / np.diff(x)
        if self._rescaled and self._fit:
            y = self._fit.rescale_counts(counts)
            return x, y - x if self._view is View.COST else y
        return x, counts

    def _fitted_line(self, fit: TanhFit) -> Line:
        steps = np.linspace(0, fit.saturation_step, POINTS)
        if self._view is View.RATE:
            x, y = self._x(steps), fit.rate_at(steps) / self._time_per_step
        else:
            x, y = self._project(steps, fit.counts_at(steps))
        return Line("tanh fit", x, y, colours.FIT, "dashed")

    def _markers(self, fit: TanhFit) -> tuple[Marker, ...]:
        def x(step: float) -> float:
            return float(self._x(np.array(step)))

        markers = [Marker("Peak rate", x(fit.peak_rate_step), colours.PEAK, "dashed")]
        if fit.knee is not None:
            markers.append(Marker("Knee Λ", x(fit.knee), colours.KNEE))
        if self._view is View.COST:
            markers.append(Marker("Measured knee", x(fit.measured_knee), colours.KNEE, "dotted"))
        return tuple(markers)
