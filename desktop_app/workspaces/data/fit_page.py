"""The fit of a data set, above the rows that it comes from and its residuals."""

import numpy as np

from desktop_app.views.charts.chart_view import ChartView
from desktop_app.widgets.layout import column, holding, row
from desktop_app.widgets.parts import Tile, label
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.data.data_sets import DataSets
from desktop_app.workspaces.data.page import DataPage
from sim.charts.chart import Chart, Figure
from sim.charts.data import fit_caption, fit_chart, residual_chart
from sim.export.table import Table
from sim.importers.case_counts.interpretation import Interpretation
from sim.results.quantities import QUANTITIES

_SHOWN = ("alpha", "beta", "peak_rate_step", "knee", "saturation_step", "r_squared")
_PREVIEW_ROWS, _PREVIEW_COLUMNS, _LOWER_HEIGHT = 200, 100, 175


class FitPage(DataPage):
    def __init__(self, data: DataSets) -> None:
        super().__init__(data)
        self.tiles = {
            key: Tile(QUANTITIES[key].label, QUANTITIES[key].symbol, QUANTITIES[key].help)
            for key in _SHOWN
        }
        self.tiles["saturation_step"].setToolTip("When the count first reaches its last value")
        self.preview, self.residuals = TableView("The file's rows"), ChartView(with_legend=False)
        self._understood = label(role="muted")
        self._rows = holding(column(self._understood, self.preview))
        below = row((self._rows, 1), (self.residuals, 1), spacing=16)
        for widget in (self._rows, self.residuals):
            widget.setFixedHeight(_LOWER_HEIGHT)
        self.column.insertLayout(0, row(*self.tiles.values(), spacing=5))
        self.column.add(below)
        self.chart_view.range_dragged.connect(self._take_range)

    def figure(self) -> Figure | None:
        fit, chart = self.data.reading.fit, self.chart_view.as_seen()
        if not (fit and chart):
            return None
        return Figure(fit.series.name, (chart, residual_chart(fit)), fit_caption(fit))

    def refresh(self) -> None:
        reading, fit = self.data.reading, self.data.reading.fit
        doubt = "several waves" if fit and len(fit.waves) > 1 else ""
        for key, tile in self.tiles.items():
            value, each = getattr(fit.fit, key, None) if fit else None, QUANTITIES[key]
            if fit and each.kind == "step" and value is not None:
                after = f"after {each.show(value)} {fit.series.unit}"
                tile.show_value(fit.when(key) or "", below=doubt or after, doubtful=bool(doubt))
            else:
                tile.show_value(each.show(value), below=doubt, doubtful=bool(doubt))
        self.preview.show_table(preview_of(reading.found) if reading.found else None)
        self.warning.show_warnings(fit.warnings if fit else ())
        # While a question is open, the rows are what helps to answer it.
        asking = bool(reading.found and not fit)
        for part in (self.chart_view, self.residuals, *self.tiles.values()):
            part.setVisible(not asking)
        self._rows.setMaximumHeight(1_000_000 if asking else _LOWER_HEIGHT)
        if not fit:
            self._understood.setText(self.why_empty if asking else "")
            self.chart_view.show_chart(Chart("", "", why_empty=self.why_empty))
            self.residuals.show_chart(Chart("", "", why_empty=" "))
            return
        series = fit.series
        ends = series.times[0], series.times[-1]
        self._understood.setText(
            f"{series.times.size:,} points from {' to '.join(map(series.when, ends))}"
        )
        self.chart_view.show_chart(fit_chart(fit, reading.whole))
        self.chart_view.show_range(ends)
        self.residuals.show_chart(residual_chart(fit))

    def _take_range(self, *ends: float) -> None:
        if whole := self.data.reading.whole:
            places = [int(np.abs(whole.times - end).argmin()) for end in ends]
            start, until = (
                "" if at == edge else whole.when(whole.times[at])
                for at, edge in zip(places, (0, whole.times.size - 1), strict=True)
            )
            self.data.choose(start=start, until=until)


def preview_of(found: Interpretation) -> Table:
    """The rows that pass the filter, with the chosen columns first."""
    chosen = {found.time: " (time)", found.value: " (cases)"}
    columns = sorted(found.table.columns, key=lambda each: each not in chosen)[:_PREVIEW_COLUMNS]
    rows = [
        (int(found.table.lines[place]), *(each.text(place)[:80] for each in columns))
        for place in found.rows[:_PREVIEW_ROWS]
    ]
    return Table(("Row", *(each.name + chosen.get(each, "") for each in columns)), rows)
