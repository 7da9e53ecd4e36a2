"""What a world adds to the user's edits. The defaults add nothing."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from sim.scenario.references.matching import Matches
from sim.scenario.settings import Settings

if TYPE_CHECKING:
    from sim.scenario.model import Scenario


class Editor:
    untitled = "Untitled"
    """The name of a preset that has been changed into this world."""

    def starting_values(self, earlier: Scenario) -> dict[str, object]:
        """What a scenario of another world needs, to become one of this."""
        return {}

    def needed_by(self, scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, object]:
        """The further changes without which some would be refused or do something else."""
        return {}

    def new_item(self, scenario: Scenario, list_key: str) -> dict[str, object]:
        """The values of a list's new item, where the usual ones do not suit."""
        return {}

    def needed_by_item(self, scenario: Scenario, list_key: str) -> dict[str, object]:
        """The changes to other keys that a list's new item calls for."""
        return {}

    def parts_of(self, scenario: Scenario, item_key: str) -> Mapping[str, list[int]]:
        """By their lists, the places of the items that are not the same without this one."""
        return {}

    def moved_with(self, scenario: Settings, item_key: str, new: Any) -> dict[str, float]:
        """The changes to whatever stands in a part of the plan that is moved or resized."""
        return {}

    def followed(
        self, matches: Matches, after: Scenario, *, tried: bool
    ) -> tuple[Scenario, list[str]]:
        """The edited scenario with the world's own references followed, and what that loses.

        If `tried`, there is time to check that what was followed still works.
        """
        return after, []

    def refreshed(self, edited: Scenario, before: Scenario) -> Scenario:
        """In the window: with values that are only examples brought up to date."""
        return edited
