"""How a world is run. Only `start` has to be written; the rest suits a world in steps."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Unpack

import numpy as np
from numpy.typing import NDArray

from sim.engine.compiling import Variant
from sim.engine.simulation import Run, RunOptions
from sim.engine.states import EVER_INFECTED, State, states_of
from sim.execution.workers import Progress, Workers
from sim.optimisation.calibration import Misfit
from sim.optimisation.genetic import settled_mean
from sim.results.ensemble import Ensemble, KeptRuns
from sim.results.goals import Score, score_of_run
from sim.results.result import Result, with_classical
from sim.scenario.derived import most_agents
from sim.scenario.model import Scenario
from sim.studies.ensemble import run_one
from sim.studies.sweeps.design import Design
from sim.studies.sweeps.runner import run_by_run
from sim.studies.sweeps.store import Store
from sim.studies.tracing import traced_places


class Engine(ABC):
    dimensions = 2
    """Of the agents' positions. With 3, they are on the unit sphere."""
    variants: Sequence[Variant] = ()
    """The forms in which its kernels are compiled, the likeliest first."""
    needs_repeats = True
    """Whether intervals come from repeating the ensemble, as one has too few runs to tell."""
    misfit = Misfit
    """How its runs are held against observed counts."""

    @abstractmethod
    def start(self, scenario: Scenario, replicate: int = 0, **options: Unpack[RunOptions]) -> Run:
        """The same scenario and replicate must always give the same run."""

    def own_states(self, scenario: Scenario) -> dict[State, bool]:
        """Whether some states can occur, where the disease's model does not tell."""
        return {}

    def columns(self, scenario: Scenario) -> list[str]:
        """The curves that a run has."""
        return [*(each.column for each in states_of(scenario)), EVER_INFECTED]

    def variant_of(self, scenario: Scenario) -> Variant | None:
        return None

    def work_per_step(self, scenario: Scenario) -> int:
        """About what a step costs, in moves of one agent."""
        return 20 + most_agents(scenario)

    def bytes_per_run(self, scenario: Scenario) -> int:
        """An upper bound."""
        return 1000 * most_agents(scenario)

    def check_memory(self, scenario: Scenario, free: int) -> None:  # noqa: B027 - it is optional
        """Raise an InputError if what is kept of all the runs would not fit."""

    def ensembles(
        self,
        scenario: Scenario,
        replicates: range,
        workers: Workers,
        progress: Progress | None,
        *,
        estimates: bool,
    ) -> Iterator[Ensemble]:
        """Yield all the runs. With `estimates`, it may yield ever more of them before that."""
        workers.prepare(scenario)
        yield KeptRuns(
            scenario, workers.all(run_one, [(scenario, each) for each in replicates], progress)
        )

    def completed(self, result: Result) -> Result:
        """With the analysis that is too slow for studies and comparisons."""
        return with_classical(result)

    def fill_study(
        self,
        design: Design,
        store: Store,
        missing: list[tuple[int, int]],
        workers: Workers,
        progress: Progress | None,
    ) -> Iterator[int]:
        """Run the missing repeats of points. Yield each point that has another in the store."""
        return run_by_run(design, store, missing, workers, progress)

    def score(self, scenario: Scenario, stop: threading.Event) -> Score:
        """A candidate's cost in a search."""
        search = scenario.search
        starts = search.fewest_starts, search.most_starts, search.tolerance
        return settled_mean(
            lambda nth: score_of_run(scenario, run_one(scenario, nth, stop)), *starts
        )

    def infection_places(self, scenario: Scenario, workers: Workers) -> NDArray[np.float32]:
        """Where agents caught it in all runs, or an even sample of those places."""
        return traced_places(scenario, workers)
