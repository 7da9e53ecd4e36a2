"""What each answer to a question about a file would give, so that the user can choose by eye."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.importers.case_counts.interpretation import Interpretation
from sim.importers.tables.choices import WORDS, Choices, Doubt
from sim.importers.tables.columns import Columns

MOST_CANDIDATES = 12
_ROWS_READ = 3_000_000  # over all candidates, to keep a question quick


class PossibleAnswer(NamedTuple):
    label: str
    changes: dict[str, Any]
    """To the choices."""
    curve: Floats
    """Its values at even times; empty if it gives none."""
    caption: str


def candidates_for(
    table: Columns, choices: Choices, doubt: Doubt, points: int = 120
) -> Iterator[PossibleAnswer]:
    choice, most = doubt.choice, min(MOST_CANDIDATES, _ROWS_READ // table.lines.size)
    ways: dict[str, dict[str, Any]] = {
        WORDS.get(choice, {}).get(each, each): {choice: each} for each in doubt.answers
    }
    if doubt.column:
        others = tuple(each for each in choices.where if each[0] != doubt.column)
        ways = {
            each or "(empty)": {"where": (*others, (doubt.column, each))}
            for each in doubt.answers[: most - 1]
        }
        ways |= {} if choices.repeats else {"All added up": {"repeats": "sum"}}
    for label, changes in list(ways.items())[:most]:
        found = Interpretation(table, replace(choices, **changes))
        if whole := found.whole:
            # As in the file or, if the question is what they count, the new cases that follow.
            new = np.diff(whole.cumulative, prepend=whole.cumulative[0]).clip(0)
            times, values = whole.times, new if choice == "counts" else whole.values
            span = " to ".join(whole.when(each, exactly=False) for each in times[[0, -1]].tolist())
            caption = f"{whole.cumulative[-1]:,.0f} in all, {span}"
        elif found.sketch:
            (times, values), caption = found.sketch, "One more question follows"
        else:
            yield PossibleAnswer(label, changes, np.zeros(0), "One more question follows")
            continue
        curve = np.interp(np.linspace(times[0], times[-1], points), times, values)
        yield PossibleAnswer(label, changes, curve, caption)
