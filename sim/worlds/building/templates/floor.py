"""A plausible floor: like rooms along corridors, and the shared rooms in a block beside them."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

_CORRIDOR, _NARROWEST_SHARED = 1.8, 3.5
_DOOR_WIDTH = 0.9
_PROPORTION = 2.5  # the most by which a wing is longer than the floor is deep


class TemplateFloor(NamedTuple):
    rooms: list[dict[str, Any]]
    doors: list[dict[str, Any]]

    def zone_in(self, room: str, name: str, area: float, across: float = 0.5) -> dict[str, Any]:
        """A square, `across` of the way from the room's left side to its right."""
        own = next(each for each in self.rooms if each["name"] == room)
        width, height = (min(math.sqrt(area), 0.8 * own[side]) for side in ("width", "height"))
        x, y = own["x"] + across * (own["width"] - width), own["y"] + (own["height"] - height) / 2
        sides = {"x": x, "y": y, "width": width, "height": height}
        return {"name": name, **{key: round(value, 2) for key, value in sides.items()}}


def floor_of(
    like: Sequence[str],
    area: float,
    shared: Mapping[str, float],
    size: tuple[float | None, float | None],
) -> TemplateFloor:
    """`area` is that of each like room. A side of `size` that is given stretches the whole."""
    beside = sum(shared.values())
    boxes, doors = _wings(like, area, beside) if len(like) > 1 else _hall(like[0], area)
    left, depth = np.max([box[2:] for box in boxes.values()], axis=0).tolist()
    width = left + (max(sum(shared.values()) / depth, _NARROWEST_SHARED) if shared else 0)
    # A quarter of the depth is shared out evenly, so that no small room becomes a strip.
    shares = [0.75 * each / sum(shared.values()) + 0.25 / len(shared) for each in shared.values()]
    edges = (depth * np.cumsum([0, *shares])).tolist()
    for name, (lower, upper) in zip(shared, pairwise(edges), strict=True):
        boxes[name] = left, lower, width, upper
        if len(like) == 1:
            doors.append((left, (lower + upper) / 2))
        elif lower:
            doors.append(((left + width) / 2, lower))
    scale = [(wanted or own) / own for wanted, own in zip(size, (width, depth), strict=True)]
    rooms = []
    for name, box in boxes.items():
        x, y, right, top = np.round(np.multiply(box, scale * 2), 1).tolist()
        sides = {"width": round(right - x, 1), "height": round(top - y, 1)}
        rooms.append({"name": name, "x": x, "y": y, **sides})
    middles = np.round(np.multiply(doors, scale), 1).tolist()
    return TemplateFloor(rooms, [{"x": x, "y": y, "width": _DOOR_WIDTH} for x, y in middles])


_Boxes = dict[str, tuple[float, float, float, float]]


def _hall(name: str, area: float) -> tuple[_Boxes, list[tuple[float, float]]]:
    width = math.sqrt(1.3 * area)
    return {name: (0, 0, width, area / width)}, [(width / 2, 0)]


def _wings(
    names: Sequence[str], area: float, beside: float
) -> tuple[_Boxes, list[tuple[float, float]]]:
    width, depth = math.sqrt(area / 1.15), math.sqrt(area * 1.15)
    band = 2 * depth + _CORRIDOR
    length = len(names) * width / 2 + beside / band  # as one wing, with the shared rooms
    wings = min(math.ceil(math.sqrt(length / (band * _PROPORTION))), math.ceil(len(names) / 4))
    in_a_row = math.ceil(len(names) / (2 * wings))
    spare = 2 * wings * in_a_row - len(names)
    stores = [f"Store {number + 1}" if spare > 1 else "Store" for number in range(spare)]
    boxes: _Boxes = {}
    doors = []
    for place, name in enumerate((*names, *stores)):
        row, column = divmod(place, in_a_row)
        above = row % 2 == 0
        lower = (wings - 1 - row // 2) * band + above * (depth + _CORRIDOR)
        boxes[name] = column * width, lower, (column + 1) * width, lower + depth
        doors.append(((column + 0.7) * width, lower if above else lower + depth))
    for wing in range(wings):
        lower = (wings - 1 - wing) * band + depth
        name = f"Corridor {wing + 1}" if wings > 1 else "Corridor"
        boxes[name] = 0, lower, in_a_row * width, lower + _CORRIDOR
        doors += [(x, lower + _CORRIDOR / 2) for x in (0, in_a_row * width)]
    return boxes, doors
