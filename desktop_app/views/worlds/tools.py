"""The ways of changing a scenario by pointing at its world. Most go by the key that they change."""

from typing import NamedTuple


class Tool(NamedTuple):
    worlds: str
    """The kinds that have it, with spaces between."""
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


FILL, SPLIT, MERGE, SEND, SET_SCALE = "fill", "split", "merge", "send", "picture.width"
PICK_COUNTRIES = "countries"
ANY_SHAPE = "Drag a rectangle, or click each corner"


TOOLS = {
    "population.seed_position": Tool(
        "facility",
        "Place case",
        "&Place the first case",
        "crosshairs-gps",
        "Click where the outbreak starts",
    ),
    "walls": Tool("facility building", "Wall", "Draw &walls", "wall", "Drag to draw a wall", True),
    "rooms": Tool(
        "facility building",
        "Room",
        "Draw r&ooms",
        "square-outline",
        "Drag from corner to corner",
        True,
    ),
    "doors": Tool(
        "facility building", "Door", "Place doors", "door", "Click on a wall to open it", True
    ),
    "zones": Tool(
        "facility building",
        "Zone",
        "Draw a &zone",
        "select",
        "Drag over a part of a room, or over an area outside",
    ),
    FILL: Tool(
        "building",
        "Fill",
        "Fill a space with a room",
        "format-color-fill",
        "Click inside walls to make a room there",
        True,
        in_row=False,
    ),
    SPLIT: Tool(
        "building",
        "Split",
        "Split a room",
        "arrow-split-vertical",
        "Drag a line across a room, or click along a bent one",
        True,
        in_row=False,
    ),
    MERGE: Tool(
        "building",
        "Merge",
        "Merge two rooms",
        "arrow-collapse-horizontal",
        "Click a room, and then the one to add to it",
        True,
        in_row=False,
    ),
    SEND: Tool(
        "building",
        "Send",
        "",
        "account-arrow-right",
        "Click where they go; with Shift for several places",
        True,
        in_row=False,
    ),
    SET_SCALE: Tool(
        "facility building",
        "Set its scale",
        "Set the picture's scale",
        "ruler",
        "Drag along something whose length you know",
        in_row=False,
    ),
    "forbidden_areas": Tool(
        "facility",
        "Forbidden",
        "Draw &forbidden areas",
        "cancel",
        "Drag over an area where nobody may go",
        True,
    ),
    "outbreaks": Tool(
        "planet",
        "Outbreak",
        "Place an &outbreak region",
        "crosshairs-gps",
        "Click where an outbreak starts; drag to give it a size",
    ),
    "forbidden_zones": Tool(
        "planet",
        "Zone",
        "Place a &forbidden zone",
        "cancel",
        "Click where nobody may go; drag to give it a size",
    ),
    "centres": Tool(
        "planet",
        "Centre",
        "Place a population &centre",
        "home-city-outline",
        "Click where people live; drag to spread them out",
    ),
    "regions": Tool(
        "planet",
        "Region",
        "Draw a &region for policies",
        "selection-ellipse",
        "Click the middle of a region for policies; drag to give it a size",
    ),
    PICK_COUNTRIES: Tool(
        "planet",
        "Pick",
        "",
        "cursor-default-click-outline",
        "Click countries to add them or take them out",
        True,
        in_row=False,
        by_click=True,
    ),
    "targets": Tool(
        "swarm", "Target", "Place a &target", "flag-outline", "Click to place a target"
    ),
    "obstacles": Tool(
        "swarm",
        "Obstacle",
        "Place an &obstacle",
        "circle-slice-8",
        "Click to place an obstacle; drag to give it a size",
    ),
}
