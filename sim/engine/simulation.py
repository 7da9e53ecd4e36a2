"""One run, advanced step by step or all at once."""

import threading

import numpy as np

from sim.engine.memory import runs_that_fit
from sim.engine.records import Curves, Frame
from sim.engine.states import EVER_INFECTED, states_of
from sim.errors import Cancelled
from sim.scenario.model import Scenario, last_step

# A kernel cannot be interrupted, so each call is given some hundredths of a second of work.
_AGENT_STEPS_PER_CALL = 4_000_000
_LOG_ROWS_PER_CALL = 1024


class Simulation:
    """One replicate of a scenario. The first in a process loads or compiles the kernels."""

    def __init__(self, scenario: Scenario, replicate: int = 0) -> None:
        runs_that_fit(scenario)
        # Imported late: numba takes long to load, and the window must not wait for it.
        from sim.engine.kernels import agents, disease, facility, randomness, stepping

        self.scenario = scenario
        self._advance = stepping.advance
        self._luck = randomness.run_key(scenario.run.seed, replicate)
        self._world = facility.make_facility(scenario)
        self._grid = facility.grid_for(self._world, scenario)
        positions = facility.starting_positions(self._world, scenario, self._luck)
        self._agents = agents.make_agents(scenario, self._luck, *positions)
        disease.index_first_cases(self._agents, self._grid)
        self._over = disease.is_over(self._agents, self._grid)
        self._step, self._last_step = 0, last_step(scenario)
        self._slots = {state.column: int(state) for state in states_of(scenario)}
        self._slots[EVER_INFECTED] = agents.EVER_INFECTED_SLOT
        self._log = np.array([[0, *self._agents.tally]], np.int64)
        self._rows = 1

    @property
    def step(self) -> int:
        return self._step

    @property
    def ended(self) -> bool:
        """Whether nothing more can happen or the duration is used up."""
        return self._over or self._step >= self._last_step

    def advance(self, steps: int | None = None, cancel: threading.Event | None = None) -> None:
        """Take so many steps, or all that remain. Raises Cancelled soon after `cancel` is set."""
        until = self._last_step if steps is None else min(self._step + steps, self._last_step)
        stride = max(_AGENT_STEPS_PER_CALL // (self.scenario.population.size + 20), 1)
        while self._step < until and not self._over:
            if cancel is not None and cancel.is_set():
                raise Cancelled
            self._call_kernel(min(self._step + stride, until))

    def _call_kernel(self, until: int) -> None:
        room = self._rows + _LOG_ROWS_PER_CALL
        if room > len(self._log):
            grown = np.empty((2 * room, self._log.shape[1]), np.int64)
            grown[: self._rows] = self._log[: self._rows]
            self._log = grown
        self._step, rows, over = self._advance(
            self._world,
            self._agents,
            self._grid,
            self.scenario.movement.freeze_in_contact,
            self._luck,
            self._step,
            until,
            self._log[self._rows : room],
        )
        self._rows += rows
        self._over |= over

    def curves(self) -> Curves:
        """The counts so far."""
        log = self._log[: self._rows].T.copy()
        return Curves(
            change_steps=log[0],
            values={column: log[1 + slot] for column, slot in self._slots.items()},
            last_step=self._step,
            unfinished=self.ended and not self._over,
        )

    def frame(self, most_agents: int | None = None) -> Frame:
        """A copy of the agents as they are now. The first so many of them are a fair sample."""
        agents, shown = self._agents, slice(most_agents)
        return Frame(
            step=self._step,
            positions=np.column_stack((agents.x[shown], agents.y[shown])),
            states=agents.state[shown].copy(),
            infectors=agents.infector[shown].copy(),
        )


_compiling = threading.Lock()
_compiled = threading.Event()


def compile_kernels() -> None:
    """Load or compile every kernel on the calling thread. Later calls return at once."""
    with _compiling:
        if not _compiled.is_set():
            Simulation(Scenario()).advance(1)
            _compiled.set()
