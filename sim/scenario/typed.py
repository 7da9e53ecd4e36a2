"""A number in a field of the form: the unit that it is shown in, and what typing there means."""

import re
from contextlib import suppress
from dataclasses import replace

from sim.errors import InputError, problem_with
from sim.registry import rules_of
from sim.scenario.parameters.day import clock_time
from sim.scenario.parameters.parameter import Hour, Number, Parameter, show_value
from sim.scenario.parameters.units import (
    ON_EARTH,
    SHARE,
    SHORT_UNITS,
    converted,
    plain_number,
    suited_unit,
)
from sim.scenario.settings import Settings, has_key, parameter_in

_IMPERIAL = {"metres": "feet", "m²": "ft²", "m³/h": "cfm"}
# Nobody who types 8.30 means 8:18.
_POINTED_CLOCK = re.compile(r"(?i)(\d{0,2})[.,](\d\d)(?: *(?:h|hrs?|hours|uhr)|( *[ap][. m]*))?")


def preferred_unit(scenario: Settings, unit: str) -> str:
    """A building is stored in metres, and can be shown in feet. The Earth is shown in km."""
    if unit in ON_EARTH.values():
        return "km"
    in_feet = scenario.world.shown_in == "feet" and has_key(scenario, "world.shown_in")
    return _IMPERIAL.get(unit, unit) if in_feet else unit


def shown_unit(scenario: Settings, number: Number, value: object) -> str:
    if isinstance(number, Hour):
        return number.unit
    if number.real_unit == SHARE:
        return rules_of(scenario).share_unit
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
    sign = SHORT_UNITS.get(unit, "")
    if unit == "days":
        sign = "day" if value == 1 else "days"
    return _unmistakable(number, number_text(value), unit), sign


def _unmistakable(number: Number, text: str, unit: str) -> str:
    """1.234 is shown as 1.2340 where it could be taken for 1234."""
    with suppress(ValueError):
        if plain_number(_settled(number, text, unit)) == plain_number(text):
            return text
    return f"{text}0"


def number_text(value: object) -> str:
    """A number or a position for a box. The many digits of a computed value are rounded."""
    if isinstance(value, tuple):
        return ", ".join(map(number_text, value))
    fraction = isinstance(value, float) and not value.is_integer()
    return show_value(float(f"{value:.7g}") if fraction else value)


def typed(number: Number, text: str, unit: str) -> float | str:
    """The value meant by text that is typed where `unit` is shown. Raises a ValueError."""
    text = _settled(number, text.strip(), unit)
    if unit != number.real_unit and (bare := plain_number(text)) is not None:
        # A limit is shown rounded, and may then lie just beyond itself.
        for limit in (number.low, number.high):
            if bare == plain_number(shown(number, limit, unit)[0]):
                return number.check(limit)
        text = f"{text} {unit}"
    value = number.parse(text)
    if unit != number.real_unit and isinstance(value, int | float):
        # Checked as it is shown, so that a refusal speaks the same unit.
        in_unit(number, unit).check(converted(value, number.real_unit, unit))
    return number.check(value)


def _settled(number: Number, text: str, unit: str) -> str:
    """The text, with no point or comma that could be read in two ways."""
    if isinstance(number, Hour) and (clock := _POINTED_CLOCK.fullmatch(text)):
        if int(clock[2]) > 59:
            raise ValueError(f'"{text}" has {clock[2]} minutes. Use {number.useful}.')
        return f"{clock[1] or 0}:{clock[2]}{clock[3] or ''}"
    if unit != number.real_unit and re.fullmatch(r"-?[\d.,]+", text):
        return in_unit(number, unit).one_reading(text)
    return number.one_reading(text)


def bound_text(parameter: Parameter, value: float) -> str:
    """For a box that bounds a search or a study. It is in the parameter's own unit."""
    if isinstance(parameter, Number):
        return shown(parameter, value, parameter.real_unit)[0]
    return number_text(value)


def typed_bound(parameter: Parameter, text: str) -> object:
    """What text in such a box means; the limits are left for its search or study to check."""
    if isinstance(parameter, Number):
        try:
            text = _settled(parameter, text.strip(), parameter.real_unit)
        except ValueError as error:
            raise InputError(str(error)) from None
    return parameter.parse(text)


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
