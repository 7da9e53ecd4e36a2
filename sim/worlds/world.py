"""What a world is to the rest of the program. docs/architecture.md has a whole example."""

from dataclasses import dataclass, field

from sim.registry import WORLD_LABELS, WORLDS
from sim.results.quantities import declare
from sim.scenario.edits.editor import Editor
from sim.scenario.rules import Rules
from sim.worlds.engine import Engine
from sim.worlds.outputs import Outputs


@dataclass(frozen=True, eq=False)
class World:
    """Each part is a class with defaults. A world that needs something else overrides a method."""

    kind: str
    """The value of the key world.kind."""
    family: str
    """Worlds of one family share their policies, and their results can be compared."""
    engine: Engine
    rules: Rules = field(default_factory=Rules)
    editor: Editor = field(default_factory=Editor)
    outputs: Outputs = field(default_factory=Outputs)


def register(world: World) -> None:
    WORLDS[world.kind], WORLD_LABELS[world.kind] = world, world.kind.capitalize()
    declare(each for page in world.outputs.pages.values() for each in page)
