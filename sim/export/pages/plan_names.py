"""The names on a plan in a file: each in its room if it fits, and otherwise a number and a key."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sim.charts.chart import Chart, RoomCaption
from sim.export.pages.fonts import ruler
from sim.fitting import widest_word, wrapped

PLAN_MARGIN = 0.01
"""Around the walls, as a share of the plan's size."""
KEY_SIZE = 7.5
_SIZES, _LINE_PITCH = (7.5, 6.5, 5.5), 1.25 / 72
_FROM_THE_WALL, _FROM_THE_NUMBER, _KEY_GAP, _TALLEST = 0.025, 0.06, 0.15, 7.5  # inches


class Label(NamedTuple):
    place: RoomCaption
    text: str
    size: float
    is_number: bool = False


def plan_height(chart: Chart, width: float, usual: float) -> float:
    """In inches: less than `usual` for a long plan, and more where its numbers would be tiny."""
    across, up = _sides(chart)
    tallest = min(width * up / across, _TALLEST)
    for height in (*np.arange(usual, tallest, 0.5).tolist(), tallest):
        if all(each.size >= _SIZES[-1] for each in plan_labels(chart, width, height)):
            break
    return float(height)


def plan_labels(chart: Chart, width: float, height: float) -> list[Label]:
    scale = min(np.divide((width, height), _sides(chart)))
    return [_label(place, number, scale) for number, place in enumerate(chart.places, start=1)]


def plan_key(chart: Chart, width: float, height: float) -> list[list[tuple[float, str]]]:
    """Lines that say what the numbers stand for, each as texts with their inches from the left."""
    measure = ruler(KEY_SIZE)
    entries = [
        (each.text, ", ".join(filter(None, (each.place.name, each.place.note))))
        for each in plan_labels(chart, width, height)
        if each.is_number
    ]
    if not entries:
        return []
    indent = measure(entries[-1][0]) + _FROM_THE_NUMBER
    columns = max(int(width / (indent + max(measure(text) for _, text in entries) + _KEY_GAP)), 1)
    cells = [
        (number if place == 0 else "", line)
        for number, text in entries
        for place, line in enumerate(wrapped(text, width / columns - indent, measure))
    ]
    lines: list[list[tuple[float, str]]] = [[] for _ in range(-(-len(cells) // columns))]
    for place, (number, text) in enumerate(cells):
        column, row = divmod(place, len(lines))
        left = column * width / columns
        lines[row] += [(left, number), (left + indent, text)]
    return lines


def _sides(chart: Chart) -> tuple[float, float]:
    across, up = (float(np.ptp(each)) * (1 + 2 * PLAN_MARGIN) for each in chart.extent())
    return across, up


def _label(place: RoomCaption, number: int, scale: float) -> Label:
    width = scale * place.width - 2 * _FROM_THE_WALL
    height = scale * place.height - _FROM_THE_WALL / 2
    for size in _SIZES:
        for lines in _layouts(place, width, size):
            if len(lines) * size * _LINE_PITCH <= height:
                return Label(place, "\n".join(lines), size)
    fitting = min(0.8 * scale * place.width / ruler(1, bold=True)(str(number)), height * 72)
    return Label(place, str(number), min(fitting, _SIZES[0]), is_number=True)


def _layouts(place: RoomCaption, width: float, size: float) -> Iterator[list[str]]:
    """The note under the name; or after it, as in a corridor."""
    measure = ruler(size)
    for joint in ("\n", ", "):
        text = joint.join(filter(None, (place.name, place.note)))
        if widest_word(text.replace("\n", " "), measure) <= width:
            yield wrapped(text, width, measure)
