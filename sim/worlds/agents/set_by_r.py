"""Finding the chance of infection that gives a reproduction number."""

import math
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.execution.cluster import open_workers
from sim.execution.workers import Workers
from sim.registry import engine_of
from sim.scenario.derived import has_disease, steps_in
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of
from sim.worlds.agents.derived import by_country, work_per_step
from sim.worlds.agents.engine.run import offspring_of_first_cases
from sim.worlds.agents.stepped_engine import AgentEngine

# Runs are added until so many first cases are seen, or a trial has cost so many moves of an agent.
_CASES_WANTED, _MOST_WORK, _FEWEST_RUNS, _MOST_RUNS = 4000, 400_000_000, 8, 1500
_WORK_OF_A_START = 60
_MOST_TRIALS, _CLOSE_ENOUGH = 14, 0.01


@dataclass(frozen=True)
class SetByR:
    """What `set_by_r` has found.

    Attributes:
        scenario: The one given, with the chance of infection that was found.
        reproduction_number: What was measured with that chance.
        margin: How far off that measurement may be (90 %).
        first_cases: How many it is from.
    """

    scenario: Scenario
    reproduction_number: float
    margin: float
    first_cases: int

    @property
    def answer(self) -> str:
        """The result in a sentence."""
        return (
            f"A chance of infection of {self.scenario.disease.probability:g} gives R = "
            f"{self.reproduction_number:.2f} ± {self.margin:.2f}, before any policy."
        )

    def summary(self) -> dict[str, Any]:
        """The results as plain values."""
        numbers = {key: value for key, value in vars(self).items() if key != "scenario"}
        return {"probability": self.scenario.disease.probability, **numbers}


def set_by_r(
    scenario: Scenario,
    reproduction_number: float,
    *,
    threads: int | None = None,
    cancel: threading.Event | None = None,
) -> SetByR:
    """Find the chance of infection at which each first case infects so many others on average.

    Args:
        scenario: In one of the papers' worlds, or on the Earth. Its policies are left out of the
            trials.
        reproduction_number: The R that is wanted.
        threads: How many cores to use; all by default. It changes no result.
        cancel: Set it from another thread to stop the work.

    Returns:
        The changed scenario, and the R that was measured in it.

    Raises:
        InputError: No chance gives that R, or the scenario has no R.
        Cancelled: `cancel` was set.
    """
    _check(scenario, reproduction_number)
    with open_workers(threads, None, cancel) as workers:
        return _search(scenario, reproduction_number, workers)


def _check(scenario: Scenario, wanted: float) -> None:
    if not 0 < wanted <= 1000:
        raise InputError("Use an R above 0, such as 2.5.")
    if not isinstance(engine_of(scenario), AgentEngine):
        kind = scenario.world.kind
        raise InputError(f"In a {kind}, R follows from the disease and the air. Choose a disease.")
    if not (has_disease(scenario) and stages_of(scenario.disease.model).ends):
        raise InputError("R needs an illness that ends. Choose a model such as SIR first.")


def _search(scenario: Scenario, wanted: float, workers: Workers) -> SetByR:
    bare = scenario.with_values({"policies": []})
    if by_country(scenario):  # crowded into a region, they would compete for whom they infect
        spread_out = max(scenario.population.size // 500, 1)
        bare = bare.with_values({"outbreaks": [], "population.infected": spread_out})
    workers.prepare(bare)
    runs = _runs_needed(bare, workers)

    def trial(chance: float) -> SetByR:
        change = {"disease.probability": float(f"{chance:.3g}")}
        cases, offspring = _counts(bare.with_values(change), runs, workers)
        mean = offspring.sum() / cases.sum()
        error = math.sqrt(((offspring - mean * cases) ** 2).sum() * runs / (runs - 1)) / cases.sum()
        return SetByR(
            scenario.with_values(change), float(mean), float(1.645 * error), int(cases.sum())
        )

    best = highest = trial(1)
    if highest.reproduction_number < wanted * (1 - _CLOSE_ENOUGH):
        raise InputError(_why_out_of_reach(scenario, highest.reproduction_number, wanted))
    # R rises with the chance and then levels off, so each guess is kept between two known points.
    low, high = (0.0, 0.0), (1.0, highest.reproduction_number)
    for attempt in range(_MOST_TRIALS):
        if abs(best.reproduction_number / wanted - 1) <= _CLOSE_ENOUGH or high[0] < 1.003 * low[0]:
            break
        chance = low[0] + (high[0] - low[0]) * (wanted - low[1]) / (high[1] - low[1])
        if attempt % 2 and not by_country(scenario):
            chance = math.sqrt(chance * max(low[0], chance / 9))
        found = trial(chance)
        point = found.scenario.disease.probability, found.reproduction_number
        low, high = (point, high) if point[1] < wanted else (low, point)
        best = min(best, found, key=lambda each: abs(each.reproduction_number - wanted))
    return best


def _counts(scenario: Scenario, runs: int, workers: Workers) -> Any:
    jobs = [(scenario, replicate) for replicate in range(runs)]
    return np.array(workers.all(offspring_of_first_cases, jobs), float).T


def _runs_needed(scenario: Scenario, workers: Workers) -> int:
    harmless = scenario.with_values({"disease.probability": 0})
    cases = _counts(harmless, _FEWEST_RUNS, workers)[0].mean()
    if not cases:
        raise InputError("There is no first case, whose infections could be counted. Add one.")
    steps = _WORK_OF_A_START + 3 * steps_in(scenario, scenario.disease.infectious_time)
    affordable = _MOST_WORK / (work_per_step(scenario) * steps * (1 + by_country(scenario)))
    return int(np.clip(min(_CASES_WANTED / cases, affordable), _FEWEST_RUNS, _MOST_RUNS))


def _why_out_of_reach(scenario: Scenario, highest: float, wanted: float) -> str:
    if by_country(scenario) and scenario.disease.radius >= 0.02:
        return (
            f"With one meeting a step, R is at most {highest:.2g}, so it cannot be {wanted:g}. "
            "Use a shorter step, or a longer infectious time."
        )
    return (
        f"This radius cannot give R = {wanted:g}: even a chance of 1 gives only {highest:.2g}. "
        "Use a larger contagion radius, more movement or a longer infectious time."
    )
