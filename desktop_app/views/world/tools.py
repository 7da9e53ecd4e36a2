"""The ways of changing a scenario by pointing at its world. Most go by the key that they change."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QPointF

from desktop_app.core.registry import UIS
from sim import Scenario

Drag = Callable[[QPointF], None]
"""Told each pixel that the pointer is dragged to."""


class Tool(NamedTuple):
    name: str
    menu_text: str
    icon: str
    prompt: str
    stays: bool = False
    """Whether it stays in the hand after use, since one is seldom enough."""
    in_row: bool = True
    """Whether it has a button below the world."""
    by_click: bool = False
    """Whether it takes only clicks, and leaves dragging to move the view."""
    fills_a_field: bool = False
    """Whether a field of the form can hand it over, to be filled in by it."""
    applies: Callable[[Scenario], bool] = lambda _: True


SET_SCALE = "picture.width"
PLAN_TOOLS = {
    "walls": Tool("Wall", "Draw &walls", "wall", "Drag to draw a wall", stays=True),
    "rooms": Tool(
        "Room", "Draw r&ooms", "square-outline", "Drag from corner to corner", stays=True
    ),
    "doors": Tool("Door", "Place doors", "door", "Click on a wall to open it", stays=True),
    "zones": Tool(
        "Zone", "Draw a &zone", "select", "Drag over a part of a room, or over an area outside"
    ),
    SET_SCALE: Tool(
        "Set its scale",
        "Set the picture's scale",
        "ruler",
        "Drag along something whose length you know",
        in_row=False,
        applies=lambda scenario: scenario.uses(SET_SCALE),
    ),
}


@cache
def all_tools() -> dict[str, Tool]:
    """Those of every world, by their keys."""
    return {key: tool for ui in UIS.values() for key, tool in ui.tools.items()}
