from dataclasses import fields

import numpy as np
import pytest

from sim import Rewindable, Simulation
from sim.scenario.edits.editing import adding, intervention
from tests.helpers import FACILITY_POLICIES, scenario

PRESETS = ("facility", "facility-generations", "office", "planet-lockdown", "swarm-hospitals")


def everything(run):
    """All that a run hands out, as bytes."""
    curves = run.curves()
    arrays = [
        getattr(each, field.name)
        for each in (run.frame(), run.infections())
        for field in fields(each)
    ]
    arrays += [curves.change_steps, curves.policy_bits, *curves.values.values(), run.ended]
    arrays += [curves.transmission.offspring] if run.ended else []
    return [np.asarray(each).tobytes() for each in arrays if each is not None]


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("budget", [0, 3_000_000, 200_000_000])
def test_any_step_reached_by_rewinding_is_that_of_an_uninterrupted_run(preset, budget):
    played = scenario(preset)
    last = {"facility": 2500, "facility-generations": 1200, "office": 2000}.get(preset, 250)
    played = played.with_values({"run.duration": last * played.run.time_step})
    steps = [*np.random.default_rng(3).integers(0, last, 8).tolist(), last, 0, 17, last, last // 2]
    straight, expected = Simulation(played, trace=True), {}
    for step in sorted(steps):
        straight.advance(step - straight.step)
        expected[step] = everything(straight)
    run = Rewindable(played, budget=budget)
    for step in steps:
        run.go_to(step)
        assert everything(run) == expected[step]
        assert run.bytes_kept <= budget


@pytest.mark.parametrize("kind", FACILITY_POLICIES)
def test_an_intervention_leaves_the_past_alone_and_changes_the_future(kind):
    played = scenario(run__time_step=0.1)
    policy = {**intervention(played, kind, 203), **({"delay": 1} if kind == "isolation" else {})}
    runs = [
        Simulation(each)
        for each in (played, played.with_values(adding(played, "policies", policy)))
    ]
    for steps, same in ((203, True), (60, False)):
        for run in runs:
            run.advance(steps)
        one, other = (run.frame() for run in runs)
        assert (
            (one.positions == other.positions).all() and (one.states == other.states).all()
        ) == same
