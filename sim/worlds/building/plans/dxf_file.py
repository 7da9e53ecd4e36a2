"""Reading a DXF file into straight lines, door swings and labels, with its blocks laid out."""

import io
import logging
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.errors import InputError
from sim.storage import read_bytes
from sim.worlds.building.plans.vocabulary import Role, role_of

PLAN_SUFFIXES = (".dxf", ".dwg")
MOST_BYTES, MOST_LINES, MOST_NESTING = 50_000_000, 1_000_000, 30
HOW_TO_CONVERT = (
    "Open it in the program that drew it and choose Save As ▸ DXF, or convert it with the free "
    "ODA File Converter."
)
LINE = np.dtype(
    [
        ("ends", "f8", 4),
        ("layer", "i4"),
        ("piece", "f8"),  # the size of the block that it is in; infinite if it is in none
        ("radius", "f8"),  # of the arc that it is in, if that could be a door's swing
        ("filling", "?"),  # whether it is the edge of a hatch
        ("dashed", "?"),  # as are things overhead or out of sight
    ]
)
SWING = np.dtype([("points", "f8", 6), ("layer", "i4")])
"""The hinge, and the two ends of the arc."""
LABEL = np.dtype([("at", "f8", 2), ("layer", "i4"), ("height", "f8"), ("text", "O")])

_HEADER_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_CURVES = {"LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
_CURVES |= {"SOLID", "TRACE", "3DFACE"}  # filled shapes, by their outlines
_OF_ITS_BLOCK = 0  # what a block has on layer "0" goes onto the layer that the block is put on
_SWING_DEGREES = (25, 110)
_DASHED = re.compile("dash|hidden|phantom|center|verdeckt|strich", re.IGNORECASE)


class _Contents(NamedTuple):
    lines: NDArray[Any]
    swings: NDArray[Any]
    labels: NDArray[Any]


@dataclass(frozen=True, eq=False)
class DxfDrawing:
    """In the file's own unit and coordinates."""

    name: str
    lines: NDArray[Any]
    swings: NDArray[Any]
    labels: NDArray[Any]
    layers: tuple[str, ...]
    """What `layer` in those arrays counts."""
    hidden: frozenset[str]
    """The layers that are switched off or frozen."""
    header_unit: str
    """Empty if the file names none."""

    def line_counts(self) -> dict[str, int]:
        """For each layer that has lines."""
        counts = np.bincount(self.lines["layer"], minlength=len(self.layers)).tolist()
        return {
            name: count for name, count in sorted(zip(self.layers, counts, strict=True)) if count
        }


def read_drawing(path: Path) -> DxfDrawing:
    data = read_bytes(path, MOST_BYTES)
    if data[:4] in (b"AC10", b"AC1.", b"AC2.") or (
        path.suffix.lower() == ".dwg" and b"SECTION" not in data[:1000]
    ):
        raise InputError(f"{path.name} is a DWG file, and only DXF can be read. {HOW_TO_CONVERT}")
    try:
        document = _document(data)
        reader = _Reader(document, path.name)
        contents = reader.contents(document.modelspace(), ())
        if not len(contents.lines):  # some programs draw on the sheet
            contents = reader.contents(document.paperspace(), ())
        hidden = frozenset(
            each.dxf.name for each in document.layers if each.is_off() or each.is_frozen()
        )
        unit = _HEADER_UNITS.get(document.units, "")
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds for a damaged file
        raise InputError(
            f"{path.name} is not a DXF drawing, or is damaged or cut short. Save it again as DXF."
        ) from error
    lines = contents.lines[(np.abs(contents.lines["ends"]) < 1e12).all(axis=1)]
    if not len(lines):
        raise InputError(
            f"{path.name} has no lines. If it only refers to other drawings, bind those into it "
            "before you save it as DXF."
        )
    return DxfDrawing(path.name, lines, *contents[1:], tuple(reader.layers), hidden, unit)


def _document(data: bytes) -> Any:
    # Imported here, as it takes a quarter of a second.
    from ezdxf import recover
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # it warns of what it mends
    if data.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(data))
    data = data.removeprefix(b"\xef\xbb\xbf")
    if b"SECTION" not in data[:100_000] or b"EOF" not in data[-1000:]:
        raise ValueError("This is not a whole DXF file.")
    return recover.read(io.BytesIO(data))[0]


class _Reader:
    def __init__(self, document: Any, name: str) -> None:
        self._document, self._name = document, name
        self.layers = {"0": _OF_ITS_BLOCK}
        self._blocks: dict[str, _Contents] = {}
        self._styles = {each.dxf.name: each.dxf.linetype for each in document.layers}
        self._made = 0

    def contents(self, entities: Iterable[Any], within: tuple[str, ...]) -> _Contents:
        """`within` names the blocks that the entities are in."""
        lines: list[Any] = []
        swings: list[Any] = []
        labels: list[Any] = []
        placed: list[_Contents] = []
        for entity in entities:
            kind = entity.dxftype()
            if kind == "INSERT":
                placed += self._placed(entity, within)
                labels += [_label(each, self._layer_of(entity)) for each in entity.attribs]
            elif kind in ("TEXT", "MTEXT"):
                labels.append(_label(entity, self._layer_of(entity)))
            elif kind in _CURVES or kind in ("LINE", "HATCH", "MLINE"):
                before = len(lines)
                self._add_lines(entity, self._layer_of(entity), lines, swings)
                self._count(len(lines) - before)
        own = np.array(lines, LINE), np.array(swings, SWING), np.array(labels, LABEL)
        return _Contents(*map(np.concatenate, zip(own, *placed, strict=True)))

    def _layer_of(self, entity: Any) -> int:
        return self.layers.setdefault(entity.dxf.layer, len(self.layers))

    def _add_lines(self, entity: Any, layer: int, lines: list[Any], swings: list[Any]) -> None:
        style = entity.dxf.linetype
        style = self._styles.get(entity.dxf.layer, "") if style.upper() == "BYLAYER" else style
        dashed = bool(_DASHED.search(style))
        for part in _simple_parts(entity):
            radius = 0.0
            if part.dxftype() == "ARC" and _is_swing(part):
                hinge, radius = part.ocs().to_wcs(part.dxf.center), part.dxf.radius
                swings.append(((*hinge.vec2, *part.start_point.vec2, *part.end_point.vec2), layer))
            filling = part.dxftype() == "HATCH"
            lines += [
                (ends, layer, math.inf, radius, filling, dashed) for ends in _straight_lines(part)
            ]

    def _placed(self, insert: Any, within: tuple[str, ...]) -> Iterator[_Contents]:
        name, layer = insert.dxf.get("name", ""), self._layer_of(insert)
        if name.lower() in within or len(within) >= MOST_NESTING:
            raise InputError(
                f'In {self._name} the block "{name[:60]}" contains itself, or blocks are nested '
                f"more than {MOST_NESTING} deep. Explode the blocks, and save it again."
            )
        if name not in self._blocks:
            inside = self.contents(self._document.blocks.get(name) or (), (*within, name.lower()))
            if len(inside.lines) and role_of(name) not in (Role.WALL, Role.OPENING):
                size = np.ptp(inside.lines["ends"].reshape(-1, 2), axis=0).max()
                inside.lines["piece"] = np.minimum(inside.lines["piece"], size)
            self._blocks[name] = inside
        size = sum(map(len, self._blocks[name]))
        # Each copy costs time, even of next to nothing.
        self._count(max(size, 10) * insert.mcount)
        for copy in (insert.multi_insert() if insert.mcount > 1 else [insert]) if size else ():
            yield _moved(self._blocks[name], np.array(list(copy.matrix44().rows())), layer)

    def _count(self, lines: int) -> None:
        self._made += lines
        if self._made > MOST_LINES:
            raise InputError(
                f"With its blocks laid out, {self._name} has more than {MOST_LINES:,} lines. Save "
                "one floor with only its walls, doors and room names."
            )


def _moved(contents: _Contents, matrix: Floats, layer: int) -> _Contents:
    moved = _Contents(*(each.copy() for each in contents))
    for rows, field in zip(moved, ("ends", "points", "at"), strict=True):
        points = rows[field].reshape(-1, 2) @ matrix[:2, :2] + matrix[3, :2]
        rows[field] = points.reshape(rows[field].shape)
        rows["layer"][rows["layer"] == _OF_ITS_BLOCK] = layer
    scale = max(math.sqrt(abs(np.linalg.det(matrix[:2, :2]))), 1e-30)
    moved.lines["piece"] *= scale
    moved.lines["radius"] *= scale
    moved.labels["height"] *= scale
    return moved


def _simple_parts(entity: Any) -> Any:
    kind = entity.dxftype()
    if kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
        return entity.virtual_entities()  # a mesh, as faces
    if kind == "MLINE" or (kind in ("LWPOLYLINE", "POLYLINE") and entity.has_arc):
        return entity.virtual_entities()
    return [entity]


def _is_swing(arc: Any) -> bool:
    return bool(
        _SWING_DEGREES[0] <= (arc.dxf.end_angle - arc.dxf.start_angle) % 360 <= _SWING_DEGREES[1]
    )


def _straight_lines(entity: Any) -> Iterator[tuple[float, ...]]:
    from ezdxf import path

    if entity.dxftype() == "LINE":
        yield *entity.dxf.start.vec2, *entity.dxf.end.vec2
        return
    try:
        curves = (
            [*path.from_hatch(entity)] if entity.dxftype() == "HATCH" else [path.make_path(entity)]
        )
    except (ValueError, TypeError, ArithmeticError, IndexError):  # such as a spline without points
        return
    for curve in (each for whole in curves for each in whole.sub_paths()):
        size = np.ptp(
            [(each.x, each.y) for each in curve.control_vertices()] or [(0, 0)], axis=0
        ).max()
        if 0 < size < 1e12:
            points = [(each.x, each.y) for each in curve.flattening(size / 300, segments=2)]
            yield from ((*one, *other) for one, other in pairwise(points))


def _label(entity: Any, layer: int) -> tuple[Any, ...]:
    text = entity.plain_text()
    if entity.dxftype() == "MTEXT":
        at, height = entity.dxf.insert, entity.dxf.char_height
    else:
        _, at, end = entity.get_placement()
        at, height = entity.ocs().to_wcs(at.lerp(end) if end else at), entity.dxf.height
    return (at.x, at.y), layer, height, text[:300]
