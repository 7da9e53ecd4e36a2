"""Exporting a world's view: as a picture of any size, or as a movie of the whole run."""

import queue
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage
from PySide6.QtOpenGL import QOpenGLFramebufferObject
from PySide6.QtWidgets import QDialog, QFormLayout, QSpinBox, QWidget

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_of
from desktop_app.core.worker import Job
from desktop_app.runs.watched_run import Snapshot, Wishes
from desktop_app.views.gl.opengl import load_gl, release
from desktop_app.views.world.world_view import WorldView
from desktop_app.widgets.export.exports import Exports
from desktop_app.widgets.export.menu import ExportMenu
from desktop_app.widgets.layout import ok_or_cancel, row
from desktop_app.widgets.parts import DropDown, label
from sim import Cancelled, InputError, Simulation
from sim.export.movie import frame_count, write_movie
from sim.registry import world_of
from sim.scenario.clock import time_in_words

# A larger picture is a sharper one, and its text and dots grow with it.
_LOGICAL_SIDE = 540
MOVIE_SIZE, MOVIE_SECONDS = QSize(1280, 720), 12
_SIZES = {
    "Small": QSize(640, 480),
    "HD": MOVIE_SIZE,
    "Full HD, for slides": QSize(1920, 1080),
    "Square, for print": QSize(2400, 2400),
}
_MOVIES = {"MP4 video": ".mp4", "GIF animation": ".gif"}


class OffscreenRenderer:
    """A hidden twin of a view, which draws what that shows at any size."""

    def __init__(self, view: WorldView, size: QSize) -> None:
        assert view.snapshot is not None
        self._size, scenario = size, view.snapshot.scenario
        same_world = world_of(view.document.scenario) is world_of(scenario)
        self._document = Document(view.document.scenario if same_world else scenario)
        self._twin = twin = ui_of(scenario).view(self._document)
        twin.forced_ratio = max(min(size.width(), size.height()) / _LOGICAL_SIDE, 1)
        twin.setMinimumSize(1, 1)
        twin.resize(size / twin.forced_ratio)
        twin.show_snapshot(view.snapshot)
        twin.take_over_from(view)
        self._turns = view.turns_by_itself
        twin.grabFramebuffer()  # makes its context

    def picture(self, snapshot: Snapshot, caption: str = "", seconds_later: float = 0) -> QImage:
        twin = self._twin
        if self._turns:
            twin.turn_for(snapshot.frame, seconds_later)
        twin.caption = caption
        twin.show_snapshot(snapshot)
        twin.makeCurrent()
        drawn = twin.size() * twin.pixel_ratio
        target = QOpenGLFramebufferObject(drawn)
        if not target.bind():
            raise InputError("The graphics driver cannot draw a picture this large.")
        load_gl().glViewport(0, 0, drawn.width(), drawn.height())
        twin.paintGL()
        image = target.toImage().convertToFormat(QImage.Format.Format_RGBX8888)
        del target  # while its context is current
        twin.doneCurrent()
        return image if drawn == self._size else image.scaled(self._size)  # by a pixel of rounding

    def close(self) -> None:
        self._twin.makeCurrent()
        release()
        self._twin.doneCurrent()
        self._twin.deleteLater()


class SizeDialog(QDialog):
    def __init__(self, window: QWidget, *, for_a_movie: bool) -> None:
        super().__init__(window)
        self.setWindowTitle("Export a movie of the run" if for_a_movie else "Export the view")
        self.presets, self.sides = DropDown("Size"), [QSpinBox(), QSpinBox()]
        self.presets.setPlaceholderText("Other")
        self.presets.addItems(list(_SIZES))
        self.presets.currentTextChanged.connect(self._take_preset)
        for box, name in zip(self.sides, ("Width", "Height"), strict=True):
            box.setRange(320, 3840 if for_a_movie else 8000)
            box.setAccessibleName(name)
            box.editingFinished.connect(self._name_the_size)
        self.presets.setCurrentIndex(1 if for_a_movie else 2)
        self.seconds = QSpinBox(minimum=1, maximum=600, value=MOVIE_SECONDS, suffix=" s")
        self.seconds.setAccessibleName("Length")
        form = QFormLayout(self)
        form.addRow("Size", self.presets)
        form.addRow("Pixels", row(self.sides[0], label("×"), self.sides[1], None))
        form.addRow("Length", self.seconds)
        form.setRowVisible(self.seconds, for_a_movie)
        form.addRow(ok_or_cancel(self))
        self.setMinimumWidth(320)

    @property
    def pixels(self) -> QSize:
        return QSize(self.sides[0].value(), self.sides[1].value())

    def _take_preset(self, name: str) -> None:
        if name in _SIZES:
            self.sides[0].setValue(_SIZES[name].width())
            self.sides[1].setValue(_SIZES[name].height())

    def _name_the_size(self) -> None:
        sizes = list(_SIZES.values())
        self.presets.setCurrentIndex(sizes.index(self.pixels) if self.pixels in sizes else -1)


def picture_of_view(view: WorldView, size: QSize) -> QImage:
    assert view.snapshot is not None
    renderer = OffscreenRenderer(view, size)
    try:
        return renderer.picture(
            view.snapshot, time_in_words(view.snapshot.scenario, view.snapshot.frame.step)
        )
    finally:
        renderer.close()


def offer_view(menu: ExportMenu, shown: Callable[[], WorldView | None]) -> None:
    exports = menu.exports

    def ready() -> WorldView | None:
        view = shown()
        return view if view and view.snapshot and not view.snapshot.problem else None

    def ask(view: WorldView, for_a_movie: bool) -> SizeDialog | None:
        dialog = SizeDialog(view.window(), for_a_movie=for_a_movie)
        accepted = dialog.exec()
        dialog.setParent(None)  # Python's to delete, once its answers have been read
        return dialog if accepted else None

    def picture(view: WorldView) -> None:
        if dialog := ask(view, for_a_movie=False):
            try:
                exports.picture(picture_of_view(view, dialog.pixels), "view")
            except InputError as error:
                exports.complain(error.brief)

    def movie(view: WorldView) -> None:
        if (dialog := ask(view, for_a_movie=True)) and (
            path := exports.ask_for_file("Export a movie", _MOVIES, view.document.scenario.name)
        ):
            record(view, exports, path, dialog.pixels, dialog.seconds.value())

    menu.offer("&View as PNG…", ready, picture)
    menu.offer("Run as a &movie, MP4 or GIF…", ready, movie)
    menu.offer_copy(
        "&View", ready, lambda view: exports.copy_picture(picture_of_view(view, view.size() * 2))
    )


def record(view: WorldView, exports: Exports, path: Path, size: QSize, seconds: float) -> None:
    """The worker runs and encodes. Only the window's thread can draw, a frame at a time."""
    assert view.snapshot is not None
    scenario, renderer = view.snapshot.scenario, OffscreenRenderer(view, size)
    wishes = Wishes(tree=view.snapshot.tree is not None)
    replicate = view.snapshot.replicate
    drawn: queue.SimpleQueue[bytes | InputError] = queue.SimpleQueue()

    def frames(job: Job, count: int) -> Iterator[bytes]:
        whole = Simulation(scenario, cancel=job.cancel)
        whole.advance(cancel=job.cancel)
        run = ui_of(scenario).watched(scenario, replicate, job.cancel)
        run.wish_for(wishes, job.cancel)
        for number in range(count):
            run.go_to(round(whole.step * number / (count - 1)), job.cancel)
            job.send(draw, run.snapshot(), seconds / count * bool(number))
            job.send(exports.progressed.emit, f"Recording {path.name}…", number, count)
            yield _awaited(drawn, job)

    def draw(snapshot: Snapshot, later: float) -> None:
        try:
            image = renderer.picture(snapshot, time_in_words(scenario, snapshot.frame.step), later)
            drawn.put(bytes(image.constBits()))
        except InputError as error:
            drawn.put(error)

    def write(job: Job) -> None:
        sides = size.width(), size.height()
        write_movie(frames(job, frame_count(path, sides, seconds)), sides, path)

    exports.record(path, write, renderer.close)


def _awaited(drawn: "queue.SimpleQueue[bytes | InputError]", job: Job) -> bytes:
    while not job.cancel.is_set():
        with suppress(queue.Empty):
            if isinstance(frame := drawn.get(timeout=0.05), InputError):
                raise frame
            return frame
    raise Cancelled
