"""One room, held against a guideline."""

from typing import NamedTuple


class Remedies(NamedTuple):
    """Each alone would let the room pass. One that would not is None."""

    product: str | None = None
    units: int | None = None
    """Of that product."""
    filter: str | None = None
    """In its air handler, like the next."""
    outdoor_share: float | None = None
    air_changes: float | None = None
    """The room's own, in all."""
    people: int | None = None
    """At once, at the most."""


class RoomCheck(NamedTuple):
    use: str
    people: int
    """The most at once. A room that nobody uses needs nothing."""
    clean_air: float
    """The m³/h that the guideline counts. For some, that is only outdoor air."""
    needed: float
    shortfall: float
    peak_co2: float
    passes: bool
    remedies: Remedies
