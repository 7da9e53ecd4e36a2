"""Fitting text into a width, for the window and for files. Each measures in its own unit."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

Measure = Callable[[str], float]
"""The width of one line of text."""

RANK_SPACE = "\u2007"
"""Sets a rank off, before or after a name. It is as wide as a digit."""
_RANKED = re.compile(rf"(\d*=?{RANK_SPACE}+)?(.*?)({RANK_SPACE}\d+=?)?", re.DOTALL)
_UNSPACED = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"  # Chinese, Japanese
_CLOSING = "，。、：；！？）」』”’,.:;!?)"
# What a line does not break within. A number keeps its per cent sign.
_WORD = re.compile(rf"(?:[“（「(]?[{_UNSPACED}][{_CLOSING}]*|[^ {_UNSPACED}]+(?: %[^ ]*)?| ) *")
_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_RIGHT_TO_LEFT_RUN = re.compile(
    rf"[{_RIGHT_TO_LEFT}](?:[{_RIGHT_TO_LEFT}\d …]*[{_RIGHT_TO_LEFT}])?(?: \d+\b(?! ?[%/.]))?"
)
_STARTS_RIGHT_TO_LEFT = re.compile(rf"[\W\d]*[{_RIGHT_TO_LEFT}]")
_FIGURE = re.compile(r"\W*\d")
LEFT_TO_RIGHT_MARK, _ZERO_WIDTH_SPACE = "\u200e", "\u200b"
_AFTER_A_DASH = re.compile(r"(?<=–)(?=\S)")
_LONG_WORD = re.compile(r"[^\s]{25,}")
_FIRST_LETTERS, _LONGEST_WORD_KEPT = 3, 12


def left_to_right(text: str) -> str:
    """Marked so that an Arabic or Hebrew name does not turn the figures around it about."""

    def marked(line: str) -> str:
        if _RIGHT_TO_LEFT_RUN.fullmatch(line):
            return line
        # Figures join the name before them, and a line takes the direction of its first letter.
        line = _RIGHT_TO_LEFT_RUN.sub(
            lambda run: (
                run[0] + LEFT_TO_RIGHT_MARK if _FIGURE.match(run.string, run.end()) else run[0]
            ),
            line,
        )
        return LEFT_TO_RIGHT_MARK + line if _STARTS_RIGHT_TO_LEFT.match(line) else line

    return "\n".join(map(marked, text.split("\n"))) if _RIGHT_TO_LEFT_RUN.search(text) else text


def breakable(text: str) -> str:
    """For a widget that wraps by itself, but would never break a very long word."""
    return _LONG_WORD.sub(
        lambda word: _ZERO_WIDTH_SPACE.join(_letters(word[0])), left_to_right(text)
    )


def wrapped(text: str, width: float, measure: Measure) -> list[str]:
    """The lines of a text. Only a word that is wider than a line is broken, and never a number."""
    lines = []
    for paragraph in text.splitlines():
        if measure(paragraph) <= width:
            lines.append(paragraph)
            continue
        line = ""
        for word in _WORD.findall(paragraph):
            for piece in _pieces(word, width, measure):
                if line.strip() and measure((line + piece).rstrip(" ")) > width:
                    lines.append(line.rstrip(" "))
                    line = ""
                line += piece
        lines.append(line.rstrip(" "))
    return lines


def widest_word(text: str, measure: Measure) -> float:
    """The narrowest line in which `wrapped` breaks no word."""
    return max(map(measure, _words(text)), default=0)


class Names:
    """Names that are seen together, so that each must keep what tells it from the others."""

    def __init__(self, names: Iterable[str]) -> None:
        self._after: dict[str, set[str]] = defaultdict(set)
        """For each way in which a name begins, the letters that it can go on with."""
        for name in names:
            start = ""
            for letter in (*_letters(split_rank(name)[1]), ""):
                self._after[start].add(letter)
                start += letter

    def fitted(self, name: str, width: float, measure: Measure, lines: int = 1) -> str:
        """A name in so many lines at most, such as "Ground floor…room 12…". Empty if none fits."""
        before, own, after = split_rank(name)

        def laid_out(text: str) -> str:
            whole = before + text + after
            rows = wrapped(whole, width, measure) if lines > 1 else [whole]
            fits = len(rows) <= lines and all(measure(each) <= width for each in rows)
            # A short word that is broken in two reads as two words.
            torn = len(rows) > 1 and any(
                len(word) <= _LONGEST_WORD_KEPT and measure(word) > width for word in _words(whole)
            )
            return "\n".join(rows) if fits and not torn else ""

        if not own or (best := laid_out(own)):
            return best if own else name
        letters = _letters(own)
        telling = self._telling(letters)
        order = _by_importance(letters, telling)
        fewest, most = max(len(telling), 1), len(letters) - 1
        while fewest <= most:
            count = (fewest + most) // 2
            if text := laid_out(_with_gaps(letters, set(order[:count]))):
                best, fewest = text, count + 1
            else:
                most = count - 1
        # "Bed 12" in a tiny room is "B12", or at least "12".
        for kept in (sorted(telling), telling[:1]):
            best = best or laid_out("".join(letters[place] for place in kept))
        return best

    def _telling(self, letters: list[str]) -> list[int]:
        """The places at which other names part from this one, the last first."""
        places, start = [], ""
        for place, letter in enumerate((*letters, "")):
            if len(self._after.get(start, ())) > 1:
                # A space, or the name's end, cannot be seen. What is beside it can.
                seen = place + 1 if letter == " " else place
                places.append(min(seen, len(letters) - 1))
            start += letter
        return list(dict.fromkeys(reversed(places)))


def fitted_ticks(texts: Sequence[str], pitch: float, measure: Measure, gap: float) -> list[str]:
    """The labels under an axis, whose ticks are `pitch` apart: in two lines, or else only some."""
    names = Names(texts)

    def fitted(text: str, width: float) -> str:
        if len(text) > _LONGEST_WORD_KEPT and any(map(str.isalpha, text)):
            return names.fitted(text, width, measure, 2)
        rows = wrapped(text, width, measure)
        return "\n".join(rows) if len(rows) <= 2 and widest_word(text, measure) <= width else ""

    for every in range(1, len(texts)):
        shown = {text: fitted(text, every * pitch - gap) for text in texts[::every] if text}
        if all(shown.values()):
            return ["" if n % every else shown.get(text, "") for n, text in enumerate(texts)]
    return [text if place == 0 else "" for place, text in enumerate(texts)]


def split_rank(name: str) -> tuple[str, ...]:
    """The rank before a name, the name, and the rank after it."""
    found = _RANKED.fullmatch(name)
    assert found is not None
    return found.groups("")


def _words(text: str) -> list[str]:
    return [part.rstrip(" ") for word in _WORD.findall(text) for part in _AFTER_A_DASH.split(word)]


def _pieces(word: str, width: float, measure: Measure) -> list[str]:
    """A word that is too wide breaks after a dash, as in "100–199", or else between letters."""
    if measure(word.rstrip(" ")) <= width:
        return [word]
    if len(parts := _AFTER_A_DASH.split(word)) > 1:
        return [piece for part in parts for piece in _pieces(part, width, measure)]
    letters = _letters(word)
    opening = 2 if letters[0] in "“(" else 1  # which must not end a line
    return ["".join(letters[:opening]), *letters[opening:]]


def _letters(text: str) -> list[str]:
    """A letter with its accents counts as one, and so does a number."""
    letters: list[str] = []
    for each in re.findall(r"\d{1,12}(?:[.,:]\d{1,12}){0,4}|.", text, re.DOTALL):
        if letters and unicodedata.category(each[0]) in ("Mn", "Mc", "Me", "Cf"):
            letters[-1] += each
        else:
            letters.append(each)
    return letters


def _by_importance(letters: list[str], telling: list[int]) -> list[int]:
    """What tells the name apart; its first letters; the words around the former; the rest."""
    order = [*telling, *range(min(_FIRST_LETTERS, len(letters)))]
    for place in telling:
        for way in (1, -1):
            for step in range(1, _LONGEST_WORD_KEPT // 2 + 1):
                at = place + way * step
                if not 0 <= at < len(letters) or letters[at] == " ":
                    break
                order.append(at)
    return list(dict.fromkeys([*order, *range(len(letters))]))


def _with_gaps(letters: list[str], kept: set[int]) -> str:
    marked = "".join(each if place in kept else "\0" for place, each in enumerate(letters))
    return re.sub(" ?\0[\0 ]*", "…", marked)
