"""The parts of a floor between which nothing can pass. A run ends when each of them is done."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.scenario.geometry import layout_of
from sim.scenario.model import Scenario
from sim.worlds.agents.derived import has_barriers


def sealed_regions(scenario: Scenario) -> list[Any]:
    """As polygons; none if the floor is all one."""
    if not has_barriers(scenario):
        return []
    # Rounded as the engine's are, so that a gap is a gap to both.
    walls = layout_of(scenario).walls.astype(np.float32)
    size = np.array([scenario.world.width, scenario.world.height], np.float32)
    return _faces(walls.tobytes(), *size.tolist())


@lru_cache(maxsize=8)
def _faces(walls: bytes, width: float, height: float) -> list[Any]:
    import shapely  # imported late: few scenarios need it

    lines = shapely.linestrings(np.frombuffer(walls, np.float32).reshape(-1, 2, 2))
    outline = shapely.box(0, 0, width, height).exterior
    faces = shapely.polygonize(shapely.get_parts(shapely.union_all([*lines, outline]))).geoms
    return list(faces) if len(faces) > 1 else []


def region_numbers(
    regions: list[Any], x: NDArray[np.float32], y: NDArray[np.float32]
) -> NDArray[np.int32]:
    import shapely

    numbers = np.zeros(x.size, np.int32)
    for number, shared in enumerate(regions):
        face = shapely.from_wkb(shared.wkb)  # a query changes a geometry, and runs share these
        left, lower, right, upper = face.bounds
        near = np.flatnonzero((x >= left) & (x <= right) & (y >= lower) & (y <= upper))
        numbers[near[shapely.intersects_xy(face, x[near], y[near])]] = number
    return numbers
