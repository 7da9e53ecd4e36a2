import numpy as np
import pytest

from sim import InputError, Simulation, State, run
from tests.helpers import finished, frames, scenario


def families(preset="facility", **values):
    usual = {
        "run__time_step": 1,
        "run__duration": 100,
        "population__size": 2000,
        "population__infected": 0,
        "births__enabled": True,
        "births__maturity": 20,
        "births__cap": 100_000,
    }
    return scenario(preset, **{**usual, **values})


@pytest.mark.parametrize("most_children", [0, 1, 2, 3, 6])
def test_a_generation_is_replaced_by_half_the_most_children_each(most_children):
    curves = finished(families(births__most_children=most_children, run__duration=20)).curves()
    assert curves["died_of_age"][-1] == 2000
    assert curves["born"][-1] == pytest.approx(1000 * most_children, rel=0.08)


def test_growth_follows_malthus():
    result = run(families(births__most_children=3, run__replicates=4))
    assert result.numbers["growth_rate"] == pytest.approx(np.log(1.5) / 20, rel=0.04)


@pytest.mark.parametrize(("preset", "radius"), [("facility", 2), ("planet", 0.01)])
def test_children_start_within_the_radius_of_an_agent_who_died(preset, radius):
    still = families(
        preset, movement__probability=0, births__radius=radius, world__boundary="walls"
    )
    farthest = 0
    for before, after in frames(Simulation(still), 25):
        parents = before.positions[~np.isin(before.ids, after.ids)]
        children = after.positions[~np.isin(after.ids, before.ids)]
        gaps = np.linalg.norm(children[:, None] - parents[None], axis=2).min(axis=1)
        farthest = max(farthest, gaps.max())
    assert farthest == pytest.approx(radius, rel=0.01)


def test_newborns_are_protected_for_a_while_where_the_model_says_so():
    curves = finished(families(disease__model="MSIR", disease__maternal_time=5)).curves()
    born = curves["born"]
    np.testing.assert_array_equal(curves["maternal"][5:], born[5:] - born[:-5])


def test_the_cap_holds_and_is_reported():
    result = run(families(births__most_children=8, births__cap=3000, run__replicates=2))
    assert result.runs[0].total([State.SUSCEPTIBLE]).max() == 3000
    assert "reached its cap of 3000" in result.warning


def test_a_population_that_dies_out_ends_the_run():
    simulation = finished(families(births__most_children=0))
    assert simulation.step == 20 and len(simulation.frame().positions) == 0


def test_a_cap_below_the_population_is_refused():
    with pytest.raises(InputError, match="Raise the cap"):
        families(births__cap=10)
