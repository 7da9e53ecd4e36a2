"""Opening a file that holds a table."""

from pathlib import Path

from sim.errors import InputError
from sim.importers.tables.cells import MOST_BYTES
from sim.importers.tables.columns import Columns
from sim.importers.tables.layout import columns_of
from sim.importers.tables.text_file import cells_of_text
from sim.importers.tables.workbook import cells_of_workbook, is_workbook
from sim.storage import read_bytes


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
