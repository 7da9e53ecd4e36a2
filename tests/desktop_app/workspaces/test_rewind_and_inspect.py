import csv

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest

from desktop_app.core.dialogs import Button
from desktop_app.widgets.gallery import Gallery
from sim import Simulation, load_scenario, presets
from sim.resources import resource_path
from sim.scenario.presets import gallery_presets
from tests.desktop_app.user import agents_part
from tests.helpers import finished


def go_to(user, step):
    user.simulate.playback.seek(step)
    user.wait(lambda: user.snapshot.frame.step == step)


def straight(played, step):
    run = Simulation(played, trace=True)
    run.advance(step)
    return run


def test_the_timeline_and_the_curves_lead_to_any_step_exactly(user):
    timeline, chart = user.simulate.world.timeline, user.simulate.curves.chart_view
    user.play_to_the_end()
    last, y = user.snapshot.frame.step, timeline.height() - 8
    user.drag(timeline, QPoint(timeline.width() - 10, y), QPoint(timeline.width() // 2, y))
    user.wait(lambda: abs(user.snapshot.frame.step - last / 2) < 3)
    middle = user.snapshot.frame.step
    QTest.keyClick(timeline, Qt.Key.Key_Left)
    user.wait(lambda: user.snapshot.frame.step == middle - 1)
    user.click(chart.canvas, chart.pixel_of(300, 500))
    user.wait(lambda: abs(user.snapshot.frame.step - 300) < 6)
    expected = straight(user.scenario, user.snapshot.frame.step).frame()
    assert (user.snapshot.frame.positions == expected.positions).all()
    assert (user.snapshot.frame.states == expected.states).all()


def test_an_intervention_plays_on_and_its_scenario_reproduces_the_run(user, tmp_path):
    go_to(user, 250)
    intervene, steps = user.simulate.world.intervene, []
    user.simulate.playback.advanced.connect(lambda snapshot: steps.append(snapshot.frame.step))
    menu = intervene.menu()
    masks = next(action for action in menu.actions() if action.text() == "Masks")
    QTimer.singleShot(50, lambda: user.click(menu, menu.actionGeometry(masks).center()))
    user.click(intervene)
    user.wait(lambda: user.snapshot and user.snapshot.frame.step > 260)  # none while masks load
    assert min(steps) >= 250 and user.scenario.policies[0].start == 250
    user.simulate.playback.set_speed(50_000)
    user.wait(lambda: user.snapshot.ended)
    user.window.document.save(tmp_path / "run.toml")
    again = finished(load_scenario(tmp_path / "run.toml"))
    assert (again.frame().positions == user.snapshot.frame.positions).all()


@pytest.mark.parametrize(
    ("preset", "step"), [("facility", 300), ("planet", 40), ("swarm-hospitals", 900)]
)
def test_a_clicked_agent_tells_its_story_in_any_world(start, preset, step):
    user = start(preset, run__replicates=2)
    controls = user.simulate.world.controls
    agents_part(user.simulate).spin.setChecked(False)
    go_to(user, step)
    plain, run = user.picture(), straight(user.scenario, step)
    infections, frame = run.infections(), user.snapshot.frame
    pixels = user.view.marks.pixels(frame.positions)

    def can_be_clicked(agent):
        at = QPoint(*np.nan_to_num(pixels[agent]).round().astype(int).tolist()).toPointF()
        return user.view.marks.agent_at(frame, at) == agent and not user.view._item_at(at)

    row = next(
        r
        for r in np.flatnonzero(infections.infectors >= 0)
        if can_be_clicked(infections.infected[r])
    )
    agent, source = int(infections.infected[row]), int(infections.infectors[row])
    user.click(user.view, QPoint(*pixels[agent].round().astype(int).tolist()))
    inspector = user.simulate.inspector
    user.wait(inspector.isVisible)
    assert inspector.title.text() == f"Agent {agent}"
    assert f'href="{source}"' in inspector.details.text()
    shown = QTextDocument()
    shown.setHtml(inspector.details.property("text"))  # as Qt has it, with any marks for breaks
    table = shown.rootFrame().childFrames()[0]
    assert (table.rows(), table.columns()) == (inspector.details.text().count("<tr>"), 2)
    assert f"State\n● {run.agent(agent).state.label}\n" in shown.toPlainText()
    trail = user.snapshot.inspection.trail
    assert len(trail) > 20 and (trail[-1] == frame.positions[agent]).all()
    inspector.details.linkActivated.emit(str(source))
    user.wait(lambda: inspector.title.text() == f"Agent {source}")
    assert agent in [other for _, other in user.snapshot.inspection.contacts.passed_to]
    user.press(inspector.dismiss)
    user.wait(inspector.isHidden)

    for overlay, ready in (
        (controls.tree, lambda: user.snapshot.tree is not None),
        (controls.heat, lambda: user.view.heat),
    ):
        user.press(overlay)
        user.wait(ready)
        assert (user.picture() != plain)[40:-40].any(axis=-1).sum() > 100
        user.press(overlay)
        user.wait(lambda ready=ready: not ready())


def test_infections_and_agents_are_exported(start, tmp_path):
    user = start(run__replicates=2)
    go_to(user, 200)
    user.export("Infections", tmp_path / "infections.csv")
    user.export("Agents", tmp_path / "agents.csv")
    infections, agents = (
        list(csv.DictReader((tmp_path / name).read_text().splitlines()))
        for name in ("infections.csv", "agents.csv")
    )
    by_then = {
        row["infected"] for row in infections if row["replicate"] == "0" and int(row["step"]) <= 200
    }
    assert by_then == {row["id"] for row in agents if row["state"] == "infectious"}
    assert len(by_then) == user.snapshot.curves["ever_infected"][-1]


def test_the_gallery_has_a_picture_of_every_preset_and_opens_it(user):
    for name in gallery_presets():
        assert all(
            resource_path("gallery", f"{name}-{mode}.jpg").exists() for mode in ("light", "dark")
        )
    user.press(user.window.files.gallery)
    gallery = user.window.findChild(Gallery)
    user.wait(gallery.isVisible)
    user.click(gallery.cards["swarm"])
    assert user.scenario == presets()["swarm"]


def test_unsaved_work_is_recovered_after_a_crash_but_not_taken_from_a_live_window(start):
    first = start()
    first.type("disease.radius", 7)
    first.wait(first.window.recovery.file.exists)
    second = start()
    second.window.recovery.offer()  # a question would block
    assert second.scenario.disease.radius == 4
    first.window.close_without_asking()
    second.will_answer(Button.Yes)
    second.window.recovery.offer()
    assert second.scenario.disease.radius == 7 and second.window.isWindowModified()
    second.will_answer(Button.Discard)
    second.window.close()
    assert not list(second.window.recovery.file.parent.iterdir())
