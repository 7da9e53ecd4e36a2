"""Skipping, sorting and pausing are for speed alone, and change nothing."""

import threading

import numpy as np
import pytest

from sim import Cancelled, Rewindable, Simulation
from sim.worlds.agents.engine import run as simulation
from tests.helpers import scenario
from tests.sim.engine.test_rewind import everything

CASES = {
    "planet": scenario("planet"),
    "policies": scenario("planet-lockdown", population__susceptible_share=0.6, run__duration=40),
    "office": scenario(
        "office", disease__probability=0.02, population__size=300, run__duration=300
    ),
    "shelter": scenario(
        disease__model="SIRD",
        population__infected=40,
        population__susceptible_share=0.7,
        policies=[
            {"kind": "shelter", "start": 30, "end": 90},
            {"kind": "vaccination", "start": 200, "compliance": 0.5},
        ],
    ),
}


def curves_of(run):
    curves = run.curves()
    passed = curves.transmission
    arrays = curves.change_steps, *curves.values.values(), passed.offspring, passed.still_infected
    return [curves.last_step, curves.unfinished, *(each.tolist() for each in arrays)]


def in_strides(played, **options):
    run = Simulation(played, trace=True, **options)
    while not run.ended:
        run.advance(50)
    return run


@pytest.mark.parametrize("case", CASES)
def test_skipping_the_inert_changes_nothing_and_a_look_brings_them_back(case):
    watched, unwatched = in_strides(CASES[case], watched=True), in_strides(CASES[case])
    assert unwatched._run._dropped > 0 == watched._run._dropped
    assert curves_of(unwatched) == curves_of(watched)
    assert everything(unwatched) == everything(watched)


@pytest.mark.parametrize("case", CASES)
def test_sorting_by_place_changes_nothing_and_can_be_rewound(case, monkeypatch):
    plain = in_strides(CASES[case], watched=True)
    expected = curves_of(plain), plain.frame(100), plain.infections()
    monkeypatch.setattr(simulation, "_SORTED_FROM", 0)
    monkeypatch.setattr(simulation, "_STEPS_BETWEEN_SORTS", 64)
    run = Rewindable(CASES[case])
    for step in (130, 64, 10, plain.step):
        run.go_to(step)
    assert (np.diff(run._run._agents.id.astype(int)) < 0).any()
    assert curves_of(run) == expected[0]
    assert (run.frame(100).positions == expected[1].positions).all()
    assert sorted(run.infections().infectors) == sorted(expected[2].infectors)
    assert everything(run) == everything(in_strides(CASES[case]))


def test_a_step_with_very_many_searches_can_be_cancelled_and_taken_up_again():
    played = scenario(
        population__size=99_000,
        disease__radius=1000,
        disease__probability=0.9,
        disease__probability_spread=0,
    )
    whole, broken = Simulation(played), Simulation(played)
    whole.advance(1)

    class InTheMiddle(threading.Event):
        def is_set(self):
            return bool(broken._run._agents.unsearched[0])

    with pytest.raises(Cancelled):
        broken.advance(1, InTheMiddle())
    assert broken.step == 0
    broken.advance(1)
    assert everything(broken) == everything(whole)
    assert whole.curves()["ever_infected"][-1] / 99_000 == pytest.approx(0.9, abs=0.005)
