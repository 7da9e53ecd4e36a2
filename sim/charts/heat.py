"""Where infections happen, as a smooth map."""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.geometry import extent_of, wraps_around
from sim.scenario.model import Scenario

_CELLS_A_SIDE = 160
_ROWS_OF_LATITUDE = 180
_BLUR_CELLS = 1.6
# A few hot cells would leave all the others pale.
_FULL_AT_QUANTILE = 0.99
# From a clear yellow to a nearly opaque purplish red, so that orange agents still show on it.
_RAMP = np.array([(250, 215, 80, 0), (250, 190, 70, 90), (226, 86, 104, 150), (176, 30, 120, 200)])


def heat_levels(scenario: Scenario, places: NDArray[np.float32]) -> Floats:
    """Infections per area, from 0 to 1, the top row first. The planet's start at 180° west."""
    density = (_on_the_planet if places.shape[1] == 3 else _on_a_floor)(scenario, places)
    if not density.any():
        return density
    return np.asarray(np.minimum(density / np.quantile(density[density > 0], _FULL_AT_QUANTILE), 1))


def heat_pixels(levels: Floats) -> NDArray[np.uint32]:
    """The levels as RGBA."""
    stops = np.linspace(0, 1, len(_RAMP))
    channels = np.stack([np.interp(levels, stops, channel) for channel in _RAMP.T], axis=-1)
    return channels.astype(np.uint8).view(np.uint32)[..., 0].copy()


def _on_a_floor(scenario: Scenario, places: NDArray[np.float32]) -> Floats:
    from scipy.ndimage import gaussian_filter  # imported late: it takes long to load

    sides = extent_of(scenario)[::-1]
    cells = [max(round(_CELLS_A_SIDE * side / max(sides)), 1) for side in sides]
    counts = np.histogram2d(places[:, 1], places[:, 0], cells, [(0, side) for side in sides])[0]
    mode = "wrap" if wraps_around(scenario) else "reflect"
    return np.asarray(gaussian_filter(counts[::-1], _BLUR_CELLS, mode=mode))


def _on_the_planet(_scenario: Scenario, places: NDArray[np.float32]) -> Floats:
    from scipy.ndimage import gaussian_filter1d

    x, y, z = places.astype(np.float64).T
    angles = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
    bins = _ROWS_OF_LATITUDE, 2 * _ROWS_OF_LATITUDE
    counts, edges, _ = np.histogram2d(*angles, bins, [(0, np.pi), (-np.pi, np.pi)])
    widths = np.sin((edges[1:] + edges[:-1]) / 2)
    rows = [
        gaussian_filter1d(row, _BLUR_CELLS / width, mode="wrap")
        for row, width in zip(counts, widths, strict=True)
    ]
    areas = gaussian_filter1d(widths, _BLUR_CELLS)[:, np.newaxis]
    return np.asarray(gaussian_filter1d(rows, _BLUR_CELLS, axis=0) / areas)
