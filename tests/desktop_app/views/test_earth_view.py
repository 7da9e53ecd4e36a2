"""The Earth's countries, as OpenGL draws them and as the mouse picks them."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from desktop_app.worlds.agents.views.globe_camera import unit_vector
from sim.worlds.agents.by_country.colours import LAND
from tests.desktop_app.user import agents_part

SPAIN, ALGERIA, CHAD, SUDAN = (40, -4), (27, 2), (16, 19), (16, 28)


@pytest.fixture
def user(start):
    user = start(
        "earth-countries", population__size=15_000, run__replicates=2, outbreaks__1__share=0.3
    )
    user.wait_for_results()
    return user


def pixel_of(user, place):
    return user.view.camera.to_screen(unit_vector(*place)).toPoint()


@pytest.mark.parametrize("flat", [False, True])
def test_a_border_closed_by_clicks_shows_in_the_colours_the_curve_and_the_table(
    user, flat, tmp_path
):
    if flat:
        user.press(agents_part(user.simulate).flat)
    user.add("policies", "Less travel")
    user.type("policies.1.factor", 0)
    user.press(user.field("policies.1.countries").pick)
    for place in (SPAIN, ALGERIA, SPAIN):
        user.click(user.view, pixel_of(user, place))
    assert user.scenario.policies[0].countries == ("DZ",)
    user.press(user.field("policies.1.countries").pick)
    user.window.document.select("")
    user.wait_for_results()
    user.tab(agents_part(user.simulate).choices.shadings, "Attack rate")
    user.play_to_the_end()
    picture, land = user.picture().astype(int), list(bytes.fromhex(LAND.on_light[1:]))
    spared, hit = (
        picture[at.y(), at.x()] for at in (pixel_of(user, each) for each in (ALGERIA, SUDAN))
    )
    assert np.abs(spared - land).max() < 35 < np.abs(hit - land).max()

    user.click(user.view, pixel_of(user, SPAIN))
    assert user.simulate.curves.chart_view.chart.title.startswith("Spain: α = ")
    table = user.simulate.results.extra["Countries"].table
    assert table.currentIndex().siblingAtColumn(0).data() == "Spain"
    user.export("Results by country", tmp_path / "countries.csv")
    rows = {
        row["code"]: row
        for row in csv.DictReader((tmp_path / "countries.csv").open(encoding="utf-8"))
    }
    assert (
        rows["DZ"]["ever_infected"],
        rows["DZ"]["arrival_time"],
        rows["DE"]["arrival_time"],
    ) == ("0", "", "0")


def test_a_paused_globe_is_drawn_again_in_other_colours(user):
    def on_screen():  # the view's own picture would be drawn afresh
        box = user.view.rect().translated(user.view.mapTo(user.window, QPoint()))
        return user.window.screen().grabWindow(user.window.winId()).copy(box).toImage()

    user.simulate.playback.seek(100)
    user.wait(lambda: user.snapshot.frame.step == 100)
    user.simulate.ensemble.stop()  # each repeat for the intervals would draw it too
    for colours in ("Attack rate", "Arrival", "Agents"):
        user.qtbot.wait(300)
        before = on_screen()
        user.tab(agents_part(user.simulate).choices.shadings, colours)
        user.wait(lambda shown=before: on_screen() != shown)


def test_the_table_sorts_by_number_and_a_row_turns_the_globe(user):
    table = user.simulate.results.extra["Countries"].table
    header = table.horizontalHeader()
    for _ in range(2):
        QTest.mouseClick(
            header.viewport(),
            Qt.MouseButton.LeftButton,
            pos=QPoint(header.sectionViewportPosition(1) + 20, 8),
        )
    days = [float(row[1]) for row in table.content.rows if row[1] != "–"]
    assert days == sorted(days, reverse=True) and days[0] >= 100 > days[-1]
    user.click(table.viewport(), table.visualRect(table.model().index(0, 0)).center())
    assert user.view.code_at(user.view.camera.stage.center()) in ("", user.view.chosen)
    assert user.view.camera.longitude != user.scenario.outbreaks[0].longitude


def test_a_region_is_drawn_for_a_policy_and_undone_with_it(user):
    user.add("policies", "Masks")
    user.press(user.field("policies.1.region").draw)
    user.drag(user.view, pixel_of(user, CHAD), pixel_of(user, (26, 19)))
    assert user.scenario.policies[0].region == user.scenario.regions[0].name
    assert user.scenario.regions[0].radius == pytest.approx(10, abs=1)
    user.choose("Edit", "Undo")
    assert (user.scenario.regions, user.scenario.policies[0].region) == ((), "anywhere")


def test_the_chance_of_infection_is_set_by_r(start):
    user = start(
        "planet",
        population__size=3000,
        population__susceptible_share=1,
        disease__radius=0.03,
        run__replicates=1,
    )
    user.will_type("1,5")
    user.press(agents_part(user.simulate).r_finder.action)
    user.wait(lambda: "gives R = 1." in user.window.document.note)
    assert 0 < user.scenario.disease.probability < 1
