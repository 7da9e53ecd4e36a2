"""A report as a PDF file. It takes the same calls as an `HtmlPage`."""

import io
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sim.charts.chart import Chart
from sim.export.pages.figures import (
    LEGEND_LINE,
    draw_chart,
    left_margin,
    legend_lines,
    with_fitted_rows,
)
from sim.export.pages.fonts import as_drawn, drawing, ruler
from sim.export.pages.plan_names import KEY_SIZE, plan_height, plan_key
from sim.export.table import Table, cell_text
from sim.fitting import RANK_SPACE, Measure, split_rank, widest_word, wrapped
from sim.storage import write_bytes
from sim.typesetting import holds_numbers
from sim.version import __version__

# In inches: A4.
_WIDTH, _HEIGHT, _MARGIN = 8.27, 11.69, 0.75
_LINE = _WIDTH - 2 * _MARGIN
_COLUMN_GAP, _WIDEST_GAP, _WIDEST_WORD, _CELL_PADDING = 0.14, 0.9, 1.3, 0.07
_LINE_PITCH, _TICK_SIZE, _ABOVE_A_CHART = 1.35 / 72, 8, 0.04
_INK, _MUTED, _WARNING, _RULE = "#1F2630", "#5A6675", "#935A00", "#DFE3E9"


class PdfPage:
    """It is laid out only when it is written, as the fonts depend on all of its text."""

    def __init__(self, title: str) -> None:
        self._title, self._texts = title, [title]
        self._steps: list[Callable[[_Sheets], None]] = []

    def new_sheet(self) -> None:
        self._steps.append(_Sheets.end_part)

    def heading(self, text: str) -> None:
        self._add(text, lambda sheets: sheets.heading(text))

    def lead(self, text: str) -> None:
        self._add(text, lambda sheets: sheets.paragraph(text, 11, bold=True))

    def text(self, text: str) -> None:
        self._add(text, lambda sheets: sheets.paragraph(text, 9))

    def warnings(self, warnings: Iterable[str]) -> None:
        listed = list(warnings)
        self._add("".join(listed), lambda sheets: sheets.warnings(listed))

    def chart(self, chart: Chart, inches: float) -> None:
        if chart.why_empty:
            self.text(chart.why_empty)
        else:
            self._add(chart.all_text(), lambda sheets: sheets.chart(chart, inches))

    def table(self, table: Table, size: float = 8) -> None:
        rows = [[*table.columns], *([*map(cell_text, row)] for row in table.rows)]
        self._add("".join(map("".join, rows)), lambda sheets: sheets.table(rows, size))

    def write(self, path: Path) -> None:
        from matplotlib.backends.backend_pdf import PdfPages

        data = io.BytesIO()
        with (
            drawing("".join(self._texts)) as note,
            PdfPages(data, metadata={"CreationDate": None}) as file,
        ):
            sheets = _Sheets()
            sheets.paragraph(self._title, 18, bold=True)
            sheets.warnings([note])
            for step in self._steps:
                step(sheets)
            for number, sheet in enumerate(sheets.all, start=1):
                footer = (
                    f"Made with Outbreak Lab {__version__} · Page {number} of {len(sheets.all)}"
                )
                sheet.text(0.5, 0.035, footer, ha="center", size=7.5, color=_MUTED)
                file.savefig(sheet)
        write_bytes(path, data.getvalue())

    def _add(self, text: str, step: "Callable[[_Sheets], None]") -> None:
        self._texts.append(text)
        self._steps.append(step)


class _Sheets:
    """Fills sheet after sheet from the top. Lengths are in inches, and sizes in points."""

    def __init__(self) -> None:
        self.all: list[Any] = []
        self._part_starts_on = 1
        self._top = 0.0
        """How far down the last sheet is filled."""
        self.turn()

    def turn(self) -> None:
        from matplotlib.figure import Figure  # imported late, as it takes long to load

        self.all.append(Figure(figsize=(_WIDTH, _HEIGHT)))
        self._top = _MARGIN

    def end_part(self) -> None:
        """A part that has run over is followed at once, or a sheet would be nearly empty."""
        if len(self.all) == self._part_starts_on:
            self.turn()
        self._part_starts_on = len(self.all)

    def heading(self, text: str) -> None:
        self._make_room(1.5)  # or it would stand alone at the foot
        self._top += 0.1
        self.paragraph(text, 12, bold=True)

    def warnings(self, warnings: Iterable[str]) -> None:
        for each in warnings:
            self.paragraph(each, 9, colour=_WARNING)

    def paragraph(self, text: str, size: float, *, bold: bool = False, colour: str = _INK) -> None:
        for line in wrapped(text, _LINE, ruler(size, bold=bold)):
            self._line([(0, line)], size, color=colour, weight="bold" if bold else "normal")
        if text:
            self._top += 0.07

    def chart(self, chart: Chart, inches: float) -> None:
        if chart.places:
            inches = plan_height(chart, _LINE, inches)
        chart = with_fitted_rows(chart, _LINE / 2, inches, _TICK_SIZE)
        left = left_margin(chart, _TICK_SIZE)
        below = 0.1 if chart.bare else 0.55 + LEGEND_LINE * legend_lines(chart, _LINE - left)
        self._make_room(_ABOVE_A_CHART + inches + below)
        self._top += _ABOVE_A_CHART + inches
        corner = (_MARGIN + left) / _WIDTH, 1 - self._top / _HEIGHT
        box = *corner, (_LINE - left) / _WIDTH, inches / _HEIGHT
        draw_chart(chart, self.all[-1].add_axes(box), _TICK_SIZE)
        self._top += below
        for line in plan_key(chart, _LINE, inches) if chart.places else ():
            self._line(line, KEY_SIZE, color=_INK)

    def table(self, rows: list[list[str]], size: float) -> None:
        """The first row holds the headings, which each sheet repeats."""
        columns = list(zip(*rows, strict=True))
        # The type gets smaller before a figure or a heading's word is broken.
        least = sum(_least_widths(columns, ruler(size)))
        size *= min((_LINE - _COLUMN_GAP * (len(columns) - 1)) / least, 1)
        widths = _column_widths(columns, measure := ruler(size))
        gap = min((_LINE - sum(widths)) / max(len(widths) - 1, 1), _WIDEST_GAP)
        lefts = np.cumsum([0, *(each + gap for each in widths[:-1])])
        figures = [place > 0 and holds_numbers(each[1:]) for place, each in enumerate(columns)]
        if figures[-1]:  # they end at the margin, and the names get the spare room
            lefts[1:] += _LINE - lefts[-1] - widths[-1]
        headings, *body = (
            [_cell_lines(cell, width, measure) for cell, width in zip(row, widths, strict=True)]
            for row in rows
        )

        def height(cells: list[list[str]]) -> float:
            return max(map(len, cells)) * size * _LINE_PITCH + _CELL_PADDING

        def write(cells: list[list[str]], colour: str) -> None:
            self._top += _CELL_PADDING / 2
            for place in range(max(map(len, cells))):
                self._make_room(size * _LINE_PITCH)  # for a row that is taller than a sheet
                for lines, left, width, right in zip(cells, lefts, widths, figures, strict=True):
                    x, side = (left + width, "right") if right else (left, "left")
                    for line in lines[place : place + 1]:
                        self._write(x, line, size, ha=side, color=colour)
                self._top += size * _LINE_PITCH
            self._top += _CELL_PADDING / 2
            self._rule()

        self._make_room(sum(map(height, [headings, *body[:2]])))
        write(headings, _MUTED)
        for cells in body:
            if self._make_room(height(cells)):
                write(headings, _MUTED)
            write(cells, _INK)
        self._top += 0.12

    def _make_room(self, inches: float) -> bool:
        """Returns whether that took a new sheet."""
        full = self._top + inches > _HEIGHT - _MARGIN and self._top > _MARGIN
        if full:
            self.turn()
        return full

    def _line(self, texts: list[tuple[float, str]], size: float, **style: str) -> None:
        self._make_room(size * _LINE_PITCH)
        for x, text in texts:
            self._write(x, text, size, **style)
        self._top += size * _LINE_PITCH

    def _write(self, x: float, text: str, size: float, **style: str) -> None:
        # By the baseline, which is the same for every script.
        at = (_MARGIN + x) / _WIDTH, 1 - (self._top + size / 72) / _HEIGHT
        self.all[-1].text(*at, as_drawn(text), size=size, **style)

    def _rule(self) -> None:
        from matplotlib.lines import Line2D

        ends, y = [_MARGIN / _WIDTH, 1 - _MARGIN / _WIDTH], 1 - self._top / _HEIGHT
        self.all[-1].add_artist(Line2D(ends, [y, y], color=_RULE, linewidth=0.5))


def _cell_lines(text: str, width: float, measure: Measure) -> list[str]:
    """A name's later lines start under its first, and not under its rank."""
    rank = split_rank(text)[0]
    width += 1e-6  # a column is just as wide as its widest cell, but for rounding
    if measure(text) <= width or not rank:
        return wrapped(text, width, measure)
    indent = RANK_SPACE * len(rank)
    first, *later = wrapped(text.removeprefix(rank), width, lambda line: measure(rank + line))
    return [rank + first, *(indent + line for line in later)]


def _least_widths(columns: Sequence[Sequence[str]], measure: Measure) -> list[float]:
    """Figures stay on one line, and words stay whole unless they are very long."""
    widths = []
    for place, column in enumerate(columns):
        word = min(max(widest_word(each, measure) for each in column), _WIDEST_WORD)
        cells = max(map(measure, column[1:]), default=0)
        figures = place > 0 and holds_numbers(column[1:])
        widths.append(max(word, cells if figures else min(cells, _WIDEST_WORD)))
    return widths


def _column_widths(columns: Sequence[Sequence[str]], measure: Measure) -> list[float]:
    """Each has what it must. The rest goes to long cells, and only then to long headings."""
    widths = np.array(_least_widths(columns, measure))
    for first_row in (1, 0):
        wanted = [max(map(measure, each[first_row:]), default=0) for each in columns]
        lacking = np.clip(np.subtract(wanted, widths), 0, _LINE)
        spare = max(_LINE - _COLUMN_GAP * (len(columns) - 1) - widths.sum(), 0)
        widths += lacking * min(spare / max(lacking.sum(), 1e-9), 1)
    return [float(each) for each in widths]
