"""The contact search: a grid that holds the infectious agents and nobody else.

Cells are at least one contagion diameter wide, so a circle touches at most 2 × 2 of them, and
their number is tied to the population, so memory is linear at any radius. Where a large radius
crowds a cell, it is split into quarters, level by level, each with a count. The search then
descends nearest quarter first and skips the empty and the distant ones, instead of comparing
everybody with everybody. The finest cells, the leaves, keep their agents in linked rings, so an
agent changes cell in constant time and nothing is ever rebuilt.

The planet uses the same grid, seen from above its pole: agents that are near in space are at least
as near in that view, and z joins in only when distances are compared.
"""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy import float32, float64, int32, int64, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, inlined
from sim.worlds.agents.engine.agents import NOBODY, NOT_REWOUND
from sim.worlds.agents.engine.kernels.listing import BATCH, padded
from sim.worlds.agents.engine.kernels.walls import Walls, blocked

Floats = NDArray[float32]

_CELLS_PER_AGENT = 2
_MOST_AGENTS_PER_LEAF = 8
# Finding a leaf rounds in float32, so the search looks this share of a side further than exact.
_ROUNDING = 1e-6


class Grid(NamedTuple):
    width: float
    height: float
    periodic: bool
    radius: float
    slack: float
    reach_x: float
    """How far the search has to look: the radius, or less if that covers the room."""
    reach_y: float
    columns: int
    rows: int
    depth: int
    """How many times a cell is quartered."""
    leaves_per_x: float32
    leaves_per_y: float32
    level_start: NDArray[int64]
    occupants: NDArray[int32]
    """The number of agents in each cell, level after level, row after row."""
    leaf: NDArray[uint32]
    """Each member's leaf."""
    following: NDArray[uint32]
    """The rings: an entry for each agent, then one for each leaf as its ring's anchor."""
    preceding: NDArray[uint32]
    pending: NDArray[int64]
    """The search's stack of (level, column, row)."""
    batch_places: Annotated[Floats, NOT_REWOUND]
    """Scratch: a row of x and a row of y."""
    batch_cells: Annotated[NDArray[uint32], NOT_REWOUND]


def make_grid(width: float, height: float, periodic: bool, radius: float, agents: int) -> Grid:
    slack = _ROUNDING * max(width, height)
    most_cells = _CELLS_PER_AGENT * agents
    side = max(2 * (radius + 2 * slack), math.sqrt(width * height / most_cells))
    columns, rows = (min(max(int(length / side), 1), most_cells) for length in (width, height))
    depth = 0
    while agents > _MOST_AGENTS_PER_LEAF * columns * rows * 4**depth:
        depth += 1
    sizes = [columns * rows * 4**level for level in range(depth + 1)]
    rings = np.arange(agents + sizes[-1], dtype=uint32)
    farthest = 0.5 if periodic else 1.0
    return Grid(
        width=width,
        height=height,
        periodic=periodic,
        radius=radius,
        slack=slack,
        reach_x=min(radius, farthest * width) + slack,
        reach_y=min(radius, farthest * height) + slack,
        columns=columns,
        rows=rows,
        depth=depth,
        leaves_per_x=float32((columns << depth) / width),
        leaves_per_y=float32((rows << depth) / height),
        level_start=np.cumsum([0, *sizes], dtype=int64),
        occupants=np.zeros(sum(sizes), int32),
        leaf=np.zeros(agents, uint32),
        following=rings,
        preceding=rings.copy(),
        pending=np.zeros((32 + 3 * depth, 3), int64),
        batch_places=np.zeros((2, BATCH), float32),
        batch_cells=np.zeros((4, BATCH), uint32),
    )


@inlined
def _inside(grid: Grid, x: float32, y: float32) -> tuple[float32, float32]:
    """The nearest point of the grid, which a swarm can leave. It brings no two agents apart."""
    width, height = float32(grid.width), float32(grid.height)
    return min(max(x, float32(0)), width), min(max(y, float32(0)), height)


@inlined
def leaf_at(grid: Grid, x: float32, y: float32) -> uint32:
    columns, rows = int32(grid.columns << grid.depth), int32(grid.rows << grid.depth)
    x, y = _inside(grid, x, y)
    column = int32(min(x * grid.leaves_per_x, float32(columns - 1)))
    row = int32(min(y * grid.leaves_per_y, float32(rows - 1)))
    return uint32(row * columns + column)


@inlined
def _count(grid: Grid, leaf: uint32, change: int) -> None:
    grid.occupants[uint64(grid.level_start[grid.depth] + leaf)] += change
    if grid.depth:
        columns = uint32(grid.columns << grid.depth)
        row, column = int64(leaf // columns), int64(leaf % columns)
        for level in range(grid.depth):
            up = grid.depth - level
            cell = (row >> up) * (grid.columns << level) + (column >> up)
            grid.occupants[uint64(grid.level_start[level] + cell)] += change


@inlined
def insert(grid: Grid, agent: uint32, leaf: uint32) -> None:
    anchor = uint32(grid.leaf.size + leaf)
    first = grid.following[anchor]
    grid.following[agent], grid.preceding[agent] = first, anchor
    grid.following[anchor] = grid.preceding[first] = agent
    grid.leaf[agent] = leaf
    _count(grid, leaf, 1)


@inlined
def remove(grid: Grid, agent: uint32) -> None:
    before, after = grid.preceding[agent], grid.following[agent]
    grid.following[before], grid.preceding[after] = after, before
    _count(grid, grid.leaf[agent], -1)


@inlined
def _span(centre: float64, reach: float, length: float, cells: int, periodic: bool) -> Any:
    """The first and last cell within reach. Across a periodic edge they run beyond the grid."""
    per_length = cells / length
    # Adding 1 first makes truncation round down for the cell before the edge too.
    first = int64((centre - reach) * per_length + 1.0) - 1
    last = int64((centre + reach) * per_length)
    beyond = int64(periodic)
    return max(first, -beyond), min(last, cells - 1 + beyond)


@inlined
def _wrap(index: int, count: int) -> int:
    return index + count * (index < 0) - count * (index >= count)


@inlined
def _gather(grid: Grid, xs: Floats, ys: Floats, batch: NDArray[uint32]) -> tuple[Floats, Floats]:
    x, y = grid.batch_places[0], grid.batch_places[1]
    for place in range(batch.size):
        x[place], y[place] = xs[batch[place]], ys[batch[place]]
    return x, y


@inlined
def _ends(centre: float32, reach: float, length: float, cells: int, periodic: bool) -> Any:
    """The same as `_span` and `_wrap` give, in arithmetic that vectorises."""
    per_length, final, zero = float32(cells / length), float32(cells - 1), float32(0)
    first = np.floor((centre - float32(reach)) * per_length)
    last = np.floor((centre + float32(reach)) * per_length)
    first = (final if periodic else zero) if first < zero else min(first, final)
    last = (zero if periodic else final) if last > final else last
    return int32(first), int32(last)


@inlined
def keep_those_near(grid: Grid, xs: Floats, ys: Floats, batch: NDArray[uint32]) -> int:
    """Strike from a batch those who can have nobody in reach. Returns how many are left."""
    scratch, cells, kept, columns = grid.batch_cells, grid.occupants, 0, int32(grid.columns)
    lefts, rights, lows, highs = scratch[0], scratch[1], scratch[2], scratch[3]
    batch_x, batch_y = _gather(grid, xs, ys, batch)
    for place in range(padded(batch.size)):
        x, y = _inside(grid, batch_x[place], batch_y[place])
        lefts[place], rights[place] = _ends(
            x, grid.reach_x, grid.width, grid.columns, grid.periodic
        )
        low, high = _ends(y, grid.reach_y, grid.height, grid.rows, grid.periodic)
        lows[place], highs[place] = low * columns, high * columns
    # Apart from the striking, so that the loads do not wait for each other.
    for place in range(batch.size):
        left, right, low, high = lefts[place], rights[place], lows[place], highs[place]
        below = cells[low + left] | cells[low + right]
        lefts[place] = below | cells[high + left] | cells[high + right]
    for place in range(batch.size):
        batch[uint64(kept)] = batch[place]
        kept += int(lefts[place] != 0)
    return kept


@inlined
def follow(grid: Grid, xs: Floats, ys: Floats, listed: NDArray[uint32], count: int) -> None:
    """Put some members, who have moved, into their new leaves."""
    leaves = grid.batch_cells[0]
    for start in range(0, count, BATCH):
        batch = listed[start : min(start + BATCH, count)]
        x, y = _gather(grid, xs, ys, batch)
        for place in range(padded(batch.size)):
            leaves[place] = leaf_at(grid, x[place], y[place])
        leavers = uint64(0)
        for place in range(batch.size):
            agent, leaf = batch[place], leaves[place]
            batch[leavers], leaves[leavers] = agent, leaf
            leavers += uint64(leaf != grid.leaf[agent])
        for place in range(leavers):
            remove(grid, batch[place])
            insert(grid, batch[place], leaves[place])


@inlined
def _gap(position: float64, start: float, length: float, slack: float) -> float:
    """The distance from a position to an interval, if anything too short."""
    return max(max(start - position, position - start - length) - slack, 0.0)


@inlined
def _push(grid: Grid, height: int, level: int, column: int, row: int) -> int:
    """Put a cell on the search's stack, unless it is empty."""
    columns, rows = grid.columns << level, grid.rows << level
    cell = grid.level_start[level] + _wrap(row, rows) * columns + _wrap(column, columns)
    top = uint64(height)
    grid.pending[top, 0], grid.pending[top, 1], grid.pending[top, 2] = level, column, row
    return height + int(grid.occupants[uint64(cell)] > 0)


@inlined
def nearest(
    grid: Grid, agents: Any, agent: uint32, walls: Walls | None, mixing: Floats, needed: float32
) -> int:
    """The member nearest to an agent and within the radius, the lowest id on a tie, or NOBODY.

    It has to be in sight and, where there are groups, of one whose `passing` is above `needed`.
    """
    ids, xs, ys, zs, groups = agents.id, agents.x, agents.y, agents.z, agents.group
    true_x, true_y = float64(xs[agent]), float64(ys[agent])
    inside = _inside(grid, xs[agent], ys[agent])
    x, y = float64(inside[0]), float64(inside[1])
    cell_width, cell_height = grid.width / grid.columns, grid.height / grid.rows
    left, right = _span(x, grid.reach_x, grid.width, grid.columns, grid.periodic)
    low, high = _span(y, grid.reach_y, grid.height, grid.rows, grid.periodic)
    own_column = min(int(x / cell_width), grid.columns - 1)
    own_row = min(int(y / cell_height), grid.rows - 1)
    stacked, top_level = any_int(0), any_int(0)
    for row in range(low, high + 1):
        for column in range(left, right + 1):
            if column != own_column or row != own_row:
                stacked = _push(grid, stacked, top_level, column, row)
    # What is pushed last is searched first, and an early near find rules out the rest.
    stacked = _push(grid, stacked, top_level, own_column, own_row)

    best, best_id, best_squared = NOBODY, 1 << 32, grid.radius * grid.radius
    while stacked:
        stacked -= 1
        top = uint64(stacked)
        level, column, row = grid.pending[top, 0], grid.pending[top, 1], grid.pending[top, 2]
        shrink = 1.0 / (1 << level)
        width, height = cell_width * shrink, cell_height * shrink
        gap_x = _gap(x, column * width, width, grid.slack)
        gap_y = _gap(y, row * height, height, grid.slack)
        if gap_x * gap_x + gap_y * gap_y > best_squared:
            continue
        if level < grid.depth:
            near_x, near_y = int(x > (column + 0.5) * width), int(y > (row + 0.5) * height)
            for flip in range(3, -1, -1):
                quarter_x, quarter_y = near_x ^ (flip & 1), near_y ^ (flip >> 1)
                stacked = _push(
                    grid, stacked, level + 1, 2 * column + quarter_x, 2 * row + quarter_y
                )
            continue
        columns, rows = grid.columns << level, grid.rows << level
        anchor = uint32(grid.leaf.size + _wrap(row, rows) * columns + _wrap(column, columns))
        other = grid.following[anchor]
        while other != anchor:
            dx, dy = abs(xs[other] - true_x), abs(ys[other] - true_y)
            if grid.periodic:
                dx, dy = min(dx, grid.width - dx), min(dy, grid.height - dy)
            squared = dx * dx + dy * dy
            if zs.size:
                squared += (float64(zs[other]) - float64(zs[agent])) ** 2
            if squared < best_squared or (squared == best_squared and ids[other] < best_id):
                counts = groups.size == 0 or mixing[groups[other]] > needed
                if walls is not None:
                    counts = counts and not blocked(
                        walls, xs[agent], ys[agent], xs[other], ys[other]
                    )
                if counts:
                    best, best_id, best_squared = int(other), int(ids[other]), squared
            other = grid.following[other]
    return best
