"""The ways that people are drawn to walk. They take no time, and carry no risk."""

import heapq
import math
from collections import defaultdict
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np
import shapely

from sim.scenario.geometry import extent_of, floors_of, uncut_walls
from sim.scenario.model import Scenario
from sim.scenario.parameters.parameter import Point
from sim.worlds.building.engine.layout import building_layout

_CLEARANCE, _GROUNDS, _HAIR = 0.3, 2, 0.02


class Walks:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._floors = scenario, floors_of(scenario)
        self._outdoors = len(scenario.rooms)
        self._doors: dict[int, list[tuple[int, Point]]] = defaultdict(list)
        sides = building_layout(scenario).doors.tolist()
        for (one, other), door in zip(sides, scenario.doors, strict=True):
            if one != other:
                self._doors[one].append((other, (door.x, door.y)))
                self._doors[other].append((one, (door.x, door.y)))
        self.way = lru_cache(maxsize=20_000)(self._way)
        self._floor = lru_cache(maxsize=None)(self._find_floor)

    def _way(self, start: Point | None, end: Point | None) -> tuple[Point, ...]:
        """The corners of a walk, where None is away. There are none if no doors lead there."""
        if start is None:
            return self.way(end, None)[::-1] if end else ()
        first, goal = self._room(start), self._room(end) if end else self._outdoors
        ties, reached = count(), set()
        pending: list[tuple[float, int, int, tuple[tuple[int, Point], ...]]]
        pending = [(0, next(ties), first, ((first, start),))]
        while pending:
            length, _, room, legs = heapq.heappop(pending)
            if room == goal:
                points = [point for _, point in legs] + ([end] if end else [])
                corners = [start]
                for (within, here), there in zip(legs, points[1:], strict=False):
                    corners += self._across(within, here, there)
                return tuple(corners) if len(corners) > 1 else ()
            for other, door in self._doors[room] if room not in reached else ():
                further = length + math.dist(legs[-1][1], door)
                heapq.heappush(pending, (further, next(ties), other, (*legs, (other, door))))
            reached.add(room)
        return ()

    def _room(self, point: Point) -> int:
        return int(self._floors.rooms_at(np.array([point]))[0])

    def _find_floor(self, room: int) -> tuple[Any, list[Point]]:
        """Where one may walk in a room, and the corners that one may have to go round."""
        if room == self._outdoors:
            grounds = shapely.box(0, 0, *extent_of(self._scenario)).buffer(
                _GROUNDS, join_style="mitre"
            )
            floor = grounds.difference(shapely.union_all(self._floors.shapes))
        else:
            floor = self._floors.shapes[room]
        walls = shapely.multilinestrings(uncut_walls(self._scenario.walls, ()).reshape(-1, 2, 2))
        floor = floor.difference(walls.buffer(2 * _HAIR, cap_style="flat"))
        corners = shapely.get_coordinates(floor.buffer(-_CLEARANCE, join_style="mitre"))
        floor = floor.buffer(_HAIR, join_style="mitre")  # a door is on its very edge
        shapely.prepare(floor)
        return floor, [(x, y) for x, y in np.unique(corners, axis=0).tolist()]

    def _across(self, room: int, start: Point, end: Point) -> list[Point]:
        """The shortest way within a room, without its start."""
        floor, corners = self._floor(room)
        pending: list[tuple[float, list[Point]]] = [(0, [start])]
        left = [end, *corners]
        while pending:
            length, way = heapq.heappop(pending)
            if way[-1] == end:
                return way[1:]
            if len(way) > 1 and way[-1] not in left:
                continue
            left = [each for each in left if each != way[-1]]
            seen = shapely.covers(floor, shapely.linestrings([(way[-1], each) for each in left]))
            if seen[0] and len(way) == 1:
                break
            for each in (point for point, in_sight in zip(left, seen, strict=True) if in_sight):
                heapq.heappush(pending, (length + math.dist(way[-1], each), [*way, each]))
        return [end]
