"""Files saved in format 1 always open. Never change the fixtures: add new ones beside them."""

import shutil

from sim import law_of, load_scenario, open_study, run, sweep
from tests.helpers import ROOT

STORED = ROOT / "tests" / "fixtures" / "format-1"


def test_a_format_1_scenario_opens_whole_and_gives_the_result_it_gave():
    played = load_scenario(STORED / "scenario.toml")
    assert [room.name for room in played.rooms] == ["Office", "Meeting room", "Canteen"]
    assert played.groups[1].schedule[1].title == "12:15 Canteen"
    assert (played.policies[0].kind, played.mixing[0].factor) == ("masks", 0.5)
    assert played.picture.data.startswith("iVBOR")
    assert [int(each["ever_infected"][-1]) for each in run(played).runs] == [14, 30, 14]


def test_a_format_1_study_opens_and_can_be_resumed(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    study = open_study(folder)
    assert study.complete and law_of(study, "saturation_step").exponent < 0
    min((folder / "ensembles").iterdir()).unlink()
    resumed = sweep(study.scenario, {"population.size": [200, 400, 800]}, folder=folder)
    assert [each.numbers for each in resumed.points] == [each.numbers for each in study.points]
