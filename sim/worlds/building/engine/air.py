"""The balance of the rooms' air, solved exactly.

For rooms that doors join, V·dC/dt = S − M·C, with a symmetric M. In the eigenvectors of
V^−½·M·V^−½, the modes, it falls apart into equations of the kind that one room has:
dy/dt = s − rate·y. A mode's shape gives both C = shape·y and s = shapeᵀ·S.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.geometry import volumes_of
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


def modes_of(scenario: Scenario, layout: Layout, losses: Floats) -> list[Modes]:
    """`losses` has the rate at which each room loses what is in its air, doors aside."""
    volumes = volumes_of(scenario)
    flows = np.diag(losses * volumes)
    for (one, other), door in zip(layout.doors.tolist(), scenario.doors, strict=True):
        if one != other and max(one, other) < volumes.size:
            flows[[one, other], [one, other]] += door.airflow
            flows[[one, other], [other, one]] -= door.airflow
    zones = []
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
