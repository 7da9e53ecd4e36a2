"""A whole world in one file. docs/architecture.md shows it, and nothing else knows of it."""

import csv
import inspect
import json

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication
from typer.testing import CliRunner

import sim
from desktop_app.command_line import app
from sim import Curves, Frame, State
from sim.charts.colours import STATE_COLOURS
from sim.engine.simulation import Run
from sim.registry import WORLD_LABELS, WORLDS
from sim.scenario.derived import last_step
from sim.scenario.rules import Rules, key_set
from sim.worlds.engine import Engine
from sim.worlds.world import World, register
from tests.desktop_app.user import share_of
from tests.helpers import ROOT


class QueueRun(Run):
    """People stand in a queue. In each step, the last case may infect the next in line."""

    def __init__(self, scenario, replicate):
        self.scenario, size = scenario, scenario.population.size
        random = np.random.default_rng([scenario.run.seed, replicate])
        waits = random.geometric(scenario.disease.probability, size)
        waits[: scenario.population.infected] = 0
        self.caught_at = waits.cumsum()
        self.end = min(int(self.caught_at[-1]), last_step(scenario))

    @property
    def ended(self):
        return self.step >= self.end

    def go_to(self, step, cancel=None):
        self.step = min(step, self.end)

    def curves(self):
        steps = np.arange(self.step + 1)
        cases = np.searchsorted(self.caught_at, steps, side="right")
        left = self.caught_at.size - cases
        counts = {"susceptible": left, "infectious": cases, "ever_infected": cases}
        return Curves(steps, counts, self.step, self.ended and left[-1] > 0, 0 * steps, 0, None)

    def frame(self, most_agents=None):
        ids, world = np.arange(self.caught_at.size, dtype=np.uint32), self.scenario.world
        x, y = (ids + 0.5) / ids.size * world.width, np.full(ids.size, world.height / 2)
        states = np.where(self.caught_at <= self.step, State.INFECTIOUS, State.SUSCEPTIBLE)
        places, infectors = np.float32([x, y]).T.copy(), np.full(ids.size, -1, np.int32)
        return Frame(self.step, ids, places, states.astype(np.uint8), infectors)


class QueueEngine(Engine):
    def start(self, scenario, replicate=0, **options):
        return QueueRun(scenario, replicate)


class QueueRules(Rules):
    keys = Rules.keys | key_set(world="width height", disease="probability")
    overrides = {  # noqa: RUF012
        "population.size": {"default": 41, "label": "People in the queue"},
        "disease.model": {"options": {"SI": "SI"}},
        "disease.probability": {"low": 0.01},
    }


QUEUE = World("queue", "toys", QueueEngine(), QueueRules())


@pytest.fixture(autouse=True)
def queue():
    register(QUEUE)
    yield sim.Scenario().with_values({"world.kind": "queue", "run.replicates": 200})
    del WORLDS["queue"], WORLD_LABELS["queue"]


def test_the_manual_shows_this_world():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    for part in (QueueRun, QueueEngine, QueueRules):
        assert inspect.getsource(part).replace("  # noqa: RUF012", "") in page


def test_it_runs_and_takes_as_long_as_its_waits_add_up_to(queue):
    result = sim.run(queue)
    ends, chance = [run.last_step for run in result.runs], queue.disease.probability
    # The sum of 40 geometric waits.
    mean, deviation = 40 / chance, np.sqrt(40 * (1 - chance)) / chance
    assert np.mean(ends) == pytest.approx(mean, abs=4 * deviation / np.sqrt(200))
    assert result.numbers["ever_infected"] == 41 and result.numbers["alpha"] is not None
    rewindable = sim.Rewindable(queue, 3)
    rewindable.advance()
    rewindable.go_to(50)
    assert (rewindable.frame().states == State.INFECTIOUS).sum() == result.runs[3].at(
        "infectious", 50
    )


def test_it_has_only_its_own_keys_and_limits(queue):
    assert queue.uses("disease.probability") and not queue.uses("disease.radius")
    for changes in ({"disease.model": "SIR"}, {"disease.probability": 0}):
        with pytest.raises(sim.InputError):
            queue.with_values(changes)


def test_it_is_swept_compared_and_searched(queue, tmp_path):
    study = sim.sweep(queue, {"disease.probability": [0.1, 0.2, 0.4, 0.8]}, folder=tmp_path)
    assert sim.law_of(study, "median_end_step").exponent == pytest.approx(-1, abs=0.05)
    assert sim.open_study(tmp_path).points[2].numbers == study.points[2].numbers
    longer = queue.with_values({"population.size": 61})
    difference = sim.compare([queue, longer], ensembles=1).summary()["differences"][0]
    assert difference["ever_infected"]["difference"] == 20
    search = {"genes": [{"key": "disease.probability", "low": 0.02, "high": 0.9}]}
    search |= {"search.goal": "infected", "search.generations": 3, "run.duration": 40}
    assert sim.optimise(queue.with_values(search)).values["disease.probability"] < 0.1


def test_it_is_saved_and_exported_from_the_command_line(queue, tmp_path):
    sim.save_scenario(queue, file := tmp_path / "queue.toml")
    assert sim.load_scenario(file) == queue
    words = f"run {file} --replicates 3 --json --out {tmp_path} --report {tmp_path}/report.html"
    done = CliRunner().invoke(app, words.split(), catch_exceptions=False)
    assert json.loads(done.stdout)["ever_infected"] == 41
    rows = list(csv.DictReader((tmp_path / "curves.csv").read_text().splitlines()))
    assert {row["replicate"] for row in rows} == {"0", "1", "2"}
    assert (rows[0]["infectious"], rows[-1]["infectious"]) == ("1", "41")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
    assert "People in the queue" in (tmp_path / "report.html").read_text("utf-8")


def test_it_opens_in_the_window_plays_and_follows_the_form(start, tmp_path):
    user = start()
    user.choose("File", "New")
    dialog = QApplication.activeModalWidget()
    last = dialog.kinds.item([*dialog.pages].index("queue") + 2)  # below two headings
    user.click(dialog.kinds.viewport(), dialog.kinds.visualItemRect(last).center())
    user.click(dialog.finish)
    assert user.wait_for_results().scenario.world.kind == "queue"
    assert user.field("population.size").caption.text() == "People in the queue"
    user.type("population.size", 25)
    user.wait_for_results()
    assert user.shown("ever_infected") == "25"
    ill, healthy = (STATE_COLOURS[each].on_light for each in (State.INFECTIOUS, State.SUSCEPTIBLE))
    assert share_of(user.picture(), healthy) > share_of(user.picture(), ill)
    user.press(user.simulate.world.transport.play)
    user.wait(lambda: user.snapshot.ended)
    assert share_of(user.picture(), healthy) < share_of(user.picture(), ill)
    user.export("Curves", tmp_path / "curves.csv")
    assert (tmp_path / "curves.csv").read_text().splitlines()[-1].endswith(",0,25,25")
    for name in ("Study", "Optimise", "Data"):
        user.switch_to(name)
