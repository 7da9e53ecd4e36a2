"""Each room against a guideline: sums on paper, and every remedy followed."""

import json
import math
import re
from itertools import product

import pytest

from sim import InputError, check_air, load_scenario, new_building, rank_measures, save_scenario
from sim.execution.workers import Workers
from sim.worlds.building.air_quality.uses import use_by_name
from sim.worlds.building.keys.air import FILTERS
from sim.worlds.building.measures.advising import advice_to_pass
from sim.worlds.building.measures.air_report import counted_on
from sim.worlds.building.measures.editing.taking import with_measures
from sim.worlds.building.measures.outcome import Purchase
from sim.worlds.building.measures.shopping.purchases import measure_of
from sim.worlds.building.measures.trials import Trials
from tests.helpers import command
from tests.sim.building.buildings import WEEKDAYS, one_room

GUIDELINES = "cdc", "ashrae-241", "who", "hse", "uba", "en-16798"


def supplied(filter=0.77, **values):
    """21 people in 250 m³, with 250 m³/h of their own, 800 from a handler, and a cleaner of 100."""
    return one_room(
        WEEKDAYS,
        air_handlers=[{"name": "Unit", "outdoor_share": 0.25, "filter": filter}],
        rooms__1__air_handler="Unit",
        rooms__1__supply=800,
        rooms__1__cleaner=100,
        rooms__1__use="classroom",
        **values,
    )


def school(**answers):
    made = new_building("school", pupils=75, classrooms=3, **answers)
    wing = {f"rooms.{n}.air_handler": "Wing" for n in (1, 2)}
    return made.with_values(
        {"run.replicates": 200, "run.duration": 14, "air_handlers.1.name": "Wing", **wing}
    )


@pytest.mark.parametrize(
    ("guideline", "filter", "has", "needs"),
    [
        ("ashrae-241", "MERV 13", 250 + 200 + 600 * 0.77 + 100, 21 * 20 * 3.6),
        ("ashrae-241", "MERV 11", 250 + 200 + 600 * 0.6 + 100, 21 * 20 * 3.6),
        ("ashrae-241", "MERV 10", 250 + 200 + 100, 21 * 20 * 3.6),
        ("cdc", 0.5, 250 + 200 + 300 + 100, 5 * 250),
        ("who", "HEPA", 250 + 200, 21 * 10 * 3.6),
    ],
)
def test_what_a_room_has_and_needs_is_the_sum_on_paper(guideline, filter, has, needs):
    room = check_air(supplied(filter), guideline).rooms["Room"]
    assert (room.clean_air, room.needed, room.shortfall) == pytest.approx((has, needs, needs - has))
    assert room.people == 21 and not room.passes


def test_a_room_that_has_just_enough_passes():
    assert check_air(one_room(rooms__1__air_changes=5), "cdc").rooms["Room"].passes
    assert not check_air(one_room(rooms__1__air_changes=4.99), "cdc").rooms["Room"].passes


def test_the_need_doubles_for_a_choir_and_not_for_one_who_speaks():
    def needed(group, activity):
        changed = supplied(**{f"groups__{group}__schedule__1__activity": activity})
        return check_air(changed, "ashrae-241").rooms["Room"].needed / (21 * 20 * 3.6)

    found = needed(2, "singing"), needed(2, "speaking"), needed(1, "speaking"), needed(2, "talking")
    assert found == pytest.approx((2, 2, 1, 1))
    two_teachers = supplied(groups__1__size=2, groups__1__schedule__1__activity="speaking")
    assert check_air(two_teachers, "ashrae-241").rooms["Room"].needed == pytest.approx(22 * 72)


@pytest.mark.parametrize(("guideline", "limit"), [("hse", 1500), ("uba", 1000), ("en-16798", 1220)])
def test_the_air_for_a_co2_limit_is_that_of_the_closed_form(guideline, limit):
    hour = [WEEKDAYS[0], {"hour": 10, "place": "away"}]
    room = check_air(one_room(hour, rooms__1__air_changes=0.2), guideline).rooms["Room"]
    flow, breath = room.needed, 21 * 1.3 * 0.0036 * 3.6e6
    assert 420 + breath / flow * -math.expm1(-flow / 250) == pytest.approx(limit, rel=0.005)
    assert not room.passes and room.shortfall == pytest.approx(flow - 50)


def test_only_the_policies_that_last_count():
    def room(**policy):
        return check_air(one_room(WEEKDAYS, policies=[policy]), "who").rooms["Room"]

    assert room(kind="ventilation", start=3).passes
    assert not room(kind="ventilation", start_cases=1).passes
    assert not room(kind="ventilation", end=7).passes
    assert room(kind="rota").people == 11
    late = one_room(WEEKDAYS, policies=[{"kind": "ventilation", "start": 3}])
    assert check_air(late, "uba").rooms["Room"].passes


@pytest.mark.parametrize("guideline", GUIDELINES)
def test_every_remedy_lets_the_room_pass_and_less_does_not(guideline):
    scenario = supplied(0.3, rooms__1__air_changes=0, advice__guideline=guideline).with_values(
        {"rooms.1.supply": 1600, "air_handlers.1.outdoor_share": 0.1}
    )
    ways = check_air(scenario).rooms["Room"].remedies

    def passes(changes):
        return check_air(scenario.with_values(changes)).rooms["Room"].passes

    def units(count):
        if ways.product == "Air cleaner":
            return {"rooms.1.cleaner": 100 + 400 * count}
        return {"policies": [{"kind": "ventilation_unit", "outdoor_air": 400 * count}]}

    assert passes(units(ways.units)) and not passes(units(ways.units - 1))
    assert passes({"rooms.1.air_changes": ways.air_changes})
    assert not passes({"rooms.1.air_changes": ways.air_changes - 0.11})
    assert (ways.people is None) == (guideline == "cdc")
    if ways.people:
        assert passes({"groups.2.size": ways.people - 1})
        assert not passes({"groups.2.size": ways.people})
    assert (ways.filter is None) == (guideline not in ("cdc", "ashrae-241"))
    if ways.filter:
        weaker = list(FILTERS)[list(FILTERS).index(ways.filter) - 1]
        assert passes({"air_handlers.1.filter": ways.filter})
        assert not passes({"air_handlers.1.filter": weaker})
    if ways.outdoor_share:
        assert passes({"air_handlers.1.outdoor_share": ways.outdoor_share})
        assert not passes({"air_handlers.1.outdoor_share": ways.outdoor_share - 0.05})


@pytest.mark.parametrize(("guideline", "place"), [("hse", 0), ("uba", 1), ("uba", 2), ("hse", 5)])
def test_a_remedy_is_enough_though_the_rooms_that_share_its_air_stay_stuffy(guideline, place):
    scenario = school(ventilation="Windows shut").with_values({"advice.guideline": guideline})
    name, key = scenario.rooms[place].name, f"rooms.{place + 1}.air_changes"
    before = check_air(scenario).rooms[name]

    def after(changes):
        return check_air(scenario.with_values(changes)).rooms[name]

    assert not before.passes and after({key: before.remedies.air_changes}).passes
    assert not after({key: 0.3 + 0.85 * (before.remedies.air_changes - 0.3)}).passes
    assert (before.remedies.outdoor_share is not None) == (place < 2)
    if share := before.remedies.outdoor_share:
        assert after({"air_handlers.1.outdoor_share": share}).passes
        assert not after({"air_handlers.1.outdoor_share": share - 0.05}).passes


def test_a_check_that_counts_on_policies_says_so():
    scenario = one_room(WEEKDAYS, policies=[{"kind": "air_cleaner", "cleaner": 1000, "start": 6}])
    assert check_air(scenario).answer.endswith("once the scenario's policies are carried out.")
    assert (
        counted_on(scenario) == "Those policies are: Cleaners of 1,000 m³/h to a room (from day 6)."
    )


def test_a_list_with_many_different_rooms_still_fits_into_the_policies():
    products = [{"name": name, "cleaner": flow} for name, flow in (("S", 130), ("L", 470))]
    names = ["Room", *(f"R{n}" for n in range(59))]
    scenario = one_room(
        rooms=[{"name": name, "x": 12 * n} for n, name in enumerate(names)],
        products=products,
    )
    counts = [(1 + n % 10, 1 + n // 10) for n in range(60)]
    purchases = [
        Purchase(p, r, c)
        for r, own in zip(names, counts, strict=True)
        for p, c in zip("SL", own, strict=True)
    ]
    taken = with_measures(scenario, [measure_of(scenario, purchases)])
    added = [each.clean_air - 250 for each in check_air(taken).rooms.values()]
    assert added == pytest.approx([130 * small + 470 * large for small, large in counts])


@pytest.mark.parametrize("guideline", GUIDELINES)
def test_with_the_list_every_room_of_a_school_passes(guideline):
    scenario = school().with_values({"advice.guideline": guideline})
    before, advice = check_air(scenario), advice_to_pass(scenario, Trials(Workers(1)))
    winner = advice.best.winner
    assert len(before.failing) >= 2 and not before.rooms["Corridor"].needed
    assert not check_air(with_measures(scenario, winner.measures)).failing
    assert 0.1 < winner.averted < 1
    assert advice.best_in_words.startswith(f"For every room to meet {before.guideline.title}, ")


def test_the_list_is_the_cheapest_of_all():
    products = [
        {"name": "Small", "cleaner": 170, "price": 160, "running_cost": 50},
        {"name": "Large", "cleaner": 500, "price": 480, "running_cost": 40},
    ]
    measures = [
        {"name": "Filter", "cost": 300, "policies": [{"kind": "air_handler"}]},
        {"name": "Lamps", "cost": 900, "policies": [{"kind": "uv", "room": "Dining hall"}]},
        {"name": "Dear lamps", "cost": 1000, "policies": [{"kind": "uv", "room": "Class 3"}]},
        {"name": "Shut", "policies": [{"kind": "closure"}]},
    ]
    scenario = school().with_values(
        {"products": products, "measures": measures, "advice.goal": "guideline"}
    )

    def cheapest(gap):
        mixes = product(range(12), repeat=2)
        return min(210 * a + 520 * b for a, b in mixes if 170 * a + 500 * b >= gap - 1e-6)

    costs = {}
    for chosen in product((False, True), repeat=3):
        taken = [each for each, yes in zip(scenario.measures, chosen, strict=False) if yes]
        rooms = check_air(with_measures(scenario, taken)).rooms.values()
        price = sum(each.cost for each in taken) + sum(cheapest(n.shortfall) for n in rooms)
        costs[tuple(each.name for each in taken)] = price
    best = rank_measures(scenario).summary()["best"]
    assert best["cost"] + best["cost_a_year"] == min(costs.values())
    assert tuple(best["names"]) == min(costs, key=costs.get) == ("Filter", "Lamps")
    assert best["air"]["passes"]
    with pytest.raises(InputError, match="no budget to give"):
        rank_measures(scenario, budget=1000)


def test_a_measure_that_is_priced_by_the_floor_goes_only_where_it_pays():
    scenario = school().with_values({"advice.guideline": "ashrae-241"})
    winner = advice_to_pass(scenario, Trials(Workers(1))).best.winner
    (lamps,) = (each for each in winner.other_measures if each.policies[0].kind == "uv")
    hall = next(each for each in scenario.rooms if each.name == "Dining hall")
    assert lamps.policies[0].rooms == ("Dining hall",) and lamps.name.endswith(
        "only in Dining hall"
    )
    assert lamps.cost == pytest.approx(60 * hall.width * hall.height, rel=0.05)


def test_a_handler_whose_rooms_pass_gets_no_new_filter():
    good = {"name": "Good", "outdoor_share": 0.9}
    scenario = school().with_values(
        {
            "air_handlers": [*school().air_handlers, good],
            "rooms.3.air_handler": "Good",
            "rooms.3.supply": 1000,
        }
    )
    winner = advice_to_pass(scenario, Trials(Workers(1))).best.winner
    (filters,) = (each for each in winner.other_measures if each.policies[0].kind == "air_handler")
    assert filters.name == "MERV 13 filters, only in Wing"
    assert filters.policies[0].rooms == ("Class 1", "Class 2")


def test_a_room_that_cannot_hold_its_cleaners_is_named():
    scenario = school(ceiling=2.4).with_values({"advice.guideline": "ashrae-241"})
    advice = advice_to_pass(scenario, Trials(Workers(1)))
    assert advice.best.air.failing == ["Dining hall"]
    assert "Dining hall" not in {each.room for each in advice.best.winner.purchases}
    assert "For all rooms but Dining hall to meet" in advice.best_in_words
    assert "Too few units fit into Dining hall. It needs " in advice.best_in_words


def test_a_ventilation_unit_wins_back_only_its_own_heat():
    windows = {"name": "Windows", "policies": [{"kind": "ventilation", "air_changes": 1.5}]}
    scenario = one_room(WEEKDAYS, advice__guideline="who", measures=[windows], run__replicates=50)
    winner = advice_to_pass(scenario, Trials(Workers(1))).best.winner
    a_flow = 40 / 168 * 1.2 / 3600 * 2500 * 24 * 0.12
    assert [each.count for each in winner.purchases] == [1]
    assert winner.heat_cost == pytest.approx((125 + 0.2 * 400) * a_flow)


@pytest.mark.parametrize(
    ("name", "use"),
    {
        "Class 3b": "classroom",
        "Klassenzimmer 2": "classroom",
        "Dining hall": "food and drink",
        "Sports Hall": "gym",
        "Staff room": "common room",
        "Waiting room": "health-care waiting room",
        "Treatment 1": "exam room",
        "Exam hall": "auditorium",
        "Großraumbüro": "office",
        "Bed 12": "resident room",
        "Teaching room": "classroom",
        "Breakfast room": "food and drink",
        "Bedford Hall": "",
        "1.04": "",
    }.items(),
)
def test_a_use_is_guessed_from_the_name(name, use):
    assert use_by_name(name) == use


def test_where_the_name_does_not_tell_the_people_do():
    def use(**values):
        return check_air(one_room(WEEKDAYS, **values)).rooms["Room"].use

    assert use() == "office"
    assert use(groups__2__age="child") == "classroom"
    assert use(groups__2__schedule__1__activity="exercise") == "gym"
    assert use(groups__2__age="child", rooms__1__use="museum") == "museum"


def test_the_command_prints_each_room_and_writes_its_report(tmp_path):
    save_scenario(school(), tmp_path / "school.toml")
    arguments = "air", tmp_path / "school.toml", "--guideline", "1,200 ppm"
    found = json.loads(command(*arguments, "--json", "--report", tmp_path / "air.html").stdout)
    room, page = found["rooms"]["Class 3"], (tmp_path / "air.html").read_text()
    assert {"people", "clean_air", "needed", "shortfall", "peak_co2", "passes"} <= room.keys()
    assert room["people"] == 26 and room["peak_co2"] > 2000 and not room["passes"]
    assert "your limit of 1,200 ppm" in found["answer"] and found["best"]["air"]["passes"]
    assert all(each in page for each in ("certifies nothing", "Ventilation unit", "Wing"))
    yearly = [int(n.replace(",", "")) for n in re.findall(r"€([\d,]+)</td></tr>", page)]
    assert len(yearly) > 2 and sum(yearly[:-1]) == pytest.approx(yearly[-1], abs=2)
    assert "Class 3" in command(*arguments).stdout
    with pytest.raises(InputError, match="checked in a building"):
        check_air(load_scenario("facility"))
