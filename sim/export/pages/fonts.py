"""Fonts for matplotlib: its own DejaVu Sans, then Noto Sans CJK, then the system's."""

import threading
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from noto_cjk_sans_jp_regular import FONT_PATH

from sim.fitting import LEFT_TO_RIGHT_MARK, Measure, left_to_right

_USUAL, _MOST_LISTED, _MEASURED_AT = "DejaVu Sans", 6, 100
# Users' text stays text, and ids do not vary.
_SETTINGS = {"text.parse_math": False, "svg.hashsalt": "outbreaklab"}
_drawing = threading.Lock()  # the settings are global


class _Choice(NamedTuple):
    fallbacks: list[str]
    """The paths of the fonts that the text needs besides the usual one."""
    missing: list[str]


@contextmanager
def drawing(text: str = "") -> Iterator[str]:
    """Whatever uses matplotlib does so within this.

    Args:
        text: All that users have written and that will be drawn. The fonts are chosen for it.

    Yields:
        A note that must be drawn too if no font has some of its characters; or else nothing.
    """
    import matplotlib  # imported late, as it takes long to load

    with _drawing, warnings.catch_warnings():
        fallbacks, missing = _choose(text)
        settings: Any = {
            **_SETTINGS,
            "font.family": [_USUAL, *map(_family, fallbacks or [str(FONT_PATH)])],
            # Journals ask for Type 42, but matplotlib mislabels an OpenType font that it embeds so.
            "pdf.fonttype": 3 if fallbacks else 42,
        }
        warnings.filterwarnings("ignore", "Attempting to set identical")
        for each in missing:  # the note says it better
            warnings.filterwarnings("ignore", f"Glyph {ord(each)} ")
        with matplotlib.rc_context(settings):
            yield _note_on(missing)


def as_drawn(text: str) -> str:
    """Set left to right. Without the hair space, a PDF pulls back the letter after a mark."""
    return left_to_right(text).replace(LEFT_TO_RIGHT_MARK, f"{LEFT_TO_RIGHT_MARK}\N{HAIR SPACE}")


def ruler(size: float, *, bold: bool = False) -> Measure:
    """Measures text of so many points, in inches. Use it within `drawing`."""
    import matplotlib

    families = tuple(matplotlib.rcParams["font.family"])
    return lambda text: _width(text, families, bold) * size / 72


@lru_cache(maxsize=4096)
def _width(text: str, families: tuple[str, ...], bold: bool) -> float:
    """For each point of size."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(
        family=list(families), weight="bold" if bold else "normal", size=_MEASURED_AT
    )
    return text_to_path.get_text_width_height_descent(text, font, False)[0] / _MEASURED_AT


def _choose(text: str) -> _Choice:
    from matplotlib.font_manager import FontProperties, findfont

    seen = [each for each in dict.fromkeys(text) if unicodedata.category(each) not in ("Cc", "Cf")]
    # The bold face lacks some of the characters that the regular one has.
    usual = [findfont(FontProperties(family=[_USUAL], weight=each)) for each in ("normal", "bold")]
    missing = list(dict.fromkeys(each for path in usual for each in _lacking(path, seen)))
    fallbacks, candidates = [], _candidates(usual[0])
    while missing and (path := next(candidates, "")):
        if (still := _lacking(path, missing)) != missing:
            fallbacks.append(path)
            missing = still
    return _Choice(fallbacks, missing)


def _candidates(usual: str) -> Iterator[str]:
    from matplotlib.font_manager import findSystemFonts

    def plainest_first(path: str) -> tuple[bool, bool, bool, str]:
        name = Path(path).stem.lower()
        styled = any(each in name for each in ("bold", "italic", "oblique", "light", "thin"))
        return styled, "sans" not in name, "regular" not in name, name

    yield from (usual, str(FONT_PATH))
    # Not matplotlib's own list, which never learns of a font that is installed later.
    yield from sorted(findSystemFonts(), key=plainest_first)


def _lacking(path: str, characters: list[str]) -> list[str]:
    from matplotlib.ft2font import FaceFlags, FT2Font

    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):  # a damaged font
        return characters
    only_boxes = "lastresort" in font.family_name.lower().replace(" ", "")
    if only_boxes or not font.scalable or FaceFlags.COLOR in font.face_flags:
        return characters
    return [each for each in characters if not font.get_char_index(ord(each))]


@cache
def _family(path: str) -> str:
    """A name by which matplotlib finds just this file, for bold text too."""
    from matplotlib.font_manager import FontEntry, fontManager

    name = f"Fallback {len(fontManager.ttflist)}"
    fontManager.ttflist += [
        FontEntry(fname=path, name=name, weight=weight, size="scalable") for weight in (400, 700)
    ]
    return name


def _note_on(missing: list[str]) -> str:
    if not missing:
        return ""
    listed = ", ".join(
        f"U+{ord(each):04X} {unicodedata.name(each, '').title()}".strip()
        for each in missing[:_MOST_LISTED]
    )
    if len(missing) > _MOST_LISTED:
        listed += f" and {len(missing) - _MOST_LISTED} more"
    return (
        f"Boxes stand for characters that no font on this computer can print: {listed}. Install a "
        "font that has them, such as Noto Sans for that script, restart Outbreak Lab and save this "
        "again; or change the names."
    )
