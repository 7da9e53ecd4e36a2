import numpy as np
import pytest
from scipy import stats

from sim import Simulation, State
from tests.helpers import brute_force_infectors, frames, scenario

LEVEL = 1e-4


def wanderers(**values):
    """Many agents, who go on moving because hardly anybody is ever infected."""
    return Simulation(scenario(**{"population__size": 20_000, "disease__radius": 1e-4, **values}))


def always_moving(**values):
    return wanderers(movement__probability=1, movement__probability_spread=0, **values)


def moved(before, after):
    return (before.positions != after.positions).any(axis=1)


def test_agents_start_uniformly_in_an_oblong_room():
    x, y = wanderers(world__width=50, world__height=700).frame().positions.T
    assert stats.kstest(x / 50, "uniform").pvalue > LEVEL
    assert stats.kstest(y / 700, "uniform").pvalue > LEVEL


def test_the_first_cases_start_where_they_are_put():
    frame = wanderers(population__seed_position=[12.5, 300], population__infected=2).frame()
    assert frame.positions[frame.states == State.INFECTIOUS].tolist() == [[12.5, 300]] * 2


def test_local_moves_are_uniform_and_independent_in_x_and_y():
    ((before, after),) = frames(always_moving(), 1)
    offsets = (after.positions - before.positions + 150) % 300 - 150
    for axis in offsets.T:
        assert stats.kstest(axis, "uniform", (-5, 10)).pvalue > LEVEL
    assert stats.pearsonr(*offsets.T).pvalue > LEVEL


@pytest.mark.parametrize("boundary", ["periodic", "walls"])
@pytest.mark.parametrize("step", [5, 299, 5000])
def test_nobody_leaves_the_room(boundary, step):
    simulation = always_moving(world__boundary=boundary, world__height=40, movement__step=step)
    for _, after in frames(simulation, 10):
        assert (after.positions >= 0).all() and (after.positions <= [300, 40]).all()


def test_a_move_through_a_wall_is_dropped_whole():
    ((before, after),) = frames(always_moving(world__boundary="walls", movement__step=60), 1)
    # Along one axis a move leaves with probability step / (2 · side).
    assert moved(before, after).mean() == pytest.approx(0.9**2, abs=0.012)
    changed = before.positions != after.positions
    assert (changed[:, 0] != changed[:, 1]).mean() < 0.001


def test_long_distance_moves_go_anywhere():
    ((before, after),) = frames(always_moving(movement__long_distance_probability=0.25), 1)
    far = (np.abs((after.positions - before.positions + 150) % 300 - 150) > 5.001).any(axis=1)
    assert far.mean() == pytest.approx(0.25, abs=0.013)
    assert stats.kstest(after.positions[far, 0] / 300, "uniform").pvalue > LEVEL
    assert stats.pearsonr(before.positions[far, 1], after.positions[far, 1]).pvalue > LEVEL


def test_each_agent_keeps_its_own_chance_of_moving():
    steps = 2000
    simulation = wanderers(population__size=3000)
    shares = sum(moved(*pair) for pair in frames(simulation, steps)) / steps
    assert shares.mean() == pytest.approx(0.15, abs=0.002)
    # The variance of a uniform ± 0.05, and on top of it the binomial's.
    assert shares.var() == pytest.approx(0.05**2 / 3 + 0.15 * 0.85 / steps, rel=0.1)


def test_each_agent_keeps_its_own_chance_of_infection():
    everyone_in_contact = wanderers(population__size=200_000, disease__radius=500)
    everyone_in_contact.advance(10)
    # The mean of (1 − p)¹⁰ over p in [0.1, 0.3]. A common chance of 0.2 would give 0.107.
    escaped = (0.9**11 - 0.7**11) / 11 / 0.2
    assert everyone_in_contact.curves()["susceptible"][-1] / 200_000 == pytest.approx(
        escaped, abs=0.003
    )


@pytest.mark.parametrize("quirk", [False, True])
def test_healthy_agents_in_contact_freeze_only_under_the_quirk(quirk):
    simulation = always_moving(
        population__size=600,
        population__infected=50,
        disease__radius=15,
        movement__freeze_in_contact=quirk,
    )
    for before, after in frames(simulation, 5):
        in_contact = brute_force_infectors(before, simulation.scenario) >= 0
        still_healthy = after.states == State.SUSCEPTIBLE
        assert (in_contact & still_healthy).any()
        np.testing.assert_array_equal(~moved(before, after), in_contact & still_healthy & quirk)
