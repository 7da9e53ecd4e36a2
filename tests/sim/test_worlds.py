"""What each world adds to the rules, edits, runs and outputs that all of them share."""

import pytest

from sim import InputError, Scenario
from sim.scenario.edits.editing import edit_of
from sim.scenario.edits.removal import removing
from tests.helpers import scenario


def building(**values):
    """Three rooms in a row, and five people who have no week."""
    rooms = [{"x": 10 * place} for place in range(3)]
    tables = {"world.kind": "building", "rooms": rooms, "groups": [{"size": 5}]}
    return Scenario().with_values(tables | values)


def test_a_measure_stays_when_it_comes_to_read_like_one_that_is_lost():
    twins = [{"changes": [f"rooms.{number}.air_changes=6"]} for number in (1, 2)]
    edit = removing(building(measures=twins), "rooms.1")
    assert [each.changes for each in edit.scenario.measures] == [("rooms.1.air_changes=6",)]
    assert len(edit.consequences) == 1


def test_a_building_holds_its_first_cases_against_its_members():
    with pytest.raises(InputError, match="fewer members than the 6 first cases") as refusal:
        building(**{"population.infected": 6})
    assert refusal.value.key == "population.first_group"


@pytest.mark.parametrize("layout", ["clusters", "countries"])
def test_an_edit_that_changes_the_world_is_completed_for_the_new_one(layout):
    changes = {"world.kind": "planet", "population.layout": layout}
    planet = edit_of(scenario(), changes).scenario
    assert planet.centres if layout == "clusters" else planet.world.surface == "earth"


def test_countries_that_a_facility_ignores_do_not_cost_it_its_policies():
    facility = scenario(policies=[{"kind": "lockdown", "countries": ["FR"]}])
    assert len(edit_of(facility, {"world.kind": "swarm"}).scenario.policies) == 1
