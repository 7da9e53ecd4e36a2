"""The air of rooms, when an imported plan takes their place."""

from sim.worlds.building.editing.plan_import import replacing_plan
from tests.helpers import scenario


def test_a_room_keeps_the_air_of_the_one_that_it_stands_for():
    office = scenario("office-building").with_values(
        {"rooms.2.ceiling": 2.4, "rooms.2.cleaner": 150, "rooms.3.cleaner": 600}
    )
    names = "Dining", "Desks", "Meeting room", "Store"
    rooms = [{"name": name, "x": 10 * place, "width": 10} for place, name in enumerate(names)]
    plan = office.with_values({"rooms": rooms, "doors": [], "groups": [{}]})
    heirs = {"Open plan": "Desks", "Canteen": "Dining"}
    moved = replacing_plan(office, plan, heirs).scenario
    assert {each.name: (each.ceiling, each.air_changes, each.cleaner) for each in moved.rooms} == {
        "Dining": (3, 4, 600),
        "Desks": (3, 1, 0),
        "Meeting room": (2.4, 2, 150),
        "Store": (3, 1, 0),
    }
