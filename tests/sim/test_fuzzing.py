"""Our readers of users' files either read or explain, whatever they are given."""

import os
import random
import re
from contextlib import suppress

import pytest

from sim import InputError, fit_series, import_plan, load_scenario, presets, read_series
from sim.resources import resource_path
from sim.scenario.settings import keys_of
from sim.scenario.toml_file import parse_scenario, scenario_to_toml
from tests.drawings import draw_plan
from tests.sim.importers.test_case_counts import SAVED_AS, TWO_PLACES
from tests.sim.importers.test_real_world_tables import LISTS

pytestmark = pytest.mark.slow

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 600))
PIECES = [
    *(
        b"",
        b" ",
        b"\n",
        b"\r",
        b"\t",
        b",",
        b";",
        b'"',
        b"'",
        b"#",
        b"=",
        b".",
        b"-",
        b"\0",
        b"\xff",
    ),
    *(
        b"0",
        b"-1",
        b"1e308",
        b"1e-320",
        b"nan",
        b"inf",
        b"9" * 30,
        b"0000",
        b"9999-12-31",
        b"0001-01-01",
    ),
    *(
        b"true",
        b"[]",
        b"[1]",
        b"[[1]]",
        b"{}",
        b"[{}]",
        b'""',
        b'"never"',
        b"[run]",
        b"[[groups]]",
        b"1979-05-27",
    ),
    *("²".encode(), "٣".encode(), "\u2028".encode(), b"W99", b"25:61", b"day 3", b"Jan"),
]


def mutated(data, rng):
    for _ in range(rng.choice((1, 1, 2, 5))):
        words = [found.span() for found in re.finditer(rb'[\w.:-]+|"[^"\n]*"|\n', data)] or [(0, 0)]
        start, end = rng.choice(words[: rng.choice((8, len(words)))])
        other = data[slice(*rng.choice(words))]
        new = rng.choice(
            (rng.choice(PIECES), rng.choice(PIECES), other, data[start:end] + rng.choice(PIECES))
        )
        data = data[:start] + new + data[end:] * (rng.random() > 0.05)
    return data


def test_a_damaged_scenario_is_refused_or_survives_saving(tmp_path):
    rng, file = random.Random(1), tmp_path / "fuzzed.toml"
    texts = [resource_path("presets", f"{name}.toml").read_bytes() for name in presets()]
    opened = 0
    for _ in range(ROUNDS):
        file.write_bytes(mutated(rng.choice(texts), rng))
        try:
            played = load_scenario(file)
        except InputError:
            continue
        opened += 1
        assert parse_scenario(scenario_to_toml(played)) == played
    assert 0 < opened < ROUNDS


def test_a_damaged_plan_is_refused_or_gives_a_building_that_can_be_saved(tmp_path):
    rng, file, opened = random.Random(3), tmp_path / "fuzzed.dxf", 0
    draw_plan(file)
    head, mark, body = file.read_bytes().partition(b"BLOCKS")
    for _ in range(ROUNDS // 12):
        file.write_bytes(head + mark + mutated(body, rng))
        with suppress(InputError):
            building = import_plan(file)
            opened += 1
            assert parse_scenario(scenario_to_toml(building)) == building
    assert 0 < opened < ROUNDS // 12


def test_any_typed_text_is_refused_or_gives_a_scenario_that_can_be_saved():
    rng, taken = random.Random(4), 0
    texts = [
        b"2 days",
        b"1 h 30 min",
        b"80 %",
        b"8:30",
        b"150 km",
        b"8'6\"",
        b"IT, France",
        b"1400 ppm, 9 adults",
    ]
    scenarios = [
        load_scenario(name).with_values({"policies": [{}]}) for name in ("choir", "earth-countries")
    ]
    for _ in range(ROUNDS):
        scenario = rng.choice(scenarios)
        key = rng.choice([key for key in keys_of(scenario) if scenario.uses(key)])
        with suppress(InputError):
            changed = scenario.with_values(
                {key: mutated(rng.choice(texts), rng).decode(errors="replace")}
            )
            taken += 1
            assert parse_scenario(scenario_to_toml(changed)) == changed, key
    assert 0 < taken < ROUNDS


def test_a_damaged_table_is_refused_or_gives_a_sound_series(tmp_path):
    rng, file = random.Random(2), tmp_path / "fuzzed.csv"
    tables = [
        each if isinstance(each, bytes) else each.encode()
        for each in (*SAVED_AS.values(), TWO_PLACES, *LISTS.values())
    ]
    opened = 0
    for _ in range(ROUNDS):
        file.write_bytes(mutated(rng.choice(tables), rng))
        with suppress(InputError):
            series = read_series(file)
            opened += 1
            assert fit_series(series).summary()["points"] == series.times.size
            assert (series.times[1:] > series.times[:-1]).all()
    assert 0 < opened < ROUNDS
