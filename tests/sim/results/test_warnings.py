"""A number's doubts are the same in Python, the terminal, the JSON and the report."""

import html
import json

import numpy as np
import pytest

from sim import (
    Scenario,
    Series,
    compare,
    fit_series,
    fit_tanh,
    law_of,
    optimise,
    predict,
    run,
    sweep,
)
from sim.export.study_folder import readable_table
from sim.results.result import doubt_about
from sim.scenario.edits.editing import in_time_unit
from sim.scenario.varying import usual_gene
from tests.helpers import outbreaklab, scenario

pytestmark = pytest.mark.slow

TWO_WAVES = {"policies": [{"kind": "lockdown", "start": 550, "end": 4000}]}
SMALL = {"population__size": 200, "world__width": 100, "world__height": 100}
SIR = {**SMALL, "disease__model": "SIR", "population__infected": 5}


def test_a_sound_run_has_no_warning():
    assert run(scenario()).warnings == ()


def test_two_waves_are_warned_of_as_in_data():
    result = run(scenario(**TWO_WAVES))
    of_data = fit_series(Series("", result.steps.astype(float), result.mean())).warnings
    for warnings in (result.warnings, of_data):
        assert "2 waves" in warnings[0] and "R² = 0.5" in warnings[1]
    assert doubt_about(result, "alpha") == "poor fit" and not doubt_about(result, "ever_infected")


def test_deaths_are_unfinished_while_anybody_is_ill():
    result = run(scenario(disease__model="SIRD", disease__radius=30, run__duration=250))
    assert result.numbers["deaths"] == 0 and result.numbers["attack_rate"] == 1
    assert result.summary()["unfinished"] and doubt_about(result, "deaths") == "unfinished"


@pytest.mark.parametrize(
    ("preset", "values", "words"),
    [
        ("care-home", {"policies": [{"kind": "isolation", "delay": 100}]}, "shorter delay"),
        ("office", {"policies": [{"kind": "mobility"}]}, "still follow their schedules"),
        ("office", {"run__time_step": 1}, "shorter than a step"),
        ("office", {"run__outbreak_length": 5}, "schedules' clock"),
        ("facility", {"policies": [{"start": 9000}]}, "late in the outbreak, or never"),
        ("facility", {**SIR, "policies": [{"start_prevalence": 1, "start": 900}]}, "or never"),
        ("facility", {"policies": [{"compliance": 0}]}, "nobody complies"),
        ("facility", {**SIR, "disease__infectious_time": 2.4}, "is 2 steps in the runs"),
        ("facility", {**SIR, "policies": [{"kind": "isolation", "delay": 0.1}]}, "is 1 step in"),
        ("mosquitoes", {"movement__probability": 0.5}, "cannot pass 1"),
        ("swarm", {"run__duration": 700}, "still arriving"),
    ],
)
def test_a_setting_that_does_not_do_what_it_seems_to_says_so(preset, values, words):
    assert words in run(scenario(preset, **values, run__replicates=2)).warning


def test_runs_that_die_out_are_counted():
    # One first case with an exponential illness often recovers before it has met anybody.
    played = scenario(disease__model="SIR", disease__stage_lengths="exponential")
    result = run(
        played.with_values(
            {
                "movement.long_distance_probability": 1,
                "disease.infectious_time": 30,
                "run.replicates": 30,
            }
        )
    )
    sizes = [each.values["ever_infected"][-1] for each in result.runs]
    early = sum(size < 50 for size in sizes)
    assert max(sizes) > 500
    assert f"In {early} of 30 runs the outbreak dies out early" in result.warning


def test_a_new_policy_suits_its_scenario_and_a_given_value_is_kept():
    home = scenario("care-home")
    for changes in ({"policies.1.kind": "isolation"}, {"policies": [{"kind": "isolation"}]}):
        assert home.with_values(changes).policies[0].delay == 24
    masked = home.with_values({"policies.1.kind": "masks"})
    assert masked.with_values({"policies.1.kind": "isolation"}).policies[0].delay == 24
    given = {"policies.1.kind": "isolation", "policies.1.delay": 100}
    assert home.with_values(given).with_values({"run.seed": 2}).policies[0].delay == 100
    comparison = compare([home, home.with_values({"policies.1.kind": "isolation"})], ensembles=1)
    assert comparison.share_infected().interval[1] < -0.2


def test_no_time_is_negative():
    fit = fit_tanh(np.append(0, np.linspace(700, 1000, 100)))
    assert fit.beta > 1 and fit.peak_rate_step == 0


def test_sending_visitors_away_is_judged_by_those_who_stay():
    home = scenario("care-home")
    comparison = compare([home, home.with_values({"groups.3.size": 0})], ensembles=1)
    groups = {row.quantity: row for row in comparison.group_differences()}
    assert groups["Visitors"].other is None and abs(groups["Residents"].difference) < 0.1
    for result, share in zip(comparison.results, comparison.share_infected()[1:3], strict=True):
        caught = sum(result.mean(f"ever_infected ({name})")[-1] for name in ("Residents", "Carers"))
        assert share == pytest.approx((caught - 2) / 32)
    assert "Residents and Carers" in comparison.verdict() and "chance alone" in comparison.verdict()
    assert "The people differ" in comparison.warnings[0]


def test_more_first_cases_are_not_counted_as_more_spread():
    still = scenario(**{**SIR, "disease__probability": 0})
    comparison = compare([still, still.with_values({"population.infected": 100})], ensembles=1)
    assert "stays at 0 %" in comparison.verdict()


def test_another_step_is_explained_and_times_are_compared_as_times():
    played = scenario(**SMALL)
    comparison = compare([played, played.with_values({"run.time_step": 0.5})], ensembles=1)
    knee = next(row for row in comparison.differences() if row.quantity == "knee")
    assert knee.other == pytest.approx(knee.first / 2)  # the same steps, each half as long
    assert "per step" in comparison.warnings[0]
    hours = played.with_values({"run.time_unit": "hours"})
    minutes = played.with_values({"run.time_unit": "minutes", "run.time_step": 60})
    same = compare([hours, minutes], ensembles=1)
    assert not same.warnings and not any(row.difference for row in same.differences())


def test_a_sweep_of_the_step_gives_real_times():
    study = sweep(scenario(**SMALL, run__time_unit="hours"), {"run.time_step": [0.5, 1, 2]})
    table = readable_table(study)
    knees = [row[table.columns.index("Λ (d)")] for row in table.rows]
    assert knees == pytest.approx([study.points[1].numbers["knee"] * n / 24 for n in (0.5, 1, 2)])
    assert law_of(study, "knee").exponent == pytest.approx(1) and "per step" in study.warnings[0]


def test_a_search_never_ends_worse_than_its_start_or_else_says_why():
    search = {
        "search__generations": 1,
        "search__polish": 0,
        "search__strings": 4,
        "search__parents": 2,
    }
    played = scenario(**SIR, **search, disease__radius=0.01)
    inside, outside = (
        optimise(played.with_values({"genes": [{"low": low, "high": 4000}]})) for low in (0.01, 9)
    )
    assert inside.best_cost == inside.starting_cost and inside.values == {"disease.radius": 0.01}
    assert "nothing better" in inside.warnings[0]
    assert outside.values["disease.radius"] >= 9 and "Widen them" in outside.warnings[0]


@pytest.mark.parametrize(
    "command",
    [
        "run facility",
        "compare facility facility --change disease.radius=5 --ensembles 1",
        "sweep facility --vary disease.radius=4,5",
        "sensitivity facility --free disease.radius --free movement.step --samples 4",
        "optimise facility --free disease.radius --set search.generations=1 --set search.polish=0",
    ],
)
def test_the_terminal_the_json_and_the_report_have_the_same_warnings(command, tmp_path):
    idle = "--set", "policies=[{kind='masks',factor=1}]", "--set", "disease.model=SIR"
    words = *command.split(), *idle, "--replicates", 2, "--set", "run.duration=350"
    warnings = json.loads(outbreaklab(*words, "--json").stdout)["warnings"]
    printed = outbreaklab(*words, "--report", tmp_path / "report.html").stdout
    report = html.unescape((tmp_path / "report.html").read_text())
    assert any("factor of 1" in each for each in warnings)
    assert all(each in printed and each in report for each in warnings)


def test_another_unit_of_time_is_no_difference_and_can_be_taken_back():
    hours = scenario(**SIR, run__time_unit="hours", disease__infectious_time=50)
    days = hours.with_values(in_time_unit(hours, "days"))
    comparison = compare([hours, days])
    assert not any(row.difference for row in comparison.differences())
    assert "knee" not in comparison.verdict()
    assert days.with_values(in_time_unit(days, "hours")) == hours


def test_no_prediction_has_more_cases_than_people():
    study = sweep(scenario(**SIR), {"disease.radius": [1, 1.5, 2]})
    assert predict(study, 30).fit.last_count == 200


def test_the_suggested_starts_of_a_policy_lie_within_the_outbreak():
    played = Scenario().with_values({"disease.model": "SIR", "policies": [{"compliance": 0}]})
    assert usual_gene(played, "policies.1.start").high < 2 * run(played).numbers["median_end_step"]
