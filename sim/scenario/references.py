"""Where a scenario uses the name of a room, a zone or a group."""

from collections.abc import Iterator
from typing import Any

from sim.scenario.model import Scenario
from sim.scenario.parameter import Items, Reference
from sim.scenario.settings import PARAMETERS


def names_in(value: str | tuple[str, ...]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else value


def references_to(scenario: Scenario, list_key: str, name: str) -> list[str]:
    """The keys whose values name an item of a list."""

    def keys_within(outer: str) -> Iterator[str]:
        for inner in PARAMETERS.of_item(outer):
            each = PARAMETERS[f"{outer}.1.{inner}"]
            for number in range(len(scenario[outer]) * isinstance(each, Items | Reference)):
                key = f"{outer}.{number + 1}.{inner}"
                yield from keys_within(key) if isinstance(each, Items) else [key]

    lists = ("groups", "mixing", "policies", "measures")
    return [
        key
        for key in ("population.first_group", *(key for each in lists for key in keys_within(each)))
        if list_key in getattr(PARAMETERS[key], "among", ()) and name in names_in(scenario[key])
    ]


def renaming(scenario: Scenario, list_key: str, old: str, new: Any) -> dict[str, Any]:
    """The changes that make every use of a name follow it."""
    changes: dict[str, Any] = {}
    for key in references_to(scenario, list_key, old):
        names = [new if name == old else name for name in names_in(scenario[key])]
        changes[key] = names if len(set(names)) > 1 else new
    before, after = (f"{list_key}.{name}." for name in (old, new))
    for number, measure in enumerate(scenario.measures, start=1):
        if any(each.startswith(before) for each in measure.changes):
            changes[f"measures.{number}.changes"] = [
                after + text.removeprefix(before) if text.startswith(before) else text
                for text in measure.changes
            ]
    return changes
