"""How a kind of policy is declared. Each family of worlds lists its own kinds."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple


class PolicyKind(NamedTuple):
    id: int
    """It picks the random numbers that decide who complies. Never change or reuse one."""
    label: str
    help: str
    colour: tuple[str, str]
    """On a light ground, and on a dark one."""
    effects: Callable[[Any], Any]
    """From a policy to what it does, in the terms of its family's engine."""
    keys: tuple[str, ...] = ()
    """The values of a policy that it uses, besides those that all kinds share."""


# Both families have these two, each with effects of its own.
MASKS_POLICY = partial(
    PolicyKind,
    id=3,
    label="Masks",
    help="Those who comply are less likely to catch it and, in a building, to pass it on.",
    colour=("#00838F", "#4DD0E1"),
)
VACCINATION_POLICY = partial(
    PolicyKind,
    id=4,
    label="Vaccination",
    help="Susceptible people who comply become immune for good.",
    colour=("#4B3FA6", "#8F84F0"),
)


def kinds_using(kinds: Mapping[str, PolicyKind], key: str) -> dict[str, tuple[str, ...]]:
    """The condition under which one of a policy's values is used."""
    return {".kind": tuple(name for name, kind in kinds.items() if key in kind.keys)}


def labels_of(kinds: Mapping[str, PolicyKind]) -> dict[str, str]:
    return {name: kind.label for name, kind in kinds.items()}
