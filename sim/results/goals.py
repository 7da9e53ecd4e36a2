"""What a search can make small: the cost of one run."""

import math
from typing import NamedTuple

from sim.engine.records import Curves
from sim.engine.states import EVER_INFECTED, ILL, State
from sim.registry import rules_of, world_of
from sim.scenario.derived import has_disease
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of


class Score(NamedTuple):
    """Lower is better. An impossible candidate costs infinity."""

    cost: float
    tie_break: float = 0
    starts: int = 0
    """How many runs the cost is the mean of."""
    unfinished: bool = False
    """Whether a run was cut off while its cost could still grow."""


def ever_lived(scenario: Scenario, run: Curves) -> int:
    return scenario.population.size + (int(run.values["born"][-1]) if "born" in run.values else 0)


def why_no_goal(scenario: Scenario) -> str:
    """Why the scenario's goal means nothing in it; empty if it does mean something."""
    goal = scenario.search.goal
    if goal == "arrivals":
        if scenario.uses("targets") and scenario.targets:
            return ""
        return "It needs a swarm with a target."
    if not has_disease(scenario):
        return "It needs a disease."
    if goal in rules_of(scenario).unsuited_goals:
        return f"It is not for a {world_of(scenario).kind}."
    if goal == "balance" and not stages_of(scenario.disease.model).recovered:
        return "It needs a disease model with recovery, such as SIR."
    return ""


def score_of_run(scenario: Scenario, run: Curves) -> Score:
    goal, size = scenario.search.goal, scenario.population.size
    if goal == "arrivals":
        # Most random candidates bring nobody in, and only the distance tells them apart.
        diagonal = math.hypot(scenario.world.width, scenario.world.height)
        return Score(
            (size - int(run.values["arrived"][-1])) / size, (run.distance_left or 0) / diagonal
        )
    ill = run.total(ILL)
    if goal == "balance":
        now, removed = int(ill[-1]), int(run.total([State.RECOVERED, State.DEAD])[-1])
        return Score(abs(now - removed) / (now + removed) if now + removed else 1)

    count = int(ill.max() if goal == "peak" else run.values[EVER_INFECTED][-1])
    return Score(count / ever_lived(scenario, run), unfinished=run.unfinished)
