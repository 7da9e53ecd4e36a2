"""The engine of the worlds of agents, as the rest of the program knows it."""

from dataclasses import replace
from typing import Unpack

from sim.engine.compiling import Variant
from sim.engine.simulation import Run, RunOptions
from sim.engine.states import State
from sim.errors import problem_with
from sim.results.result import Result
from sim.scenario.derived import groups_of, has_births, last_step, most_agents
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of
from sim.worlds.agents.by_country.results import country_results
from sim.worlds.agents.derived import (
    any_policy,
    by_country,
    has_local_policies,
    has_plan,
    work_per_step,
)
from sim.worlds.agents.engine.agents import bytes_per_agent
from sim.worlds.agents.engine.rewind import RewindableRun
from sim.worlds.agents.engine.run import AgentRun
from sim.worlds.agents.engine.tally import tally_places, tally_size
from sim.worlds.agents.engine.variants import VARIANTS, variant_of
from sim.worlds.engine import Engine

# For each agent, besides its own arrays: the grid and scratch; in a swarm, pairs with obstacles.
_FOR_THE_WORLD = {"facility": 50, "planet": 54, "swarm": 20_000}
_FOR_FEATURES = {
    has_births: 20,
    groups_of: 20,
    has_plan: 32,
    by_country: 120,
    has_local_policies: 8,
}
_COUNTRIES_CURVES = 1_600_000
_BYTES_BESIDES = 1_000_000


class AgentEngine(Engine):
    variants = VARIANTS

    def start(self, scenario: Scenario, replicate: int = 0, **options: Unpack[RunOptions]) -> Run:
        cancel = options.get("cancel")
        if "budget" in options:
            return RewindableRun(scenario, replicate, options["budget"], cancel)
        trace, watched = options.get("trace", False), options.get("watched", False)
        return AgentRun(scenario, replicate, trace=trace, watched=watched, cancel=cancel)

    def own_states(self, scenario: Scenario) -> dict[State, bool]:
        confines = any_policy(scenario, "isolates_after") or any_policy(scenario, "quarantines")
        return {State.ISOLATED: confines, State.VACCINATED: any_policy(scenario, "immunises")}

    def columns(self, scenario: Scenario) -> list[str]:
        return list(tally_places(scenario))

    def variant_of(self, scenario: Scenario) -> Variant:
        return variant_of(scenario)

    def work_per_step(self, scenario: Scenario) -> int:
        return work_per_step(scenario)

    def bytes_per_run(self, scenario: Scenario) -> int:
        each = bytes_per_agent(scenario) + _FOR_THE_WORLD[scenario.world.kind]
        each += sum(size for applies, size in _FOR_FEATURES.items() if applies(scenario))
        curves = _COUNTRIES_CURVES if by_country(scenario) else 0
        return most_agents(scenario) * each + curves + _BYTES_BESIDES

    def check_memory(self, scenario: Scenario, free: int) -> None:
        if by_country(scenario) and scenario.run.replicates > (most := free // _COUNTRIES_CURVES):
            raise problem_with(
                "run.replicates", f"The countries' curves of only {most:,} runs fit in memory."
            )
        # Where the counts never settle, every step of every run is a row to keep.
        if stages_of(scenario.disease.model).returns or has_births(scenario):
            steps, runs = last_step(scenario), scenario.run.replicates
            if (curves := steps * runs * (tally_size(scenario) + 2) * 8) > free:
                raise problem_with(
                    "run.duration",
                    f"The curves of {runs} runs of {steps:,} steps need about {curves / 1e9:.1f} "
                    f"GB of memory, and {free / 1e9:.1f} GB are free. Use shorter or fewer runs.",
                )


class PlanetEngine(AgentEngine):
    dimensions = 3

    def completed(self, result: Result) -> Result:
        return replace(
            super().completed(result), countries=country_results(result.scenario, result.runs)
        )
