"""Which chart each view is."""

import re
from collections.abc import Callable

from sim.charts.building import SizesChart
from sim.charts.chart import Figure
from sim.charts.countries import CountriesChart
from sim.charts.groups import GroupsChart
from sim.charts.outbreak import OutbreakChart
from sim.charts.over_time import ChartOverTime
from sim.charts.reproduction_number import ReproductionChart
from sim.charts.states import StatesChart
from sim.charts.view import View
from sim.results.building import CAVEAT
from sim.results.quantities import quantities_of
from sim.results.result import Result, shown_time
from sim.scenario.derived import by_country, groups_of, has_births, has_disease, is_building
from sim.scenario.model import Scenario
from sim.scenario.stages import stages_of

_HEADLINE = ("arrived", "alpha", "beta", "saturation_step", "knee", "r_squared")
_ON_THE_FIT = re.compile("^No fit|α|half an S")
_OF_THE_FIT = _HEADLINE[1:]
_OF_THE_OUTBREAK = ("attack_rate", "peak_infectious", "peak_step", "deaths")
_OF_VIEW = {
    View.ARRIVALS: ("arrived",),
    View.STATES: _OF_THE_OUTBREAK,
    View.REPRODUCTION: ("reproduction_number",),
    **dict.fromkeys((View.RAW, View.RESCALED, View.RATE, View.COST), _OF_THE_FIT),
}
_CHARTS: dict[View, Callable[[Scenario, Result | None, str], ChartOverTime]] = {
    View.SIZES: SizesChart,
    View.ROOM: SizesChart,  # a room's day is of one run, and is drawn by `room_chart`
    View.STATES: StatesChart,
    View.GROUPS: GroupsChart,
    View.COUNTRIES: CountriesChart,
    View.REPRODUCTION: ReproductionChart,
}


def views_of(scenario: Scenario) -> list[View]:
    special = {View.ARRIVALS: scenario.world.kind == "swarm", View.GROUPS: groups_of(scenario)}
    special[View.COUNTRIES] = by_country(scenario)
    special |= dict.fromkeys((View.SIZES, View.ROOM), is_building(scenario))
    special |= dict.fromkeys((View.RESCALED, View.COST), False) if is_building(scenario) else {}
    return [view for view in View if special.get(view, has_disease(scenario))]


def main_view(scenario: Scenario) -> View:
    """The view that tells most about a scenario."""
    if is_building(scenario):
        return View.SIZES
    if not has_disease(scenario):
        return View.ARRIVALS
    if by_country(scenario):
        return View.COUNTRIES
    more_states = stages_of(scenario.disease.model).ends or has_births(scenario)
    return View.STATES if more_states else View.RAW


def chart_of(
    view: View, scenario: Scenario, result: Result | None, time_unit: str = ""
) -> ChartOverTime:
    if view in _CHARTS:
        return _CHARTS[view](scenario, result, time_unit)
    return OutbreakChart(view, scenario, result, time_unit)


def figure_of(result: Result) -> Figure:
    """Every view of the ensemble on one page, under its name and numbers."""
    scenario = result.scenario
    views = (view for view in views_of(scenario) if view is not View.ROOM)
    charts = tuple(chart_of(view, scenario, result).ensemble for view in views)
    return Figure(scenario.name, charts, caption_of(result))


def caption_of(result: Result, view: View | None = None) -> str:
    """With the numbers that belong to one view, or else to a page of all."""
    parts = [f"{result.size_in_words}, seed {result.scenario.run.seed}"]
    if view is View.ROOM:
        return f"One day of one run, seed {result.scenario.run.seed}"
    if result.answer and view in (None, View.SIZES):
        return f"{result.answer} {CAVEAT}\n{parts[0]}. {result.warning}".strip()
    keys = _HEADLINE if view is None else _OF_VIEW.get(view, ())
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
