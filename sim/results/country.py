"""The results of one country."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.analysis.tanh_fit import NoFit, TanhFit
from sim.arrays import Floats

FEWEST_AGENTS = 50
"""Among fewer, whether it ever arrives is mostly chance, and the attack rate comes out too low."""


@dataclass(frozen=True, eq=False)
class CountryResult:
    """What became of those who live in one country. `Result.countries` has one for each.

    Attributes:
        name: Its English name.
        population: Its real one.
        agents: How many live there at the start.
        reached: The share of the runs in which any of them is infected.
        arrival_step: When the first is, as the median of those runs; None if there are none.
        arrival_range: The earliest and the latest of those runs.
        came_from: The code of the country from which a trip most often brought it, or "".
        steps: Those of the curves.
        ever_infected: The mean number at each.
        ill: Likewise.
        fit: The tanh fitted to `ever_infected`, or the reason why there is none.
    """

    name: str
    population: int
    agents: int
    reached: float
    arrival_step: float | None
    arrival_range: tuple[int, int] | None
    came_from: str
    steps: NDArray[np.int64] = field(repr=False)
    ever_infected: Floats = field(repr=False)
    ill: Floats = field(repr=False)
    fit: TanhFit | NoFit

    @property
    def too_few(self) -> bool:
        """Whether it has too few agents for its numbers to be believed."""
        return self.agents < FEWEST_AGENTS

    def summary(self, time_per_step: float) -> dict[str, Any]:
        """The results as plain values, as in summary.json.

        Args:
            time_per_step: That of the whole result.

        Returns:
            Times are in the scenario's unit.
        """

        def time(step: float | None) -> float | None:
            return None if step is None else float(f"{step * time_per_step:.12g}")

        ever, agents = round(float(self.ever_infected[-1]), 6), self.agents
        return {
            "name": self.name,
            "population": self.population,
            "agents": agents,
            "too_few_agents": self.too_few,
            "ever_infected": ever,
            "attack_rate": round(ever / agents, 6) if agents else None,
            "share_of_runs_reached": self.reached,
            "arrival_time": time(self.arrival_step),
            "earliest_arrival": time(self.arrival_range[0] if self.arrival_range else None),
            "latest_arrival": time(self.arrival_range[1] if self.arrival_range else None),
            "came_from": self.came_from or None,
            "peak_time": time(int(self.steps[self.ill.argmax()]) if self.reached else None),
            "alpha": getattr(self.fit, "alpha", None),
            "beta": getattr(self.fit, "beta", None),
            "knee_time": time(getattr(self.fit, "knee", None)),
            "r_squared": getattr(self.fit, "r_squared", None),
        }
