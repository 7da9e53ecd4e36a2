"""Replicating both papers, from the menu."""

import time
from functools import partial
from pathlib import Path

from platformdirs import user_data_path
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QShowEvent
from PySide6.QtWidgets import QDialog, QWidget

from desktop_app.core.worker import Job
from desktop_app.runs.long_work import LongWork
from desktop_app.widgets.layout import column, push_button, row
from desktop_app.widgets.notices import WorkStatus
from desktop_app.widgets.parts import label
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.base import Services
from sim import reproduce
from sim.execution.workers import Progress
from sim.export.table import Table
from sim.worlds.agents.papers.report import REPLICATION_REPORT, comparison_table, write_reproduction

_ABOUT = (
    "Thomas & Marvell's Tables 1 to 3 and Figures 1 and 3 to 12, and Zohdi's Figures 6, 7 and 10, "
    "simulated afresh. The report has the figures, and the published values beside ours."
)


class ReplicationDialog(QDialog):
    def __init__(self, window: QWidget, services: Services) -> None:
        super().__init__(window)
        self.setWindowTitle("Replicate the papers")
        self._services = services
        self.report: Path | None = None
        self.work = LongWork(self)
        self.table = TableView("Published values beside ours")
        self._where = label(role="muted", wrap=True)
        self._where.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._open = push_button("Open the report", self._open_report)
        self._close = push_button("", self.reject)
        parts = label(_ABOUT, wrap=True), WorkStatus(self.work), self.table, self._where
        column(*parts, row(None, self._open, self._close), within=self)
        self.resize(640, 520)
        self.work.changed.connect(self._refresh)
        self.rejected.connect(self.work.end)

    def showEvent(self, _event: QShowEvent) -> None:
        if not (self.report or self.work.running):
            name = f"replication-{time.strftime('%Y-%m-%d-%H%M%S')}"
            self.work.begin(
                partial(self._replicate, user_data_path("outbreaklab", appauthor=False) / name)
            )

    def _replicate(self, folder: Path, job: Job, progress: Progress) -> None:
        threads, scheduler = self._services.threads, self._services.preferences.scheduler
        replication = reproduce(
            threads=threads, scheduler=scheduler, progress=progress, cancel=job.cancel
        )
        write_reproduction(replication, folder)
        job.send(
            self._take, folder / REPLICATION_REPORT, comparison_table(replication.comparisons())
        )

    def _take(self, report: Path, table: Table) -> None:
        self.report = report
        self.table.show_table(table)
        self._where.setText(f"The report is {report}")

    def _open_report(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.report)))

    def _refresh(self) -> None:
        self._open.setEnabled(self.report is not None)
        self._close.setText("Cancel" if self.work.running else "Close")
