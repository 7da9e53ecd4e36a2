"""A sheet of an xlsx, xls or ods workbook."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from sim.errors import Cancelled, InputError
from sim.importers.tables.cells import MOST_BYTES, MOST_CELLS, Cells, encoded, too_many_cells
from sim.importers.tables.choices import Question, some_of
from sim.importers.tables.columns import kind_of

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FEWEST_NUMBERS = 6
_FAR_RIGHT = re.compile(rb' r="([A-Z]{2,})\d+"[^>/]*>')
_ROW_OF_A_CELL = re.compile(rb' r="[A-Z]+(\d+)"[^>/]*>')
_FAR_DOWN = re.compile(rb' r="[A-Z]+\d{8}')
# An ods file ends its rows and sheets with huge repeats of nothing, which cost nothing.
_REPEATS = {
    way: re.compile(
        rb'%b-repeated="(\d{3,18})"(?=(?:(?!</table:%b>).){0,2000}?value-type)' % (way, end), re.S
    )
    for way, end in ((b"rows", b"table"), (b"columns", b"table-row"))
}


class SheetQuestion(Question):
    def __init__(self, cause: str, sheets: tuple[str, ...]) -> None:
        super().__init__(f"{cause} The sheets are {some_of(sheets)}.", "sheet", "--sheet NAME")
        self.sheets = sheets


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def cells_of_workbook(data: bytes, wanted: str) -> Cells:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum  # seldom needed

    try:
        if data.startswith(_ZIP):
            _check_size(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = tuple(each.name for each in sheets)
        if wanted:
            chosen = [
                name for name in names if name.strip().casefold() == wanted.strip().casefold()
            ]
            if not chosen:
                raise SheetQuestion(f'There is no sheet "{wanted}".', names)
        else:
            chosen = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        loaded = {name: book.get_sheet_by_name(name) for name in chosen}
        # A cover sheet or a page of notes is no reason to ask.
        tall = (name for name, sheet in loaded.items() if sheet.height >= 2)
        tables = [name for name in tall if _has_numbers(loaded[name].iter_rows())] or chosen[:1]
        if len(tables) > 1:
            raise SheetQuestion("Several sheets hold tables.", names)
        sheet = loaded[tables[0]]
        cells = Cells(*encoded(map(_without_booleans, sheet.iter_rows()) if sheet.height else ()))
        _fill_merged_cells(cells, sheet)
    except (InputError, Cancelled, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in the reader's Rust is no Exception
        raise InputError(
            f"This is not a workbook that can be read ({str(error)[:80]}). If it is one, it is "
            "damaged or has a password: save it again, or as CSV."
        ) from None
    return replace(cells, sheets=names, sheet=tables[0])


def _without_booleans(row: Sequence[object]) -> Sequence[object]:
    """To Python, True is 1."""
    if bool not in map(type, row):
        return row
    return [str(cell).upper() if isinstance(cell, bool) else cell for cell in row]


def _fill_merged_cells(cells: Cells, sheet: Any) -> None:
    """A label or a date that spans rows holds for each of them. A count holds only once."""
    # The rows begin with the sheet's first, but the columns with the first that is used.
    shift = cells.codes.shape[1] - 1 - sheet.end[1] if sheet.height else 0
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        own = cells.codes[top : bottom + 1, max(left + shift, 0) : left + shift + 1]
        if own.size and (left + shift == 0 or kind_of(cells.words[own[0, 0]]) != "number"):
            own[:] = own[0]


def _has_numbers(rows: Iterator[Sequence[object]]) -> bool:
    numbers = (c for c in chain.from_iterable(rows) if not isinstance(c, str) or c[:1].isdigit())
    return len(list(islice(numbers, _FEWEST_NUMBERS))) == _FEWEST_NUMBERS


def _check_size(archive: zipfile.ZipFile) -> None:
    """The reader makes room for the whole rectangle around the cells, and dies if it cannot."""
    if sum(each.file_size for each in archive.infolist()) > MOST_BYTES:
        raise InputError(
            f"The workbook unpacks to more than the limit of {MOST_BYTES / 1e6:g} MB. "
            "Save only the part that you need."
        )
    for member in archive.infolist():
        letters, repeats = set(), dict.fromkeys(_REPEATS, 0)
        for piece in _pieces(archive, member):
            letters |= set(_FAR_RIGHT.findall(piece))
            if _FAR_DOWN.search(piece):
                raise too_many_cells()
            for way in _REPEATS if b"-repeated" in piece else ():
                found = [*map(int, _REPEATS[way].findall(piece)), 0]
                repeats[way] = (
                    repeats[way] + sum(found) if way == b"rows" else max(repeats[way], *found)
                )
        height, width = repeats[b"rows"], repeats[b"columns"]
        if letters:
            width = max(
                sum(26**n * (letter - 64) for n, letter in enumerate(each[::-1]))
                for each in letters
            )
            pieces = _pieces(archive, member)
            height = max(int(row) for piece in pieces for row in _ROW_OF_A_CELL.findall(piece))
        if max(height, 1) * max(width, 10) > MOST_CELLS:
            raise too_many_cells()


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with archive.open(member) as file:
        tail = b""
        while piece := file.read(1 << 19):
            yield tail + piece
            tail = piece[-200:]
