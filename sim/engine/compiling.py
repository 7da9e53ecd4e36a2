"""Getting the engine ready.

No process waits for another. If two compile the same kernel, both write the same file, atomically.
"""

import threading
from pathlib import Path

from sim.engine.simulation import Simulation
from sim.engine.variants import VARIANTS, Variant, variant_of
from sim.errors import InputError
from sim.scenario.model import Scenario
from sim.storage import prepare_folder

_compiling = threading.Lock()
_loaded: set[Variant] = set()


def is_compiling() -> bool:
    return _compiling.locked()


def kernels_are_ready(scenario: Scenario) -> bool:
    return variant_of(scenario) in _loaded


def compile_kernels(scenario: Scenario) -> None:
    """Load or compile, on the calling thread, the kernels that a scenario needs."""
    if (variant := variant_of(scenario)) not in _loaded:
        with _compiling:
            if variant not in _loaded:
                Simulation(variant.small_scenario())
                _loaded.add(variant)


def compile_ahead(variant: Variant) -> None:
    """Compile all that a variant's runs can come to need, and list its kernels in the cache."""
    from sim.engine.kernels.cache import list_kernels_in_use  # imported late: it loads numba

    compile_kernels(small := variant.small_scenario())
    if variant.world in ("facility", "planet") and not variant.freezes:
        # A run drops the agents who are immune, and that has kernels of its own.
        mostly_immune = {"population.size": 200, "population.susceptible_share": 0.1}
        Simulation(small.with_values(mostly_immune)).advance(2)
    list_kernels_in_use(_listing(variant))


def uncompiled() -> list[Variant]:
    """Those of which the cache may lack a sound kernel for this processor."""
    from sim.engine.kernels.cache import complete_listings  # imported late: it loads numba

    complete = complete_listings([_listing(each) for each in VARIANTS])
    return [each for each in VARIANTS if _listing(each) not in complete]


def can_keep_kernels() -> bool:
    from sim.engine.kernels.cache import keeps_kernels  # imported late: it loads numba

    try:
        for folder in {_listing(each).parent for each in VARIANTS}:
            prepare_folder(folder)
    except InputError:
        return False
    return keeps_kernels()


def _listing(variant: Variant) -> Path:
    from sim.engine.kernels.folders import kernel_folder  # imported late: it loads numba

    return kernel_folder(variant.world == "building") / f"{variant.name.replace(' ', '-')}.kernels"
