"""A number in a field of the form: the unit that it is shown in, and what typing there means."""

import re
from dataclasses import replace

from sim.errors import problem_with
from sim.scenario.day import clock_time
from sim.scenario.derived import is_building
from sim.scenario.parameter import Hour, Number, show_value
from sim.scenario.settings import Settings, parameter_in
from sim.scenario.units import (
    ON_EARTH,
    PERCENT,
    SHARE,
    SHORT_UNITS,
    converted,
    plain_number,
    suited_unit,
)

_IMPERIAL = {"metres": "feet", "m³/h": "cfm"}


def preferred_unit(scenario: Settings, unit: str) -> str:
    """A building is stored in metres, and can be shown in feet. The Earth is shown in km."""
    if unit in ON_EARTH.values():
        return "km"
    in_feet = is_building(scenario) and scenario.world.shown_in == "feet"
    return _IMPERIAL.get(unit, unit) if in_feet else unit


def shown_unit(scenario: Settings, number: Number, value: object) -> str:
    if isinstance(number, Hour):
        return number.unit
    if number.real_unit == SHARE:
        # The papers give their chances as fractions.
        return PERCENT if is_building(scenario) else SHARE
    if number.is_duration and isinstance(value, int | float):
        return suited_unit(value, number.unit)
    return preferred_unit(scenario, number.real_unit)


def shown(number: Number, value: float | str, unit: str) -> tuple[str, str]:
    """The text for a box, and the sign of its unit."""
    if isinstance(value, str):
        return value, ""
    if isinstance(number, Hour):
        return clock_time(value), ""
    if unit != number.real_unit:
        value = converted(value, number.real_unit, unit)
        value = round(value) if abs(value) >= 1000 else float(f"{value:.4g}")
    sign = "day" + "s" * (value != 1) if unit == "days" else SHORT_UNITS.get(unit, "")
    return number_text(value), sign


def number_text(value: object) -> str:
    """A number or a position for a box. The many digits of a computed value are rounded."""
    if isinstance(value, tuple):
        return ", ".join(map(number_text, value))
    fraction = isinstance(value, float) and not value.is_integer()
    return show_value(float(f"{value:.7g}") if fraction else value)


def typed(number: Number, text: str, unit: str) -> float | str:
    """The value meant by text that is typed where `unit` is shown. Raises a ValueError."""
    text = text.strip()
    if isinstance(number, Hour):  # nobody who types 8.30 means 8:18
        text = re.sub(r"^(\d{1,2})[.,]([0-4]0|15|45)$", r"\1:\2", text)
    bare = plain_number(text)
    if unit == PERCENT and bare is not None and 0 < bare < 1:
        raise ValueError(f"Is that {bare:g} % or {100 * bare:g} %? Type it with the % sign.")
    if bare is not None and unit != number.real_unit:
        text = f"{text} {unit}"
    value = number.parse(text)
    if unit != number.real_unit and isinstance(value, int | float):
        # Checked as it is shown, so that a refusal speaks the same unit.
        in_unit(number, unit).check(converted(value, number.real_unit, unit))
    return number.check(value)


def in_unit(number: Number, unit: str) -> Number:
    def other(value: float) -> float:
        return float(f"{converted(value, number.real_unit, unit):.3g}")

    slider = (other(number.slider[0]), other(number.slider[1])) if number.slider else None
    low, high = (converted(each, number.real_unit, unit) for each in (number.low, number.high))
    return replace(number, unit=unit, low=low, high=high, slider=slider)


def typed_for(scenario: Settings, key: str, text: str) -> object:
    """The value meant by text that is typed into a key's field."""
    parameter = parameter_in(scenario, key)
    if not isinstance(parameter, Number):
        return parameter.parse(text)
    try:
        return typed(parameter, text, shown_unit(scenario, parameter, scenario[key]))
    except ValueError as error:
        raise problem_with(key, str(error)) from None


def length_in_words(scenario: Settings, metres: float, power: int = 1) -> str:
    """A building's length, area or volume, such as "48 m²"."""
    unit = preferred_unit(scenario, "metres")
    value = metres * converted(1, "metres", unit) ** power
    digits = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"{digits} {SHORT_UNITS[unit]}{('', '²', '³')[power - 1]}"
