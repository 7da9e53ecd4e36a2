"""Where the rest of the program finds a scenario's world. `sim/worlds/world.py` says what one is.

Every layer may import this, so it imports the worlds' types for the type checker alone.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sim.scenario.edits.editor import Editor
    from sim.scenario.rules import Rules
    from sim.scenario.settings import Settings
    from sim.worlds.engine import Engine
    from sim.worlds.outputs import Outputs
    from sim.worlds.world import World

DEFAULT_WORLD = "facility"
WORLDS: dict[str, World] = {}
"""By their kinds. `register` fills it."""
WORLD_LABELS: dict[str, str] = {}
"""The choices for the key world.kind."""


def world_named(kind: object) -> World:
    """For a kind that has yet to be validated. Until it is refused, a wrong one is the default."""
    return WORLDS.get(str(kind).strip().lower()) or WORLDS[DEFAULT_WORLD]


def world_of(scenario: Settings) -> World:
    return WORLDS[scenario.world.kind]


def rules_of(scenario: Settings) -> Rules:
    return world_of(scenario).rules


def editor_of(scenario: Settings) -> Editor:
    return world_of(scenario).editor


def engine_of(scenario: Settings) -> Engine:
    return world_of(scenario).engine


def outputs_of(scenario: Settings) -> Outputs:
    return world_of(scenario).outputs
