"""A run as the views need it. All of this is done on the playback's worker thread."""

import threading
from collections import deque
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.engine.records import Curves, Frame
from sim.engine.simulation import Simulation
from sim.engine.states import GONE, State, states_of
from sim.scenario.derived import last_step
from sim.scenario.model import Scenario

MOST_AGENTS_DRAWN = 50_000
MOST_POINTS_IN_SOFTWARE = 3000
"""Without a graphics card, more agents than this are painted by a kernel of our own."""
_FEW_CASES = 5
_TRAIL_POINTS, _TRAIL_POINTS_PER_RUN, _AGENTS_WITH_TRAILS = 40, 400, 200


@dataclass(frozen=True)
class Moment:
    """A run at one step. The curves are whole, so a skipped moment loses nothing of them."""

    scenario: Scenario
    frame: Frame
    curves: Curves
    ended: bool
    trails: NDArray[np.float32] | None
    """In a swarm, the places of the first agents at some recent steps, the oldest first."""

    @property
    def sampled(self) -> bool:
        """Whether the frame leaves some of the living out."""
        living = (
            self.curves.values[each.column][-1]
            for each in states_of(self.scenario)
            if each not in GONE
        )
        return bool(sum(living) > MOST_AGENTS_DRAWN)

    def few_first_cases(self) -> list[list[float]]:
        """Where the first cases are, while the run has not begun and they are only a handful."""
        cases = self.frame.positions[self.frame.states == State.INFECTIOUS]
        return cases.tolist() if self.frame.step == 0 and len(cases) <= _FEW_CASES else []


class WatchedRun:
    def __init__(self, scenario: Scenario, cancel: threading.Event) -> None:
        self._scenario, self._cancel = scenario, cancel
        self._run = Simulation(scenario)
        self._trail: deque[NDArray[np.float32]] = deque(maxlen=_TRAIL_POINTS)
        self._has_trails = scenario.world.kind == "swarm"
        self._trail_steps = max(last_step(scenario) // _TRAIL_POINTS_PER_RUN, 1)

    @property
    def step(self) -> int:
        return self._run.step

    @property
    def ended(self) -> bool:
        return self._run.ended

    def advance(self, steps: int) -> None:
        run, until = self._run, self._run.step + steps
        while self._has_trails and run.step < until and not run.ended:
            past = run.step % self._trail_steps
            if not past:
                self._trail.append(run.frame(_AGENTS_WITH_TRAILS).positions)
            run.advance(min(self._trail_steps - past, until - run.step), self._cancel)
        run.advance(until - run.step, self._cancel)

    def moment(self) -> Moment:
        frame, trails = self._run.frame(MOST_AGENTS_DRAWN), None
        if self._trail:
            trails = np.array([*self._trail, frame.positions[:_AGENTS_WITH_TRAILS]])
        return Moment(self._scenario, frame, self._run.curves(), self._run.ended, trails)
