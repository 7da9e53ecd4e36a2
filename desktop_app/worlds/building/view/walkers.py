"""People on their way between two seats. In the run they are there at once; this is for the eye."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from desktop_app.runs.watched_run import Snapshot
from desktop_app.worlds.building.watched import rooms_in
from sim import Frame
from sim.arrays import Floats
from sim.scenario.parameters.parameter import Point
from sim.worlds.building.watching.walks import Walks

WALK_SECONDS = 0.45
_MOST_SETTING_OFF = 400
_LONGEST_LEAP_HOURS = 3


class _Walk(NamedTuple):
    began: float
    corners: Floats
    shares: Floats
    """Of the whole way, at each corner."""
    state: int


class Walkers:
    def __init__(self) -> None:
        self._walks: dict[int, _Walk] = {}
        self._ways: Walks | None = None
        self._shown: Snapshot | None = None

    def __bool__(self) -> bool:
        return bool(self._walks)

    def follow(self, snapshot: Snapshot, seconds: float) -> None:
        """Set off those who are somewhere else than in the last snapshot."""
        before, self._shown = self._shown, snapshot
        if before is None or before.scenario is not snapshot.scenario:
            self._ways = None
        rooms, earlier = rooms_in(snapshot), rooms_in(before)
        same_run = before and before.scenario is snapshot.scenario
        is_soon = rooms and earlier and 0 <= rooms.hours - earlier.hours <= _LONGEST_LEAP_HOURS
        if not (before and same_run and rooms and earlier and is_soon):
            self._walks.clear()
            return
        was, now = _places(before.frame), _places(snapshot.frame)
        moved = [each for each in was.keys() | now.keys() if was.get(each) != now.get(each)]
        states = dict(zip(before.frame.ids.tolist(), before.frame.states.tolist(), strict=True))
        for agent in moved if len(moved) <= _MOST_SETTING_OFF else ():
            self._ways = self._ways or Walks(snapshot.scenario)
            self._walks.pop(agent, None)
            corners = np.array(self._ways.way(was.get(agent), now.get(agent))).reshape(-1, 2)
            lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1).cumsum()
            if lengths.any():
                shares = np.concatenate(([0], lengths / lengths[-1]))
                self._walks[agent] = _Walk(seconds, corners, shares, states.get(agent, 0))

    def frame_at(self, frame: Frame, seconds: float) -> Frame:
        """The frame with the walkers where they have got to, and with those who are leaving."""
        self._walks = {a: w for a, w in self._walks.items() if seconds < w.began + WALK_SECONDS}
        if not self._walks:
            return frame
        leaving = sorted(self._walks.keys() - set(frame.ids.tolist()))
        ids = np.concatenate((frame.ids, leaving)).astype(np.uint32)
        states = np.concatenate((frame.states, [self._walks[each].state for each in leaving]))
        positions = np.vstack((frame.positions, np.zeros((len(leaving), 2), np.float32)))
        for row, agent in enumerate(ids.tolist()):
            if walk := self._walks.get(agent):
                share = (seconds - walk.began) / WALK_SECONDS
                positions[row] = [np.interp(share, walk.shares, axis) for axis in walk.corners.T]
        return replace(frame, ids=ids, positions=positions, states=states.astype(np.uint8))


def _places(frame: Frame) -> dict[int, Point]:
    return {
        a: (x, y) for a, (x, y) in zip(frame.ids.tolist(), frame.positions.tolist(), strict=True)
    }
