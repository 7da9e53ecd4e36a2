"""Exporting results and pictures. The writing is done on a worker thread."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QObject, Signal
from PySide6.QtGui import QImage, QImageWriter

from desktop_app.dialogs import Button, Dialogs
from desktop_app.worker import Job, TaskRunner
from sim.charts.chart import Figure
from sim.files.figures import write_figure
from sim.files.table import Table, write_table
from sim.storage import file_stem, write_bytes

_SEMICOLONS = "CSV with semicolons and decimal commas"
_TABLES = {"CSV": ".csv", _SEMICOLONS: ".csv"}
_PLOTS = {"PNG picture": ".png", "SVG drawing": ".svg", "PDF document": ".pdf"}


class Exports(QObject):
    announced = Signal(str)
    progressed = Signal(str, int, int)

    def __init__(self, parent: QObject, dialogs: Dialogs) -> None:
        super().__init__(parent)
        self._dialogs = dialogs
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self._complain)

    def table(self, table: Table, name: str) -> None:
        self.long_table(lambda _: table, name)

    def long_table(self, make: Callable[[threading.Event], Table], name: str) -> None:
        """For a table whose rows take long to make. `make` is told when to stop."""

        def write(path: Path, cancel: threading.Event, semicolons: bool) -> None:
            write_table(make(cancel), path, semicolons=semicolons)

        self.csv(write, name)

    def csv(self, write: Callable[[Path, threading.Event, bool], None], name: str) -> None:
        """`write` is told the path, when to stop, and whether to use semicolons."""
        if chosen := self._dialogs.file_to_write("Export a table", _TABLES, file_stem(name)):
            path, kind = chosen
            self._write(path, lambda job: write(path, job.cancel, kind == _SEMICOLONS))

    def figure(self, figure: Figure) -> None:
        if chosen := self._dialogs.file_to_write("Export a plot", _PLOTS, file_stem(figure.title)):
            self._write(chosen[0], lambda _: write_figure(figure, chosen[0]))

    def picture(self, image: QImage, name: str) -> None:
        self.file(
            "Export a picture",
            {"PNG picture": ".png"},
            name,
            lambda path, _: write_png(image, path),
        )

    def file(
        self, title: str, kinds: Mapping[str, str], name: str, write: Callable[[Path, Job], None]
    ) -> None:
        if chosen := self._dialogs.file_to_write(title, kinds, file_stem(name)):
            self._write(chosen[0], partial(write, chosen[0]))

    def folder(self, files: Sequence[str], write: Callable[[Path, Job], None]) -> None:
        folder = self._dialogs.folder("Export everything into a folder")
        if folder is None:
            return
        taken = ", ".join(name for name in files if os.path.lexists(folder / name))
        question = "Replace the files in this folder?", f"{folder} already has {taken}."
        if not taken or self._dialogs.ask(*question, Button.Yes) == Button.Yes:
            self._write(folder, partial(write, folder))

    def stop(self) -> None:
        self.runner.cancel()
        self.progressed.emit("", 0, 0)

    def _write(self, path: Path, write: Callable[[Job], None]) -> None:
        def task(job: Job) -> None:
            job.send(self.progressed.emit, f"Writing {path.name}…", 0, 0)
            try:
                write(job)
            finally:
                job.send(self.progressed.emit, "", 0, 0)
            job.send(self.announced.emit, f"Exported {path}")

        self.runner.submit(task)

    def _complain(self, problem: str) -> None:
        self._dialogs.complain("The export failed.", problem)


def write_png(image: QImage, path: Path) -> None:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    write_bytes(path, bytes(buffer.data().data()))
