"""Starting Qt, and ending it cleanly."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QIcon, QSurfaceFormat
from PySide6.QtWidgets import QApplication

from desktop_app.document import Document
from desktop_app.exports import write_png
from desktop_app.panels.parts import Style
from desktop_app.preferences import Preferences
from desktop_app.theme import theme
from desktop_app.views.opengl import surface_format
from desktop_app.window import MainWindow
from sim.engine.simulation import is_compiling
from sim.errors import InputError
from sim.resources import resource_path

_SMALLEST_START, _LARGEST_START = QSize(1240, 680), QSize(1600, 940)


class Application(QApplication):
    def __init__(self, arguments: list[str]) -> None:
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
        QSurfaceFormat.setDefaultFormat(surface_format())
        super().__init__(arguments)
        self.setApplicationName("Outbreak Lab")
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
    document: Document, *, play: bool, screenshot: Path | None, threads: int | None
) -> None:
    """Show the window, and return when it has been closed."""
    application = Application(sys.argv[:1])
    preferences = Preferences.load()
    theme().choose(preferences.theme)
    if document.path:
        preferences.remember(document.path)
    window = MainWindow(document, preferences, threads)
    room = window.screen().availableSize()
    window.resize(room.boundedTo(_LARGEST_START).expandedTo(_SMALLEST_START))
    if room == window.size():
        window.setWindowState(Qt.WindowState.WindowMaximized)
    window.show()

    def begin() -> None:
        window.simulate.start()
        if play:
            window.simulate.playback.play()
        if not screenshot:
            window.recovery.offer()

    def end(*_signal: object) -> None:
        window.close_without_asking()
        application.exit()

    # Not before: compiling would compete with the first paint for the interpreter.
    window.first_painted.connect(begin, Qt.ConnectionType.QueuedConnection)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, end)
    if screenshot:
        _exit_once_results_show(window)
    application.exec()
    try:
        if screenshot and window.isVisible():
            if window.simulate.ensemble.problem:
                raise InputError(window.simulate.ensemble.problem)
            write_png(window.grab().toImage(), screenshot)
    finally:
        if screenshot:  # nobody was at the window
            window.recovery.close(keep=False)
        window.close_without_asking()
        window.wait_for_workers()


def _exit_once_results_show(window: MainWindow) -> None:
    ensemble, playback = window.simulate.ensemble, window.simulate.playback

    def look() -> None:
        if ensemble.problem or (ensemble.current and playback.moment):
            timer.stop()
            QTimer.singleShot(300, QApplication.exit)  # time for the curves to be drawn

    timer = QTimer(window, interval=50)
    timer.timeout.connect(look)
    timer.start()
