"""An ensemble's results by home country."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from sim.analysis.tanh_fit import NoFit, fit_tanh
from sim.engine.records import ByCountry, Curves
from sim.results.country import FEWEST_AGENTS, CountryResult
from sim.scenario.model import Scenario
from sim.worlds.agents import earth
from sim.worlds.agents.engine.settlements import people_per_agent, settlements_of

TOO_FEW = "too few agents"


def country_results(scenario: Scenario, runs: Sequence[Curves]) -> Mapping[str, CountryResult]:
    """By their codes; none unless the people are laid out by country."""
    tallies = [run.by_country for run in runs if run.by_country]
    if not tallies:
        return {}
    steps = max((each.steps for each in tallies), key=lambda steps: int(steps[-1]))
    ever, ill = (
        sum(getattr(each, name)[_rows_at(each, steps)] / len(tallies) for each in tallies).round(9)  # type: ignore[union-attr]
        for name in ("ever_infected", "ill")
    )
    arrivals, origins = (
        np.array([getattr(each, name) for each in tallies]) for name in ("arrival_steps", "origins")
    )
    countries, results = earth.countries(), {}
    for number in np.unique(settlements_of(scenario).countries).tolist():
        agents, arrived = int(tallies[0].living[0, number]), arrivals[:, number] >= 0
        sources = Counter(origins[arrived, number].tolist()).most_common(1)
        days = arrivals[arrived, number].tolist()
        too_few = NoFit(f"It has only {agents} agents, and a fit needs {FEWEST_AGENTS}.")
        results[countries[number].code] = CountryResult(
            name=countries[number].name,
            population=countries[number].population,
            agents=agents,
            reached=float(arrived.mean()),
            arrival_step=float(np.median(days)) if days else None,
            arrival_range=(min(days), max(days)) if days else None,
            came_from=countries[sources[0][0]].code if sources and sources[0][0] >= 0 else "",
            steps=steps,
            ever_infected=ever[:, number],
            ill=ill[:, number],
            fit=too_few if agents < FEWEST_AGENTS else fit_tanh(ever[:, number], steps),
        )
    return results


def _rows_at(tallies: ByCountry, steps: NDArray[np.int64]) -> NDArray[np.intp]:
    return np.asarray(np.searchsorted(tallies.steps, steps, side="right") - 1)


def agent_in_words(scenario: Scenario) -> str:
    """Such as "1 agent stands for 76,000 people"."""
    people = float(f"{people_per_agent(scenario):.2g}")
    return f"1 agent stands for {f'{people:,.0f}' if people >= 10 else f'{people:g}'} people"
