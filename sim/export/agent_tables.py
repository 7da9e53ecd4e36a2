"""Single agents and single infections as CSV."""

import threading
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sim.engine.records import MOST_TRACED
from sim.engine.simulation import Simulation
from sim.engine.states import State
from sim.errors import InputError, check_cancel
from sim.export.table import Table
from sim.registry import engine_of, outputs_of
from sim.scenario.model import Scenario
from sim.studies.tracing import traces

_ROWS_AT_ONCE = 5000


def _place_columns(scenario: Scenario) -> tuple[str, str]:
    return ("latitude", "longitude") if engine_of(scenario).dimensions == 3 else ("x", "y")


def _places(positions: NDArray[np.float32]) -> NDArray[np.float32]:
    if positions.shape[1] == 2:
        return positions
    x, y, z = positions.T
    return np.asarray(np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).T)


def _stretches(rows: int, cancel: threading.Event | None) -> Iterator[slice]:
    for start in range(0, rows, _ROWS_AT_ONCE):
        check_cancel(cancel)
        yield slice(start, start + _ROWS_AT_ONCE)


def infections_table(scenario: Scenario, cancel: threading.Event | None = None) -> Table:
    """Every infection of every run. The runs are done as the rows are read."""
    return outputs_of(scenario).infections_table(scenario, cancel)


def traced_infections(scenario: Scenario, cancel: threading.Event | None) -> Table:

    def rows() -> Iterator[tuple[object, ...]]:
        for replicate, run in enumerate(traces(scenario, cancel)):
            if run.left_out:
                raise InputError(
                    f"A run has more than {MOST_TRACED:,} infections, too many to list. "
                    "Use a shorter run or fewer agents."
                )
            for part in _stretches(run.steps.size, cancel):
                who = (each[part].tolist() for each in (run.steps, run.infectors, run.infected))
                for step, source, agent, place in zip(*who, _places(run.places[part]), strict=True):
                    time = float(f"{step * scenario.run.time_step:.12g}")
                    yield replicate, step, time, None if source < 0 else source, agent, *place

    columns = "replicate", "step", "time", "infector", "infected", *_place_columns(scenario)
    return Table(columns, rows())


def agents_table(
    scenario: Scenario, step: int, cancel: threading.Event | None = None, *, replicate: int = 0
) -> Table:
    """The agents of a run at a step, or at its end if that is sooner."""

    def rows() -> Iterator[tuple[object, ...]]:
        simulation = Simulation(scenario, replicate, watched=True, cancel=cancel)
        simulation.advance(step, cancel)
        frame, states = simulation.frame(), [state.column for state in State]
        for part in _stretches(frame.ids.size, cancel):
            for row, place in enumerate(_places(frame.positions[part]), start=part.start):
                group = None if frame.groups is None else scenario.groups[frame.groups[row]].name
                source = frame.infectors[row] if frame.infectors[row] >= 0 else None
                yield frame.step, frame.ids[row], group, states[frame.states[row]], *place, source

    return Table(("step", "id", "group", "state", *_place_columns(scenario), "infector"), rows())
