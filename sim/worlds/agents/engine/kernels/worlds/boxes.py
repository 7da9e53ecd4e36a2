"""Rectangles for kernels: a row for each, with its left, lower, right and upper edge."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from sim.engine.kernels.compiler import inlined
from sim.scenario.sections.plan import Box

Boxes = NDArray[float32]


def boxes_of(shapes: Iterable[Box]) -> Boxes:
    return np.array([each.edges for each in shapes], float32).reshape(-1, 4)


@inlined
def in_box(boxes: Boxes, box: Any, x: float32, y: float32) -> bool:
    within = (boxes[box, 0] <= x) & (x <= boxes[box, 2])
    return bool(within & (boxes[box, 1] <= y) & (y <= boxes[box, 3]))


@inlined
def point_in_box(boxes: Boxes, box: int, across: float32, up: float32) -> tuple[float32, float32]:
    """The point at shares of a box's width and height."""
    left, lower = boxes[box, 0], boxes[box, 1]
    return left + across * (boxes[box, 2] - left), lower + up * (boxes[box, 3] - lower)
