"""A run as the views need it: snapshots, which are made on the playback's worker thread."""

import threading
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim import Agent, Curves, Frame, InputError, Scenario
from sim.engine.simulation import BUDGET_BYTES
from sim.engine.states import ALIVE, State, states_of
from sim.registry import engine_of
from sim.scenario.derived import last_step
from sim.studies.tracing import Contacts, contacts_of, tree_links

MOST_AGENTS_DRAWN = 50_000
MOST_POINTS_IN_SOFTWARE = 3000
"""Without a graphics card, more agents than this are painted by a kernel of our own."""
MOST_LINKS = 3000
_FEW_CASES = 5
_TRAIL_POINTS_PER_RUN, _AGENTS_WITH_TRAILS = 400, 200
_MOST_WORK_FOR_A_TRAIL = 100_000_000


@dataclass(frozen=True)
class Inspection:
    id: int
    agent: Agent | None
    """None while nobody has that id."""
    trail: NDArray[np.float32]
    """Its places at some recent steps, the oldest first."""
    contacts: Contacts


@dataclass(frozen=True)
class Snapshot:
    """The curves are whole, so a skipped snapshot loses nothing of them."""

    scenario: Scenario
    frame: Frame
    curves: Curves
    ended: bool
    trails: NDArray[np.float32] | None = None
    """If they leave trails: the first agents' places at some recent steps, the oldest first."""
    inspection: Inspection | None = None
    tree: NDArray[np.float32] | None = None
    """If it was asked for, the two ends of each link."""
    problem: InputError | None = None
    """Why the run cannot start."""
    replicate: int = 0
    extra_counts: tuple[tuple[str, int], ...] = ()
    """For the legend, after the states."""
    whole_run: Curves | None = None
    """If the run is known to its end from the start."""

    @property
    def sampled(self) -> bool:
        """Whether the frame leaves some of the living out."""
        states = (each for each in states_of(self.scenario) if each in ALIVE)
        living = (self.curves.values[each.column][-1] for each in states)
        return bool(sum(living) > MOST_AGENTS_DRAWN)

    def few_first_cases(self) -> list[list[float]]:
        """Where the first cases are, while the run has not begun and they are only a handful."""
        if self.frame.step:
            return []
        cases = self.frame.positions[self.frame.states == State.INFECTIOUS]
        return cases.tolist() if len(cases) <= _FEW_CASES else []


def empty_snapshot(scenario: Scenario, problem: InputError | None = None) -> Snapshot:
    """A world with nobody in it: while the run starts, or for the user to mend a problem in."""
    places = np.zeros((0, engine_of(scenario).dimensions), np.float32)
    frame = Frame(0, np.zeros(0, np.uint32), places, np.zeros(0, np.uint8), np.zeros(0, np.int32))
    zero = np.zeros(1, np.int64)
    curves = Curves(
        zero, dict.fromkeys(engine_of(scenario).columns(scenario), zero), 0, False, zero, 0, None
    )
    return Snapshot(scenario, frame, curves, ended=True, problem=problem)


class Wishes(NamedTuple):
    """What the user wants to see besides the agents."""

    inspected: int | None = None
    tree: bool = False


class WatchedRun:
    trail_points, own_trail_points = 0, 100
    """How long a trail the first agents leave, and the one who is inspected."""

    def __init__(
        self, scenario: Scenario, replicate: int = 0, cancel: threading.Event | None = None
    ) -> None:
        self._scenario, self._replicate, self._wishes = scenario, replicate, Wishes()
        self._run = engine_of(scenario).start(
            scenario, replicate, budget=BUDGET_BYTES, cancel=cancel
        )
        self._spacing = (
            max(last_step(scenario) // _TRAIL_POINTS_PER_RUN, 1) if self.trail_points else 1
        )
        self._trails: deque[NDArray[np.float32]] = deque(maxlen=self.trail_points)
        self._own_trail: deque[tuple[float, ...]] = deque(maxlen=self.own_trail_points)
        self._tree: tuple[int, NDArray[np.float32]] | None = None

    @property
    def step(self) -> int:
        return self._run.step

    @property
    def ended(self) -> bool:
        return self._run.ended

    def step_after(self, steps: int) -> int:
        """Where playing so many steps leads."""
        return self.step + steps

    def wish_for(self, wishes: Wishes, cancel: threading.Event) -> None:
        another, self._wishes = wishes.inspected != self._wishes.inspected, wishes
        if another:
            self._own_trail.clear()
            work = engine_of(self._scenario).work_per_step(self._scenario)
            if 0 < self._trail_steps * work <= _MOST_WORK_FOR_A_TRAIL:
                self._replay_up_to(self.step, cancel)

    def go_to(self, step: int, cancel: threading.Event) -> None:
        if not self._trail_steps:
            self._run.go_to(step, cancel)
        elif 0 <= step - self.step <= self._trail_steps:
            self._record_up_to(step, cancel)
        else:
            self._replay_up_to(step, cancel)

    def snapshot(self) -> Snapshot:
        run, trails = self._run, None
        frame = run.frame(MOST_AGENTS_DRAWN)
        if self._trails:
            trails = np.array([*self._trails, frame.positions[:_AGENTS_WITH_TRAILS]])
        extras = trails, self._inspection(), self._links()
        curves = run.curves()
        return Snapshot(
            self._scenario, frame, curves, run.ended, *extras, replicate=self._replicate
        )

    @property
    def _trail_steps(self) -> int:
        inspecting = self._wishes.inspected is not None
        points = self.own_trail_points if inspecting else self.trail_points
        return points * self._spacing

    def _replay_up_to(self, step: int, cancel: threading.Event) -> None:
        self._trails.clear()
        self._own_trail.clear()
        self._run.go_to(max(step - self._trail_steps, 0), cancel)
        if self.ended:  # sooner than was asked for
            step = self.step
            self._run.go_to(max(step - self._trail_steps, 0), cancel)
        self._record_up_to(step, cancel)

    def _record_up_to(self, step: int, cancel: threading.Event) -> None:
        run, inspected = self._run, self._wishes.inspected
        while run.step < step and not run.ended:
            past = run.step % self._spacing
            if not past and self.trail_points:
                self._trails.append(run.frame(_AGENTS_WITH_TRAILS).positions)
            if not past and inspected is not None and (agent := run.agent(inspected)):
                self._own_trail.append(agent.position)
            run.go_to(min(run.step + self._spacing - past, step), cancel)

    def _inspection(self) -> Inspection | None:
        if (inspected := self._wishes.inspected) is None:
            return None
        agent = self._run.agent(inspected)
        trail = np.array([*self._own_trail, agent.position] if agent else [], np.float32)
        return Inspection(inspected, agent, trail, contacts_of(self._run.infections(), inspected))

    def _links(self) -> NDArray[np.float32] | None:
        if not self._wishes.tree:
            return None
        infections = self._run.infections()
        if self._tree is None or self._tree[0] != infections.steps.size:
            self._tree = infections.steps.size, tree_links(infections, MOST_LINKS)
        return self._tree[1]
