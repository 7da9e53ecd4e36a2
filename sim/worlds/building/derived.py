"""What follows from the values of a building's scenario."""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.geometry import volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY, day_and_time
from sim.scenario.parameters.stages import stages_of
from sim.scenario.parameters.week import DAYS_PER_WEEK, weekday_and_time
from sim.scenario.sections.common import AUTO
from sim.scenario.sections.groups import Group
from sim.scenario.settings import Settings
from sim.worlds.building.keys.air import USUAL_SUPPLY


def is_building(scenario: Settings) -> bool:
    return scenario.world.kind == "building"


def fatality_of(scenario: Settings, group: Group) -> float:
    chance = scenario.disease.fatality if group.fatality == "same" else group.fatality
    return chance * stages_of(scenario.disease.model).fatal


def handlers_of(scenario: Settings) -> NDArray[np.int64]:
    """For each room, the place of its air handler in their list; −1 if it gets air from none."""
    places = {each.name: place for place, each in enumerate(scenario.air_handlers)}
    found = [places.get(each.air_handler, -1) if each.supply else -1 for each in scenario.rooms]
    return np.array(found, np.int64)


def supplies_of(scenario: Settings) -> Floats:
    """The m³/h that each room gets from its air handler."""
    pairs = zip(scenario.rooms, USUAL_SUPPLY * volumes_of(scenario), strict=True)
    supplies = [usual if room.supply == AUTO else room.supply for room, usual in pairs]
    return np.where(handlers_of(scenario) >= 0, np.array(supplies, float), 0)


def week_and_time(hours: float) -> str:
    """Such as "Tuesday 8:30, week 2"."""
    return f"{weekday_and_time(hours)}, week {day_and_time(hours)[0] // DAYS_PER_WEEK + 1}"


def period_in_words(scenario: Scenario) -> str:
    """A duration in days, such as "8 weeks"."""
    days = scenario.run.duration
    amount, unit = (days, "day") if days % DAYS_PER_WEEK else (days / DAYS_PER_WEEK, "week")
    amount, unit = (days * HOURS_PER_DAY, "hour") if days < 1 else (amount, unit)
    return f"{amount:.4g} {unit}{'s' if amount != 1 else ''}"
