"""Refusing at once a scenario that would run the computer out of memory."""

import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import psutil

from sim.errors import problem_with
from sim.registry import engine_of
from sim.scenario.derived import has_births, most_agents
from sim.scenario.model import Scenario

_CGROUPS, _OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
# For versions 2 and 1 of cgroups: the folder, the limit, the use, and the part that can be freed.
_CGROUP_FILES = (
    ("", "memory.max", "memory.current", "inactive_file"),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


def runs_that_fit(scenario: Scenario) -> int:
    """How many runs fit in memory at once: at least one, or this raises an InputError."""
    engine = engine_of(scenario)
    free, needed, size = _free_bytes(), engine.bytes_per_run(scenario), most_agents(scenario)
    if needed > free:
        raise problem_with(
            "births.cap" if has_births(scenario) else "population.size",
            f"{size:,} agents need about {needed / 1e9:.1f} GB of memory, and "
            f"{free / 1e9:.1f} GB are free. Use at most {size * free // needed:,} agents.",
        )
    engine.check_memory(scenario, free)
    return free // needed


def _free_bytes() -> int:
    return _free_bytes_in(int(time.monotonic()))


@lru_cache(maxsize=1)
def _free_bytes_in(_second: int) -> int:
    """Asking takes a tenth as long as a small run."""
    return min([int(psutil.virtual_memory().available), *_room_in_containers()])


def _room_in_containers() -> list[int]:
    """What Linux's control groups leave this process, at each level that has a limit."""
    own, rooms = {Path()}, []
    with suppress(OSError):
        own |= {Path(line.split(":")[-1].lstrip("/")) for line in _OWN_CGROUPS.read_text().split()}
    for level in own.union(*(each.parents for each in own)):
        for base, limit, use, freeable in _CGROUP_FILES:
            folder = _CGROUPS / base / level
            with suppress(OSError, ValueError):  # no such level, or "max" for no limit
                room = int((folder / limit).read_text()) - int((folder / use).read_text())
                with suppress(OSError, ValueError):
                    words = (folder / "memory.stat").read_text().split()
                    room += int(words[words.index(freeable) + 1])
                rooms.append(max(room, 0))
    return rooms
