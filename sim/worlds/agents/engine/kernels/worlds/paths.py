"""The ways to scheduled places.

A fine grid covers the floor, with neighbouring cells joined where no wall is between them. For each
place, every cell knows its neighbour on the shortest way to the place's middle, the hub. An agent
follows those until it can see the way from the hub to its own spot, and always cuts corners as far
as it can see.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint8
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, inlined, kernel, part
from sim.errors import problem_with
from sim.scenario.geometry import places_in
from sim.scenario.model import Scenario
from sim.scenario.sections.plan import Box
from sim.worlds.agents.engine.agents import NOBODY
from sim.worlds.agents.engine.kernels.walls import Walls, blocked, touches, wall_between

_FEWEST_CELLS_A_SIDE, _MOST_CELLS_A_SIDE = 100, 600
_LONGEST_STRIDE = 16
_NEIGHBOURS = np.array([(1, 0), (0, 1), (1, 1), (-1, 1)])


class Paths(NamedTuple):
    cell_width: float
    cell_height: float
    columns: int
    rows: int
    towards: NDArray[int32]
    """For each path and cell, the next cell. The hub has itself, and NOBODY is for no way."""


class Destinations(NamedTuple):
    paths: Paths
    names: list[str]
    """The place at the end of each path."""
    path_of: dict[tuple[int, str], int]
    """By a group's place in its list, and the name of where it goes."""
    homeward: dict[int, int]
    """For each group with a schedule, the path to where it starts."""


class _Same:
    """Carries a scenario into a cache that is keyed by its floor plan and its groups' places."""

    def __init__(self, scenario: Scenario, walls: Walls) -> None:
        self.scenario, self.walls = scenario, walls
        world, lists = scenario.world, ("walls", "rooms", "doors", "forbidden_areas")
        self._key = (
            (world.width, world.height, *(scenario[key] for key in lists)),
            tuple((each.name, each.edges) for each in scenario.zones),
            tuple((each.start, each.schedule) for each in scenario.groups),
        )

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self._key == other._key


def destinations_of(scenario: Scenario, walls: Walls) -> Destinations:
    if not any(each.schedule for each in scenario.groups):
        return Destinations(Paths(1.0, 1.0, 1, 1, np.zeros((0, 1), int32)), [], {}, {})
    return _destinations(_Same(scenario, walls))


@lru_cache(maxsize=4)
def _destinations(plan: _Same) -> Destinations:
    # Imported late: it takes long to load.
    from scipy.sparse import csgraph, csr_array

    scenario, places = plan.scenario, places_in(plan.scenario)
    paths = _empty_paths(scenario)
    joined = np.zeros((paths.rows * paths.columns, len(_NEIGHBOURS)), uint8)
    _join(paths, plan.walls, joined)
    cell, way = np.nonzero(joined)
    lengths = np.linalg.norm(_NEIGHBOURS * (paths.cell_width, paths.cell_height), axis=1)
    other = cell + (_NEIGHBOURS @ (1, paths.columns))[way]
    graph = csr_array((lengths[way], (cell, other)), shape=(len(joined),) * 2)
    parts = csgraph.connected_components(graph, directed=False)[1]
    row, column = np.divmod(np.arange(len(joined)), paths.columns)
    x, y = (column + 0.5) * paths.cell_width, (row + 0.5) * paths.cell_height

    def inside(box: Box) -> NDArray[np.bool_]:
        return np.asarray(box.contains(x, y, with_edges=False))

    free = np.ones(x.size, bool)
    for area in scenario.forbidden_areas:
        free &= ~inside(area)
    hubs: dict[tuple[str, int], int] = {}

    def path_to(name: str, box: Box, cells: NDArray[np.intp]) -> int:
        hub = cells[np.hypot(x[cells] - box.middle[0], y[cells] - box.middle[1]).argmin()]
        return hubs.setdefault((name, hub), len(hubs))

    floor = Box(width=scenario.world.width, height=scenario.world.height)
    path_of, homeward = {}, {}
    for number, group in enumerate(scenario.groups):
        start = free & inside(places[group.start]) if group.start in places else free
        home = np.bincount(parts[start if start.any() else free], minlength=1).argmax()
        for turn, visit in enumerate(group.schedule, start=1):
            if place := places.get(visit.places[0]):
                cells = np.flatnonzero(free & inside(place) & (parts == home))
                if not cells.size:
                    raise problem_with(
                        f"groups.{number + 1}.schedule.{turn}.place",
                        f"{group.name} cannot reach {place.name}, at {place.middle[0]:g}, "
                        f"{place.middle[1]:g}, from their start. Add a door, or clear the way.",
                        place.middle,
                    )
                path_of[number, place.name] = path_to(place.name, place, cells)
        if group.schedule and (cells := np.flatnonzero(start & (parts == home))).size:
            homeward[number] = path_to(group.start, places.get(group.start, floor), cells)
    towards = np.empty((len(hubs), x.size), int32)
    for path, (_, hub) in enumerate(hubs):
        before = csgraph.dijkstra(graph, directed=False, indices=hub, return_predecessors=True)[1]
        towards[path] = np.maximum(before, NOBODY)
        towards[path, hub] = hub
    names = [name for name, _ in hubs]
    return Destinations(paths._replace(towards=towards), names, path_of, homeward)


def _empty_paths(scenario: Scenario) -> Paths:
    width, height = scenario.world.width, scenario.world.height
    side = max(width, height)
    openings = [each.width for each in scenario.doors]
    openings += [min(each.width, each.height) for each in places_in(scenario).values()]
    narrowest = min(openings, default=side)
    size = max(min(side / _FEWEST_CELLS_A_SIDE, narrowest / 3), side / _MOST_CELLS_A_SIDE)
    columns, rows = int(width / size) + 1, int(height / size) + 1
    return Paths(width / columns, height / rows, columns, rows, np.zeros((0, 1), int32))


@inlined
def _middle(paths: Paths, cell: int) -> tuple[float32, float32]:
    row, column = divmod(cell, paths.columns)
    return float32((column + 0.5) * paths.cell_width), float32((row + 0.5) * paths.cell_height)


@part
def _sees(paths: Paths, walls: Walls, x: float32, y: float32, cell: int) -> bool:
    to_x, to_y = _middle(paths, cell)
    return not blocked(walls, x, y, to_x, to_y)


@kernel
def _join(paths: Paths, walls: Walls, joined: NDArray[uint8]) -> None:
    for cell in range(len(joined)):
        (row, column), (x, y) = divmod(cell, paths.columns), _middle(paths, cell)
        for way in range(len(_NEIGHBOURS)):
            to_column, to_row = column + _NEIGHBOURS[way, 0], row + _NEIGHBOURS[way, 1]
            if 0 <= to_column < paths.columns and to_row < paths.rows:
                joined[cell, way] = _sees(paths, walls, x, y, to_row * paths.columns + to_column)


@part
def way_in(paths: Paths, walls: Walls, path: int, x: float32, y: float32) -> int:
    """A cell in sight of a point from which a path leads on, its own if it can be; or NOBODY."""
    column, row = int(x / paths.cell_width), int(y / paths.cell_height)
    for ring in range(3):
        for near_row in range(max(row - ring, 0), min(row + ring + 1, paths.rows)):
            for near in range(max(column - ring, 0), min(column + ring + 1, paths.columns)):
                cell = near_row * paths.columns + near
                if paths.towards[path, cell] != NOBODY and _sees(paths, walls, x, y, cell):
                    return cell
    return NOBODY


@part
def waypoint(
    paths: Paths, walls: Walls, path: int, x: float32, y: float32, to_x: float32, to_y: float32
) -> tuple[float32, float32]:
    """Where to head for in a straight line, on the way to a spot at a path's end."""
    wall = wall_between(walls, x, y, to_x, to_y)
    if wall < 0:
        return to_x, to_y
    towards = paths.towards[path]
    cell = way_in(paths, walls, path, to_x, to_y)
    while cell != NOBODY:
        to_x, to_y = _middle(paths, cell)
        if not touches(walls, wall, x, y, to_x, to_y):  # the same wall mostly hides the next cell
            wall = wall_between(walls, x, y, to_x, to_y)
            if wall < 0:
                return to_x, to_y
        cell = NOBODY if towards[cell] == cell else int(towards[cell])
    cell = way_in(paths, walls, path, x, y)
    if cell == NOBODY:
        return x, y
    stride = _LONGEST_STRIDE
    while stride:
        ahead = cell
        for _ in range(stride):
            ahead = any_int(towards[ahead])
        if ahead != cell and _sees(paths, walls, x, y, ahead):
            cell = ahead
        else:
            stride //= 2
    return _middle(paths, cell)
