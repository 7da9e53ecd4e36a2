"""The planet, as OpenGL draws it and as the mouse changes it."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF

from desktop_app.worlds.agents.views.globe_camera import unit_vector
from sim import State
from sim.charts.colours import STATE_COLOURS
from tests.desktop_app.user import agents_part, share_of

ILL = STATE_COLOURS[State.INFECTIOUS]


@pytest.fixture
def still_globe(start):
    def open_globe(preset="planet", **values):
        user = start(preset, **{"run__replicates": 1, **values})
        user.press(agents_part(user.simulate).spin)
        return user

    return open_globe


def pixel_of(user, latitude, longitude):
    return user.view.camera.to_screen(unit_vector(latitude, longitude)).toPoint()


@pytest.mark.parametrize("name", ["Light", "Dark"])
def test_the_near_side_shows_and_the_far_side_does_not(still_globe, name):
    user = still_globe(population__size=300, population__infected=300)
    user.choose("View", "Theme", name)
    picture, camera, positions = user.picture(), user.view.camera, user.snapshot.frame.positions
    spots = [camera.to_screen(position) for position in positions]
    colours = np.array([picture[int(spot.y()), int(spot.x())] for spot in spots])
    towards_us, colour = positions @ camera.axes[2], ILL.on(name == "Dark")
    assert share_of(colours[towards_us > 0.2], colour) > 0.95
    assert share_of(colours[towards_us < -0.2], colour) < 0.15


def test_the_earth_has_coasts_in_the_right_places(still_globe):
    user = still_globe("earth", population__size=1)
    picture = user.picture().astype(int)
    sahara, arabian_sea = (
        picture[spot.y(), spot.x()] for spot in (pixel_of(user, 23, 15), pixel_of(user, 12, 64))
    )
    assert arabian_sea[2] - arabian_sea[0] > 25 > sahara[2] - sahara[0]


def test_it_turns_by_itself_until_switched_off_and_then_by_hand(start, qtbot):
    user = start("planet", run__replicates=1)
    camera, first = user.view.camera, user.view.camera.longitude
    user.wait(lambda: camera.longitude < first - 1)
    user.press(agents_part(user.simulate).spin)
    resting, middle = camera.longitude, camera.stage.center().toPoint()
    qtbot.wait(150)
    assert camera.longitude == resting
    user.drag(user.view, middle, middle + QPoint(80, 0))
    assert camera.longitude < resting - 10
    for pole in (1, -1):
        user.press(agents_part(user.simulate).poles)
        assert camera.to_globe(QPointF(middle))[2] == pytest.approx(pole, abs=1e-3)


def test_regions_are_placed_sized_moved_and_deleted_with_the_mouse(still_globe):
    user = still_globe()
    tools = user.simulate.world.controls.tools
    user.press(tools["outbreaks"])
    user.drag(user.view, pixel_of(user, 40, 30), pixel_of(user, 55, 30))
    user.press(tools["outbreaks"])
    user.click(user.view, pixel_of(user, 10, 70))
    user.press(tools["forbidden_zones"])
    user.click(user.view, pixel_of(user, 10, 20))
    user.drag(user.view, pixel_of(user, 10, 20), pixel_of(user, 20, 10))
    user.wait_for_results()
    regions = (*user.scenario.outbreaks, *user.scenario.forbidden_zones)
    placed = [(each.latitude, each.longitude, each.radius) for each in regions]
    np.testing.assert_allclose(placed, [(40, 30, 15), (10, 70, 10), (20, 10, 10)], atol=0.8)
    frame = user.snapshot.frame
    nearness = frame.positions[frame.states == State.INFECTIOUS] @ unit_vector(40, 30)
    assert len(nearness) > 100 and nearness.min() > np.cos(np.radians(60))
    user.choose("Edit", "Delete")
    assert not user.scenario.forbidden_zones
    for _ in range(5):
        user.choose("Edit", "Undo")
    assert not user.window.document.modified


def test_placing_a_centre_gathers_the_people(still_globe):
    user = still_globe()
    user.press(user.simulate.world.controls.tools["centres"])
    user.click(user.view, pixel_of(user, 20, 50))
    user.wait_for_results()
    assert (user.snapshot.frame.positions @ unit_vector(20, 50)).mean() > 0.95


def test_no_room_is_explained_and_an_empty_planet_is_drawn(still_globe):
    user = still_globe(births__enabled=True, births__most_children=0, births__maturity=1)
    user.play_to_the_end()
    assert len(user.snapshot.frame.states) == 0 and user.picture().std() > 1
    user.add("forbidden_zones")
    user.type("forbidden_zones.1.radius", 180)
    user.wait(lambda: "no room" in user.simulate.results.warning.text())
    user.wait(lambda: "no room" in user.view.notice)


def test_the_dots_are_the_same_with_and_without_a_graphics_card(still_globe, monkeypatch):
    user = still_globe()
    painted = user.picture().astype(int)
    monkeypatch.setattr("desktop_app.views.gl.layers.MOST_POINTS_IN_SOFTWARE", 10**6)
    first = user.snapshot
    user.press(user.simulate.world.transport.reset)
    user.wait(lambda: user.snapshot is not first)
    differences = np.abs(user.picture() - painted).max(axis=2)
    assert differences.any() and (differences > 20).mean() < 0.001
