"""From the rooms that were found in a drawing to a building."""

import os
from collections.abc import Sequence
from pathlib import Path

import shapely

from sim.scenario.model import Scenario, scenario_from
from sim.scenario.sections.plan import Room
from sim.scenario.settings import Settings
from sim.worlds.building.editing.editor import working_week
from sim.worlds.building.plans.finding import FoundPlan, plan_in
from sim.worlds.building.plans.scale import UNITS

_M2_A_PERSON = 10
PLACEHOLDERS = (
    "A drawing says nothing of people or air. The staff in the largest room, the ceilings and the "
    "ventilation are only placeholders: set them before you trust the answer."
)


def import_plan(
    path: str | os.PathLike[str], *, unit: str | None = None, layers: Sequence[str] = ()
) -> Scenario:
    """Find the rooms and doors in a DXF drawing.

    Args:
        path: The file.
        unit: The drawing's: "mm", "cm", "m", "in" or "ft". If it is left out, it is judged from
            the file's header, its doors and its size.
        layers: Those with the walls. The end of a name is enough. If they are left out, they are
            chosen by their names.

    Returns:
        A building with those rooms, the drawing under them, and staff in the largest room.

    Raises:
        InputError: The file cannot be read, is past the limits, or has no rooms.
    """
    return building_on(plan_in(Path(path), unit, layers), Path(path).stem)


def preview_of(plan: FoundPlan) -> Settings:
    drawing = {part: plan.tables[f"drawing.{part}"] for part in ("walls", "details")}
    parts = {key: plan.tables[key] for key in ("rooms", "doors")}
    return Settings.model_validate({"world": {"kind": "building"}, "drawing": drawing, **parts})


def building_on(plan: FoundPlan, name: str) -> Scenario:
    """With staff in the largest room."""
    seen = rooms_of(plan)
    largest = shapely.Polygon(seen.rooms[0].outline).area
    in_feet = plan.scale in (UNITS["in"], UNITS["ft"])
    size = min(max(round(largest / _M2_A_PERSON), 2), 200)
    title = "".join(filter(str.isprintable, name))[:200]
    world = {"kind": "building", "shown_in": "feet" if in_feet else "metres"}
    tables = {"rooms": seen.rooms, "doors": seen.doors, "drawing": seen.drawing}
    staff = {"name": "Staff", "size": size, "schedule": working_week(seen.rooms[0].name)}
    return scenario_from({"name": title, "world": world, **tables, "groups": [staff]})


def rooms_of(plan: FoundPlan) -> Settings:
    """As its preview. But a building needs a room: if none was found, one lies beside the plan."""
    spare = Room(name="Room 1", x=round(plan.size[0]) + 2, y=0, width=5, height=4)
    seen = preview_of(plan)
    return seen if seen.rooms else seen.model_copy(update={"rooms": (spare,)})
