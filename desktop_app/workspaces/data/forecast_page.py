"""The forecast, with a slider that hides the later data from it."""

from functools import partial

from PySide6.QtCore import QSignalBlocker

from desktop_app.core.worker import Job, TaskRunner
from desktop_app.widgets.layout import row
from desktop_app.widgets.parts import Slider, Tile, label
from desktop_app.workspaces.data.data_sets import DataSets
from desktop_app.workspaces.data.page import DataPage
from sim import DataFit, Forecast, InputError, Series, forecast
from sim.analysis.coverage import coverage_of
from sim.charts.chart import Chart, Figure
from sim.charts.data import forecast_chart
from sim.export.data_folder import readable_forecast
from sim.export.table import cell_text

_INTERVAL = "The range below it is the 90 % interval."
_TILES = {
    "Final size": "How many cases there will have been in the end.",
    "Peak rate": "When new cases come fastest.",
    "Knee point": "When the outbreak is effectively over.",
}


class ForecastPage(DataPage):
    def __init__(self, data: DataSets) -> None:
        super().__init__(data)
        self.ahead: Forecast | None = None
        self._fit: DataFit | None = None
        self.runner = TaskRunner(self)
        self.runner.failed.connect(partial(self._show, None))
        self.tiles = {
            name: Tile(name, "", help_text, _INTERVAL) for name, help_text in _TILES.items()
        }
        self.slider = Slider("Data to use", 1)
        self._until = label()
        self._truth = label(role="muted")
        self.slider.setToolTip("Hide the later data, to see how the forecast would have done")
        self._until.setMinimumWidth(self.fontMetrics().horizontalAdvance("0000-00-00 "))
        self.slider.valueChanged.connect(self._ask)
        line = row(label("Use the data until"), (self.slider, 1), self._until, spacing=10)
        self.column.insertLayout(0, row(*self.tiles.values(), spacing=5))
        self.column.add(line, self._truth)

    def figure(self) -> Figure | None:
        ahead, chart = self.ahead, self.chart_view.as_seen()
        if not (ahead and chart):
            return None
        numbers = "    ".join(f"{name}: {a} ({b})" for name, a, b in readable_forecast(ahead).rows)
        return Figure(
            f"Forecast for {ahead.series.name}", (chart,), f"{numbers}\n{' '.join(ahead.warnings)}"
        )

    def ahead_of(self, fit: DataFit | None) -> Forecast | None:
        """The forecast, unless it is left over from other data."""
        return self.ahead if fit is self._fit else None

    def refresh(self) -> None:
        fit = self.data.reading.fit
        if fit and fit is self._fit:
            return
        self._fit = fit
        self.runner.cancel()
        self.slider.setEnabled(fit is not None)
        self._show(None, "Forecasting…" if fit else self.why_empty)
        if fit:
            with QSignalBlocker(self.slider):
                self.slider.setMaximum(fit.series.times.size - 1)
                self.slider.setValue(self.slider.maximum())
            self._ask(self.slider.value())

    def _ask(self, last: int) -> None:
        assert self._fit is not None
        series = self._fit.series
        self._until.setText(series.when(series.times[last], exactly=False))
        self._wanted = series.between(end=series.times[last])
        self.runner.submit(partial(self._compute, self._wanted))

    def _compute(self, series: Series, job: Job) -> None:
        if series is self._wanted:  # or the slider has moved on
            try:
                job.send(self._show, forecast(series), "")
            except InputError as error:
                job.send(self._show, None, error.brief)

    def _show(self, ahead: Forecast | None, why_not: str) -> None:
        self.ahead, fit = ahead, self._fit
        rows = readable_forecast(ahead).rows if ahead else [(name, "–", "") for name in _TILES]
        for name, value, interval in rows:
            self.tiles[str(name)].show_value(str(value), below=str(interval))
        self.warning.show_warnings(ahead.warnings if ahead else ())
        self.warning.show()  # it keeps its line, or the chart would jump under the slider
        chart = (
            forecast_chart(ahead, fit.series) if ahead and fit else Chart("", "", why_empty=why_not)
        )
        self.chart_view.show_chart(chart)
        self._truth.clear()
        if ahead and fit and ahead.series.times.size < fit.series.times.size:
            total = float(coverage_of(fit.series).reports.cumulative[-1])
            self._truth.setText(
                f"All the data give {cell_text(total)} cases, the peak at "
                f"{fit.when('peak_rate_step') or '–'} and the knee at {fit.when('knee') or '–'}."
            )
