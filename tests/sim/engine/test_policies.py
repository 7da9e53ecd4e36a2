import numpy as np
import pytest

from sim import Simulation, State, run
from sim.export.run_tables import write_curves
from tests.helpers import FACILITY_POLICIES, finished, frames, scenario

WORLDS = ["facility", "planet"]


def under(world, *policies, **values):
    return scenario(world, **{"run__time_step": 1, "policies": policies, **values})


def moved(before, after):
    return (before.positions != after.positions).any(axis=1)


@pytest.mark.parametrize("world", WORLDS)
def test_a_complete_lockdown_stops_all_movement_while_it_lasts(world):
    locked = under(world, {"start": 3, "end": 7}, movement__long_distance_probability=0.1)
    simulation = Simulation(locked)
    anyone = [moved(*pair).any() for pair in frames(simulation, 9)]
    assert anyone == [True] * 3 + [False] * 4 + [True] * 2
    assert simulation.curves().policy_periods(0) == [(3, 7)]


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("kind", FACILITY_POLICIES)
@pytest.mark.parametrize("compliance", [0, 1e-12])
def test_a_policy_that_nobody_obeys_changes_nothing(world, kind, compliance):
    masks = {"kind": "masks", "compliance": 0.5}
    plain = finished(scenario(world, policies=[masks]))
    ignored = {"kind": kind, "compliance": compliance, "end": 500}
    # A second policy of one kind has other people comply, unless the first is known to have none.
    order = [ignored, masks] if compliance == 0 else [masks, ignored]
    governed = finished(scenario(world, policies=order))
    for name in ("positions", "states", "infectors"):
        np.testing.assert_array_equal(getattr(plain.frame(), name), getattr(governed.frame(), name))


def test_without_compliance_the_table_has_the_same_bytes(tmp_path):
    ignored = [{"kind": kind, "compliance": 0} for kind in FACILITY_POLICIES]
    write_curves(run(scenario(run__replicates=2)), tmp_path / "plain")
    write_curves(run(scenario(run__replicates=2, policies=ignored)), tmp_path / "ignored")
    assert (tmp_path / "plain").read_bytes() == (tmp_path / "ignored").read_bytes()


def test_the_same_share_complies_throughout():
    movers = [moved(*pair) for pair in frames(Simulation(under("planet", {"compliance": 0.7})), 4)]
    assert np.any(movers, axis=0).mean() == pytest.approx(0.3, abs=0.013)


def test_mobility_factors_multiply():
    policies = ({"kind": "mobility", "factor": factor} for factor in (0.5, 0.4))
    ((before, after),) = frames(Simulation(under("planet", *policies)), 1)
    assert moved(before, after).mean() == pytest.approx(0.2, abs=0.012)


@pytest.mark.parametrize(("world", "radius"), [("facility", 7), ("planet", 0.006)])
def test_shelter_in_place_keeps_people_near_home(world, radius):
    sheltering = under(
        world,
        {"kind": "shelter", "radius": radius, "start": 5},
        movement__long_distance_probability=0.1,
        disease__infectious_time=100,
    )
    simulation = Simulation(sheltering)
    simulation.advance(5)
    home = simulation.frame().positions
    gaps = np.abs([after.positions - home for _, after in frames(simulation, 24)])
    away = np.linalg.norm(np.minimum(gaps, 300 - gaps), axis=2)
    assert away.max() == pytest.approx(radius, rel=0.01)


def test_masks_for_all_equal_a_lower_chance_of_infection():
    even = {"disease__probability_spread": 0}
    masked = finished(under("facility", {"kind": "masks", "factor": 0.25}, **even))
    milder = finished(scenario(disease__probability=0.05, **even))
    np.testing.assert_array_equal(masked.curves()["infectious"], milder.curves()["infectious"])


def test_vaccination_rolls_out_evenly_and_protects():
    jabs = {"kind": "vaccination", "compliance": 0.8, "efficacy": 0.5, "start": 10, "rollout": 20}
    simulation = Simulation(under("facility", jabs, population__size=40_000, disease__radius=0.2))
    simulation.advance(100)
    share = simulation.curves()["vaccinated"] / 40_000
    assert share[[10, 20, 30]] == pytest.approx([0, 0.2, 0.4], abs=0.01)
    frame = simulation.frame()
    assert share[100] == share[30] and (frame.infectors[frame.states == State.VACCINATED] < 0).all()


@pytest.mark.parametrize("world", WORLDS)
def test_isolation_after_a_delay_equals_a_shorter_illness(world):
    ill = {"disease__model": "SIR", "population__infected": 100, "run__duration": 400}
    isolating = under(world, {"kind": "isolation", "delay": 20}, disease__infectious_time=60, **ill)
    isolated = finished(isolating).curves()
    short = finished(under(world, disease__infectious_time=20, **ill)).curves()
    steps = np.arange(400)
    np.testing.assert_array_equal(
        isolated.at("ever_infected", steps), short.at("ever_infected", steps)
    )
    assert isolated["isolated"][[20, 21]].tolist() == [0, 100]


@pytest.mark.parametrize("kind", ["lockdown", "isolation"])
def test_an_outbreak_held_still_goes_on_when_the_policy_ends(kind):
    curves = finished(under("facility", {"kind": kind, "delay": 0, "end": 500})).curves()
    assert curves["ever_infected"][500] < 10 and curves["ever_infected"][-1] == 1001


def test_a_policy_follows_the_share_who_are_ill():
    on_and_off = {"start_prevalence": 0.1, "end_prevalence": 0.04, "repeats": True}
    endemic = under(
        "facility",
        {"kind": "masks", "factor": 0, **on_and_off},
        population__infected=20,
        disease__model="SIS",
        disease__stage_lengths="exponential",
    )
    curves = finished(endemic).curves()
    share, periods = curves["infectious"] / 1001, curves.policy_periods(0)
    assert len(periods) > 3
    for start, end in periods[:-1]:
        assert share[start - 1] < 0.1 <= share[start] and share[end] <= 0.04 < share[end - 1]
