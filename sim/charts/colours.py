"""One colour for each thing, everywhere. The hues are Okabe & Ito's colour-blind-safe ones."""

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
}
MEAN = Colour("#1F2630", "#E8EBF0")
BAND = Colour("#66758A", "#9AA8BC")
FIT = Colour("#B8568C", "#E597C2")
PEAK = Colour("#66758A", "#9AA8BC")
KNEE = Colour("#008561", "#2EC79B")
