"""Points on the unit sphere. Angles are latitude and longitude, in radians."""

import math

import numpy as np
from numpy import float32, float64

from sim.engine.kernels.compiler import inlined, part

_PI, _HALF_PI = float32(math.pi), float32(math.pi / 2)
_ONE = float32(1)
_S3, _S5, _S7, _S9, _S11 = (float32(1 / math.factorial(power)) for power in range(3, 12, 2))
_C2, _C4, _C6, _C8, _C10, _C12 = (float32(1 / math.factorial(power)) for power in range(2, 13, 2))


@inlined
def _sine_and_cosine(angle: float32) -> tuple[float32, float32]:
    """Within a right angle of 0, to float32's precision. The library's would not vectorise."""
    a = angle * angle
    sine = angle * (_ONE - a * (_S3 - a * (_S5 - a * (_S7 - a * (_S9 - a * _S11)))))
    return sine, _ONE - a * (_C2 - a * (_C4 - a * (_C6 - a * (_C8 - a * (_C10 - a * _C12)))))


@inlined
def grid_point(latitude: float32, longitude: float32) -> tuple[float32, float32, float32]:
    """x + 1, y + 1 and z: the contact grid starts at 0."""
    z, from_axis = _sine_and_cosine(latitude)
    sine, cosine = _sine_and_cosine(longitude * float32(0.5))
    x, y = from_axis * (cosine * cosine - sine * sine), from_axis * (sine + sine) * cosine
    return max(x + _ONE, float32(0)), max(y + _ONE, float32(0)), z


@inlined
def folded(latitude: float32, longitude: float32) -> tuple[float32, float32]:
    """The same point with both angles in range: past a pole is down its other side."""
    if abs(latitude) > _HALF_PI:
        latitude = (_PI if latitude > 0 else -_PI) - latitude
        longitude += _PI
    turns = np.floor(longitude * float32(0.5 / math.pi) + float32(0.5))
    return latitude, longitude - turns * (_PI + _PI)


@part
def away_from(
    latitude: float64, longitude: float64, angle: float, bearing: float
) -> tuple[float32, float32]:
    """Where one arrives after going some angle along a great circle."""
    north, east = math.sin(angle) * math.cos(bearing), math.sin(angle) * math.sin(bearing)
    z = math.sin(latitude) * math.cos(angle) + math.cos(latitude) * north
    outwards = math.cos(latitude) * math.cos(angle) - math.sin(latitude) * north
    new_latitude = math.atan2(z, math.hypot(outwards, east))
    return folded(float32(new_latitude), float32(longitude + math.atan2(east, outwards)))
