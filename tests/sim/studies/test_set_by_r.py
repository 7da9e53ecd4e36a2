"""Finding the chance of infection for a reproduction number."""

import pytest

from sim import InputError, load_scenario, run, set_by_r

pytestmark = pytest.mark.slow
FACILITY = load_scenario("facility").with_values(
    {"disease.model": "SIR", "disease.infectious_time": 200, "population.infected": 10}
)


def test_fresh_runs_give_the_r_that_was_asked_for():
    found = set_by_r(FACILITY, 2)
    fresh = run(found.scenario.with_values({"run.seed": 77, "run.replicates": 200}))
    assert fresh.numbers["reproduction_number"] == pytest.approx(2, abs=0.15)


def test_with_a_meeting_a_step_the_chance_is_r_over_the_steps_of_illness():
    changes = {"outbreaks": [], "population.infected": 200, "population.size": 30_000}
    changes["policies"] = [{"kind": "masks"}]
    found = set_by_r(load_scenario("earth-countries").with_values(changes), 1.8)
    assert found.scenario.disease.probability == pytest.approx(1.8 / 6, rel=0.07)
    assert found.scenario.policies


@pytest.mark.parametrize(
    ("changes", "wanted", "message"),
    [
        ({"disease.radius": 0.3}, 5, "This radius cannot give R = 5"),
        ({"disease.model": "SI"}, 2, "an illness that ends"),
        ({"population.infected": 0}, 2, "no first case"),
        ({}, 0, "above 0"),
    ],
)
def test_it_says_why_it_cannot(changes, wanted, message):
    with pytest.raises(InputError, match=message):
        set_by_r(FACILITY.with_values(changes), wanted)
