"""A search in the background, which can be paused, continued and cancelled."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from desktop_app.core.worker import Job, OpenWorkers, TaskRunner
from sim import Scenario
from sim.optimisation.search import Optimum, Scorer, score_scenario, search


class Optimiser(QObject):
    changed = Signal()
    progressed = Signal(int, int)
    """How many of a generation's new candidates have been scored, and of how many."""

    def __init__(self, parent: QObject, workers: OpenWorkers) -> None:
        super().__init__(parent)
        self._workers = workers
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self._fail)
        self.optimum: Optimum | None = None
        self.phase = "idle"
        """Or "running", "paused", "cancelled" or "finished"."""
        self.problem = ""
        self.generations = 0
        """How many there are to be at most."""

    @property
    def can_go_on(self) -> bool:
        if self.phase == "finished" and self.optimum:
            return self.optimum.history[-1] > self._scenario.search.good_enough
        return self.phase in ("paused", "cancelled")

    def start(self, scenario: Scenario, scorer: Scorer = score_scenario) -> None:
        self._scenario, self._scorer, self.optimum = scenario, scorer, None
        self.generations = scenario.search.generations
        self.phase = "idle"
        self.go_on()

    def go_on(self) -> None:
        """Take the search up after its last whole generation. A finished one gets as many more."""
        if self.phase == "finished" and self.optimum:
            self.generations = len(self.optimum.history) + self._scenario.search.generations
        self._enter("running")
        self.runner.submit(partial(self._search, self._scenario, self.optimum))

    def pause(self) -> None:
        self._enter("paused")

    def cancel(self) -> None:
        if self.phase in ("running", "paused"):
            self._enter("cancelled")

    def refuse(self, problem: str) -> None:
        self.problem = problem
        self.changed.emit()

    def _enter(self, phase: str, problem: str = "") -> None:
        self.runner.cancel()
        self.phase, self.problem = phase, problem
        self.changed.emit()

    def _fail(self, problem: str) -> None:
        self._enter("cancelled" if self.optimum else "idle", problem)

    def _search(self, scenario: Scenario, so_far: Optimum | None, job: Job) -> None:
        progress = partial(job.send, self.progressed.emit)
        carry_on = partial(search, generations=self.generations, scorer=self._scorer)
        with self._workers(job.cancel) as workers:
            for optimum in carry_on(scenario, workers, so_far, progress=progress):
                job.send(self._take, optimum)

    def _take(self, optimum: Optimum) -> None:
        self.optimum = optimum
        if optimum.winner:
            self.phase = "finished"
        self.changed.emit()
