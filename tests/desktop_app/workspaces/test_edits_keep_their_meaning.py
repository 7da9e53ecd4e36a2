"""Edits in the window: what points at something follows it, or the user is asked."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop_app.core.dialogs import Button
from sim import new_building
from sim.scenario.geometry import room_at
from sim.worlds.building.editing.calendar import week_of
from sim.worlds.building.measures.editing.taking import with_measures
from sim.worlds.building.measures.suggestions import example_priced, suggested_measures
from tests.desktop_app.user import building_part
from tests.drawings import ROOMS, draw_plan

MEASURES = [
    {"name": "Home early", "changes": ["groups.Team B.schedule.6.hour=16.5"]},
    {"name": "Seal", "changes": ["doors.3.airflow=0"]},
]


@pytest.fixture
def user(start):
    return start("office-building", run__replicates=50, measures=MEASURES)


def open_new(user, kind, **answers):
    user.window.document.replace(new_building(kind, **answers).with_values({"run.replicates": 50}))
    user.wait_for_results()
    return user.scenario


def delete_room(user, name):
    room = next(each for each in user.scenario.rooms if each.name == name)
    corner = QPointF(room.x + 0.15 * room.width, room.y + 0.15 * room.height)
    user.click(user.view, user.view.camera.to_screen(corner).toPoint())
    user.choose("Edit", "Delete")


def remove(user, item_key):
    list_key, _, number = item_key.rpartition(".")
    if list_key == "rooms":  # only the room that is in hand has a card
        user.field(f"rooms.{number}.name")
    user.press(user.field(list_key).items[int(number) - 1].remove)


def planner_of(user, group):
    planner = building_part(user.simulate).planner
    user.press(planner.toggle)
    user.qtbot.wait(20)
    user.select(planner.groups, group)
    return planner


def spot(planner, day, hour):
    return planner.calendar.point_of(day + 0.5, hour).toPoint()


def test_a_kept_measure_outlives_a_new_meeting_and_a_deleted_door(user):
    planner = planner_of(user, "Team B (40)")
    user.drag(planner.calendar, spot(planner, 1, 15.5), spot(planner, 0, 10.5))
    remove(user, "doors.1")
    taken = with_measures(user.scenario, user.scenario.measures)
    monday = [each[1:3] for each in week_of(taken.groups[1]) if each.day == 0]
    assert monday == [(9, 10), (10, 11), (11, 12.25), (12.25, 13), (13, 16.5)]
    assert [(each.y, each.airflow) for each in taken.doors] == [(16, 20), (6, 0)]
    assert not user.window.document.note


def test_the_user_is_asked_before_a_measure_loses_its_door(user):
    before = user.scenario
    asked = user.will_answer(Button.Cancel)
    remove(user, "doors.3")
    assert "“Seal” is removed" in asked[0] and user.scenario == before
    user.will_answer("Go on")
    remove(user, "doors.3")
    assert [each.name for each in user.scenario.measures] == ["Home early"]
    assert "“Seal”" in user.simulate.form.note.text()


def test_arrow_keys_in_a_row_are_one_drag(user):
    before, planner = user.scenario, planner_of(user, "Team A (40)")
    user.click(planner.calendar, spot(planner, 0, 12.4))
    for _ in range(8):
        QTest.keyClick(planner.calendar, Qt.Key.Key_Up)
    assert planner.chosen.start == 10
    for _ in range(8):
        QTest.keyClick(planner.calendar, Qt.Key.Key_Down)
    assert user.scenario == before


def test_a_measure_that_a_drag_passes_over_comes_back(user):
    before, planner = user.scenario, planner_of(user, "Team B (40)")
    for day in (0, 1):  # its afternoons are of two kinds
        user.click(planner.calendar, spot(planner, day, 16.3))
        for _ in range(5):
            QTest.keyClick(planner.calendar, Qt.Key.Key_Up, Qt.KeyboardModifier.ShiftModifier)
    assert "“Home early” is removed" in user.simulate.form.note.text()
    for _ in range(3):
        QTest.keyClick(planner.calendar, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    assert [each.name for each in user.scenario.measures] == ["Home early", "Seal"]
    assert not user.window.document.note
    for _ in range(2):
        user.choose("Edit", "Undo")
    assert user.scenario == before


def test_deleting_a_surgery_asks_where_its_people_and_its_chair_go(user):
    before = open_new(user, "practice", rooms=3, staff=7)
    user.will_send_people(agree=False)
    delete_room(user, "Treatment 3")
    assert user.scenario == before
    user.will_send_people({"From now on, they": "Go to Treatment 1"})
    user.choose("Edit", "Delete")
    assert [room_at(user.scenario, each.middle) for each in user.scenario.zones[:3]] == [0, 1, 0]
    assert user.scenario.groups == before.groups and "Chair 3" in user.simulate.form.note.text()


def test_the_measures_that_need_the_dining_hall_go_with_it_and_come_back(user):
    school = open_new(user, "school")
    cleaners = {"name": "Cleaners", "policies": [{"kind": "air_cleaner", "room": "Dining hall"}]}
    user.window.document.edit({"measures": [*suggested_measures(school), cleaners]})
    before = user.scenario
    shown = user.will_send_people()
    delete_room(user, "Dining hall")
    assert "“Cleaners” is removed, as it needs Dining hall" in shown[0]
    assert "Dining hall" not in str(user.scenario.model_dump())
    assert "Undo" in user.simulate.form.note.text()
    user.choose("Edit", "Undo")
    assert user.scenario == before


def test_the_last_room_cannot_be_deleted_and_that_is_said_plainly(user):
    before = open_new(user, "room")
    delete_room(user, "Room")
    assert "needs at least one room" in user.read_message() and user.scenario == before


def test_staff_and_visitors_are_two_numbers(user):
    open_new(user, "practice", staff=7, rooms=3, patients=40)
    field = user.field("population.size")
    assert (field.box.text(), field.visitors.box.text()) == ("7", "40")
    for typed, sizes in ((8, [7, 1, 40]), (2, [1, 1, 40]), (14, [12, 2, 40])):
        user.enter(field.box, typed)
        assert [each.size for each in user.scenario.groups] == sizes
    user.enter(field.visitors.box, 25)
    assert [each.size for each in user.scenario.groups] == [12, 2, 25]
    open_new(user, "office")
    assert user.field("population.size").visitors.isHidden()


@pytest.mark.parametrize("answer", ["Add beside them", "Replace them", Button.Cancel])
def test_importing_into_a_building_asks_first(user, tmp_path, answer):
    before = user.scenario
    user.window.open_any(draw_plan(tmp_path / "plan.dxf"))
    user.wait(lambda: getattr(QApplication.activeModalWidget(), "plan", None))
    asked = user.will_answer(answer)
    shown = user.will_send_people({"Canteen": "WC"})
    user.click(QApplication.activeModalWidget().finish)
    names = {each.name for each in user.scenario.rooms}
    assert "has rooms already" in asked[0]
    if answer == "Add beside them":
        assert names == {*ROOMS, *(each.name for each in before.rooms)}
        assert (user.scenario.groups, user.scenario.measures) == (before.groups, before.measures)
    elif answer == "Replace them":
        places = [each.place for each in user.scenario.groups[0].schedule]
        assert names == set(ROOMS) and places[3] == "WC" and len(set(places)) == 4
        assert "“Seal” is removed" in shown[0] and user.scenario.measures == before.measures[:1]
    else:
        assert user.scenario == before


def test_a_sweep_keeps_to_its_room(user):
    form = user.switch_to("Study").form
    user.select(form.first.parameters, "Canteen: Air changes")
    values = form.first.values
    form.ticks["rooms.3.air_changes"].click()
    user.switch_to("Simulate")
    user.will_send_people()
    remove(user, "rooms.2")
    user.type("rooms.2.name", "Bistro")
    user.switch_to("Study")
    assert form.first.parameters.currentText() == "Bistro: Air changes"
    assert (form.first.values, list(form.design().axes)) == (values, ["rooms.2.air_changes"])
    assert form.ticks["rooms.2.air_changes"].isChecked()
    for _ in range(2):
        user.choose("Edit", "Undo")
    assert form.first.key == "rooms.3.air_changes"
    user.switch_to("Simulate")
    user.will_send_people()
    remove(user, "rooms.3")
    user.switch_to("Study")
    assert "“Canteen: Air changes” has been removed" in form.first.problem.text()


def test_a_searchs_best_values_go_to_the_rooms_that_they_were_found_for(user):
    few = {
        "generations": 1,
        "strings": 4,
        "parents": 2,
        "polish": 0,
        "most_starts": 20,
        "fresh_starts": 20,
    }
    gene = {"key": "rooms.3.cleaner", "low": 500, "high": 900}
    user.window.document.edit({"genes": [gene], **{f"search.{k}": v for k, v in few.items()}})
    workspace = user.switch_to("Optimise")
    workspace._begin()
    user.wait(lambda: workspace.optimiser.phase == "finished")
    user.switch_to("Simulate")
    user.will_send_people()
    remove(user, "rooms.2")
    user.switch_to("Optimise")
    user.press(workspace.apply)
    assert [(each.name, each.cleaner >= 500) for each in user.scenario.rooms][1] == (
        "Canteen",
        True,
    )
    assert user.scenario.genes[0].key == "rooms.2.cleaner"


def test_a_drag_that_loses_a_measure_asks_when_it_is_let_go(user):
    before = user.scenario

    def at(x, y):
        return user.view.camera.to_screen(QPointF(x, y)).toPoint()

    user.click(user.view, at(35, 3))
    for answer, names in ((Button.Cancel, ["Home early", "Seal"]), ("Go on", ["Home early"])):
        user.window.document.select("rooms.3")
        asked = user.will_answer(answer)
        user.drag(user.view, at(35, 3), at(39, 3))
        assert "“Seal” is removed" in asked[0]
        assert [each.name for each in user.scenario.measures] == names
        assert (user.scenario == before) == (answer == Button.Cancel)
        user.wait_for_results()


def test_a_group_that_is_renamed_while_pinned_is_held_against_itself(user):
    user.tab(user.simulate.results.pages, "Compare")
    user.press(user.simulate.compare.pin)
    user.type("groups.1.name", "Sales")
    comparer = user.simulate.comparer
    user.wait(
        lambda: comparer.comparison and comparer.comparison.results[1].scenario == user.scenario
    )
    rows = comparer.comparison.group_differences()
    assert [(each.quantity, each.difference) for each in rows] == [("Sales", 0), ("Team B", 0)]


def test_example_prices_follow_the_building_and_ones_own_stay(user):
    school = open_new(user, "school")
    user.window.document.edit({"measures": suggested_measures(school)})
    place = [each.name for each in user.scenario.measures].index("FFP2 masks for staff")
    user.window.document.edit({f"measures.{place + 1}.cost": 777})
    examples = example_priced(user.scenario).keys()
    surgical = "Surgical masks for everybody"
    masks = next(each.cost for each in user.scenario.measures if each.name == surgical)
    user.type("population.size", 2 * school.population.size)
    costs = {each.name: each.cost for each in user.scenario.measures}
    assert costs["FFP2 masks for staff"] == 777
    assert costs[surgical] == pytest.approx(2 * masks, rel=0.05)
    assert example_priced(user.scenario).keys() == examples and len(examples) >= 4


def test_the_ticks_of_a_room_with_a_long_name_differ(user):
    user.type("rooms.3.name", "The staff canteen on the ground floor, beside the car park")
    rows = user.switch_to("Optimise").form.genes.rows
    user.qtbot.wait(50)
    ticks = [rows[f"rooms.3.{name}"].tick for name in ("air_changes", "cleaner")]
    assert ticks[0].text() != ticks[1].text()
    assert all(each.fontMetrics().horizontalAdvance(each.text()) < each.width() for each in ticks)
