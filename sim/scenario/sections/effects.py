"""What a policy can do. The engines know these effects, and no kind of policy by its name."""

from typing import NamedTuple


class Effects(NamedTuple):
    """What a policy does to those who comply, in the papers' worlds."""

    susceptibility: float = 1
    """A factor on the chance of infection."""
    mobility: float = 1
    """A factor on the chance of moving."""
    travel: float = 1
    """A factor on the trips across the border of its place or, without a place, on all."""
    sends_home: bool = False
    """Whether a group with a schedule goes to where it starts."""
    stay_within: float | None = None
    immunises: float | None = None
    """The share of the susceptible who become immune, evenly over the time `rollout`."""
    rollout: float = 0
    isolates_after: float | None = None
    """How long an agent is infectious before it is confined for the rest of its illness."""
    quarantines: float | None = None
    """The share who are confined whatever their stage, so that they neither catch nor pass it."""


class BuildingEffects(NamedTuple):
    """The same for a building. Each is off at its default."""

    air_changes: float = 0
    """The least that a room gets."""
    cleaner: float = 0
    inward: float = 1
    """A factor on what is breathed in."""
    outward: float = 1
    bars: bool = False
    """Whether they may not come."""
    cohorts: int = 0
    """Of so many cohorts, one is let in each day."""
    keeps_the_ill_away: bool = False
    tests_every: float = 0
    quarantines_for: float = 0
    immunises: float = 0
