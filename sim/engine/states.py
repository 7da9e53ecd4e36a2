"""The states that an agent can be in, and the names of their curves."""

from enum import IntEnum
from typing import NamedTuple

from sim.registry import engine_of
from sim.scenario.derived import has_births, has_disease
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of


class State(IntEnum):
    """What an agent counts as, in curves and frames.

    Each is a stage of the disease, but for ISOLATED: that is an agent whose stage is INFECTIOUS,
    and whom a policy confines. The numbers are stable, and their order means nothing.
    """

    SUSCEPTIBLE = 0
    INFECTIOUS = 1
    IMMUNE = 2
    """From birth, or from the start."""
    EXPOSED = 3
    RECOVERED = 4
    MATERNAL = 5
    VACCINATED = 6

    ISOLATED = 7
    DEAD = 8
    """Of the disease."""
    DIED_OF_AGE = 9

    @property
    def column(self) -> str:
        """Its name in curves."""
        return self.name.lower()

    @property
    def label(self) -> str:
        """Its name for people."""
        return self.name.capitalize().replace("_", " ")


class Traits(NamedTuple):
    alive: bool = True
    moves: bool = True
    infected: bool = False
    """Whether it carries the disease."""
    ill: bool = False
    """Whether it has symptoms. In the papers' worlds, they last as long as the infectious stage."""
    transmits: bool = False


TRAITS = {
    State.MATERNAL: Traits(),
    State.SUSCEPTIBLE: Traits(),
    State.EXPOSED: Traits(infected=True),
    State.INFECTIOUS: Traits(infected=True, ill=True, transmits=True),
    State.ISOLATED: Traits(infected=True, ill=True, moves=False),
    State.RECOVERED: Traits(),
    State.DEAD: Traits(alive=False, moves=False),
    State.VACCINATED: Traits(),
    State.IMMUNE: Traits(),
    State.DIED_OF_AGE: Traits(alive=False, moves=False),
}


def states_with(trait: str) -> tuple[State, ...]:
    return tuple(state for state, traits in TRAITS.items() if getattr(traits, trait))


def mask_of(trait: str) -> int:
    """For kernels: a number in which the bit of each state with a trait is set."""
    return sum(1 << state for state in states_with(trait))


EVER_INFECTED = "ever_infected"
NEW_CASES = "new_cases"
"""In a building, those who caught it there."""
ALIVE, INFECTED, ILL = map(states_with, ("alive", "infected", "ill"))


def states_of(scenario: Scenario) -> tuple[State, ...]:
    """The states that can occur in a scenario, in the order in which they follow."""
    stages = stages_of(scenario.disease.model)
    occurs = {
        State.MATERNAL: stages.maternal,
        State.SUSCEPTIBLE: True,
        State.EXPOSED: stages.exposed,
        State.INFECTIOUS: True,
        State.ISOLATED: False,
        State.RECOVERED: stages.recovered,
        State.DEAD: stages.fatal,
        State.VACCINATED: False,
        State.IMMUNE: has_disease(scenario) and scenario.population.susceptible_share < 1,
        State.DIED_OF_AGE: has_births(scenario),
    } | engine_of(scenario).own_states(scenario)
    return tuple(state for state in occurs if occurs[state])


def can_kill(scenario: Scenario) -> bool:
    return State.DEAD in states_of(scenario)


def group_column(column: str, group: str) -> str:
    return f"{column} ({group})"
