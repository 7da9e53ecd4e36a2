"""A measure's changes, such as "rooms.Hall.ceiling=4": reading, writing, applying and finding."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import tomlkit
from pydantic import ValidationError

from sim.errors import InputError
from sim.registry import rules_of
from sim.scenario.nested import fill_in, own_defaults, plain, put
from sim.scenario.parameters.parameter import Items, Section, show_value
from sim.scenario.references.matching import heirs_among
from sim.scenario.settings import PARAMETERS, Settings

_GO_BY_NAME = ("rooms", "zones", "groups", "air_handlers")
# Changing these would make the runs answer another question, and not the same one better.
FIXED: tuple[str, ...] = "run.", "world.kind", "disease.edition", "measures", "search.", "genes"
FIXED += "advice.", "products"
FIXED += "name", "description", "picture.", "drawing.", "world.shown_in"  # they change no run
_MOST_FOR_A_LIST = 40  # beyond that, the whole list is written as one change


class Change(NamedTuple):
    key: str
    """With numbers for its items."""
    value: Any
    adds: bool = False
    """Whether the value is added to a list."""

    @property
    def section(self) -> str:
        return self.key.partition(".")[0]

    def replaces(self, list_key: str) -> bool:
        return self.key == list_key and not self.adds


def parse_change(scenario: Settings, text: str) -> Change:
    list_key, dot, rest = text.partition(".")
    if dot and list_key.strip() in _GO_BY_NAME:
        number, rest = _item_meant(scenario, list_key.strip(), rest)
        text = f"{list_key}.{number}.{rest}"
    key, _, value = text.partition("=")
    adds, key = key.rstrip().endswith("+"), key.rstrip().removesuffix("+").strip()
    parsed = PARAMETERS.named(key).parse(value)
    if key.startswith(FIXED):
        raise InputError(f"{key} has to be the same with and without a measure.")
    if adds and not (isinstance(PARAMETERS[key], Items) and isinstance(parsed, list)):
        raise InputError(f"Only a list can be added to, as in {key}+=[{{ … }}].")
    return Change(key, parsed, adds)


def _item_meant(scenario: Settings, list_key: str, text: str) -> tuple[int, str]:
    """The number of the item with whose name or number the text begins, and the rest of it."""
    numbers = {each.name: n for n, each in enumerate(scenario[list_key], start=1) if each.name}
    if name := max((each for each in numbers if text.startswith(f"{each}.")), key=len, default=""):
        return numbers[name], text.removeprefix(f"{name}.")
    number, _, rest = text.partition(".")
    if not (number.isdecimal() and len(number) < 9):
        raise InputError(f'None of the {list_key} is called "{number}".')
    return int(number), rest


def change_text(scenario: Settings, change: Change) -> str:
    """An item goes by its name, if it has one."""
    key, value = change.key, change.value
    if not isinstance(value, str):
        value = _inline(value)
    elif PARAMETERS[key].parse(value) != value:  # a name that looks like a list, or has quotes
        value = f'"{value}"'
    assignment = f"{'+=' if change.adds else '='}{value}"
    if change.section not in _GO_BY_NAME or key == change.section:
        return key + assignment
    list_key, number, rest = key.split(".", 2)
    items, rest = scenario[list_key], rest + assignment
    label = (items[int(number) - 1].name if int(number) <= len(items) else "") or number
    while _item_meant(scenario, list_key, f"{label}.{rest}") != (int(number), rest):
        label = f"0{label}" if label.lstrip("0") == number else number  # another is called "2"
    return f"{list_key}.{label}.{rest}"


def _inline(value: Any) -> str:
    if isinstance(value, Section):
        # A default can differ between worlds, so texts are always written.
        fields = type(value).model_fields
        given = (
            name
            for name, field in fields.items()
            if isinstance(field.default, str) or getattr(value, name) != field.default
        )
        return f"{{ {', '.join(f'{name} = {_inline(getattr(value, name))}' for name in given)} }}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomlkit.item(value).as_string() if isinstance(value, str) else show_value(value)


def values_of(scenario: Settings, changes: Sequence[Change]) -> dict[str, Any]:
    """The changes as `with_values` takes them. A list comes before the values of its items."""
    values = {each.key: each.value for each in changes if not each.adds}
    for key, added, _ in (each for each in changes if each.adds):
        outer = [Change(*each) for each in values.items() if f"{key}.".startswith(f"{each[0]}.")]
        values[key] = [*(list_after(scenario, key, outer) if outer else scenario[key]), *added]
    return dict(sorted(values.items(), key=lambda each: each[0].count(".")))


def list_after(scenario: Settings, list_key: str, changes: Sequence[Change]) -> tuple[Any, ...]:
    """A list's items once some changes to it are made. A bad value raises an InputError."""
    section = list_key.partition(".")[0]
    data = {section: plain(scenario[section])}
    for key, value in values_of(scenario, changes).items():
        put(data, key, plain(value))
    for key, default in own_defaults(rules_of(scenario)).items():
        if key.startswith(f"{section}."):
            fill_in(data, key, default)
    try:
        items: tuple[Any, ...] = Settings.model_validate(data)[list_key]
    except ValidationError as error:
        raise InputError(f"{list_key} has a value that cannot be used.") from error
    return items


class ListChanges(NamedTuple):
    removed: list[int]
    """The places of the items that go."""
    changes: list[Change]
    """To the others, by their old numbers; and the items that are added."""


def list_changes(list_key: str, old: Sequence[Any], new: Sequence[Any]) -> ListChanges:
    removed, changes, kept = [], [], set[int]()
    for place, heir in enumerate(heirs_among(list_key, old, new)):
        if heir is None or heir in kept:
            removed.append(place)
            continue
        kept.add(heir)
        for name, value in new[heir]:
            changes += differences(
                f"{list_key}.{place + 1}.{name}", getattr(old[place], name), value
            )
    if added := tuple(each for place, each in enumerate(new) if place not in kept):
        changes.append(Change(list_key, added, adds=True))
    return ListChanges(removed, changes)


def differences(key: str, old: Any, new: Any) -> list[Change]:
    """The fewest changes that turn a key's old value into the new one."""
    if old == new:
        return []
    if isinstance(PARAMETERS[key], Items):
        removed, changes = list_changes(key, old, new)
        if not removed and len(changes) <= _MOST_FOR_A_LIST:
            return changes
    return [Change(key, new)]
