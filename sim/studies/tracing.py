"""Who infected whom, and where, across an ensemble."""

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.engine.records import Infections
from sim.engine.simulation import Simulation
from sim.execution.workers import Workers
from sim.scenario.model import Scenario

MOST_PLACES = 150_000
_SEARCHED_FOR_INFECTORS = 100_000


class Contacts(NamedTuple):
    """One agent's part in an outbreak, as pairs of a step and another agent."""

    caught_from: list[tuple[int, int]]
    """The other is −1 for a first case."""
    passed_to: list[tuple[int, int]]


def contacts_of(infections: Infections, agent: int) -> Contacts:
    def pairs(rows: NDArray[np.bool_], others: NDArray[np.int32]) -> list[tuple[int, int]]:
        return list(zip(infections.steps[rows].tolist(), others[rows].tolist(), strict=True))

    return Contacts(
        pairs(infections.infected == agent, infections.infectors),
        pairs(infections.infectors == agent, infections.infected),
    )


def tree_links(infections: Infections, most: int) -> NDArray[np.float32]:
    """For the latest infections, where the infector had caught it and where the infected did."""
    recent = slice(-_SEARCHED_FOR_INFECTORS, None)
    infected, infectors = (
        each[recent].astype(np.int64) for each in (infections.infected, infections.infectors)
    )
    count, rows = infected.size, np.flatnonzero(infectors >= 0)[-most:]
    # An agent can catch it more than once, so its cases are ordered by their rows.
    cases = np.sort(infected * count + np.arange(count))
    sources = cases[np.searchsorted(cases, infectors[rows] * count + rows) - 1]
    known = sources // max(count, 1) == infectors[rows]
    ends = np.column_stack((sources[known] % max(count, 1), rows[known]))
    return np.asarray(infections.places[recent][ends])


def trace_one(scenario: Scenario, replicate: int, stop: threading.Event | None) -> Infections:
    simulation = Simulation(scenario, replicate, trace=True, cancel=stop)
    simulation.advance(cancel=stop)
    return simulation.infections()


def traces(scenario: Scenario, cancel: threading.Event | None = None) -> Iterator[Infections]:
    """Each run's infections, one run after another so that only one list is held."""
    return (trace_one(scenario, each, cancel) for each in range(scenario.run.replicates))


def traced_places(scenario: Scenario, workers: Workers) -> NDArray[np.float32]:
    """From a list of each run's infections, thinned evenly if they are many."""

    jobs = [(scenario, replicate) for replicate in range(scenario.run.replicates)]
    found = workers.all(_thinned_places, jobs)
    # A run that was thinned less than another has to be thinned on, or it would weigh more.
    sparsest = max(stride for stride, _ in found)
    return np.concatenate([places[:: sparsest // stride] for stride, places in found])


def _thinned_places(
    scenario: Scenario, replicate: int, stop: threading.Event
) -> tuple[int, NDArray[np.float32]]:
    infections = trace_one(scenario, replicate, stop)
    places = infections.places[infections.infectors >= 0]
    stride = 1 << (len(places) * scenario.run.replicates // MOST_PLACES).bit_length()
    return stride, places[::stride].copy()
