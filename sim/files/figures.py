"""Charts as picture files, drawn by matplotlib."""

import io
import textwrap
import threading
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sim.charts.chart import BAND_OPACITY, PERIOD_OPACITY, Band, Chart, Figure, Line, Marker, Part
from sim.errors import InputError
from sim.storage import write_bytes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLOT_INCHES, _LEGEND_COLUMNS = 3.0, 3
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


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """The same figure always gives the same bytes."""
    # Imported late, as it takes long to load; and without pyplot, which is not safe in threads.
    import matplotlib
    import matplotlib.figure

    charts = [chart for chart in figure.charts if not chart.why_empty] or figure.charts[:1]
    columns = len(charts) if len(charts) < 4 else 2 if len(charts) == 4 else 3
    rows, width = -(-len(charts) // columns), max(5.0 * columns, 7)
    caption = "\n".join(
        textwrap.fill(line, round(12.5 * width)) for line in figure.caption.split("\n")
    )
    head = 0.6 + 0.18 * (caption.count("\n") + 1) * bool(caption)
    foot = 0.8 + 0.17 * max(-(-len(chart.legend) // _LEGEND_COLUMNS) for chart in charts)
    height, left = head + rows * (_PLOT_INCHES + foot), 0.85 / width
    with _drawing, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        page = matplotlib.figure.Figure(figsize=(width, height))
        page.subplots_adjust(
            left, foot / height, 1 - 0.25 / width, 1 - head / height, 0.24, foot / _PLOT_INCHES
        )
        for place, chart in enumerate(charts, start=1):
            _draw(chart.without(chart.hidden), page.add_subplot(rows, columns, place))
        title = textwrap.shorten(figure.title, round(7 * width), placeholder="…")
        page.text(left, 1 - 0.35 / height, title, size=14, weight="bold")
        page.text(left, 1 - 0.47 / height, caption, va="top", size=9.5, color="#3A4452")
        data = io.BytesIO()
        page.savefig(
            data, format=kind, dpi=300 if len(charts) == 1 else 140, metadata=_METADATA[kind]
        )
    return data.getvalue()


def _draw(chart: Chart, axes: "Axes") -> None:
    parts: list[Part] = [*chart.periods, *chart.bands, *chart.markers, *chart.lines]
    artists = {part: _artist(part, axes) for part in parts}
    used = {getattr(part, "family", "") for part in parts}
    idle_keys = [line for line in chart.lines if not line.x.size and line.label not in used]
    entries = [part for part in chart.legend if part not in idle_keys]
    axes.legend(
        [artists[part] for part in entries],
        [f" {part.label}" for part in entries],
        loc="upper left",
        bbox_to_anchor=(-0.14, -0.19),
        ncols=_LEGEND_COLUMNS,
        fontsize=8,
        columnspacing=1,
        frameon=False,
    )
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.margins(x=0)
    axes.locator_params(nbins=6)
    axes.grid(color="#E6E9EE")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _artist(part: Part, axes: "Axes") -> Any:
    colour = part.colour.on_light
    if isinstance(part, Line):
        width, dot = 0.9 if part.thin else 1.6, "o" if part.points else None
        return axes.plot(part.x, part.y, color=colour, ls=part.dashes, lw=width, marker=dot, ms=4)[
            0
        ]
    if isinstance(part, Band):
        return axes.fill_between(
            part.x, part.low, part.high, color=colour, alpha=BAND_OPACITY, lw=0
        )
    if isinstance(part, Marker):
        return axes.axvline(part.x, color=colour, ls=part.dashes, lw=1.1)
    return axes.axvspan(part.start, part.end, color=colour, alpha=PERIOD_OPACITY, lw=0)
