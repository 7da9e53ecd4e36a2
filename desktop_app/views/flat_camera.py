"""Zoom and pan over a rectangular world."""

from PySide6.QtCore import QPointF, QRectF, QSizeF

_ZOOM_RANGE = (0.2, 500.0)


class FlatCamera:
    """Maps the world, with y upwards, onto a widget, with y downwards."""

    def __init__(self) -> None:
        self.world = QSizeF(1, 1)
        self.stage = QRectF(0, 0, 1, 1)
        """The part of the widget that the whole world fills when nothing is zoomed."""
        self.zoom = 1.0
        self.moved_by_user = False
        self._centre = QPointF(0.5, 0.5)

    def show_all(self) -> None:
        self.zoom, self.moved_by_user = 1.0, False
        self._centre = QPointF(self.world.width() / 2, self.world.height() / 2)

    @property
    def scale(self) -> float:
        """Pixels per unit of length."""
        stage, world = self.stage, self.world
        return self.zoom * min(stage.width() / world.width(), stage.height() / world.height())

    @property
    def floor(self) -> QRectF:
        """The world, in the widget's pixels."""
        return QRectF(self.to_screen(QPointF(0, self.world.height())), self.world * self.scale)

    def to_screen(self, point: QPointF) -> QPointF:
        offset = (point - self._centre) * self.scale
        return self.stage.center() + QPointF(offset.x(), -offset.y())

    def to_world(self, pixel: QPointF) -> QPointF:
        offset = (pixel - self.stage.center()) / self.scale
        return self._centre + QPointF(offset.x(), -offset.y())

    def clamp(self, point: QPointF) -> QPointF:
        """The nearest point of the world."""
        width, height = self.world.width(), self.world.height()
        return QPointF(min(max(point.x(), 0), width), min(max(point.y(), 0), height))

    def pan(self, pixels: QPointF) -> None:
        self.moved_by_user = True
        self._centre = self.clamp(self.to_world(self.stage.center() - pixels))

    def zoom_at(self, pixel: QPointF, factor: float) -> None:
        """Zoom so that what is under a pixel stays there."""
        held = self.to_world(pixel)
        self.zoom = min(max(self.zoom * factor, _ZOOM_RANGE[0]), _ZOOM_RANGE[1])
        self.pan(pixel - self.to_screen(held))
