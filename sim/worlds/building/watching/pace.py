"""When a building is lively, and when it is night or weekend there."""

import numpy as np

from sim.scenario.derived import hours_per_step, last_step
from sim.scenario.model import Scenario
from sim.scenario.parameters.week import HOURS_PER_WEEK
from sim.worlds.building.engine.layout import building_layout
from sim.worlds.building.engine.timetable import ACTIVITY_NUMBERS

_LIVELY_SHARE = 0.15  # of the most who are ever there and awake
_QUIET_PACE = 25


class PlaybackPace:
    def __init__(self, scenario: Scenario) -> None:
        stays = building_layout(scenario).timetable.stays
        stays = stays[(stays["place"] >= 0) & (stays["activity"] != ACTIVITY_NUMBERS["sleeping"])]
        edges = np.concatenate((stays["start"], stays["end"]))
        self._times = np.union1d(edges, [0, HOURS_PER_WEEK])
        changes = np.repeat([1, -1], stays.size)
        awake = np.bincount(np.searchsorted(self._times, edges), changes, self._times.size).cumsum()
        lively = awake[:-1] >= _LIVELY_SHARE * awake.max()
        # An hour of the week takes this long to watch, so a quiet one passes quickly.
        watched = np.diff(self._times) * np.where(lively, 1, 1 / _QUIET_PACE)
        self._watched = np.concatenate(([0], watched.cumsum()))
        self._hours_per_step = hours_per_step(scenario)
        busy = self._times[np.argmax(awake >= 0.8 * awake.max())] + 0.25
        self.busy_step = min(round(float(busy) / self._hours_per_step), last_step(scenario))
        """One early in the first week, with most people there."""

    def step_after(self, step: int, steps: int) -> int:
        """Where playback gets to in the time that so many lively steps take."""
        week, hour = divmod(step * self._hours_per_step, HOURS_PER_WEEK)
        watched = float(np.interp(hour, self._times, self._watched)) + steps * self._hours_per_step
        further, watched = divmod(watched, float(self._watched[-1]))
        hours = (week + further) * HOURS_PER_WEEK + np.interp(watched, self._watched, self._times)
        return max(round(float(hours) / self._hours_per_step), step + steps)
