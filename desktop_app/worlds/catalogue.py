"""The parts of the window for the worlds that come with the program."""

from desktop_app.core.registry import PLAIN, UIS
from desktop_app.worlds.agents.ui import FacilityUi, PlanetUi, SwarmUi
from desktop_app.worlds.building.ui import BuildingUi
from desktop_app.worlds.ui import WorldUi

__all__ = ["UIS"]

UIS[PLAIN] = WorldUi()
UIS.update(facility=FacilityUi(), planet=PlanetUi(), swarm=SwarmUi(), building=BuildingUi())
