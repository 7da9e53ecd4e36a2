"""Holding the scenario against one that was pinned."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from desktop_app.core.worker import Job, TaskRunner
from desktop_app.runs.ensemble_follower import EnsembleFollower
from sim import Result, Scenario
from sim.registry import world_of
from sim.scenario.edits.editing import with_names_of
from sim.studies.comparison import Comparison, Numbers, repeated, with_seed_of
from sim.studies.ensemble import run_ensemble, usual_ensembles


class Comparer(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, ensemble: EnsembleFollower) -> None:
        super().__init__(parent)
        self._ensemble = ensemble
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self._fail)
        self.pinned: Result | None = None
        self.comparison: Comparison | None = None
        """Of the pinned scenario with the one as it is now; None while that is being computed."""
        self.problem = ""
        self._compared: object = None
        self._known: tuple[Scenario | None, list[Numbers]] = None, []
        """Further ensembles of the pinned scenario. Only the worker touches them."""
        ensemble.more_urgent.append(self.runner)
        ensemble.changed.connect(self._follow)

    def pin(self) -> None:
        self._hold(self._ensemble.result)

    def unpin(self) -> None:
        self._hold(None)

    def rest(self) -> None:
        self.runner.cancel()
        self._compared = None

    def _hold(self, result: Result | None) -> None:
        self.rest()
        self.pinned, self.comparison, self.problem = result, None, ""
        self._follow()
        self.changed.emit()

    def _follow(self) -> None:
        now = self._ensemble.current_result()
        runs = now.runs if now else None
        if len({world_of(each.scenario).family for each in (self.pinned, now) if each}) > 1:
            self.unpin()  # one can have a thousand times the other's runs
        if self.pinned is None or runs is self._compared:
            return
        self.runner.cancel()
        self._compared, self.comparison, self.problem = runs, None, ""
        if now:
            self.runner.submit(partial(self._compare, self.pinned, now))
        self.changed.emit()

    def _compare(self, pinned: Result, now: Result, job: Job) -> None:
        with self._ensemble.workers(job.cancel) as workers:
            # Both need common random numbers, also after a change of seed or of the number of runs.
            # A group that has got another name is still to be held against itself.
            paired = with_names_of(with_seed_of(pinned.scenario, now.scenario), now.scenario)
            if paired != pinned.scenario:
                pinned = run_ensemble(paired, workers)
            ensembles = 1 if paired == now.scenario else usual_ensembles(paired)
            if self._known[0] != paired:
                self._known = paired, []
            for comparison in repeated([pinned, now], ensembles, workers, self._known[1]):
                job.send(self._take, comparison)

    def _take(self, comparison: Comparison) -> None:
        self.pinned, self.comparison = comparison.results[0], comparison
        self.changed.emit()

    def _fail(self, problem: str) -> None:
        self.problem = problem
        self.changed.emit()
