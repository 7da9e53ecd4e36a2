"""A building's run as the views need it. It lives on the playback's thread."""

import threading
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from desktop_app.runs.watched_run import Snapshot, WatchedRun
from sim.arrays import Floats
from sim.scenario.group_sizes import sizes_of
from sim.worlds.building.watching.pace import PlaybackPace
from sim.worlds.building.watching.replay import PersonRecord, Replay
from sim.worlds.building.watching.room_air import Day

BUSY, FIRST_EXPOSURE = -1, -2
"""In place of a step: when most people are first there, and when somebody infectious first is."""


@dataclass(frozen=True, eq=False)
class Rooms:
    """A building's rooms: the whole day, and the time in it."""

    day: Day
    hours: float

    def now(self, levels: Floats) -> Floats:
        """The row of one of the day's tables that holds just now."""
        return np.asarray(levels[np.searchsorted(self.day.times, self.hours, "right") - 1])


@dataclass(frozen=True, kw_only=True)
class BuildingSnapshot(Snapshot):
    rooms: Rooms
    record: PersonRecord | None
    """Of the person who is inspected."""


def rooms_in(snapshot: Snapshot | None) -> Rooms | None:
    """None until a building's run has started."""
    return snapshot.rooms if isinstance(snapshot, BuildingSnapshot) else None


class WatchedBuilding(WatchedRun):
    own_trail_points = 0
    _run: Replay

    @cached_property
    def _pace(self) -> PlaybackPace:
        return PlaybackPace(self._scenario)

    def step_after(self, steps: int) -> int:
        return self._pace.step_after(self.step, steps)

    def go_to(self, step: int, cancel: threading.Event) -> None:
        if step < 0:
            exposure = self._run.first_exposure() if step == FIRST_EXPOSURE else None
            step = self._pace.busy_step if exposure is None else exposure
        super().go_to(step, cancel)

    def snapshot(self) -> Snapshot:
        run, seen, groups = self._run, super().snapshot(), self._scenario.groups
        if any(each.stay_minutes for each in groups):
            visitors = seen.frame.ids >= sum(sizes_of(groups, visitors=False).values())
            seen = replace(seen, extra_counts=(("Visitors here", int(visitors.sum())),))
        record = run.whereabouts(seen.inspection.id) if seen.inspection else None
        fields: dict[str, Any] = vars(seen) | {"whole_run": run.whole}
        return BuildingSnapshot(**fields, rooms=Rooms(run.day(), run.hours), record=record)
