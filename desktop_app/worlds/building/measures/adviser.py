"""Keeping the ranking of the measures in step with the scenario."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from desktop_app.core.worker import Job, OpenWorkers, TaskRunner, delayed
from sim import Advice, Scenario
from sim.worlds.building.measures.advising import growing_advice
from sim.worlds.building.measures.best_set import Budget
from sim.worlds.building.measures.editing.taking import with_measures
from sim.worlds.building.measures.ranking import Known, Trials

_SETTLING_MILLISECONDS = 250


class Adviser(QObject):
    """The runs are kept, so a new price, name or budget costs few new ones or none."""

    changed = Signal()

    def __init__(self, parent: QObject, workers: OpenWorkers) -> None:
        super().__init__(parent)
        self._workers = workers
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self.stop)
        self.advice: Advice | None = None
        self.scenario: Scenario | None = None
        self.budget: Budget | None = None
        self.running, self.problem = False, ""
        self._known: tuple[Scenario | None, Known] = None, {}
        """The runs with each set of measures, for one building. Only the worker touches them."""
        self._asked: object = None
        self._answered: object = None
        self._settling = delayed(self, _SETTLING_MILLISECONDS, self._begin)

    @property
    def fresh(self) -> bool:
        """Whether `advice` is about the scenario and the budget as they are now."""
        return self.advice is not None and self._answered == self._asked

    def ranked(self) -> Advice | None:
        """The advice, once its ranking has all its runs."""
        whole = self.advice and self.advice.ranking.runs == self.advice.scenario.run.replicates
        return self.advice if whole and self.fresh else None

    def finished(self) -> Advice | None:
        advice = self.advice if self.fresh else None
        return advice if advice and advice.variants and (advice.best or not self.budget) else None

    @property
    def status(self) -> tuple[str, float]:
        """What it is doing, and the share of the ranking's runs that is done."""
        advice = self.advice if self.fresh else None
        if not (advice and self.ranked()):
            done = advice.ranking.runs if advice else 0
            total = self.scenario.run.replicates if self.scenario else 1
            return f"Ranking: {done:,} of {total:,} runs of each", done / total
        if self.budget and not advice.best:
            return "Finding the best set…", 1
        if advice.cleaners:
            return "Varying the doubtful inputs…", 1
        return "Trying a cleaner in each room…", 1

    def follow(self, scenario: Scenario | None, budget: Budget | None) -> None:
        """None is for a scenario with nothing to rank."""
        if (scenario, budget) == self._asked and (self.running or self.finished()):
            return
        self.runner.cancel()
        if self.advice and scenario == self.scenario and self.fresh:  # only the budget is new
            self.advice, self._answered = replace(self.advice, best=None), (scenario, budget)
        self.scenario, self.budget, self._asked = scenario, budget, (scenario, budget)
        self.running, self.problem = scenario is not None, ""
        self.advice = self.advice if scenario else None
        self._settling.start()
        self.changed.emit()

    def stop(self, problem: str = "") -> None:
        self._settling.stop()
        self.runner.cancel()
        self.running, self.problem = False, problem
        self.changed.emit()

    def _begin(self) -> None:
        if self.scenario:
            self.runner.submit(partial(self._work, self.scenario, self.budget))

    def _work(self, scenario: Scenario, budget: Budget | None, job: Job) -> None:
        if self._known[0] != (plain := with_measures(scenario, ())):
            self._known = plain, {}
        with self._workers(job.cancel) as workers:
            for advice in growing_advice(
                scenario, Trials(workers, self._known[1]), budget, thorough=True
            ):
                advice.warnings  # noqa: B018 - worked out here, to spare the window
                job.send(self._take, advice)
        job.send(self.stop)

    def _take(self, advice: Advice) -> None:
        # Going over known runs again must not take a finished ranking back to its first estimate.
        if not (self.fresh and self.advice and advice.ranking.runs < self.advice.ranking.runs):
            self.advice, self._answered = advice, self._asked
            self.changed.emit()
