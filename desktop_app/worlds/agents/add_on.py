"""What the agents' worlds add to the Simulate workspace: the globe's controls, and setting R."""

from functools import partial
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from desktop_app.core.theme import Action
from desktop_app.widgets.layout import Tabs, button, row
from desktop_app.widgets.parts import label
from desktop_app.workspaces.simulate.workspace import SimulateWorkspace
from desktop_app.worlds.agents.countries_page import CountriesPage
from desktop_app.worlds.agents.r_finder import RFinder
from desktop_app.worlds.agents.tools import PICK_COUNTRIES
from desktop_app.worlds.agents.views.earth_view import EarthView
from desktop_app.worlds.ui import AddOn
from sim.worlds.agents.by_country.colours import Shading
from sim.worlds.agents.derived import by_country, is_planet
from sim.worlds.agents.outputs import COUNTRIES

_SHADINGS = {
    "Agents": "A dot for each agent, in the colour of its state.",
    Shading.ILL.value: "The share of each country's people who are ill just now.",
    Shading.ATTACK_RATE.value: "The share who have been infected so far.",
    Shading.ARRIVAL.value: "When the first of them was infected, and the trips that brought it.",
}


class CountryChoices(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shadings = Tabs(self, _SHADINGS)
        row(label("Colour by", "muted"), *self.shadings.buttons, None, within=self)

    @property
    def shading(self) -> Shading | None:
        return next((each for each in Shading if each.value == self.shadings.chosen), None)


class AgentAddOn(AddOn):
    def __init__(self, workspace: SimulateWorkspace) -> None:
        super().__init__(workspace)
        document, world, controls = self._document, self._world, self._world.controls
        self._globe: EarthView | None = None
        self._by_country = False
        self.r_finder = RFinder(self, workspace.services, self._ensemble)
        workspace.form_tools["disease.probability"] = self.r_finder.action
        self.choices = CountryChoices()
        self.countries = cast(CountriesPage, workspace.results.extra[CountriesPage.name])
        self.spin = controls.switch("&Turn by itself", "rotate-360", "Let the globe turn")
        tip = "Look down on the north pole; again for the south pole"
        self.poles = Action(self, "Look at a &pole", icon="compass-outline", tip=tip)
        self.flat = controls.switch("Flat &map", "map-outline", "Show the planet as a flat map")
        self.spin.setChecked(True)
        world.add_bar(self.choices)
        for action in (self.flat, self.spin, self.poles):
            action.setEnabled(controls.zoom_in.isEnabled())  # not without OpenGL
            world.add_button(button(action))
            entries = workspace.entries["View"]
            entries.insert(entries.index(controls.zoom_out), action)

        self.poles.triggered.connect(lambda: self._globe and self._globe.look_at_a_pole())
        self.choices.shadings.triggered.connect(self._go_to_something_to_see)
        self.countries.chosen.connect(partial(self._show_country, turn=True))
        for signal in (document.changed, document.selected, controls.switched):
            signal.connect(self._follow)
        self.choices.shadings.triggered.connect(self._follow)
        self._ensemble.changed.connect(self._hand_over_results)
        document.replaced.connect(lambda: self._show_country(""))
        document.replaced.connect(self._face_the_outbreak, Qt.ConnectionType.QueuedConnection)
        self._follow()
        self._face_the_outbreak()

    def rest(self) -> None:
        self.r_finder.stop()

    def _follow(self) -> None:
        document, controls, view = self._document, self._world.controls, self._world.view
        on_a_planet, flat = is_planet(document.scenario), self.flat.isChecked()
        if by_country(document.scenario) != self._by_country:
            self._by_country = not self._by_country
            self.spin.setChecked(not self._by_country)  # countries are hard to read while they turn
        self.choices.setVisible(self._by_country)
        self.flat.setVisible(on_a_planet)
        for action in (self.spin, self.poles):
            action.setVisible(on_a_planet and not flat)
        controls.circles.setEnabled(not (on_a_planet and flat))
        owner = document.pointed_key.rpartition(".")[0]
        is_closed = owner.startswith("policies") and owner not in document.opened
        if is_closed and controls.tool == PICK_COUNTRIES:
            controls.put_tool_down()
        if isinstance(view, EarthView):
            if self._globe is None:
                self._globe = view
                view.country_clicked.connect(self._show_country)
            view.spinning, view.shading = self.spin.isChecked(), self.choices.shading
            view.set_flat(flat)
            view.update()

    def _face_the_outbreak(self) -> None:
        if self._globe and self._world.view is self._globe:
            self._globe.face_the_outbreak()

    def _hand_over_results(self) -> None:
        if self._globe and self._world.view is self._globe:
            self._globe.result = self._ensemble.current_result()
            self._globe.update()

    def _go_to_something_to_see(self) -> None:
        """At the start of a run, no country has a colour yet."""
        result, shading = self._ensemble.current_result(), self.choices.shading
        if result and shading and not (self._playback.playing or self._playback.step_wanted):
            run = result.runs[0]
            peak = run.change_steps[run.values["infectious"].argmax()]
            self._playback.seek(int(peak) if shading is Shading.ILL else run.last_step)

    def _show_country(self, code: str, *, turn: bool = False) -> None:
        """Without a code, the chart shows several again."""
        if self._globe:
            self._globe.chosen = code
            self._globe.update()
            if turn:
                self._globe.turn_to(code)
        curves = self._workspace.curves
        curves.show_view(COUNTRIES if code else curves.view, code)
        self.countries.show_country(code)
