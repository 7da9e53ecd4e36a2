"""Finding the heading and the body of a table, and turning a wide one into a long one."""

import re
from collections import Counter
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from sim.errors import InputError
from sim.importers.tables.cells import MOST_CELLS, Cell, Cells, text_of, too_many_cells
from sim.importers.tables.columns import Column, Columns, Rows, is_comment, kind_of, name_says
from sim.importers.tables.dates import step_number
from sim.importers.tables.numbers import number_readings
from sim.importers.tables.vocabulary import DATE, DAY, MONTH, MONTH_NUMBERS, WEEK, YEAR, folded

_MOST_ROWS_ABOVE = 200
_FEWEST_TIMES_ACROSS = 6
_MOST_COLUMNS = 2000
_TYPED = ("number", "date")


def columns_of(cells: Cells, name: str) -> Columns:
    codes = cells.codes
    filled = np.flatnonzero(codes.any(axis=1))
    if not filled.size:
        raise InputError("The file is empty.")
    commented = np.array(
        [isinstance(w, str) and "#" <= w[:1] <= "/" and is_comment(w) for w in cells.words]
    )
    comments = commented[codes[filled, (codes[filled] > 0).argmax(axis=1)]]
    rows = filled[~comments]
    for place, row in enumerate(rows[: min(_MOST_ROWS_ABOVE // 4, rows.size - 1)]):
        if across := _times_across(cells.row(row), cells.row(rows[place + 1])):
            return _from_wide(cells, name, row, rows[place + 1 :], across)
    used = np.flatnonzero(codes[rows].any(axis=0))
    if used.size > _MOST_COLUMNS:
        raise InputError(f"The table has {used.size} columns, and no row of times above them.")
    titles, (above, rows) = rows, _heading_and_body(cells, rows, used)
    used = np.flatnonzero(codes[rows].any(axis=0))
    headings = [[*map(text_of, cells.row(row))] for row in above[::-1]]
    if not headings and (notes := filled[comments & (filled < rows[0])]).size:
        headings = _commented_heading(cells, notes[-1], rows, used)
    if headings:
        headings[0] = _fitted_to_the_body(cells, headings[0], rows)
        if above and above[-1] - 1 in titles[:_MOST_ROWS_ABOVE]:
            headings[:1] = _under_groups(cells.row(above[-1] - 1), headings[0], used)
        used = np.union1d(used, np.flatnonzero([bool(each) for each in headings[0]]))
    if cells.separator.startswith(" "):
        _check_no_cell_is_blank(cells, rows)
    names = _distinct([headings[0][place] if headings else "" for place in used])
    columns = []
    for each, at in zip(names, used, strict=True):
        below = tuple(row[at] for row in headings[1:] if row[at])
        columns.append(Column(each, cells.words, codes[rows, at], below))
    return Columns(name, cells, (*_joined_date(columns), *columns), rows + 1)


def _times_across(row: list[Cell], below: list[Cell]) -> list[int]:
    """The columns that have a time as their heading, if the table is a wide one."""
    places = [place for place, cell in enumerate(row) if cell != ""]
    dates = [place for place in places if kind_of(row[place]) == "date"]
    if len(dates) >= 3 and sum(kind_of(below[place]) == "date" for place in dates) < len(dates) / 2:
        return dates if len(dates) >= min(len(places) / 2, _FEWEST_TIMES_ACROSS) else []
    if any(kind_of(below[place]) == "date" for place in dates):  # both are rows of data
        return []
    steps = {place: step_number(row[place]) or number_readings(row[place])[0] for place in places}
    steps = {place: 0 if step_number(row[place]) == 0 else x for place, x in steps.items()}
    numbers = [place for place in places if steps[place] == steps[place]]
    gaps = {round(steps[later] - steps[place], 6) for place, later in pairwise(numbers)}
    evenly = len(gaps) == 1 and gaps.pop() > 0 and len(numbers) >= _FEWEST_TIMES_ACROSS
    return numbers if evenly and len(numbers) > len(places) / 2 else []


def _from_wide(cells: Cells, name: str, heading: int, rows: Rows, across: list[int]) -> Columns:
    codes, names = cells.codes, [*map(text_of, cells.row(heading))]
    is_number = {
        code: kind_of(cells.words[code]) == "number"
        for code in np.unique(codes[rows][:, across[:50] + across[-50:]]).tolist()
    }
    numeric = [code for code, yes in is_number.items() if yes]
    rows = rows[np.isin(codes[rows][:, across[:50] + across[-50:]], numeric).any(axis=1)]
    if not rows.size:
        raise InputError("There are times across the top, but no numbers below them.")
    others = sorted(set(np.flatnonzero(codes[rows].any(axis=0)).tolist()) - set(across))
    for place in others:
        if across[0] < place < across[-1] and names[place][:1].isdigit():
            raise InputError(
                f'The heading "{names[place]}" in row {heading + 1} is not a date. Mend it.'
            )
    if rows.size * len(across) * (len(others) + 2) > 2 * MOST_CELLS:
        raise too_many_cells()
    time, value, *labels = _distinct(["Time", "Value", *(names[place] for place in others)])
    columns = (
        Column(time, cells.words, np.tile(codes[heading, across], rows.size), ("Date",)),
        Column(value, cells.words, codes[rows][:, across].ravel()),
        *(
            Column(label, cells.words, codes[rows, place].repeat(len(across)))
            for label, place in zip(labels, others, strict=True)
        ),
    )
    return Columns(name, cells, columns, (rows + 1).repeat(len(across)), wide=True)


def _heading_and_body(cells: Cells, rows: Rows, used: Rows) -> tuple[list[int], Rows]:
    """The heading is what stands, in words, above the first two rows of data in a row."""
    kinds = {place: Column("", cells.words, cells.codes[rows, place]).kind for place in used}
    top = [[kind_of(cell) for cell in cells.row(row)] for row in rows[:_MOST_ROWS_ABOVE]]
    # In a short table, the notes can outnumber the data.
    typed = [place for place in used if kinds[place] in _TYPED] or list(used)
    dated = [place for place in typed if kinds[place] == "date"]

    def is_data(row: list[str]) -> bool:
        counts = Counter(row[place] for place in typed)
        by_date = bool(dated) and row[dated[0]] == "date"
        return by_date or counts["number"] + counts["date"] > counts["text"]

    data = [*map(is_data, top)]
    first = next((at for at, pair in enumerate(pairwise(data)) if all(pair)), None)
    if first is None:
        raise InputError("There is no table of numbers here: no two rows in a row hold data.")
    width = max(sum(kind != "missing" for kind in row) for row in top[first : first + 20])
    last_column = max(
        place
        for place in typed
        if any(row[place] in _TYPED for row in top[first:]) or place == typed[0]
    )

    def is_heading(at: int) -> bool:
        named = sum(cell != "" for cell in cells.row(rows[at]))
        enough = named > width / 2 or (named == width - 1 and top[at][last_column] != "missing")
        return enough and not data[at]

    heading = next((at for at in reversed(range(first)) if is_heading(at)), None)
    if heading is None:
        return [], rows[data.index(True) :]
    above = [at for at in range(max(heading - 2, 0), heading + 1) if is_heading(at)]
    return rows[above].tolist(), rows[heading + 1 :]


def _under_groups(upper: list[Cell], heading: list[str], used: Rows) -> list[list[str]]:
    """A heading; and before it the same, joined to the names that span columns above it."""
    groups = [cell for cell in upper[used[0] + 1 :] if cell != ""]
    if len(groups) < 2 or any(kind_of(cell) != "text" for cell in groups):
        return [heading]
    spanning = accumulate([*map(text_of, upper)], _own_or_left)
    joined = [
        f"{group} {name}".strip() if name and name != group else text_of(own)
        for group, own, name in zip(spanning, upper, heading, strict=True)
    ]
    return [joined, heading]


def _own_or_left(left: str, own: str) -> str:
    return own or left


def _commented_heading(cells: Cells, row: int, rows: Rows, used: Rows) -> list[list[str]]:
    """Such as "# day cases". Loggers have "#" above the numbers of the rows, before their dates."""
    names = [text_of(cell) for cell in cells.row(row) if cell != ""]
    if (
        names[0] == "#"
        and [*map(kind_of, cells.row(rows[0])[:2])] == ["number", "date"]
        and name_says("".join(names[1:2]), DATE)
    ):
        return [[*map(text_of, cells.row(row))]]
    names[0] = names[0].lstrip("#/% ")
    names = names[1:] if not names[0] and len(names) > used.size else names
    heading = dict(zip(used.tolist(), names, strict=False))
    if len(names) == used.size and any(names):
        return [[heading.get(at, "") for at in range(cells.codes.shape[1])]]
    return []


def _full_rows(cells: Cells, rows: Rows) -> tuple[Rows, NDArray[np.intp]]:
    """The rows that start with something other than words, and how many cells each has."""
    last_codes = np.unique(cells.codes[rows[-50:], 0])
    wordy = [code for code in last_codes if kind_of(cells.words[code]) == "text"]
    if Column("", cells.words, cells.codes[rows, 0]).kind != "text":
        rows = rows[~np.isin(cells.codes[rows, 0], wordy)]
    filled = cells.codes[rows] > 0
    return rows, filled.shape[1] - filled[:, ::-1].argmax(axis=1)


def _fitted_to_the_body(cells: Cells, heading: list[str], rows: Rows) -> list[str]:
    """Refuses rows with more cells than the heading, as an unquoted 1,234 would give."""
    named = max(place + 1 for place, each in enumerate(heading) if each)
    rows, lengths = _full_rows(cells, rows)
    if not cells.separator or not (lengths > named).any():
        return heading
    if (lengths == named + 1).all() and _has_row_names(cells, rows, named):
        return ["row names", *heading[:-1]]
    for row in rows[lengths > named][:1000]:
        extra = [cell for cell in cells.row(row)[named:] if cell != ""]
        if kind_of(extra[0]) == "number":
            raise InputError(
                f"Row {row + 1} has more cells than the heading's {named}. If numbers or names "
                "hold the separator, as in 1,234, put them in quotes or save with semicolons."
            )
    return heading


def _has_row_names(cells: Cells, rows: Rows, last: int) -> bool:
    """R writes them without a heading. An unquoted 1,234 in every row would look the same."""
    sample = [cells.row(row) for row in rows[:200]]
    thousands = cells.separator == "," and any(
        all(re.fullmatch(r"\d{3}", text_of(row[place])) for row in sample)
        for place in range(1, last + 1)
    )
    return np.unique(cells.codes[rows, 0]).size == rows.size and not thousands


def _check_no_cell_is_blank(cells: Cells, rows: Rows) -> None:
    rows, lengths = _full_rows(cells, rows)
    usual = int(np.bincount(lengths).argmax()) if rows.size else 0
    odd = (lengths != usual) & (lengths > 1)
    if odd.any():
        raise InputError(
            f"Row {rows[odd][0] + 1} has {lengths[odd][0]} cells and most have {usual}. With "
            "spaces between columns, it cannot be told which is which. Write NA in empty cells, "
            "or save as CSV."
        )


def _distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    found = []
    for number, name in enumerate(names, start=1):
        name = " ".join(name.split()) or f"Column {number}"
        seen[name] += 1
        found.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return found


def _joined_date(columns: list[Column]) -> list[Column]:
    """A column of dates, where the file has only their parts."""
    if any(each.kind == "date" for each in columns):
        return []
    year, month, day, week = (
        next((c for c in columns if _could_be_part(c) and name_says(c.name, words)), None)
        for words in (YEAR, MONTH, DAY, WEEK)
    )
    if year and month and day:
        spelling, parts = "{}-{}-{}", [year, month, day]
    elif year and week:
        spelling, parts = "{}-W{}", [year, week]
    elif year and month:
        spelling, parts = "{}-{}-1", [year, month]
    elif month and day:
        spelling, parts = "--{}-{}", [month, day]
    else:
        return []
    if len({*parts}) < len(parts):
        return []
    combinations, codes = np.unique([each.codes for each in parts], axis=1, return_inverse=True)
    words = [
        spelling.format(*(_as_number(parts[0].words[code]) for code in each))
        for each in combinations.T
    ]
    name = " and ".join(each.name for each in parts)
    return [Column(name, ["", *words], codes.ravel().astype(np.int32) + 1)]


def _as_number(cell: Cell) -> str:
    """A month's name becomes its number."""
    return str(MONTH_NUMBERS.get(folded(text_of(cell)).rstrip("."), text_of(cell)))


def _could_be_part(column: Column) -> bool:
    return column.kind == "number" or all(_as_number(cell).isdecimal() for cell in column.sample)
