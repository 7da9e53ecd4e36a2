"""A report as one HTML file, with its figures and tables inside it."""

import base64
import html
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from sim.charts.chart import Chart, Figure
from sim.export.pages.figures import figure_bytes
from sim.export.table import Table, cell_text, column_decimals, table_bytes
from sim.fitting import left_to_right
from sim.resources import resource_path
from sim.storage import write_bytes
from sim.typesetting import decimals_of, holds_numbers, is_number
from sim.version import __version__

_MOST_ROWS_SHOWN = 500


class HtmlPage:
    """Whatever it is given is text: nothing in it can become markup."""

    def __init__(self, title: str) -> None:
        self._title = html.escape(title)
        self._parts: list[str] = []

    def heading(self, text: str, level: int = 2) -> None:
        self._parts.append(f"<h{level}>{html.escape(text)}</h{level}>")

    def text(self, text: str, *, warning: bool = False) -> None:
        if text:
            self._parts.append(f"<p{' class=warning' if warning else ''}>{_shown(text)}</p>")

    def lead(self, text: str) -> None:
        if text:
            self._parts.append(f"<p class=lead>{_shown(text)}</p>")

    def new_sheet(self) -> None:
        self._parts.append("<hr class=sheet>")

    def chart(self, chart: Chart, _inches: float) -> None:
        if chart.why_empty:
            self.text(chart.why_empty)
        else:
            self.picture(
                figure_bytes(Figure("", (chart,)), "png", dpi=110), chart.x_label or "The plan"
            )

    def warnings(self, warnings: Iterable[str]) -> None:
        for each in warnings:
            self.text(each, warning=True)

    def folded_code(self, title: str, text: str) -> None:
        title, text = html.escape(title), html.escape(text)
        self._parts.append(f"<details><summary>{title}</summary><pre>{text}</pre></details>")

    def figure(self, figure: Figure) -> None:
        self.picture(figure_bytes(figure, "png", dpi=110), figure.title)

    def picture(self, png: bytes, description: str) -> None:
        self._parts.append(
            f'<img alt="{html.escape(description)}" src="{_inside("image/png", png)}">'
        )

    def table(
        self,
        table: Table,
        flagged: Callable[[Sequence[object]], bool] = lambda _: False,
        *,
        all_words: bool = False,
    ) -> None:
        rows = list(table.rows)
        decimals = column_decimals(rows[:_MOST_ROWS_SHOWN])
        columns = list(zip(*rows[:_MOST_ROWS_SHOWN], strict=True)) or [()] * len(table.columns)
        words = [all_words or not holds_numbers(each) for each in columns]

        def cell(value: object, left: bool, places: int) -> str:
            # Padding lines the points up, and leaves the text clean for copying. A point is narrow.
            text = cell_text(value)
            own = decimals_of(text)
            room = (places - own - 0.5 * (not own)) * (own < places and is_number(text))
            style = f' style="padding-right: calc(0.8rem + {room:g}ch)"' if room else ""
            return f"<td{' class=words' if left else style}>{_shown(text)}</td>"

        head = "".join(
            f"<th{' class=words' if left else ''}>{html.escape(name)}</th>"
            for name, left in zip(table.columns, words, strict=True)
        )
        body = "\n".join(
            ("<tr class=flagged>" if flagged(row) else "<tr>")
            + f"{''.join(map(cell, row, words, decimals))}</tr>"
            for row in rows[:_MOST_ROWS_SHOWN]
        )
        self._parts.append(f"<div class=table><table><tr>{head}</tr>\n{body}</table></div>")
        if len(rows) > _MOST_ROWS_SHOWN:
            self.text(f"These are the first {_MOST_ROWS_SHOWN} of {len(rows)} rows.")

    def download(self, name: str, table: Table) -> None:
        link, name = _inside("text/csv", table_bytes(table)), html.escape(name)
        self._parts.append(f'<p><a download="{name}" href="{link}">{name}</a></p>')

    def write(self, path: Path) -> None:
        style, body = resource_path("report.css").read_text("utf-8"), "\n".join(self._parts)
        page = (
            '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f"<title>{self._title}</title>\n<style>{style}</style></head>\n"
            f"<body><h1>{self._title}</h1>\n{body}\n"
            f"<footer>Made with Outbreak Lab {__version__}</footer></body></html>\n"
        )
        write_bytes(path, page.encode(errors="replace"))


def _shown(text: str) -> str:
    return html.escape(left_to_right(text))


def _inside(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"
