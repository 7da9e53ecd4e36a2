"""What must not matter, what must add up, and what the other tools make of a building."""

import csv
import json

import numpy as np
import pytest
from scipy import stats

import sim
from sim.engine.states import states_of
from sim.export.agent_tables import infections_table
from sim.scenario.geometry import layout_of
from sim.worlds.building.engine import runner
from sim.worlds.building.results.answer import odds_in_words, run_to_watch
from sim.worlds.building.watching.pace import PlaybackPace
from sim.worlds.building.watching.walks import Walks
from tests.helpers import scenario
from tests.sim.building.buildings import WEEKDAYS, all_cases, one_room, random_building

PRESETS = ("office-building", "school-building", "care-home-building", "dental-practice", "choir")


def office(**values):
    return scenario("office-building", **{"run__replicates": 1500} | values)


def test_the_time_step_and_the_threads_change_no_infection():
    usual = sim.run(office(), threads=2)
    for other in (sim.run(office(), threads=1), sim.run(office(run__time_step=0.37))):
        assert np.array_equal(
            usual.runs.ensemble.tally.by_group, other.runs.ensemble.tally.by_group
        )
        assert usual.summary()["rooms"] == other.summary()["rooms"]
        assert usual.numbers["days_away"] == other.numbers["days_away"]
    assert all_cases(office(), 200).tobytes() == all_cases(office(run__time_step=1), 200).tobytes()


def test_splitting_a_group_or_moving_the_plan_changes_nothing_but_chance():
    whole = one_room(
        WEEKDAYS, disease__near_range=2, disease__exposed_time=2, run__replicates=20_000
    )
    halves = [whole.groups[1].model_copy(update={"size": 10, "name": name}) for name in "AB"]
    split = whole.with_values({"groups": [whole.groups[0], *halves], "rooms.1.x": 77.7})
    sizes = (sim.run(each).runs.ensemble.outcome("new_cases") for each in (whole, split))
    assert stats.ttest_ind(*sizes).pvalue > 0.001


def test_tables_that_run_out_of_room_grow_and_change_nothing(monkeypatch):
    expected, make = all_cases(random_building(1), 40), runner.scratch_for

    def cramped(building, runs, room, days):
        scratch = make(building, runs, room, days)
        names = ("events", "changes", "pieces", "contacts", "knots")
        return scratch._replace(**{name: getattr(scratch, name)[: 2 * room] for name in names})

    monkeypatch.setattr(runner, "scratch_for", cramped)
    found = np.concatenate(
        [
            each.cases
            for each in runner.batches(
                sim.run(random_building(1, run__replicates=1)).runs.ensemble.model, range(40)
            )
        ]
    )
    assert np.array_equal(found[["person", "infected"]], expected[["person", "infected"]])


@pytest.mark.parametrize("name", PRESETS)
def test_a_presets_numbers_curves_and_pictures_agree(name):
    played = scenario(name, run__replicates=1000)
    result = sim.run(played)
    summary, members = result.summary(), result.runs.ensemble.model.members
    assert result.warnings == ()
    by_room = (
        sum(each["new_cases"] for each in summary["rooms"].values()) + summary["routes"]["outdoors"]
    )
    by_group = sum(each["new_cases"] for each in summary["groups"].values())
    by_route = summary["routes"]["room_air"] + summary["routes"]["close_range"]
    for total in (by_room, by_group, by_route, result.mean("new_cases")[-1]):
        assert total == pytest.approx(summary["new_cases"])
    assert sum(result.mean(each.column) for each in states_of(played)) == pytest.approx(members)

    replicate = run_to_watch(result.runs.ensemble, bad=True)
    watched, curves = sim.Rewindable(played, replicate), result.runs[replicate]
    assert curves["new_cases"][-1] == summary["new_cases_95"]
    assert (
        curves.total([sim.State.INFECTIOUS, sim.State.ISOLATED]).max()
        <= result.runs.ensemble.outcome("peak")[replicate]
    )
    watched.advance()
    infections = watched.infections()
    assert (infections.infectors >= 0).sum() == summary["new_cases_95"]
    for step in (infections.steps[-1], infections.steps[len(infections.steps) // 2]):
        watched.go_to(step)
        states = [watched.agent(each).state for each in range(members)]
        assert all(states.count(each) == curves.at(each.column, step) for each in states_of(played))
        assert all(
            watched.agent(int(each)).state == state
            for each, state in zip(watched.frame().ids, watched.frame().states, strict=True)
        )


def test_the_memory_of_a_result_does_not_grow_with_its_steps():
    def size(result):
        tally = result.runs.ensemble.tally
        return sum(each.nbytes for each in (tally.outcomes, tally.by_group, *tally.sums.values()))

    assert size(sim.run(office(run__time_step=1e-5))) < 1.1 * size(sim.run(office())) < 400_000


def test_the_files_have_a_row_for_each_day_and_each_infection(tmp_path):
    played = scenario("dental-practice", run__replicates=300, run__duration=10.5)
    result = sim.run(played)
    sim.write_results(result, tmp_path)
    rows = list(csv.DictReader((tmp_path / "curves.csv").open()))
    assert len(rows) == 300 * 12
    last = [int(row["new_cases"]) for row in rows if row["time"] == "10.5"]
    assert last == result.runs.ensemble.outcome("new_cases").tolist()
    assert sum(
        row[-1] in ("room air", "close range") for row in infections_table(played).rows
    ) == sum(last)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["no_spread_chance"] == last.count(0) / 300
    assert {"new_cases_95", "outbreak_chance", "days_away"} < summary.keys()
    assert summary["rooms"]["Staff room"]["peak_co2"] > 420
    assert sim.run(sim.load_scenario(tmp_path / "scenario.toml")).numbers == result.numbers


@pytest.mark.slow
def test_comparisons_sweeps_and_searches_work_on_a_building(tmp_path):
    masked = office(policies=[{"kind": "masks"}])
    comparison = sim.compare([office(), masked], ensembles=1)
    assert comparison.verdict().startswith("The mean number of new cases falls from")
    assert comparison.differences()[0].interval[1] < 0
    sim.write_comparison(comparison, tmp_path / "compared")

    study = sim.sweep(office(), {"rooms.1.air_changes": [1, 3, 9]}, folder=tmp_path / "study")
    cases = [point.numbers["new_cases"] for point in study.points]
    assert cases[0] == comparison.results[0].numbers["new_cases"] > cases[1] > cases[2]
    assert [each.numbers for each in sim.open_study(tmp_path / "study").points] == [
        each.numbers for each in study.points
    ]
    sim.write_report(study, tmp_path / "study.html")

    genes = [{"key": "rooms.1.air_changes", "low": 0.5, "high": 8}]
    found = sim.optimise(
        office(
            genes=genes, search__generations=2, search__most_starts=200, search__fresh_starts=200
        )
    )
    assert found.values["rooms.1.air_changes"] > 5


@pytest.mark.slow
def test_the_interval_of_the_mean_holds_about_nine_times_in_ten():
    played = one_room(WEEKDAYS, disease__emission_spread=1, disease__emission=0.4, run__duration=5)
    truth = sim.run(played.with_values({"run.replicates": 100_000})).numbers["new_cases"]
    ensembles = (
        played.with_values({"run.seed": seed, "run.replicates": 1000}) for seed in range(2, 102)
    )
    held = [
        low <= truth <= high
        for low, high in (sim.run(each).interval("new_cases") for each in ensembles)
    ]
    assert 81 <= sum(held) <= 98


@pytest.mark.parametrize(
    ("chance", "words"),
    [
        (0.74, "three times in four"),
        (0.105, "one time in ten"),
        (0.51, "half the time"),
        (0.0011, "one time in 1,000"),
        (1, "every time"),
    ],
)
def test_odds_are_said_as_people_say_them(chance, words):
    assert odds_in_words(chance) == words


def test_walks_go_through_doors_and_round_corners():
    import shapely

    school = scenario("school-building")
    walls = shapely.multilinestrings(layout_of(school).walls.reshape(-1, 2, 2))
    for start, end in (((2, 25), (30, 11)), ((2, 10), (20, 3)), ((20, 25), None)):
        way = Walks(school).way(start, end)
        assert len(way) > 2
        assert not shapely.LineString(way).intersects(walls)
    assert Walks(school.with_values({"doors": []})).way((2, 25), (30, 11)) == ()


def test_nights_and_weekends_pass_quickly():
    bustle, step, ticks = PlaybackPace(office()), 0, 0
    while step < 7 * 288:
        step, ticks = bustle.step_after(step, 1), ticks + 1
    assert ticks == pytest.approx(12 * (45 + 123 / 25), abs=8)


def test_the_share_who_catch_it_counts_every_visitor():
    played = scenario("dental-practice", run__replicates=300)
    comparison = sim.compare([played, played.with_values({"policies": [{}]})], ensembles=1)
    assert comparison.share_infected().first == pytest.approx(
        comparison.results[0].numbers["new_cases"] / 1206
    )
