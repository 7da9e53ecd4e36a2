"""Numbers with a decimal point or a decimal comma, and any mark between the thousands."""

import math
import re
from contextlib import suppress
from itertools import chain

import numpy as np

from sim.arrays import Floats
from sim.importers.tables.cells import Cell
from sim.importers.tables.dates import step_number

_MISSING = {"", "na", "n/a", "n.a.", "nan", "null", "none", "nil", "nd", "n.d.", "k.a.", "missing"}
_MISSING |= {"#n/a", "#nv", "<na>", "\\n", ".", "..", "...", "-", "--", "–", "—", "?", ":"}
_MISSING |= {"x", "xx", "*", "**", "[x]", "[c]", "suppressed", "unknown", "nr", "not reported"}
_SPREADSHEET_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|#{3,}|err:\d+", re.IGNORECASE)
_SUPPRESSED = re.compile(r"(?:<|≤|<=|less than|fewer than) ?(\d{1,2})", re.IGNORECASE)
CODES_FOR_MISSING = (-99, -999, -9999)
_NEITHER = math.nan, math.nan
_LARGEST = 1e18


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?:([{thousands} '’_])\d{{3}})(?:\1\d{{3}})*|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    )
    return re.compile(
        rf"[+-]?(?:{grouped}|\d+|(?=[{decimal}]\d))(?:[{decimal}]\d+)?(?:[eE][+-]?\d+)?"
    )


_WITH_POINT, _WITH_COMMA = _spelling(".", ","), _spelling(",", ".")
_FOR_POINT = str.maketrans("", "", ", '’_")
_FOR_COMMA = str.maketrans(",", ".", ". '’_")


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and (
        cell.lower() in _MISSING or bool(_SPREADSHEET_ERROR.fullmatch(cell))
    )


def suppressed_count(cell: Cell) -> float | None:
    """What a count such as "<5" is taken as: the whole number in the middle of what it can be."""
    found = _SUPPRESSED.fullmatch(cell) if isinstance(cell, str) else None
    return float(int(found[1]) // 2) if found else None


def number_readings(cell: Cell) -> tuple[float, float]:
    """Its value if the decimal mark is a point, and if it is a comma; NaN where it has none."""
    if not isinstance(cell, str):
        return (cell, cell) if isinstance(cell, float) and abs(cell) < _LARGEST else _NEITHER
    if cell.isdecimal() and len(cell) < 18:
        return float(cell), float(cell)
    whole, mark, decimals = cell.partition("." if "." in cell else ",")
    if whole.isdecimal() and decimals.isdecimal() and len(decimals) != 3 and len(whole) < 18:
        value = float(f"{whole}.{decimals}")  # what follows gives the same, ten times slower
        return (value, math.nan) if mark == "." else (math.nan, value)
    if (hidden := suppressed_count(cell)) is not None:
        return hidden, hidden
    text = cell.removesuffix("ppm").rstrip("*†‡ ").replace("−", "-").replace("–", "-")
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = f"-{text[1:-1]}"
    return _value(text, _WITH_POINT, _FOR_POINT), _value(text, _WITH_COMMA, _FOR_COMMA)


def read_numbers(cells: list[Cell]) -> Floats:
    """A row of readings for each. "Day 12" is 12."""
    with suppress(TypeError, ValueError):  # most batches hold nothing but digits
        if (
            "".join(map(str, cells)).isdecimal()
            and (whole := np.array(cells, float)).max() < _LARGEST
        ):
            return np.column_stack((whole, whole))
    readings = np.fromiter(chain.from_iterable(map(number_readings, cells)), float).reshape(-1, 2)
    for place in np.flatnonzero(np.isnan(readings).all(axis=1)):
        readings[place] = step_number(cells[place])
    return readings


def _value(text: str, spelling: re.Pattern[str], plain: dict[int, int | None]) -> float:
    try:
        value = float(text.translate(plain)) if spelling.fullmatch(text) else math.nan
    except ValueError:
        return math.nan
    return value if abs(value) < _LARGEST else math.nan


def marks_shown_by(readings: Floats) -> set[int]:
    """The decimal marks that some of the numbers can only have: 0 for a point, 1 for a comma."""
    valid = np.isfinite(readings)
    return {mark for mark in (0, 1) if (valid[:, mark] & ~valid[:, 1 - mark]).any()}


def mark_if_counts(readings: Floats) -> set[int]:
    """The decimal mark by which 984 and 1.010 in one column are both whole numbers."""
    point, comma = readings[np.isfinite(readings).all(axis=1)].T
    plain, marked = np.abs(point[point == comma]), point != comma
    if not (plain > 0).any() or plain.max() >= 1000 or not marked.any():
        return set()
    return set(np.unique(np.abs(comma[marked]) > np.abs(point[marked])).astype(int).tolist())
