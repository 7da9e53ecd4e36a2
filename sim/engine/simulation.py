"""One run: what a world's own has to offer, and how programs get it."""

import threading
from abc import ABC, abstractmethod
from typing import TypedDict

import numpy as np

from sim.engine.records import Agent, Curves, Frame, Infections
from sim.engine.states import State
from sim.registry import engine_of
from sim.scenario.derived import last_step
from sim.scenario.model import Scenario

BUDGET_BYTES = 200_000_000


class RunOptions(TypedDict, total=False):
    """The arguments of `Simulation` and `Rewindable`. A world can ignore any of them."""

    trace: bool
    watched: bool
    budget: int
    cancel: threading.Event | None


class Run(ABC):
    scenario: Scenario
    step = 0

    @abstractmethod
    def go_to(self, step: int, cancel: threading.Event | None = None) -> None: ...

    @abstractmethod
    def curves(self) -> Curves: ...

    @abstractmethod
    def frame(self, most_agents: int | None = None) -> Frame: ...

    @property
    def ended(self) -> bool:
        return self.step >= last_step(self.scenario)

    @property
    def bytes_kept(self) -> int:
        return 0

    def advance(self, steps: int | None = None, cancel: threading.Event | None = None) -> None:
        self.go_to(last_step(self.scenario) if steps is None else self.step + steps, cancel)

    def agent(self, agent_id: int) -> Agent | None:
        frame = self.frame()
        for row in np.flatnonzero(frame.ids == agent_id):
            return Agent(
                agent_id, State(frame.states[row]), tuple(frame.positions[row].tolist()), "", 0, 0
            )
        return None

    def infections(self) -> Infections:
        nobody = np.zeros(0, np.int32)
        return Infections(nobody, nobody, nobody, self.frame().positions[:0], 0)


class Simulation:
    """One run of a scenario, step by step. The first of its kind loads or compiles the engine.

    A building's run is done at once, and its steps only sample it.

    Args:
        scenario: What to run.
        replicate: Which run of its ensemble this is, from 0.
        trace: Whether to keep a list of its infections.
        watched: Until it is watched, a run skips the agents who no longer matter to the disease.
            The first look at the agents then repeats the run so far.
        cancel: Set it from another thread to stop the work.

    Raises:
        InputError: The scenario does not fit in memory, or its agents cannot be placed.
        Cancelled: `cancel` was set.
    """

    def __init__(
        self,
        scenario: Scenario,
        replicate: int = 0,
        *,
        trace: bool = False,
        watched: bool = False,
        cancel: threading.Event | None = None,
    ) -> None:
        self.scenario = scenario
        self._run = engine_of(scenario).start(
            scenario, replicate, trace=trace, watched=watched, cancel=cancel
        )

    @property
    def step(self) -> int:
        """How many steps have been taken."""
        return self._run.step

    @property
    def ended(self) -> bool:
        """Whether nothing more can happen or the duration is used up."""
        return self._run.ended

    def advance(self, steps: int | None = None, cancel: threading.Event | None = None) -> None:
        """Go on with the run.

        Args:
            steps: How many to take; by default, all that remain.
            cancel: Set it from another thread to stop the work.

        Raises:
            Cancelled: `cancel` was set.
        """
        self._run.advance(steps, cancel)

    def curves(self) -> Curves:
        """The counts so far."""
        return self._run.curves()

    def frame(self, most_agents: int | None = None) -> Frame:
        """Look at the agents as they are now.

        Args:
            most_agents: If there are more, the frame has a fair sample of so many.

        Returns:
            A copy of their places and states.
        """
        return self._run.frame(most_agents)

    def agent(self, agent_id: int) -> Agent | None:
        """Look at one agent as it is now.

        Args:
            agent_id: Its number, from 0.

        Returns:
            The agent; None if it has yet to be born, or has died of age.
        """
        return self._run.agent(agent_id)

    def infections(self) -> Infections:
        """Those so far. The run has to have been made with `trace=True`."""
        return self._run.infections()


class Rewindable(Simulation):
    """A Simulation that can go back to any step. It always keeps its list of infections.

    Args:
        scenario: What to run.
        replicate: Which run of its ensemble this is, from 0.
        budget: The most bytes that its copies of itself may take. When they would take more, every
            other one goes.
        cancel: Set it from another thread to stop the work.

    Raises:
        InputError: The scenario does not fit in memory, or its agents cannot be placed.
        Cancelled: `cancel` was set.
    """

    def __init__(
        self,
        scenario: Scenario,
        replicate: int = 0,
        *,
        budget: int = BUDGET_BYTES,
        cancel: threading.Event | None = None,
    ) -> None:
        self.scenario = scenario
        self._run = engine_of(scenario).start(scenario, replicate, budget=budget, cancel=cancel)

    @property
    def bytes_kept(self) -> int:
        """The size of its copies."""
        return self._run.bytes_kept

    def go_to(self, step: int, cancel: threading.Event | None = None) -> None:
        """Become exactly what an uninterrupted run is at a step.

        Args:
            step: Earlier or later. The run stops at its end, if that is sooner.
            cancel: Set it from another thread to stop the work.

        Raises:
            Cancelled: `cancel` was set.
        """
        self._run.go_to(step, cancel)
