"""Everybody's own spot in each place, and which spots are within close range of each other."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.errors import problem_with
from sim.scenario.geometry import Segments
from sim.scenario.parameters.week import HOURS_PER_WEEK
from sim.worlds.building.engine.tables import NEIGHBOUR, Rows, Starts, starts_of

Points = Floats

EDDY_DIFFUSIVITY = 18
"""In m²/h."""
CLOSEST = 0.5
"""In metres. Nobody counts as nearer than this."""
OUTDOORS = 0.1
"""The share of the close range that is left there."""

_MOST_PAIRS = 5_000_000


class Seating(NamedTuple):
    seats: NDArray[np.int32]
    """Of each stay; −1 for one that has no place."""
    points: Points
    """Of each seat."""


def seating_of(stays: Rows, shapes: list[Any], beds: NDArray[np.intp]) -> Seating:
    """People who are never in a place together can share a spot, but not a bed.

    `shapes` has each place's floor, and `beds` the stays whose seats are beds.
    """
    seats, points, taken = np.full(stays.size, -1, np.int32), [np.zeros((0, 2))], 0
    held = stays.copy()
    held["start"][beds], held["end"][beds] = 0, HOURS_PER_WEEK
    by_place = np.argsort(stays["place"], kind="stable")
    edges = np.searchsorted(stays["place"][by_place], np.arange(len(shapes) + 1))
    for shape, first, last in zip(shapes, edges, edges[1:], strict=False):
        if first < last:
            own = _seat_numbers(held[by_place[first:last]])
            seats[by_place[first:last]] = taken + own
            points.append(spread_over(shape, int(own.max()) + 1))
            taken += len(points[-1])
    return Seating(seats, np.vstack(points))


def _seat_numbers(stays: Rows) -> NDArray[np.intp]:
    """Each person gets the first seat that is free whenever they are there."""
    _, edges = np.unique([stays["start"], stays["end"]], return_inverse=True)
    people, person_of = np.unique(stays["person"], return_inverse=True)
    needs = [0] * people.size  # a bit for each stretch of time
    for person, start, end in zip(person_of.tolist(), *edges.reshape(2, -1).tolist(), strict=True):
        needs[person] |= (1 << end) - (1 << start)
    seats: list[int] = []
    tried: dict[int, int] = {}
    chosen = []
    for need in needs:
        seat = tried.get(need, 0)
        while seat < len(seats) and seats[seat] & need:
            seat += 1
        if seat == len(seats):
            seats.append(0)
        seats[seat] |= need
        tried[need] = seat + 1
        chosen.append(seat)
    return np.array(chosen)[person_of]


def spread_over(shape: Any, count: int) -> Points:
    """Spots in rows, from the top left, each with about the same floor around it."""
    left, lower, right, upper = shape.bounds
    rows = min(max(round((upper - lower) / math.sqrt(shape.area / count)), 1), count)
    heights = upper - (np.arange(rows) + 0.5) * (upper - lower) / rows
    lines = shapely.linestrings([[(left, y), (right, y)] for y in heights])
    chords = shapely.get_parts(shapely.intersection(lines, shape))
    chords = shapely.bounds(chords[shapely.length(chords) > 0])
    if not len(chords):
        return np.repeat(shapely.get_coordinates(shape.point_on_surface()), count, axis=0)
    lengths = chords[:, 2] - chords[:, 0]
    counts = np.diff(np.floor(lengths.cumsum() / lengths.sum() * count + 0.5), prepend=0)
    return np.array(
        [
            (x + (seat + 0.5) * length / seats, y)
            for (x, y, _, _), length, seats in zip(chords, lengths, counts.astype(int), strict=True)
            for seat in range(seats)
        ]
    )


def neighbours_of(
    points: Points, rooms: NDArray[np.int32], outdoors: int, walls: Segments, reach: float
) -> tuple[Rows, Starts]:
    """For each seat, those in the same room within `reach` and with no wall between."""
    spots, pairs = shapely.points(points), [np.zeros((2, 0), np.intp)]
    tree, found = shapely.STRtree(spots), 0
    for first in range(0, len(spots) if reach > CLOSEST else 0, 500):
        one, other = tree.query(spots[first : first + 500], "dwithin", reach)
        one += first
        pairs.append(np.array([one, other])[:, (one < other) & (rooms[one] == rooms[other])])
        if (found := found + pairs[-1].shape[1]) > _MOST_PAIRS:
            problem = "Too many people are within this range of each other. Use a shorter one."
            raise problem_with("disease.near_range", problem)
    pair = np.hstack(pairs)
    if pair.size and len(walls):
        barriers = shapely.STRtree(shapely.linestrings(walls.reshape(-1, 2, 2)))
        blocked = barriers.query(shapely.linestrings(points[pair.T]), "intersects")[0]
        pair = np.delete(pair, blocked, axis=1)
    one, other = np.hstack((pair, pair[::-1]))
    distances = np.maximum(np.linalg.norm(points[one] - points[other], axis=1), CLOSEST)
    near = np.zeros(one.size, NEIGHBOUR)
    near["seat"] = other
    near["weight"] = (1 / distances - 1 / max(reach, CLOSEST)) / (4 * math.pi * EDDY_DIFFUSIVITY)
    near["weight"] *= np.where(rooms[one] == outdoors, OUTDOORS, 1)
    order = np.lexsort((other, one))
    order = order[near["weight"][order] > 0]
    return near[order], starts_of(one[order], len(points))
