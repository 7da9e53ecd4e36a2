"""Where the window finds a world's own parts. `desktop_app/worlds/ui.py` says what those are."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sim.registry import world_of
from sim.scenario.settings import Settings
from sim.worlds.world import World

if TYPE_CHECKING:
    from desktop_app.worlds.ui import WorldUi

PLAIN = ""
UIS: dict[str, WorldUi] = {}
"""By their worlds' kinds. The `PLAIN` one serves any world that has none of its own."""


def ui_for(world: World) -> WorldUi:
    return UIS.get(world.kind) or UIS[PLAIN]


def ui_of(scenario: Settings) -> WorldUi:
    return ui_for(world_of(scenario))
