import csv
import json

import numpy as np
import pytest
from scipy import stats

from sim import Simulation, compare
from sim.charts.heat import heat_levels
from sim.execution.workers import Workers
from sim.registry import engine_of
from sim.studies.tracing import contacts_of, tree_links
from tests.helpers import frames, outbreaklab, scenario

pytestmark = pytest.mark.slow

SIR = {"disease__model": "SIR", "population__infected": 10, "run__replicates": 8}


def test_a_scenario_differs_from_itself_by_exactly_zero():
    played = scenario(**SIR)
    comparison = compare([played, played.with_values({"run.seed": 99})])
    rows = comparison.differences()
    assert {"ever_infected", "peak_infectious", "knee"} <= {row.quantity for row in rows}
    assert all(row.difference == 0 and row.interval == (0, 0) for row in rows)
    assert "stays at" in comparison.verdict()


def test_the_interval_is_that_of_a_paired_t_test():
    played = scenario(**SIR)
    masked = played.with_values({"policies": [{"kind": "masks", "factor": 0.02}]})
    comparison = compare([played, masked], ensembles=1)
    before, after = ([run["ever_infected"][-1] for run in each.runs] for each in comparison.results)
    row = next(row for row in comparison.differences() if row.quantity == "ever_infected")
    assert row.interval == pytest.approx(
        tuple(stats.ttest_rel(after, before).confidence_interval(0.9))
    )
    assert "falls" in comparison.verdict() and "more than chance" in comparison.verdict()


def test_the_commands_compare_and_list_infections(tmp_path):
    done = outbreaklab(
        "compare",
        "facility",
        "facility",
        "--change",
        "disease.radius=8",
        "--replicates",
        3,
        "--json",
        "--out",
        tmp_path,
    )
    knee = json.loads(done.stdout)["differences"][0]["knee"]
    assert knee["interval"][0] < knee["difference"] < 0
    assert {"differences.csv", "comparison.png", "scenario-2.toml"} <= {
        p.name for p in tmp_path.iterdir()
    }
    outbreaklab("run", "facility", "--replicates", 2, "--infections", tmp_path / "who.csv")
    rows = list(csv.DictReader((tmp_path / "who.csv").read_text().splitlines()))
    assert len(rows) == 2002 and sum(not row["infector"] for row in rows) == 2
    assert list(rows[0]) == ["replicate", "step", "time", "infector", "infected", "x", "y"]


def test_the_list_of_infections_the_tree_and_the_contacts_are_what_the_frames_show():
    run = Simulation(
        scenario(disease__model="SIS", disease__infectious_time=60, population__infected=30),
        trace=True,
    )
    start = run.frame()
    caught_at = {int(agent): start.positions[agent] for agent in np.flatnonzero(start.states)}
    seen, links = [], []
    for before, after in frames(run, 400):
        for agent in np.flatnonzero((before.states == 0) & (after.states == 1)).tolist():
            seen.append((after.step, int(after.infectors[agent]), agent))
    infections = run.infections()
    rows = list(
        zip(
            *(
                each.tolist()
                for each in (infections.steps, infections.infectors, infections.infected)
            ),
            strict=True,
        )
    )
    assert sorted(rows[30:]) == sorted(seen) and len(seen) > len({row[2] for row in seen})
    for (_, source, agent), place in zip(rows[30:], infections.places[30:], strict=True):
        links.append((caught_at[source], place))
        caught_at[agent] = place
    assert (tree_links(infections, 100) == np.array(links[-100:])).all()
    source = seen[-1][1]
    assert sorted(contacts_of(infections, source).passed_to) == [
        (s, a) for s, i, a in seen if i == source
    ]


def test_the_heat_map_is_cold_where_nobody_catches_it():
    safe = {"x": 0, "y": 150, "width": 300, "height": 150, "transmission": 0}
    played = scenario(zones=[safe], world__boundary="walls", run__replicates=4, run__duration=1500)
    levels = heat_levels(played, engine_of(played).infection_places(played, Workers()))
    assert not levels[:70].any() and levels[85:].mean() > 0.1


def test_the_planets_heat_map_is_per_area():
    evenly = np.random.default_rng(1).normal(size=(2_000_000, 3)).astype(np.float32)
    rows = heat_levels(scenario("planet"), evenly).mean(axis=1)
    assert rows.min() > 0.85 * rows.max()
