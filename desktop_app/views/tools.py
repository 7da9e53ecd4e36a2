"""The ways of changing a scenario by pointing at its world, under the keys that they change."""

from typing import NamedTuple


class Tool(NamedTuple):
    world: str
    name: str
    menu_text: str
    icon: str
    prompt: str


TOOLS = {
    "population.seed_position": Tool(
        "facility",
        "Place case",
        "&Place the first case",
        "crosshairs-gps",
        "Click where the outbreak starts",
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
