"""Turning a mark on some agents into a list of them, eight agents at a time and with no branch.

Marking is a vector loop, so picking a random few costs no misprediction anywhere.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy import int64, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import part

SPARE = 8
"""How much longer than the number of agents both arrays have to be."""
# For each pattern of eight marks, the places of those that are set, one in each byte.
_PLACES = np.array(
    [
        int.from_bytes(bytes(place for place in range(8) if pattern >> place & 1), "little")
        for pattern in range(256)
    ],
    uint64,
)


def _address(target: Any, builder: Any, array_type: Any, array: Any, at: Any, kind: Any) -> Any:
    data = target.make_array(array_type)(target, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), kind.as_pointer())


def _type_load_eight(_context: Any, marked: Any, at: Any) -> Any:
    def generate(target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, at = arguments
        return builder.load(_address(target, builder, marked, array, at, ir.IntType(64)), align=1)

    return types.uint64(marked, types.int64), generate


def _type_store_eight(_context: Any, listed: Any, at: Any, places: Any, first: Any) -> Any:
    def generate(target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, at, places, first = arguments
        words = ir.VectorType(ir.IntType(32), 8)
        zeros = ir.Constant(words, [0] * 8)
        offsets = builder.zext(builder.bitcast(places, ir.VectorType(ir.IntType(8), 8)), words)
        single = builder.insert_element(zeros, first, ir.Constant(ir.IntType(32), 0))
        agents = builder.add(offsets, builder.shuffle_vector(single, zeros, zeros))
        builder.store(agents, _address(target, builder, listed, array, at, words), align=4)

    return types.none(listed, types.int64, types.uint64, types.uint32), generate


_load_eight, _store_eight = intrinsic(_type_load_eight), intrinsic(_type_store_eight)


@part
def list_marked(marked: NDArray[uint8], size: int, listed: NDArray[uint32]) -> int:
    """List those of the first `size` agents whose mark is 1, and return how many they are."""
    for beyond in range(size, size + SPARE):
        marked[beyond] = 0
    count = 0
    for first in range(0, size, 8):
        marks = _load_eight(marked, first)
        # Each product gathers the eight bytes in the top one: as bits, and as their sum.
        pattern = (marks * uint64(0x0102040810204080)) >> uint64(56)
        _store_eight(listed, count, _PLACES[pattern], uint32(first))
        count += int(int64((marks * uint64(0x0101010101010101)) >> uint64(56)))
    return count
