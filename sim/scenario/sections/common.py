"""Units, conditions and kinds of number that many declarations share."""

from functools import partial

from sim.scenario.parameter import Number
from sim.scenario.stages import MODELS

LENGTH = "length units"
RADII = "planet radii"
TIME = "time units"
NEVER = "never"

FACILITY = {"world.kind": ("facility",)}
PLANET = {"world.kind": ("planet",)}
SWARM = {"world.kind": ("swarm",)}
FLAT = {"world.kind": ("facility", "swarm")}
WANDERING = {"world.kind": ("facility", "planet")}
DISEASE = {"disease.model": MODELS}

Share = partial(Number, low=0, high=1, slider=(0, 1))
Time = partial(Number, unit=TIME, low=1e-6, high=1e12)
