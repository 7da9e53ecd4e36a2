import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest

from sim import State, load_scenario
from tests.desktop_app.user import share_of


def at(user, x, y):
    return user.view.camera.to_screen(QPointF(x, y)).toPoint()


def draw(user, tool, *strokes):
    user.press(user.simulate.world.controls.tools[tool])
    for start, end in strokes:
        user.drag(user.view, at(user, *start), at(user, *end))
    QTest.keyClick(user.view, Qt.Key.Key_Escape)


def test_the_whole_walk_from_an_empty_floor_to_a_reopened_what_if(start, tmp_path):
    user = start(disease__model="SIR", population__size=1500, run__replicates=6, run__duration=3000)
    tools, document = user.simulate.world.controls.tools, user.window.document
    draw(user, "rooms", ((21, 19), (149, 201)), ((150, 20), (280, 200)))
    assert [room.edges for room in user.scenario.rooms] == [(20, 20, 150, 200), (150, 20, 280, 200)]
    user.press(tools["population.seed_position"])
    user.click(user.view, at(user, 130, 100))
    user.type("population.infected", 5)
    user.wait_for_results()
    user.play_to_the_end()
    reached = user.snapshot.frame.positions[user.snapshot.frame.states != State.SUSCEPTIBLE]
    assert len(reached) > 5 and reached[:, 0].max() < 150

    user.press(tools["doors"])
    user.click(user.view, at(user, 152, 101))
    assert [(door.x, door.y) for door in user.scenario.doors] == [(150, 100)]
    user.wait_for_results()
    user.play_to_the_end()
    assert (
        user.snapshot.frame.positions[user.snapshot.frame.states != State.SUSCEPTIBLE, 0].max()
        > 150
    )

    unmasked = user.scenario
    user.tab(user.simulate.results.pages, "Compare")
    user.press(user.simulate.compare.pin)
    user.add("policies", "Masks")
    user.type("policies.1.factor", 0.01)
    comparer = user.simulate.comparer
    user.wait(
        lambda: comparer.comparison and comparer.comparison.results[1].scenario == user.scenario
    )
    assert "falls" in user.simulate.compare.verdict.text()
    assert user.simulate.compare.table.content.rows[0][3].startswith("−")
    assert "Pinned" in user.simulate.curves.chart_view.legend.boxes

    for _ in range(2):
        user.choose("Edit", "Undo")
    assert user.scenario == unmasked
    user.choose("Edit", "Redo")
    saved = user.scenario
    user.will_pick_file(tmp_path / "office.toml")
    user.choose("File", "Save")
    user.wait(lambda: not document.modified)
    user.click(user.new("Facility").finish)
    assert not user.scenario.rooms
    user.will_pick_file(tmp_path / "office.toml")
    user.choose("File", "Open…")
    user.wait(lambda: user.scenario == saved)


def test_a_room_is_moved_resized_and_deleted_and_each_is_undone_in_one_step(start):
    room = {"name": "Lab", "x": 50, "y": 50, "width": 100, "height": 100}
    user = start(world__boundary="walls", rooms=[room], doors=[{"x": 100, "y": 50, "width": 20}])
    history = [user.scenario]
    user.drag(user.view, at(user, 50, 120), at(user, 90, 150))
    assert user.scenario.rooms[0].edges == (90, 80, 190, 180)
    assert (user.scenario.doors[0].x, user.scenario.doors[0].y) == (140, 80)
    history.append(user.scenario)
    user.drag(user.view, at(user, 190, 180), at(user, 250, 200))
    assert user.scenario.rooms[0].edges == (90, 80, 250, 200)
    history.append(user.scenario)
    user.press(user.simulate.world.controls.delete)
    assert not user.scenario.rooms and not user.scenario.doors
    for earlier in reversed(history):
        user.choose("Edit", "Undo")
        assert user.scenario == earlier


def test_walls_zones_and_forbidden_areas_are_drawn_with_and_without_the_grid(user):
    draw(user, "walls", ((11, 11), (99, 52)))
    draw(user, "zones", ((200, 200), (120, 120)))
    user.type("zones.1.transmission", 0.2)
    user.press(user.simulate.world.controls.snap)
    draw(user, "forbidden_areas", ((12, 202), (62, 252)))
    wall, zone = user.scenario.walls[0], user.scenario.zones[0]
    assert (wall.x1, wall.y1, wall.x2, wall.y2) == (10, 10, 100, 50)
    assert (zone.edges, zone.transmission) == ((120, 120, 200, 200), 0.2)
    assert user.scenario.forbidden_areas[0].edges == pytest.approx((12, 202, 62, 252), abs=0.6)


def test_a_place_that_cannot_be_reached_is_pointed_at_and_can_be_mended(start):
    user = start("office", run__replicates=1, run__duration=24)
    user.click(user.view, at(user, 26, 11))
    user.press(user.simulate.world.controls.delete)
    user.wait(lambda: user.snapshot.problem)
    assert "Canteen" in user.view.notice
    spot = at(user, *user.snapshot.problem.spot)
    around = user.picture()[spot.y() - 16 : spot.y() + 16, spot.x() - 16 : spot.x() + 16]
    assert share_of(around, "#BF2626", 40) > 0.05
    user.press(user.simulate.world.controls.tools["doors"])
    user.click(user.view, at(user, 26, 8))
    user.wait_for_results()
    assert not user.snapshot.problem and not user.view.notice


def test_a_picture_lies_under_the_plan_and_is_saved_with_it(user, tmp_path):
    image = QImage(3000, 1500, QImage.Format.Format_RGB32)
    image.fill(QColor("#00FF00"))
    image.save(str(tmp_path / "plan.jpg"))
    user.field("picture.data")
    user.will_pick_file(tmp_path / "plan.jpg")
    user.press(user.simulate.plans.choose)
    user.wait(lambda: user.scenario.picture.data)
    user.type("picture.opacity", 1)
    user.type("picture.width", 200)
    rows, columns = np.nonzero((np.abs(user.picture().astype(int) - (0, 255, 0)) < 8).all(axis=-1))
    corner = at(user, 200, 100)
    assert (columns.max(), rows.min()) == pytest.approx((corner.x(), corner.y()), abs=2)
    user.press(user.field("picture.data").fit)
    assert (user.scenario.world.width, user.scenario.world.height) == (200, 100)
    user.window.document.save(tmp_path / "traced.toml")
    (tmp_path / "plan.jpg").write_text("no picture")
    assert load_scenario(tmp_path / "traced.toml") == user.scenario
    user.window.open_any(tmp_path / "plan.jpg")
    assert "not a PNG, JPEG or PDF" in user.read_message()


def test_groups_schedules_and_who_infects_whom_are_set_in_the_form(start):
    user = start("office", run__replicates=1, run__duration=24)
    user.add("groups")
    user.type("groups.3.name", "Visitors")
    user.select(user.field("groups.3.start").list, "Home")
    user.add("groups.3.schedule")
    user.type("groups.3.schedule.1.hour", "14:30")
    user.select(user.field("groups.3.schedule.1.place").list, "Canteen")
    table = user.field("mixing").table
    user.click(table.viewport(), table.visualItemRect(table.item(2, 0)).center())
    user.enter(table.viewport().focusWidget(), 0.5)
    user.wait(lambda: user.scenario.mixing)
    user.type("rooms.3.name", "Mess")
    visitors, pair = user.scenario.groups[2], user.scenario.mixing[0]
    assert (visitors.size, visitors.start, visitors.schedule[0].title) == (8, "Home", "14:30 Mess")
    assert (pair.source, pair.target, pair.factor) == ("Visitors", "Team A", 0.5)
    user.wait_for_results()
    user.tab(user.simulate.curves.views, "Groups")
    assert "Visitors" in user.simulate.curves.chart_view.legend.boxes
