"""Setting the chance of infection by a reproduction number."""

from functools import partial

from PySide6.QtCore import QObject

from desktop_app.core.theme import Action
from desktop_app.core.worker import Job, TaskRunner
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.workspaces.base import Services
from sim import Scenario, SetByR, set_by_r
from sim.scenario.parameters.units import plain_number

_IDLE, _BUSY = "Set it by R", "Finding the chance… Click to stop"


class RFinder(QObject):
    def __init__(self, parent: QObject, services: Services, ensemble: EnsembleFollower) -> None:
        super().__init__(parent)
        self._document, self._dialogs = services.document, services.dialogs
        tip = "Type how many others a case should infect, and have the chance of infection found"
        self.action = Action(self, _IDLE, self._ask, tip=tip)
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self._explain)
        ensemble.more_urgent.append(self.runner)
        self._document.changed.connect(self.stop)

    def stop(self) -> None:
        self.runner.cancel()
        self._label(_IDLE)

    def _label(self, text: str) -> None:
        self.action.setText(text)
        self.action.setIconText(text)

    def _ask(self) -> None:
        if self.runner.busy:
            self.stop()
        elif text := self._dialogs.text(
            "Set it by R", "How many others does a case infect at first?", "2.5"
        ):
            self._label(_BUSY)
            self.runner.submit(
                partial(self._find, self._document.scenario, plain_number(text) or 0)
            )

    def _find(self, scenario: Scenario, wanted: float, job: Job) -> None:
        job.send(self._take, set_by_r(scenario, wanted, cancel=job.cancel))

    def _take(self, found: SetByR) -> None:
        self.stop()
        self._document.edit(
            {"disease.probability": found.scenario.disease.probability}, note=found.answer
        )

    def _explain(self, problem: str) -> None:
        self.stop()
        self._dialogs.complain("The chance of infection is left as it was.", problem)
