"""Which item of each list has become which, between a scenario and an edited one."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sim.scenario.parameters.parameter import Items
from sim.scenario.references.pairing import Heirs, paired
from sim.scenario.references.weeks import entry_heirs
from sim.scenario.settings import PARAMETERS, SINGLE_KEYS, Settings

_NOT_MATCHED = "measures", "genes"
LISTS = [
    key for key in SINGLE_KEYS if isinstance(PARAMETERS[key], Items) and key not in _NOT_MATCHED
]
"""Those whose items can be pointed at."""
COORDINATES = {"x": 0, "x1": 0, "x2": 0, "y": 1, "y1": 1, "y2": 1}
"""Each with its axis."""
_WHERE_AND_WHOM = *COORDINATES, "latitude", "longitude", "source", "target", "kind", "group", "room"


def heirs_among(list_key: str, old: Sequence[Any], new: Sequence[Any]) -> Heirs:
    """From the items alone: an equal one, else one of the same name, else one in the same spot or
    of the same size."""
    if list_key.endswith("schedule"):
        return entry_heirs(old, new)
    heirs = paired(
        [*enumerate(old)],
        [*enumerate(new)],
        lambda each: each,
        lambda each: each[1],
        lambda each: getattr(each[1], "name", "") or None,
        lambda each: tuple(value for name, value in each[1] if name != "name"),
        lambda each: tuple(value for name, value in each[1] if name in _WHERE_AND_WHOM) or None,
        lambda each: (each[0], *size) if (size := _size_of(each[1])) else None,
        # If nothing was taken out, an item that is still left over was changed where it stands.
        lambda each: None if getattr(each[1], "name", "") or len(new) < len(old) else each[0],
    )
    for place, heir in enumerate(heirs if list_key == "doors" else ()):
        # A door that has been moved still has its width and its air.
        if heir is not None and len({*old[place]} & {*new[heir]}) < 2:
            heirs[place] = None
    return heirs


def _size_of(item: Any) -> list[Any]:
    """A group or a room can have got another name and other values, and still be as large."""
    if not hasattr(item, "name"):
        return []
    return [value for name, value in item if name in ("size", "width", "height")]


class Matches:
    def __init__(
        self,
        before: Settings,
        after: Settings,
        given: Collection[str] | None = None,
        known: Mapping[str, Heirs] | None = None,
    ) -> None:
        """`given` are the keys that the edit set, if that is known. `known` has the heirs of the
        lists for which the edit can tell them."""
        self.before, self.after, self._given = before, after, given
        self._known = dict(known or {})

    @property
    def has_other_lists(self) -> bool:
        return any(getattr(self.before, key) != getattr(self.after, key) for key in LISTS)

    @property
    def only_slid(self) -> bool:
        """Whether the edit only set numbers such as air changes, which have a slider."""
        given = self._given or ()
        return bool(given) and all(getattr(PARAMETERS[key], "slider", None) for key in given)

    def in_place(self, list_key: str) -> bool:
        """Whether the edit only set values of the list's items, which thus kept their numbers."""
        if self._given is None:
            return False
        return not any(f"{list_key}.".startswith(f"{key}.") for key in self._given)

    def heirs(self, list_key: str) -> Heirs:
        if list_key not in self._known:
            old, key = self.before[list_key], self.key(list_key)
            new = self.after[key] if key else ()
            if self.in_place(list_key) and len(new) >= len(old):
                self._known[list_key] = list(range(len(old)))
            else:
                self._known[list_key] = heirs_among(list_key, old, new)
        return self._known[list_key]

    def key(self, old: str) -> str | None:
        """The key that means now what `old` meant; None if its item is gone."""
        parts = old.split(".")
        new = list(parts)
        for place, part in enumerate(parts):
            if not part.isdecimal():
                continue
            heirs = self.heirs(".".join(parts[:place]))
            if int(part) > len(heirs):  # an item that a measure adds
                heir: int | None = (
                    len(self.after[".".join(new[:place])]) + int(part) - len(heirs) - 1
                )
            else:
                heir = heirs[int(part) - 1]
            if heir is None:
                return None
            new[place] = str(heir + 1)
        return ".".join(new)

    def name(self, among: Sequence[str], old: str) -> str | None:
        """The name that an item of some lists has now; None if it is gone. Other words stay."""
        for list_key in among:
            for place, item in enumerate(self.before[list_key]):
                if old and item.name == old:
                    heir = self.heirs(list_key)[place]
                    return None if heir is None else self.after[list_key][heir].name or None
        return old

    def values(self, old: Mapping[str, Any]) -> dict[str, Any] | None:
        """The same values under their new keys; None if one has lost its item."""
        new = {key: value for each, value in old.items() if (key := self.key(each))}
        return new if len(new) == len(old) else None

    def reversed(self) -> "Matches":
        """For taking the edit back."""
        known = {}
        for list_key in [key for key in self._known if "." not in key]:
            sources = defaultdict(list)
            for place, heir in enumerate(self._known[list_key]):
                sources[heir].append(place)
            count = len(self.after[list_key])
            known[list_key] = [next(iter(sources[place]), None) for place in range(count)]
        return Matches(self.after, self.before, None, known)
