"""The agents of one run, as flat arrays."""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, int64, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import part
from sim.engine.kernels.grid import NOBODY
from sim.engine.kernels.randomness import Decision, draws
from sim.engine.states import State
from sim.scenario.model import Scenario

EVER_INFECTED_SLOT = len(State)


class Agents(NamedTuple):
    x: NDArray[float32]
    y: NDArray[float32]
    state: NDArray[uint8]
    infection_chance: NDArray[float32]
    move_chance: NDArray[float32]
    infector: NDArray[int32]
    frozen: NDArray[uint8]
    """Who stays put this step under the original code's quirk."""
    tally: NDArray[int64]
    """The number in each state, then the number ever infected."""
    marked: NDArray[uint8]
    """Scratch: who takes part in a phase of the step."""
    listed: NDArray[uint32]
    """Scratch: the same as a list."""


def make_agents(
    scenario: Scenario, luck: uint64, x: NDArray[float32], y: NDArray[float32]
) -> Agents:
    people, disease, movement = scenario.population, scenario.disease, scenario.movement
    size = people.size
    state = np.full(size, State.SUSCEPTIBLE, uint8)
    state[draws(luck, Decision.SUSCEPTIBLE_AT_START, size) >= people.susceptible_share] = (
        State.IMMUNE
    )
    # Agents are placed independently, so the first few are as random a choice as any.
    state[: people.infected] = State.INFECTIOUS
    in_state = [np.count_nonzero(state == each) for each in State]

    def own_chances(decision: Decision, value: float, spread: float) -> NDArray[float32]:
        if value == 0:
            return np.zeros(size, float32)
        chances = draws(luck, decision, size)
        chances *= float32(2 * spread)
        chances += float32(value - spread)
        return np.clip(chances, 0, 1, out=chances)

    return Agents(
        x=x,
        y=y,
        state=state,
        infection_chance=own_chances(
            Decision.OWN_INFECTION_CHANCE, disease.probability, disease.probability_spread
        ),
        move_chance=own_chances(
            Decision.OWN_MOVE_CHANCE,
            movement.probability if movement.step or movement.long_distance_probability else 0,
            movement.probability_spread,
        ),
        infector=np.full(size, NOBODY, int32),
        frozen=np.zeros(size, uint8),
        tally=np.array([*in_state, people.infected], int64),
        marked=np.zeros(size, uint8),
        listed=np.zeros(size, uint32),
    )


@part
def list_marked(marked: NDArray[uint8], listed: NDArray[uint32]) -> int:
    """List the marked agents and return how many they are.

    Marking is a vector loop, and this one has no branch, so picking a random few costs no
    misprediction.
    """
    count = uint64(0)
    for agent in range(marked.size):
        listed[count] = agent
        count += uint64(marked[agent])
    return int(int64(count))
