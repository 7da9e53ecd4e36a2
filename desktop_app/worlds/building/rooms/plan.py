"""The plan, coloured by which rooms pass, with the rooms that share air joined."""

from collections.abc import Collection

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent

from desktop_app.core.theme import theme
from desktop_app.views.floor_plan.painter import PlanPainter
from desktop_app.worlds.building.view.ducts import handler_colour, paint_ducts
from desktop_app.worlds.building.view.preview import ClickablePlan
from sim import AirCheck
from sim.scenario.geometry import floors_of
from sim.scenario.settings import Settings
from sim.worlds.building.air_quality.room_check import RoomCheck
from sim.worlds.building.air_quality.words import share_of_need
from sim.worlds.building.measures.charts import FAILS, PASSES

_SWATCH, _GAP, _LONGEST_LABEL = 10, 12, 170


class AirPlan(ClickablePlan):
    def __init__(self) -> None:
        super().__init__()
        self._checked: list[RoomCheck] = []
        self._selected: Collection[int] = ()
        self.spare_below = self.fontMetrics().height() + 4

    def show_check(self, plan: Settings, check: AirCheck | None) -> None:
        fits = check and len(check.rooms) == len(plan.rooms)
        self._checked = [*check.rooms.values()] if check and fits else []
        self.show_plan(plan)

    def show_selection(self, places: Collection[int]) -> None:
        self._selected = places
        self.update()

    def _room_colours(self, plan: Settings) -> list[QColor]:
        plain = super()._room_colours(plan)
        for place, room in enumerate(self._checked):
            if room.people:
                plain[place] = theme().colour(PASSES if room.passes else FAILS)
        return plain

    def _paint_names(self, painter: QPainter, drawn: PlanPainter, plan: Settings) -> None:
        paint_ducts(painter, self.camera, plan)
        for place in (each for each in self._selected if each < len(plan.rooms)):
            drawn.highlight(plan.rooms[place], filled=False)
        drawn.names(on_plates=True)
        painter.setPen(QColor(theme().tones.text))
        metrics, scale = painter.fontMetrics(), self.camera.scale
        for room, shape, checked in zip(
            plan.rooms, floors_of(plan).shapes, self._checked, strict=False
        ):
            words, spot = share_of_need(checked), shape.point_on_surface()
            box = QRectF(0, 0, metrics.horizontalAdvance(words) + 4, metrics.height())
            if box.width() < room.width * scale and 2.2 * box.height() < room.height * scale:
                box.moveCenter(self.camera.to_screen(QPointF(spot.x, spot.y)))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, words)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        entries = [
            ("Passes", theme().colour(PASSES)),
            ("Has this share of its need", theme().colour(FAILS)),
        ]
        handlers = self.plan.air_handlers if self.plan else ()
        entries += [(each.name, handler_colour(place)) for place, each in enumerate(handlers)]
        metrics, left = self.fontMetrics(), float(_GAP)
        top = self.height() - self.spare_below - 4
        with QPainter(self) as painter:
            painter.fillRect(
                6, top, self.width() - 12, self.spare_below, QColor(theme().tones.card)
            )
            for words, colour in entries:
                words = metrics.elidedText(words, Qt.TextElideMode.ElideMiddle, _LONGEST_LABEL)
                box = QRectF(
                    left + _SWATCH + 4, top, metrics.horizontalAdvance(words), self.spare_below
                )
                if box.right() > self.width() - _GAP:
                    break
                painter.setPen(QColor(theme().tones.control))
                painter.setBrush(colour)
                painter.drawRect(QRectF(left, box.center().y() - _SWATCH / 2, _SWATCH, _SWATCH))
                painter.setPen(QColor(theme().tones.muted))
                painter.drawText(
                    box, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, words
                )
                left = box.right() + _GAP
