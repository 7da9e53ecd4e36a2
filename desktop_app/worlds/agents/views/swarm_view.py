"""The swarm from above, with its trails, targets and obstacles."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from desktop_app.core.document import Document
from desktop_app.core.theme import theme
from desktop_app.runs.watched_run import Snapshot
from desktop_app.views.gl.opengl import Layer, rgb
from desktop_app.views.world.flat_view import FlatView
from desktop_app.views.world.tools import Drag
from sim import Frame, State
from sim.charts.colours import ARRIVED_AS, STATE_COLOURS
from sim.scenario.derived import has_disease
from sim.worlds.agents.keys.swarm import Target

_GRIP_PIXELS = 5
_SMALLEST_TARGET_PIXELS = 9
_FURTHEST_ZOOM = 0.45
_TRAIL_OPACITY = 0.55
_TARGET_COLOURS = {
    "ill": State.INFECTIOUS,
    "susceptible": State.SUSCEPTIBLE,
    "healthy": State.SUSCEPTIBLE,
}


class SwarmView(FlatView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "The swarm")

    def show_snapshot(self, snapshot: Snapshot) -> None:
        super().show_snapshot(snapshot)
        camera, half = self.camera, np.array(self.camera.world.toTuple()) / 2
        if snapshot.frame.ids.size and not camera.moved_by_user:
            # Draw back to keep most of a scattering swarm in sight, and stay back for this run.
            reach = np.quantile((np.abs(snapshot.frame.positions - half) / half).max(axis=1), 0.8)
            wanted = min(max(1 / max(float(reach), 1), _FURTHEST_ZOOM), 1)
            camera.zoom = min(camera.zoom, wanted) if snapshot.frame.step else wanted

    def _scale(self) -> tuple[float, str]:
        return self.camera.scale, "metres"

    def _place(self, pixel: QPointF) -> Drag:
        x, y = self._point_at(pixel)
        item = self._add(self.tool, {"x": x, "y": y})
        if self.tool == "obstacles":
            return partial(self._resize, item)
        return partial(self._move, f"{item}.", QPointF())

    def _item_at(self, pixel: QPointF) -> tuple[str, Drag] | None:
        scenario, camera = self.document.scenario, self.camera
        for key in ("targets", "obstacles"):
            for number, spot in reversed(list(enumerate(scenario[key], start=1))):
                item, offset = f"{key}.{number}", camera.to_screen(QPointF(spot.x, spot.y)) - pixel
                away = math.hypot(offset.x(), offset.y())
                radius = self._target_pixels() if key == "targets" else spot.radius * camera.scale
                if key == "obstacles" and away > _GRIP_PIXELS > abs(away - radius - 1) + 1:
                    return item, partial(self._resize, item)
                if away <= max(radius, _GRIP_PIXELS):
                    return item, partial(self._move, f"{item}.", offset)
        square = self._starting_square()
        at_the_start = self.snapshot and self.snapshot.frame.step == 0
        if at_the_start and square.width() < camera.floor.width() / 2:
            near = square.adjusted(-_GRIP_PIXELS, -_GRIP_PIXELS, _GRIP_PIXELS, _GRIP_PIXELS)
            if near.contains(pixel):
                return "", partial(self._move, "swarm.start_", square.bottomLeft() - pixel)
        return None

    def _move(self, prefix: str, offset: QPointF, pixel: QPointF) -> None:
        x, y = self._point_at(pixel + offset)
        self._edit({f"{prefix}x": x, f"{prefix}y": y})

    def _resize(self, item: str, pixel: QPointF) -> None:
        scenario, point = self.document.scenario, self.camera.to_world(pixel)
        radius = math.dist((point.x(), point.y()), (scenario[f"{item}.x"], scenario[f"{item}.y"]))
        self._edit({f"{item}.radius": float(f"{radius:.3g}")})

    def _target_pixels(self) -> float:
        return max(
            self.document.scenario.swarm.tolerance * self.camera.scale, _SMALLEST_TARGET_PIXELS
        )

    def _starting_square(self) -> QRectF:
        swarm, camera = self.document.scenario.swarm, self.camera
        top_left = camera.to_screen(QPointF(swarm.start_x, swarm.start_y + swarm.start_side))
        return QRectF(top_left, QSizeF(swarm.start_side, swarm.start_side) * camera.scale)

    def _prepare(self) -> None:
        super()._prepare()
        self._trails = Layer("trail.vert", "trail.frag", lines=True)

    def _frame_to_draw(self, snapshot: Snapshot) -> Frame:
        frame = snapshot.frame
        if has_disease(snapshot.scenario) or frame.arrived is None:
            return frame
        return replace(frame, states=np.where(frame.arrived, np.uint8(ARRIVED_AS), frame.states))

    def _dot_diameter(self, snapshot: Snapshot) -> float:
        return min(super()._dot_diameter(snapshot), 6)

    def _draw_world(self, snapshot: Snapshot) -> list[str]:
        notes, world = super()._draw_world(snapshot), snapshot.scenario.world
        places = snapshot.frame.positions
        outside = int(((places < 0) | (places > (world.width, world.height))).any(axis=1).sum())
        return [f"{outside} outside the area"] if outside else notes

    def _draw_under_agents(self, snapshot: Snapshot) -> None:
        if snapshot.trails is None:
            return
        points, agents, _ = snapshot.trails.shape
        colours = np.array([rgb(theme().colour(STATE_COLOURS[state])) for state in State])
        tints = np.empty((points, agents, 4), np.float32)
        tints[..., :3] = colours[self._frame_to_draw(snapshot).states[:agents]]
        tints[..., 3] = np.linspace(0, _TRAIL_OPACITY, points)[:, np.newaxis]
        self._trails.upload(
            np.stack((snapshot.trails[:-1], snapshot.trails[1:]), axis=2).reshape(-1, 2),
            np.stack((tints[:-1], tints[1:]), axis=2).reshape(-1, 4),
        )
        self._trails.draw(**self._projection())

    def _paint_marks(self, painter: QPainter, snapshot: Snapshot) -> None:
        super()._paint_marks(painter, snapshot)
        scenario, camera, tones = self.document.scenario, self.camera, theme().tones
        if scenario.world.kind != "swarm":
            return
        painter.setPen(QPen(QColor(tones.faint), 1, Qt.PenStyle.DotLine))
        painter.drawRect(self._starting_square())
        painter.setBrush(QColor(tones.control))
        for number, disc in enumerate(scenario.obstacles, start=1):
            selected = self.document.selection == f"obstacles.{number}"
            painter.setPen(QPen(QColor(tones.accent if selected else tones.faint), 1 + selected))
            radius = max(disc.radius * camera.scale, 2)
            painter.drawEllipse(camera.to_screen(QPointF(disc.x, disc.y)), radius, radius)
        for number, target in enumerate(scenario.targets, start=1):
            self._paint_target(painter, target, self.document.selection == f"targets.{number}")

    def _paint_target(self, painter: QPainter, target: Target, selected: bool) -> None:
        whom = target.attracts if has_disease(self.document.scenario) else "everyone"
        colour = theme().colour(STATE_COLOURS[_TARGET_COLOURS.get(whom, ARRIVED_AS)])
        middle, radius = self.camera.to_screen(QPointF(target.x, target.y)), self._target_pixels()
        painter.setPen(QPen(colour, 3 if selected else 1.8))
        colour.setAlphaF(0.15)
        painter.setBrush(colour)
        painter.drawEllipse(middle, radius, radius)
        for arm in (QPointF(4.5, 0), QPointF(0, 4.5)):
            painter.drawLine(middle - arm, middle + arm)
