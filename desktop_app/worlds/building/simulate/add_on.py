"""Fitting a building's own cards and controls into the Simulate workspace."""

import textwrap
from functools import partial

from PySide6.QtCore import QPoint, QPointF
from PySide6.QtWidgets import QMenu, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.runs.playback import Playback
from desktop_app.runs.watched_run import Snapshot
from desktop_app.widgets.layout import Tabs, menu_button, row, text_button
from desktop_app.widgets.parts import label
from desktop_app.workspaces.simulate.workspace import SimulateWorkspace
from desktop_app.worlds.building.simulate.answer_card import AnswerCard
from desktop_app.worlds.building.simulate.plan_import import PlanImporter
from desktop_app.worlds.building.simulate.week_planner import WeekPlanner
from desktop_app.worlds.building.view.building_view import BuildingView
from desktop_app.worlds.building.view.room_tools import FILL, MERGE, SEND, SPLIT
from desktop_app.worlds.building.view.tints import CO2, INFECTIOUS_AIR, Tint
from desktop_app.worlds.building.watched import BUSY, FIRST_EXPOSURE, rooms_in
from desktop_app.worlds.ui import AddOn
from sim import InputError, Scenario
from sim.charts.chart import Chart
from sim.scenario.derived import hours_per_step
from sim.scenario.edits.editing import with_names_of
from sim.scenario.geometry import room_at
from sim.worlds.building.derived import is_building
from sim.worlds.building.measures.editing.taking import keeping_as_a_measure
from sim.worlds.building.measures.editing.words import changes_in_words
from sim.worlds.building.outputs import ROOM_VIEW
from sim.worlds.building.results.answer import run_to_watch
from sim.worlds.building.results.charts import room_chart
from sim.worlds.building.results.ensemble import outbreaks_of

_RUNS = {
    "A typical run": "Half of the runs have no more new cases than this one.",
    "A bad run": "One run in twenty has as many new cases as this one, or more.",
}
_TINTS = {
    "Infectious air": "The chance of catching it in an hour of sitting quietly there, unmasked.",
    "CO₂": "How stuffy it is. You can measure this, and so check the air changes.",
}
_LETTERS_A_LINE = 70
_LATE_EVENING = 23.9  # a click must not turn the page to the next day


class WatchChoices(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.runs = Tabs(self, _RUNS)
        self.tints = Tabs(self, _TINTS)
        watch, colour = label("Watch", "muted"), label("Colour by", "muted")
        row(watch, *self.runs.buttons, None, colour, *self.tints.buttons, within=self)

    @property
    def bad_run(self) -> bool:
        return self.runs.actions()[1].isChecked()

    @property
    def tint(self) -> Tint:
        return CO2 if self.tints.actions()[1].isChecked() else INFECTIOUS_AIR


class RoomDay:
    """The rooms' air through the day that is being watched."""

    def __init__(self, document: Document, playback: Playback, choices: WatchChoices) -> None:
        self._document, self._playback, self._choices = document, playback, choices

    def chart(self, snapshot: Snapshot | None) -> Chart:
        if not (snapshot and (rooms := rooms_in(snapshot))):
            return Chart("", "", why_empty="It appears as soon as the run has started.")
        kind, _, number = self._document.selection.partition(".")
        chosen = kind == "rooms" and int(number) <= len(snapshot.scenario.rooms)
        room, co2 = int(number) - 1 if chosen else None, self._choices.tint is CO2
        return room_chart(snapshot.scenario, rooms.day, rooms.hours, room, co2=co2)

    def step_at(self, x: float) -> int | None:
        if not ((snapshot := self._playback.snapshot) and (rooms := rooms_in(snapshot))):
            return None
        hours = float(rooms.day.times[0]) + min(max(x, 0), _LATE_EVENING)
        return round(hours / hours_per_step(snapshot.scenario))


class BuildingAddOn(AddOn):
    def __init__(self, workspace: SimulateWorkspace) -> None:
        super().__init__(workspace)
        document, world, services = self._document, self._world, workspace.services
        self._view: BuildingView | None = None
        self._to_choose: int | None = None
        """While a run has yet to be chosen: the step to show of it, or 0 to stay."""
        show_rooms = partial(services.show_workspace, "Rooms")
        tip = "Edit all rooms in a table"
        self.table = Action(self, "Table", lambda: show_rooms(), icon="table", tip=tip)
        self.answer = AnswerCard(document, self._ensemble, services.dialogs, show_rooms)
        self.planner, self.choices = WeekPlanner(document), WatchChoices()
        self.importer = PlanImporter(self, services, workspace.plans)
        self.reshape = Action(
            self, "Reshape", icon="vector-polygon", tip="Fill, split or merge rooms"
        )
        self.reshaping = QMenu(world, toolTipsVisible=True)
        self.reshaping.addActions([world.controls.tools[key] for key in (FILL, SPLIT, MERGE)])
        tip = "Take the change back, and rank it with the other measures"
        self.keep = Action(self, "&Keep as a measure", self._keep_as_a_measure, tip=tip)

        workspace.cards[:0] = (self.answer, 0), (self.planner, 1)
        workspace.form_tools |= {
            "drawing.walls": self.importer.action,
            "groups.editor": self.planner.toggle,
            "rooms.editor": self.table,
        }
        workspace.entries["File"].append(self.importer.action)
        workspace.entries["Edit"].insert(0, self.planner.toggle)
        workspace.curves.live_views[ROOM_VIEW] = RoomDay(document, self._playback, self.choices)
        workspace.compare.offer(self.keep)
        world.add_bar(self.choices)
        world.add_button(menu_button(self.reshape, self.reshaping), beside_the_tools=True)
        world.add_button(text_button(self.planner.toggle))

        document.changed.connect(self._follow)
        document.replaced.connect(self._forget_the_run)
        self._ensemble.changed.connect(self._choose_run)
        self.choices.runs.triggered.connect(self._ask_for_run)
        self.choices.tints.triggered.connect(self._follow)
        self.choices.tints.triggered.connect(workspace.curves.draw)
        world.area_clicked.connect(self._show_room)
        world.controls.tools[SEND].toggled.connect(self.planner.keep_choice)
        self.planner.chose.connect(self._follow_planner)
        workspace.comparer.changed.connect(self._offer_to_keep)
        self._follow()
        self._offer_to_keep()

    def opening_step(self, scenario: Scenario) -> int:
        """The clock stands still through an edit, as the building would be empty at the start."""
        played, step, self._to_choose = self._workspace.played, self._playback.step_wanted, 0
        if not (played and is_building(played)) or step < 0:
            return BUSY
        return round(step * played.run.time_step / scenario.run.time_step)

    def note_drop(self, at: QPoint) -> None:
        """A CO₂ log is for the room that it is dropped on."""
        if self._view and self._view.rect().contains(pixel := self._view.mapFromGlobal(at)):
            point = self._view.camera.to_world(QPointF(pixel))
            if (room := room_at(self._document.scenario, (point.x(), point.y()))) is not None:
                self._document.select(f"rooms.{room + 1}")

    def _follow(self) -> None:
        self.choices.setVisible(is_building(self._document.scenario))
        for action in (self.reshape, self.table):
            action.setVisible(is_building(self._document.scenario))
        if isinstance(view := self._world.view, BuildingView):
            if self._view is None:
                self._view = view
                view.place_clicked.connect(self.planner.send_to)
            view.set_tint(self.choices.tint)

    def _forget_the_run(self) -> None:
        if is_building(self._document.scenario):
            self._workspace.played = None

    def _ask_for_run(self) -> None:
        self._to_choose = FIRST_EXPOSURE
        self._choose_run()

    def _choose_run(self) -> None:
        runs, step = outbreaks_of(self._ensemble.current_result()), self._to_choose
        if step is not None and runs:
            replicate, self._to_choose = run_to_watch(runs, bad=self.choices.bad_run), None
            if step or replicate != self.replicate:
                self.replicate = replicate
                self._playback.restart(runs.scenario, step or self._playback.step_wanted, replicate)

    def _follow_planner(self) -> None:
        """Mark the places of the planner's block, and let a click choose another."""
        for card in (self._workspace.curves, self._workspace.results):
            card.setVisible(self.planner.isHidden())
        if self._view and ((places := self.planner.places) or self._view.highlighted):
            self._view.highlighted = places
            self._world.controls.tools[SEND].setChecked(bool(places))
            self._view.update()

    def _show_room(self, key: str) -> None:
        if key.startswith("rooms.") and is_building(self._document.scenario):
            self._workspace.curves.show_view(ROOM_VIEW)

    def _offer_to_keep(self) -> None:
        comparison = self._workspace.comparer.comparison
        pair = [each.scenario for each in comparison.results] if comparison else []
        self.keep.setVisible(bool(pair) and all(map(is_building, pair)) and pair[0] != pair[1])

    def _keep_as_a_measure(self) -> None:
        comparer, services = self._workspace.comparer, self._workspace.services
        assert comparer.pinned is not None
        pinned, now = comparer.pinned.scenario, self._document.scenario
        dialogs = services.dialogs
        changes = textwrap.fill(changes_in_words(with_names_of(pinned, now), now), _LETTERS_A_LINE)
        question = f"This is taken back, and becomes a measure:\n\n{changes}\n\nIts name:"
        name = dialogs.text("Keep as a measure", question, f"Measure {len(now.measures) + 1}")
        if not name:
            return
        try:
            edit = keeping_as_a_measure(pinned, now, name[:100])
            if self._document.apply(edit, "keeping the measure"):
                comparer.unpin()  # or later edits would count as part of the next one
                services.show_workspace("Measures")
                self._document.select(f"measures.{len(self._document.scenario.measures)}")
                services.announce("The measure is kept. Give its cost, if it has one.")
        except InputError as error:
            dialogs.complain("This cannot be kept as a measure.", str(error))
