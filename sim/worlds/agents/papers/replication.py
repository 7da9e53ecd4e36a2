"""Both papers' experiments, simulated afresh and held against what was published."""

import csv
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from sim.engine.records import Frame
from sim.engine.simulation import Simulation
from sim.execution.cluster import open_workers
from sim.execution.workers import Progress, Workers
from sim.resources import resource_path
from sim.results.result import Result, analyse
from sim.scenario.derived import last_step
from sim.scenario.model import Scenario
from sim.scenario.presets import load_scenario
from sim.studies.ensemble import FEWEST_ENSEMBLES, run_replicates
from sim.studies.sweeps.design import grid_design
from sim.studies.sweeps.runner import finished_study
from sim.studies.sweeps.study import Study
from sim.version import __version__

COMPARED = ("saturation_step", "alpha", "beta")
AMPLITUDES = (0, 0.001, 0.002, 0.003, 0.004, 0.005)
_STARTS = {
    "world.boundary": ("periodic", "walls"),
    "population.seed_position": ((0, 0), (0, 150), (150, 150)),
}
_SNAPSHOTS = 6


class PublishedValue(NamedTuple):
    table: str
    key: str
    value: float
    quantity: str
    published: float
    ours: float
    low: float
    high: float

    @property
    def verdict(self) -> str:
        if self.low <= self.published <= self.high:
            return "agrees"
        return "paper is higher" if self.published > self.high else "paper is lower"


@cache
def published() -> list[dict[str, str]]:
    lines = resource_path("published", "thomas-marvell-2023.csv").read_text("utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


@dataclass(frozen=True, eq=False)
class Replication:
    tables: Mapping[str, Study]
    """Thomas & Marvell's Tables 1 to 3, by their number."""
    starts: Study
    """Their Figure 3: both boundaries, from three starting places."""
    mobilities: Sequence[Result]
    """Zohdi's Figure 7: the planet at each of AMPLITUDES."""
    planet: Sequence[Frame]
    swarm: Sequence[Frame]

    def comparisons(self) -> list[PublishedValue]:
        rows = []
        for row in published():
            key, value = row["key"], float(row["value"])
            point = next(
                each for each in self.tables[row["table"]].points if each.values[key] == value
            )
            for quantity in COMPARED:
                ours = point.numbers[quantity]
                if ours is not None and quantity in point.intervals:
                    figures = float(row[quantity]), ours, *point.intervals[quantity]
                    rows.append(PublishedValue(row["table"], key, value, quantity, *figures))
        return rows

    def summary(self) -> dict[str, Any]:
        run = self.starts.scenario.run
        return {
            "version": __version__,
            "seed": run.seed,
            "replicates": run.replicates,
            "ensembles": FEWEST_ENSEMBLES,
            "comparisons": [
                {**row._asdict(), "verdict": row.verdict} for row in self.comparisons()
            ],
            "planet": [
                {"amplitude": amplitude, "ever_infected": result.numbers["ever_infected"]}
                for amplitude, result in zip(AMPLITUDES, self.mobilities, strict=True)
            ],
        }


def reproduce(
    *,
    seed: int = 1,
    replicates: int = 15,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Replication:
    """Replicate Thomas & Marvell's Tables 1–3 and Figure 3, and Zohdi's Figures 6, 7 and 10.

    Args:
        seed: The random seed of every scenario.
        replicates: How many runs make an ensemble. The paper has 15.
        threads: How many cores to use; all by default. It changes no result.
        scheduler: The address of a Dask scheduler to run on instead.
        progress: It is told how many runs are done, and of how many.
        cancel: Set it from another thread to stop the work.

    Returns:
        The results beside the published values, for `write_reproduction`.

    Raises:
        InputError: An argument is out of range, or the cluster cannot be used.
        Cancelled: `cancel` was set.
    """
    facility, planet, swarm = (
        load_scenario(name).with_values({"run.seed": seed, "run.replicates": replicates})
        for name in ("facility", "planet", "swarm")
    )
    axes: dict[str, dict[str, list[float]]] = {}
    for row in published():
        axes.setdefault(row["table"], {}).setdefault(row["key"], []).append(float(row["value"]))
    designs = [grid_design(facility, each, FEWEST_ENSEMBLES) for each in axes.values()]
    designs.append(
        grid_design(facility.with_values({"population.size": 201}), _STARTS, FEWEST_ENSEMBLES)
    )
    total, before = sum(each.runs for each in designs) + len(AMPLITUDES) * replicates, 0

    def report(done: int, _of: int) -> None:
        if progress:
            progress(before + done, total)

    studies, mobilities = [], []
    with open_workers(threads, scheduler, cancel) as workers:
        for design in designs:
            studies.append(finished_study(design, None, workers, report))
            before += design.runs
        for amplitude in AMPLITUDES:
            moving = planet.with_values({"movement.amplitude": amplitude})
            runs = run_replicates(moving, range(replicates), workers, report)
            mobilities.append(analyse(runs))
            before += replicates
        pictures = _pictures([planet, swarm], workers)
    return Replication(dict(zip(axes, studies, strict=False)), studies[-1], mobilities, *pictures)


def _pictures(scenarios: Sequence[Scenario], workers: Workers) -> list[list[Frame]]:
    for scenario in scenarios:
        workers.prepare(scenario)
    return workers.all(snapshots, [(scenario,) for scenario in scenarios])


def snapshots(scenario: Scenario, stop: threading.Event) -> list[Frame]:
    """The first run at its start, and after each fifth of the duration."""
    simulation, frames = Simulation(scenario), []
    for place in range(_SNAPSHOTS):
        simulation.advance(place * last_step(scenario) // (_SNAPSHOTS - 1) - simulation.step, stop)
        frames.append(simulation.frame())
    return frames
