"""Where a scenario uses the name of a room, a zone, a group, a region or an air handler."""

from collections.abc import Iterator, Mapping
from typing import Any

from sim.scenario.parameters.parameter import Items, Reference
from sim.scenario.settings import PARAMETERS, Settings

NAMED_LISTS = ("rooms", "zones", "groups", "regions", "air_handlers")


def names_in(value: str | tuple[str, ...]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else value


def references_to(scenario: Settings, list_key: str, name: str) -> list[str]:
    """The keys whose values name an item of a list."""

    def keys_within(outer: str) -> Iterator[str]:
        for inner in PARAMETERS.of_item(outer):
            declared = PARAMETERS[f"{outer}.1.{inner}"]
            if isinstance(declared, Items | Reference):
                for number in range(1, len(scenario[outer]) + 1):
                    key = f"{outer}.{number}.{inner}"
                    yield from keys_within(key) if isinstance(declared, Items) else [key]

    lists = (
        ["rooms"] if list_key == "air_handlers" else ["groups", "mixing", "policies", "measures"]
    )
    singles = "population.first_group", "advice.protect"
    return [
        key
        for key in (*singles, *(key for each in lists for key in keys_within(each)))
        if list_key in getattr(PARAMETERS[key], "among", ()) and name in names_in(scenario[key])
    ]


def renaming(scenario: Settings, new_names: Mapping[tuple[str, str], Any]) -> dict[str, Any]:
    """The changes that make every use of some names follow them. Each goes by its list and name."""
    changes: dict[str, Any] = {}
    for (list_key, old), new in new_names.items():
        for key in references_to(scenario, list_key, old):
            names = changes.setdefault(key, list(names_in(scenario[key])))
            for place, name in enumerate(names_in(scenario[key])):
                if name == old:
                    names[place] = new
    # A name that is there twice gets two shares of the people.
    return {
        key: names if any(each != names[0] for each in names) else names[0]
        for key, names in changes.items()
    }


def with_names_followed(scenario: Settings, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, and where one gives an item a new name, that name wherever the old one was."""
    new_names = {}
    for key, new in changes.items():
        list_key, _, rest = key.partition(".")
        number = rest.removesuffix(".name")
        if list_key in NAMED_LISTS and list_key not in changes and number.isdecimal():
            items = scenario[list_key]
            if 0 < int(number) <= len(items) and (old := items[int(number) - 1].name):
                new_names[list_key, old] = new
    followed = {
        key: value
        for key, value in renaming(scenario, new_names).items()
        if not any(f"{key}.".startswith(f"{given}.") for given in changes)
    }
    return {**changes, **followed}
