"""The lines of an imported drawing, packed into text so that the scenario's file holds them."""

import base64
import zlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sim.arrays import Floats
from sim.scenario.parameters.parameter import Parameter

MOST_LINES = 200_000
_MILLIMETRES, _BYTES_A_LINE = 1000, 16


def packed(lines: Floats) -> str:
    """Rows of x1, y1, x2 and y2 in metres. Each point is stored as a step from the one before."""
    points = np.round(lines.reshape(-1, 2) * _MILLIMETRES).astype(np.int64)
    steps = np.diff(points, axis=0, prepend=0).astype("<i4")
    return base64.b64encode(zlib.compress(steps.tobytes())).decode() if len(lines) else ""


@lru_cache(maxsize=4)
def unpacked(text: str) -> Floats:
    """Raises a ValueError for text that `packed` did not give."""
    if not text:
        return np.zeros((0, 4))
    reader = zlib.decompressobj()
    try:
        data = reader.decompress(
            base64.b64decode(text, validate=True), MOST_LINES * _BYTES_A_LINE + 1
        )
    except zlib.error as error:
        raise ValueError from error
    if not reader.eof:
        raise ValueError
    steps = np.frombuffer(data, "<i4").reshape(-1, 2)
    return np.asarray(steps.cumsum(axis=0, dtype=np.int64).reshape(-1, 4) / _MILLIMETRES)


@dataclass(frozen=True, kw_only=True, eq=False)
class Lines(Parameter):
    def check(self, value: object) -> str:
        try:
            if isinstance(value, str):
                unpacked(value)
                return value
        except ValueError:
            pass
        raise self.refuse(value, "is damaged", "Import the plan again, or remove this key.")

    @property
    def allowed(self) -> str:
        return f"at most {MOST_LINES:,} lines, as importing a plan writes them"
