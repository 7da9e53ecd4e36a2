"""The parts of the window for the facility, the planet and the swarm."""

from types import MappingProxyType

from PySide6.QtWidgets import QWidget

from desktop_app.runs.watched_run import WatchedRun
from desktop_app.views.floor_plan.plan_view import PlanView
from desktop_app.widgets.gallery import picture_of_preset
from desktop_app.widgets.new_dialog import StartPage
from desktop_app.workspaces.base import Services
from desktop_app.worlds.agents.add_on import AgentAddOn
from desktop_app.worlds.agents.countries_page import CountriesPage
from desktop_app.worlds.agents.tools import (
    FACILITY_TOOLS,
    PLANET_TOOLS,
    SWARM_TOOLS,
    CountriesField,
    RegionField,
)
from desktop_app.worlds.agents.views.earth_view import EarthView
from desktop_app.worlds.agents.views.swarm_view import SwarmView
from desktop_app.worlds.ui import WorldUi
from sim import Scenario, presets
from sim.scenario.derived import last_step
from sim.worlds.world import World

_NOTE = "Its chances are per step, and its numbers are illustrative."


def _replicate_papers(window: QWidget, services: Services) -> None:
    from desktop_app.worlds.agents.replication_dialog import ReplicationDialog  # seldom used

    (window.findChild(ReplicationDialog) or ReplicationDialog(window, services)).show()


class AgentUi(WorldUi):
    add_on = AgentAddOn
    commands = MappingProxyType({"Replicate the &papers…": _replicate_papers})
    icon = "dots-grid"

    def start_pages(self, world: World) -> list[StartPage]:
        about, picture = (
            f"{presets()[world.kind].description} {_NOTE}",
            picture_of_preset(world.kind),
        )
        page = StartPage(world.kind, world.kind.title(), self.icon, about, picture)
        page.heading = "The papers' worlds"
        return [page]


class FacilityUi(AgentUi):
    view, tools = PlanView, FACILITY_TOOLS


class PlanetUi(AgentUi):
    view, tools, icon = EarthView, PLANET_TOOLS, "earth"
    result_pages = (CountriesPage,)
    fields = MappingProxyType(
        {
            "population.countries": CountriesField,
            "policies.N.countries": CountriesField,
            "policies.N.region": RegionField,
        }
    )

    def usual_speed(self, scenario: Scenario) -> float:
        return 30


class WatchedSwarm(WatchedRun):
    trail_points = 40


class SwarmUi(AgentUi):
    view, tools, icon, watched = SwarmView, SWARM_TOOLS, "bird", WatchedSwarm

    def usual_speed(self, scenario: Scenario) -> float:
        return last_step(scenario) / 40
