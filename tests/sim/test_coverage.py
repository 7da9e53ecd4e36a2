"""How often each interval that the program prints really holds. `pytest -s` shows the figures.

The bounds allow for the simulation's own error, about three standard errors.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from sim import Comparison, Study, law_of, rank
from sim.analysis.intervals import band_label, band_of, margin_of_mean
from sim.analysis.power_law import fit_power_law, range_of_law
from sim.execution.workers import Workers
from sim.results.ensemble import KeptRuns
from sim.results.quantities import QUANTITIES, outcomes
from sim.results.result import analyse
from sim.studies.ensemble import intervals_of, run_replicates
from sim.studies.sweeps.design import grid_design, sensitivity_design
from sim.studies.sweeps.records import record_run, summarise
from sim.studies.sweeps.study import Point, point_of
from tests.benchmarks.forecast import cuts, outbreaks, trial
from tests.helpers import scenario

pytestmark = pytest.mark.slow

RUNS = 2400
BLANK = Point(0, {}, {}, {}, np.zeros(0), np.zeros(0), 0, 0, "")
SMALL = {"population__size": 120, "world__width": 80, "world__height": 80}
SIR = {**SMALL, "disease__model": "SIR", "disease__infectious_time": 70, "population__infected": 8}


def measured(name, held):
    print(f"\n{name}: {np.mean(held):.1%} of {len(held)}")
    return np.mean(held)


def holds(interval, truth):
    return interval[0] <= truth <= interval[1]


def in_groups(values, size):
    return [values[start : start + size] for start in range(0, len(values) - size + 1, size)]


@cache
def runs_with(radius=4, count=RUNS):
    played = scenario(**SIR, disease__radius=radius)
    return played, run_replicates(played, range(count), Workers()).runs


@cache
def ensembles_with(radius=4):
    played, runs = runs_with(radius)
    return [analyse(KeptRuns(played, each), warnings=False) for each in in_groups(runs, 3)]


@pytest.mark.parametrize("size", [3, 10])
def test_a_sweeps_interval_holds_the_true_mean(size):
    played = scenario(**SIR, run__replicates=size)
    design = grid_design(played, {"disease.radius": [4]})
    records = Workers().all(record_run, [(played, each) for each in range(RUNS)])
    points = [
        point_of(design, 0, [summarise(played, each.copy)]) for each in in_groups(records, size)
    ]
    for key in ("ever_infected", "peak_infectious", "reproduction_number"):
        truth = np.mean([each.outcomes[key] for each in records])
        given = [each.intervals[key] for each in points]
        assert all(low >= 0 for low, _ in given)
        held = [holds(each, truth) for each in given]
        assert 0.84 < measured(f"Sweep, {size} runs, {key}", held) < 0.96


@pytest.mark.parametrize("infectious_time", [400, 70])
@pytest.mark.parametrize("size", [3, 10])
def test_the_time_of_the_peak_seldom_gets_an_interval_that_misses(infectious_time, size):
    """At 70, half of the runs peak just as the first cases recover, and a few much later."""
    played = scenario(**{**SIR, "disease__infectious_time": infectious_time})
    times = [
        outcomes(played, run)["peak_step"]
        for run in run_replicates(played, range(RUNS), Workers()).runs
    ]
    given = [
        each
        for each in in_groups(times, size)
        if QUANTITIES["peak_step"].has_interval(played, each)
    ]
    held = [abs(np.mean(each) - np.mean(times)) <= margin_of_mean(each) for each in given]
    missed = (1 - measured(f"Peak, {size} runs, ill for {infectious_time}", held)) * len(given)
    assert missed < 0.16 * RUNS / size


@pytest.mark.parametrize("repeats", [10, 18, 19, 40])
def test_the_range_of_repeats_holds_a_further_ensemble(repeats):
    numbers, rng = [each.numbers for each in ensembles_with()], np.random.default_rng(1)
    keys = "alpha", "beta", "saturation_step", "knee", "ever_infected", "peak_step"
    held = {key: [] for key in keys}
    for _ in range(1000):
        further, *seen = (
            {k: numbers[n][k] for k in keys} for n in rng.choice(800, repeats + 1, False)
        )
        for key, bounds in intervals_of(seen).bounds.items():
            if further[key] is not None:
                held[key].append(holds(bounds, further[key]))
    for key in keys:
        assert 0.87 < measured(f"Range of {repeats} repeats, {key}", held[key]) < 0.94


@pytest.mark.parametrize("size", [3, 15])
def test_a_comparisons_interval_holds_the_true_difference(size):
    (one, before), (other, after) = runs_with(4), runs_with(3.5)
    rows = []
    for runs in zip(in_groups(before, size), in_groups(after, size), strict=True):
        comparison = Comparison(
            [
                analyse(KeptRuns(one, runs[0]), warnings=False),
                analyse(KeptRuns(other, runs[1]), warnings=False),
            ]
        )
        rows.append(
            {row.quantity: row for row in (*comparison.differences(), comparison.share_infected())}
        )
    for key in ("share_infected", "ever_infected", "peak_infectious"):
        truth = np.mean([each[key].difference for each in rows])
        held = [holds(each[key].interval, truth) for each in rows if each[key].interval]
        assert 0.83 < measured(f"Comparison, {size} runs, {key}", held) < 0.97


def test_so_does_that_of_a_fitted_number():
    pairs, rng = (
        list(zip(ensembles_with(4), ensembles_with(3.5), strict=True)),
        np.random.default_rng(2),
    )
    keys, held = ("knee", "alpha"), {"knee": [], "alpha": []}
    pairs = [pair for pair in pairs if all(each.numbers["knee"] for each in pair)]
    truths = {key: np.mean([b.numbers[key] - a.numbers[key] for a, b in pairs]) for key in keys}
    for _ in range(600):
        first, *others = (pairs[each] for each in rng.choice(len(pairs), 10, replace=False))
        for row in Comparison(first, [[a.numbers, b.numbers] for a, b in others]).differences():
            if row.quantity in keys:
                held[row.quantity].append(holds(row.interval, truths[row.quantity]))
    for key in keys:
        assert 0.86 < measured(f"Comparison, {key}", held[key]) < 0.96


@pytest.mark.parametrize(("size", "named"), [(15, 14 / 16), (20, 0.9), (100, 0.9)])
def test_a_band_holds_as_many_further_runs_as_its_label_says(size, named):
    played, runs = runs_with()
    ends = np.array([outcomes(played, each)["median_end_step"] for each in runs])
    held = [
        holds(band_of(each[1:]), each[0])
        for each in np.lib.stride_tricks.sliding_window_view(ends, size + 1)
    ]
    assert measured(f"Band of {size} runs", held) == pytest.approx(named, abs=0.02)
    assert ("90 %" in band_label(size)) == (named == 0.9)


def test_the_exponents_interval_holds_although_the_points_share_their_seeds():
    radii, rng = [2, 2.5, 3, 3.5, 4], np.random.default_rng(4)
    design = grid_design(scenario(**SMALL), {"disease.radius": radii})
    played = map(design.scenario_at, range(5))
    ends = [
        [run.last_step for run in run_replicates(each, range(900), Workers()).runs]
        for each in played
    ]
    saturations = np.reshape(ends, (5, -1, 3)).max(axis=2)
    truth = np.mean([fit_power_law(radii, each).exponent for each in saturations.T])

    def holds_with(ensembles):
        repeats = [[{"saturation_step": n} for n in row] for row in saturations[:, ensembles]]
        points = [
            replace(BLANK, values=values, numbers=each[0], repeats=each)
            for values, each in zip(design.points, repeats, strict=True)
        ]
        return holds(law_of(Study(design, points, True), "saturation_step", (2, 4)).interval, truth)

    repeated = [holds_with([first, *rng.choice(300, 9)]) for first in range(300)]
    assert measured("Exponent, with repeats", repeated) > 0.87
    assert measured("Exponent, called rough", [holds_with([first]) for first in range(300)]) > 0.78


@pytest.mark.parametrize(("points", "slope"), [(7, -0.1), (12, 0), (25, -0.05)])
def test_a_law_that_holds_is_said_to_break_down_once_in_a_hundred_at_most(points, slope):
    x, rng = np.geomspace(1, 100, points), np.random.default_rng(3)
    curves = x**slope * rng.lognormal(0, 0.2, (1000, points))
    alarms = [range_of_law(x, y) != (x[0], x[-1]) for y in curves]
    assert measured(f"False breakdowns, {points} points", alarms) < 0.015


@pytest.mark.parametrize(("method", "trials"), [("morris", 200), ("sobol", 60)])
def test_a_rankings_margins_hold_the_importance(method, trials):
    bounds = {"disease.radius": (1, 8), "movement.step": (1, 9), "disease.probability": (0.1, 0.9)}
    found = []
    for seed in range(trials):
        design = sensitivity_design(scenario(run__seed=seed), bounds, method, None)
        points = [
            replace(BLANK, place=place, numbers={"knee": radius * step**0.5 * (1 + chance)})
            for place, (radius, step, chance) in enumerate(design.sampled)
        ]
        found.append(sorted(rank(Study(design, points, True), "knee").influences))
    importances, margins = np.array([[each[1:3] for each in row] for row in found]).T
    held = np.abs(importances - importances.mean(axis=1, keepdims=True)) <= margins
    assert measured(f"Ranking, {method}", held.ravel()) > 0.85


def test_from_the_peak_on_a_forecast_holds_the_knee_and_the_final_size():
    held = [
        trial(series, truth, cuts(truth)[cut])[1:3]
        for series, truth in outbreaks(12, seed=5)
        for cut in ("at", "at the knee")
    ]
    assert measured("Forecast", np.ravel(held)) > 0.85
