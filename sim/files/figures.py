"""Charts as picture files, drawn by matplotlib."""

import textwrap
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sim.analysis.tanh_fit import TanhFit
from sim.charts.chart import BAND_OPACITY, Chart
from sim.charts.outbreak import OutbreakChart, View
from sim.storage import atomic_write
from sim.studies.quantities import QUANTITIES
from sim.studies.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADLINE = ("alpha", "beta", "saturation_step", "knee", "r_squared")


def write_figure(result: Result, path: Path) -> None:
    """Every view of the ensemble on one page, under its name and numbers."""
    # Imported late, as it takes long to load; and without pyplot, which is not safe in threads.
    from matplotlib.figure import Figure

    charts = [OutbreakChart(view, result.scenario, result).ensemble for view in View]
    charts = [chart for chart in charts if not chart.why_empty] or charts[:1]
    rows = (len(charts) + 1) // 2
    height = 3.3 * rows + 1.7
    figure = Figure(figsize=(10, height))
    figure.subplots_adjust(0.08, 1.0 / height, 0.97, 1 - 1.1 / height, wspace=0.22, hspace=0.25)
    legend: dict[str, Any] = {}
    for place, chart in enumerate(charts, start=1):
        axes = figure.add_subplot(rows, 2, place)
        _draw(chart, axes)
        handles, labels = axes.get_legend_handles_labels()
        legend.update(zip(labels, handles, strict=True))
    if legend:
        figure.legend(handles=legend.values(), loc="lower center", ncols=6, frameon=False)
    title = textwrap.shorten(result.scenario.name, 80, placeholder="…")
    figure.text(0.08, 1 - 0.4 / height, title, size=15, weight="bold", parse_math=False)
    figure.text(0.08, 1 - 0.52 / height, _caption(result), va="top", color="#3A4452")
    with atomic_write(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format="png", dpi=150)


def _caption(result: Result) -> str:
    parts = [f"{result.size_in_words}, seed {result.scenario.run.seed}"]
    if isinstance(result.fit, TanhFit):
        for quantity in QUANTITIES:
            value = result.numbers[quantity.key]
            if quantity.key in _HEADLINE and value is not None:
                unit = f" {quantity.unit(result.time_unit)}".rstrip()
                symbol = quantity.symbol.replace("N_S", "$N_S$")
                parts.append(f"{symbol} = {quantity.show(value, result.time_per_step)}{unit}")
    return "\n".join(["     ".join(parts), *textwrap.wrap(result.warning, 125)])


def _draw(chart: Chart, axes: "Axes") -> None:
    for band in chart.bands:
        colour = band.colour.on_light
        axes.fill_between(
            band.x, band.low, band.high, color=colour, alpha=BAND_OPACITY, lw=0, label=band.label
        )
    for line in chart.lines:
        axes.plot(line.x, line.y, color=line.colour.on_light, ls=line.dashes, label=line.label)
    for marker in chart.markers:
        colour = marker.colour.on_light
        axes.axvline(marker.x, color=colour, ls=marker.dashes, lw=1.1, label=marker.label)
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.margins(x=0)
    axes.grid(color="#E6E9EE")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
