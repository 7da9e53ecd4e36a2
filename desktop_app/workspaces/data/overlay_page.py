"""All data sets, and any simulations, on the rescaled axes."""

from dataclasses import replace
from functools import partial

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.core.worker import Job, OpenWorkers
from desktop_app.runs.long_work import LongWork
from desktop_app.widgets.layout import row
from desktop_app.widgets.notices import WorkStatus
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.data.data_sets import DataSets
from desktop_app.workspaces.data.page import DataPage
from sim import InputError, Scenario, TanhFit
from sim.charts.chart import Figure
from sim.charts.data import overlay_chart
from sim.execution.workers import Progress
from sim.export.data_folder import overlay_table
from sim.studies.ensemble import run_ensemble

_HEADINGS = "", "Steepness α", "Shift β", "Saturation after", "Peak rate after", "Knee after", "R²"


class OverlayPage(DataPage):
    def __init__(self, data: DataSets, document: Document, workers: OpenWorkers) -> None:
        super().__init__(data)
        self._workers, self._simulations = workers, list[tuple[str, TanhFit]]()
        self.work = LongWork(self)
        tip = "Run the scenario that is open in Simulate, and add its mean curve"
        self.add = Action(self, "Add the &simulation", icon="plus", tip=tip)
        self.clear = Action(self, "Remove the simulations", self._clear, icon="close")
        self.add.triggered.connect(
            lambda: self.work.begin(partial(self._simulate, document.scenario))
        )
        self.table = TableView("α and β of each curve")
        self.table.setFixedHeight(150)
        self.column.insertLayout(0, row(self.add, self.clear, None))
        self.column.insertWidget(1, WorkStatus(self.work))
        self.column.add(self.table)
        self.work.changed.connect(self.refresh)

    def fits(self) -> dict[str, TanhFit]:
        observed = [(each.name, each.reading.fit.fit) for each in self.data.all if each.reading.fit]
        found: dict[str, TanhFit] = {}
        for name, fit in (*observed, *self._simulations):
            if isinstance(fit, TanhFit):
                found[f"{name} {len(found) + 1}" if name in found else name] = fit
        return found

    def figure(self) -> Figure | None:
        chart = self.chart_view.as_seen()
        return Figure("Outbreaks on rescaled axes", (chart,)) if chart else None

    def refresh(self) -> None:
        self.clear.setVisible(bool(self._simulations) or self.work.running)
        self.chart_view.show_chart(overlay_chart(fits := self.fits()))
        self.table.show_table(replace(overlay_table(fits), columns=_HEADINGS) if fits else None)

    def _simulate(self, scenario: Scenario, job: Job, progress: Progress) -> None:
        with self._workers(job.cancel) as workers:
            result = run_ensemble(scenario, workers, progress)
        if not isinstance(result.fit, TanhFit):
            raise InputError(result.warning or "This scenario has no disease.")
        unfinished = ", unfinished" if result.unfinished_runs else ""
        name = f"{scenario.name} ({result.size_in_words}{unfinished})"
        job.send(self._simulations.append, (name, result.fit))

    def _clear(self) -> None:
        self._simulations.clear()
        self.work.end()
