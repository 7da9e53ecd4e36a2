"""Exporting results and pictures, to files or the clipboard. Workers do the writing."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from PySide6.QtCore import QBuffer, QObject, Signal
from PySide6.QtGui import QImage, QImageWriter
from PySide6.QtWidgets import QApplication

from desktop_app.core.dialogs import Button, Dialogs
from desktop_app.core.worker import Job, TaskRunner
from sim import InputError
from sim.charts.chart import Figure
from sim.export.pages.figures import figure_bytes, write_figure
from sim.export.table import Table, tabbed_text, write_table
from sim.storage import file_stem, write_bytes

_SEMICOLONS = "CSV with semicolons and decimal commas"
_TABLES = {"CSV": ".csv", _SEMICOLONS: ".csv"}
_PLOTS = {"PNG picture": ".png", "SVG drawing": ".svg", "PDF document": ".pdf"}
_MOST_ROWS_COPIED = 100_000


class Exports(QObject):
    announced = Signal(str)
    progressed = Signal(str, int, int)

    def __init__(self, parent: QObject, dialogs: Dialogs) -> None:
        super().__init__(parent)
        self._dialogs = dialogs
        self.runner, self.recorder = TaskRunner(self), TaskRunner(self)
        """Closing the window waits for the first. A movie cannot go on without the window."""
        self._after_recording: list[Callable[[], None]] = []
        for runner in (self.runner, self.recorder):
            runner.failed.connect(self.complain)

    @property
    def busy(self) -> bool:
        return self.runner.busy or self.recorder.busy

    def ask_for_file(self, title: str, kinds: Mapping[str, str], name: str) -> Path | None:
        chosen = self._dialogs.file_to_write(title, kinds, file_stem(name))
        return chosen[0] if chosen else None

    def table(self, make: Callable[[threading.Event], Table], name: str) -> None:
        """`make` is called on the worker, and told when to stop."""

        def write(path: Path, cancel: threading.Event, semicolons: bool) -> None:
            write_table(make(cancel), path, semicolons=semicolons)

        self.csv(write, name)

    def csv(self, write: Callable[[Path, threading.Event, bool], None], name: str) -> None:
        """`write` is told the path, when to stop, and whether to use semicolons."""
        if chosen := self._dialogs.file_to_write("Export a table", _TABLES, file_stem(name)):
            path, kind = chosen
            self._write(self.runner, path, lambda job: write(path, job.cancel, kind == _SEMICOLONS))

    def figure(self, figure: Figure) -> None:
        self.file("Export a plot", _PLOTS, figure.title, partial(write_figure, figure))

    def picture(self, image: QImage, name: str) -> None:
        self.file("Export a picture", {"PNG picture": ".png"}, name, partial(write_png, image))

    def file(
        self, title: str, kinds: Mapping[str, str], name: str, write: Callable[[Path], None]
    ) -> None:
        if path := self.ask_for_file(title, kinds, name):
            self._write(self.runner, path, lambda _: write(path))

    def folder(self, files: Sequence[str], write: Callable[[Path, Job], None]) -> None:
        folder = self._dialogs.folder("Export everything into a folder")
        if folder is None:
            return
        taken = ", ".join(name for name in files if os.path.lexists(folder / name))
        question = "Replace the files in this folder?", f"{folder} already has {taken}."
        if not taken or self._dialogs.ask(*question, Button.Yes) == Button.Yes:
            self._write(self.runner, folder, partial(write, folder))

    def record(self, path: Path, write: Callable[[Job], None], tidy_up: Callable[[], None]) -> None:
        """`tidy_up` is called on the window's thread, however the recording ends."""
        self._after_recording.append(tidy_up)
        self._write(self.recorder, path, write)
        self.recorder.submit(lambda job: job.send(lambda: self._after_recording.pop(0)()))

    def copy_picture(self, image: QImage) -> None:
        QApplication.clipboard().setImage(image)
        self.announced.emit("The picture is on the clipboard.")

    def copy_figure(self, figure: Figure) -> None:
        draw = partial(figure_bytes, figure, "png", 200)
        self.runner.submit(lambda job: job.send(self.copy_picture, QImage.fromData(draw())))

    def copy_table(self, make: Callable[[], Table]) -> None:
        def put(text: str) -> None:
            QApplication.clipboard().setText(text)
            self.announced.emit("The table is on the clipboard.")

        def task(job: Job) -> None:
            table = make()
            rows = list(islice(table.rows, _MOST_ROWS_COPIED + 1))
            if len(rows) > _MOST_ROWS_COPIED:
                raise InputError(
                    f"More than {_MOST_ROWS_COPIED:,} rows cannot be copied. Export them as CSV."
                )
            job.send(put, tabbed_text(Table(table.columns, rows)))

        self.runner.submit(task)

    def stop(self) -> None:
        self.runner.cancel()
        self.recorder.cancel()
        while self._after_recording:
            self._after_recording.pop()()
        self.progressed.emit("", 0, 0)

    def complain(self, problem: str) -> None:
        self._dialogs.complain("The export failed.", problem)

    def _write(self, runner: TaskRunner, path: Path, write: Callable[[Job], None]) -> None:
        def task(job: Job) -> None:
            job.send(self.progressed.emit, f"Writing {path.name}…", 0, 0)
            try:
                write(job)
            finally:
                job.send(self.progressed.emit, "", 0, 0)
            job.send(self.announced.emit, f"Exported {path}")

        runner.submit(task)


def png_of(image: QImage) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def write_png(image: QImage, path: Path) -> None:
    write_bytes(path, png_of(image))
