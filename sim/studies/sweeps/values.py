"""The values that a study tries, as users write them."""

import re
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.scenario.parameters.parameter import Items, Number, Parameter, show_value
from sim.scenario.typed import typed_bound

MOST_POINTS = 10_000
_FORMS = "Write a list such as 1,2,5, a range FROM:TO:STEP, or log:FROM:TO:COUNT."


def parse_values(parameter: Parameter, text: str) -> tuple[Any, ...]:
    if isinstance(parameter, Items):
        raise InputError("This is a list. Vary a key of one of its items.")
    parts = [part.strip() for part in text.split(":")]
    if len(parts) == 1:
        values = [parameter.parse(part) for part in _items(text)]
    elif isinstance(parameter, Number) and len(parts) == 3:
        values = [*linear_range(*(_decimal(parameter, part) for part in parts))]
    elif isinstance(parameter, Number) and len(parts) == 4 and parts[0].lower() == "log":
        low, high, count = (float(_decimal(parameter, part)) for part in parts[1:])
        values = [*log_range(low, high, count, whole=parameter.whole)]
    else:
        raise InputError(f'"{text}" gives no values. {_FORMS}')
    return checked_values(parameter, values)


def from_boxes(parameter: Parameter, text: str, *, listed: bool = False) -> str:
    """Text from a box of the window, as `parse_values` takes it: 8.30 on the clock becomes 8.5."""
    if not isinstance(parameter, Number):
        return text
    values = [typed_bound(parameter, part) for part in (_items(text) if listed else [text])]
    return ";".join(map(str, values))


def _items(text: str) -> list[str]:
    # Semicolons leave the comma free for decimals; commas within brackets belong to a position.
    parts = text.split(";") if ";" in text else re.split(r",(?![^\[]*\])", text)
    return [part for part in parts if part.strip()]


def checked_values(parameter: Parameter, values: list[Any]) -> tuple[Any, ...]:
    if not values:
        raise InputError(f"There are no values. {_FORMS}")
    _check_count(len(values))
    try:
        checked = tuple(map(parameter.check, values))
    except ValueError as error:
        raise InputError(str(error)) from None
    if len(set(checked)) < len(checked):
        twice = next(each for place, each in enumerate(checked) if each in checked[:place])
        raise InputError(f"{show_value(twice)} is there twice. Give each value once.")
    return checked


def linear_range(first: Decimal, last: Decimal, step: Decimal) -> list[float]:
    """In decimals, so that 0.05 to 0.2 by 0.05 is four values and the third is 0.15."""
    if step <= 0 or last < first:
        raise InputError("A range goes from a lower value to a higher one, by a step above 0.")
    count = int((last - first) / step + Decimal("1e-9")) + 1  # 50 minutes have no exact decimal
    _check_count(count)
    return [float(first + place * step) for place in range(count)]


def log_range(first: float, last: float, count: float, *, whole: bool) -> list[float]:
    if not 0 < first < last or count < 2 or count != int(count):
        raise InputError("A log range goes from above 0 to a higher value, in 2 points or more.")
    _check_count(int(count))
    inner = np.geomspace(first, last, int(count))[1:-1]
    digits = 3 + int(np.log10(max(count / np.log10(last / first) / 10, 1)))
    rounded = (round(each) if whole else float(f"{each:.{digits}g}") for each in inner)
    return sorted({first, *rounded, last})


def _decimal(parameter: Number, text: str) -> Decimal:
    try:
        number = Decimal(str(parameter.parse(text)))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise InputError(f'"{text}" is not a number. {_FORMS}')
    return number


def _check_count(count: int) -> None:
    if count > MOST_POINTS:
        raise InputError(f"That makes {count:.0f} values. Use at most {MOST_POINTS:,}.")
