"""Opening a file of case counts."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from sim.analysis.series import Series
from sim.errors import InputError
from sim.importers.case_counts.candidates import PossibleAnswer, candidates_for
from sim.importers.case_counts.interpretation import Interpretation
from sim.importers.co2_log import is_co2_log
from sim.importers.tables.choices import Choices, Question
from sim.importers.tables.opening import open_table


class Undecided(InputError):
    """A file can be read in several ways."""

    def __init__(self, message: str, candidates: Iterator[PossibleAnswer]) -> None:
        super().__init__(message)
        self.candidates = candidates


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
        table = open_table(Path(path), chosen.sheet, chosen.encoding)
        if not chosen.value and is_co2_log(table):
            raise InputError(
                "This is the log of a CO₂ meter, and not case counts. To find a room's ventilation "
                f'from it, run: outbreaklab co2 "{path}". '
                "If a column has cases, name it with --value."
            )
        found = Interpretation(table, chosen)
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
