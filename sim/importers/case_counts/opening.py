"""Opening a file of case counts."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from sim.analysis.series import Series
from sim.errors import InputError
from sim.importers.case_counts.candidates import PossibleAnswer, candidates_for
from sim.importers.case_counts.interpretation import Interpretation
from sim.importers.tables.cells import MOST_BYTES
from sim.importers.tables.choices import Choices, Question
from sim.importers.tables.columns import Columns
from sim.importers.tables.layout import columns_of
from sim.importers.tables.text_file import cells_of_text
from sim.importers.tables.workbook import cells_of_workbook, is_workbook
from sim.storage import read_bytes


class Undecided(InputError):
    """A file can be read in several ways."""

    def __init__(self, message: str, candidates: Iterator[PossibleAnswer]) -> None:
        super().__init__(message)
        self.candidates = candidates


def open_table(source: Path | str, sheet: str = "", encoding: str = "") -> Columns:
    """The table in a file, or in text that was pasted."""
    if isinstance(source, str):
        data, name, encoding = source.encode(errors="replace"), "Pasted", "utf-8"
        if len(data) > MOST_BYTES:
            raise InputError(f"The text is larger than the limit of {MOST_BYTES / 1e6:g} MB.")
    else:
        data, name = read_bytes(source, MOST_BYTES), source.stem
    if is_workbook(data):
        return columns_of(cells_of_workbook(data, sheet), name)
    if sheet:
        raise InputError("This is text, which has no sheets. Leave --sheet out.")
    return columns_of(cells_of_text(data, encoding), name)


def read_series(
    path: str | os.PathLike[str],
    *,
    where: Mapping[str, object] | Iterable[tuple[str, object]] = (),
    **choices: object,
) -> Series:
    """Read case counts from a CSV, text, xlsx or ods file.

    Args:
        path: The file.
        where: Columns with the values that a row must have to be kept.
        choices: The flags of `outbreaklab fit`: time, value, counts, start (for --from), until,
            sheet, dates, year, decimal, repeats and encoding.

    Returns:
        The counts, with notes on how they were read.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message then names the choice that
            settles it.
    """
    pairs = where.items() if isinstance(where, Mapping) else where
    given = {name: str(value) for name, value in choices.items() if value is not None}
    chosen = Choices(where=tuple((name, str(value)) for name, value in pairs), **given)
    try:
        found = Interpretation(open_table(Path(path), chosen.sheet, chosen.encoding), chosen)
        if isinstance(asked := found.problem, Question):
            raise Undecided(f"{path}: {asked}", candidates_for(found.table, chosen, asked.doubt))
        if found.problem:
            raise found.problem
    except Undecided:
        raise
    except InputError as error:
        raise InputError(
            str(error) if f"{Path(path)}" in str(error) else f"{path}: {error}"
        ) from None
    assert found.series is not None
    return found.series
