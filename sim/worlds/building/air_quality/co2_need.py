"""How much outdoor air keeps each room's CO₂ within a limit.

A short lesson needs less than the steady state would, and rooms pass CO₂ to each other. So the
rooms are followed through their weeks together, and their flows adjusted until each just passes.
"""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.worlds.building.engine.air import concentrations, modes_of
from sim.worlds.building.engine.model import Model
from sim.worlds.building.engine.tables import Rows
from sim.worlds.building.keys.guidelines import OUTDOOR_CO2
from sim.worlds.building.watching.room_air import co2_sources

_MOST_ROUNDS, _TOLERANCE, _NUDGE = 60, 0.002, 0.02


def outdoor_air_for(limit: float, model: Model, stays: Rows, in_use: NDArray[np.bool_]) -> Floats:
    """In m³/h, with what the handlers give. A room that is not in use keeps what it has."""
    air, sources = model.lasting_air.for_co2(), co2_sources(model, stays)
    times = np.unique(np.concatenate(([0, 1e-9], sources.ends)))
    aim = (limit - OUTDOOR_CO2) * (1 - _TOLERANCE)

    def closeness(air_changes: Floats) -> Floats:
        """1 where a room just passes. It grows about in step with the air changes."""
        modes = modes_of(model.scenario, model.layout, air._replace(air_changes=air_changes))
        peaks = concentrations(modes, air.volumes, 0 * air.volumes, sources, times).max(axis=0)
        return np.asarray(aim / np.maximum(peaks, 1e-9))

    found = air.air_changes
    for _ in range(_MOST_ROUNDS):
        now = closeness(found)
        if not (in_use & (np.abs(now - 1) > _TOLERANCE / 2) & ((now < 1) | (found > 0))).any():
            break
        step = _NUDGE * (1 + found) * in_use
        slope = (closeness(found + step) - now).clip(1e-9)
        found = (found + step * ((1 - now) / slope).clip(max=10 / _NUDGE)).clip(0)
    return air._replace(air_changes=found).outdoor_air
