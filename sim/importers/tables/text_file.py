"""Text in any common encoding, split at whatever separates its columns."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from sim.errors import InputError
from sim.importers.tables.cells import Cells, clean, encoded
from sim.importers.tables.code_pages import code_page
from sim.importers.tables.columns import is_comment, kind_of
from sim.storage import unicode_encoding_of

SPACES, WIDE_SPACES = " ", "  "
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"RIFF", b"II*\0", b"MM\0*")
_SAMPLE_LINES, _SAMPLE_LETTERS = 300, 2000
_BETWEEN_SPACES = re.compile(
    r'"[^"]*"|(?:(?:\d\d?\.? [^\W\d]{3,}\.?|[^\W\d]{3,}\.? \d\d?,) \d{4}\b|\S+)'
    r"(?: \d\d?:\d\d\S*(?: [AP]M)?)?"
)


def cells_of_text(data: bytes, encoding: str = "") -> Cells:
    guessed = ""
    if data.startswith(_PICTURES):
        raise InputError("This is a picture, not a table. Choose a CSV, text, xlsx or ods file.")
    if not encoding:
        encoding = unicode_encoding_of(data)
        if encoding == "utf-8" and re.search(rb"[\0-\x08]|^%PDF", data[:100_000]):
            raise InputError(
                "This is not a text file or a workbook. Save the table as CSV or xlsx."
            )
        if encoding == "utf-8" and not _is_utf8(data):
            encoding = guessed = code_page(data)
    try:
        lines = io.TextIOWrapper(io.BytesIO(data), encoding)
        sample = [line.lstrip("\ufeff").rstrip("\x1a") for line in islice(lines, _SAMPLE_LINES)]
        separator = _separator(sample)
        words, codes = encoded(_split(chain(sample, lines), separator))
    except LookupError:
        raise InputError(f'There is no encoding "{encoding}". Use one such as cp1252.') from None
    except UnicodeError:
        raise InputError(f"This is not {encoding} text. Save it again as UTF-8.") from None
    except csv.Error:
        raise _open_quote("") from None
    for word in words if b'"' in data else ():
        next_row = rf"\n[^\n]*\d{re.escape(separator)}\s*[\"\d]"
        if isinstance(word, str) and "\n" in word and re.search(next_row, word):
            raise _open_quote(f' before "{word.splitlines()[0][:30]}"')
    return Cells(words, codes, separator, guessed)


def _open_quote(where: str) -> InputError:
    return InputError(f"A quotation mark{where} is never closed, and swallows rows. Remove it.")


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), 1 << 20):
            decoder.decode(data[start : start + (1 << 20)])
        decoder.decode(b"", True)
    except UnicodeDecodeError:
        return False
    return True


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == SPACES:
        return map(_BETWEEN_SPACES.findall, lines)
    if separator == WIDE_SPACES:
        return (re.split(r"\s{2,}|\t", line.strip()) for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(sample: list[str]) -> str:
    """The one that leaves most of the text in cells that are numbers or dates."""
    if sample and (declared := re.fullmatch(r'"?sep=([^\n"])"?\n', sample[0], re.IGNORECASE)):
        sample[0] = "\n"
        return declared[1]
    with_numbers = (line for line in sample if re.search(r"\d", line))
    lines = [line[:_SAMPLE_LETTERS] for line in with_numbers if not is_comment(line.strip())]
    best, best_score = "\t", _score(lines, "\t", 1) - 0.5
    for separator in ("\t", ";", "|", ",", WIDE_SPACES, SPACES):
        # Spaces are also inside dates and numbers, so they have to do clearly better.
        score = _score(lines, separator, 2) - 0.1 * separator.startswith(" ")
        if score > best_score + 1e-9:
            best, best_score = separator, score
    return best


def _score(lines: list[str], separator: str, fewest_cells: int) -> float:
    rows = [next(_split([line], separator), []) for line in lines]
    split = [row for row in rows if len(row) >= fewest_cells]
    if separator == WIDE_SPACES:  # columns that are full may be only one space apart
        usual = Counter(map(len, split)).most_common(1)
        spaced = [
            row for row in _split(lines, SPACES) if all(kind_of(clean(c)) != "text" for c in row)
        ]
        if usual and len({len(row) for row in spaced}) == 1 and usual[0][1] < len(spaced):
            return -1
    if len(split) <= len(rows) / 2:
        return -1
    cells = [cell.strip() for row in split for cell in row]
    understood = sum(len(cell) for cell in cells if kind_of(clean(cell)) in ("number", "date"))
    return understood / max(sum(map(len, cells)), 1)
