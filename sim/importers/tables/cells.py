"""A file's cells, whatever kind of file it is."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.errors import InputError

Cell = str | float | date
MOST_BYTES, MOST_ROWS, MOST_CELLS = 200_000_000, 5_000_000, 50_000_000
_CELLS_AT_ONCE = 30_000  # other threads have to wait for each batch
_NEED_CLEANING = ("\0 ", " \0", "\t", "\n", "\r", "\0=", "\0'", '\0"')
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"))


@dataclass(frozen=True, eq=False)
class Cells:
    """Each distinct content is kept, and later parsed, only once."""

    words: Sequence[Cell]
    """The first is the empty cell."""
    codes: NDArray[np.int32]
    """Rows and columns of places in `words`."""
    separator: str = ""
    encoding: str = ""
    """Empty unless the file is in an old code page, which had to be guessed."""
    sheets: tuple[str, ...] = ()
    sheet: str = ""

    def row(self, place: int) -> list[Cell]:
        return [self.words[code] for code in self.codes[place].tolist()]


def text_of(cell: Cell) -> str:
    if isinstance(cell, date):
        return cell.isoformat().removesuffix("T00:00:00")
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def too_many_cells() -> InputError:
    return InputError(
        f"The table is larger than the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. "
        "Save only the part that you need."
    )


def encoded(rows: Iterable[Sequence[Any]]) -> tuple[list[Cell], NDArray[np.int32]]:
    raw: dict[Any, int] = defaultdict(count(1).__next__, {"": 0})
    batch: list[Sequence[Any]] = []
    parts, lengths, cells, width = [], [], 0, 1

    def take_batch() -> None:
        parts.append(np.fromiter(map(raw.__getitem__, chain.from_iterable(batch)), np.int32))
        lengths.append(np.fromiter(map(len, batch), np.int32))
        batch.clear()

    for number, row in enumerate(rows, start=1):
        batch.append(row)
        cells += len(row) + 1
        if cells > _CELLS_AT_ONCE:
            take_batch()
            cells, width = 0, max(width, int(lengths[-1].max()))
            if number > MOST_ROWS or number * width > MOST_CELLS:
                raise too_many_cells()
    take_batch()
    sizes = np.concatenate(lengths)
    width = int(sizes.max(initial=1))
    if sizes.size * width > MOST_CELLS:
        raise too_many_cells()
    words, cleaned = _cleaned(raw)
    codes = np.zeros((sizes.size, width), np.int32)
    codes[np.arange(width) < sizes[:, np.newaxis]] = cleaned[np.concatenate(parts)]
    return words, codes


def _cleaned(raw: dict[Any, int]) -> tuple[list[Cell], NDArray[np.int32]]:
    """The words, and for each raw one the place of its clean form among them."""
    words, places = list(raw), np.arange(len(raw), dtype=np.int32)
    for start in range(0, len(places), _CELLS_AT_ONCE):
        batch = words[start : min(start + _CELLS_AT_ONCE, len(places))]
        text = "\0".join(["", *batch, ""]) if {*map(type, batch)} == {str} else "\0 "
        if text.isascii() and not any(mark in text for mark in _NEED_CLEANING):
            continue
        for place, word in enumerate(batch, start):
            if (tidy := clean(word)) == word:
                words[place] = tidy
                continue
            places[place] = raw.setdefault(tidy, len(words))
            if places[place] == len(words):
                words.append(tidy)
    return words, places


def clean(cell: object) -> Cell:
    if isinstance(cell, str):
        if not cell.isascii():
            # NFKC would turn a footnote's superscript into one more digit.
            plain = cell.translate(_INVISIBLE).rstrip("¹²³⁴⁵⁶⁷⁸⁹⁰ ")
            cell = unicodedata.normalize("NFKC", plain)
        cell = cell.strip()
        if cell[:1] in "='\"":  # the ways of keeping a spreadsheet from converting a cell
            return cell.removeprefix("=").strip("'\"").strip() if cell[:2] != "=" else cell
        return cell
    if isinstance(cell, datetime | date):
        return cell
    return (
        float(cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else str(cell)
    )
