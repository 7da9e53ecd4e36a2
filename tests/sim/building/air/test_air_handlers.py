"""Central air, against NIST's ContamX, against what it has to equal, and in large buildings."""

import numpy as np
import pytest
from scipy.linalg import expm

from sim import InputError, load_scenario, new_building, rank_measures, run, save_scenario
from sim.scenario.edits.removal import removing
from sim.scenario.toml_file import parse_scenario, scenario_to_toml
from sim.worlds.building.editing.plan_import import likely_heirs, replacing_plan
from sim.worlds.building.editing.room_cells import room_cells, typed_into
from sim.worlds.building.editing.room_edits import merging, splitting
from sim.worlds.building.engine.air import Sources, concentrations, modes_of
from sim.worlds.building.engine.model import model_of
from sim.worlds.building.engine.tables import Route
from sim.worlds.building.watching.room_air import peak_co2
from tests import plain_building as plain
from tests.sim.building.buildings import ALWAYS, WEEKDAYS, all_cases, one_room
from tests.sim.building.test_against_steps import threshold


def three_rooms(outdoor_share=0.2, filter=0, air_loss=0.92, **values):
    """The source is alone in the first, and the others are in the third."""
    rooms = [
        {"name": name, "x": 40 * n, "width": 4 * (n + 1), "air_changes": 0, "supply": supply}
        | {"air_handler": "Unit"}
        for n, (name, supply) in enumerate((("Room", 600), ("Second", 600), ("Third", 900)))
    ]
    return one_room(
        rooms=rooms,
        air_handlers=[{"name": "Unit", "outdoor_share": outdoor_share, "filter": filter}],
        disease__air_loss=air_loss,
        groups__2__schedule=[{"hour": 0, "place": "Third"}],
        **values,
    )


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ((0.2, 0, 0), [(0.15136, 0.013625), (0.26037, 0.080462), (0.35637, 0.18959)]),
        ((0.2, 0, 0.92), [(0.13794, 0.011810), (0.20641, 0.050599), (0.22308, 0.069351)]),
        (
            (0.2, "MERV 13", 0.92),
            [(0.12244, 0.0022439), (0.15192, 0.0063797), (0.15222, 0.0068093)],
        ),
        ((1, 0, 0.92), [(0.11885, 0), (0.14436, 0), (0.14451, 0)]),
    ],
)
def test_the_concentrations_are_those_of_contamx(settings, expected):
    model = model_of(three_rooms(*settings))
    air = model.lasting_air
    source = Sources(np.array([0]), np.zeros(1), np.array([8.0]), np.array([100.0]))
    modes, times = modes_of(model.scenario, model.layout, air), np.array([0, 0.25, 1, 8])
    found = concentrations(modes, air.volumes, np.zeros(3), source, times)[1:]
    assert found == pytest.approx(np.array(expected)[:, [0, 1, 1]], rel=0.002, abs=1e-12)


@pytest.mark.parametrize("as_a_policy", [False, True])
def test_in_one_room_a_handler_with_a_filter_equals_a_cleaner(as_a_policy):
    settings = {"outdoor_share": 0.25, "filter": 0.6}
    handled = one_room(
        WEEKDAYS,
        air_handlers=[{"name": "Unit", **({"outdoor_share": 0} if as_a_policy else settings)}],
        policies=[{"kind": "air_handler", **settings}] if as_a_policy else [],
        rooms__1__air_handler="Unit",
        rooms__1__supply=1000,
    )
    cleaned = one_room(WEEKDAYS, rooms__1__cleaner=450, rooms__1__air_changes=2)
    one, other = all_cases(handled, 300), all_cases(cleaned, 300)
    assert one.size == other.size > 330
    assert one["infected"] == pytest.approx(other["infected"])
    assert not one["through_ducts"].any()
    assert peak_co2(handled) == pytest.approx(peak_co2(cleaned))


def test_uv_and_a_ventilation_unit_equal_the_air_that_they_stand_for():
    lamps = one_room(policies=[{"kind": "uv", "uv": 3}])
    unit = one_room(policies=[{"kind": "ventilation_unit", "outdoor_air": 750}])
    aired, plain_room = one_room(rooms__1__air_changes=4), one_room()
    for each in (lamps, unit):
        assert all_cases(each, 100)["infected"] == pytest.approx(all_cases(aired, 100)["infected"])
    assert peak_co2(lamps) == pytest.approx(peak_co2(plain_room))
    assert peak_co2(unit) == pytest.approx(peak_co2(aired))


def test_more_outdoor_air_never_raises_the_cases():
    shares = (0, 0.1, 0.3, 0.6, 1)
    scenarios = (three_rooms(share, 0.3, disease__emission=4) for share in shares)
    cases = np.array([np.bincount(all_cases(each, 400)["run"]) for each in scenarios])
    assert (np.diff(cases, axis=0) <= 0).all()
    assert cases[0].mean() > 2 and (cases[-1] == 1).all()


def test_a_policy_for_one_room_changes_its_whole_handler_and_no_other():
    policy = {"kind": "air_handler", "room": "Second", "filter": 0.9, "compliance": 0.5}
    scenario = three_rooms(filter=0.5, policies=[policy]).with_values(
        {"air_handlers.2.name": "Other", "rooms.3.air_handler": "Other"}
    )
    assert model_of(scenario).lasting_air.filters == pytest.approx([0.7, 0.7, 0])


def test_the_share_through_the_ducts_is_that_of_the_steady_air():
    rooms = {"rooms__3__x": 4, "doors": [{"x": 4, "y": 5, "airflow": 150}]}
    scenario = three_rooms(0.2, 0.3, disease__emission=3, **rooms)
    matrix, volumes = plain.air_matrix(scenario)
    no_return, _ = plain.air_matrix(scenario.with_values({"air_handlers.1.filter": 1}))
    by_the_door = np.linalg.inv(no_return)[2, 0] / np.linalg.inv(matrix)[2, 0]
    result = run(scenario)
    routes = result.summary()["routes"]
    assert 0.3 < by_the_door < 0.7 and volumes.tolist() == [100, 200, 300]
    assert routes["ducts"] / routes["room_air"] == pytest.approx(1 - by_the_door, abs=0.02)
    assert routes["room_air"] + routes["close_range"] == pytest.approx(result.numbers["new_cases"])
    assert f"{100 * routes['ducts'] / routes['room_air']:.0f} % of the cases come" in result.answer


def many_rooms(count, **values):
    """Two sources, in the first room and the last, and four others in each room by day."""
    names = [f"R{n}" for n in range(count)]
    rooms = [
        {"name": name, "x": 4 * n, "width": 4, "height": 4 + n % 3, "air_handler": "Unit"}
        | {"supply": 60 + 10 * (n % 4), "air_changes": 0.5}
        for n, name in enumerate(names)
    ]

    def week(places):
        return [WEEKDAYS[0] | {"place": places}, WEEKDAYS[1]]

    return one_room(
        rooms=rooms,
        air_handlers=[{"name": "Unit"}],
        doors=[{"x": 4 * n, "y": 2, "airflow": 60} for n in range(1, count)],
        groups=[
            {"name": "Source", "size": 2, "schedule": week([names[0], names[-1]])},
            {"name": "Others", "size": 4 * count, "schedule": week(names)},
        ],
        population__infected=2,
        run__duration=3,
        **values,
    )


def exposures(scenario, room, until):
    """In each room, over the working hours up to a time, from a unit source in one."""
    matrix, volumes = plain.air_matrix(scenario)
    steady = np.linalg.solve(matrix, np.eye(volumes.size)[room] / volumes)
    air, total = np.zeros(volumes.size), np.zeros(volumes.size)
    for day in range(3):
        hours = np.clip(until - 24 * day - 9, 0, 8)
        later = steady + expm(-matrix * hours) @ (air - steady)
        total += steady * hours + np.linalg.solve(matrix, air - later)
        air = expm(-matrix * 16) @ later
    return total


def test_in_a_large_air_zone_doses_are_within_one_percent():
    scenario = many_rooms(80, disease__emission=150)
    cases = all_cases(scenario, 1)
    caught = cases[cases["route"] == Route.ROOM_AIR]
    assert caught.size > 40
    for case in caught[:: caught.size // 25]:
        breathed = sum(exposures(scenario, each, case["infected"]) for each in (0, 79))
        own = threshold(scenario, 0, 1, int(case["person"]) - 2)
        assert 150 * 0.51 * breathed[case["room"]] == pytest.approx(own, rel=0.01)
    whole = 150 * 0.51 * (exposures(scenario, 0, 72) + exposures(scenario, 79, 72))
    expected = [n + 2 for n in range(320) if whole[n // 4] > threshold(scenario, 0, 1, n)]
    assert sorted(caught["person"]) == expected


def test_in_a_large_air_zone_infectors_are_named_by_their_part_of_the_air():
    scenario = many_rooms(80, disease__emission=6)
    cases = all_cases(scenario, 900)
    caught = cases[cases["route"] == Route.ROOM_AIR]
    from_the_first = cases["person"][caught["infector"]] == 0
    first, last = (exposures(scenario, each, 72) for each in (0, 79))
    assert (caught["infector"] >= 0).all()
    for rooms in ([0], [1, 2], [3, 4, 5], range(10, 70), [77, 78, 79]):
        there, share = (
            np.isin(caught["room"], rooms),
            first[rooms].sum() / (first + last)[rooms].sum(),
        )
        error = np.sqrt(share * (1 - share) / there.sum())
        assert from_the_first[there].mean() == pytest.approx(share, abs=4 * error + 0.01)
    assert caught["through_ducts"][(caught["room"] > 10) & (caught["room"] < 70)].mean() > 0.99


def test_handlers_are_saved_in_format_3_and_nothing_else_moves_a_file_there(tmp_path):
    old = load_scenario("office-building").with_values({"disease.edition": 1, "policies": []})
    assert "format = 2" in scenario_to_toml(old)
    for changes in (
        {"air_handlers.1.filter": "merv-11", "rooms.1.air_handler": "Air handler"},
        {"rooms.1.use": "Gym"},
        {"rooms.1.area": "500 sq ft"},
        {"advice.guideline": "who"},
        {"policies.1.kind": "uv"},
    ):
        save_scenario(new := old.with_values(changes), tmp_path / "new.toml")
        assert "format = 3" in (text := (tmp_path / "new.toml").read_text())
        assert parse_scenario(text) == new


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rooms.1.air_handler": "West"}, 'no air handler "West". Use one of "Unit", "none"'),
        ({"air_handlers.2.name": "Unit"}, "is taken"),
        ({"air_handlers.1.filter": "MERV 17"}, '"MERV 1" to "MERV 16"'),
        ({"air_handlers.1.filter": 13}, "too large"),
        ({"rooms.1.use": "ballroom"}, "not one of the choices"),
    ],
)
def test_what_cannot_be_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        three_rooms().with_values(changes)


def test_rooms_and_measures_follow_their_handler():
    measure = {"name": "Filter", "changes": ["air_handlers.Unit.filter=0.9"]}
    renamed = three_rooms(measures=[measure]).with_values({"air_handlers.1.name": "East"})
    assert {each.air_handler for each in renamed.rooms} == {"East"}
    assert renamed.measures[0].changes == ("air_handlers.East.filter=0.9",)
    edit = removing(renamed, "air_handlers.1")
    assert {each.air_handler for each in edit.scenario.rooms} == {"none"}
    assert not edit.scenario.measures
    assert "no longer goes to Room, Second and Third" in edit.consequences[0]


def test_splitting_and_merging_keep_the_supply_and_the_area():
    whole = three_rooms(rooms__3__area=100)
    halves = splitting(whole, [(83, -1), (83, 11)]).scenario
    assert [(each.supply, each.area) for each in halves.rooms[2:]] == [(675, 75), (225, 25)]
    again = merging(halves, 2, 3).scenario.rooms[2]
    assert (again.supply, again.area, again.air_handler) == (900, 100, "Unit")


def test_a_new_plan_keeps_the_rooms_air_handlers():
    old, plan = three_rooms(rooms__1__use="gym"), three_rooms(rooms__3__width=20)
    plan = plan.with_values(
        {
            f"rooms.{n}.{k}": v
            for n in (1, 2, 3)
            for k, v in (("air_handler", "none"), ("supply", "auto"))
        }
    )
    new = replacing_plan(old, plan, likely_heirs(old, plan)).scenario
    assert [(n.air_handler, n.supply, n.use) for n in new.rooms] == [
        (n.air_handler, n.supply, n.use) for n in old.rooms
    ]


def test_the_table_shows_and_takes_feet():
    scenario = three_rooms(world__shown_in="feet", rooms__2__supply="auto")
    cells = room_cells(scenario)[1]
    assert (cells["area"].text, cells["supply"].text) == ("861.1", "471")
    changes = typed_into(scenario, {(1, "area"): "1076.39", (1, "air_handler"): "No"})
    assert changes == {"rooms.2.area": pytest.approx(100, abs=0.01), "rooms.2.air_handler": "none"}


def test_the_measures_on_a_handler_are_suggested_and_outdoor_air_costs_its_heat():
    school = new_building("school", pupils=50, classrooms=2).with_values(
        {
            "run.replicates": 100,
            "run.duration": 14,
            "air_handlers.1.name": "Wing",
            **{f"rooms.{n}.air_handler": "Wing" for n in (1, 2)},
            **{f"rooms.{n}.supply": 1000 for n in (1, 2)},
        }
    )
    advice = rank_measures(school)
    outcomes = {each.name: each for each in advice.ranking.outcomes}
    assert {"MERV 13 filters", "UV lamps in the busy rooms"} <= outcomes.keys()
    # 1,600 m³/h more for 5.5 hours on five days, at 0.33 W for each m³/h and kelvin
    heat = 1600 * (27.5 / 168) * 0.333e-3 * 2500 * 24 * 0.12
    assert outcomes["All outdoor air in the ducts"].cost_a_year == pytest.approx(heat, rel=0.01)
    assert outcomes["MERV 13 filters"].heat_cost == 0


def test_a_room_with_no_supply_shares_no_air():
    scenario = three_rooms(rooms__3__supply=0, rooms__3__air_changes=1, groups__1__schedule=ALWAYS)
    assert (all_cases(scenario, 50)["route"] == Route.FIRST_CASE).all()
