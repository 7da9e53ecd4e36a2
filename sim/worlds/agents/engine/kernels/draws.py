"""Random numbers for Python, to set a run up with."""

import numpy as np
from numpy import float32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import kernel
from sim.engine.kernels.randomness import Decision, nth, stream_key, uniform


def run_key(seed: int, replicate: int) -> uint64:
    """The key from which all of a run's random numbers follow."""
    return uint64(_run_key(seed, replicate))


@kernel
def _run_key(seed: int, replicate: int) -> uint64:
    return nth(nth(uint64(0), seed), replicate)


@kernel
def _fill(run: uint64, decision: int, step: int, out: NDArray[float32]) -> None:
    stream = stream_key(run, decision, step)
    for agent in range(out.size):
        out[agent] = uniform(stream, agent)


def draws(run: uint64, decision: Decision, agents: int, step: int = 0) -> NDArray[float32]:
    """Every agent's number for one decision."""
    out = np.empty(agents, float32)
    _fill(run, int(decision), step, out)
    return out
