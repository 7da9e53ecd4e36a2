"""A world's parts of the window. The defaults show any flat world, so it need have none."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType

from PySide6.QtCore import QObject, QPoint
from PySide6.QtWidgets import QWidget

from desktop_app.core.document import Document
from desktop_app.runs.watched_run import Inspection, Snapshot, WatchedRun
from desktop_app.views.world.flat_view import FlatView
from desktop_app.views.world.tools import Tool
from desktop_app.views.world.world_view import WorldView
from desktop_app.widgets.form.fields import Field
from desktop_app.widgets.new_dialog import StartPage
from desktop_app.workspaces.base import LazyWorkspace, Services
from desktop_app.workspaces.simulate.inspector import usual_facts
from desktop_app.workspaces.simulate.results_panel import ResultPage
from desktop_app.workspaces.simulate.workspace import SimulateWorkspace
from sim import Scenario
from sim.worlds.world import World


class AddOn(QObject):
    """Fits a family's own controls into the Simulate workspace, and shows them when they apply."""

    replicate = 0
    """The run to watch."""

    def __init__(self, workspace: SimulateWorkspace) -> None:
        super().__init__(workspace)
        self._workspace, self._document = workspace, workspace.document
        self._playback = workspace.playback
        self._ensemble = workspace.ensemble
        self._world = workspace.world

    def opening_step(self, scenario: Scenario) -> int:
        """Where the run is shown after an edit."""
        return 0

    def note_drop(self, at: QPoint) -> None:
        """A file was dropped at a place on the screen, and is about to be opened."""

    def rest(self) -> None:
        """Another workspace has come to the front."""


class WorldUi:
    view: Callable[[Document], WorldView] = FlatView
    watched = WatchedRun
    add_on = AddOn
    tools: Mapping[str, Tool] = MappingProxyType({})
    fields: Mapping[str, Callable[[Document, str], Field]] = MappingProxyType({})
    """Its own controls, by the keys of their declarations."""
    form_pages: Mapping[str, Sequence[str]] = MappingProxyType({})
    """Those of the form's pages whose headings it has in another order."""
    result_pages: Sequence[type[ResultPage]] = ()
    workspaces: Mapping[str, LazyWorkspace] = MappingProxyType({})
    commands: Mapping[str, Callable[[QWidget, Services], None]] = MappingProxyType({})
    """For the Run menu, by their texts."""
    drawing_suffixes: Sequence[str] = ()
    """Of the floor plans that its add-on imports."""
    agent_word = "Agent"
    policy_grid = tick_spacing = 0
    """On the timeline, in units of time: what a dragged policy snaps to, and where ticks are."""

    def start_pages(self, world: World) -> list[StartPage]:
        return [StartPage(world.kind, world.kind.capitalize(), "dots-grid")]

    def open_co2_log(self, window: QWidget, services: Services, source: Path | str) -> bool:
        """Returns whether this world has any use for one."""
        return False

    def usual_speed(self, scenario: Scenario) -> float:
        """Steps a second at which a run is easy to follow."""
        return 100

    def speed_in_words(self, scenario: Scenario, steps_a_second: int) -> str:
        return "1 step/s" if steps_a_second == 1 else f"{steps_a_second} steps/s"

    def facts(self, snapshot: Snapshot, inspection: Inspection) -> dict[str, str]:
        """What the inspector lists, in HTML."""
        return usual_facts(snapshot.scenario, inspection)
