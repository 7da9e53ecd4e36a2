"""What is known of the room in which a meter stood."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.errors import InputError
from sim.scenario.geometry import room_names, volumes_of
from sim.scenario.model import Scenario, with_plain_values
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import HOURS_PER_WEEK
from sim.worlds.building.co2_logs.stretches import Stretch
from sim.worlds.building.derived import is_building
from sim.worlds.building.engine.model import model_of
from sim.worlds.building.keys.guidelines import OUTDOOR_CO2
from sim.worlds.building.ventilation import CO2_PER_MET
from sim.worlds.building.watching.room_air import co2_sources, peak_co2

ANYBODY = 1.3 * CO2_PER_MET
"""Between a child at rest and an adult who is busy."""

_SLOTS_PER_HOUR, _LEEWAY_HOURS, _NOTICEABLE = 12, 0.25, 1.3


class RoomWeek(NamedTuple):
    rises: Floats
    """For each five minutes from Monday on, the ppm an hour that the room's people add."""
    people: int
    """The most at once."""

    def during(self, stretches: Sequence[Stretch]) -> Floats:
        """The highest in each stretch of a dated log, whose day 1 is a Monday."""
        found = []
        for each in stretches:
            ends = each.hours[[0, -1]] - HOURS_PER_DAY + (-_LEEWAY_HOURS, _LEEWAY_HOURS)
            slots = np.arange(*(ends * _SLOTS_PER_HOUR).astype(int))
            found.append(self.rises.take(slots, mode="wrap").max())
        return np.array(found)


def room_called(scenario: Scenario, name: str | None) -> int:
    """Its place in the list. A building of one room needs no name."""
    if not is_building(scenario):
        raise InputError(f"Only a building's rooms have air, and this is a {scenario.world.kind}.")
    names = room_names(scenario)
    for own in (names, [each.casefold() for each in names]):
        if (wanted := (name or "") if own is names else (name or "").casefold()) in own:
            return own.index(wanted)
    if name is None and len(names) == 1:
        return 0
    problem = f'There is no room "{name}".' if name else "Say in which room the meter stood."
    raise InputError(f"{problem} Use one of {', '.join(names)[:300]}.")


def week_of(scenario: Scenario, room: int) -> RoomWeek:
    model = model_of(scenario)
    here = model.layout.stays["room"] == room
    sources = co2_sources(model, model.layout.stays[here])
    changes = np.zeros((2, int(HOURS_PER_WEEK * _SLOTS_PER_HOUR) + 1))
    for times, sign in ((sources.starts, 1), (sources.ends, -1)):
        slots = np.rint((times + model.layout.weekdays[here] * HOURS_PER_DAY) * _SLOTS_PER_HOUR)
        np.add.at(changes[0], slots.astype(int), sign * sources.rates)
        np.add.at(changes[1], slots.astype(int), sign)
    breath, people = changes.cumsum(axis=1)[:, :-1]
    return RoomWeek(np.where(people > 0, breath, 0) / volumes_of(scenario)[room], int(people.max()))


def own_air_changes(scenario: Scenario, room: int, measured: float) -> float:
    """The room's `air_changes` that give the measured ones, with its handler's and its units'."""
    air = model_of(scenario).lasting_air
    others = (air.supplies * air.outdoor_shares + air.units)[room] / air.volumes[room]
    return float(f"{max(measured - others, 0):.2g}")


def disagreement(scenario: Scenario, room: int, air_changes: float, measured: float) -> str:
    """Words on a highest CO₂ that the room would not have with these air changes; else empty."""
    key = f"rooms.{room + 1}.air_changes"
    own = float(peak_co2(with_plain_values(scenario, {key: air_changes}))[room])
    ratio = (own - OUTDOOR_CO2) / max(measured - OUTDOOR_CO2, 1)
    if 1 / _NOTICEABLE < ratio < _NOTICEABLE:
        return ""
    why = "it is fuller, or at times aired less" if ratio < 1 else "it is larger, or less full"
    return (
        f"With that, the room as you have described it reaches {own:,.0f} ppm, but the log about "
        f"{round(measured, -1):,.0f}. Perhaps {why}. Check its size and its week: the table of "
        "rooms goes by those."
    )
