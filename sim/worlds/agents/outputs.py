"""What the facility, the planet and the swarm add to the usual results, charts and files."""

import math
from collections.abc import Callable
from types import MappingProxyType
from typing import Any

import numpy as np

from sim.charts.colours import ARRIVED_AS
from sim.charts.ensemble.catalogue import View
from sim.charts.ensemble.outbreak import OutbreakChart
from sim.engine.records import Curves
from sim.export.pages.html_page import HtmlPage
from sim.export.results_folder import ResultFile
from sim.export.table import Table
from sim.results.quantity import Quantity
from sim.results.result import Result
from sim.scenario.derived import has_disease
from sim.scenario.model import Scenario
from sim.studies.sweeps.study import Study
from sim.worlds.agents.by_country.charts import CountriesChart, arrival_map_png
from sim.worlds.agents.by_country.tables import (
    countries_table,
    largest_countries,
    readable_countries,
)
from sim.worlds.agents.derived import by_country
from sim.worlds.agents.engine.settlements import people_per_agent
from sim.worlds.outputs import Outputs


def _mean_arrival(_scenario: Scenario, run: Curves) -> float | None:
    if "arrived" not in run.values or not (arrived := run.values["arrived"])[-1]:
        return None
    return float(run.change_steps @ np.diff(arrived, prepend=0) / arrived[-1])


SWARM_RESULTS = (
    Quantity(
        key="arrived",
        label="Arrived",
        kind="agents",
        help="How many have reached a target by the end.",
        of_run=lambda _, run: int(run.values["arrived"][-1]) if "arrived" in run.values else None,
        compared=1,
    ),
    Quantity(
        key="arrival_step",
        label="Mean arrival",
        kind="step",
        help="When they got there, on average.",
        of_run=_mean_arrival,
        compared=None,
    ),
    Quantity(
        key="distance_left",
        label="Distance left",
        kind="metres",
        help="How far an agent is from the nearest target that attracts it at the end, on "
        "average; those who arrived count as 0.",
        of_run=lambda _, run: run.distance_left,
        compared=None,
    ),
)


class ArrivalsChart(OutbreakChart):
    _column, _state, _y_label = "arrived", ARRIVED_AS, "Arrived (agents)"


ARRIVALS = View(
    "Arrivals",
    "How many agents of the swarm have reached a target.",
    ArrivalsChart,
    1.5,
    1,
    ("arrived",),
    lambda _: True,
)
COUNTRIES = View(
    "Countries",
    "The share ill in some countries. Click one on the globe for its own curve.",
    CountriesChart,
    9,
    9,
    applies=by_country,
)


class AgentOutputs(Outputs):
    def commands(self) -> dict[str, Callable[..., None]]:
        from sim.worlds.agents import commands  # imported late: only the command line needs it

        return {"set-r": commands.set_r_command, "reproduce": commands.reproduce_command}


class FacilityOutputs(AgentOutputs):
    def filling_value(self, study: Study) -> tuple[str, float] | None:
        scenario = study.scenario
        area, radius = scenario.world.width * scenario.world.height, scenario.disease.radius
        if study.key == "disease.radius":
            return "hₗ", math.sqrt(area / (math.pi * scenario.population.size))
        if study.key == "population.size" and radius:
            return ("Pₗ", area / (math.pi * radius**2))
        return None


class PlanetOutputs(AgentOutputs):
    views = (*Outputs.views, COUNTRIES)
    files = (
        ResultFile("countries.csv", countries_table, "Results by country", by_country),
        ResultFile("map.png", arrival_map_png, applies=by_country),
    )

    def main_view(self, scenario: Scenario) -> View:
        return COUNTRIES if by_country(scenario) else super().main_view(scenario)

    def summary(self, result: Result) -> dict[str, Any]:
        if not result.countries:
            return {}
        countries = {
            code: each.summary(result.time_per_step) for code, each in result.countries.items()
        }
        return {"people_per_agent": people_per_agent(result.scenario), "countries": countries}

    def in_the_terminal(self, result: Result) -> list[Table | str]:
        return super().in_the_terminal(result) + (
            largest_countries(result) if result.countries else []
        )

    def report_on(self, page: HtmlPage, result: Result) -> None:
        super().report_on(page, result)
        if result.countries:
            page.heading("By country")
            page.picture(arrival_map_png(result), "When it arrives")
            page.table(readable_countries(result))
            page.download("countries.csv", countries_table(result))


class SwarmOutputs(AgentOutputs):
    pages = MappingProxyType({"Swarm": SWARM_RESULTS})
    views = (ARRIVALS, *Outputs.views)

    def main_view(self, scenario: Scenario) -> View:
        return super().main_view(scenario) if has_disease(scenario) else ARRIVALS
