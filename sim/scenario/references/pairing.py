"""Pairing the items of a list with those of its edited copy."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Any

Heirs = list[int | None]
"""For each item of the old list, its place in the new one; None if it is gone."""


class MeaningLost(Exception):
    """After an edit, a measure or a gene can no longer do what it did."""


def paired(old: Sequence[Any], new: Sequence[Any], *traits: Callable[[Any], Hashable]) -> Heirs:
    """Items that share the first trait are paired, then those left that share the second, and so
    on. A trait of None pairs nothing."""
    heirs: Heirs = [None] * len(old)
    for trait in traits:
        if None not in heirs:
            break
        taken, free = set(heirs), defaultdict(list)
        for place, item in enumerate(new):
            if place not in taken:
                free[trait(item)].append(place)
        free.pop(None, None)
        for place, item in enumerate(old):
            if heirs[place] is None and (alike := free.get(trait(item))):
                heirs[place] = alike.pop(0)
    return heirs
