"""The classical well-mixed equations of the SIR family, and Malthus's law, fitted to curves."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from sim.arrays import Floats

COMPARTMENTS = ("maternal", "susceptible", "exposed", "infectious", "recovered", "dead", "immune")
# The fit may stray this many powers of e from its first guess; beyond, the equations turn stiff.
_REACH = 5


@dataclass(frozen=True)
class Equations:
    """S′ = −k₁SI and I′ = k₁SI − k₂I, with whatever other stages have a rate above 0."""

    k1: float
    k2: float = 0
    onset: float = 0
    """From exposed to infectious; 0 if there is no exposed stage."""
    waning: float = 0
    weaning: float = 0
    """From maternal to susceptible; 0 if there is no maternal stage."""
    recovering: float = 1
    """The share of those who leave I that goes to R."""
    fatality: float = 0
    """The share that goes to D. The rest is susceptible again."""
    birth: float = 0
    ageing: float = 0
    cap: float = 0
    susceptible_share: float = 1

    def slopes(self, counts: Floats, _time: float) -> list[float]:
        m, s, e, i, r, _dead, immune = counts.tolist()
        living, ageing = m + s + e + i + r + immune, self.ageing
        # Close to the cap, births only fill the room that there is.
        born = min(self.birth * living, ageing * living + 20 * self.birth * (self.cap - living))
        unprotected = self.weaning * m if self.weaning else born
        infected, removed = self.k1 * s * i, self.k2 * i
        falling_ill = self.onset * e if self.onset else infected
        back = (1 - self.recovering - self.fatality) * removed + self.waning * r
        return [
            born - unprotected - ageing * m,
            self.susceptible_share * unprotected + back - infected - ageing * s,
            infected - falling_ill - ageing * e,
            falling_ill - removed - ageing * i,
            self.recovering * removed - self.waning * r - ageing * r,
            self.fatality * removed,
            (1 - self.susceptible_share) * unprotected - ageing * immune,
        ]

    def solve(self, start: Mapping[str, float], times: Floats) -> dict[str, Floats]:
        from scipy.integrate import ODEintWarning, odeint  # imported late: it takes long to load

        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ODEintWarning)
            counts = odeint(self.slopes, [start.get(name, 0) for name in COMPARTMENTS], times)
        return dict(zip(COMPARTMENTS, counts.T, strict=True))


@dataclass(frozen=True, eq=False)
class WellMixedFit:
    equations: Equations
    times: Floats
    curves: Mapping[str, Floats]
    r_squared: float

    @property
    def threshold(self) -> float | None:
        """The infectious grow in number while more than this many are susceptible."""
        return self.equations.k2 / self.equations.k1 if self.equations.k2 else None


def fit_well_mixed(
    guess: Equations, times: Floats, curves: Mapping[str, Floats], compared: tuple[str, ...]
) -> WellMixedFit:
    """Fit k₁ and, unless it is 0, k₂. Each compared curve weighs the same, whatever its height."""
    from scipy.optimize import least_squares

    start = {name: float(curve[0]) for name, curve in curves.items()}
    heights = np.array([[np.ptp(curves[name]) or 1] for name in compared])
    wanted = np.array([curves[name] for name in compared]) / heights

    def tried(powers: Floats) -> Equations:
        factors = np.exp(powers).tolist()
        return replace(guess, k1=guess.k1 * factors[0], k2=guess.k2 * factors[-1])

    def misfit(powers: Floats) -> Floats:
        solved = tried(powers).solve(start, times)
        errors = np.array([solved[name] for name in compared]) / heights - wanted
        return np.asarray(np.nan_to_num(errors.ravel(), nan=1e3).clip(-1e3, 1e3))

    first = np.zeros(2 if guess.k2 else 1)
    found = least_squares(misfit, first, bounds=(-_REACH, _REACH), max_nfev=30, ftol=1e-6)
    explained = 1 - np.mean(found.fun**2) / (np.var(wanted, axis=1).mean() or 1)
    best = tried(found.x)
    return WellMixedFit(best, times, best.solve(start, times), float(explained))


def malthus_rate(times: Floats, living: Floats) -> float:
    """b − d in p(t) = p(0)·e^((b − d)t), by least squares on the logarithm."""
    return float(times @ np.log(living / living[0]) / (times @ times))
