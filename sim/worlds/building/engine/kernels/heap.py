"""A binary heap of events, the earliest first. Both functions return its new size."""

from typing import Any

from sim.engine.kernels.compiler import part
from sim.worlds.building.engine.tables import Rows


@part
def push(heap: Rows, size: int, clock: Any, time: float, kind: int, who: int, value: float) -> int:
    if size >= heap.size:
        clock.full = 1
        return size
    at = size
    while at and heap[(at - 1) // 2].time > time:
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    event = heap[at]
    event.time, event.kind, event.who, event.value = time, kind, who, value
    return size + 1


@part
def drop_first(heap: Rows, size: int) -> int:
    size, at = size - 1, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap[child + 1].time < heap[child].time:
            child += 1
        if heap[size].time <= heap[child].time:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = heap[size]
    return size
