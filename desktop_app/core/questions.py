"""What the user is asked about an edit."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from sim.scenario.edit import Edit


class Whereabouts(NamedTuple):
    """A question with a list to choose from for each of some places."""

    question: str
    detail: str
    options: Mapping[str, str]
    """Each destination, with its words."""
    likeliest: Mapping[str, str]
    """For each row's label, the destination that is chosen at first."""
    verb: str
    edit_for: Callable[[Mapping[str, str]], Edit]
    """It takes the destination of each row."""
    picture: QWidget | None = None
    """It shows the destinations, beside the lists."""


def in_brief(sentences: tuple[str, ...], most: int = 8) -> str:
    if len(sentences) > most + 1:
        sentences = (*sentences[:most], f"The same goes for {len(sentences) - most} more.")
    return "\n".join(sentences)
