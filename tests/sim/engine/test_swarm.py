import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim import Cancelled, InputError, Simulation, State
from sim.worlds.agents.engine.kernels.worlds import swarm as kernel
from sim.worlds.agents.keys.swarm import STEERING_KEYS
from tests.helpers import finished, frames, scenario

strings = st.tuples(*[st.floats(0, 10)] * 3, *[st.floats(0, 1)] * 12)
# In thousandths, so that no weight is so small that the two ways of rounding it differ.
round_strings = strings.map(lambda string: tuple(round(gene, 3) for gene in string))


def swarm(string=None, **values):
    return scenario("swarm", **dict(zip(STEERING_KEYS, string or (), strict=False)), **values)


def papers_sums(played, places):
    """Eqs. 4.2 to 4.14, and the size of all that went into each sum."""
    overall, weights, decays = np.split([played[key] for key in STEERING_KEYS], [3, 9])
    spots = [[(each.x, each.y) for each in played[key]] for key in ("targets", "obstacles")]
    total, size = np.zeros_like(places), np.zeros(len(places))
    for sources, big_w, w, k in zip(
        [*spots, places], overall, weights.reshape(3, 2), decays.reshape(3, 2), strict=True
    ):
        to = np.reshape(sources, (1, -1, 2)) - places[:, None]
        d = np.hypot(to[..., 0], to[..., 1])
        unit = np.divide(to, d[..., None], out=np.zeros_like(to), where=d[..., None] > 0)
        terms = w[0] * np.exp(-k[0] * d), w[1] * np.exp(-k[1] * d)
        total += big_w * ((terms[0] - terms[1])[..., None] * unit).sum(axis=1)
        size += big_w * ((terms[0] + terms[1]) * (d > 0)).sum(axis=1)
    return total, size


def simulation_at(played, places):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kernel, "starting_places", lambda *_: places.copy())
        return Simulation(played)


@settings(max_examples=300)
@given(
    string=round_strings,
    size=st.integers(1, 40),
    spread=st.sampled_from([0, 1, 30]),
    corner=st.sampled_from([0, -75, 250]),
    seed=st.integers(0, 1000),
)
def test_directions_agree_with_the_papers_equations(string, size, spread, corner, seed):
    # From −75, the target is up to 740 m away. Rounding makes some agents coincide.
    places = np.round(corner + 30 + spread * np.random.default_rng(seed).random((size, 2)), 0)
    points = [{"x": each.x, "y": each.y, "radius": 0} for each in swarm().obstacles]
    played = swarm(string, population__size=size, obstacles=points)
    simulation = simulation_at(played, places)
    simulation.advance(1)
    total, magnitude = papers_sums(played, places)
    length = np.hypot(*total.T)
    clear = length > 1e-6 * magnitude  # where opposite pulls cancel, rounding decides
    heading = simulation._run._world.velocity / 2
    np.testing.assert_allclose(heading[clear], total[clear] / length[clear, None], atol=1e-4)
    assert not heading[magnitude == 0].any()


@pytest.mark.parametrize("decay", [0.15, 1])
def test_a_lone_agent_feels_the_target_from_700_metres(decay):
    lone = swarm(
        population__size=1,
        obstacles=[],
        swarm__target_attraction_decay=decay,
        swarm__target_repulsion=0,
    )
    simulation = simulation_at(lone, np.array([[450 - 420.0, 450 - 560.0]]))
    simulation.advance(1)
    np.testing.assert_allclose(simulation._run._world.velocity, [[1.2, 1.6]])
    simulation.advance()
    assert simulation.step * 0.25 == pytest.approx((700 - 5) / 2, abs=0.25)


def test_a_weak_thrust_integrates_as_in_the_paper():
    played = swarm(population__size=7, swarm__thrust=30, run__time_step=0.5, obstacles=[])
    simulation = Simulation(played)
    places, velocities = simulation._run._world.place.copy(), np.zeros((7, 2))
    for _ in range(30):
        total, _ = papers_sums(played, places)
        velocities += 0.5 * 30 / 75 * total / np.hypot(*total.T)[:, None]
        velocities /= np.maximum(np.hypot(*velocities.T) / 2, 1)[:, None]
        places += 0.5 * velocities
    simulation.advance(30)
    np.testing.assert_allclose(simulation.frame().positions, places, atol=1e-4)


@settings(max_examples=150)
@given(string=strings, time_step=st.sampled_from([0.25, 2, 20]), walls=st.booleans())
def test_any_string_keeps_the_rules(string, time_step, walls):
    discs = np.array([(14, 14, 5), (25, 8, 7), (10, 30, 9), (20, 22, 4), (45, 45, 0.5)], float)
    played = swarm(
        string,
        population__size=25,
        run__time_step=time_step,
        world__boundary="walls" if walls else "open",
        swarm__start_side=20,
        targets=[{"x": 35, "y": 35}],
        obstacles=[dict(zip(("x", "y", "radius"), disc, strict=True)) for disc in discs.tolist()],
    )
    for before, after in frames(Simulation(played), 60):
        moves = after.positions.astype(float) - before.positions
        assert np.isfinite(after.positions).all() and (not walls or after.positions.min() >= 0)
        assert np.hypot(*moves.T).max() <= 2 * time_step + 1e-3
        assert not moves[before.arrived].any() and after.arrived[before.arrived].all()
        on_the_way = before.positions + np.linspace(0, 1, 21)[:, None, None] * moves
        away = np.linalg.norm(on_the_way[:, :, None] - discs[:, :2], axis=3)
        assert (away >= discs[:, 2] - 1e-3).all()


def test_the_example_behaves_like_an_independent_implementation():
    def arrived(**values):
        return finished(swarm(run__time_step=1, **values)).curves()["arrived"][-1]

    assert 72 <= arrived() <= 82
    assert 7 <= arrived(swarm__arrived_act=True) <= 9
    assert arrived(targets=[{"x": 250, "y": 250}]) == 100


def test_the_papers_millisecond_step_runs_and_can_be_cancelled():
    simulation, cancel = Simulation(swarm(run__time_step=0.001)), threading.Event()
    timer = threading.Timer(0.3, cancel.set)
    timer.start()
    with pytest.raises(Cancelled):
        simulation.advance(cancel=cancel)
    timer.join()
    assert 0 < simulation.step < 2_000_000


def test_only_the_ill_go_to_hospital():
    simulation, came_ill = Simulation(scenario("swarm-hospitals")), []
    for before, after in frames(simulation, 1200):
        came_ill += list(after.states[after.arrived & ~before.arrived] == State.INFECTIOUS)
    assert len(came_ill) > 10 and all(came_ill)


def test_a_lockdown_holds_a_swarm_still():
    simulation = Simulation(swarm(policies=[{"start": 1, "end": 2}]))
    moved = [(a.positions != b.positions).any() for a, b in frames(simulation, 10)]
    assert moved == [True] * 4 + [False] * 4 + [True] * 2


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"obstacles": [{"x": 5, "y": 5, "radius": 30}]}, "cover the starting square"),
        ({"obstacles": [{"x": 450, "y": 450, "radius": 30}]}, "inside obstacle 1"),
        ({"world__width": 300}, "Target 1 reaches 450, 450, outside"),
        ({"population__size": 20_000}, "at most 10,000"),
        ({"world__boundary": "periodic"}, 'In a swarm.*"open" or "walls"'),
    ],
)
def test_impossible_swarms_are_explained(values, message):
    with pytest.raises(InputError, match=message):
        Simulation(swarm(**values))
