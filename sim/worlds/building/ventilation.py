"""A room's air changes from what its owner knows: words, a flow of air, or a CO₂ reading."""

import math
import re

from sim.errors import InputError
from sim.scenario.parameters import units
from sim.worlds.building.keys.activities import ACTIVITIES
from sim.worlds.building.keys.guidelines import OUTDOOR_CO2

CO2_PER_MET = 0.0036 * 3.6 * 1e6
"""What an adult breathes out, in ppm·m³ an hour: 0.0036 litres a second."""
CHILD_CO2 = 0.7
IN_WORDS = {
    "Windows shut": 0.3,
    "Aired now and then": 1.0,
    "Windows open": 2.0,
    "Mechanical": 3.0,
    "Strong mechanical": 6.0,
    "Isolation room": 12.0,
}
"""Air changes an hour. docs/buildings.md has the sources."""

_READING = re.compile(
    r"([\d,. ]+) *ppm\W*(?:with )?(\d{1,4}) *(people|adults?|child|children)\W*(?:after (.+))?"
)


def is_rough(air_changes: float) -> bool:
    """Whether it is the figure for windows that are shut, opened now and then, or open."""
    return air_changes in list(IN_WORDS.values())[:3]


def air_changes_from_co2(
    reading: float,
    volume: float,
    *,
    adults: int = 0,
    children: int = 0,
    activity: str = "desk",
    hours: float | None = None,
) -> float:
    """Find the outdoor air that a room gets from the CO₂ in it. Keep its doors shut meanwhile.

    Args:
        reading: The meter's, in ppm. Outdoors counts as 420.
        volume: The room's, in m³.
        adults: How many were in the room.
        children: The same.
        activity: What they did, as in a group's week.
        hours: How long they had been there, in air that was fresh at first. Leave it out if the
            reading had stopped rising.

    Returns:
        The air changes an hour.

    Raises:
        InputError: No ventilation can give this reading.
    """
    if activity not in ACTIVITIES:
        raise InputError(f'There is no activity "{activity}". Use one of {", ".join(ACTIVITIES)}.')
    if min(adults, children) < 0 or not (adults or children):
        raise InputError("The CO₂ comes from people. Say how many were in the room.")
    if not (volume > 0 and (hours is None or hours > 0)):
        raise InputError("The room's volume and the time spent in it have to be above 0.")
    if not (excess := reading - OUTDOOR_CO2) > 0:
        raise InputError(
            f"Outdoor air already has {OUTDOOR_CO2} ppm. Use a higher reading, taken with people "
            "in the room."
        )
    rise = CO2_PER_MET * ACTIVITIES[activity].met * (adults + CHILD_CO2 * children) / volume
    if hours is None:
        return rise / excess
    if excess >= rise * hours:
        raise InputError(
            f"Even a sealed room would reach only {OUTDOOR_CO2 + rise * hours:,.0f} ppm in that "
            "time. Check the number of people, the time and the room's size."
        )
    # The level after that time falls as the air changes rise, and the steady one is an upper bound.
    low, high = 0.0, rise / excess
    for _ in range(60):
        middle = (low + high) / 2
        too_stuffy = -math.expm1(-middle * hours) * rise / middle > excess
        low, high = (middle, high) if too_stuffy else (low, middle)
    return high


def air_changes_meant(text: str, volume: float) -> float | None:
    """By "windows open", "150 L/s" or "1400 ppm with 25 children after 2 h"; otherwise None."""
    text = text.strip().lower()
    for words, air_changes in IN_WORDS.items():
        if text == words.lower():
            return air_changes
    try:
        text = units.one_reading(text, _is_flow_or_reading)
    except ValueError as error:
        raise InputError(str(error)) from None
    if (flow := units.amount_in(text)) and flow[1] in units.AIRFLOWS:
        return _rounded(units.converted(*flow, "m³/h") / volume)
    if not (found := _READING.fullmatch(text)):
        return None
    reading, time = units.plain_number(found[1], no_decimals=True), found[4]
    after = units.amount_in(time, "hours") if time else None
    if reading is None or (time and not (after and after[1] in units.SECONDS)):
        return None
    children = int(found[2]) if found[3].startswith("child") else 0
    hours = units.converted(*after, "hours") if after else None
    adults = int(found[2]) - children
    return _rounded(
        air_changes_from_co2(reading, volume, adults=adults, children=children, hours=hours)
    )


def _is_flow_or_reading(text: str) -> bool:
    if found := _READING.fullmatch(text):
        return (units.plain_number(found[1], no_decimals=True) or 0) > OUTDOOR_CO2
    flow = units.amount_in(text)
    return flow is not None and flow[1] in units.AIRFLOWS


def _rounded(air_changes: float) -> float:
    return float(f"{air_changes:.3g}")
