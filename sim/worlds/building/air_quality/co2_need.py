"""What keeps each room's CO₂ within a limit.

A short lesson needs less air than the steady state would, and rooms pass CO₂ to each other. So the
rooms are followed through their weeks together.
"""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.worlds.building.engine.air import Airflows, Modes, concentrations, exchanges, modes_of
from sim.worlds.building.engine.model import Model
from sim.worlds.building.engine.tables import Rows
from sim.worlds.building.keys.guidelines import OUTDOOR_CO2
from sim.worlds.building.watching.room_air import co2_sources

OUTDOOR_SHARES = np.arange(1, 21) / 20
"""Those that are suggested for an air handler."""

_MOST_ROUNDS, _TOLERANCE, _NUDGE = 60, 0.002, 0.02
_STEPS_AN_HOUR, _MORE_AIR = 12, np.append(0, np.geomspace(0.01, 30, 19))


class Co2Limit:
    """A building's rooms against one. Flows are the m³/h of outdoor air, with the handlers'."""

    def __init__(self, limit: float, model: Model, stays: Rows, in_use: NDArray[np.bool_]) -> None:
        self._model, self._in_use = model, in_use
        self._air, self._sources = model.lasting_air.for_co2(), co2_sources(model, stays)
        self._times = np.unique(np.concatenate(([0, 1e-9], self._sources.ends)))
        self._allowed = limit - OUTDOOR_CO2
        self._losses = (
            np.diag(exchanges(model.scenario, model.layout, self._air)) / self._air.volumes
        )
        """The air changes by which each room loses what is in it, wherever to."""

    def _followed(self, modes: list[Modes], times: Floats) -> Floats:
        volumes = self._air.volumes
        return concentrations(modes, volumes, 0 * volumes, self._sources, times)

    def _closeness(self, air: Airflows) -> Floats:
        """1 where a room just passes. It grows about in step with the air changes."""
        modes = modes_of(self._model.scenario, self._model.layout, air)
        peaks = self._followed(modes, self._times).max(axis=0)
        return np.asarray(self._allowed * (1 - _TOLERANCE) / np.maximum(peaks, 1e-9))

    def flows_together(self) -> Floats:
        """Those with which all just pass. A room that is not in use keeps what it has."""
        air, in_use = self._air, self._in_use
        for _ in range(_MOST_ROUNDS):
            now, own = self._closeness(air), air.air_changes
            if not (in_use & (np.abs(now - 1) > _TOLERANCE / 2) & ((now < 1) | (own > 0))).any():
                break
            step = _NUDGE * (1 + own) * in_use
            slope = (self._closeness(air._replace(air_changes=own + step)) - now).clip(1e-9)
            change = step * ((1 - now) / slope).clip(max=10 / _NUDGE)
            air = air._replace(air_changes=(own + change).clip(0))
        return air.outdoor_air

    def flows_alone(self, together: Floats) -> Floats:
        """Those with which each passes though the others keep their air. They are no less."""
        air, zones = self._air, self._model.layout.air_zones
        shares_air = np.bincount(zones)[zones] > 1
        least = ((together - air.outdoor_air) / air.volumes).clip(0)
        added = least + np.outer(_MORE_AIR, least + 0.1)
        times = np.union1d(self._times, np.arange(0, self._times[-1], 1 / _STEPS_AN_HOUR))
        modes = modes_of(self._model.scenario, self._model.layout, air)
        now, (returning, delays) = self._followed(modes, times), self._echoes(modes)
        # The CO₂ that the added air has flushed out fades as the room's air does. Less CO₂ then
        # comes back from the other rooms too, which is the echo.
        rates, flushed, echo, peaks = self._losses + added + 1e-9, 0 * added, 0 * added, 0 * added
        for hours, before, after in zip(np.diff(times), now[:-1], now[1:], strict=True):
            inflow = added * (before + after) / 2 + returning * echo
            echo -= np.expm1(-hours / delays) * (flushed - echo)
            flushed -= np.expm1(-rates * hours) * (inflow / rates - flushed)
            peaks = np.maximum(peaks, after - flushed)
        aim = -self._allowed * (1 - 3 * _TOLERANCE)  # as the steps are not exact
        enough = [np.interp(aim, -each, own) for each, own in zip(peaks.T, added.T, strict=True)]
        return np.where(shares_air, air.outdoor_air + np.array(enough) * air.volumes, together)

    def _echoes(self, modes: list[Modes]) -> tuple[Floats, Floats]:
        """For each room: the air changes that come back from other rooms, and their mean delay."""
        moments = np.zeros((2, self._losses.size))
        for zone in modes:
            moments[:, zone.rooms] = (zone.shapes**2 @ np.power.outer(zone.rates, [-1.0, -2.0])).T
        lifetimes, seconds = moments * self._air.volumes
        returning = (self._losses - 1 / lifetimes).clip(1e-9)
        return returning, ((seconds / lifetimes**2 - 1) / returning).clip(1e-3)

    def outdoor_shares(self) -> Floats:
        """The least of OUTDOOR_SHARES with which the handlers let each pass; else NaN."""
        air, found = self._air, np.full(self._air.volumes.size, np.nan)
        for share in OUTDOOR_SHARES[::-1] if air.supplies.any() else ():
            more = air._replace(outdoor_shares=np.maximum(air.outdoor_shares, share))
            found[(self._closeness(more) >= 1) & (air.supplies > 0)] = share
        return found

    def own_peaks(self) -> Floats:
        """Each room's, in ppm, from its own people alone."""
        pairs = enumerate(zip(self._losses + 1e-9, self._air.volumes**-0.5, strict=True))
        modes = [
            Modes(np.array([n]), np.array([rate]), np.array([[own]])) for n, (rate, own) in pairs
        ]
        return np.asarray(self._followed(modes, self._times).max(axis=0))
