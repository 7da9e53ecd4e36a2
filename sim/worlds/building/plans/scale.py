"""What one unit of a drawing is. Its header often lies, so doors and its size get a say."""

import math

import numpy as np

from sim.arrays import Floats
from sim.worlds.building.plans.dxf_file import DxfDrawing

UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
"""In metres."""
UNIT_NAMES = {"mm": "millimetres", "cm": "centimetres", "m": "metres", "in": "inches", "ft": "feet"}
DOOR_WIDTHS = (0.55, 1.3)
_BUILDING_LENGTHS, _USUAL_LENGTH = (4, 300), 25


def nearest_scale(measured: float) -> float:
    """A line drawn by hand is a little off, so a scale within 6 % of a unit is that unit."""
    return next((each for each in UNITS.values() if abs(measured / each - 1) < 0.06), measured)


def bulk_of(lines: Floats) -> Floats:
    """The lower left and upper right of most of the lines. Strays far away do not count."""
    points = lines.reshape(-1, 2)
    low, high = np.quantile(points, [0.1, 0.9], axis=0, method="nearest")
    reach = 3 * (high - low).max()
    near = points
    if reach:
        near = points[((points >= low - reach) & (points <= high + reach)).all(axis=1)]
    return np.array([near.min(axis=0), near.max(axis=0)])


def likely_unit(drawing: DxfDrawing, lines: Floats) -> tuple[str, str]:
    """The unit, and a sentence on why. `lines` are those of the chosen layers."""
    length, swings = np.ptp(bulk_of(lines), axis=0).max(), drawing.swings["points"]
    radii = np.linalg.norm(swings[:, 2:4] - swings[:, :2], axis=1)
    low, high = _BUILDING_LENGTHS
    possible = [unit for unit in UNITS if low <= length * UNITS[unit] <= high] or list(UNITS)
    doors = {
        unit: int(((radii * UNITS[unit] >= 0.68) & (radii * UNITS[unit] <= 1.1)).sum())
        for unit in possible
    }
    header, best = drawing.header_unit, max(possible, key=lambda unit: doors[unit])
    if header in possible and doors[best] <= 2 * doors[header] + 1:
        return header, f"The file says that it is in {UNIT_NAMES[header]}."
    claim = f"says {UNIT_NAMES[header]}" if header else "names no unit"
    if doors[best] > 1:
        return best, f"The file {claim}, but its doors have a usual width in {UNIT_NAMES[best]}."
    metric = [unit for unit in possible if unit not in ("in", "ft")] or possible
    best = min(
        metric, key=lambda unit: abs(math.log(max(length, 1e-9) * UNITS[unit] / _USUAL_LENGTH))
    )
    return best, f"The file {claim}. Its size suggests {UNIT_NAMES[best]}, which is a guess."
