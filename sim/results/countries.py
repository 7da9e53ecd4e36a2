"""An ensemble's results by home country."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim import earth
from sim.analysis.tanh_fit import Floats, NoFit, TanhFit, fit_tanh
from sim.engine.records import ByCountry, Curves
from sim.engine.settlements import people_per_agent, settlements_of
from sim.scenario.model import Scenario

FEWEST_AGENTS = 50
"""Among fewer, whether it ever arrives is mostly luck, and the attack rate comes out too low."""
TOO_FEW = "too few agents"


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


def country_results(scenario: Scenario, runs: Sequence[Curves]) -> Mapping[str, CountryResult]:
    """By their codes; none unless the people are laid out by country."""
    books = [run.by_country for run in runs if run.by_country]
    if not books:
        return {}
    steps = max((each.steps for each in books), key=lambda steps: int(steps[-1]))
    ever, ill = (
        sum(getattr(each, name)[_rows_at(each, steps)] / len(books) for each in books).round(9)  # type: ignore[union-attr]
        for name in ("ever_infected", "ill")
    )
    arrivals, origins = (
        np.array([getattr(each, name) for each in books]) for name in ("arrival_steps", "origins")
    )
    countries, results = earth.countries(), {}
    for number in np.unique(settlements_of(scenario).countries).tolist():
        agents, arrived = int(books[0].living[0, number]), arrivals[:, number] >= 0
        sources = Counter(origins[arrived, number].tolist()).most_common(1)
        too_few = NoFit(f"It has only {agents} agents, and a fit needs {FEWEST_AGENTS}.")
        results[countries[number].code] = CountryResult(
            name=countries[number].name,
            population=countries[number].population,
            agents=agents,
            reached=float(arrived.mean()),
            arrival_step=float(np.median(arrivals[arrived, number])) if arrived.any() else None,
            arrival_range=(min(days), max(days))
            if (days := arrivals[arrived, number].tolist())
            else None,
            came_from=countries[sources[0][0]].code if sources and sources[0][0] >= 0 else "",
            steps=steps,
            ever_infected=ever[:, number],
            ill=ill[:, number],
            fit=too_few if agents < FEWEST_AGENTS else fit_tanh(ever[:, number], steps),
        )
    return results


def _rows_at(books: ByCountry, steps: NDArray[np.int64]) -> NDArray[np.intp]:
    return np.asarray(np.searchsorted(books.steps, steps, side="right") - 1)


def agent_in_words(scenario: Scenario) -> str:
    """Such as "1 agent stands for 76,000 people"."""
    people = float(f"{people_per_agent(scenario):.2g}")
    return f"1 agent stands for {f'{people:,.0f}' if people >= 10 else f'{people:g}'} people"
