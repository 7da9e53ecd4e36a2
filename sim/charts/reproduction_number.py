"""The reproduction number over time, counted from who infected whom."""

from dataclasses import replace

import numpy as np

from sim.charts import colours
from sim.charts.chart import Chart, Line
from sim.charts.over_time import NOT_YET, ChartOverTime
from sim.engine.building.outbreaks import Outbreaks
from sim.results.reproduction_number import reproduction_over_time


class ReproductionChart(ChartOverTime):
    def _ensemble_chart(self) -> Chart:
        chart = Chart(f"Time of infection ({self.time_unit})", "Others infected by a case")
        if not self._result:
            return replace(chart, why_empty=NOT_YET)
        runs = self._result.runs
        counted = reproduction_over_time([runs.pooled()] if isinstance(runs, Outbreaks) else runs)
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
