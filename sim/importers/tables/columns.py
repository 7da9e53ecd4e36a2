"""A table in long form: its named columns, and what a cell or a name seems to be."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.importers.tables.cells import Cell, Cells, clean, text_of
from sim.importers.tables.choices import Question, some_of
from sim.importers.tables.code_pages import CODE_PAGES
from sim.importers.tables.dates import date_readings, step_number
from sim.importers.tables.numbers import is_missing, number_readings
from sim.importers.tables.vocabulary import folded

Rows = NDArray[np.intp]
_SAMPLE, _AT_ONCE = 300, 10_000


def kind_of(cell: Cell) -> str:
    """One of "missing", "number", "date" and "text"."""
    if not isinstance(cell, str):
        return "date" if isinstance(cell, date) else "number"
    if is_missing(cell):
        return "missing"
    if any(each == each for each in number_readings(cell)) or step_number(cell) is not None:
        return "number"
    return "date" if any(each == each for each in date_readings(cell)) else "text"


def is_comment(first_cell: Cell) -> bool:
    text = first_cell if isinstance(first_cell, str) else ""
    return text.startswith(("#", "//", "% ")) and not is_missing(text)


def name_says(name: str, words: re.Pattern[str]) -> bool:
    """Whether a name, split at its capitals and marks, has one of some words."""
    spaced = re.sub(r"[\W_]+", " ", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
    return bool(words.search(spaced.strip()))


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    words: Sequence[Cell] = field(repr=False)
    codes: NDArray[np.int32] = field(repr=False)
    other_names: tuple[str, ...] = ()
    """What stands above it in other rows of the heading."""

    @cached_property
    def sample(self) -> list[Cell]:
        filled = self.codes[self.codes > 0]
        return [self.words[code] for code in filled[:: filled.size // _SAMPLE + 1].tolist()]

    @cached_property
    def kind(self) -> str:
        """That of most of its cells."""
        kinds = Counter(map(kind_of, self.sample))
        del kinds["missing"]
        return kinds.most_common(1)[0][0] if kinds else "missing"

    def text(self, row: int) -> str:
        return text_of(self.words[self.codes[row]])

    def distinct(self, rows: Rows | None = None) -> Rows:
        """The codes that occur."""
        return np.flatnonzero(np.bincount(self.codes if rows is None else self.codes[rows]))

    def texts(self, rows: Rows | None = None, most: int | None = None) -> list[str]:
        return [text_of(self.words[code]) for code in self.distinct(rows)[:most].tolist()]

    def read(self, reader: Callable[[list[Cell]], Floats], rows: Rows) -> Floats:
        """A row of readings for each of some rows."""
        codes = self.distinct(rows)
        batches = np.split(codes, range(_AT_ONCE, codes.size, _AT_ONCE))
        found = np.vstack(
            [reader([self.words[code] for code in each.tolist()]) for each in batches]
        )
        places = np.zeros(codes[-1] + 1, np.int32)
        places[codes] = np.arange(codes.size)
        return np.asarray(found[places[self.codes[rows]]], np.float64)


@dataclass(frozen=True, eq=False)
class Columns:
    name: str
    cells: Cells = field(repr=False)
    columns: tuple[Column, ...]
    lines: Rows = field(repr=False)
    """Where in the file each row is, from 1."""
    wide: bool = False
    """Whether the file has a column for each time. They are then the first two columns here."""

    def find(self, name: str) -> Column | None:
        for names_of in (lambda c: (c.name,), lambda c: c.other_names):
            names = [(each, column) for column in self.columns for each in names_of(column)]
            if places := self.matches(name, [each for each, _ in names]):
                return names[places[0]][1]
        return None

    def named(self, name: str, choice: str) -> Column:
        if column := self.find(name):
            return column
        known = some_of([each.name for each in self.columns], 30)
        flag = f"--{choice} COLUMN{'=VALUE' if choice == 'where' else ''}"
        raise Question(f'There is no column "{name}". The columns are {known}.', choice, flag)

    def matches(self, wanted: str, texts: Sequence[str]) -> list[int]:
        """The places of the texts that a user means: exactly, or else in any case and spelling."""
        wanted = text_of(clean(wanted))
        spellings = {folded(wanted)}
        if self.cells.encoding:  # it was a guess
            spellings |= {
                folded(wanted.encode(page, "replace").decode(self.cells.encoding, "replace"))
                for page in CODE_PAGES
            }
        return [place for place, text in enumerate(texts) if text == wanted] or [
            place for place, text in enumerate(texts) if folded(text) in spellings
        ]
