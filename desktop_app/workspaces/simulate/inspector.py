"""All about the agent that was clicked."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from desktop_app.core.registry import ui_of
from desktop_app.core.theme import Action, theme
from desktop_app.runs.playback import Playback
from desktop_app.runs.watched_run import Inspection, Snapshot
from desktop_app.widgets.layout import Card, button, row
from desktop_app.widgets.parts import label
from sim import Agent, Scenario
from sim.charts.colours import STATE_COLOURS
from sim.engine.states import TRAITS, State
from sim.fitting import breakable
from sim.scenario.clock import time_in_words
from sim.scenario.derived import has_disease
from sim.scenario.settings import has_key

_MOST_NAMED = 8
_LINES = 7


class Inspector(Card):
    def __init__(self, playback: Playback) -> None:
        super().__init__(spacing=2)
        self._playback = playback
        self.title, self.details = label(role="title"), QLabel(wordWrap=True)
        self.details.setTextFormat(Qt.TextFormat.RichText)
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.details.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        # The same size whatever it says, so that the form above stands still.
        self.details.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.details.setFixedHeight(_LINES * (self.fontMetrics().height() + 2))
        self.details.linkActivated.connect(lambda other: playback.inspect(int(other)))
        self.dismiss = Action(self, "Stop inspecting", lambda: playback.inspect(None), icon="close")
        self.column.add(row(self.title, None, button(self.dismiss)), self.details)
        playback.advanced.connect(self._show)
        theme().changed.connect(self._restyle)
        self.hide()

    def _restyle(self) -> None:
        if self._playback.snapshot:
            self._show(self._playback.snapshot)

    def _show(self, snapshot: Snapshot) -> None:
        self.setVisible(snapshot.inspection is not None)
        if snapshot.inspection:
            ui = ui_of(snapshot.scenario)
            self.title.setText(f"{ui.agent_word} {snapshot.inspection.id}")
            style = f"color: {theme().tones.muted}; white-space: nowrap; padding-right: 8px"
            cells = "".join(
                f'<tr><td style="{style}">{name}</td><td>{value}</td></tr>'
                for name, value in ui.facts(snapshot, snapshot.inspection).items()
            )
            self.details.setText(f"<table>{cells}</table>")


def usual_facts(scenario: Scenario, inspection: Inspection) -> dict[str, str]:
    """In HTML."""
    agent, (caught_from, passed_to) = inspection.agent, inspection.contacts
    facts = {"State": "Not alive at this step"}
    if agent:
        dot = f'<span style="color: {theme().colour(STATE_COLOURS[agent.state]).name()}">●</span>'
        facts = {"State": f"{dot} {agent.state.label}"}
        if agent.group:
            facts["Group"] = name_in_html(agent.group)
        if has_key(scenario, "movement.probability"):
            moves = TRAITS[agent.state].moves
            facts["Chance of moving"] = f"{agent.move_chance:.3g}" if moves else "None"
        if has_disease(scenario):
            facts["Chance of infection"] = _chance_of_infection(agent)
    if not has_disease(scenario):
        return facts
    facts["Infected by"] = "Not infected so far"
    if caught_from:
        step, source = caught_from[-1]
        again = f" ({len(caught_from)} times in all)" if len(caught_from) > 1 else ""
        when = time_in_words(scenario, step)
        facts["Infected by"] = (
            "Nobody: a first case" if source < 0 else f"{link_to(source)}, {when}{again}"
        )
    return facts | passed_on(passed_to)


def passed_on(passed_to: list[tuple[int, int]]) -> dict[str, str]:
    named = ", ".join(link_to(other) for _, other in passed_to[:_MOST_NAMED])
    more = ", …" if len(passed_to) > _MOST_NAMED else ""
    return {f"Has infected {len(passed_to) or ''}": f"{named}{more}" or "Nobody so far"}


def _chance_of_infection(agent: Agent) -> str:
    if agent.state is State.SUSCEPTIBLE:
        return f"{agent.infection_chance:.3g}"
    return f"None: {agent.state.label.lower()}"


def name_in_html(name: str) -> str:
    return html.escape(breakable(name))


def link_to(agent: int) -> str:
    return f'<a href="{agent}" style="color: {theme().tones.accent}">{agent}</a>'
