"""Agents as round dots in a picture, for computers without a graphics card.

Software OpenGL spends half a microsecond on setting up each point, however small; this is some ten
times quicker. resources/shaders/agent.vert draws the same dots; keep the two alike.
"""

import math

import numpy as np
from numpy import float32, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.engine.kernels.compiler import inlined, kernel


def paint_dots(
    picture: NDArray[uint32],
    positions: NDArray[float32],
    states: NDArray[uint8],
    projection: Floats,
    styles: Floats,
) -> None:
    """Paint the agents, in order, into a picture of RGBA pixels.

    The rows of `projection` take (x, y, z, 1) to the pixel's x and y, and to how far the place
    faces the viewer. `styles` has red, green, blue and a diameter for each state.
    """
    red, green, blue = np.round(255 * styles[:, :3]).astype(uint32).T
    colours = red | green << 8 | blue << 16 | uint32(255 << 24)
    _paint(picture, positions, states, projection, colours, styles[:, 3].astype(float32))


def compile_dots() -> None:
    nobody = np.zeros((0, 2), float32), np.zeros(0, uint8)
    paint_dots(np.zeros((1, 1), uint32), *nobody, np.zeros((3, 4)), np.zeros((1, 4)))


@inlined
def _spread(pixel: uint32) -> uint64:
    """The four channels with a free byte above each, so that one product scales them all."""
    return (uint64(pixel) | uint64(pixel) << uint64(24)) & uint64(0x00FF00FF00FF00FF)


@kernel
def _paint(
    picture: NDArray[uint32],
    positions: NDArray[float32],
    states: NDArray[uint8],
    to: Floats,
    colours: NDArray[uint32],
    diameters: NDArray[float32],
) -> None:
    height, width = picture.shape
    for agent in range(states.size):
        a, b = positions[agent, 0], positions[agent, 1]
        c = positions[agent, 2] if positions.shape[1] == 3 else float32(0)
        facing = to[2, 0] * a + to[2, 1] * b + to[2, 2] * c + to[2, 3]
        # Pixels' middles are at whole numbers from here on.
        x = float32(to[0, 0] * a + to[0, 1] * b + to[0, 2] * c + to[0, 3] - 0.5)
        y = float32(to[1, 0] * a + to[1, 1] * b + to[1, 2] * c + to[1, 3] - 0.5)
        if not (facing >= 0 and -64 < x < width + 64 and -64 < y < height + 64):
            continue
        reach = float32(0.5 * diameters[states[agent]] * (0.6 + 0.4 * math.sqrt(facing)) + 0.5)
        colour = _spread(colours[states[agent]])
        left, right = max(math.ceil(x - reach), 0), min(math.ceil(x + reach), width)
        for row in range(max(math.ceil(y - reach), 0), min(math.ceil(y + reach), height)):
            dy = float32(row) - y
            for column in range(left, right):
                dx = float32(column) - x
                cover = min(max(reach - np.sqrt(dx * dx + dy * dy), float32(0)), float32(1))
                weight, at = uint64(np.int32(cover * float32(256))), (uint64(row), uint64(column))
                mixed = colour * weight + _spread(picture[at]) * (uint64(256) - weight)
                mixed = mixed >> uint64(8) & uint64(0x00FF00FF00FF00FF)
                picture[at] = mixed | mixed >> uint64(24)
