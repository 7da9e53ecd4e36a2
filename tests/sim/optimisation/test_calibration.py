"""Data are laid over the runs at the right time, and the best scenario gives the fit shown."""

from datetime import date

import numpy as np
import pytest

from sim import Series, calibrate, new_building, run
from tests.helpers import scenario

pytestmark = pytest.mark.slow

QUICK = {"search__generations": 4, "search__polish": 10, "search__strings": 12}


def freed(played, key, low, high):
    return played.with_values({"genes": [{"key": key, "low": low, "high": high}]})


def mean_at(played, steps):
    result = run(played)
    return np.interp(steps, result.steps, result.mean())


@pytest.mark.parametrize("are_new", [False, True])
def test_data_that_begin_at_step_500_are_laid_on_step_500(are_new):
    steps = np.arange(500.0, 1400, 50)
    counts = mean_at(scenario(run__seed=9), steps)
    series = Series("", steps, np.diff(counts, prepend=0) if are_new else counts, are_new=are_new)
    found = calibrate(freed(scenario(**QUICK, disease__radius=8), "disease.radius", 1, 10), series)
    assert found.best.disease.radius == pytest.approx(4, abs=0.4)
    assert found.alignment.start == -500


@pytest.fixture(scope="module")
def dated():
    days = np.arange(15.0)
    counts = mean_at(scenario("care-home", disease__probability=0.005, run__seed=9), 240 * days)
    return Series("", date(2024, 1, 1).toordinal() + days, counts, dated=True)


def test_a_scenario_with_schedules_keeps_its_clock(dated):
    home = freed(scenario("care-home", **QUICK), "disease.probability", 0.001, 0.02)
    found = calibrate(home, dated)
    assert found.best.disease.probability == pytest.approx(0.005, rel=0.25)
    assert found.best.run == home.run
    assert found.counts[0] == pytest.approx(mean_at(found.best, 240 * found.misfit.times))


def test_with_schedules_only_the_start_can_be_fitted(dated):
    home = scenario("care-home", search__generations=1, search__polish=0)
    late = dated.between(dated.times[2])
    found = calibrate(freed(home, "disease.probability", 0.0049, 0.0051), late, fit_time=True)
    assert found.alignment[:2] == pytest.approx((0.1 / 24, -2), abs=0.7, rel=1e-9)
    assert found.best.run == home.run and "The start is fitted" in found.warning


def test_weeks_are_not_taken_for_the_scenarios_own_unit():
    weeks, played = np.arange(9.0), scenario(**QUICK, run__time_unit="hours")
    series = Series("", 40 + weeks, mean_at(played, 168 * weeks), time_name="week")
    found = calibrate(
        freed(played.with_values({"disease.radius": 8}), "disease.radius", 1, 10), series
    )
    assert found.best.disease.radius == pytest.approx(4, abs=0.4)


def test_a_fit_that_misses_and_a_value_at_its_bound_are_said():
    steps = np.arange(0.0, 1400, 50)
    series = Series("", steps, mean_at(scenario(), steps))
    warning = calibrate(freed(scenario(**QUICK), "disease.radius", 1, 2), series).warning
    assert "misses the data" in warning and "ends at its bound of 2" in warning


@pytest.mark.slow
@pytest.mark.parametrize("observed", [False, True], ids=["mean", "one outbreak"])
def test_a_building_gives_back_its_emission(observed):
    """Many first cases and no spread of emission, so that one outbreak says enough."""
    office = new_building("office", people=200, disease="covid-19").with_values(
        {"population.infected": 10, "disease.emission_spread": 0, "run.replicates": 200}
    )
    result = run(office.with_values({"disease.emission": 4, "run.seed": 5}))
    steps = np.arange(57) * 288
    counts = (
        result.runs[0].at("ever_infected", steps)
        if observed
        else np.interp(steps, result.steps, result.mean())
    )
    series = Series("", 738_000 + np.arange(57.0), counts.astype(float), dated=True)
    genes = [{"key": "disease.emission", "low": 0.1, "high": 30}]
    search = {"search.generations": 4, "search.most_starts": 40, "search.fewest_starts": 2}
    found = calibrate(office.with_values({"genes": genes, **search}), series)
    assert found.best.disease.emission == pytest.approx(4, rel=0.3 if observed else 0.1)
    assert found.best.run.time_step == office.run.time_step
    assert ("much a matter of chance" in found.warning) == observed
