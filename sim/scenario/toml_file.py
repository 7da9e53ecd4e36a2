"""Scenario files: TOML with a format number."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from sim.errors import InputError
from sim.registry import rules_of, world_named
from sim.scenario.model import Scenario, scenario_from
from sim.scenario.nested import fill_in
from sim.scenario.parameters.parameter import Items
from sim.scenario.settings import PARAMETERS, SINGLE_KEYS, default_in, is_given, named_values_in
from sim.storage import read_text, write_bytes

FORMAT = 3
"""The newest. A scenario is saved in the oldest format that has all it needs."""
MOST_BYTES = 25_000_000
# tomlkit takes seconds over a megabyte, so it never gets to see the picture.
_PICTURE, _STAND_IN = re.compile(r"""(?<=['"])[A-Za-z0-9+/=]{4000,}(?=['"])"""), "P1CTURE" * 400


# Web pages and word processors leave spaces that look plain or do not show. Texts keep theirs.
_TEXT_OR_ODD_SPACE = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\\n])*"'
    r"|'''.*?'{3,5}|'[^'\n]*'|#[^\n]*"
    "|(?P<blank>[\xa0\u2000-\u200a\u202f\u205f\u3000])|(?P<unseen>[\u200b-\u200f\u2060\ufeff])",
    re.DOTALL,
)
_ODD_SPACE = re.compile("[\xa0\u2000-\u200f\u202f\u205f\u2060\u3000\ufeff]")


def _with_plain_spaces(text: str) -> str:
    if not _ODD_SPACE.search(text):
        return text
    return _TEXT_OR_ODD_SPACE.sub(
        lambda m: {"blank": " ", "unseen": ""}.get(m.lastgroup or "", m[0]), text
    )


def read_scenario(path: Path) -> Scenario:
    text = read_text(path, MOST_BYTES)
    try:
        return parse_scenario(text)
    except InputError as error:
        raise InputError(f"{path}: {error}", key=error.key, spot=error.spot) from None


def parse_scenario(text: str) -> Scenario:
    try:
        data = tomllib.loads(_with_plain_spaces(text))
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_problem(text, error)) from None
    if not data:
        raise InputError("The file is empty. Start from a preset and save that.")
    return stored_scenario(data, data.pop("format", None))


def stored_scenario(data: dict[str, Any], number: Any) -> Scenario:
    """From the tables of a file in some format. Without a number, it is the oldest that fits."""
    number = _format_of(data) if number is None else number
    _check_format(number)
    world = data.get("world")
    rules = world_named(world.get("kind") if isinstance(world, dict) else "").rules
    for key, value in rules.earlier_values.items():
        if number < PARAMETERS[key].since:
            fill_in(data, key, value)
    return scenario_from(data)


def _syntax_problem(text: str, error: Exception) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1].strip()[:80] if place else ""
    quoted = f" The line reads: {line}\n" if line else " "
    return (
        f"This is not valid TOML: {error}.{quoted}Write each setting once as key = value, "
        'with text in straight "quotes" and decimals with a point.'
    )


def _check_format(number: object) -> None:
    if isinstance(number, bool) or not isinstance(number, int | float) or not number >= 1:
        raise InputError(f"The format is not a version number. Write format = {FORMAT}.")
    if number > FORMAT:
        raise InputError(
            f"This file has format {number}, which is newer than the format {FORMAT} that this "
            "version reads. Update Outbreak Lab to open it."
        )


def scenario_to_toml(scenario: Scenario, earlier: str = "") -> str:
    """Every value that counts, keeping the comments and layout of an `earlier` text."""
    document, picture = tomlkit.parse(_PICTURE.sub(_STAND_IN, earlier)), scenario.picture.data
    if picture:
        stand_in = scenario.picture.model_copy(update={"data": _STAND_IN})
        scenario = scenario.model_copy(update={"picture": stand_in})
    document["format"] = 1
    for key in SINGLE_KEYS:
        section = key.rpartition(".")[0]
        if section and section not in document and _counts(scenario, key):
            document[section] = tomlkit.table()
        if not section or section in document:
            _write(document[section] if section else document, scenario, key)
    _number_the_format(document, scenario)
    return tomlkit.dumps(document).replace(_STAND_IN, picture)


def _number_the_format(document: Any, scenario: Scenario) -> None:
    """A key that an older format implies is left out of it, so that older releases can read it."""
    rules = rules_of(scenario)
    implied = {key: value for key, value in rules.earlier_values.items() if scenario[key] == value}
    for section, name in (key.split(".") for key in implied):
        del document[section][name]
    document["format"] = max(rules.format_for(scenario), _format_of(document))
    for key in implied:
        if document["format"] >= PARAMETERS[key].since:
            _write(document[key.split(".")[0]], scenario, key)


def _format_of(table: Mapping[str, Any], prefix: str = "") -> int:
    """The oldest format that has all of a table's keys."""
    formats = [1]
    for name, value in table.items():
        key = prefix + name
        formats += [PARAMETERS[key].since] if key in PARAMETERS else []
        if isinstance(value, Mapping):
            formats.append(_format_of(value, f"{key}."))
        elif isinstance(value, list):
            formats += [
                _format_of(each, f"{key}.1.") for each in value if isinstance(each, Mapping)
            ]
    return max(formats)


def _counts(scenario: Scenario, key: str) -> bool:
    """A value that is not used now is still kept if it was changed: it may be used again."""
    changed, rules = scenario[key] != default_in(scenario, key), rules_of(scenario)
    if key in named_values_in(scenario):
        return is_given(scenario, key)  # so that another name in the file gives another disease
    if key == "disease.fixed":
        return False  # in a file, a value is fixed by being there
    if PARAMETERS[key].since > rules.since and re.match("policies|measures|advice|rooms", key):
        return bool(changed)  # so that a file stays in an older format unless it needs the key
    searching = scenario.genes or not key.startswith("search.")
    return bool(changed or (scenario.uses(key) and scenario[key] not in ((), "") and searching))


def _write(table: Any, scenario: Scenario, key: str) -> None:
    name, value = key.rpartition(".")[2], scenario[key]
    if name not in table and not _counts(scenario, key):
        return
    if (key in named_values_in(scenario) or key == "disease.fixed") and not _counts(scenario, key):
        del table[name]
        return
    if not (isinstance(PARAMETERS[key], Items) and value):
        if name not in table or table[name] != _as_written(value):
            table[name] = _as_written(value)
        return
    if rewritten := len(table.get(name, ())) != len(value):
        table.pop(name, None)
        items = tomlkit.aot()
        for _ in value:
            items.append(tomlkit.table())
        table[name] = items
    names = PARAMETERS.of_item(key)
    for number, item in enumerate(table[name], start=1):
        for inner in names:
            _write(item, scenario, f"{key}.{number}.{inner}")
        if rewritten and number < len(value):
            item.add(tomlkit.nl())


def _as_written(value: object) -> object:
    if isinstance(value, tuple):
        return [_as_written(part) for part in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario as a TOML file. If it replaces one, the comments in that are kept.

    Args:
        scenario: What to save.
        path: The file.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
    """
    path = Path(path)
    text = _edited_in_place(scenario, path) or scenario_to_toml(scenario)
    write_bytes(path, text.encode())


def _edited_in_place(scenario: Scenario, path: Path) -> str | None:
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file can raise
        return None
    try:
        earlier = _with_plain_spaces(read_text(path, MOST_BYTES))
        parse_scenario(earlier)
        text = scenario_to_toml(scenario, earlier)
        # The values matter more than the comments, so prove that they survived the edit.
        return text if parse_scenario(text) == scenario else None
    except (InputError, TOMLKitError):
        return None
