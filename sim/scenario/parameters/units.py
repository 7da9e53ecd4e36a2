"""Numbers as people write them: "3,000", "80 %", "1 h 30 min", "8'6\"" or "5 pm"."""

import math
import re
from collections.abc import Callable, Mapping

EARTH_RADIUS_KM = 6371
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
SECONDS |= {"months": 2_629_800, "years": 31_557_600}  # on average
"""The length of each real unit of time."""
METRES = {"mm": 0.001, "cm": 0.01, "metres": 1, "km": 1000, "in": 0.0254, "feet": 0.3048}
METRES["miles"] = 5280 * METRES["feet"]
ON_EARTH = {"planet radii": "Earth radii", "radians": "Earth radii", "degrees": "degrees of arc"}
"""A planet's measures are real lengths on the Earth."""
_ON_EARTH_METRES = {
    "Earth radii": 1000 * EARTH_RADIUS_KM,
    "degrees of arc": math.radians(1000 * EARTH_RADIUS_KM),
}
AIRFLOWS = {"m³/h": 1, "L/s": 3.6, "cfm": 60 * METRES["feet"] ** 3, "m³/min": 60}
PERCENT, MONEY, SHARE = "%", "money", "share"
_DIMENSIONS: dict[str, Mapping[str, float]] = {
    "a time": SECONDS,
    "a length": {**METRES, **_ON_EARTH_METRES},
    "an area": {"m²": 1, "ft²": METRES["feet"] ** 2},
    "a flow of air": AIRFLOWS,
    "a rate": {"per hour": 1},
    "a share": {SHARE: 1, PERCENT: 0.01},
    "an angle": {"degrees": 1, "radians": 57.29577951308232},
    "a count": {"agents": 1},
    "a concentration": {"ppm": 1},
}
_SPELLINGS = {
    "seconds": "s sec secs second",
    "minutes": "min mins minute",
    "hours": "h hr hrs hour",
    "days": "d day",
    "weeks": "w wk wks week",
    "months": "mo month",
    "years": "y yr yrs year",
    "mm": "millimetres millimeters",
    "cm": "centimetres centimeters",
    "metres": "m metre meter meters",
    "km": "kilometres kilometers",
    "in": 'inch inches " ″ ”',
    "feet": "ft foot ' ′ ’",
    "miles": "mi mile",
    "m²": "m2 m^2 sqm qm",
    "ft²": "ft2 ft^2 sqft sf",
    "m³/h": "m3/h m3/hr m³/hr m^3/h cmh",
    "m³/min": "m3/min",
    "L/s": "lps l/sec",
    "cfm": "ft3/min ft³/min",
    "per hour": "/h /hr /hour ach perhour anhour 1/h",
    PERCENT: "percent",
    "degrees": "° deg degree",
    "radians": "rad",
    "agents": "people persons person agent",
    "ppm": "",
}
_UNIT_SPELT = {
    spelling.lower(): unit
    for unit, others in _SPELLINGS.items()
    for spelling in (unit, *others.split())
}
SHORT_UNITS = {
    "metres": "m",
    "feet": "ft",
    "km": "km",
    "m²": "m²",
    "ft²": "ft²",
    "m³/h": "m³/h",
    "cfm": "cfm",
    "per hour": "/h",
    "seconds": "s",
    "minutes": "min",
    "hours": "h",
    "days": "d",
    "weeks": "wk",
    "months": "mo",
    "years": "yr",
    PERCENT: "%",
}
_NUMBER = r"(?:\d+(?:[.,]\d+|[ \xa0\u202f]\d{3}(?!\d))*\.?|\.\d+)(?:e[-+]?\d+)?"
_PART = re.compile(rf"({_NUMBER})\s*(m\^?3/[a-z]+|ft3/min|(?:m|ft)\^?2$|[^\d.,]*),?\s*")
_TWO_WAYS = re.compile(r"(?<![\d.,])([1-9]\d{0,2})([.,])(\d{3})(?![.,][-–—\d]|\d|e[-+]?\d)")
_ODDS = re.compile(r"(\d+) *(?:in|out of|of|per|[/:]) *([1-9][\d,.'\s]*)")
_CURRENCY = re.compile(
    r"(?:\b(?:us|au?|ca?|nz|hk|r))?[$€£¥₹₩₽₺₪]|(?<![a-z])(?:"
    r"(?:(?:us|swiss|canadian|australian) )?"
    r"(?:euro|dollar|pound|franc|peso|rupee|rand|crown|zloty|shilling|ruble|rouble)s?(?: sterling)?"
    r"|franken|kron(?:a|e|er|or)|yen|yuan|won|reais|lira|naira|quid|bucks|zł|kč|s?fr|kr|rs"
    r"|eur|usd|gbp|chf|cad|aud|nzd|jpy|cny|inr|krw|sek|nok|dkk|pln|czk|huf|brl|mxn|zar"
    r")(?![a-z])\.?"
)
# Each unit of time suits the numbers below its limit. Weeks and months are never chosen.
_LADDER = {"seconds": 180, "minutes": 180, "hours": 100, "days": 1000, "years": float("inf")}


def plain_number(text: str, *, no_decimals: bool = False) -> int | float | None:
    """None if it is no number, or reads two ways as 1,001 does.

    With `no_decimals`, as for people or money, the comma in 1,001 can only mark thousands.
    """
    text = text.strip().replace("−", "-")
    if re.fullmatch(r"-?[1-9]\d{0,2}([ \xa0\u202f']\d{3})+([.,]\d+)?", text):
        text = re.sub(r"[ \xa0\u202f']", "", text).replace(",", ".")
    elif re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
        if not (no_decimals or "." in text or text.count(",") > 1):
            return None
        text = text.replace(",", "")
    elif re.fullmatch(r"-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", text):
        if "," in text or text.count(".") > 1:
            text = text.replace(".", "").replace(",", ".")
        elif no_decimals:
            return None
    elif re.fullmatch(r"-?\d+,\d+", text):
        text = text.replace(",", ".")
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return None


def one_reading(text: str, is_possible: Callable[[str], bool], *, no_decimals: bool = False) -> str:
    """The text, with a number such as 1.200 written as 1.2 or 1200: whichever is possible.

    Raises a ValueError if both are. With `no_decimals`, the comma in 1,200 marks thousands.
    """
    found = _TWO_WAYS.search(text)
    if not found or (no_decimals and found[2] == ","):
        return text
    before, after = text[: found.start()], text[found.end() :]
    fraction, thousands = f"{found[1]}.{found[3]}0", found[1] + found[3]
    if not is_possible(before + thousands + after):
        return before + fraction + after
    if not is_possible(before + fraction + after):
        return before + thousands + after
    small = fraction if found[3][-1] != "0" else f"{float(fraction):g}"
    raise ValueError(
        f'"{text}" reads two ways. Write it with no thousands marks: {thousands} or {small}.'
    )


def dimension_of(unit: str) -> str:
    """Such as "a length"; empty for a unit that cannot be converted."""
    return next((name for name, units in _DIMENSIONS.items() if unit in units), "")


def converted(value: float, unit: str, wanted: str) -> float:
    sizes = _DIMENSIONS[dimension_of(unit)]
    return float(f"{value * sizes[unit] / sizes[wanted]:.12g}")


def amount_in(text: str, wanted: str = "") -> tuple[float, str] | None:
    """The number and the unit in text such as "45 min"; None unless it has both.

    Parts such as "1 h 30 min" are added up, in the first one's unit. `wanted` is the unit that is
    expected: where that is a time, "m" means minutes.
    """
    text = text.strip().lower().replace("−", "-")
    sign, text = (-1, text[1:]) if text.startswith("-") else (1, text)
    if wanted in SECONDS and (clock := re.fullmatch(r"(\d+):([0-5]\d) *h?", text)):
        text = f"{clock[1]} h {clock[2]} min"
    if wanted == SHARE and (odds := _ODDS.fullmatch(text)):
        among = plain_number(odds[2], no_decimals=True)
        return (sign * int(odds[1]) / among, SHARE) if isinstance(among, int) else None
    # Builders write 8'-6 1/2", and a keyboard may lack the sign for inches.
    text = re.sub("['′’]{2}", '"', text)
    text = re.sub(r"(['′’]|ft\.?|feet) *[-–] *(?=\d(?!.*(?:['′’]|ft|feet)))", r"\1 ", text)
    text = re.sub(r"\b(ft|in)\.(?!\d)", r"\1", text)
    text = re.sub(
        r"(\d+) (\d{1,2})/(2|4|8|16)(?= *(?:[\"″”]|in))",
        lambda inches: f"{int(inches[1]) + int(inches[2]) / int(inches[3]):.4f}",
        text,
    )
    parts = list(_PART.finditer(text[:100]))
    if not parts or "".join(each[0] for each in parts) != text:
        return None
    total, first = 0.0, ""
    for number, spelling in (each.groups() for each in parts):
        spelling = spelling.replace(" ", "").removesuffix("and")
        unit = "minutes" if spelling == "m" and wanted in SECONDS else _UNIT_SPELT.get(spelling)
        if not spelling and len(parts) == 2:  # as in 1h30 and 8'6
            unit = {"hours": "minutes", "feet": "in"}.get(first)
        value = plain_number(number, no_decimals=unit in ("agents", "ppm"))
        first = first or unit or ""
        if value is None or not unit or dimension_of(unit) != dimension_of(first):
            return None
        total += converted(value, unit, first)
    return sign * total, first


def money_in(text: str) -> int | float | None:
    """Such as "€3,000", "700 euros", "Fr. 700.–" or "2.5k"."""
    bare = re.sub(r"(?<=\d[.,])[-–—]+$", "00", _CURRENCY.sub("", text.lower()).strip())
    number = plain_number(bare.removesuffix("k").replace("’", "'"), no_decimals=True)
    return number and number * (1000 if bare.endswith("k") else 1)


def hour_in(text: str) -> float | None:
    """The hour meant by a time on the clock, such as "8:30", "8h30" or "5 pm"."""
    text = text.strip().lower()
    if text in ("noon", "midday", "midnight"):
        return 0 if text == "midnight" else 12
    if half_day := re.fullmatch(r"(1[0-2]|0?[1-9])(?:[:.]([0-5]\d))? *([ap])\.? ?m?\.?", text):
        return int(half_day[1]) % 12 + 12 * (half_day[3] == "p") + int(half_day[2] or 0) / 60
    clock = re.fullmatch(r"(\d{1,2})(?:[:h]([0-5]\d)(?::00)?| ?h)", text)
    return int(clock[1]) + int(clock[2] or 0) / 60 if clock else None


def suited_unit(time: float, unit: str) -> str:
    """The unit in which a length of time is easily read: days for 1231 hours."""
    if unit not in SECONDS or not time or 1 <= abs(time) <= _LADDER.get(unit, 150):
        return unit
    seconds = abs(time) * SECONDS[unit]
    if abs(time) < 1:
        return next((u for u in reversed(_LADDER) if seconds >= SECONDS[u]), "seconds")
    return next(u for u, limit in _LADDER.items() if seconds <= limit * SECONDS[u])
