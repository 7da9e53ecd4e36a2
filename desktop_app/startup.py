"""Starting Qt, and ending it cleanly."""

import gc
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QIcon, QSurfaceFormat
from PySide6.QtWidgets import QApplication

from desktop_app.core.document import Document
from desktop_app.core.log import log_fault
from desktop_app.core.preferences import Preferences
from desktop_app.core.theme import theme
from desktop_app.core.worker import TaskRunner
from desktop_app.shell.window import MainWindow
from desktop_app.views.gl.opengl import surface_format
from desktop_app.warm_up import Helpers
from desktop_app.widgets.export.exports import write_png
from desktop_app.widgets.export.view_exports import MOVIE_SECONDS, MOVIE_SIZE, record
from desktop_app.widgets.parts import Style
from sim import InputError
from sim.engine.compiling import is_compiling
from sim.resources import resource_path


class Application(QApplication):
    def __init__(self, arguments: list[str]) -> None:
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
        # The views have windows of their own. If their neighbours got one too, what a menu has
        # covered there would never be painted again.
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontCreateNativeWidgetSiblings)
        QSurfaceFormat.setDefaultFormat(surface_format())
        super().__init__(arguments)
        self.setApplicationName("Outbreak Lab")
        self.setDesktopFileName("outbreaklab")
        self.setWindowIcon(QIcon(str(resource_path("icons", "outbreaklab.svg"))))
        self.setStyle(Style())
        # Compiling is Python code. At the default 5 ms, each of the hundreds of times that a
        # repaint needs the interpreter back would cost that long.
        sys.setswitchinterval(0.0002)
        # Left to itself, Python collects on any thread, and Qt objects must die on their own.
        self._collector = QTimer(self, interval=200)
        self._collector.timeout.connect(self._collect_garbage)
        self._collector.start()
        self._modules = 0
        gc.set_threshold(2000, 10, 10)  # often, so that each pause is short
        gc.disable()

    def _collect_garbage(self) -> None:
        # Libraries bring half a million objects for good, and a look through them takes 0.1 s.
        if len(sys.modules) != self._modules or is_compiling():
            self._modules = len(sys.modules)
            gc.freeze()
        counts, thresholds = gc.get_count(), gc.get_threshold()
        if counts[0] > thresholds[0]:
            gc.collect(2 if counts[2] > thresholds[2] else int(counts[1] > thresholds[1]))


def open_window(
    document: Document,
    *,
    play: bool,
    screenshot: Path | None,
    movie: Path | None,
    threads: int | None,
) -> None:
    """Show the window, and return when it has been closed."""
    application = Application(sys.argv[:1])
    preferences, unattended = Preferences.load(), bool(screenshot or movie)
    theme().choose(preferences.theme)
    if document.path:
        preferences.remember(document.path)
    window = MainWindow(document, preferences, threads)
    window.layout_memory.restore_window()
    window.show()

    helpers = Helpers()
    if not unattended:
        warm_up_behind(window, helpers)

    def begin() -> None:
        window.simulate.start()
        if play:
            window.simulate.playback.play()
        if not unattended:
            window.recovery.offer()

    def end(*_signal: object) -> None:
        window.close_without_asking()
        application.exit()

    def survive(_kind: object, error: BaseException, _traceback: object) -> None:
        window.dialogs.complain(
            "That did not work.", f"{log_fault(error)} Your scenario is unharmed."
        )

    sys.excepthook = survive
    # Not before: compiling would compete with the first paint for the interpreter.
    window.first_painted.connect(begin, Qt.ConnectionType.QueuedConnection)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, end)
    try:
        if unattended:
            _take_pictures(window, screenshot, movie)
        else:
            application.exec()
    finally:
        sys.excepthook = sys.__excepthook__
        helpers.stop()
        if unattended:
            window.recovery.close(keep=False)
        window.close_without_asking()
        window.wait_for_workers()


def warm_up_behind(window: MainWindow, helpers: Helpers) -> None:
    """Start the helpers once the first result is up."""
    ensemble, runner = window.simulate.ensemble, TaskRunner(window)

    def start(_job: object) -> None:
        helpers.start()  # it reads the whole cache, to see what is missing

    def look() -> None:
        if ensemble.result:
            ensemble.changed.disconnect(look)
            runner.submit(start)

    ensemble.changed.connect(look)


def _take_pictures(window: MainWindow, screenshot: Path | None, movie: Path | None) -> None:
    ensemble = window.simulate.ensemble
    playback = window.simulate.playback
    view = window.simulate.world.view
    problems: list[str] = []
    window.exports.recorder.failed.connect(problems.append)
    _run_until(window, lambda: ensemble.problem or (ensemble.current and playback.snapshot))
    if ensemble.problem and window.isVisible():
        raise InputError(ensemble.problem)
    if screenshot and window.isVisible():
        write_png(window.grab().toImage(), screenshot)
    if movie and window.isVisible():
        if view is None:
            raise InputError("A movie needs OpenGL 3.3, which this display does not offer.")
        record(view, window.exports, movie, MOVIE_SIZE, MOVIE_SECONDS)
        _run_until(window, lambda: not window.exports.busy)
    if problems:
        raise InputError(problems[0])


def _run_until(window: MainWindow, done: Callable[[], object]) -> None:
    def look() -> None:
        if done():
            timer.stop()
            QTimer.singleShot(300, QApplication.exit)  # time for the curves to be drawn

    timer = QTimer(window, interval=50)
    timer.timeout.connect(look)
    timer.start()
    QApplication.exec()
