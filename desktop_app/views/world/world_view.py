"""What the views of all worlds draw alike: the agents, their traces and the overlay."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QResizeEvent

from desktop_app.core.document import Document
from desktop_app.core.theme import theme
from desktop_app.runs.heat_map import Heat
from desktop_app.runs.watched_run import MOST_LINKS, Snapshot
from desktop_app.views.gl.layers import AgentLayer, PictureLayer
from desktop_app.views.gl.opengl import load_gl, rgb
from desktop_app.views.world import overlay
from desktop_app.views.world.pointed_view import PointedView
from desktop_app.views.world.tools import all_tools
from desktop_app.views.world.trace_marks import Places, TraceMarks
from sim import Frame, InputError, State
from sim.charts.colours import STATE_COLOURS
from sim.typesetting import whole

# Large circles overlap hundreds deep, and software OpenGL would take seconds over a frame.
_MOST_CIRCLE_PIXELS = 3_000_000
_MOST_CIRCLES = 10_000


class WorldView(PointedView):
    def __init__(self, document: Document, name: str) -> None:
        super().__init__(document)
        self.notice = "Starting the engine…"
        self.circles = False
        self.forced_ratio: float | None = None
        """Device pixels to a logical one, where it is not drawn for the screen."""
        self.caption = ""
        self.heat: Heat | None = None
        self.setAccessibleName(name)
        self.setMinimumSize(320, 200)
        # With a window of its own, a frame does not make Qt compose the whole main window anew.
        self.setAttribute(Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
        self.setAttribute(Qt.WidgetAttribute.WA_NativeWindow)
        for signal in (theme().changed, document.changed, document.selected):
            signal.connect(self.update)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        self.snapshot, self.notice = snapshot, snapshot.problem.brief if snapshot.problem else ""
        self.camera.stage = self.stage
        self.update()

    def show_notice(self, text: str) -> None:
        self.notice = text
        self.update()

    def set_circles(self, shown: bool) -> None:
        self.circles = shown
        self.update()

    def set_heat(self, heat: Heat | None) -> None:
        self.heat = heat
        self.update()

    @property
    def for_export(self) -> bool:
        """A picture has nothing that is only there to be pointed at."""
        return self.forced_ratio is not None

    @property
    def pixel_ratio(self) -> float:
        return self.forced_ratio or self.devicePixelRatioF()

    @property
    def stage(self) -> QRectF:
        """The part of the view between the legend and the scale."""
        top = overlay.legend_height(self.fontMetrics(), self.width(), self.snapshot)
        side = overlay.MARGIN
        return QRectF(self.rect()).adjusted(side, top + 6, -side, -overlay.STRIP - 6)

    def _joined(self, starts: Places, ends: Places) -> tuple[Places, Places]:
        """The lines that show the way between pairs of places."""
        return starts, ends

    def _flattened(self, places: Places) -> Places:
        """Places as the view's projection takes them."""
        return places

    def take_over_from(self, other: "WorldView") -> None:
        """Show what another view of the same kind shows, in the same way."""
        self.circles, self.heat = other.circles, other.heat
        vars(self.camera).update(vars(other.camera))

    @property
    def turns_by_itself(self) -> bool:
        return False

    def turn_for(self, frame: Frame, seconds: float) -> None:
        """In a movie, move the camera as far as it gets in a time; at 0, as far as it has to."""

    def _shows_agents(self) -> bool:
        return True

    def _ground(self) -> QRectF:
        """The part of the view to which those lines keep."""
        return QRectF(self.rect())

    def _prepare(self) -> None:
        """Make the OpenGL objects."""
        raise NotImplementedError

    def _draw_world(self, snapshot: Snapshot) -> list[str]:
        """Draw with OpenGL. Returns notes on what the picture shows."""
        raise NotImplementedError

    def _paint_marks(self, painter: QPainter, snapshot: Snapshot) -> None:
        raise NotImplementedError

    def _paint_key(self, painter: QPainter, strip: QRectF) -> None:
        """Explain the colours of the ground, beside the scale."""

    def _scale(self) -> tuple[float, str]:
        """Pixels per unit of length, and the unit."""
        raise NotImplementedError

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.camera.stage = self.stage
        super().resizeEvent(event)

    def initializeGL(self) -> None:
        self._gl = load_gl()
        self._overlay = PictureLayer()
        self._agents = AgentLayer(self._overlay)
        self._prepare()

    def paintGL(self) -> None:
        area, snapshot = QRectF(self.rect()), self.snapshot
        self._clear(theme().tones.card)
        self._overlay.clear(self.size() * self.pixel_ratio)
        notes = self._draw_world(snapshot) if snapshot else []
        with self._overlay.painter(self.pixel_ratio, self.font()) as painter:
            if snapshot:
                self._paint_traces(painter, snapshot)
                self._paint_marks(painter, snapshot)
                overlay.paint_legend(painter, area, snapshot, with_dots=self._shows_agents())
                if self.for_export:
                    overlay.paint_policies(painter, self.stage, snapshot)
                notes = [*(self._note(snapshot) or notes), *filter(None, [self.caption])]
                overlay.paint_scale(painter, area, *self._scale(), notes)
                if notes in ([], [self.caption]):
                    measure = self.fontMetrics().horizontalAdvance
                    taken = measure(f"{self.caption}     ") if notes else 0
                    strip = area.adjusted(0, area.height() - overlay.STRIP, -taken, 0)
                    self._paint_key(painter, strip)
            self._paint_messages(painter, snapshot.problem if snapshot else None)
        self._overlay.draw()

    def _note(self, snapshot: Snapshot) -> list[str]:
        if snapshot.sampled:
            return [f"a sample of {whole(len(snapshot.frame.states))} agents"]
        if self.heat:
            return [self.heat.note]
        cut = snapshot.tree is not None and len(snapshot.tree) == MOST_LINKS
        return [f"the latest {MOST_LINKS} links"] if cut else []

    def _paint_traces(self, painter: QPainter, snapshot: Snapshot) -> None:
        assert self.marks is not None
        painter.setClipRect(self._ground())
        if snapshot.tree is not None:
            self.marks.paint_tree(painter, snapshot.tree)
        if snapshot.inspection and not self.for_export:
            self.marks.paint_inspection(painter, snapshot.inspection, snapshot.frame)
        painter.setClipping(False)

    def _prompt(self) -> str:
        return all_tools()[self.tool].prompt

    def _paint_messages(self, painter: QPainter, problem: InputError | None) -> None:
        if self.tool and self.snapshot:
            tool = all_tools()[self.tool]
            height = overlay.legend_height(self.fontMetrics(), self.width(), self.snapshot)
            prompt = f"{self._prompt()}. Press Esc when done." if tool.stays else self._prompt()
            overlay.paint_prompt(painter, QRectF(0, 0, self.width(), height), prompt)
        if problem := self._refusal or problem:
            spot = None
            if problem.spot and self.marks:
                spot = QPointF(*self.marks.pixels(np.array([problem.spot], np.float32))[0])
            overlay.paint_problem(painter, self.stage, problem.brief, spot)
        elif self.notice:
            overlay.paint_notice(painter, self.stage, self.notice)

    def _clear(self, colour: str) -> None:
        self._gl.glClearColor(*rgb(colour), 1)
        self._gl.glClear(self._gl.GL_COLOR_BUFFER_BIT)

    def _draw_agents(
        self, frame: Frame, to_pixels: ArrayLike, diameter: float, emphasis: Mapping[State, float]
    ) -> None:
        """`to_pixels` takes (x, y, z, 1) to the view's x and y, and to how far it faces us."""
        ratio = self.pixel_ratio
        self.marks = TraceMarks(np.asarray(to_pixels), self._joined, self._flattened)
        projection = np.asarray(to_pixels) * [[ratio], [ratio], [1]]
        self._agents.draw(frame, projection, diameter * ratio, emphasis)

    def _circles_that_fit(self, radius_in_pixels: float) -> int:
        pixels = min((2 * radius_in_pixels + 2) ** 2, self.width() * self.height())
        return min(math.ceil(_MOST_CIRCLE_PIXELS / pixels), _MOST_CIRCLES)

    def _ring_first_cases(self, painter: QPainter, pixels: list[QPointF]) -> None:
        """One orange dot among a thousand is hard to find."""
        painter.setPen(QPen(theme().colour(STATE_COLOURS[State.INFECTIOUS]), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for pixel in pixels:
            painter.drawEllipse(pixel, 13, 13)
