"""Putting the slots in an order that is quicker to work through. No result depends on it.

In a large world, neighbours in space are made neighbours in memory. While nobody watches, agents
who can neither catch the disease nor pass it on are left out: no other's draws depend on them.
"""

from collections.abc import Iterator

import numpy as np
from numpy import int64, uint8, uint32
from numpy.typing import NDArray

from sim.engine.kernels.compiler import kernel
from sim.worlds.agents.engine.agents import PER_AGENT, Agents
from sim.worlds.agents.engine.kernels.agents import transmits
from sim.worlds.agents.engine.kernels.grid import Grid, insert, leaf_at

_BUCKET_BITS, _AT_ONCE = 12, 50_000


def reorder(agents: Agents, grid: Grid, kept: NDArray[uint8], by_place: bool) -> Iterator[None]:
    """Keep the agents in some states. It yields often, and nothing may be used until it ends."""
    leaves = (grid.columns * grid.rows) << 2 * grid.depth
    shift = max(leaves.bit_length() - _BUCKET_BITS, 0) if by_place else 32
    size = _list_in_order(agents, grid, kept, shift, np.zeros(2**_BUCKET_BITS + 1, int64))
    for array in (getattr(agents, name) for name in PER_AGENT):
        for column in array.reshape(len(array), -1).T if array.size else ():
            scratch = grid.following.view(column.dtype)[:size]  # the grid is made anew anyway
            for start in range(0, size, _AT_ONCE):
                part = slice(start, min(start + _AT_ONCE, size))
                scratch[part] = column.take(agents.listed[part])
                yield
            column[:size] = scratch
    agents.in_use[0], agents.witnesses[:] = size, 0
    _refill(agents, grid)


@kernel
def _list_in_order(
    agents: Agents, grid: Grid, kept: NDArray[uint8], shift: int, starts: NDArray[int64]
) -> int:
    """A counting sort by the leaf's highest bits, which keeps the order within each bucket."""
    for slot in range(agents.in_use[0]):
        grid.leaf[slot] = int64(leaf_at(grid, agents.x[slot], agents.y[slot])) >> shift
        starts[grid.leaf[slot] + 1] += kept[agents.stage[slot]]
    for bucket in range(1, starts.size):
        starts[bucket] += starts[bucket - 1]
    for slot in range(agents.in_use[0]):
        if kept[agents.stage[slot]]:
            agents.listed[starts[grid.leaf[slot]]] = slot
            starts[grid.leaf[slot]] += 1
    return int(starts[-1])


@kernel
def _refill(agents: Agents, grid: Grid) -> None:
    for entry in range(grid.following.size):
        grid.following[entry] = grid.preceding[entry] = entry
    for cell in range(grid.occupants.size):
        grid.occupants[cell] = 0
    for slot in range(agents.in_use[0]):
        if transmits(agents, slot):
            insert(grid, uint32(slot), leaf_at(grid, agents.x[slot], agents.y[slot]))
