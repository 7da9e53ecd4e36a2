"""Keeping the check of the air, and the list with which all rooms pass, up to date."""

from functools import partial

from PySide6.QtCore import QObject

from desktop_app.core.worker import Job, OpenWorkers
from desktop_app.runs.long_work import LongWork
from sim import Advice, AirCheck, Scenario, check_air
from sim.execution.workers import Progress
from sim.worlds.building.measures.advising import advice_to_pass
from sim.worlds.building.measures.trials import Trials

_SETTLING_SECONDS = 0.25


class Checker(LongWork):
    def __init__(self, parent: QObject, workers: OpenWorkers) -> None:
        super().__init__(parent)
        self._workers = workers
        self._asked: Scenario | None = None
        self.check: AirCheck | None = None
        """The latest, which can be of the scenario as it was."""
        self.advice: Advice | None = None
        """Of the scenario as it is."""

    @property
    def fresh(self) -> AirCheck | None:
        return self.check if self.check and self.check.scenario == self._asked else None

    def follow(self, scenario: Scenario) -> None:
        if scenario != self._asked or not (self.running or self.advice):
            self._asked, self.advice = scenario, None
            self.begin(partial(self._work, scenario))

    def _work(self, scenario: Scenario, job: Job, tell: Progress) -> None:
        job.send(self._take_check, check_air(scenario))
        if not job.cancel.wait(_SETTLING_SECONDS):  # a slider may still be moving
            with self._workers(job.cancel) as workers:
                advice = advice_to_pass(scenario, Trials(workers, None, tell))
            advice.warnings  # noqa: B018 - worked out here, to spare the window
            job.send(self._take_advice, advice)

    def _take_check(self, check: AirCheck) -> None:
        self.check = check
        self.changed.emit()

    def _take_advice(self, advice: Advice) -> None:
        self.advice = advice
        self.changed.emit()
