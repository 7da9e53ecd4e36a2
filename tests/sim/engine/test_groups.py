import numpy as np
import pytest

from sim import InputError, Simulation, State, load_scenario
from tests.helpers import finished, frames, scenario

EVERYONE_MEETS = {
    "disease__radius": 1000,
    "disease__probability": 0.4,
    "disease__probability_spread": 0,
}


def test_each_factor_multiplies_the_chance_that_it_names():
    played = scenario(
        **EVERYONE_MEETS,
        groups=[
            {"name": "Source", "size": 1, "infectiousness": 0.5},
            {"name": "Frail", "size": 20_000, "susceptibility": 2, "mobility": 0},
            {"name": "Apart", "size": 20_000, "mobility": 2},
        ],
        mixing=[{"source": "Source", "target": "Apart", "factor": 0.5}],
        population__first_group="Source",
    )
    before, after = next(frames(Simulation(played), 1))
    caught, moved = (
        after.states == State.INFECTIOUS,
        (before.positions != after.positions).any(axis=1),
    )
    assert np.bincount(after.groups).tolist() == [1, 20_000, 20_000]
    shares = [each[after.groups == group].mean() for each in (caught, moved) for group in (1, 2)]
    assert shares == pytest.approx([0.4, 0.1, 0, 0.3], abs=0.015)


def test_a_group_has_its_own_fatality_and_curves():
    groups = [
        {"name": "Young", "size": 3000, "fatality": 0},
        {"name": "Old", "size": 2000, "fatality": 0.3},
    ]
    curves = finished(scenario(**EVERYONE_MEETS, disease__model="SIRD", groups=groups)).curves()
    assert curves["dead (Young)"][-1] == 0
    assert curves["dead (Old)"][-1] / curves["ever_infected (Old)"][-1] == pytest.approx(
        0.3, abs=0.035
    )
    for column in ("susceptible", "infectious", "recovered", "dead", "ever_infected"):
        assert (curves[f"{column} (Young)"] + curves[f"{column} (Old)"] == curves[column]).all()


def test_a_vector_carries_every_infection():
    run = Simulation(load_scenario("mosquitoes"), trace=True)
    run.advance(1500)
    infections, groups = run.infections(), run.frame().groups
    passed = infections.infectors >= 0
    assert passed.sum() > 50
    assert (groups[infections.infectors[passed]] != groups[infections.infected[passed]]).all()


def test_half_the_population_is_half_of_each_group():
    half = load_scenario("office").with_values({"population.size": 40})
    assert [group.size for group in half.groups] == [20, 20]
    assert half.with_values({"groups.1.size": 5}).population.size == 25


def test_a_group_that_does_not_exist_is_named():
    with pytest.raises(InputError, match='no group "Cats"'):
        load_scenario("office").with_values({"mixing": [{"source": "Cats", "target": "Team A"}]})
