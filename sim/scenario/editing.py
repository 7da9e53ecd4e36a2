"""Edits as a user means them: one change can call for another."""

from collections.abc import Mapping
from typing import Any

from sim.scenario.model import Scenario


def adding(scenario: Scenario, list_key: str, values: Mapping[str, object]) -> dict[str, Any]:
    """The changes that put one more item at the end of a list."""
    changes: dict[str, Any] = {list_key: [*scenario[list_key], values]}
    if list_key == "outbreaks" and not scenario.outbreaks:
        changes["population.infected"] = 0  # or the region would be lost among the random cases
    if list_key == "centres":
        changes["population.layout"] = "clusters"
    return changes


def removing(scenario: Scenario, item_key: str) -> dict[str, Any]:
    """The changes that take an item such as "policies.2" out of its list."""
    list_key, _, number = item_key.rpartition(".")
    items = list(scenario[list_key])
    del items[int(number) - 1]
    changes: dict[str, Any] = {list_key: items}
    if list_key == "centres" and not items:
        changes["population.layout"] = "uniform"
    return changes


def completed(scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, with those added without which they could only be refused."""
    added: dict[str, Any] = {}
    if changes.get("population.layout") == "clusters" and not scenario.centres:
        added["centres"] = [{"latitude": 30}]
    size = changes.get("population.size", scenario.population.size)
    births = changes.get("births.enabled", scenario.births.enabled)
    if births and isinstance(size, int) and size > scenario.births.cap:
        added["births.cap"] = 2 * size
    return {**changes, **{key: value for key, value in added.items() if key not in changes}}
