"""What a building costs to heat and how much it is used, to tell what a measure adds or takes."""

from functools import lru_cache

import numpy as np

from sim.arrays import Floats
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import HOURS_PER_WEEK
from sim.worlds.building.engine.layout import Layout
from sim.worlds.building.engine.model import model_of

SLOTS_PER_HOUR = 12
_KWH_FOR_A_M3_AND_DEGREE = 1.2 / 3600  # air takes 1.2 kJ


@lru_cache(maxsize=4)
def occupancy(layout: Layout) -> Floats:
    """How many people each room has in each slot of the week."""
    stays, rooms = layout.stays, layout.air_zones.size
    changes = np.zeros((rooms + 1, int(HOURS_PER_WEEK * SLOTS_PER_HOUR) + 1))
    for edge, change in (("start", 1), ("end", -1)):
        slots = np.rint((stays[edge] + layout.weekdays * HOURS_PER_DAY) * SLOTS_PER_HOUR)
        np.add.at(changes, (stays["room"], slots.astype(int)), change)
    return changes.cumsum(axis=1)[:rooms, :-1]


def heat_costs(scenario: Scenario) -> Floats:
    """A year's, for the outdoor air that comes into the rooms while they are in use.

    It has a column for each room, and three rows: its own air changes, its units and its handler.
    """
    model, advice = model_of(scenario), scenario.advice
    air = model.lasting_air
    flows = air.air_changes * air.volumes - air.units, air.units, air.supplies * air.outdoor_shares
    mean_flows = np.array(flows) * (occupancy(model.layout) > 0).mean(axis=1)
    degree_hours = advice.degree_days * HOURS_PER_DAY
    return np.asarray(mean_flows * _KWH_FOR_A_M3_AND_DEGREE * degree_hours * advice.heat_price)


def planned_days(scenario: Scenario) -> Floats:
    """The days on which members would come in the period, and the visits."""
    model = model_of(scenario)
    stays, (weeks, rest) = model.layout.stays, divmod(model.hours, HOURS_PER_WEEK)
    lengths = stays["end"] - stays["start"]
    in_last_week = (rest - model.layout.weekdays * HOURS_PER_DAY - stays["start"]).clip(0, lengths)
    days = (weeks * lengths + in_last_week) * stays["day_share"]
    visits = sum(model.people_by_group()) - model.members
    return np.array([days[stays["person"] < model.members].sum(), visits])
