"""What the worker hands the views: a run at one step."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.engine.building.replay import Whereabouts
from sim.engine.building.room_air import Day
from sim.engine.records import Agent, Curves, Frame
from sim.engine.states import ALIVE, State, columns_of, states_of
from sim.errors import InputError
from sim.scenario.model import Scenario
from sim.studies.tracing import Contacts

MOST_AGENTS_DRAWN = 50_000
MOST_POINTS_IN_SOFTWARE = 3000
"""Without a graphics card, more agents than this are painted by a kernel of our own."""
MOST_LINKS = 3000
_FEW_CASES = 5


@dataclass(frozen=True)
class Inspection:
    id: int
    agent: Agent | None
    """None while nobody has that id."""
    trail: NDArray[np.float32]
    """Its places at some recent steps, the oldest first."""
    contacts: Contacts
    whereabouts: Whereabouts | None = None


@dataclass(frozen=True, eq=False)
class Rooms:
    """A building's rooms: the whole day, and the time in it."""

    day: Day
    hours: float

    def now(self, levels: NDArray[np.float64]) -> NDArray[np.float64]:
        """The row of one of the day's tables that holds just now."""
        return np.asarray(levels[np.searchsorted(self.day.times, self.hours, "right") - 1])


@dataclass(frozen=True)
class Snapshot:
    """The curves are whole, so a skipped snapshot loses nothing of them."""

    scenario: Scenario
    frame: Frame
    curves: Curves
    ended: bool
    trails: NDArray[np.float32] | None = None
    """In a swarm, the places of the first agents at some recent steps, the oldest first."""
    inspection: Inspection | None = None
    tree: NDArray[np.float32] | None = None
    """If it was asked for, the two ends of each link."""
    problem: InputError | None = None
    """Why the run cannot start."""
    replicate: int = 0
    rooms: Rooms | None = None
    whole_run: Curves | None = None
    """A building's run is known to its end from the start."""

    @property
    def sampled(self) -> bool:
        """Whether the frame leaves some of the living out."""
        living = (
            self.curves.values[each.column][-1]
            for each in states_of(self.scenario)
            if each in ALIVE
        )
        return bool(sum(living) > MOST_AGENTS_DRAWN)

    def few_first_cases(self) -> list[list[float]]:
        """Where the first cases are, while the run has not begun and they are only a handful."""
        if self.frame.step:
            return []
        cases = self.frame.positions[self.frame.states == State.INFECTIOUS]
        return cases.tolist() if len(cases) <= _FEW_CASES else []


def empty_snapshot(scenario: Scenario, problem: InputError | None = None) -> Snapshot:
    """A world with nobody in it: while the run starts, or for the user to mend a problem in."""
    places = np.zeros((0, 3 if scenario.world.kind == "planet" else 2), np.float32)
    frame = Frame(0, np.zeros(0, np.uint32), places, np.zeros(0, np.uint8), np.zeros(0, np.int32))
    zero = np.zeros(1, np.int64)
    curves = Curves(zero, dict.fromkeys(columns_of(scenario), zero), 0, False, zero, 0, None)
    return Snapshot(scenario, frame, curves, ended=True, problem=problem)
