"""Keeping the population equal to the sum of its groups, whichever of them was changed."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sim.registry import world_named
from sim.scenario.sections.groups import Group


def match_sizes(data: dict[str, Any], changed: Collection[str]) -> None:
    """Mend a scenario's nested tables. What has the wrong shape is left for validation."""
    try:
        groups, people = data["groups"], data.setdefault("population", {})
        sizes = [each.get("size", Group().size) for each in groups]
        total, wanted = sum(sizes), people.get("size")
        if not total or not world_named(data.get("world", {}).get("kind")).rules.has("groups"):
            return
        if "population.size" not in changed:
            people["size"] = total
        elif not any(key == "groups" or key.startswith("groups.") for key in changed):
            for group, size in zip(groups, _apportioned(int(wanted), sizes), strict=True):
                group["size"] = size
    except (KeyError, TypeError, AttributeError, ValueError, OverflowError):
        return


def sizes_of(groups: Sequence[Group], *, visitors: bool) -> dict[int, int]:
    """Those of a building's visitors or of its own people, by their groups' places."""
    chosen = (each for each in enumerate(groups) if bool(each[1].stay_minutes) == visitors)
    return {place: group.size for place, group in chosen}


def resized(sizes: Mapping[int, int], total: int) -> dict[int, int]:
    """In the same proportions. While there are people enough, no group is emptied."""
    old = list(sizes.values()) if any(sizes.values()) else [1] * len(sizes)
    new = _apportioned(total, old)
    for place, size in enumerate(old):
        if size and not new[place] and max(new) > 1:
            new[new.index(max(new))] -= 1
            new[place] = 1
    return dict(zip(sizes, new, strict=True))


def _apportioned(total: int, sizes: list[int]) -> list[int]:
    """Whole numbers in the same proportions, by the largest remainders."""
    parts = [divmod(max(total, 0) * size, sum(sizes)) for size in sizes]
    by_remainder = sorted(range(len(sizes)), key=lambda place: -parts[place][1])
    rounded_up = by_remainder[: max(total, 0) - sum(whole for whole, _ in parts)]
    return [whole + (place in rounded_up) for place, (whole, _) in enumerate(parts)]
