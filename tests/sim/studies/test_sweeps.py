import numpy as np
import pytest

from sim import InputError, law_of, predict, rank, run, sensitivity, sweep
from sim.registry import outputs_of
from sim.studies.sweeps.design import grid_design
from sim.studies.sweeps.laws import proposed_range
from tests.helpers import scenario


@pytest.fixture(scope="module")
def sizes():
    return sweep(scenario(), {"population.size": [21, 51, 101, 201, 501, 1001, 10001]})


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("disease.probability", "0.05:0.2:0.05", (0.05, 0.1, 0.15, 0.2)),
        ("disease.probability", "0,1; 0,25", (0.1, 0.25)),
        ("disease.radius", "log:1:100:3", (1, 10, 100)),
        ("population.size", "10:35:10", (10, 20, 30)),
        ("world.boundary", "walls, Periodic", ("walls", "periodic")),
        ("population.seed_position", "[0, 0], random", ((0, 0), "random")),
    ],
)
def test_values_are_exactly_those_written(key, text, values):
    assert grid_design(scenario(), {key: text}).axes[key] == values


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("disease.radius", "1,2,1", "twice"),
        ("disease.radius", "5:1:1", "lower value"),
        ("disease.radius", "0:1:1e-9", "at most"),
        ("disease.radius", "log:0:1:4", "above 0"),
        ("disease.radius", "", "no values"),
        ("disease.probability", "0.5,2", "too large"),
        ("movement.amplitude", "1,2", "no effect"),
        ("population.infected", "1,5000", "population.infected = 5000"),
    ],
)
def test_bad_values_are_refused_before_any_run(key, text, message):
    with pytest.raises(InputError, match=message):
        sweep(scenario(), {key: text})


def test_saturation_follows_the_papers_law(sizes):
    assert -0.85 < law_of(sizes, "saturation_step").exponent < -0.68


def test_a_point_has_the_numbers_of_its_scenario_run_alone(sizes):
    alone = run(scenario(population__size=201)).numbers
    for key in ("saturation_step", "alpha", "beta", "knee", "median_end_step", "ever_infected"):
        assert sizes.points[3].numbers[key] == alone[key]


def test_a_prediction_is_near_the_simulation_and_warns_outside_the_range(sizes):
    predicted, simulated = predict(sizes, 2000), run(scenario(population__size=2000)).fit
    assert predicted.fit.knee == pytest.approx(simulated.knee, rel=0.2)
    assert predicted.fit.last_count == pytest.approx(2000, rel=0.05)
    assert not predicted.warning and "outside" in predict(sizes, 50_000).warning


def test_the_radius_sweep_levels_off():
    study = sweep(scenario(), {"disease.radius": "1,2,4,8,16,32,64,128,256"})
    steep, level = (law_of(study, "saturation_step", ends) for ends in ((1, 8), (32, 256)))
    assert steep.exponent < -1 and level.exponent > -0.35
    assert 8 <= proposed_range(study, "saturation_step")[1] <= 32
    assert outputs_of(study.scenario).filling_value(study)[1] == pytest.approx(5.35, abs=0.005)


def test_only_with_walls_does_the_starting_place_matter():
    study = sweep(
        scenario(population__size=201, run__replicates=60),
        {"world.boundary": "periodic,walls", "population.seed_position": "[0,0],[150,150]"},
    )
    peaks = np.reshape([each.numbers["peak_rate_step"] for each in study.points], (2, 2))
    periodic, walls = peaks[:, 0] / peaks[:, 1]
    assert 0.9 < periodic < 1.1 and walls > 1.4


def test_an_unfinished_point_is_flagged_and_left_out_of_the_law():
    study = sweep(scenario(run__duration=4000), {"population.size": "21,501,1001,2001"})
    assert "Unfinished" in study.points[0].note
    assert law_of(study, "saturation_step").low == 501


@pytest.mark.parametrize(("method", "samples"), [("morris", 8), ("sobol", 32)])
def test_a_parameter_that_changes_nothing_ranks_last(method, samples):
    # The run is over long before the policy starts.
    played = scenario(population__size=60, world__width=40, world__height=40, run__replicates=2)
    played = played.with_values({"policies": [{"start": 500_000}]})
    bounds = {"policies.1.start": (4e5, 6e5), "disease.radius": (1, 8), "movement.step": (4.9, 5)}
    study = sensitivity(played, bounds, method=method, samples=samples)
    first, _, last = rank(study, "median_end_step").influences
    assert first.key == "disease.radius"
    assert (last.key, last.importance) == ("policies.1.start", 0)
