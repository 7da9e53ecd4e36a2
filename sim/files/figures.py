"""Charts as picture files, drawn by matplotlib."""

import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sim.charts.catalogue import chart_of, views_of
from sim.charts.chart import BAND_OPACITY, PERIOD_OPACITY, Band, Chart, Line, Marker, Part
from sim.charts.over_time import THIS_RUN
from sim.storage import atomic_write
from sim.studies.quantities import quantities_of
from sim.studies.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADLINE = ("alpha", "beta", "saturation_step", "knee", "r_squared")
_ROW_INCHES = 4.0


def write_figure(result: Result, path: Path) -> None:
    """Every view of the ensemble on one page, under its name and numbers."""
    charts = [
        chart_of(each, result.scenario, result).ensemble for each in views_of(result.scenario)
    ]
    shown = [chart for chart in charts if not chart.why_empty] or charts[:1]
    write_charts(shown, result.scenario.name, _caption(result), path)


def write_charts(charts: Sequence[Chart], title: str, caption: str, path: Path) -> None:
    # Imported late, as it takes long to load; and without pyplot, which is not safe in threads.
    from matplotlib.figure import Figure

    columns = len(charts) if len(charts) < 4 else 2 if len(charts) == 4 else 3
    rows = -(-len(charts) // columns)
    width, height = max(5.0 * columns, 11), _ROW_INCHES * rows + 1.0
    figure = Figure(figsize=(width, height))
    left = 0.85 / width
    figure.subplots_adjust(left, 1.3 / height, 1 - 0.25 / width, 1 - 1.1 / height, 0.24, 0.52)
    for place, chart in enumerate(charts, start=1):
        _draw(chart.without(chart.hidden), figure.add_subplot(rows, columns, place))
    title = textwrap.shorten(title, 80, placeholder="…")
    figure.text(left, 1 - 0.4 / height, title, size=15, weight="bold", parse_math=False)
    figure.text(left, 1 - 0.52 / height, caption, va="top", color="#3A4452")
    with atomic_write(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format="png", dpi=130)


def _caption(result: Result) -> str:
    parts = [f"{result.size_in_words}, seed {result.scenario.run.seed}"]
    for quantity in quantities_of(result.scenario):
        value = result.numbers[quantity.key]
        if quantity.key in _HEADLINE and value is not None:
            unit = f" {quantity.unit(result.time_unit)}".rstrip()
            symbol = quantity.symbol.replace("N_S", "$N_S$")
            parts.append(f"{symbol} = {quantity.show(value, result.time_per_step)}{unit}")
    return "\n".join(["     ".join(parts), *textwrap.wrap(result.warning, 140)])


def _draw(chart: Chart, axes: "Axes") -> None:
    parts: list[Part] = [*chart.periods, *chart.bands, *chart.markers, *chart.lines]
    artists = {part: _artist(part, axes) for part in parts}
    # A file has no run in progress, so that family's key would explain nothing.
    entries = [part for part in chart.legend if part.label != THIS_RUN]
    legend = axes.legend(
        [artists[part] for part in entries],
        [part.label for part in entries],
        loc="upper left",
        bbox_to_anchor=(-0.14, -0.19),
        ncols=3,
        fontsize=8,
        columnspacing=1,
        frameon=False,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.margins(x=0)
    axes.locator_params(nbins=6)
    axes.grid(color="#E6E9EE")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _artist(part: Part, axes: "Axes") -> Any:
    colour = part.colour.on_light
    if isinstance(part, Line):
        return axes.plot(
            part.x, part.y, color=colour, ls=part.dashes, lw=0.9 if part.thin else 1.6
        )[0]
    if isinstance(part, Band):
        return axes.fill_between(
            part.x, part.low, part.high, color=colour, alpha=BAND_OPACITY, lw=0
        )
    if isinstance(part, Marker):
        return axes.axvline(part.x, color=colour, ls=part.dashes, lw=1.1)
    return axes.axvspan(part.start, part.end, color=colour, alpha=PERIOD_OPACITY, lw=0)
