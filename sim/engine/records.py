"""What a run hands out: its curves, and frames to look at."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.engine.states import State

Counts = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Transmission:
    """Who infected whom, summed over the agents infected at each of a run's `change_steps`."""

    cases: Counts
    offspring: Counts
    """How many cases they caused."""
    still_infected: Counts
    """How many of them could have caused more, had the run gone on."""


@dataclass(frozen=True, eq=False)
class ByCountry:
    """One run's counts by home country, with a column for each of the Earth's countries."""

    steps: Counts
    """Those of the rows: some hundred, evenly spaced, and the latest."""
    ever_infected: NDArray[np.int32]
    ill: NDArray[np.int32]
    living: NDArray[np.int32]
    arrival_steps: NDArray[np.int32]
    """When the first resident was infected; −1 if none has been."""
    origins: NDArray[np.int32]
    """The country from which a trip brought it; −1 if none did."""
    trips: NDArray[np.float32]
    """Where that trip began and ended, as in a Frame."""


@dataclass(frozen=True, eq=False)
class Curves:
    """One run's counts through time. `curves["infectious"]` has a value for every step.

    Only the steps at which a count changes are stored, so a slow outbreak takes no more room than a
    quick one.

    Attributes:
        change_steps: Those steps, from 0.
        values: For each state, "ever_infected" and so on, the count from each of them on.
        last_step: How far the run has got.
        unfinished: Whether the duration cut the run off before the outbreak was over.
        policy_bits: Bit n is set while the policy at place n of the scenario's list is in force.
        not_born: How many children the population cap turned away.
        transmission: How many cases each step's cases caused; None until the run has ended.
        distance_left: At the end of a swarm's run, the mean distance that its agents still have to
            go.
        by_country: In the layout by country, the counts of each.
    """

    change_steps: Counts
    values: Mapping[str, Counts]
    last_step: int
    unfinished: bool
    policy_bits: Counts
    not_born: int
    transmission: Transmission | None
    distance_left: float | None = None
    by_country: ByCountry | None = None

    def at(self, column: str, steps: ArrayLike) -> Counts:
        """Look a curve up at some steps. After its end, a run keeps its last counts.

        Args:
            column: One of the keys of `values`.
            steps: One step, or an array of them.

        Returns:
            A count for each step.

        Raises:
            KeyError: The run has no such curve.
        """
        return np.asarray(self.values[column][self.rows_at(steps)])

    def __getitem__(self, column: str) -> Counts:
        return self.at(column, np.arange(self.last_step + 1))

    def rows_at(self, steps: ArrayLike) -> NDArray[np.intp]:
        """Find the stored rows that hold at some steps.

        Args:
            steps: One step, or an array of them.

        Returns:
            For each, its place in `change_steps`.
        """
        return np.asarray(np.searchsorted(self.change_steps, np.asarray(steps), side="right") - 1)

    def total(self, states: Iterable[State]) -> Counts:
        """Add some states' curves up.

        Args:
            states: Those that the run does not have count as 0.

        Returns:
            The number in any of them, from each of `change_steps` on.
        """
        present = (self.values[each.column] for each in states if each.column in self.values)
        return sum(present, np.zeros_like(self.change_steps))

    def policy_periods(self, place: int) -> list[tuple[int, int]]:
        """Tell when a policy was in force.

        Args:
            place: The policy's place in the scenario's list, from 0.

        Returns:
            The first and the last step of each period.
        """
        switches = np.flatnonzero(np.diff(self.policy_bits >> place & 1)) + 1
        edges = [*(self.change_steps[switches] - 1).tolist(), self.last_step]
        return list(zip(edges[::2], edges[1::2], strict=False))


@dataclass(frozen=True, eq=False)
class Frame:
    """The agents at one step. Unless some have been born, they are in the order of their ids.

    A building's frame has only those who are there.

    Attributes:
        step: The step.
        ids: Each agent's number.
        positions: x and y; on the planet x, y and z, with the north pole at z = 1.
        states: Values of `State`.
        infectors: The id of the agent who last infected each, or −1.
        arrived: In a swarm, who has arrived.
        groups: Where there are groups, the place of each agent's in the scenario's list.
    """

    step: int
    ids: NDArray[np.uint32]
    positions: NDArray[np.float32]
    states: NDArray[np.uint8]
    infectors: NDArray[np.int32]
    arrived: NDArray[np.bool_] | None = None
    groups: NDArray[np.integer] | None = None


@dataclass(frozen=True, eq=False)
class Infections:
    """Who infected whom, when and where, in the order of time.

    Attributes:
        steps: When each infection happened.
        infectors: The ids of those who passed it on; −1 for a first case.
        infected: The ids of those who caught it.
        places: Where the infected agent was, as in a Frame.
        left_out: How many later ones there was no room for.
    """

    steps: NDArray[np.int32]
    infectors: NDArray[np.int32]
    infected: NDArray[np.int32]
    places: NDArray[np.float32]
    left_out: int


@dataclass(frozen=True)
class Agent:
    """One agent as it is now. `Simulation.agent` gives it.

    Attributes:
        id: Its number, from 0.
        state: What it counts as.
        position: As in a Frame; NaN for somebody who is away from a building.
        group: Its group's name; empty if there are no groups.
        infection_chance: Its own while susceptible, with its group's factor and the policies in
            force.
        move_chance: Likewise, its chance of moving in a step. A building has neither, and gives 0.
    """

    id: int
    state: State
    position: tuple[float, ...]
    group: str
    infection_chance: float
    move_chance: float


MOST_TRACED = 5_000_000
