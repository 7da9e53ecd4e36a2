"""The views of an ensemble that any world with a disease can have, and the figures of them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter

from sim.charts.chart import Figure
from sim.charts.ensemble.outbreak import (
    CostChart,
    OutbreakChart,
    RateChart,
    ReproductionChart,
    RescaledChart,
)
from sim.charts.ensemble.over_time import ChartOverTime
from sim.charts.ensemble.states import GroupsChart, StatesChart
from sim.registry import WORLDS, outputs_of
from sim.results.quantities import quantities_of
from sim.results.result import Result, shown_time
from sim.scenario.derived import groups_of, has_disease
from sim.scenario.model import Scenario


@dataclass(frozen=True)
class View:
    """Two with the same name are one tab, which a world can draw in its own way."""

    name: str
    help: str = field(compare=False)
    chart: type[ChartOverTime] | None = field(compare=False)
    """None if it is of the run being watched, and so only in the window."""
    place: float = field(compare=False)
    """Among the tabs."""
    key: int = field(compare=False)
    """With Ctrl, it chooses the tab."""
    numbers: tuple[str, ...] = field(default=(), compare=False)
    """The results that its caption gives."""
    applies: Callable[[Scenario], object] = field(default=has_disease, compare=False)


_HEADLINE = ("arrived", "alpha", "beta", "saturation_step", "knee", "r_squared")
_ON_THE_FIT = re.compile("^No fit|α|half an S")
_OF_THE_FIT = _HEADLINE[1:]
STATES = View(
    "States",
    "How many are in each state, beside the classical equations fitted to that.",
    StatesChart,
    2,
    2,
    ("attack_rate", "peak_infectious", "peak_step", "deaths"),
)
GROUPS_VIEW = View(
    "Groups",
    "The share of each group that has been infected, and that is ill.",
    GroupsChart,
    3,
    3,
    applies=groups_of,
)
CASES = View("Cases", "How many have been infected so far.", OutbreakChart, 4, 4, _OF_THE_FIT)
RESCALED = View(
    "Rescaled",
    "The curve with time and cases both stretched to run from −1 to 1, so that "
    "outbreaks of any size can be compared.",
    RescaledChart,
    5,
    5,
    _OF_THE_FIT,
)
RATE = View("Rate", "How fast new cases come.", RateChart, 6, 6, _OF_THE_FIT)
COST = View(
    "Cost",
    "How far the rescaled curve is above a straight line. Its maximum is the knee.",
    CostChart,
    7,
    7,
    _OF_THE_FIT,
)
REPRODUCTION = View(
    "R(t)",
    "How many others a case infects, by the time at which it was infected.",
    ReproductionChart,
    8,
    8,
    ("reproduction_number",),
)


def views_of(scenario: Scenario) -> list[View]:
    return sorted(
        (each for each in outputs_of(scenario).views if each.applies(scenario)),
        key=attrgetter("place"),
    )


def all_views() -> list[View]:
    """Those of every world."""
    views = dict.fromkeys(each for world in WORLDS.values() for each in world.outputs.views)
    return sorted(views, key=attrgetter("place"))


def chart_of(
    view: View,
    scenario: Scenario,
    result: Result | None,
    time_unit: str = "",
    chosen: str = "",
    pinned: Result | None = None,
) -> ChartOverTime:
    own = next((each for each in outputs_of(scenario).views if each == view), view)
    return (own.chart or StatesChart)(scenario, result, time_unit, chosen, pinned)


def figure_of(result: Result) -> Figure:
    """Every view of the ensemble on one page, under its name and numbers."""
    scenario = result.scenario
    views = (view for view in views_of(scenario) if view.chart)
    charts = tuple(chart_of(view, scenario, result).ensemble for view in views)
    return Figure(scenario.name, charts, outputs_of(scenario).caption(result, None))


def caption_of(result: Result, view: View | None = None) -> str:
    """With the numbers that belong to one view, or else to a page of all."""
    parts = [f"{result.size_in_words}, seed {result.scenario.run.seed}"]
    keys = _HEADLINE if view is None else view.numbers
    time_per_step, time_unit = shown_time(result)
    for quantity in quantities_of(result.scenario):
        value = result.numbers[quantity.key]
        if quantity.key in keys and value is not None:
            unit = f" {quantity.unit(time_unit)}".rstrip()
            symbol = quantity.symbol or quantity.label
            parts.append(f"{symbol} = {quantity.show(value, time_per_step)}{unit}")
    shows_the_fit = "alpha" in keys
    warnings = (each for each in result.warnings if shows_the_fit or not _ON_THE_FIT.search(each))
    return f"{'    '.join(parts)}\n{' '.join(warnings)}".strip()
