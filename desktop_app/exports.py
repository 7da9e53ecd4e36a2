"""Exporting results and pictures. The writing is done on a worker thread."""

import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QObject, Signal
from PySide6.QtGui import QImage, QImageWriter

from desktop_app.dialogs import Button, Dialogs
from desktop_app.worker import Job, TaskRunner
from sim.files.figures import write_figure
from sim.files.results_folder import RESULT_FILES, write_results
from sim.files.tables import write_curves, write_numbers
from sim.storage import write_bytes
from sim.studies.result import Result


class Exports(QObject):
    announced = Signal(str)
    progressed = Signal(str, int, int)

    def __init__(self, parent: QObject, dialogs: Dialogs) -> None:
        super().__init__(parent)
        self._dialogs = dialogs
        self.runner = TaskRunner(self)
        self.runner.failed.connect(self._complain)

    def curves(self, result: Result, stem: str) -> None:
        if path := self._dialogs.file_to_write("Export curves", "Tables", f"{stem}-curves.csv"):
            self._write(path, lambda job: write_curves(result, path, job.cancel))

    def numbers(self, result: Result, stem: str) -> None:
        if path := self._dialogs.file_to_write("Export results", "Tables", f"{stem}-results.csv"):
            self._write(path, lambda _: write_numbers(result, path))

    def figure(self, result: Result, stem: str) -> None:
        if path := self._dialogs.file_to_write("Export figure", "Pictures", f"{stem}-figure.png"):
            self._write(path, lambda _: write_figure(result, path))

    def picture(self, image: QImage, stem: str) -> None:
        if path := self._dialogs.file_to_write("Export picture", "Pictures", f"{stem}.png"):
            self._write(path, lambda _: write_png(image, path))

    def everything(self, result: Result, _stem: str) -> None:
        folder = self._dialogs.folder("Export everything into a folder")
        if folder is None:
            return
        taken = ", ".join(name for name in RESULT_FILES if os.path.lexists(folder / name))
        question = "Replace the files in this folder?", f"{folder} already has {taken}."
        if not taken or self._dialogs.ask(*question, Button.Yes) == Button.Yes:
            self._write(folder, lambda job: write_results(result, folder, cancel=job.cancel))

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
