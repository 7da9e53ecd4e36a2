"""The parts of the window for a building."""

from pathlib import Path
from types import MappingProxyType

from PySide6.QtWidgets import QWidget

from desktop_app.runs.watched_run import Inspection, Snapshot
from desktop_app.views.world.tools import PLAN_TOOLS
from desktop_app.widgets.new_dialog import StartPage
from desktop_app.workspaces.base import LazyWorkspace, Services
from desktop_app.worlds.building.form.fields import BUILDING_FIELDS
from desktop_app.worlds.building.simulate.add_on import BuildingAddOn
from desktop_app.worlds.building.simulate.breakdown_page import BreakdownPage
from desktop_app.worlds.building.simulate.facts import person_facts
from desktop_app.worlds.building.start_pages import PlanPage, TemplatePage
from desktop_app.worlds.building.view.building_view import BuildingView
from desktop_app.worlds.building.view.room_tools import ROOM_TOOLS
from desktop_app.worlds.building.watched import BuildingSnapshot, WatchedBuilding
from desktop_app.worlds.ui import WorldUi
from sim import Scenario
from sim.scenario.derived import hours_per_step
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import DAYS_PER_WEEK
from sim.scenario.sections.disease import DETAILS
from sim.worlds.building.derived import is_building
from sim.worlds.building.plans.dxf_file import PLAN_SUFFIXES
from sim.worlds.building.templates.kinds import TEMPLATES
from sim.worlds.world import World


class BuildingUi(WorldUi):
    view, watched, add_on = BuildingView, WatchedBuilding, BuildingAddOn
    tools, fields = PLAN_TOOLS | ROOM_TOOLS, BUILDING_FIELDS
    # Its owner thinks of the disease first.
    form_pages = MappingProxyType({"Basics": ("Disease", "Population", DETAILS)})
    result_pages = (BreakdownPage,)
    workspaces = MappingProxyType(
        {
            "Rooms": LazyWorkspace(
                "Edit the rooms as a table, and see whose air is good enough",
                "desktop_app.worlds.building",
            ),
            "Measures": LazyWorkspace(
                "Rank what could be done in a building, and find what to buy for a budget",
                "desktop_app.worlds.building",
            ),
        }
    )
    drawing_suffixes = PLAN_SUFFIXES
    agent_word = "Person"
    policy_grid, tick_spacing = 1, DAYS_PER_WEEK  # nobody plans a measure for 3:25 at night

    def start_pages(self, world: World) -> list[StartPage]:
        return [*map(TemplatePage, TEMPLATES), PlanPage()]

    def open_co2_log(self, window: QWidget, services: Services, source: Path | str) -> bool:
        from desktop_app.worlds.building.rooms.log_dialog import LogDialog  # seldom used

        if is_building(services.document.scenario):
            services.show_workspace("Rooms")
        LogDialog(window, services, source).open()
        return True

    def usual_speed(self, scenario: Scenario) -> float:
        return 10

    def speed_in_words(self, scenario: Scenario, steps_a_second: int) -> str:
        hours = steps_a_second * hours_per_step(scenario)
        if hours >= HOURS_PER_DAY:
            return f"{hours / HOURS_PER_DAY:.3g} days/s"
        return f"{60 * hours:.3g} min/s" if hours < 1 else f"{hours:.2g} h/s"

    def facts(self, snapshot: Snapshot, inspection: Inspection) -> dict[str, str]:
        if isinstance(snapshot, BuildingSnapshot) and snapshot.record and inspection.agent:
            return person_facts(snapshot.scenario, inspection, snapshot.record)
        return super().facts(snapshot, inspection)
