"""Fitting the open scenario to a data set."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.core.worker import Job, OpenWorkers, TaskRunner
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.optimiser.form import OptimiserControls, OptimiserForm
from desktop_app.widgets.optimiser.runner import Optimiser
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.data.data_sets import DataSets
from desktop_app.workspaces.data.page import DataPage
from sim import InputError, Optimum, Series
from sim.charts.chart import Chart, Figure
from sim.charts.data import calibration_chart
from sim.export.data_folder import calibration_figure, readable_calibration
from sim.optimisation.calibration import Calibration, Misfit, laid_over, misfit_to
from sim.registry import engine_of
from sim.scenario.derived import follows_the_clock

_INVITATION = (
    "Tick the parameters to fit, and press Start. The scenario is the one that is open in Simulate."
)


class CalibrationPage(DataPage):
    applied = Signal(str)

    def __init__(
        self, data: DataSets, document: Document, workers: OpenWorkers, scenario_bar: QWidget
    ) -> None:
        super().__init__(data)
        self._document, self._workers = document, workers
        self.calibration: Calibration | None = None
        self._task: tuple[Series, Misfit] | None = None
        self._drawn: Optimum | None = None
        self._ticked_for: object = None
        self.optimiser, self.runner = Optimiser(self, workers), TaskRunner(self)
        self.form = OptimiserForm(document, with_goal=False)
        self.controls = OptimiserControls(self.optimiser, self._begin)
        self.form.column.insertWidget(0, scenario_bar)
        self.fit_time = QCheckBox("Fit the time scale and the start")
        self.fit_size = QCheckBox("Fit how many cases an agent stands for")
        tip = "Give the scenario these values"
        self.apply = Action(self, "&Apply to scenario", self._apply, icon="check", tip=tip)
        self.table = TableView("The calibrated values", numbers_as_text=True)
        self.table.setFixedHeight(172)
        self.form.column.add(self.fit_time, self.fit_size)
        self.form.setObjectName("")
        self.form.column.setContentsMargins(0, 0, 0, 0)
        self.controls.line.add(self.apply)
        results = column(self.controls, self.warning, (self.chart_view, 1), self.table)
        self.column.add(row(self.form, (results, 1), spacing=14))
        document.changed.connect(self._refresh_if_seen)
        self.optimiser.changed.connect(self._follow_search)
        self.runner.failed.connect(self.optimiser.refuse)

    def figure(self) -> Figure | None:
        return calibration_figure(self.calibration) if self.calibration else None

    def refresh(self) -> None:
        fit, calibration = self.data.reading.fit, self.calibration
        own_clock = follows_the_clock(self._document.scenario)
        self.fit_time.setText("Fit the start" if own_clock else "Fit the time scale and the start")
        if fit and (fit, own_clock) != self._ticked_for:
            self._ticked_for = fit, own_clock
            scenario, misfit = self._document.scenario, engine_of(self._document.scenario).misfit
            self.fit_time.setChecked(misfit.usually_fits_time(scenario, fit.series))
            self.fit_size.setChecked(misfit.usually_fits_size(scenario, fit.series))
        self.apply.setEnabled(calibration is not None)
        self.table.show_table(readable_calibration(calibration) if calibration else None)
        self.warning.show_warnings(calibration.warnings if calibration else ())
        why = _INVITATION if fit else self.why_empty
        if self.optimiser.phase == "running":
            why = "Searching…"
        self.chart_view.show_chart(
            calibration_chart(calibration) if calibration else Chart("", "", why_empty=why)
        )

    def _begin(self) -> None:
        fit, scenario = self.data.reading.fit, self._document.scenario
        if fit is None:
            raise InputError(self.why_empty)
        if not scenario.genes:
            raise InputError("Tick at least one parameter to fit.")
        misfit = misfit_to(
            scenario, fit.series, self.fit_time.isChecked(), self.fit_size.isChecked()
        )
        self.runner.cancel()
        self._task, self.calibration = (fit.series, misfit), None
        self.optimiser.start(scenario, misfit)

    def _follow_search(self) -> None:
        optimum, before = self.optimiser.optimum, self._drawn
        self._drawn = optimum
        if optimum and self._task and optimum is not before:
            self.runner.submit(partial(self._lay_over, *self._task, optimum))
        self.refresh()

    def _lay_over(self, series: Series, misfit: Misfit, optimum: Optimum, job: Job) -> None:
        shown = self.calibration
        if optimum is not self._drawn:  # a later one is waiting
            return
        if shown and shown.optimum.values == optimum.values:
            job.send(self._take, replace(shown, optimum=optimum))
            return
        with self._workers(job.cancel) as workers:
            job.send(self._take, laid_over(series, optimum, misfit, workers))

    def _take(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self.refresh()

    def _apply(self) -> None:
        assert self.calibration is not None
        try:
            found_for, values = self.calibration.optimum.scenario, self.calibration.changes
            if self._document.take_values(found_for, values, "applying the calibration"):
                self.applied.emit(
                    "The scenario has the calibrated values. Edit ▸ Undo takes them back."
                )
        except InputError as error:
            self.optimiser.refuse(error.brief)
