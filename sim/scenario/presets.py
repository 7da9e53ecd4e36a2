"""The scenarios that ship with the program, and finding a scenario by name or path."""

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import MappingProxyType

from sim.errors import InputError
from sim.resources import resource_path
from sim.scenario.model import Scenario
from sim.scenario.toml_file import read_scenario

DEFAULT_PRESET = "facility"
ILLUSTRATIVE = "Only the buildings have real diseases. The other presets' numbers are illustrative."
_FIRST = (
    *("office-building", "school-building", "care-home-building", "dental-practice", "choir"),
    *("facility", "planet", "swarm", "earth-countries"),
)
# The gallery has better ones in their place. Programs can still load them.
_SUPERSEDED = ("office", "school", "care-home", "earth")


@cache
def presets() -> Mapping[str, Scenario]:
    """List the scenarios that come with the program.

    Returns:
        Every preset, by its name.
    """
    return MappingProxyType({name: _preset(name) for name in _names()})


@cache
def _names() -> list[str]:
    return sorted(file.stem for file in resource_path("presets").glob("*.toml"))


@cache
def _preset(name: str) -> Scenario:
    return read_scenario(resource_path("presets", f"{name}.toml"))


def gallery_presets() -> dict[str, Scenario]:
    """Those that the window offers, in its order."""
    names = (*(each for each in _FIRST if each in presets()), *presets())
    return {name: presets()[name] for name in names if name not in _SUPERSEDED}


def scenario_file(source: str | os.PathLike[str]) -> Path | None:
    """The file that `source` names, or None if it names a preset."""
    return None if isinstance(source, str) and source in _names() else Path(source)


def load_scenario(source: str | os.PathLike[str]) -> Scenario:
    """Open a preset or a scenario file.

    Args:
        source: The name of a preset, or the path of a TOML file.

    Returns:
        The scenario.

    Raises:
        InputError: There is no such preset or file, or the file is not a valid scenario.
    """
    path = scenario_file(source)
    if path is None:
        return _preset(str(source))
    if not path.suffix and not os.path.lexists(path):
        raise InputError(
            f'There is no preset or file "{source}". '
            f"Give the path of a .toml file or one of the presets: {', '.join(presets())}."
        )
    return read_scenario(path)
