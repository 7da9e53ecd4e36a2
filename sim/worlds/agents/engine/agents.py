"""The agents of one run, as flat arrays. Each array is declared here, and nowhere else.

Making, sorting and rewinding them, and the memory that they need, all follow from the declaration.
An agent's slot is its place in the arrays. Its id decides its random numbers, and differs from the
slot where the newborn take the slots of the dead, or the slots have been put in another order.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Annotated, Any, NamedTuple, get_type_hints

import numpy as np
from numpy import float32, int32, int64, uint8, uint32
from numpy.typing import NDArray

from sim.engine.states import State
from sim.scenario.derived import groups_of, most_agents
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of
from sim.worlds.agents.derived import any_policy, has_barriers, has_schedules

NOBODY = -1
NEVER = 2**31 - 1
"""A step that no run reaches."""
ON_THE_WAY = -2
"""In place of the path at whose end an agent has settled."""

# The bits of `restraints`. Any of them keeps an agent from moving.
BY_ITS_STAGE, IN_CONTACT, IN_ISOLATION, IN_QUARANTINE = 1, 2, 4, 8
CONFINED = IN_ISOLATION | IN_QUARANTINE
"""Whoever is confined neither catches the disease nor passes it on."""

NOT_REWOUND = "not rewound"
"""Marks a field of any kernel's tuple that no step changes, or that none reads before writing."""


@dataclass(frozen=True)
class PerAgent:
    """Declares an array with an entry for each agent. It is empty where it is not `used`."""

    kind: type[np.generic]
    start: float = 0
    used: Callable[[Scenario], object] = lambda _: True
    columns: tuple[int, ...] = ()


def _on_the_planet(scenario: Scenario) -> bool:
    return scenario.world.kind == "planet"


def _stages_end(scenario: Scenario) -> bool:
    return stages_of(scenario.disease.model).ends


class Agents(NamedTuple):
    in_use: NDArray[int64]
    """One number: how many of the slots have been taken so far."""
    id: Annotated[NDArray[uint32], PerAgent(uint32)]
    x: Annotated[NDArray[float32], PerAgent(float32)]
    y: Annotated[NDArray[float32], PerAgent(float32)]
    z: Annotated[NDArray[float32], PerAgent(float32, used=_on_the_planet)]
    latitude: Annotated[NDArray[float32], PerAgent(float32, used=_on_the_planet)]
    longitude: Annotated[NDArray[float32], PerAgent(float32, used=_on_the_planet)]
    stage: Annotated[NDArray[uint8], PerAgent(uint8)]
    """A State, but never ISOLATED: confinement leaves the stage as it is."""
    restraints: Annotated[NDArray[uint8], PerAgent(uint8)]
    infection_chance: Annotated[NDArray[float32], PerAgent(float32)]
    move_chance: Annotated[NDArray[float32], PerAgent(float32)]
    infector: Annotated[NDArray[int32], PerAgent(int32, NOBODY)]
    case_row: Annotated[NDArray[int32], PerAgent(int32, NOBODY)]
    """The row of the log in which the agent was last infected, or NOBODY."""
    stage_end: Annotated[NDArray[int32], PerAgent(int32, NEVER, _stages_end)]
    ill_since: Annotated[
        NDArray[int32], PerAgent(int32, used=partial(any_policy, effect="isolates_after"))
    ]
    home: Annotated[
        NDArray[float32], PerAgent(float32, np.inf, partial(any_policy, effect="stay_within"), (4,))
    ]
    """Under shelter in place: x, y, z and the squared distance that the agent may stray."""
    group: Annotated[NDArray[uint8], PerAgent(uint8, used=groups_of)]
    region: Annotated[NDArray[int32], PerAgent(int32, used=has_barriers)]
    """Which of the floor's sealed regions it is in."""
    settled: Annotated[NDArray[int32], PerAgent(int32, NOBODY, has_schedules)]
    """The path at whose end it has arrived; or ON_THE_WAY, or NOBODY."""
    sent_home: Annotated[NDArray[uint8], PerAgent(uint8, used=has_schedules)]
    """Who has left their schedule for a lockdown or a shelter in place."""
    tally: NDArray[int64]
    """The number in each State, then each Count, then the groups' own."""
    witnesses: NDArray[int32]
    """Scratch, for telling whether the disease can still spread."""
    unsearched: NDArray[int64]
    """In a step that is only partly done: the end of the list of those at risk, the next place in
    it, and the cases so far. Otherwise zeros."""
    marked: Annotated[NDArray[uint8], NOT_REWOUND]
    """Scratch: who takes part in a phase of the step."""
    listed: Annotated[NDArray[uint32], NOT_REWOUND]
    """Scratch: the same as a list."""


@cache
def marks_of(kind: type) -> dict[str, Any]:
    """What each annotated field of a kernel's tuple is annotated with."""
    hints = get_type_hints(kind, include_extras=True)
    return {
        name: each.__metadata__[0] for name, each in hints.items() if hasattr(each, "__metadata__")
    }


PER_AGENT = {name: each for name, each in marks_of(Agents).items() if isinstance(each, PerAgent)}


def per_agent_arrays(scenario: Scenario) -> dict[str, NDArray[Any]]:
    slots, arrays = most_agents(scenario), {}
    for name, each in PER_AGENT.items():
        # Zeros take no memory until they are written.
        arrays[name] = np.zeros((slots if each.used(scenario) else 0, *each.columns), each.kind)
        if each.start:
            arrays[name].fill(each.start)
    return {**arrays, "id": np.arange(slots, dtype=uint32)}


def bytes_per_agent(scenario: Scenario) -> int:
    used = (each for each in PER_AGENT.values() if each.used(scenario))
    return sum(np.dtype((each.kind, each.columns)).itemsize for each in used)


def states_at(agents: Agents, slots: NDArray[np.intp]) -> NDArray[uint8]:
    """What the agents in some slots count as."""
    states = agents.stage[slots]
    states[(states == State.INFECTIOUS) & (agents.restraints[slots] & CONFINED > 0)] = (
        State.ISOLATED
    )
    return states
