"""Sums over an air zone's modes, written so that the processor does many modes at once."""

from numpy import uint64

from sim.arrays import Floats
from sim.engine.kernels.compiler import inlined, part

_HALVINGS, _TERMS, _ALL_LOST = 7, 12, 40.0
_SMALL_EXPONENT, _FOLDS = 0.5, 8


@inlined
def share_lost(exponent: float) -> float:
    """1 − exp(−exponent), to a rounding error. The library's own takes one number at a time."""
    small, series = -min(exponent, _ALL_LOST) / 2**_HALVINGS, 0.0
    for term in range(_TERMS, 0, -1):
        series = (series + 1) * (small * (1 / term))
    for _ in range(_HALVINGS):
        series *= series + 2
    return -series


@part
def follow_modes(rates: Floats, knot: Floats, hours: float, solved: Floats) -> None:
    """From a knot, as air.py packs it after its time, to the levels and integrals hours later."""
    size = uint64(rates.size)
    inputs, integrals = size, size + size  # where they start in the knot, after its levels
    if rates[-1] * hours <= _SMALL_EXPONENT:  # as between close knots; a series is then quicker
        for mode in range(size):
            exponent, second = rates[mode] * hours, 1.0
            for term in range(_TERMS, 2, -1):
                second = 1 - second * (exponent * (1 / term))
            level, added = knot[mode], knot[inputs + mode] * hours
            mean = 1 - exponent * (0.5 * second)  # of exp(−rate × time) over the hours
            solved[mode] = level * (1 - exponent * mean) + added * mean
            gained = hours * (level * mean + added * (0.5 * second))
            solved[size + mode] = knot[integrals + mode] + gained
        return
    for mode in range(size):
        lost = share_lost(rates[mode] * hours)
        level, inflow, lifetime = knot[mode], knot[inputs + mode], 1 / rates[mode]
        lasting = lost * lifetime
        solved[mode] = level * (1 - lost) + inflow * lasting
        gained = level * lasting + inflow * (hours - lasting) * lifetime
        solved[size + mode] = knot[integrals + mode] + gained


@inlined
def pack_knot(solved: Floats, inputs: Floats, knot: Floats) -> None:
    size = uint64(inputs.size)
    for mode in range(size):
        knot[mode] = solved[mode]
    for mode in range(size):
        knot[size + mode] = inputs[mode]
    for mode in range(size):
        knot[size + size + mode] = solved[size + mode]


@inlined
def add_times(sums: Floats, factor: float, values: Floats) -> None:
    for at in range(uint64(values.size)):
        sums[at] += factor * values[at]


@part
def follow_source(rates: Floats, shape: Floats, hours: float, ago: float, modes: Floats) -> None:
    """The modes from a unit source that lasted some hours, and ended some hours ago."""
    for mode in range(uint64(rates.size)):
        left = share_lost(rates[mode] * hours) * (1 - share_lost(rates[mode] * ago))
        modes[mode] = shape[mode] * left / rates[mode]


@inlined
def dot(one: Floats, other: Floats, sums: Floats) -> float:
    """The compiler may not reorder a sum, so a long one is first folded into `sums`."""
    length = uint64(one.size // (_FOLDS * _FOLDS) * _FOLDS)
    for at in range(length):
        total = 0.0
        for fold in range(_FOLDS):
            total += one[at + uint64(fold) * length] * other[at + uint64(fold) * length]
        sums[at] = total
    done = uint64(_FOLDS) * length
    for at in range(uint64(one.size) - done):  # the rest goes after those
        sums[length + at] = one[done + at] * other[done + at]
    return _sum(sums[: one.size - (_FOLDS - 1) * int(length)])


@inlined
def _sum(values: Floats) -> float:
    """In four sums, of which none waits for another."""
    a = b = c = d = 0.0
    whole = values.size // 4 * 4
    for first in range(0, whole, 4):
        at = uint64(first)
        a, b = a + values[at], b + values[at + uint64(1)]
        c, d = c + values[at + uint64(2)], d + values[at + uint64(3)]
    for rest in range(whole, values.size):
        a += values[uint64(rest)]
    return (a + b) + (c + d)
