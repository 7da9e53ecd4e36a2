"""Turning a mark on some agents into a list of them, 32 agents at a time and with no branch.

Marking is a vector loop, so picking a random few costs no misprediction anywhere. Work on a list
goes in batches: what it needs is copied to scratch first, so that the arithmetic vectorises too.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy import uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import inlined

SPARE = 32
"""How much longer than the number of agents both arrays have to be."""
BATCH = 512
"""So many keep the scratch arrays in the nearest cache."""
_WIDEST_LOOP = 16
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


def _type_bits_of(_context: Any, marked: Any, at: Any) -> Any:
    def generate(target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.VectorType(ir.IntType(8), SPARE)
        marks = builder.load(
            _address(target, builder, marked, arguments[0], arguments[1], kind), align=1
        )
        bits = builder.icmp_unsigned("!=", marks, ir.Constant(kind, [0] * SPARE))
        return builder.zext(builder.bitcast(bits, ir.IntType(SPARE)), ir.IntType(64))

    return types.uint64(marked, types.int64), generate


def _type_count_bits(_context: Any, bits: Any) -> Any:
    return types.int64(types.uint64), lambda _target, builder, _signature, bits: builder.ctpop(
        *bits
    )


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


_bits_of, _count_bits = intrinsic(_type_bits_of), intrinsic(_type_count_bits)
_store_eight = intrinsic(_type_store_eight)


@inlined
def list_marked(marked: NDArray[uint8], size: int, listed: NDArray[uint32]) -> int:
    """List those of the first `size` agents who have a mark, and return how many they are."""
    count = 0
    for first in range(0, size, SPARE):
        bits = _bits_of(marked, first) & (uint64(1) << uint64(min(size - first, SPARE))) - uint64(1)
        for skipped in range(0, SPARE, 8):
            pattern = bits >> uint64(skipped) & uint64(255)
            _store_eight(listed, count, _PLACES[pattern], uint32(first + skipped))
            count += _count_bits(pattern)
    return count


@inlined
def padded(count: int) -> int:
    """A vector loop is quicker through some leftovers in the scratch than with an odd end."""
    return (count + _WIDEST_LOOP - 1) & -_WIDEST_LOOP
