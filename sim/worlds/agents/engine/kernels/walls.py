"""Whether a straight line touches a wall. Moves, contacts and paths all ask this one question.

A grid lists, for each cell, the walls within `reach` of it, so a short line needs one look-up. The
test is closed: a line that only grazes a wall's end is stopped, so nothing slips through a corner.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy import float32, float64, int32, uint16, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, inlined, part
from sim.scenario.geometry import distances, layout_of, sides_of
from sim.scenario.model import Scenario

_MOST_CELLS_A_SIDE, _FEWEST_CELLS_A_SIDE = 128, 24
_FINE_CELLS_A_SIDE = 200  # few enough to count in 16 bits


class Walls(NamedTuple):
    reach: float
    cells_per_length: float
    columns: int
    rows: int
    first: NDArray[int32]
    """Where each cell's entries start, and after the last where they end."""
    entries: NDArray[float32]
    """x1, y1, x2 and y2."""
    fine_cells_per_length: float32
    walled: NDArray[uint16]
    """On a finer grid, how many of the cells before a row and a column have a wall in them."""


def walls_of(scenario: Scenario, *, for_moves: bool) -> Walls:
    """What stops the disease; or what stops agents, which the forbidden areas do too."""
    segments, usual_length = layout_of(scenario).walls, scenario.disease.radius
    if for_moves:
        segments = np.vstack((segments, sides_of(scenario.forbidden_areas)))
        usual_length = scenario.movement.step * math.sqrt(2)
    width, height = scenario.world.width, scenario.world.height
    side = max(width, height)
    reach = min(max(usual_length / 2, side / _MOST_CELLS_A_SIDE), side / _FEWEST_CELLS_A_SIDE)
    return _indexed(segments.astype(float32).tobytes(), width, height, reach)


@lru_cache(maxsize=8)
def _indexed(data: bytes, width: float, height: float, reach: float) -> Walls:
    segments = np.frombuffer(data, float32).reshape(-1, 4)
    columns, rows = int(width / reach) + 1, int(height / reach) + 1
    cell, wall = _cells_near(segments, reach, reach, columns, rows)
    order = np.argsort(cell, kind="stable")
    first = np.searchsorted(cell[order], np.arange(columns * rows + 1)).astype(int32)
    fine, side = max(width, height) / _FINE_CELLS_A_SIDE, _FINE_CELLS_A_SIDE + 1
    walled = np.zeros((side, side), bool)
    walled.flat[_cells_near(segments, 0, fine, side, side)[0]] = True
    sums = np.pad(walled.cumsum(0).cumsum(1), (1, 0)).astype(uint16)
    return Walls(
        reach, 1 / reach, columns, rows, first, segments[wall[order]], float32(1 / fine), sums
    )


def _cells_near(
    segments: NDArray[float32], reach: float, size: float, columns: int, rows: int
) -> NDArray[np.intp]:
    """A row of cells, and a row of walls that may be within reach of some point of them."""
    margin = 1.01 * (reach + size * math.sqrt(0.5))
    found = [np.zeros((2, 0), int)]
    for number, segment in enumerate(segments.astype(float64)):
        ends = segment.reshape(2, 2)
        low = np.maximum((ends.min(axis=0) - margin) // size, 0).astype(int)
        high = np.minimum((ends.max(axis=0) + margin) // size + 1, (columns, rows)).astype(int)
        cells = np.mgrid[low[0] : high[0], low[1] : high[1]].reshape(2, -1).T
        near = cells[distances(segment, (cells + 0.5) * size) <= margin] @ (1, columns)
        found.append(np.array([near, np.full(near.size, number)]))
    return np.hstack(found)


@inlined
def may_be_blocked(walls: Walls, x1: float32, y1: float32, x2: float32, y2: float32) -> bool:
    """False if the rectangle around a line has no wall in it. It has no branch to mispredict."""
    scale, sums = walls.fine_cells_per_length, walls.walled
    left, right = uint32(min(x1, x2) * scale), uint32(uint32(max(x1, x2) * scale) + 1)
    low, high = uint32(min(y1, y2) * scale), uint32(uint32(max(y1, y2) * scale) + 1)
    return bool(sums[high, right] + sums[low, left] != sums[high, left] + sums[low, right])


@inlined
def touches(walls: Walls, entry: Any, x1: float32, y1: float32, x2: float32, y2: float32) -> bool:
    px, py, qx, qy = float64(x1), float64(y1), float64(x2), float64(y2)
    ax, ay = float64(walls.entries[entry, 0]), float64(walls.entries[entry, 1])
    bx, by = float64(walls.entries[entry, 2]), float64(walls.entries[entry, 3])
    side_of_p = (bx - ax) * (py - ay) - (by - ay) * (px - ax)
    side_of_q = (bx - ax) * (qy - ay) - (by - ay) * (qx - ax)
    side_of_a = (qx - px) * (ay - py) - (qy - py) * (ax - px)
    side_of_b = (qx - px) * (by - py) - (qy - py) * (bx - px)
    # Two pieces of one straight line pass that test however far apart they are.
    apart = ((ax - px) * (bx - px) + (ay - py) * (by - py) > 0) & (side_of_p == 0)
    apart &= ((px - ax) * (qx - ax) + (py - ay) * (qy - ay) > 0) & (side_of_q == 0)
    apart &= (px - bx) * (qx - bx) + (py - by) * (qy - by) > 0
    return bool((side_of_p * side_of_q <= 0) & (side_of_a * side_of_b <= 0) & (not apart))


@part
def wall_between(walls: Walls, x1: float32, y1: float32, x2: float32, y2: float32) -> int:
    """The entry of a wall that a line touches, or −1."""
    dx, dy = float64(x2) - float64(x1), float64(y2) - float64(y1)
    squared, longest, found = dx * dx + dy * dy, 2 * walls.reach, -1
    pieces = 1 if squared <= longest * longest else int(math.sqrt(squared) / longest) + 1
    share = 0.5 if pieces == 1 else 0.5 / pieces
    for piece in range(pieces):
        along = (2 * piece + 1) * share
        column = min(int((x1 + along * dx) * walls.cells_per_length), walls.columns - 1)
        row = min(int((y1 + along * dy) * walls.cells_per_length), walls.rows - 1)
        cell = uint64(row * walls.columns + column)
        for entry in range(uint64(walls.first[cell]), uint64(walls.first[cell + uint64(1)])):
            found = any_int(entry) if touches(walls, entry, x1, y1, x2, y2) else found
        if found >= 0:
            break
    return found


@inlined
def blocked(walls: Walls, x1: float32, y1: float32, x2: float32, y2: float32) -> bool:
    return wall_between(walls, x1, y1, x2, y2) >= 0
