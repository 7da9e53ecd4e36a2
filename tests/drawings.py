"""DXF plans as architects draw them, with rooms whose sizes are known."""

import ezdxf
import numpy as np
import shapely

# Name, and the inside of its walls in metres.
ROOMS = {
    "Waiting room": (0, 0, 8, 5),
    "Office": (8.2, 0, 12, 5),
    "Corridor": (0, 5.2, 12, 6.7),
    "Surgery 1": (0, 6.9, 5, 11),
    "Surgery 2": (5.2, 6.9, 10, 11),
    "WC": (10.2, 6.9, 12, 11),
}
DOORS = [(3, 5.1), (9.5, 5.1), (2, 6.8), (7, 6.8), (10.6, 6.8)]
"""Their left ends. Each is 0.9 m wide, and leads into the corridor."""
_WINDOWS = [(1, -0.15, 2.4), (9, -0.15, 1.5), (1, 11.15, 2), (6, 11.15, 3)]
_METRES = {"mm": 0.001, "cm": 0.01, "m": 1, "in": 0.0254, "ft": 0.3048}


def draw_plan(
    path,
    *,
    unit="mm",
    header=4,
    origin=(0, 0),
    turn=0,
    layers=True,
    swings=True,
    furniture=True,
    in_a_block=False,
    frame=False,
    fmt="asc",
):
    """Double walls with gaps for doors and windows. `origin` is in metres, `turn` in degrees."""
    document = ezdxf.new(units=header)
    scale = 1 / _METRES[unit]
    plan = document.blocks.new("Ground floor")

    def on(layer):
        return {"layer": layer if layers else "0"}

    walls = shapely.box(-0.3, -0.3, 12.3, 11.3)
    gaps = [(x, y - 0.2, x + 0.9, y + 0.2) for x, y in DOORS]
    gaps += [(x, y - 0.2, x + width, y + 0.2) for x, y, width in _WINDOWS]
    for box in (*ROOMS.values(), *gaps):
        walls = walls.difference(shapely.box(*box))
    for ring in shapely.get_rings(shapely.get_parts(walls)):
        plan.add_lwpolyline(ring.coords[:-1], close=True, dxfattribs=on("A-WALL"))
    door, desk = document.blocks.new("D90"), document.blocks.new("T1")
    door.add_arc((0, 0), 0.9, 0, 90)
    door.add_line((0, 0), (0, 0.9))
    desk.add_lwpolyline([(0, 0), (2.2, 0), (2.2, 1), (0, 1)], close=True)
    for x, y in DOORS * swings:
        up = 1 if y > 6 else -1
        plan.add_blockref("D90", (x, y + 0.1 * up), dxfattribs=on("A-DOOR") | {"yscale": up})
    if furniture:
        plan.add_blockref("T1", (5.8, 0), dxfattribs=on("A-FURN"))
        plan.add_circle((2.5, 9), 0.9, dxfattribs=on("A-FURN"))
    for name, (left, lower, right, upper) in ROOMS.items():
        x, y, area = (left + right) / 2, (lower + upper) / 2, (right - left) * (upper - lower)
        label = plan.add_mtext(
            f"{name}\\P{area:.1f} m²", dxfattribs=on("A-ANNO") | {"char_height": 0.2}
        )
        label.set_location((x, y))
    if frame:
        plan.add_lwpolyline([(-4, -4), (18, -4), (18, 15), (-4, 15)], close=True)
    sizes = {"xscale": scale, "yscale": scale, "zscale": scale, "rotation": turn}
    placed = document.modelspace().add_blockref(
        "Ground floor", np.multiply(origin, scale).tolist(), sizes
    )
    if not in_a_block:
        placed.explode()
    document.saveas(path, fmt=fmt)
    return path
