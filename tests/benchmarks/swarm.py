"""The forces between agents, beside a scalar loop over all ordered pairs."""

import math
import timeit

import numba
import numpy as np

from sim.worlds.agents.engine.kernels.worlds.steering import Law, make_crowd, sum_pairs

TARGET = 5
LAW = Law(7.5 * 0.3, 0.9, 7.5 * 0.85, 0.6)


@numba.njit
def scalar_loop(x, y, law, sums, times):
    for _ in range(times):
        for i in range(x.size):
            sum_x = sum_y = 0.0
            for j in range(x.size):
                dx, dy = x[j] - x[i], y[j] - y[i]
                d = math.sqrt(dx * dx + dy * dy)
                if d > 0:
                    pull = law[0] * math.exp(-law[1] * d) - law[2] * math.exp(-law[3] * d)
                    sum_x += pull * dx / d
                    sum_y += pull * dy / d
            sums[i, 0], sums[i, 1] = sum_x, sum_y


@numba.njit
def ours(crowd, size, law, times):
    for _ in range(times):
        sum_pairs(crowd, size, law)


def seconds(function, *arguments, times):
    function(*arguments, 1)
    return min(timeit.repeat(lambda: function(*arguments, times), number=1, repeat=7)) / times


def benchmark():
    print("\nThe forces within a swarm, one core, in microseconds a step")
    print(f"  {'agents':>8}{'Outbreak Lab':>14}{'scalar loop':>14}{'ratio':>8}   target {TARGET}×")
    well = True
    for size in (100, 200, 500, 1000, 2000):
        x, y = np.random.default_rng(size).uniform(0, 100, (2, size))
        crowd, sums, times = make_crowd(size), np.zeros((size, 2)), max(2_000_000 // size**2, 1)
        crowd.x[:size], crowd.y[:size], crowd.repels[:] = x, y, 1
        quick = seconds(ours, crowd, size, LAW, times=times)
        slow = seconds(scalar_loop, x, y, LAW, sums, times=times)
        same = np.allclose(sums.T, [crowd.sum_x[:size], crowd.sum_y[:size]], atol=1e-9)
        faults = ["MISSED"] * (slow / quick < TARGET) + ["OTHER FORCES"] * (not same)
        print(f"  {size:8}{quick * 1e6:14.1f}{slow * 1e6:14.1f}{slow / quick:7.1f}×", *faults)
        well &= not faults
    return well
