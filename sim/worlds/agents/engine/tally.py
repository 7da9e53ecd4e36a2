"""What a run of agents counts: a row of numbers, and its log of the rows that differ."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from sim.engine.states import State, group_column, states_of
from sim.scenario.derived import groups_of, has_births
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of

# The tally's columns are followed by two more.
STEP = -2
OFFSPRING = -1
"""How many cases the row's new cases have caused so far. Only this column is ever rewritten."""
_SPARE_ROWS = 1024


class Count(IntEnum):
    """The places in a run's tally after those of the states."""

    EVER_INFECTED = len(State)
    INFECTIONS = len(State) + 1
    """Unlike the number ever infected, this counts an agent each time it catches the disease."""
    BORN = len(State) + 2
    NOT_BORN = len(State) + 3
    """For want of room under the population cap."""
    ARRIVED = len(State) + 4
    POLICIES = len(State) + 5
    """A bit for each policy in force."""


TALLY_SIZE = len(State) + len(Count)
GROUP_TALLY_SIZE = len(State) + 1
"""After those, each group has a count for each state, and its number ever infected."""


def inert_states(scenario: Scenario) -> tuple[State, ...]:
    """Those in which an agent stays for good, and can neither catch the disease nor pass it on."""
    for_good = (State.RECOVERED,) if not stages_of(scenario.disease.model).waning else ()
    return State.IMMUNE, State.VACCINATED, State.DEAD, *for_good


def tally_places(scenario: Scenario) -> dict[str, int]:
    """The curves of a scenario, each with its place in the tally."""
    counts = [Count.EVER_INFECTED]
    if stages_of(scenario.disease.model).returns:
        counts.append(Count.INFECTIONS)
    if has_births(scenario):
        counts.append(Count.BORN)
    if scenario.world.kind == "swarm":
        counts.append(Count.ARRIVED)
    states = states_of(scenario)
    columns = {each.name.lower(): int(each) for each in (*states, *counts)}
    for place, group in enumerate(groups_of(scenario)):
        for each in (*states, Count.EVER_INFECTED):
            name = group_column(each.name.lower(), group.name)
            columns[name] = TALLY_SIZE + place * GROUP_TALLY_SIZE + each
    return columns


def tally_size(scenario: Scenario) -> int:
    return TALLY_SIZE + GROUP_TALLY_SIZE * len(groups_of(scenario))


class Log:
    def __init__(self, tally: NDArray[np.int64]) -> None:
        self.table = np.empty((tally.size + 2, 2 * _SPARE_ROWS), np.int64)
        """Column by column, so that a curve can be handed out without a copy."""
        self.table[:, 0] = [*tally, 0, 0]
        self.rows = 1

    def make_room(self) -> None:
        if self.rows + _SPARE_ROWS > self.table.shape[1]:
            self._move()

    def go_back(self, offspring: NDArray[np.int64]) -> None:
        """Become what it was when this was its column of offspring."""
        self.rows = offspring.size
        self._move()  # curves that were handed out still look into the old table
        self.table[OFFSPRING, : self.rows] = offspring

    def column(self, place: int, *, copy: bool) -> NDArray[np.int64]:
        values: NDArray[np.int64] = np.array(self.table[place, : self.rows], copy=copy)
        values.flags.writeable = False
        return values

    def _move(self) -> None:
        larger = np.empty((len(self.table), 2 * (self.rows + _SPARE_ROWS)), np.int64)
        larger[:, : self.rows] = self.table[:, : self.rows]
        self.table = larger
