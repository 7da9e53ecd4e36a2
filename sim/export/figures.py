"""Charts as picture files, drawn by matplotlib."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sim.charts.chart import (
    BAND_OPACITY,
    Band,
    Boxes,
    Chart,
    Figure,
    Line,
    Marker,
    Part,
    Period,
    date_ticks,
    log_ticks,
)
from sim.charts.colours import ink_on
from sim.errors import InputError
from sim.storage import write_bytes
from sim.typesetting import formula_as_mathtext, tick_texts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLOT_INCHES, _LEGEND_LETTERS = 3.0, 76
# Users' text stays text; fonts are embedded as journals ask; ids and dates do not vary.
_SETTINGS: Any = {"text.parse_math": False, "pdf.fonttype": 42, "svg.hashsalt": "outbreaklab"}
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_drawing = threading.Lock()  # the settings are global


def write_figure(figure: Figure, path: Path) -> None:
    """As PNG, SVG or PDF, by the path's suffix."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"Cannot write a plot to {path}. End its name in .png, .svg or .pdf.")
    write_bytes(path, figure_bytes(figure, kind))


@contextmanager
def drawing() -> Iterator[None]:
    """Whatever uses matplotlib does so within this."""
    import matplotlib  # imported late, as it takes long to load

    with _drawing, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Attempting to set identical")
        yield


def figure_bytes(figure: Figure, kind: str, dpi: int | None = None) -> bytes:
    """The same figure always gives the same bytes."""
    # Imported late, as it takes long to load; and without pyplot, which is not safe in threads.
    import matplotlib.figure

    charts = [chart for chart in figure.charts if not chart.why_empty] or figure.charts[:1]
    columns = len(charts) if len(charts) < 4 else 2 if len(charts) == 4 else 3
    rows, width = -(-len(charts) // columns), max(5.0 * columns, 7)
    caption = "\n".join(
        textwrap.fill(line, round(12.5 * width)) for line in figure.caption.split("\n")
    )
    head = 0.6 + 0.18 * (caption.count("\n") + 1) * bool(caption)
    foot = 0.8 + 0.19 * max(-(-len(chart.legend) // _legend_columns(chart)) for chart in charts)
    foot += 0.25 * (rows > 1 and any(chart.title for chart in charts))
    head += 0.2 * any(chart.title for chart in charts)
    longest_tick = max((len(text) for chart in charts for _, text in chart.y_ticks), default=0)
    height, left = (
        head + rows * (_PLOT_INCHES + foot),
        max(0.85, 0.35 + 0.08 * longest_tick) / width,
    )
    with drawing():
        page = matplotlib.figure.Figure(figsize=(width, height))
        page.subplots_adjust(
            left, foot / height, 1 - 0.25 / width, 1 - head / height, 0.24, foot / _PLOT_INCHES
        )
        for place, chart in enumerate(charts, start=1):
            draw_chart(chart.without(chart.hidden), page.add_subplot(rows, columns, place))
        title = textwrap.shorten(figure.title, round(7 * width), placeholder="…")
        page.text(0.3 / width, 1 - 0.35 / height, title, size=14, weight="bold")
        page.text(0.3 / width, 1 - 0.47 / height, caption, va="top", size=9.5, color="#3A4452")
        data = io.BytesIO()
        page.savefig(
            data,
            format=kind,
            dpi=dpi or (300 if len(charts) == 1 else 140),
            metadata=_METADATA[kind],
        )
    return data.getvalue()


def _legend_columns(chart: Chart) -> int:
    longest = max((len(part.label) for part in chart.legend), default=0)
    return min(max(_LEGEND_LETTERS // (longest + 7), 1), 4)


def draw_chart(chart: Chart, axes: "Axes") -> None:
    artists: dict[Part, Any] = {
        part: _artist(part, axes) for part in chart.parts if not isinstance(part, Period)
    }
    used = {getattr(part, "family", "") for part in chart.parts}
    idle = [each for each in chart.lines if not (each.x.size or each.points or each.label in used)]
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.set_title(chart.title, loc="left", size=10)
    axes.margins(x=0.04 if any(line.points for line in chart.lines) else 0)
    axes.locator_params(nbins=6)
    if chart.log_x:
        axes.set_xscale("log", nonpositive="mask")
    if chart.log_y:
        axes.set_yscale("log", nonpositive="mask")
    x_ends, y_ends = chart.zoomed_to or (axes.get_xlim(), axes.get_ylim())
    if chart.log_y and not chart.zoomed_to and (heights := chart.extent()[1]).size:
        y_ends = max(y_ends[0], 0.8 * heights.min()), min(y_ends[1], 1.5 * heights.max())
    for period in chart.periods:
        for low, high, opacity in chart.strips_of(period):
            artists[period] = axes.axvspan(
                period.start,
                period.end,
                low,
                high,
                color=period.colour.on_light,
                alpha=opacity,
                lw=0,
                zorder=0,
            )
    _add_legend(chart, axes, {part: artists[part] for part in chart.legend if part not in idle})
    for axis, log, ticks in (
        (axes.xaxis, chart.log_x, date_ticks(*x_ends) if chart.dated else chart.x_ticks),
        (axes.yaxis, chart.log_y, chart.y_ticks),
    ):
        if log:
            low, high = x_ends if axis is axes.xaxis else y_ends
            axis.set_minor_formatter("")
            ticks = log_ticks(low, high)
        if ticks:
            axis.set_ticks([place for place, _ in ticks], [text for _, text in ticks])
        else:
            axis.set_major_formatter(partial(_tick_text, axis))
    if chart.periods or chart.zoomed_to or chart.log_y:  # a period must not stretch the axis
        axes.set(xlim=x_ends, ylim=y_ends)
    if chart.to_scale:
        axes.set_aspect("equal")
    if chart.bare:
        axes.set_axis_off()
        axes.margins(0.02)
    axes.grid(color="#E6E9EE")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _tick_text(axis: Any, value: float, _place: int) -> str:
    return tick_texts([value, *axis.get_view_interval()])[0]


def _add_legend(chart: Chart, axes: "Axes", artists: dict[Part, Any]) -> None:
    if not artists:
        return
    legend = axes.legend(
        list(artists.values()),
        [f" {part.label}" for part in artists],  # a label that starts with _ would be dropped
        loc="upper left",
        bbox_to_anchor=(-0.14, -0.19),
        ncols=_legend_columns(chart),
        fontsize=8,
        columnspacing=1,
        frameon=False,
    )
    for part, text in zip(artists, legend.get_texts(), strict=True):
        if isinstance(part, Line) and part.is_formula:
            text.set(text=formula_as_mathtext(part.label), parse_math=True)


def _artist(part: Line | Band | Marker | Boxes, axes: "Axes") -> Any:
    colour = part.colour.on_light
    if isinstance(part, Line):
        if part.errors:
            axes.vlines(part.x, *part.errors, color=colour, lw=1)
        dots: dict[str, Any] = (
            {"marker": "o", "ms": 0.75 * part.points, "mew": 0} if part.points else {}
        )
        return axes.plot(
            part.x, part.y, color=colour, ls=part.dashes, lw=0.9 if part.thin else 1.6, **dots
        )[0]
    if isinstance(part, Band):
        return axes.fill_between(
            part.x, part.low, part.high, color=colour, alpha=BAND_OPACITY, lw=0
        )
    if isinstance(part, Marker):
        return axes.axvline(part.x, color=colour, ls=part.dashes, lw=1.1)
    (left, bottom, right, top), fills = part.corners.T, [each.on_light for each in part.colours]
    for x, y, fill, text in zip(
        (left + right) / 2, (bottom + top) / 2, fills, part.texts, strict=False
    ):
        axes.text(x, y, text, ha="center", va="center", size=7.5, color=ink_on(fill))
    for x, y, text in zip((left + right) / 2, top, part.captions, strict=False):
        axes.annotate(text, (x, y), (0, 2), textcoords="offset points", ha="center", size=8)
    return axes.bar(left, top - bottom, right - left, bottom, align="edge", color=fills)
