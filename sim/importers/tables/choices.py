"""What a user can say about a file, and the questions that ask for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sim.errors import InputError

ROW_NUMBER = "row number"
"""It stands for a time column that the file does not have."""
TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".ods")
WORDS = {
    "counts": {"cumulative": "Cases so far", "new": "New cases"},
    "dates": {
        "day-first": "Day first",
        "month-first": "Month first",
        "year-first": "Year first",
        "weeks": "Year and week",
        "months": "Year and month",
        "numbers": "Plain numbers",
    },
    "decimal": {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
    "repeats": {"sum": "Add them up", "mean": "Take their mean", "last": "Keep the last"},
}


@dataclass(frozen=True)
class Choices:
    """What is left empty is worked out from the file."""

    sheet: str = ""
    encoding: str = ""
    time: str = ""
    value: str = ""
    where: tuple[tuple[str, str], ...] = ()
    counts: str = ""
    dates: str = ""
    year: str = ""
    decimal: str = ""
    repeats: str = ""
    start: str = ""
    until: str = ""

    def __post_init__(self) -> None:
        for choice, words in WORDS.items():
            if (given := getattr(self, choice)) and given not in words:
                raise InputError(f'--{choice} cannot be "{given}". Use {" or ".join(words)}.')


class Doubt(NamedTuple):
    """A choice that could be made in several ways."""

    choice: str
    answers: tuple[str, ...]
    column: str = ""
    """For a filter, whose answers are values in this column."""


class Question(InputError):
    """The file can be read in several ways. `brief` names the cause, and the message the flag."""

    def __init__(
        self, cause: str, choice: str, flag: str = "", column: str = "", answers: Sequence[str] = ()
    ) -> None:
        """`answers` are the likely ones, where they are not simply all of the choice's words."""
        flag = flag or " or ".join(f"--{choice} {each}" for each in WORDS[choice])
        super().__init__(f"{cause} Settle it with {flag}.", brief=cause)
        self.doubt = Doubt(choice, tuple(answers or WORDS.get(choice, ())), column)
        self.choice, self.column = choice, column


def some_of(names: Sequence[str], most: int = 12) -> str:
    shown = ", ".join(f'"{name[:60]}"' for name in names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown
