"""The SIR family, in every world."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from sim import Simulation, State, run
from sim.engine.states import states_of
from sim.scenario.parameters.stages import MODELS
from tests.helpers import brute_force_infectors, finished, frames, scenario

WORLDS = {
    "facility": {"disease__radius": 14, "births__radius": 20},
    "planet": {"disease__radius": 0.12, "movement__amplitude": 0.05},
    "swarm": {"disease__radius": 3, "disease__probability": 0.2, "swarm__start_side": 60},
}
ARROWS = {
    "SI": "SI",
    "SIS": "SI IS",
    "SIR": "SI IR",
    "SIRD": "SI IR ID",
    "SEIRD": "SE EI IR ID",
    "SEIR": "SE EI IR",
    "SEIS": "SE EI IS",
    "MSIR": "MS SI IR",
    "MSEIR": "MS SE EI IR",
    "MSEIRS": "MS SE EI IR RS",
}


def lively(world, model, **values):
    """A small, quick outbreak in which every stage is used."""
    usual = {
        "run__time_step": 1,
        "run__duration": 80,
        "population__size": 400,
        "population__infected": 20,
        "population__susceptible_share": 1,
        "disease__model": model,
        "disease__exposed_time": 3,
        "disease__infectious_time": 7,
        "disease__immune_time": 9,
        "disease__maternal_time": 4,
        "disease__maternal_share": 0.2,
        "disease__fatality": 0.3,
    }
    return scenario(world, **{**usual, **WORLDS[world], **values})


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("model", MODELS)
def test_each_model_has_its_own_arrows_and_no_others(world, model):
    seen = set()
    for before, after in frames(Simulation(lively(world, model)), 80):
        pairs = set(zip(before.states, after.states, strict=True))
        seen |= {State(old).name[0] + State(new).name[0] for old, new in pairs if old != new}
    assert seen == set(ARROWS[model].split())


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("births", [False, True])
def test_states_add_up_and_agree_with_the_agents(world, model, births):
    busy = lively(
        world,
        model,
        population__susceptible_share=0.9,
        disease__stage_lengths="gamma",
        births__enabled=births,
        births__maturity=25,
        births__cap=600,
        policies=[
            {"kind": "isolation", "compliance": 0.5, "delay": 2, "start": 5, "end": 30},
            {"kind": "vaccination", "compliance": 0.2, "start": 10, "rollout": 20},
        ],
    )
    simulation = Simulation(busy)
    for _, frame in frames(simulation, 80):
        now = {name: values[-1] for name, values in simulation.curves().values.items()}
        assert sum(now[state.column] for state in states_of(busy)) == 400 + now.get("born", 0)
        for state in set(states_of(busy)) - {State.DEAD, State.DIED_OF_AGE}:
            assert now[state.column] == (frame.states == state).sum()
        assert len(set(frame.ids)) == len(frame.ids) <= 600


@pytest.mark.parametrize("world", WORLDS)
def test_contacts_stay_exact_as_agents_come_and_go_from_the_infectious(world):
    endemic = lively(world, "SEIS", disease__probability=1, disease__probability_spread=0)
    for before, after in frames(Simulation(endemic), 60):
        caught = (before.states == State.SUSCEPTIBLE) & (after.states == State.EXPOSED)
        found = np.where(caught, after.infectors, -1)
        np.testing.assert_array_equal(found, brute_force_infectors(before, endemic))


def test_fixed_stages_take_exactly_their_steps():
    pair = scenario(
        "planet",
        population__size=2,
        population__infected=1,
        population__susceptible_share=1,
        disease__model="SEIR",
        disease__radius=3,
        disease__exposed_time=0.2,
        disease__infectious_time=0.3,
    )
    curves = finished(pair).curves()
    assert curves["exposed"].tolist() == [0, 1, 1, 0, 0, 0, 0]
    assert curves["infectious"].tolist() == [1, 1, 1, 1, 1, 1, 0]
    assert curves["recovered"].tolist() == [0, 0, 0, 1, 1, 1, 2]


@pytest.mark.parametrize(
    ("lengths", "law"),
    [("exponential", stats.geom(1 / 40.5)), ("gamma", stats.gamma(4, -0.5, 40.5 / 4))],
)
def test_drawn_stage_lengths_follow_their_distribution(lengths, law):
    everybody = scenario(
        population__size=50_000,
        population__infected=50_000,
        disease__model="SIRD",
        disease__infectious_time=40.5,
        disease__stage_lengths=lengths,
    )
    curves = finished(everybody).curves()
    over = 1 - curves["infectious"] / 50_000
    assert np.abs(over - law.cdf(np.arange(over.size))).max() < 2.2 / np.sqrt(50_000)
    assert curves["dead"][-1] == pytest.approx(5000, abs=4 * np.sqrt(50_000 * 0.09))


def test_the_dead_lie_still():
    for before, after in frames(Simulation(lively("planet", "SIRD")), 40):
        dead = after.states == State.DEAD
        np.testing.assert_array_equal(before.positions[dead], after.positions[dead])
    assert dead.any()


def test_reinfection_does_not_add_to_the_number_ever_infected():
    curves = finished(lively("facility", "SIS", disease__radius=40)).curves()
    assert curves["ever_infected"][-1] == 400 < curves["infections"][-1]
    assert not curves.unfinished


@pytest.mark.parametrize("world", ["facility", "planet"])
def test_a_well_mixed_population_follows_the_classical_equations(world):
    size, first, k2, r0 = 20_000, 200, 1 / 50, 2.5
    k1 = r0 * k2 / size
    # The chance that a given other agent is within h is πh²/area, on a sphere as on a plane.
    area = 300 * 300 if world == "facility" else 4 * np.pi
    result = run(
        scenario(
            world,
            run__time_step=1,
            run__duration=3000,
            run__replicates=4,
            population__size=size,
            population__infected=first,
            population__susceptible_share=1,
            population__layout="uniform",
            movement__probability=1,
            movement__probability_spread=0,
            movement__long_distance_probability=1,
            disease__model="SIR",
            disease__radius=np.sqrt(k1 * area / np.pi),
            disease__probability=1,
            disease__probability_spread=0,
            disease__infectious_time=1 / k2,
            disease__stage_lengths="exponential",
        )
    )
    _, infectious = solve_ivp(
        lambda _, y: [-k1 * y[0] * y[1], k1 * y[0] * y[1] - k2 * y[1]],
        (0, result.steps[-1]),
        [size - first, first],
        t_eval=result.steps,
        rtol=1e-8,
    ).y
    assert np.abs(result.mean("infectious") - infectious).max() < 0.07 * infectious.max()
    final_size = brentq(lambda z: 1 - z - (1 - first / size) * np.exp(-r0 * z), 0.1, 1)
    numbers = result.numbers
    assert numbers["attack_rate"] == pytest.approx(final_size, abs=0.01)
    assert (numbers["k1"], numbers["k2"]) == pytest.approx((k1, k2), rel=0.04)
    assert numbers["epidemic_threshold"] == pytest.approx(size / r0, rel=0.04)
    assert numbers["ode_r_squared"] > 0.995
