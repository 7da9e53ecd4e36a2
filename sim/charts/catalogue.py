"""Which chart each view is."""

from sim.charts.outbreak import OutbreakChart
from sim.charts.over_time import ChartOverTime
from sim.charts.reproduction import ReproductionChart
from sim.charts.states import StatesChart
from sim.charts.view import View
from sim.scenario.derived import has_births
from sim.scenario.model import Scenario
from sim.scenario.stages import stages_of
from sim.studies.result import Result

_CHARTS = {View.STATES: StatesChart, View.REPRODUCTION: ReproductionChart}


def views_of(_scenario: Scenario) -> list[View]:
    return list(View)


def main_view(scenario: Scenario) -> View:
    """The view that tells most about a scenario."""
    more_states = stages_of(scenario.disease.model).ends or has_births(scenario)
    return View.STATES if more_states else View.RAW


def chart_of(view: View, scenario: Scenario, result: Result | None) -> ChartOverTime:
    if view in _CHARTS:
        return _CHARTS[view](scenario, result)
    return OutbreakChart(view, scenario, result)
