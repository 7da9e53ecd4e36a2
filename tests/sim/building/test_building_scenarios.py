"""Writing a building down, and what is refused."""

import pytest

from sim import InputError, Scenario, load_scenario, run, save_scenario
from sim.scenario.edits.editing import completed
from sim.scenario.edits.removal import removing
from sim.scenario.parameters.diseases import diseases
from sim.scenario.settings import overridden_keys
from sim.scenario.toml_file import parse_scenario, scenario_to_toml
from tests.helpers import scenario
from tests.sim.building.buildings import WEEKDAYS, one_room

WRITTEN = """
format = 2
world.kind = "building"
disease = { name = "influenza", emission = 25 }
rooms = [{ name = "Class", corners = [[0, 0], [8, 0], [8, 8], [0, 9]], air_changes = 3 }]

[[groups]]
name = "Pupils"
size = 25
age = "child"
schedule = [
    { hour = 8, place = "Class", activity = "quiet", days = "mon-fri" },
    { hour = 14, place = "away" },
]

[[measures]]
name = "Two cleaners"
cost = 900
policies = [{ kind = "air_cleaner", cleaner = 800, room = "Class" }]
"""


def refusal(**values):
    with pytest.raises(InputError) as caught:
        one_room(WEEKDAYS, **values)
    return caught.value


def test_a_name_gives_all_that_is_left_out_and_overrides_stay():
    written = parse_scenario(WRITTEN)
    assert written.disease.exposed_time == diseases()["influenza"].values["exposed_time"]
    assert overridden_keys(written) == ["disease.emission"]
    renamed = written.with_values({"disease.name": "measles"})
    assert renamed == parse_scenario(WRITTEN.replace("influenza", "measles"))
    assert renamed == parse_scenario(scenario_to_toml(written).replace("influenza", "measles"))


def test_a_building_is_saved_as_format_2_and_nothing_else_is(tmp_path):
    written = parse_scenario(WRITTEN)
    save_scenario(written, tmp_path / "a.toml")
    assert load_scenario(tmp_path / "a.toml") == written
    assert (tmp_path / "a.toml").read_text().startswith("format = 2")
    facility = written.with_values(completed(written, {"world.kind": "facility"}))
    for each in (Scenario(), scenario("office"), facility):
        assert scenario_to_toml(each).startswith("format = 1")


def test_measures_change_nothing_in_a_plain_run():
    written = parse_scenario(WRITTEN).with_values({"run.replicates": 200})
    assert run(written).numbers == run(written.with_values({"measures": []})).numbers


@pytest.mark.parametrize(
    "days", ["Mon–Fri", "monday to friday", "mon, tue,wed,thurs,fri", ["mon-thu", "fri"]]
)
def test_days_are_read_as_people_write_them(days):
    assert one_room(WEEKDAYS, groups__1__schedule__1__days=days) == one_room(WEEKDAYS)


@pytest.mark.parametrize(
    ("values", "key", "words", "spot"),
    [
        ({"rooms__1__ceiling": 0}, "rooms.1.ceiling", "Room has no volume", (5, 5)),
        ({"rooms__2__name": "Twin"}, "rooms.2", "Twin has no volume", (5, 5)),
        ({"rooms__1__corners": [[0, 0], [2, 2], [4, 4]]}, "rooms.1", "no volume", (2, 2)),
        (
            {"rooms__1__corners": [[0, 0], [4, 4], [4, 0], [0, 4]]},
            "rooms.1.corners",
            "cross",
            (2, 2),
        ),
        (
            {"groups__2__schedule__2__hour": 9},
            "groups.2.schedule.2.hour",
            "both begin on Monday 9:00",
            (5, 5),
        ),
        ({"groups__1__schedule__1__days": "weekly"}, "groups.1.schedule.1.days", "no days", None),
        (
            {"groups__1__schedule__1__place": "Hall"},
            "groups.1.schedule.1.place",
            'no room or zone "Hall"',
            None,
        ),
        ({"groups__1__stay_minutes": 30}, "population.first_group", "never first cases", None),
        ({"groups__2__size": 5000}, "population.size", "at most 5,000", None),
        ({"run__replicates": 100_001}, "run.replicates", "100,000", None),
        ({"policies": [{"kind": "lockdown"}]}, "policies.1.kind", '"ventilation"', None),
        (
            {"policies": [{"kind": "masks", "room": "Hall"}]},
            "policies.1.room",
            'no room "Hall"',
            None,
        ),
    ],
)
def test_a_refusal_names_the_key_and_points_at_the_spot(values, key, words, spot):
    error = refusal(**values)
    assert (error.key, error.spot) == (key, spot)
    assert words in str(error)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"rooms__1__width": 2}, "Room is overfull, with 21 people on 20 m²"),
        ({"disease__name": "measles"}, "immune to measles"),
        ({"groups__2__schedule": []}, "Others are never in the building"),
        ({"groups__2__schedule__2__days": "mon-thu"}, "stay for 72 hours from Friday 9:00"),
        ({"policies": [{"kind": "ventilation", "air_changes": 1}]}, "as many air changes already"),
        ({"policies": [{"kind": "closure", "start_cases": 50}]}, "in no run"),
        (
            {"rooms": [{"name": "Room"}, {"name": "Shed", "x": 8, "width": 4}]},
            "Room and Shed overlap",
        ),
        ({"run__duration": 7}, "not over after 1 week"),
        ({"run__replicates": 20}, "only a rough answer"),
    ],
)
def test_what_does_not_do_what_it_seems_gets_a_warning(values, words):
    sound = {"disease__exposed_time": 1, "run__duration": 56, "run__replicates": 1000}
    assert run(one_room(WEEKDAYS, **sound)).warning == ""
    assert words in run(one_room(WEEKDAYS, **sound | values)).warning


def test_renaming_and_removing_a_room_keep_the_weeks_whole():
    home = scenario("care-home-building", policies=[{"kind": "air_cleaner", "room": "Lounge"}])
    renamed = home.with_values({"rooms.2.name": "Rose", "rooms.18.name": "Day room"})
    assert renamed.groups[0].schedule[0].place[:3] == ("Bed 1", "Rose", "Bed 3")
    assert renamed.policies[0].room == "Day room"
    assert len(removing(home, "rooms.2").scenario.groups[0].schedule[0].place) == 15
    lunchless = removing(scenario("office-building"), "rooms.3").scenario
    assert [each.hour for each in lunchless.groups[0].schedule] == [8.5, 10, 11, 12.75, 17]
    edit = removing(home, "rooms.18", "Dining room")
    assert not edit.scenario.policies
    assert edit.consequences == ("The policy “Air cleaner” is removed, as it needs Lounge.",)


@pytest.mark.parametrize("preset", ["facility", "office", "planet", "swarm"])
def test_any_world_can_become_a_building_that_runs(preset):
    before = scenario(preset)
    building = before.with_values(completed(before, {"world.kind": "building"}))
    assert overridden_keys(building) == []
    assert run(building).numbers["new_cases"] > 0
