"""What countries can be coloured by, on the globe and on the map."""

from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.charts.colours import Colour
from sim.engine.records import ByCountry
from sim.results.country import FEWEST_AGENTS
from sim.results.result import Result
from sim.worlds.agents import earth

LAND = Colour("#FBF8EE", "#36414D")
_WARM = (Colour("#FCE9B8", "#5C5238"), Colour("#F29B3B", "#D9772B"), Colour("#9E2A0B", "#FFD9A8"))
_BY_TIME = (
    Colour("#7A0F3C", "#FFE08A"),
    Colour("#E8703A", "#E8703A"),
    Colour("#E6D568", "#A8558F"),
    Colour("#4FA3C7", "#4A63C4"),
)


class Shading(Enum):
    ILL = "Share ill"
    ATTACK_RATE = "Attack rate"
    ARRIVAL = "Arrival"


class Shades(NamedTuple):
    shading: Shading
    values: Floats
    """For each country, a share or a time; NaN where nobody has been infected."""
    top: float
    """The value at the end of the scale."""
    too_few: NDArray[np.bool_]
    unit: str

    def colours(self, shares: Floats, dark: bool) -> Floats:
        """Red, green and blue from 0 to 1 at places along the scale; the land's for NaN."""
        ramp = _BY_TIME if self.shading is Shading.ARRIVAL else _WARM
        *stops, land = (list(bytes.fromhex(each.on(dark)[1:])) for each in (*ramp, LAND))
        along = np.linspace(0, 1, len(stops))
        mixed = np.column_stack([np.interp(shares, along, each) for each in np.transpose(stops)])
        return np.asarray(np.where(np.isnan(shares)[:, np.newaxis], land, mixed) / 255)

    def palette(self, dark: bool) -> Floats:
        return self.colours(self.values / self.top, dark)

    def text(self, value: float) -> str:
        return f"{value:,.4g} {self.unit}" if self.unit != "%" else f"{100 * value:.3g} %"


def shades_of_run(
    shading: Shading, now: ByCountry, whole: ByCountry, time_per_step: float, unit: str
) -> Shades:
    """Of a run as it stands. `whole` is the same run to its end, so that the scale holds still."""
    agents, reached = now.living[0], now.arrival_steps >= 0
    values, top = now.ever_infected[-1] / np.maximum(agents, 1), 1.0
    if shading is Shading.ILL:
        values, reached = now.ill[-1] / np.maximum(now.living[-1], 1), now.ill[-1] > 0
        shares = (whole.ill / np.maximum(whole.living, 1))[:, _sets_the_scale(agents)]
        top = min(_round_up(max(float(np.quantile(shares.max(axis=0), 0.9)), 0.01)), 1)
    elif shading is Shading.ARRIVAL:
        values = now.arrival_steps * time_per_step
        top = _latest(whole.arrival_steps, agents) * time_per_step
    unit = unit if shading is Shading.ARRIVAL else "%"
    return Shades(
        shading, np.where(reached, values, np.nan), _round_up(top), _too_few(agents), unit
    )


def arrival_shades(result: Result, time_per_step: float, unit: str) -> Shades:
    steps, agents = np.full(len(earth.countries()), np.nan), np.zeros(len(earth.countries()), int)
    for code, each in result.countries.items():
        number = earth.country_numbers()[code]
        steps[number] = np.nan if each.arrival_step is None else each.arrival_step
        agents[number] = each.agents
    top = _round_up(_latest(np.nan_to_num(steps), agents) * time_per_step)
    return Shades(Shading.ARRIVAL, steps * time_per_step, top, _too_few(agents), unit)


def _too_few(agents: NDArray[np.number]) -> NDArray[np.bool_]:
    return (agents < FEWEST_AGENTS) & (agents > 0)


def _sets_the_scale(agents: NDArray[np.number]) -> NDArray[np.bool_]:
    """The countries with enough agents; or, if none has, the largest."""
    return np.asarray(agents >= min(FEWEST_AGENTS, agents.max()))


def _latest(steps: NDArray[np.number], agents: NDArray[np.number]) -> float:
    return float(steps[_sets_the_scale(agents)].max(initial=1))


def _round_up(value: float) -> float:
    power = 10 ** np.floor(np.log10(value))
    round_values = (each * power for each in (1, 1.5, 2, 3, 4, 5, 6, 8, 10))
    return float(next(each for each in round_values if each >= 0.999 * value))
