"""One colour for each thing, everywhere. Colour-blind-safe, after Okabe & Ito and Tol."""

from typing import NamedTuple

from sim.engine.states import State
from sim.scenario.sections.policy import KINDS


class Colour(NamedTuple):
    on_light: str
    on_dark: str

    def on(self, dark: bool) -> str:
        return self.on_dark if dark else self.on_light


STATE_COLOURS = {
    State.SUSCEPTIBLE: Colour("#2B87C8", "#56B4E9"),
    State.INFECTIOUS: Colour("#D55E00", "#F5761A"),
    State.IMMUNE: Colour("#B4BAC3", "#626A76"),
    State.EXPOSED: Colour("#D9A400", "#F0E442"),
    State.RECOVERED: Colour("#009E73", "#2EC79B"),
    State.MATERNAL: Colour("#CC79A7", "#E597C2"),
    State.VACCINATED: Colour("#4B3FA6", "#8F84F0"),
    State.ISOLATED: Colour("#882255", "#C4477F"),
    State.DEAD: Colour("#14171C", "#FFFFFF"),
    State.DIED_OF_AGE: Colour("#8A7F6C", "#A69C8A"),
}
ARRIVED_AS = State.RECOVERED
"""The state whose colour the arrived of a swarm have, where there is no disease."""
POLICY_COLOURS = {name: Colour(*kind.colour) for name, kind in KINDS.items()}
MEAN = Colour("#1F2630", "#E8EBF0")
BAND = Colour("#66758A", "#9AA8BC")
FADED = Colour("#B4BAC3", "#626A76")
PINNED = Colour("#4B3FA6", "#A79EF7")
FIT = Colour("#B8568C", "#E597C2")
PEAK = Colour("#66758A", "#9AA8BC")
KNEE = Colour("#008561", "#2EC79B")

# From blue through green to orange, evenly enough in lightness to be told apart in grey too.
_RAMP = (
    Colour("#33308C", "#8F84F0"),
    Colour("#2678B8", "#56B4E9"),
    Colour("#12A08A", "#2EC79B"),
    Colour("#B5A518", "#D9D44A"),
    Colour("#EE7A22", "#F5761A"),
)


def ramp(share: float) -> Colour:
    """The colour of a place from 0 to 1 in an ordered set."""
    place = min(max(share, 0), 1) * (len(_RAMP) - 1)
    lower = min(int(place), len(_RAMP) - 2)

    def between(one: str, other: str) -> str:
        pairs = zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True)
        return f"#{bytes(round(a + (b - a) * (place - lower)) for a, b in pairs).hex()}"

    return Colour(*map(between, _RAMP[lower], _RAMP[lower + 1]))


CATEGORIES = [ramp(share) for share in (0.25, 1, 0.5, 0, 0.75)] + [FIT, BAND]
"""For things that have no order, such as rooms."""


def series_colours(count: int) -> list[Colour]:
    return [ramp(place / max(count - 1, 1)) for place in range(count)]


def ink_on(fill: str) -> str:
    """Black or white, whichever reads better on a colour."""
    red, green, blue = bytes.fromhex(fill[1:])
    return "#000000" if 0.3 * red + 0.59 * green + 0.11 * blue > 135 else "#FFFFFF"
