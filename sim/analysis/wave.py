"""The waves that could lie behind some counts.

With C cases so far and K in the end, new cases come at the rate r·C^a·(1 − C/K)^b. The tanh has
a = b = 1. A smaller a is the slower rise of a spreading front, and a larger b a long tail.

Each cumulative count holds all the errors before it, so the rate is fitted instead, in stretches.
Its logarithm is linear in all but K. Its errors are counting noise, plus swings that are correlated
from one stretch to the next; the sizes of both are unknown.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats

_MOST_STRETCHES = 24
# The priors of log r, a and b. That of the share of K seen so far is in proportion to the share.
_USUAL, _SPREAD = np.array([0, 0.7, 0.75]), np.array([30, 0.25, 0.35])
_SHARES_SEEN = 1 / (1 + np.exp(-np.linspace(-5, 12, 250)))
_NOISES, _SWINGS, _CORRELATIONS = (0.1, 1, 3, 10), (0.01, 0.05, 0.12, 0.25, 0.5), (0, 0.5, 0.8)


class Waves(NamedTuple):
    """A column for each. Counts are in units of the rise so far."""

    final_size: Floats
    log_r: Floats
    a: Floats
    b: Floats

    def rate_at(self, counts: Floats) -> Floats:
        return np.asarray(
            np.exp(self.log_r) * counts**self.a * (1 - counts / self.final_size) ** self.b
        )

    @property
    def past_the_peak(self) -> Floats:
        return np.asarray(self.final_size * self.a / (self.a + self.b) < 1)


def draw_waves(times: Floats, rise: Floats, count: int, rng: np.random.Generator) -> Waves:
    """From the posterior. `rise` is the cumulative count, from 0 on and never falling."""
    # Stretches are short both where cases are many and where they are few.
    along = rise / rise[-1] + (times - times[0]) / (times[-1] - times[0])
    edges = np.unique(np.searchsorted(along, np.linspace(0, 2, _MOST_STRETCHES + 1) - 1e-9))
    a_case = 1 if (rise == rise.round()).all() else rise[-1] / 5000
    cases = np.diff(rise[edges]) / a_case + 0.5
    log_rates = np.log(cases * a_case / rise[-1] / np.diff(times[edges]))
    middles = np.maximum(rise[edges[1:]] + rise[edges[:-1]], a_case) / 2 / rise[-1]
    terms = np.stack(
        np.broadcast_arrays(1, np.log(middles), np.log1p(-np.outer(_SHARES_SEEN, middles))), -1
    )
    apart = np.abs(np.subtract.outer(*[np.arange(cases.size)] * 2))
    found = [
        _regress(terms, log_rates, np.diag(noise / cases) + swing**2 * correlation**apart)
        for noise, swing, correlation in product(_NOISES, _SWINGS, _CORRELATIONS)
    ]
    evidence, means, covariances = (np.concatenate(each) for each in zip(*found, strict=True))
    shares = np.tile(_SHARES_SEEN, len(found))
    chances = np.exp(evidence - evidence.max()) * shares**2 * (1 - shares)  # the grid is uneven
    drawn = rng.choice(chances.size, count, p=chances / chances.sum())
    errors = np.linalg.cholesky(covariances[drawn]) @ rng.standard_normal((count, 3, 1))
    log_r, a, b = (means[drawn] + errors[..., 0]).T[..., np.newaxis]
    return Waves(1 / shares[drawn, np.newaxis], log_r, a.clip(0.05, 1.5), b.clip(0.2, 2))


def _regress(terms: Floats, values: Floats, errors: Floats) -> tuple[Floats, Floats, Floats]:
    """For each set of terms: the log evidence, and the coefficients' mean and covariance."""
    whiten = np.linalg.inv(np.linalg.cholesky(errors))
    x, y = whiten @ terms, (values - terms @ _USUAL) @ whiten.T
    covariances = np.linalg.inv(x.swapaxes(1, 2) @ x + np.diag(_SPREAD**-2))
    pulls = np.einsum("kni,kn->ki", x, y)
    shifts = np.einsum("kij,kj->ki", covariances, pulls)
    misfit = (y**2).sum(axis=1) - (pulls * shifts).sum(axis=1)
    evidence = np.log(np.diag(whiten)).sum() + (np.linalg.slogdet(covariances)[1] - misfit) / 2
    return evidence, _USUAL + shifts, covariances
