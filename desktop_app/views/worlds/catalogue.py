"""The view of each kind of world."""

from collections.abc import Callable

from desktop_app.core.document import Document
from desktop_app.views.worlds.building_view import BuildingView
from desktop_app.views.worlds.earth_view import EarthView
from desktop_app.views.worlds.facility_view import FacilityView
from desktop_app.views.worlds.swarm_view import SwarmView
from desktop_app.views.worlds.world_view import WorldView

VIEWS: dict[str, Callable[[Document], WorldView]] = {
    "facility": FacilityView,
    "planet": EarthView,
    "swarm": SwarmView,
    "building": BuildingView,
}
