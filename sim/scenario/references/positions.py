"""Keeping a measure's positions on the plan in step with rooms that an edit has moved."""

from typing import Any

import numpy as np

from sim.scenario.geometry import room_at
from sim.scenario.references.matching import COORDINATES, Matches
from sim.scenario.references.pairing import MeaningLost


def on_the_plan(matches: Matches, old_key: str, new_key: str, value: Any) -> Any:
    """A value of a room, a door, a wall or a zone, after that was moved, split or merged."""
    (list_key, number, name), heir = old_key.split("."), int(new_key.split(".")[1]) - 1
    old, new = matches.before[list_key][int(number) - 1], matches.after[list_key][heir]
    if name == "cleaner":  # a merged room has the other's too
        is_merged = matches.heirs(list_key).count(heir) > 1
        return value + new.cleaner - old.cleaner if is_merged else value
    if list_key == "rooms" and not matches.in_place(list_key) and _size(old) != _size(new):
        raise MeaningLost
    if list_key == "rooms":
        return shifted(name, value, _shift_of(old, new))
    return shifted(name, value, shift_at(matches, old.middle))


def _size(room: Any) -> tuple[float, float, int]:
    return round(room.width, 6), round(room.height, 6), len(room.corners)


def _shift_of(old: Any, new: Any) -> tuple[float, float]:
    """How far a room has been moved. One that was resized has not."""
    if _size(old) != _size(new):
        return 0, 0
    return round(new.x - old.x, 6), round(new.y - old.y, 6)


def shift_at(matches: Matches, point: Any) -> tuple[float, float]:
    """How far the room around a point has moved; outdoors, how far the whole plan has."""
    room, heirs = room_at(matches.before, point), matches.heirs("rooms")
    shifts = {
        _shift_of(matches.before.rooms[place], matches.after.rooms[heir])
        for place, heir in enumerate(heirs)
        if heir is not None and room in (None, place)
    }
    if heirs and not shifts:
        raise MeaningLost
    return shifts.pop() if len(shifts) == 1 else (0, 0)


def shifted(name: str, value: Any, shift: tuple[float, float]) -> Any:
    """A value of something on the plan, once that is moved."""
    if not any(shift):
        return value
    if name in COORDINATES:
        return round(value + shift[COORDINATES[name]], 6)
    if name == "corners" and value:
        return tuple(map(tuple, np.add(value, shift).round(6).tolist()))
    return value
