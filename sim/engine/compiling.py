"""Getting the engine ready.

No process waits for another. If two compile the same kernel, both write the same file, atomically.
"""

import threading
from pathlib import Path
from typing import Protocol

from sim.engine.simulation import Simulation
from sim.errors import InputError
from sim.registry import WORLDS, engine_of
from sim.scenario.model import Scenario
from sim.storage import prepare_folder


class Variant(Protocol):
    """One of the forms in which a world's kernels are compiled."""

    @property
    def name(self) -> str: ...

    def small_scenarios(self) -> list[Scenario]:
        """Starting the first compiles what any run needs, and running the others all the rest."""


_compiling = threading.Lock()
_loaded: set[Variant] = set()


def all_variants() -> dict[Variant, str]:
    """Each with its family. A newcomer is likely to want the first of every family soonest."""
    numbered = [
        (place, variant, world.family)
        for world in WORLDS.values()
        for place, variant in enumerate(world.engine.variants)
    ]
    return {variant: family for _, variant, family in sorted(numbered, key=lambda each: each[0])}


def is_compiling() -> bool:
    return _compiling.locked()


def kernels_are_ready(scenario: Scenario) -> bool:
    variant = engine_of(scenario).variant_of(scenario)
    return variant is None or variant in _loaded


def compile_kernels(scenario: Scenario) -> None:
    """Load or compile, on the calling thread, the kernels that a scenario needs."""
    if not kernels_are_ready(scenario):
        with _compiling:
            if (variant := engine_of(scenario).variant_of(scenario)) and variant not in _loaded:
                Simulation(variant.small_scenarios()[0])
                _loaded.add(variant)


def compile_ahead(variant: Variant) -> None:
    """Compile all that a variant's runs can come to need, and list its kernels in the cache."""
    from sim.engine.kernels.cache import list_kernels_in_use  # imported late: it loads numba

    first, *others = variant.small_scenarios()
    compile_kernels(first)
    for each in others:
        Simulation(each).advance(2)
    list_kernels_in_use(_listing(variant))


def uncompiled() -> list[Variant]:
    """Those of which the cache may lack a sound kernel for this processor."""
    from sim.engine.kernels.cache import complete_listings  # imported late: it loads numba

    complete = complete_listings([_listing(each) for each in all_variants()])
    return [each for each in all_variants() if _listing(each) not in complete]


def can_keep_kernels() -> bool:
    from sim.engine.kernels.cache import keeps_kernels  # imported late: it loads numba

    try:
        for folder in {_listing(each).parent for each in all_variants()}:
            prepare_folder(folder)
    except InputError:
        return False
    return keeps_kernels()


def _listing(variant: Variant) -> Path:
    from sim.engine.kernels.folders import kernel_folder  # imported late: it loads numba

    return kernel_folder(all_variants()[variant]) / f"{variant.name.replace(' ', '-')}.kernels"
