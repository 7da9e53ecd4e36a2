"""What people do in a building, and the masks they may wear. docs/buildings.md has the sources."""

from typing import NamedTuple


class Activity(NamedTuple):
    emission: float
    """A factor on what a quiet person breathes out."""
    breathing: float
    """In m³/h."""
    met: float
    """The metabolic rate, which sets the CO₂ breathed out."""
    masked: bool = True
    """Whether a mask stays on."""


ACTIVITIES = {
    "sleeping": Activity(1, 0.30, 0.95, masked=False),
    "quiet": Activity(1, 0.51, 1.3),
    "desk": Activity(1.4, 0.51, 1.5),
    "talking": Activity(2.2, 0.51, 1.5),
    "eating": Activity(2.2, 0.51, 1.5, masked=False),
    "speaking": Activity(5.7, 0.57, 2),
    "light work": Activity(2.8, 1.25, 3),
    "singing": Activity(33, 1.25, 2),
    "exercise": Activity(6.8, 3.3, 5),
}


class Mask(NamedTuple):
    label: str
    outward: float
    """The share that it removes of what is breathed out."""
    inward: float


MASKS = {
    "cloth": Mask("Cloth", 0.35, 0.22),
    "surgical": Mask("Surgical", 0.65, 0.52),
    "ffp2": Mask("FFP2", 0.82, 0.87),
}
