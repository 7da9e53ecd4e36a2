"""Finding a declaration by its key, and saying what is wrong with a key that has none."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, get_args

from sim.errors import InputError
from sim.scenario.parameters.parameter import Items, Parameter, Section

ANY_ITEM = "N"
"""Stands for an item's number in the key of a declaration, as in "policies.N.start"."""


@lru_cache(maxsize=4096)
def declared_key(key: str) -> str:
    return re.sub(r"\.[1-9][0-9]{0,5}(?=\.|$)", f".{ANY_ITEM}", key)


class Catalogue(Mapping[str, Parameter]):
    """Every declaration under a section, by key."""

    def __init__(self, root: type[Section]) -> None:
        self._parameters: dict[str, Parameter] = {}
        self._defaults: dict[str, Any] = {}
        self._collect(root, "")
        self._sections = sorted({key.partition(".")[0] for key in self if "." in key})

    def __getitem__(self, key: str) -> Parameter:
        return self._parameters[declared_key(key)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._parameters)

    def __len__(self) -> int:
        return len(self._parameters)

    def named(self, key: str) -> Parameter:
        """The declaration of a key that a user wrote."""
        if key not in self or ANY_ITEM in key.split("."):
            raise self.unknown(key)
        return self[key]

    def default(self, key: str) -> Any:
        """In a world that has none of its own."""
        return self._defaults[declared_key(key)]

    def of_item(self, list_key: str) -> list[str]:
        """The names of the values in each item of a list."""
        prefix = f"{declared_key(list_key)}.{ANY_ITEM}."
        names = (key.removeprefix(prefix) for key in self if key.startswith(prefix))
        return [name for name in names if "." not in name]

    def unknown(self, key: str) -> InputError:
        wanted = declared_key(key.lower())
        section, _, name = wanted.rpartition(".")
        close = get_close_matches(wanted, sorted({*self, *self._sections}), n=1, cutoff=0.8)
        elsewhere = [known for known in self if known.rpartition(".")[2] == name]
        siblings = [known for known in self if known.startswith(f"{section or name}.")]
        guesses = [guess for guess in close if guess != key] or elsewhere[:3]
        if guesses:
            remedy = f"Did you mean {' or '.join(guesses)}?"
        elif siblings:
            remedy = f"Use one of {', '.join(siblings)}."
        else:
            remedy = f"Keys belong to one of the sections {', '.join(self._sections)}."
        number = re.search(r"\.[1-9][0-9]*\.", key)
        remedy = remedy.replace(f".{ANY_ITEM}.", number[0] if number else ".1.")
        return InputError(f'Unknown key "{key[:80]}". {remedy}', key=key)

    def _collect(self, section: type[Section], prefix: str) -> None:
        for name, field in section.model_fields.items():
            key = prefix + name
            if not field.metadata:
                self._collect(type(field.default), f"{key}.")
                continue
            declared = field.metadata[0]
            self._parameters[key] = replace(declared, group=declared.group or section.form_group)
            self._defaults[key] = field.default
            if isinstance(field.metadata[0], Items):
                self._collect(get_args(field.annotation)[0], f"{key}.{ANY_ITEM}.")
