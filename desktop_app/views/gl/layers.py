"""What is laid over a world: a picture that the processor paints, and the agents as a dot each."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QImage, QPainter

from desktop_app.core.theme import theme
from desktop_app.runs.watched_run import MOST_POINTS_IN_SOFTWARE
from desktop_app.views.gl.opengl import Layer, Texture, is_software, rgb
from sim import Frame, State
from sim.arrays import Floats
from sim.charts.colours import STATE_COLOURS

# The rarer and the more urgent a state, the later it is drawn.
_HEIGHTS = np.ones(len(State), np.uint8)
_HEIGHTS[State.IMMUNE] = 0
_HEIGHTS[[State.DEAD, State.EXPOSED, State.ISOLATED, State.INFECTIOUS]] = 2, 3, 4, 5


class PictureLayer:
    """Make it with the context current. QPainter's own OpenGL would leave edges jagged."""

    def __init__(self) -> None:
        self.pixels = np.zeros((0, 0), np.uint32)
        self._texture = Texture()
        self._square = Layer("picture.vert", "picture.frag", instanced=True)
        self._square.upload(np.zeros((1, 2)))
        self._changed = False

    def clear(self, size: QSize) -> None:
        """Start a new picture of so many device pixels."""
        if self.pixels.shape == (size.height(), size.width()):
            self.pixels.fill(0)
        else:
            self.pixels = np.zeros((size.height(), size.width()), np.uint32)
        self._changed = True

    @contextmanager
    def painter(self, pixel_ratio: float, font: QFont) -> Iterator[QPainter]:
        height, width = self.pixels.shape
        image = QImage(self.pixels.data, width, height, QImage.Format.Format_RGBA8888_Premultiplied)
        image.setDevicePixelRatio(pixel_ratio)
        with QPainter(image) as painter:
            painter.setFont(font)
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            yield painter

    def draw(self) -> None:
        if self._changed:
            self._texture.upload(self.pixels)
            self._changed = False
        self._texture.bind()
        self._square.draw(viewport=self.pixels.shape[::-1])


class AgentLayer:
    """Make it with the context current. Dots that are painted go into the overlay."""

    def __init__(self, overlay: PictureLayer) -> None:
        self._points = Layer("agent.vert", "agent.frag")
        self._overlay = overlay
        self._software = is_software()
        self._frame: Frame | None = None

    def draw(
        self, frame: Frame, projection: Floats, diameter: float, emphasis: Mapping[State, float]
    ) -> None:
        """All sizes are in device pixels; `projection` is as `paint_dots` takes it."""
        painted = self._software and len(frame.states) > MOST_POINTS_IN_SOFTWARE
        if frame is not self._frame:
            order = np.argsort(_HEIGHTS[frame.states], kind="stable")
            self._frame = frame
            self._agents = frame.positions.take(order, axis=0), frame.states.take(order)
            if not painted:
                self._points.upload(*self._agents)
        colours = {state: rgb(theme().colour(STATE_COLOURS[state])) for state in State}
        styles = np.array([(*colours[each], diameter * emphasis.get(each, 1)) for each in State])
        if not painted:
            self._points.draw(
                projection=projection, viewport=self._overlay.pixels.shape[::-1], styles=styles
            )
            return
        # Imported late, like all that needs numba. The run's worker has compiled it by now.
        from sim.charts.dots import paint_dots

        paint_dots(self._overlay.pixels, *self._agents, projection, styles)
