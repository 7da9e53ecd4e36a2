"""Turning and zooming a planet: as a globe seen from far away, or as a flat map."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRectF

from sim.arrays import Floats

Vector = Floats

_TILT = 36.0  # enough to look down on the north pole
_ZOOM_RANGE = (0.6, 60.0)
_FILL = 0.92  # the rest is for the halo and the axis


def unit_vector(latitude: float, longitude: float) -> Vector:
    north, east = math.radians(latitude), math.radians(longitude)
    return np.array(
        [math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)]
    )


def degrees_of(vector: Vector) -> tuple[float, float]:
    x, y, z = vector
    return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))


def degrees_between(one: Vector, other: Vector) -> float:
    return math.degrees(math.atan2(np.linalg.norm(np.cross(one, other)), one @ other))


class GlobeCamera:
    """Looks straight down on a latitude and longitude, with north upwards."""

    def __init__(self) -> None:
        self.stage = QRectF(0, 0, 1, 1)
        self.latitude, self.longitude, self.zoom = _TILT, 45.0, 1.0

    def show_all(self) -> None:
        self.latitude, self.zoom = _TILT, 1.0

    @property
    def radius(self) -> float:
        """The globe's, in pixels."""
        return self.zoom * _FILL * min(self.stage.width(), self.stage.height()) / 2

    @property
    def axes(self) -> Vector:
        """The directions right, up and towards the viewer, as rows."""
        right = unit_vector(0, self.longitude + 90)
        up, towards = (unit_vector(self.latitude + turn, self.longitude) for turn in (90, 0))
        return np.array([right, up, towards])

    @property
    def middle(self) -> QPointF:
        """The pixel from which the shaders' offsets count."""
        return self.stage.center()

    @property
    def to_pixels(self) -> Vector:
        """Takes what `flattened` gives, with a 1 after it, to x, y and how far it faces us."""
        turned = self.axes * [[self.radius], [-self.radius], [1]]
        return np.column_stack((turned, (self.middle.x(), self.middle.y(), 0)))

    def flattened(self, points: NDArray[np.float32]) -> NDArray[np.float32]:
        return points

    def faces(self, point: ArrayLike) -> bool:
        return bool(self.axes[2] @ np.asarray(point) > 0)

    def to_screen(self, point: ArrayLike) -> QPointF:
        right, up, _ = self.axes @ np.asarray(point) * self.radius
        return self.stage.center() + QPointF(right, -up)

    def to_globe(self, pixel: QPointF) -> Vector | None:
        """The point under a pixel, unless that is beside the globe."""
        offset = (pixel - self.stage.center()) / self.radius
        height_squared = 1 - offset.x() ** 2 - offset.y() ** 2
        if height_squared < 0:
            return None
        return np.asarray([offset.x(), -offset.y(), math.sqrt(height_squared)] @ self.axes)

    def turn(self, pixels: QPointF) -> None:
        # Parallels shrink towards the poles, and the ground should keep up with the pointer.
        parallel = max(math.cos(math.radians(self.latitude)), min(1 / self.zoom, 1))
        self.longitude -= math.degrees(pixels.x() / self.radius) / parallel
        self.latitude = min(max(self.latitude + math.degrees(pixels.y() / self.radius), -90), 90)

    def zoom_at(self, pixel: QPointF, factor: float) -> None:
        """Zoom so that what is under a pixel stays about there."""
        held = self.to_globe(pixel)
        self.zoom = min(max(self.zoom * factor, _ZOOM_RANGE[0]), _ZOOM_RANGE[1])
        if held is not None and factor > 1:
            self.turn(pixel - self.to_screen(held))


class MapCamera(GlobeCamera):
    """Longitude runs to the right and latitude upwards, on one scale."""

    def __init__(self) -> None:
        super().__init__()
        self.show_all()

    def show_all(self) -> None:
        self.latitude, self.longitude, self.zoom = 0.0, 0.0, 1.0

    @property
    def radius(self) -> float:
        return self.zoom * min(self.stage.width() / 2, self.stage.height()) / math.pi

    @property
    def middle(self) -> QPointF:
        offset = QPointF(math.radians(self.longitude), -math.radians(self.latitude))
        return self.stage.center() - offset * self.radius

    @property
    def to_pixels(self) -> Vector:
        radius, middle = self.radius, self.middle
        return np.array([[radius, 0, 0, middle.x()], [0, -radius, 0, middle.y()], [0, 0, 0, 1]])

    def flattened(self, points: NDArray[np.float32]) -> NDArray[np.float32]:
        x, y, z = points.T
        return np.column_stack((np.arctan2(y, x), np.arcsin(z.clip(-1, 1))))

    def faces(self, _point: ArrayLike) -> bool:
        return True

    def to_screen(self, point: ArrayLike) -> QPointF:
        east, north = self.flattened(np.array([point]))[0].tolist()
        return self.middle + QPointF(east, -north) * self.radius

    def to_globe(self, pixel: QPointF) -> Vector | None:
        offset = (pixel - self.middle) / math.radians(self.radius)
        inside = abs(offset.x()) <= 180 and abs(offset.y()) <= 90
        return unit_vector(-offset.y(), offset.x()) if inside else None

    def turn(self, pixels: QPointF) -> None:
        degrees = pixels / math.radians(self.radius)
        self.longitude = min(max(self.longitude - degrees.x(), -180), 180)
        self.latitude = min(max(self.latitude + degrees.y(), -90), 90)
