import threading
import tracemalloc

import numpy as np
import pytest

from sim import Cancelled, InputError, Simulation
from sim.engine.compiling import compile_kernels
from sim.registry import engine_of
from tests.helpers import scenario


def test_a_run_is_the_same_however_it_is_cut_up():
    whole, pieces = Simulation(scenario()), Simulation(scenario())
    whole.advance()
    strides = np.random.default_rng(1)
    while not pieces.ended:
        pieces.advance(int(strides.integers(0, 40)))
        pieces.frame(), pieces.curves()
    np.testing.assert_array_equal(whole.curves()["infectious"], pieces.curves()["infectious"])
    np.testing.assert_array_equal(whole.frame().positions, pieces.frame().positions)


def test_curves_start_with_the_initial_state_and_end_with_the_last_case():
    simulation = Simulation(scenario())
    simulation.advance()
    curves = simulation.curves()
    assert (curves["susceptible"][0], curves["infectious"][0]) == (1000, 1)
    assert curves["ever_infected"][-2] < curves["ever_infected"][-1] == 1001
    assert (curves["susceptible"] + curves["infectious"] == 1001).all()
    assert not curves.unfinished


def test_two_diseases_with_one_seed_share_their_movement():
    mild, severe = (Simulation(scenario(disease__probability=chance)) for chance in (0.1, 0.9))
    mild.advance(100), severe.advance(100)
    np.testing.assert_array_equal(mild.frame().positions, severe.frame().positions)
    assert mild.curves()["infectious"][-1] < severe.curves()["infectious"][-1]


def test_the_immune_stay_so():
    simulation = Simulation(scenario(population__susceptible_share=0.6))
    simulation.advance()
    curves = simulation.curves()
    assert curves["immune"][0] == pytest.approx(400, abs=4 * np.sqrt(1000 * 0.6 * 0.4))
    assert curves["immune"][-1] == curves["immune"][0] == 1001 - curves["ever_infected"][-1]


def test_the_duration_cuts_a_run_off():
    simulation = Simulation(scenario(run__duration=0.3, run__time_step=0.1))
    simulation.advance()
    assert simulation.step == 3 and simulation.curves().unfinished


def test_cancelling():
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(Cancelled):
        Simulation(scenario()).advance(cancel=cancel)


@pytest.mark.parametrize("radius", [1e-3, 0.25, 4, 256, 1e6])
@pytest.mark.parametrize("size", [30_000, 300_000])
@pytest.mark.parametrize("preset", ["facility", "planet"])
def test_memory_is_linear_at_any_radius(preset, size, radius):
    large = scenario(preset, population__size=size, disease__radius=radius)
    compile_kernels(large)
    tracemalloc.start()
    Simulation(large).advance(2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= engine_of(large).bytes_per_run(large) <= 100 * size + 1_000_000


def test_a_population_beyond_the_free_memory_is_refused(monkeypatch):
    monkeypatch.setattr("sim.engine.memory._free_bytes", lambda: 2 * 10**9)
    with pytest.raises(InputError, match=r"population.size.*2.0 GB are free. Use at most"):
        Simulation(scenario(population__size=10**9))
