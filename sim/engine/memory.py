"""Refusing at once a scenario that would run the computer out of memory."""

import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import psutil

from sim.engine.agents import bytes_per_agent
from sim.engine.states import tally_size
from sim.errors import problem_with
from sim.scenario.derived import (
    by_country,
    groups_of,
    has_births,
    has_local_policies,
    has_plan,
    is_building,
    last_step,
    most_agents,
)
from sim.scenario.model import Scenario
from sim.scenario.stages import stages_of

# For each agent, besides its own arrays: the grid and scratch; in a swarm, pairs with obstacles.
_FOR_THE_WORLD = {"facility": 50, "planet": 54, "swarm": 20_000}
_FOR_BIRTHS = _FOR_GROUPS = 20
_FOR_A_PLAN, _FOR_COUNTRIES, _FOR_LOCAL_POLICIES = 32, 120, 8
_COUNTRIES_CURVES = 1_600_000
_FOR_A_BUILDING = 20_000  # with some twenty stays a day
_BYTES_BESIDES = 1_000_000
_CGROUPS, _OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
# For versions 2 and 1 of cgroups: the folder, the limit, the use, and the part that can be freed.
_CGROUP_FILES = (
    ("", "memory.max", "memory.current", "inactive_file"),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


def bytes_per_run(scenario: Scenario) -> int:
    """An upper bound, at any radius."""
    if is_building(scenario):
        return most_agents(scenario) * _FOR_A_BUILDING + 5 * _BYTES_BESIDES
    each = bytes_per_agent(scenario) + _FOR_THE_WORLD[scenario.world.kind]
    each += _FOR_BIRTHS * has_births(scenario)
    each += _FOR_GROUPS * bool(groups_of(scenario)) + _FOR_A_PLAN * has_plan(scenario)
    each += _FOR_COUNTRIES * by_country(scenario) + _FOR_LOCAL_POLICIES * has_local_policies(
        scenario
    )
    return most_agents(scenario) * each + _BYTES_BESIDES + _COUNTRIES_CURVES * by_country(scenario)


def runs_that_fit(scenario: Scenario) -> int:
    """How many runs fit in memory at once: at least one, or this raises an InputError."""
    free, needed, size = _free_bytes(), bytes_per_run(scenario), most_agents(scenario)
    if needed > free:
        raise problem_with(
            "births.cap" if has_births(scenario) else "population.size",
            f"{size:,} agents need about {needed / 1e9:.1f} GB of memory, and "
            f"{free / 1e9:.1f} GB are free. Use at most {size * free // needed:,} agents.",
        )
    if by_country(scenario) and scenario.run.replicates > (most := free // _COUNTRIES_CURVES):
        raise problem_with(
            "run.replicates", f"The countries' curves of only {most:,} runs fit in memory."
        )
    # Where the counts never settle, every step of every run is a row to keep.
    if stages_of(scenario.disease.model).returns or has_births(scenario):
        steps, runs = last_step(scenario), scenario.run.replicates
        if (curves := steps * runs * (tally_size(scenario) + 2) * 8) > free:
            raise problem_with(
                "run.duration",
                f"The curves of {runs} runs of {steps:,} steps need about {curves / 1e9:.1f} GB of "
                f"memory, and {free / 1e9:.1f} GB are free. Use shorter or fewer runs.",
            )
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
