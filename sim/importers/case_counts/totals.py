"""A total that stands among its parts, as a country does among its regions."""

from typing import NamedTuple

import numpy as np

from sim.importers.case_counts.columns import Column
from sim.importers.case_counts.count_column import is_numbered_label
from sim.importers.case_counts.kinds import name_says
from sim.importers.case_counts.repeats import Points
from sim.importers.case_counts.vocabulary import ALL_TOGETHER, NOT_CASES, ONLY_CASES

_MOST_LABELS, _MOST_LEVELS, _MOST_MEASURES = 5000, 4, 12


class Total(NamedTuple):
    column: Column
    label: str
    points: Points
    """Its own."""
    sure: bool


def total_among(columns: list[Column], points: Points) -> Total | None:
    found = [
        total
        for each in columns
        if (each.kind == "text" or is_numbered_label(each, points.rows))
        and 1 < each.distinct(points.rows).size <= min(_MOST_LABELS, points.rows.size / 2)
        if (total := _total_in(each, points))
    ]
    return max(found, key=lambda each: each.sure, default=None)


def _total_in(column: Column, points: Points) -> Total | None:
    codes, places = column.codes[points.rows], np.unique(points.times, return_inverse=True)[1]
    largest = int(np.bincount(codes, np.abs(points.values)).argmax())
    own, label = codes == largest, str(column.words[largest])
    whole, parts = (np.bincount(places, points.values * chosen) for chosen in (own, ~own))
    both = (np.bincount(places, own) > 0) & (np.bincount(places, ~own) > 0)
    whole, parts, size = whole[both], parts[both], np.abs(whole[both]).sum()
    if both.sum() < 3 or not size:
        return None
    parts_each = (~own & both[places]).sum() / (own & both[places]).sum()
    # Regions and their districts each add up to the whole, so the rest can be a multiple of it.
    levels = int(np.clip(round(np.abs(parts).sum() / size), 1, _MOST_LEVELS))
    miss = np.abs(parts / levels - whole).sum() / size
    adds_up = parts_each >= 1.5 * levels and miss <= (0.02 if levels == 1 else 0.001)
    # Cases of unknown place leave the parts a little short, day after day.
    nearly = parts_each >= 1.5 and levels == 1 and miss < 0.15 and (parts <= whole).mean() > 0.95
    if not ((sure := adds_up or name_says(label, ALL_TOGETHER)) or nearly):
        return None
    return Total(column, label, Points(*(each[own] for each in points)), bool(sure))


def cases_among(column: Column, points: Points) -> Total | None:
    """The rows of cases, in a table that also has rows of deaths and the like."""
    if column.kind != "text" or not 1 < column.distinct(points.rows).size <= _MOST_MEASURES:
        return None
    labels = dict(zip(column.texts(points.rows), column.distinct(points.rows), strict=True))
    others = [each for each in labels if not name_says(each, NOT_CASES)]
    if len(others) != 1 or not name_says(others[0], ONLY_CASES):
        return None
    own = column.codes[points.rows] == labels[others[0]]
    return Total(column, others[0], Points(*(each[own] for each in points)), sure=True)
