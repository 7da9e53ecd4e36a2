"""Files saved in any format always open. Never change the fixtures: add new ones beside them."""

import json
import shutil

import pytest
from scipy import stats

from sim import law_of, load_scenario, open_study, rank, run, save_scenario, sensitivity, sweep
from sim.studies.sweeps import design
from tests.helpers import ROOT

STORED = ROOT / "tests" / "fixtures" / "format-1"


def test_a_format_1_scenario_opens_whole_and_gives_the_result_it_gave():
    played = load_scenario(STORED / "scenario.toml")
    assert [room.name for room in played.rooms] == ["Office", "Meeting room", "Canteen"]
    assert played.groups[1].schedule[1].title == "12:15 Canteen"
    assert (played.policies[0].kind, played.mixing[0].factor) == ("masks", 0.5)
    assert played.picture.data.startswith("iVBOR")
    assert [int(each["ever_infected"][-1]) for each in run(played).runs] == [14, 30, 14]


def test_a_format_2_building_opens_whole_and_gives_the_result_it_gave():
    building = load_scenario(STORED.with_name("format-2") / "building.toml")
    assert len(building.rooms) == 6 and building.drawing.walls and building.world.shown_in == "feet"
    assert (building.groups[1].waits_in, building.measures[0].cost) == ("Waiting room", 900)
    assert run(building).numbers["new_cases"] == pytest.approx(0.32)


def test_a_format_2_earth_opens_whole_and_gives_the_result_it_gave():
    earth = load_scenario(STORED.with_name("format-2") / "earth.toml")
    assert (earth.policies[0].countries, earth.policies[1].region) == (("NA", "IT"), "Iberia")
    assert [int(each["ever_infected"][-1]) for each in run(earth).runs] == [3461, 3149]


def test_a_format_1_study_opens_and_can_be_resumed(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    study = open_study(folder)
    assert study.complete and law_of(study, "saturation_step").exponent < 0
    min((folder / "ensembles").iterdir()).unlink()
    resumed = sweep(study.scenario, {"population.size": [200, 400, 800]}, folder=folder)
    assert [each.numbers for each in resumed.points] == [each.numbers for each in study.points]


def test_its_intervals_are_students_once_opened():
    point = open_study(STORED / "study").points[0]
    ends = [
        each.last_step
        for each in run(
            load_scenario(STORED / "study" / "scenario.toml").with_values(point.values)
        ).runs
    ]
    expected = stats.t.interval(0.9, len(ends) - 1, sum(ends) / len(ends), stats.sem(ends))
    assert point.intervals["peak_step"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("folder", "importances"),
    [("morris", [529.5, 107.625, 0]), ("morris-salib-1.5.1", [691.875, 188.25, 0])],
)
def test_a_format_1_ranking_is_the_one_that_it_was(folder, importances):
    ranking = rank(open_study(STORED / folder), "saturation_step")
    assert [each.importance for each in ranking.influences] == pytest.approx(importances)
    assert ranking.influences[-1].key == "run.duration"


def test_a_study_keeps_its_points_however_they_would_be_drawn_today(tmp_path, monkeypatch):
    old = open_study(STORED / "morris")
    study = sensitivity(old.scenario, old.design.axes, samples=4, folder=tmp_path)
    assert len(json.loads((tmp_path / "study.json").read_text())["points"]) == 16
    monkeypatch.setattr(design, "trajectories", lambda *_: old.design.sampled[::-1])
    min((tmp_path / "ensembles").iterdir()).unlink()
    resumed = sensitivity(old.scenario, old.design.axes, samples=4, folder=tmp_path)
    assert rank(resumed, "knee") == rank(open_study(tmp_path), "knee") == rank(study, "knee")


def test_a_format_1_study_says_so_if_its_results_have_been_corrected(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    study = open_study(folder)
    assert not study.warnings
    save_scenario(
        study.scenario.with_values({"disease.probability": 0.01}), folder / "scenario.toml"
    )
    assert "An earlier version" in open_study(folder).warnings[0]


def test_a_format_2_study_opens_whole_and_says_that_its_tests_were_corrected(tmp_path):
    folder = shutil.copytree(STORED.with_name("format-2") / "study", tmp_path / "study")
    study = open_study(folder)
    assert study.complete and [each.numbers["new_cases"] for each in study.points] == [0.05, 0.05]
    assert study.scenario.measures[0].changes == ("groups.People.schedule.2.hour=20",)
    assert "An earlier version" in study.warnings[0]
    sweep(study.scenario, study.design.axes, folder=tmp_path / "again")
    assert not any("earlier" in each for each in open_study(tmp_path / "again").warnings)
