"""Units, conditions and kinds of number that many declarations share."""

from functools import partial

from sim.scenario.parameter import Number

LENGTH = "length units"
RADII = "planet radii"
TIME = "time units"
NEVER = "never"

FACILITY = {"world.kind": ("facility",)}
PLANET = {"world.kind": ("planet",)}

Share = partial(Number, low=0, high=1, slider=(0, 1))
Time = partial(Number, unit=TIME, low=1e-6, high=1e12)
