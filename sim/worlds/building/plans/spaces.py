"""The spaces that lines enclose, although walls are double and have gaps for doors and windows.

The lines are first fused into solid walls. The floor between those is cut into triangles, which
are joined up from the widest passage to the narrowest. A passage that is much narrower than the
spaces on both of its sides is an opening, and gets plugged. What is then enclosed is a space.
"""

from typing import Any, NamedTuple

import numpy as np
import shapely

from sim.arrays import Floats
from sim.errors import InputError
from sim.scenario.geometry import SQUARE, Segments, closed
from sim.worlds.building.plans.barriers import as_shapes

# In metres.
_LINE, _WIDEST_CAVITY, _SPACING = 0.005, 0.5, 0.12
_WIDEST_DOORWAY, _WIDEST_WINDOW, _NARROWEST_SPACE = 1.9, 6.0, 0.8
_MARGIN = 2 * _WIDEST_WINDOW
_NARROWING = 0.8  # an opening is at most this share as wide as the spaces beside it
_MOST_WALL_METRES = 40_000


class Spaces(NamedTuple):
    shapes: list[Any]
    """Polygons, which can have holes."""
    gaps: Segments
    """Across each opening that was plugged."""


def spaces_of(lines: Segments, doorways: Segments | tuple[()] = ()) -> Spaces:
    """`doorways` are those of the lines that stand for a door, and so for the wall's thickness."""
    if not len(lines):
        return Spaces([], np.zeros((0, 4)))
    strokes = shapely.get_parts(
        shapely.line_merge(shapely.multilinestrings(as_shapes(lines.round(4))))
    )
    thin = shapely.union_all(shapely.buffer(strokes, _LINE, cap_style="square", **SQUARE))
    walls = closed(thin, _WIDEST_CAVITY)
    if walls.length > _MOST_WALL_METRES:
        raise InputError(
            f"That makes {walls.length / 2000:,.0f} km of walls, and the limit is "
            f"{_MOST_WALL_METRES // 2000} km. Check the unit, or choose fewer layers."
        )
    shapely.prepare(walls)
    site = shapely.box(*walls.bounds).buffer(_MARGIN, **SQUARE)
    edges = shapely.STRtree(shapely.get_rings(shapely.get_parts(walls)))
    gaps = [_straight_across(gap, edges) for gap in _openings(walls, site)]
    plugs = [_plug(gap, walls) for gap in (*gaps, *doorways)]
    floor = shapely.get_parts(site.difference(shapely.union_all([walls, *plugs])))
    return Spaces(
        [each for each in floor if not each.intersects(site.exterior)], np.reshape(gaps, (-1, 4))
    )


def _openings(walls: Any, site: Any) -> list[Floats]:
    from scipy.spatial import Delaunay

    rim = shapely.get_coordinates(site.exterior.segmentize(_WIDEST_WINDOW))[:-1]
    points = np.unique(shapely.get_coordinates(walls.segmentize(_SPACING)).round(4), axis=0)
    # Points in straight rows are a hard case for the triangulation, unless they are a little off.
    points += np.random.default_rng(0).uniform(-1e-4, 1e-4, points.shape)
    mesh = Delaunay(np.vstack((rim, points)))
    corners = mesh.points[mesh.simplices]
    free = ~shapely.contains_xy(walls, *corners.mean(axis=1).T)
    ends = corners[:, [1, 2, 0]], corners[:, [2, 0, 1]]  # of the side that faces each corner
    sides = np.linalg.norm(ends[0] - ends[1], axis=2)
    one, side = np.nonzero(
        (mesh.neighbors > np.arange(len(corners))[:, np.newaxis]) & (sides > _WIDEST_CAVITY * 0.8)
    )
    other = mesh.neighbors[one, side]
    order = np.flatnonzero(free[one] & free[other])
    order = order[np.argsort(-sides[one, side][order], kind="stable")]
    widths = np.where((mesh.simplices < len(rim)).any(axis=1), np.inf, sides.max(axis=1)).tolist()
    space = list(range(len(corners)))

    def space_of(triangle: int) -> int:
        while space[triangle] != triangle:
            space[triangle] = space[space[triangle]]
            triangle = space[triangle]
        return triangle

    found = []
    for first, second, which in zip(
        *(each[order].tolist() for each in (one, other, side)), strict=True
    ):
        small, large = sorted((space_of(first), space_of(second)), key=widths.__getitem__)
        if small == large:
            continue
        passage = sides[first, which]
        widest = _WIDEST_WINDOW if widths[large] == np.inf else _WIDEST_DOORWAY
        if (
            passage <= min(widest, _NARROWING * widths[small])
            and _NARROWEST_SPACE < widths[small] < np.inf
        ):
            found.append(
                (small, large, np.concatenate((ends[0][first, which], ends[1][first, which])))
            )
        else:
            space[small] = large
    return [gap for small, large, gap in found if space_of(small) != space_of(large)]


def _straight_across(gap: Floats, edges: Any) -> Floats:
    """The shortest line between the walls near a gap's two ends."""
    near = []
    for x, y in gap.reshape(2, 2):
        box = x - _SPACING, y - _SPACING, x + _SPACING, y + _SPACING
        rings = edges.geometries[edges.query(shapely.box(*box))]
        near.append(shapely.union_all(shapely.clip_by_rect(rings, *box)))
    line = shapely.get_coordinates(shapely.shortest_line(*near))
    return np.asarray(line.ravel() if len(line) and np.ptp(line, axis=0).any() else gap)


def _plug(gap: Floats, walls: Any) -> Any:
    """It is as thick as the wall that the gap is in."""
    ends = gap.reshape(2, 2)
    along = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    inside = ends + np.outer([-1, 1], along) * _LINE
    steps, corners = np.arange(0, 0.8, _LINE), []
    for across in (along[::-1] * (1, -1), along[::-1] * (-1, 1)):
        slid = inside + steps[:, np.newaxis, np.newaxis] * across
        held = shapely.intersects_xy(walls, slid[..., 0], slid[..., 1]).all(axis=1)
        corners.append(inside + across * max(steps[held.argmin()] - _LINE / 2, _LINE))
    return shapely.multipoints(np.vstack(corners)).convex_hull
