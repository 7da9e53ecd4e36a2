"""Moving or resizing a room or a wall, with its doors and with what stands in it."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
import shapely

from sim.registry import editor_of
from sim.scenario.geometry import Segments, distances, owners_of_sides, uncut_walls
from sim.scenario.sections.plan import Room, Wall, Zone
from sim.scenario.settings import Settings

_TRIED_SPOTS = 12  # along each side of a room


def reshaping(scenario: Settings, item_key: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The changes that move or resize a part of a floor plan."""
    changes = {f"{item_key}.{name}": value for name, value in values.items()}
    list_key, _, number = item_key.rpartition(".")
    if list_key not in ("rooms", "walls"):
        return changes
    item = scenario[list_key][int(number) - 1]
    new = type(item)(**{**dict(item), **values})
    before, after = _lines_of(item), _lines_of(new)
    for place in own_doors(scenario, item_key) if len(before) == len(after) else ():
        middle = np.array(scenario.doors[place].middle)
        line = distances(before, middle).argmin()
        share = math.dist(before[line, :2], middle) / max(
            math.dist(*before[line].reshape(2, 2)), 1e-9
        )
        moved = after[line, :2] + min(share, 1) * (after[line, 2:] - after[line, :2])
        for name, value in zip("xy", moved, strict=True):
            changes[f"doors.{place + 1}.{name}"] = round(float(value), 6)
    return changes | editor_of(scenario).moved_with(scenario, item_key, new)


def setting(scenario: Settings, key: str, value: object) -> dict[str, Any]:
    """The changes for a typed value. A room's or a wall's edge acts as if it were dragged."""
    item_key, _, name = key.rpartition(".")
    if re.fullmatch(r"(rooms|walls)\.\d+\.([xy][12]?|width|height|corners)", key):
        with suppress(ValueError):  # the edit is then refused
            return reshaping(scenario, item_key, {name: value})
    return {key: value}


def placed_in(floor: Any, zone: Zone, others: Iterable[Zone]) -> Zone:
    """A zone on another room's floor, as far as can be from the walls and from other zones."""
    left, lower, right, upper = floor.bounds
    along = (np.arange(_TRIED_SPOTS) + 0.5) / _TRIED_SPOTS
    xs, ys = left + along * (right - left), lower + along * (upper - lower)
    spots = [floor.point_on_surface(), *shapely.points([*product(xs, ys)])]
    free = floor.difference(shapely.union_all([shapely.box(*each.edges) for each in others]))
    if free.area < 0.1 * floor.area:
        free = floor
    spot = spots[np.argmax(shapely.distance(free.boundary, spots) * shapely.contains(free, spots))]
    width, height = zone.width, zone.height
    while True:  # it shrinks until it is inside the room
        x, y = spot.x - width / 2, spot.y - height / 2
        if floor.contains(shapely.box(x, y, x + width, y + height)) or min(width, height) < 0.05:
            break
        width, height = 0.9 * width, 0.9 * height
    values = {"x": max(x, 0), "y": max(y, 0), "width": width, "height": height}
    return zone.model_copy(update={name: round(value, 3) for name, value in values.items()})


def _lines_of(item: Room | Wall) -> Segments:
    return uncut_walls((item,), ()) if isinstance(item, Wall) else uncut_walls((), (item,))


def own_doors(scenario: Settings, item_key: str, *, shared_too: bool = False) -> list[int]:
    """The places in their list of the doors that are in this wall or room alone."""
    owners = [f"walls.{number + 1}" for number in range(len(scenario.walls))]
    owners += [f"rooms.{place + 1}" for place in owners_of_sides(scenario.rooms)]
    lines, own = uncut_walls(scenario.walls, scenario.rooms), np.array(owners) == item_key
    found = []
    for place, door in enumerate(scenario.doors):
        on = distances(lines, np.array(door.middle)) <= door.width / 4
        if own[on].any() and (shared_too or own[on].all()):
            found.append(place)
    return found
