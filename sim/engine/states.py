"""The states that an agent can be in."""

from enum import IntEnum

from sim.scenario.model import Scenario


class State(IntEnum):
    SUSCEPTIBLE = 0
    INFECTIOUS = 1
    IMMUNE = 2

    @property
    def column(self) -> str:
        """Its name in curves."""
        return self.name.lower()


EVER_INFECTED = "ever_infected"


def states_of(scenario: Scenario) -> tuple[State, ...]:
    """The states that can occur in a scenario."""
    immune = (State.IMMUNE,) if scenario.population.susceptible_share < 1 else ()
    return (State.SUSCEPTIBLE, State.INFECTIOUS, *immune)
