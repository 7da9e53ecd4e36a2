"""A hidden twin of a view, which draws what that shows at any size."""

import math

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage
from PySide6.QtOpenGL import QOpenGLFramebufferObject

from desktop_app.core.document import Document
from desktop_app.runs.snapshot import Snapshot
from desktop_app.views.gl.opengl import load_gl, release
from desktop_app.views.worlds.catalogue import VIEWS
from desktop_app.views.worlds.globe_view import GlobeView
from desktop_app.views.worlds.world_view import WorldView
from sim.errors import InputError

# A larger picture is a sharper one, and its text and dots grow with it.
_LOGICAL_SIDE = 540
_DEGREES_PER_SECOND = 36


class OffscreenRenderer:
    def __init__(self, view: WorldView, size: QSize) -> None:
        assert view.snapshot is not None
        self._size, scenario = size, view.snapshot.scenario
        self._document = Document(
            view.document.scenario
            if view.document.scenario.world.kind == scenario.world.kind
            else scenario
        )
        self._twin = twin = VIEWS[scenario.world.kind](self._document)
        twin.forced_ratio = max(min(size.width(), size.height()) / _LOGICAL_SIDE, 1)
        twin.setMinimumSize(1, 1)
        twin.resize(size / twin.forced_ratio)
        twin.show_snapshot(view.snapshot)
        twin.take_over_from(view)
        self._turns = isinstance(view, GlobeView) and view.spinning and not view.flat
        twin.grabFramebuffer()  # makes its context

    def picture(self, snapshot: Snapshot, caption: str = "", seconds_later: float = 0) -> QImage:
        twin = self._twin
        if self._turns and isinstance(twin, GlobeView):
            turn = _DEGREES_PER_SECOND * seconds_later / twin.camera.zoom
            twin.follow_the_cases(snapshot.frame, turn or math.inf)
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
