"""The names on a plan, each fitted into its room."""

from functools import lru_cache

import shapely
from PySide6.QtCore import QPointF
from PySide6.QtGui import QFont, QFontMetricsF, QHelpEvent
from PySide6.QtWidgets import QWidget

from desktop_app.views.flat_camera import FlatCamera
from desktop_app.views.hover import show_whole
from sim.fitting import Names
from sim.scenario.settings import Settings

SIZES = 0.85, 0.72
"""As shares of the usual size of text."""
_MOST_LINES = 2


def scaled_font(font: QFont, share: float) -> QFont:
    scaled = QFont(font)
    scaled.setPointSizeF(share * font.pointSizeF())
    return scaled


@lru_cache(maxsize=4)
def names_of(names: tuple[str, ...]) -> Names:
    return Names(names)


@lru_cache(maxsize=4096)  # the names are painted in every frame
def fitted_name(name: str, names: Names, width: int, height: int, font: QFont) -> tuple[str, QFont]:
    """Whole if it can be, in more lines or in smaller letters; or else shortened."""
    for share in SIZES:
        metrics = QFontMetricsF(smaller := scaled_font(font, share))
        # It leaves some of the room to the people. In a corridor, the line may be tight.
        lines = min(max(int(0.7 * height / metrics.height()), 1), _MOST_LINES)
        if height < (metrics.ascent() if share == SIZES[-1] else metrics.height()):
            text = ""
            continue
        text = names.fitted(name, width, metrics.horizontalAdvance, lines)
        if "".join(text.split()) == "".join(name.split()):
            break
    return text, smaller


def show_name_on_hover(
    view: QWidget, event: QHelpEvent, camera: FlatCamera, plan: Settings
) -> None:
    point = camera.to_world(QPointF(event.pos()))
    pointed = shapely.Point(point.toTuple())
    around = [
        (shape.area, each.name)
        for each in (*plan.rooms, *plan.zones)
        if each.name and (shape := shapely.Polygon(each.outline)).intersects(pointed)
    ]
    name = "\n".join(name for _, name in sorted(around))  # a zone, and then its room
    show_whole(name, event, view)
