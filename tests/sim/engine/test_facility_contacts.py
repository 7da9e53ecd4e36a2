"""The contact search against comparing everybody with everybody."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim import Simulation
from sim.worlds.agents.engine.kernels.worlds import facility
from tests.helpers import brute_force_infectors, frames, scenario

pytestmark = pytest.mark.slow


def assert_contacts_match(room, steps=6):
    simulation = Simulation(room)
    for before, after in frames(simulation, steps):
        found = np.where(after.states != before.states, after.infectors, -1)
        np.testing.assert_array_equal(found, brute_force_infectors(before, room))
    if simulation.ended:
        assert (brute_force_infectors(simulation.frame(), room) == -1).all()


def certain_infection(**values):
    return scenario(disease__probability=1, disease__probability_spread=0, **values)


def place_at(patch, points):
    x, y = np.float32(points).T.copy()
    patch.setattr(facility, "starting_positions", lambda *_: (x, y))


boundaries = st.sampled_from(["periodic", "walls"])
sides = st.floats(-1, 3).map(lambda power: 10**power)


@settings(max_examples=400)
@given(
    boundary=boundaries,
    width=sides,
    height=sides,
    reach=st.floats(-4, 0.5).map(lambda power: 10**power),
    size=st.integers(2, 300),
    infected_share=st.floats(0, 0.9),
    seed=st.integers(0, 1000),
)
def test_random_rooms(boundary, width, height, reach, size, infected_share, seed):
    assert_contacts_match(
        certain_infection(
            run__seed=seed,
            world__boundary=boundary,
            world__width=width,
            world__height=height,
            disease__radius=reach * max(width, height),
            population__size=size,
            population__infected=max(int(size * infected_share), 1),
            movement__probability=0.7,
            movement__step=0.1 * max(width, height),
        )
    )


@settings(max_examples=400)
@given(
    boundary=boundaries,
    points=st.lists(st.tuples(st.integers(0, 12), st.integers(0, 8)), min_size=2, max_size=80),
    radius=st.sampled_from([0, 0.5, 1, 2, 3, 4, 5, 6, 7, 13, 100]),
    infected=st.integers(1, 20),
)
def test_lattices_with_ties_coincident_agents_and_agents_on_the_edge(
    boundary, points, radius, infected
):
    with pytest.MonkeyPatch.context() as patch:
        place_at(patch, points)
        assert_contacts_match(
            certain_infection(
                world__boundary=boundary,
                world__width=12,
                world__height=8,
                disease__radius=radius,
                population__size=len(points),
                population__infected=min(infected, len(points)),
                movement__probability=0,
            )
        )


@pytest.mark.parametrize("boundary", ["periodic", "walls"])
@pytest.mark.parametrize("radius", [0.25, 4, 7, 99, 101, 149, 151, 256, 1e6])
def test_the_papers_room_at_awkward_radii(boundary, radius):
    assert_contacts_match(
        certain_infection(world__boundary=boundary, disease__radius=radius, population__infected=40)
    )


@pytest.mark.parametrize(("boundary", "cases"), [("periodic", 2), ("walls", 1)])
def test_only_periodic_edges_join_opposite_corners(monkeypatch, boundary, cases):
    place_at(monkeypatch, [(1, 1), (299, 299)])
    simulation = Simulation(
        certain_infection(world__boundary=boundary, population__size=2, movement__probability=0)
    )
    simulation.advance()
    assert simulation.curves()["ever_infected"][-1] == cases


def test_many_infectious_neighbours_give_one_trial():
    crowd = scenario(
        population__size=40_000,
        population__infected=20_000,
        disease__radius=500,
        disease__probability_spread=0,
    )
    simulation = Simulation(crowd)
    simulation.advance(1)
    new_cases = np.diff(simulation.curves()["ever_infected"])[0]
    assert new_cases == pytest.approx(0.2 * 20_000, abs=4 * np.sqrt(20_000 * 0.2 * 0.8))


def test_a_new_case_infects_from_the_next_step_on(monkeypatch):
    place_at(monkeypatch, [(10, 10), (13, 10), (16, 10), (19, 10)])
    simulation = Simulation(certain_infection(population__size=4, movement__probability=0))
    simulation.advance()
    assert simulation.curves()["ever_infected"].tolist() == [1, 2, 3, 4]
    assert simulation.frame().infectors.tolist() == [-1, 0, 1, 2]
