"""The agents at one step, as a figure for a file."""

import numpy as np

from sim.charts import colours
from sim.charts.chart import Chart, Line
from sim.charts.colours import ARRIVED_AS, STATE_COLOURS
from sim.engine.records import Frame
from sim.engine.states import State
from sim.scenario.model import Scenario

_RING = np.exp(2j * np.pi * np.linspace(0, 1, 90))


def planet_snapshot(frame: Frame, title: str) -> Chart:
    """The northern half, from above the pole."""
    lines = [Line("", _RING.real, _RING.imag, colours.BAND, thin=True)]
    sizes = {State.IMMUNE: 1, State.SUSCEPTIBLE: 1.5, State.RECOVERED: 3, State.INFECTIOUS: 3}
    for state, size in sizes.items():
        x, y, _ = (
            frame.positions[(frame.states == state) & (frame.positions[:, 2] > 0)].astype(float).T
        )
        lines.append(Line(state.label, x, y, STATE_COLOURS[state], "none", points=size))
    return Chart(
        "x (planet radii)", "y (planet radii)", lines=tuple(lines), to_scale=True, title=title
    )


def swarm_snapshot(scenario: Scenario, frame: Frame, title: str) -> Chart:
    width, height = scenario.world.width, scenario.world.height
    edge = np.array([0, 1, 1, 0, 0.0]) * width, np.array([0, 0, 1, 1, 0.0]) * height
    lines = [Line("", *edge, colours.BAND, "dashed", True)]
    for disc in scenario.obstacles:
        ring = disc.x + 1j * disc.y + disc.radius * _RING
        lines.append(Line("Obstacles", ring.real, ring.imag, colours.MEAN, thin=True))
    x, y = frame.positions.astype(float).T
    lines.append(Line("Agents", x, y, STATE_COLOURS[State.SUSCEPTIBLE], "none", points=3.5))
    x, y = np.array([(each.x, each.y) for each in scenario.targets]).T
    lines.append(Line("Target", x, y, STATE_COLOURS[ARRIVED_AS], "none", points=9))
    return Chart("x (metres)", "y (metres)", lines=tuple(lines), to_scale=True, title=title)
