"""The balance of the rooms' air, solved exactly.

For rooms that doors or an air handler join, V·dC/dt = S − M·C, with a symmetric M. In the
eigenvectors of V^−½·M·V^−½, the modes, it falls apart into equations of the kind that one room has:
dy/dt = s − rate·y. A mode's shape gives both C = shape·y and s = shapeᵀ·S.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.model import Scenario
from sim.worlds.building.engine.layout import Layout

# An hour. A sealed room loses this much, which spares the formulas a case of their own.
_SLOWEST_RATE = 1e-7


class Modes(NamedTuple):
    """Those of one air zone."""

    rooms: NDArray[np.intp]
    rates: Floats
    shapes: Floats
    """A row for each room."""

    @property
    def steady(self) -> Floats:
        """The concentration that each room comes to, from a unit source in each."""
        return np.asarray((self.shapes / self.rates) @ self.shapes.T)


class Airflows(NamedTuple):
    """What clears each room's air, doors aside."""

    volumes: Floats
    air_changes: Floats
    """Of outdoor air that comes straight into the room."""
    units: Floats
    """The m³/h of that which are from ventilation units."""
    cleaned: Floats
    """By cleaners and UV, as air changes."""
    decay: float
    """What settles or dies in an hour."""
    handlers: NDArray[np.int64]
    supplies: Floats
    outdoor_shares: Floats
    """Like the next, that of the room's handler."""
    filters: Floats

    @property
    def outdoor_air(self) -> Floats:
        """In m³/h."""
        return np.asarray(self.air_changes * self.volumes + self.supplies * self.outdoor_shares)

    @property
    def returned(self) -> Floats:
        """The share of what goes into the room's handler that comes out again."""
        return np.asarray((1 - self.outdoor_shares) * (1 - self.filters))

    def clean_air(self, weakest_filter: float = 0) -> Floats:
        """In m³/h. A filter below the weakest counts for nothing."""
        filters = np.where(self.filters >= weakest_filter, self.filters, 0)
        filtered = self.supplies * (1 - self.outdoor_shares) * filters
        return np.asarray(self.outdoor_air + filtered + self.cleaned * self.volumes)

    def for_co2(self) -> "Airflows":
        """Only outdoor air removes that."""
        return self._replace(cleaned=0 * self.cleaned, decay=0, filters=0 * self.filters)

    def without_return(self) -> "Airflows":
        """As if nothing came back through the ducts."""
        return self._replace(filters=np.ones_like(self.filters))


def exchanges(scenario: Scenario, layout: Layout, air: Airflows) -> Floats:
    """M, in m³/h."""
    volumes = air.volumes
    flows = np.diag((air.air_changes + air.cleaned + air.decay) * volumes + air.supplies)
    for handler in range(len(scenario.air_handlers)):
        rooms = np.flatnonzero(air.handlers == handler)
        supplies = air.supplies[rooms]
        back = np.outer(supplies * air.returned[rooms], supplies / supplies.sum())
        flows[np.ix_(rooms, rooms)] -= back
    for (one, other), door in zip(layout.doors.tolist(), scenario.doors, strict=True):
        if one != other and max(one, other) < volumes.size:
            flows[[one, other], [one, other]] += door.airflow
            flows[[one, other], [other, one]] -= door.airflow
    return flows


def modes_of(scenario: Scenario, layout: Layout, air: Airflows) -> list[Modes]:
    volumes, flows, zones = air.volumes, exchanges(scenario, layout, air), []
    for zone in range(int(layout.air_zones.max()) + 1):
        rooms = np.flatnonzero(layout.air_zones == zone)
        scale = volumes[rooms, np.newaxis] ** -0.5
        rates, vectors = np.linalg.eigh(scale * flows[np.ix_(rooms, rooms)] * scale.T)
        zones.append(Modes(rooms, np.maximum(rates, _SLOWEST_RATE), scale * vectors))
    return zones


class Sources(NamedTuple):
    """Each adds to one room's air, at a constant rate for a time."""

    rooms: NDArray[np.int32]
    starts: Floats
    ends: Floats
    rates: Floats


def concentrations(
    zones: list[Modes], volumes: Floats, before: Floats, sources: Sources, times: Floats
) -> Floats:
    """The rooms' concentrations at each of the rising `times`, from those `before` the first."""
    span = times[0], times[-1]
    starts, ends = sources.starts.clip(*span), sources.ends.clip(*span)
    knots, rows = np.unique(np.concatenate((starts, ends, span)), return_inverse=True)
    changes = np.zeros((knots.size, volumes.size))
    signed = np.concatenate((sources.rates, -sources.rates))
    np.add.at(changes, (rows[:-2], np.tile(sources.rooms, 2)), signed)

    rates, modes, inputs = np.zeros(volumes.size), np.zeros(changes.shape), changes.cumsum(axis=0)
    for zone in zones:
        rates[zone.rooms] = zone.rates
        inputs[:, zone.rooms] = inputs[:, zone.rooms] @ zone.shapes
        modes[0, zone.rooms] = (before * volumes)[zone.rooms] @ zone.shapes
    lost = -np.expm1(-np.outer(np.diff(knots), rates))
    kept, gained = 1 - lost, inputs[:-1] * lost / rates
    for knot in range(knots.size - 1):
        modes[knot + 1] = modes[knot] * kept[knot] + gained[knot]

    last = np.searchsorted(knots, times, side="right") - 1
    lost = -np.expm1(-np.outer(times - knots[last], rates))
    found = modes[last] * (1 - lost) + inputs[last] * lost / rates
    for zone in zones:
        found[:, zone.rooms] = found[:, zone.rooms] @ zone.shapes.T
    return np.asarray(np.maximum(found, 0))
