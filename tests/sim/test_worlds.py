"""What each world adds to the rules, edits, runs and outputs that all of them share."""

import numpy as np
import pytest

from sim import InputError, Scenario, Series, compare
from sim.optimisation.calibration import misfit_to
from sim.scenario.edits.editing import edit_of
from sim.scenario.edits.removal import removing
from sim.scenario.model import scenario_from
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


def test_a_building_keeps_its_clock_in_a_calibration_though_nobody_has_a_week():
    empty = building(genes=[{"key": "disease.emission", "low": 1, "high": 9}])
    series = Series("Cases", 738000 + np.arange(10.0), 1 + 2 * np.arange(10.0), dated=True)
    assert misfit_to(empty, series, fit_time=True, fit_size=None).steps_per_time


@pytest.mark.parametrize("spelt", ["Planet", " PLANET "])
def test_a_world_has_its_own_defaults_however_its_kind_is_spelt(spelt):
    planet = Scenario().with_values({"world.kind": "planet"})
    assert Scenario().with_values({"world.kind": spelt}) == planet
    assert scenario_from({"world": {"kind": spelt}}) == planet


@pytest.mark.parametrize(("days", "is_told"), [(7, True), (14, False), (21, True)])
def test_a_comparison_of_buildings_tells_when_their_periods_differ(days, is_told):
    pair = [scenario("choir", run__replicates=20, run__duration=each) for each in (14, days)]
    assert any("The periods differ" in each for each in compare(pair).warnings) == is_told
