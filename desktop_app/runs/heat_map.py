"""The map of where infections happen, kept in step with the ensemble while it is wanted."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from desktop_app.core.worker import Job, TaskRunner
from desktop_app.runs.ensemble_follower import EnsembleFollower
from sim import Scenario
from sim.charts.heat import heat_levels, heat_pixels
from sim.registry import engine_of


@dataclass(frozen=True, eq=False)
class Heat:
    pixels: NDArray[np.uint32]
    note: str


class HeatMap(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, ensemble: EnsembleFollower) -> None:
        super().__init__(parent)
        self._ensemble, self._wanted = ensemble, False
        self._made_for: Scenario | None = None
        self.runner = TaskRunner(self)
        self.heat: Heat | None = None
        ensemble.more_urgent.append(self.runner)
        ensemble.changed.connect(self._follow)

    def set_wanted(self, wanted: bool) -> None:
        self._wanted = wanted
        self._follow()

    def _follow(self) -> None:
        result = self._ensemble.current_result()
        scenario = result.scenario if result and self._wanted else None
        if scenario != self._made_for:
            self._made_for = scenario
            self.runner.cancel()
            self._take(None)
            if scenario:
                self.runner.submit(partial(self._compute, scenario))

    def _compute(self, scenario: Scenario, job: Job) -> None:
        with self._ensemble.workers(job.cancel) as workers:
            workers.prepare(scenario)
            places = engine_of(scenario).infection_places(scenario, workers)
        note = "Redder: more infections, over all runs" if len(places) else "No infections to map"
        job.send(self._take, Heat(heat_pixels(heat_levels(scenario, places)), note))

    def _take(self, heat: Heat | None) -> None:
        self.heat = heat
        self.changed.emit()
