"""Which of a drawing's lines enclose rooms, and which are only doors, furniture or notes."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.geometry import Segments
from sim.worlds.building.plans.dxf_file import DxfDrawing
from sim.worlds.building.plans.scale import DOOR_WIDTHS
from sim.worlds.building.plans.vocabulary import Role, role_of

Mask = NDArray[np.bool_]

# In metres.
_LARGEST_FURNITURE, _THICKEST_PARTITION, _LEAF, _CLEAR = 4.5, 0.42, 0.07, 0.22


class Sorted(NamedTuple):
    """In metres."""

    barriers: Segments
    openings: Segments
    """Those of the barriers that are on a layer of doors or windows."""
    details: Segments
    doorways: Segments
    """Where a door's swing spans a gap in a wall."""
    radii: Segments
    """From the hinge to each end of every other swing."""


def usual_layers(drawing: DxfDrawing) -> list[str]:
    """Those of walls, doors and windows. If no name says "wall", any that might be."""
    counts = drawing.line_counts()
    roles = {name: role_of(name) for name in counts if name not in drawing.hidden}
    walls = sum(counts[name] for name, role in roles.items() if role is Role.WALL)
    wanted = (Role.WALL, Role.OPENING) if walls >= 4 else (Role.WALL, Role.OPENING, Role.UNKNOWN)
    chosen = [name for name, role in roles.items() if role in wanted]
    return chosen if any(roles[name] is not Role.OPENING for name in chosen) else list(counts)


def on_layers(drawing: DxfDrawing, layers: Collection[str]) -> Mask:
    return np.asarray(np.array([name in layers for name in drawing.layers])[drawing.lines["layer"]])


def sort_lines(drawing: DxfDrawing, layers: Collection[str], scale: float, origin: Any) -> Sorted:
    """`scale` is in metres to a unit, and `origin` the drawing's point that becomes 0, 0."""
    rows, chosen = drawing.lines, on_layers(drawing, layers)
    lines = (rows["ends"] - np.tile(origin, 2)) * scale
    roles = np.array([role_of(name) for name in drawing.layers])
    hidden = np.array([name in drawing.hidden for name in drawing.layers])
    shown = (roles != Role.NOTE) & ~hidden | [name in layers for name in drawing.layers]
    role = roles[rows["layer"]]
    named = (role == Role.WALL) | (role == Role.OPENING)
    swings = (drawing.swings["points"] - np.tile(origin, 3)) * scale
    radii = np.linalg.norm(swings[:, 2:4] - swings[:, :2], axis=1)
    swings = swings[_door_sized(radii) & shown[drawing.swings["layer"]]]

    barrier = (
        chosen & ~_door_sized(rows["radius"] * scale) & (lines[:, :2] != lines[:, 2:]).any(axis=1)
    )
    furniture = rows["piece"] * scale < _LARGEST_FURNITURE
    dashed = rows["dashed"] & (role != Role.WALL)
    for doubtful in (rows["filling"] & ~named, furniture & ~named, dashed):
        if (barrier & ~doubtful).any():
            barrier &= ~doubtful
    barrier[barrier] = ~(_leaves(lines[barrier], swings) & (role[barrier] != Role.WALL))
    if (barrier & ~named).any():
        barrier[barrier] = ~(_loose_furniture(lines[barrier]) & ~named[barrier])
    details = shown[rows["layer"]] & ~barrier
    openings = role[barrier] == Role.OPENING
    doorways, radii = _doorways(lines[barrier], openings, swings)
    return Sorted(lines[barrier], lines[barrier][openings], lines[details], doorways, radii)


def _door_sized(radii: Floats) -> Mask:
    return (radii >= DOOR_WIDTHS[0]) & (radii <= DOOR_WIDTHS[1])


def as_shapes(lines: Segments) -> NDArray[Any]:
    return np.asarray(shapely.linestrings(lines.reshape(-1, 2, 2)))


def _radii_of(swings: Floats) -> Segments:
    return swings[:, [0, 1, 2, 3, 0, 1, 4, 5]].reshape(-1, 4)


def _doorways(lines: Segments, openings: Mask, swings: Floats) -> tuple[Segments, Segments]:
    """The shut door is the radius that ends at a wall or at another door, and is clear between."""
    radii = _radii_of(swings)
    if not (len(radii) and (~openings).any()):
        return radii[:0], radii
    tips, middles = shapely.points(radii[:, 2:]), shapely.points((radii[:, :2] + radii[:, 2:]) / 2)
    to_wall, clear = (
        shapely.STRtree(as_shapes(among)).query_nearest(
            points, all_matches=False, return_distance=True
        )[1]
        for among, points in ((lines, tips), (lines[~openings], middles))
    )
    meets_a_door = np.bincount(shapely.STRtree(tips).query(tips, "dwithin", _LEAF)[0]) > 1
    miss = np.where(clear > _CLEAR, np.where(meets_a_door, 0, to_wall), np.inf).reshape(-1, 2)
    found, pairs = miss.min(axis=1) < _CLEAR, radii.reshape(-1, 2, 4)
    return pairs[found, miss.argmin(axis=1)[found]], pairs[~found].reshape(-1, 4)


def _leaves(lines: Segments, swings: Floats) -> Mask:
    """A door that is drawn open would stick into its room like a wall."""
    found = np.zeros(len(lines), bool)
    around = shapely.buffer(as_shapes(_radii_of(swings)), _LEAF)
    found[shapely.STRtree(as_shapes(lines)).query(around, "contains")[1]] = True
    # A short line may be the end of the wall that the door hangs on.
    return np.asarray(found & (np.linalg.norm(lines[:, 2:] - lines[:, :2], axis=1) > 0.45))


def _loose_furniture(lines: Segments) -> Mask:
    """Small things that touch nothing else, and are too deep to be a piece of wall."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    shapes = as_shapes(lines)
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", 0.02)
    graph = coo_array((np.ones(pairs.shape[1], bool), tuple(pairs)), shape=(len(lines),) * 2)
    things = connected_components(graph, directed=False)[1]
    order = np.argsort(things, kind="stable")
    found = np.zeros(len(lines), bool)
    for own in np.split(order, np.flatnonzero(np.diff(things[order])) + 1):
        if len(own) > 2 and np.ptp(lines[own].reshape(-1, 2), axis=0).max() < _LARGEST_FURNITURE:
            faces = shapely.polygonize(shapely.get_parts(shapely.union_all(shapes[own])))
            body = shapely.union_all(shapely.get_parts(faces))
            found[own] = not body.buffer(-_THICKEST_PARTITION / 2).is_empty
    # A drawing of one small room is not furniture.
    length = np.linalg.norm(lines[:, 2:] - lines[:, :2], axis=1)
    return found if length[~found].sum() > 10 else np.zeros_like(found)
