"""A building in the window, worked with the mouse."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QTimer

from desktop_app.worlds.building.view.walkers import WALK_SECONDS
from sim import State, run
from sim.scenario.presets import gallery_presets, presets
from tests.desktop_app.user import building_part


@pytest.fixture
def user(start):
    return start("office-building", run__replicates=1200)


def pixel(user, x, y):
    return user.view.camera.to_screen(QPointF(x, y)).toPoint()


def go_to(user, hours):
    user.simulate.playback.seek(step := round(12 * hours))
    user.wait(lambda: user.snapshot.frame.step == step)


def colour_at(user, x, y):
    at = pixel(user, x, y)
    return user.picture()[at.y(), at.x(), :3].astype(int)


def test_the_answer_follows_a_rooms_ventilation_and_is_that_of_the_command_line(user):
    before = building_part(user.simulate).answer.sentence.text()
    assert before == run(user.scenario).answer
    assert user.simulate.curves.chart_view.chart.x_label == "New cases in a run"
    cases = float(user.shown("new_cases"))
    user.type("rooms.1.air_changes", 8)
    user.wait_for_results()
    assert (
        building_part(user.simulate).answer.sentence.text() == run(user.scenario).answer != before
    )
    assert float(user.shown("new_cases")) < 0.7 * cases
    assert float(user.shown("alpha")) > 0
    user.tab(user.simulate.results.pages, "Where")
    assert {row[0] for row in user.simulate.results.extra["Where"].table.content.rows} == {
        "Open plan",
        "Canteen",
        "Meeting room",
    }


def test_a_bad_run_can_be_watched_and_its_cases_inspected(user):
    result = user.wait_for_results()
    user.wait(lambda: user.snapshot.whole_run["new_cases"][-1] == 0)
    user.tab(building_part(user.simulate).choices.runs, "A bad run")
    user.wait(lambda: user.snapshot.whole_run["new_cases"][-1] == result.numbers["new_cases_95"])
    user.wait(lambda: State.INFECTIOUS in user.snapshot.frame.states)

    go_to(user, 3 * 168 + 9.5)
    frame = user.snapshot.frame
    row = int(np.argmax(frame.infectors >= 0))
    user.click(user.view, pixel(user, *frame.positions[row].tolist()))
    user.wait(lambda: user.snapshot.inspection)
    details = user.simulate.inspector.details.text()
    assert f'href="{frame.infectors[row]}"' in details
    assert ", by room air" in details or ", by close range" in details

    go_to(user, 9.5)
    go_to(user, 3 * 168 + 9.5)
    assert np.array_equal(user.snapshot.frame.states, frame.states)


def test_rooms_are_tinted_and_a_click_shows_a_rooms_day(user):
    user.tab(building_part(user.simulate).choices.tints, "CO₂")
    go_to(user, 4)
    empty = colour_at(user, 39.6, 0.4)
    go_to(user, 12.6)
    assert np.abs(colour_at(user, 39.6, 0.4) - empty).sum() > 40
    assert user.simulate.world.clock.text() == "Monday 12:35, week 1"
    user.click(user.view, pixel(user, 39.2, 12.75))
    user.wait(
        lambda: user.simulate.curves.chart_view.chart.title.startswith("Meeting room on Monday")
    )
    peak = user.simulate.curves.chart_view.chart.lines[0].y.max()
    assert peak == pytest.approx(
        user.wait_for_results().summary()["rooms"]["Meeting room"]["peak_co2"], rel=0.03
    )


def test_people_are_drawn_walking_to_lunch(user, monkeypatch):
    monkeypatch.setattr(
        "desktop_app.worlds.building.view.building_view.time",
        type("Still", (), {"monotonic": lambda: 0}),
    )
    go_to(user, 11.9)
    at_desks = user.snapshot.frame.positions
    go_to(user, 12)
    frame, walkers = user.snapshot.frame, user.view.walkers
    assert np.allclose(walkers.frame_at(frame, 0).positions, at_desks)
    halfway = walkers.frame_at(frame, WALK_SECONDS / 2).positions
    assert (
        (halfway != at_desks).any(axis=1) & (halfway != frame.positions).any(axis=1)
    ).sum() == 40
    assert walkers.frame_at(frame, WALK_SECONDS) is frame


def test_a_disease_has_its_sources_and_shows_what_was_changed(user):
    field = user.field("disease.name")
    user.select(field.list, "Influenza")
    user.press(field.show_sources)
    assert field.sources.isVisible() and "NEJMoa0905498" in field.sources.text()
    emission, usual = user.field("disease.emission"), user.scenario.disease.emission
    assert not emission.restore.isVisible()
    user.type("disease.emission", 5)
    assert emission.caption.property("changed")
    user.press(emission.restore)
    assert user.scenario.disease.emission == usual
    assert not emission.caption.property("changed")


def test_a_building_is_made_from_nothing_with_the_mouse(start):
    user = start()
    user.select(user.field("world.kind").list, "Building")
    user.type("run.replicates", 1000)
    user.wait_for_results()
    user.view.zoom(0.5)
    user.press(user.simulate.world.controls.tools["rooms"])
    user.drag(user.view, pixel(user, 12, 0), pixel(user, 17, 6))
    user.press(user.simulate.world.controls.tools["doors"])
    user.click(user.view, pixel(user, 12, 3))
    user.add("groups.1.schedule")
    assert user.scenario["groups.1.schedule.3.days"] == "mon-fri"
    user.press(user.field("groups.1.schedule.3.days").buttons.days[4])
    places = user.field("groups.1.schedule.3.place")
    QTimer.singleShot(
        50,
        lambda: user.click(
            places.button.menu(),
            places.button.menu().actionGeometry(places.button.menu().actions()[-1]).center(),
        ),
    )
    user.click(places.button)
    user.wait(lambda: user.scenario["groups.1.schedule.3.place"] == "Room 2")
    assert user.scenario["groups.1.schedule.3.days"] == "mon-thu"
    rooms = user.wait_for_results().summary()["rooms"]
    assert (rooms["Room 2"]["volume"], rooms["Room 2"]["most_people"]) == (75, 20)
    assert rooms["Room 2"]["new_cases"] > rooms["Room 1"]["new_cases"] > 0


def test_a_policy_is_compared_with_the_pinned_building(user):
    user.tab(user.simulate.results.pages, "Compare")
    user.press(user.simulate.compare.pin)
    user.add("policies", "Masks")
    user.wait(lambda: "falls from" in user.simulate.compare.verdict.text())
    assert user.simulate.compare.table.content.rows[0][0] == "New cases"
    assert [line.label for line in user.simulate.curves.chart_view.chart.lines] == ["Pinned"]


def test_two_entries_at_once_are_refused_beside_the_field(user):
    user.type("groups.1.schedule.2.hour", "8:30")
    assert "both begin on Monday 8:30" in user.field("groups.1.schedule.2.hour").problem.text()
    assert user.scenario["groups.1.schedule.2.hour"] == 10


def test_the_old_planning_presets_leave_the_gallery_and_still_load():
    assert presets().keys() - gallery_presets().keys() == {"office", "school", "care-home", "earth"}
