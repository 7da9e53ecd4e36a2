"""Run a scenario at many values, and read the laws that it follows."""

import html
import time
from functools import partial
from pathlib import Path

from platformdirs import user_data_path
from PySide6.QtCore import QModelIndex, QTimer

from desktop_app.core.theme import Action
from desktop_app.core.worker import Job, delayed
from desktop_app.runs.long_work import LongWork
from desktop_app.widgets.layout import Card, row, text_button
from desktop_app.widgets.notices import WorkStatus
from desktop_app.widgets.parts import label
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.base import Services, Workspace, stacked
from desktop_app.workspaces.study.figures import StudyFigures
from desktop_app.workspaces.study.form import StudyForm
from desktop_app.workspaces.study.law_panel import LawPanel
from sim import InputError
from sim.charts.chart import Figure
from sim.execution.workers import Progress
from sim.export import study_folder
from sim.storage import file_stem
from sim.studies.sweeps.design import Design
from sim.studies.sweeps.laws import is_numeric
from sim.studies.sweeps.runner import open_study, run_study
from sim.studies.sweeps.store import Store
from sim.studies.sweeps.study import Study, seeks_a_law

_REDRAW_MILLISECONDS = 400


def studies_folder() -> Path:
    return user_data_path("outbreaklab", appauthor=False) / "studies"


class StudyWorkspace(Workspace):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.study: Study | None = None
        self.folder: Path | None = None
        self.work = LongWork(self)
        tip = "Start a new study"
        self.run = Action(self, "&Run study", self._begin, keys="Ctrl+Return", tip=tip, short="Run")
        self.resume = Action(
            self, "Res&ume", self._resume, icon="play", tip="Do the runs that are missing"
        )
        tip = "Stop. Finished runs are kept"
        self.cancel = Action(self, "&Cancel", lambda: self.work.end(), icon="stop", tip=tip)
        self.open = Action(
            self, "Open a stud&y…", icon="folder-open-outline", tip="Open an earlier study"
        )
        self.open.setIconText("Open")
        self.open.triggered.connect(self._choose_study)

        self.form, self.status = StudyForm(self.document), WorkStatus(self.work)
        self.bar = self.scenario_bar()
        self.form.column.insertWidget(0, self.bar)
        start = text_button(self.run, "primary")
        self.form.column.add(row(start, self.resume, self.cancel, None, self.open))
        self.form.column.add(self.status)
        self.figures = StudyFigures(self.document, self.export_menu.make_button())
        self.law = LawPanel(self.figures.automatic_range)
        self.table = TableView("The study's points")
        self.law.hide()
        self._where = label(role="muted")
        points = Card(row(label("Points", "title"), None, self._where), self.table)
        for card in (self.figures, points):
            card.share_height_evenly()
        middle = stacked((self.figures, 2), (points, 1))
        self.lay_out((self.form, 305, 0), (middle, 720, 1), (self.law, 305, 0))
        self.menu_entries = {
            "File": [self.open],
            "View": self.figures.views.actions(),
            "Run": [self.run, self.resume, self.cancel],
        }
        self._offer_exports()
        self._redraw = delayed(self, _REDRAW_MILLISECONDS, self._show_study)
        self.work.changed.connect(self._show_state)
        self.figures.choice_changed.connect(self._show_law)
        self.figures.point_clicked.connect(self._open_point)
        self.table.activated.connect(self._open_row)
        self._show_state()

    def stop(self) -> None:
        self.work.runner.cancel()
        self.figures.drawer.cancel()

    def open_path(self, folder: Path) -> None:
        self.work.begin(lambda job, _: job.send(self._take, open_study(folder), folder))

    def _choose_study(self) -> None:
        if folder := self.services.dialogs.folder("Open a study's folder", studies_folder()):
            self.open_path(folder)

    def _begin(self) -> None:
        try:
            design = self.form.design()
        except InputError as error:
            self.work.end(error.brief)
            return
        name = f"{time.strftime('%Y-%m-%d-%H%M%S')}-{file_stem(design.scenario.name)}"
        names = (studies_folder() / (f"{name}-{n}" if n > 1 else name) for n in range(1, 1000))
        self.work.begin(
            partial(self._run, design, next(each for each in names if not each.exists()))
        )

    def _resume(self) -> None:
        if self.study and self.folder:
            self.work.begin(partial(self._run, self.study.design, self.folder))

    def _run(self, design: Design, folder: Path, job: Job, progress: Progress) -> None:
        design.checked()
        with self.services.workers(job.cancel) as workers:
            for study in run_study(design, folder, workers, progress):
                job.send(self._take, study, folder)

    def _take(self, study: Study, folder: Path) -> None:
        self.study, self.folder = study, folder
        if not self._redraw.isActive():
            self._redraw.start()

    def _show_study(self) -> None:
        assert self.study and self.folder
        self.figures.show_study(self.study)
        # In a turn of its own, or the window would stand still for the plot and the table together.
        if self.work.running:
            QTimer.singleShot(_REDRAW_MILLISECONDS // 2, self, self._fill_table)
        else:
            self._fill_table()
        self._where.setText(f"Kept in {self.folder.name[-40:]}")
        self._where.setToolTip(html.escape(str(self.folder)))

    def _fill_table(self) -> None:
        self.table.show_table(study_folder.readable_table(self.study) if self.study else None)

    def _show_state(self) -> None:
        running = self.work.running
        self.run.setVisible(not running)
        self.cancel.setVisible(running)
        self.resume.setVisible(not running and self.study is not None and not self.study.complete)
        if self.study and not running:
            self._redraw.stop()
            self._show_study()

    def _show_law(self) -> None:
        study = self.figures.study
        assert study is not None
        one_number = len(study.design.axes) == 1 and is_numeric(study, study.key)
        self.law.setVisible(one_number and seeks_a_law(study, self.figures.quantity))
        if not self.law.isHidden():
            self.law.show_study(study, self.figures.quantity, self.figures.within)

    def _open_row(self, index: QModelIndex) -> None:
        if self.figures.study:
            self._open_point(self.figures.study.points[index.row()].place)

    def _open_point(self, place: int) -> None:
        assert self.figures.study is not None
        if self.services.files.switch_to(self.figures.study.design.scenario_at(place)):
            self.services.show_workspace("Simulate")

    def _offer_exports(self) -> None:
        menu, exports = self.export_menu, self.services.exports

        def study() -> Study | None:
            return self.study if self.study and self.study.points else None

        def plot() -> Figure | None:
            if not (self.study and (chart := self.figures.chart_view.as_seen())):
                return None
            return Figure(
                self.study.scenario.name, (chart,), study_folder.study_caption(self.study)
            )

        def everything(chosen: Study) -> None:
            source, result, within = self.folder, self.figures.quantity, self.figures.within
            assert source is not None

            def write(folder: Path, _job: Job) -> None:
                Store(source).copy_to(Store(folder), chosen.design)
                study_folder.write_study(chosen, folder, result=result, within=within)

            exports.folder(("scenario.toml", *study_folder.SWEEP_FILES), write)

        menu.offer_table("P&oints", study, study_folder.points_table)
        menu.offer_table("Mean &curves", study, study_folder.mean_curves_table)
        menu.addSeparator()
        menu.offer_plot(plot)
        menu.offer_window()
        menu.offer_report(
            study, lambda _: {"result": self.figures.quantity, "within": self.figures.within}
        )
        menu.offer("&All of the study into a folder…", study, everything)
