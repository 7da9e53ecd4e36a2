"""Numbers, lists and formulas as people read them. Files for programs keep the plain forms."""

import html
import re
from collections.abc import Sequence

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789aeoxhklmnpst", "₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜ")
_POWER = re.compile(r"\^\((.*?)\)")
_NUMBER = re.compile(r"[−+]?\d[\d,]*(\.\d+)?( ?%)?")
# As wide as a digit and as a point. The joiner after them keeps them from being trimmed.
_DIGIT_SPACE, _POINT_SPACE, _JOINER = "\u2007", "\u2008", "\u2060"


def whole(value: float) -> str:
    """Such as "27,155,058". Four digits need no mark."""
    return f"{value:{',' if abs(value) >= 9999.5 else ''}.0f}".replace("-", "−")


def readable(value: float, digits: int = 4) -> str:
    """To so many digits, but with all those before the point; "3.2×10⁻⁶" for the very small."""
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        return whole(value)
    number, _, power = f"{value:.{digits}g}".partition("e")
    return number.replace("-", "−") + (f"×10{str(int(power)).translate(_RAISED)}" if power else "")


def tick_texts(values: Sequence[float], *, alike: bool = True) -> list[str]:
    """Such as "25 M". Unless they are `alike`, as on a logarithmic axis, each has its own unit."""
    largest = max(map(abs, values), default=0)

    def text(value: float) -> str:
        size = largest if alike else abs(value)
        if abs(value) <= 1e-12 * size:
            return "0"
        unit, sign = (1e9, " bn") if size >= 1e9 else (1e6, " M") if size >= 1e6 else (1, "")
        scaled = float(f"{value / unit:.9g}")
        grouped = f"{scaled:{',' if size / unit >= 1e4 else ''}.9g}".replace("-", "−")
        return (readable(scaled, 9) if "e" in grouped else grouped) + sign

    return [*map(text, values)]


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def holds_numbers(column: Sequence[object]) -> bool:
    """Whether most of its cells are numbers, or ranges such as "12 to 15"."""
    filled = [each for each in column if each != ""]
    numbers = sum(
        not isinstance(each, str) or each == "–" or all(map(is_number, each.split(" to ")))
        for each in filled
    )
    return 2 * numbers > len(filled)


def decimals_of(text: str) -> int:
    """How many places a number has from its point on; 0 for any other text."""
    found = _NUMBER.fullmatch(text)
    return len(found[1] or "") if found else 0


def padded(text: str, decimals: int) -> str:
    """A number that, set flush right, has its point under that of one with so many `decimals`."""
    own = decimals_of(text)
    if own >= decimals or not is_number(text):
        return text
    return (
        text + (_POINT_SPACE if not own else "") + _DIGIT_SPACE * (decimals - max(own, 1)) + _JOINER
    )


def subscripted(symbol: str) -> str:
    """Such as "Wₐₜ" for "W_at", where there is only plain text."""
    base, _, index = symbol.partition("_")
    lowered = index.translate(_LOWERED)
    return symbol if any(map(str.isascii, lowered)) else base + lowered


def formula_as_html(text: str) -> str:
    """With the exponent of "P^(−0.74)" raised."""
    return _POWER.sub(r"<sup>\1</sup>", html.escape(text))


def formula_as_mathtext(text: str) -> str:
    """The same for matplotlib. It is only for our own formulas, and never for users' text."""
    return _POWER.sub(
        lambda found: f"$^{{{found[1].replace('−', '-').replace('±', chr(92) + 'pm ')}}}$", text
    )


def listed(names: Sequence[str], most: int = 4) -> str:
    """Such as "A, B and C", or "A, B and 7 others"."""
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} others"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def quoted(name: str) -> str:
    return f"“{name}”"
