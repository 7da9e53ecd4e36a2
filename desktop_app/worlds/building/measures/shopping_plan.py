"""The plan with the air cleaners that each room gets. A click on a room asks for one more."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from desktop_app.core.theme import theme
from desktop_app.worlds.building.view.preview import ClickablePlan
from sim.scenario.geometry import floors_of
from sim.scenario.settings import Settings
from sim.worlds.building.measures.charts import BOUGHT_FOR

_SMALLEST_BADGE = 12


class ShoppingPlan(ClickablePlan):
    def __init__(self) -> None:
        super().__init__()
        self.units: Mapping[str, int] = {}
        """By the rooms' names."""

    def show_units(self, plan: Settings, units: Mapping[str, int]) -> None:
        self.units = units
        self.setAccessibleDescription(", ".join(f"{n} in {room}" for room, n in units.items()))
        self.show_plan(plan)

    def _room_colours(self, plan: Settings) -> list[QColor]:
        bought, plain = theme().colour(BOUGHT_FOR), QColor(theme().tones.floor)
        return [bought if each.name in self.units else plain for each in plan.rooms]

    def _paint_plan(self, painter: QPainter, plan: Settings) -> None:
        super()._paint_plan(painter, plan)
        tones, side = theme().tones, self.fontMetrics().height() + 2
        for room, shape in zip(plan.rooms, floors_of(plan).shapes, strict=True):
            if room.name not in self.units:
                continue
            # Low in the room, as its name is at the top; and smaller in a small one.
            size = max(min(side, 0.8 * room.height * self.camera.scale), _SMALLEST_BADGE)
            spot = shape.representative_point()
            badge = QRectF(0, 0, size + 5 * (len(str(self.units[room.name])) - 1), size)
            badge.moveCenter(self.camera.to_screen(QPointF(spot.x, spot.y - room.height / 8)))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(tones.button))
            painter.drawRoundedRect(badge, size / 2, size / 2)
            font = self.font()
            font.setBold(True)
            font.setPixelSize(round(0.7 * size))
            painter.setFont(font)
            painter.setPen(QColor("white"))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, str(self.units[room.name]))
