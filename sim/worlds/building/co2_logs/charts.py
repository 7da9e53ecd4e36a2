"""A CO₂ log, with its fit and the usual limits."""

from collections.abc import Sequence

import numpy as np

from sim.charts import colours
from sim.charts.chart import Chart, Figure, Line, Ticks
from sim.charts.colours import Colour
from sim.scenario.parameters.day import HOURS_PER_DAY, clock_time
from sim.worlds.building.co2_logs.fit import LEVELS, Co2Fit
from sim.worlds.building.co2_logs.stretches import Stretch

_READINGS, _LIMITS = Colour("#8C96A3", "#7D8896"), Colour("#9A6700", "#C9A23C")
_IN_USE, _EMPTY = Colour("#D55E00", "#F5842E"), Colour("#0072B2", "#56B4E9")
_MOST_HOURS_BY_THE_CLOCK = 36


def co2_chart(fit: Co2Fit) -> Chart:
    log = fit.log
    dated = log.dated and float(np.ptp(log.hours)) > _MOST_HOURS_BY_THE_CLOCK
    origin = log.hours[0] // HOURS_PER_DAY * HOURS_PER_DAY if log.dated and not dated else 0
    unit, steps = HOURS_PER_DAY if dated else 1, np.diff(log.hours)
    x, gaps = (
        (log.hours - origin) / unit,
        np.flatnonzero(steps > max(6 * np.median(steps), 0.5)) + 1,
    )
    broken = np.insert(x, gaps, x[gaps]), np.insert(log.ppm, gaps, np.nan)
    lines = [Line("Readings", *broken, _READINGS, thin=True)]

    def fitted(label: str, stretches: Sequence[Stretch], colour: Colour) -> None:
        if stretches:
            hours = np.concatenate([np.append(each.hours, each.hours[-1]) for each in stretches])
            ppm = np.concatenate([np.append(each.curve, np.nan) for each in stretches])
            lines.append(Line(label, (hours - origin) / unit, ppm, colour))

    fitted("Fit, in use", fit.in_use, _IN_USE)
    fitted("Fit, empty", fit.empty, _EMPTY)
    levels = [each for each in LEVELS if each <= max(1.3 * fit.peak, LEVELS[0])]
    across = np.tile([x[0], x[-1], x[-1]], len(levels))
    heights = np.ravel([(each, each, np.nan) for each in levels])
    label = f"Limit{'s' if len(levels) > 1 else ''}: {', '.join(map(str, levels))}"
    lines.append(Line(label, across, heights, _LIMITS, "dashed", thin=True))
    outdoor = np.full(2, fit.outdoor)
    lines.append(Line("Outdoors", x[[0, -1]], outdoor, colours.MEAN, "dotted", thin=True))
    ticks = _clock_ticks(x[0], x[-1]) if log.dated and not dated else ()
    title = "" if log.dated else "Hour"
    return Chart(title, "CO₂ (ppm)", lines=tuple(lines), x_ticks=ticks, dated=dated)


def _clock_ticks(first: float, last: float) -> Ticks:
    every = next(each for each in (0.25, 0.5, 1, 2, 3, 6) if last - first <= 8 * each)
    hours = np.arange(np.ceil(first / every) * every, last, every).tolist()
    return tuple((each, clock_time(each % HOURS_PER_DAY)) for each in hours)


def co2_figure(fit: Co2Fit) -> Figure:
    return Figure(fit.log.name, (co2_chart(fit),), fit.answer)
