"""One colour for each thing, everywhere. Colour-blind-safe, after Okabe & Ito and Tol."""

from typing import NamedTuple

from sim.engine.states import State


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
POLICY_COLOURS = {
    "lockdown": Colour("#B3261E", "#F2867E"),
    "shelter": Colour("#9A6700", "#E3B341"),
    "mobility": Colour("#5A6675", "#A0AAB8"),
    "masks": Colour("#00838F", "#4DD0E1"),
    "vaccination": STATE_COLOURS[State.VACCINATED],
    "isolation": STATE_COLOURS[State.ISOLATED],
}
MEAN = Colour("#1F2630", "#E8EBF0")
BAND = Colour("#66758A", "#9AA8BC")
FIT = Colour("#B8568C", "#E597C2")
PEAK = Colour("#66758A", "#9AA8BC")
KNEE = Colour("#008561", "#2EC79B")
