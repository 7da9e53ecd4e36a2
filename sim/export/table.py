"""Any table as CSV."""

import codecs
import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from sim.storage import atomic_write
from sim.typesetting import decimals_of, padded, readable, whole

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Iterable[Sequence[object]]


def safe_text(text: str) -> str:
    """Text that no spreadsheet will take for a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def cell_text(value: object) -> str:
    """A value for reading."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "–"
    if isinstance(value, float):
        return readable(value)
    return whole(value) if isinstance(value, int) and not isinstance(value, bool) else str(value)


def column_decimals(rows: Sequence[Sequence[object]]) -> list[int]:
    """For each column, the most places that a number has from its point on."""
    return [
        max(decimals_of(cell_text(each)) for each in column) for column in zip(*rows, strict=False)
    ]


def aligned_text(value: object, decimals: int) -> str:
    return padded(cell_text(value), decimals)


def write_table(table: Table, path: Path, *, semicolons: bool = False) -> None:
    """With `semicolons`, as spreadsheets with a decimal comma need it."""
    with atomic_write(path) as file:
        _write(table, file, semicolons)


def table_bytes(table: Table, *, semicolons: bool = False) -> bytes:
    _write(table, data := io.BytesIO(), semicolons)
    return data.getvalue()


def tabbed_text(table: Table) -> str:
    """As a spreadsheet takes it from the clipboard."""

    def cell(value: object) -> str:
        if isinstance(value, str):
            return safe_text(" ".join(value.split()).replace('"', "″"))
        return "" if value is None or value != value else str(value)

    return "\n".join("\t".join(map(cell, row)) for row in (table.columns, *table.rows))


def _write(table: Table, file: BinaryIO, semicolons: bool) -> None:
    def cell(value: object) -> object:
        if isinstance(value, str):
            return safe_text(value)
        if isinstance(value, float | np.floating):
            text = str(value).removesuffix(".0") if math.isfinite(value) else ""
            return text.replace(".", ",") if semicolons else text
        return str(value).lower() if isinstance(value, bool) else value

    # Excel reads UTF-8 only after a byte-order mark, which other programs trip over.
    text = codecs.getwriter("utf-8-sig" if semicolons else "utf-8")(file, "replace")
    writer = csv.writer(text, delimiter=";" if semicolons else ",", lineterminator="\n")
    writer.writerow(map(cell, table.columns))
    writer.writerows(map(cell, row) for row in table.rows)
