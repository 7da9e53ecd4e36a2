import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sim import InputError, Simulation, State, run
from sim.worlds.agents import earth
from tests.helpers import brute_force_infectors, frames, scenario

LEVEL = 1e-4


def planet(**values):
    return scenario("planet", **values)


def degrees(positions):
    x, y, z = positions.astype(np.float64).T
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def degrees_from(positions, region):
    """By the haversine formula."""
    north, east = np.radians(degrees(positions))
    latitude, longitude = np.radians([region["latitude"], region["longitude"]])
    along = np.cos(north) * np.cos(latitude) * np.sin((east - longitude) / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(np.sin((north - latitude) / 2) ** 2 + along)))


@pytest.mark.parametrize(
    ("amplitude", "expected"),
    [(0, 338), (0.001, 421), (0.002, 520), (0.003, 608), (0.004, 715), (0.005, 824)],
)
def test_the_preset_matches_an_independent_implementation(amplitude, expected):
    # That one averaged 12 runs and this 15, each with a standard deviation of 45.
    error = 45 * np.sqrt(1 / 12 + 1 / 15)
    ever_infected = run(planet(movement__amplitude=amplitude)).numbers["ever_infected"]
    assert ever_infected == pytest.approx(expected, abs=3 * error)


def test_new_infections_gather_at_the_poles():
    near_a_pole = []
    for replicate in range(4):
        simulation = Simulation(planet(), replicate)
        simulation.advance()
        frame = simulation.frame()
        near_a_pole += list(np.abs(degrees(frame.positions[frame.infectors >= 0])[0]) > 60)
    assert np.mean(near_a_pole) > 0.8


@settings(max_examples=300)
@given(
    place=st.sampled_from([(90, 0), (-90, 0), (0, 180), (60, -180), (0, 0), (0, 90)]),
    spread=st.sampled_from([0.05, 1, 10, 120]),
    reach=st.floats(-2.5, 1).map(lambda power: 10**power),
    size=st.integers(2, 300),
    infected_share=st.floats(0, 0.9),
    seed=st.integers(0, 1000),
)
def test_contacts_equal_brute_force(place, spread, reach, size, infected_share, seed):
    crowd = planet(
        run__seed=seed,
        population__layout="clusters",
        centres=[{"latitude": place[0], "longitude": place[1], "radius": spread}],
        population__size=size,
        population__infected=max(int(size * infected_share), 1),
        population__susceptible_share=0.9,
        movement__amplitude=np.radians(spread) / 4,
        disease__radius=reach * np.radians(spread),
    )
    for before, after in frames(Simulation(crowd), 5):
        found = np.where(after.states != before.states, after.infectors, -1)
        np.testing.assert_array_equal(found, brute_force_infectors(before, crowd))


@pytest.mark.parametrize("layout", ["poles", "uniform"])
def test_starting_places(layout):
    latitude, longitude = degrees(Simulation(planet(population__layout=layout)).frame().positions)
    even = latitude / 90 if layout == "poles" else np.sin(np.radians(latitude))
    assert stats.kstest(even, "uniform", (-1, 2)).pvalue > LEVEL
    assert stats.kstest(longitude, "uniform", (-180, 360)).pvalue > LEVEL


def test_centres_share_the_people_by_weight_and_spread_them_normally():
    small = {"latitude": 80, "longitude": 179, "radius": 4, "weight": 1}
    large = {"latitude": -20, "longitude": 0, "radius": 7, "weight": 3}
    frame = Simulation(planet(population__layout="clusters", centres=[small, large])).frame()
    away = degrees_from(frame.positions, small)
    assert (away < 40).mean() == pytest.approx(0.25, abs=0.012)
    assert stats.kstest(away[away < 40], "rayleigh", (0, 4)).pvalue > LEVEL


def test_each_angle_has_its_own_amplitude():
    moving = Simulation(planet(movement__amplitude=0.01, movement__azimuth_amplitude=0.03))
    ((before, after),) = frames(moving, 1)
    start = np.array(degrees(before.positions))
    change = np.radians((degrees(after.positions) - start + 180) % 360 - 180)[:, abs(start[0]) < 85]
    assert stats.kstest(change[0] / 0.01, "uniform", (-1, 2)).pvalue > LEVEL
    assert stats.kstest(change[1] / 0.03, "uniform", (-1, 2)).pvalue > LEVEL


def test_crossing_a_pole_comes_down_the_other_side():
    moving = Simulation(planet(movement__amplitude=0.3, movement__azimuth_amplitude=0))
    ((before, after),) = frames(moving, 1)
    opposite = (before.positions[:, :2] * after.positions[:, :2]).sum(axis=1) < 0
    # At each pole, a move crosses with chance (A − θ)/2A, and θ has the density 1/π.
    assert opposite.mean() == pytest.approx(0.3 / (2 * np.pi), abs=0.006)
    assert np.linalg.norm(after.positions - before.positions, axis=1).max() < 0.3


@pytest.mark.parametrize("amplitude", [0.01, 0.3, 3.14])
def test_nobody_is_ever_in_a_forbidden_zone_or_off_the_sphere(amplitude):
    zones = [
        {"latitude": 90, "longitude": 0, "radius": 12},
        {"latitude": -5, "longitude": 180, "radius": 50},
    ]
    busy = planet(
        population__size=4000,
        forbidden_zones=zones,
        movement__amplitude=amplitude,
        movement__long_distance_probability=0.05,
        births__enabled=True,
        births__maturity=2,
        births__radius=0.5,
    )
    for _, frame in frames(Simulation(busy), 40):
        np.testing.assert_allclose(np.linalg.norm(frame.positions, axis=1), 1, atol=2e-6)
        for zone in zones:
            assert degrees_from(frame.positions, zone).min() > zone["radius"] - 1e-4


def test_a_planet_without_room_is_refused():
    with pytest.raises(InputError, match="no room to live"):
        run(planet(forbidden_zones=[{"radius": 180}]))


def test_outbreak_regions_infect_those_inside():
    regions = [
        {"latitude": 85, "longitude": 10, "radius": 10},
        {"latitude": -30, "longitude": -175, "radius": 40, "share": 0.5},
    ]
    frame = Simulation(planet(population__infected=0, outbreaks=regions)).frame()
    first, second = (degrees_from(frame.positions, each) < each["radius"] for each in regions)
    ill = frame.states == State.INFECTIOUS
    assert ill[first].all() and not ill[~(first | second)].any()
    assert ill[second].mean() == pytest.approx(0.5, abs=0.045)


def on_land(latitude, longitude):
    rows, columns = earth.land().shape
    row, column = (90 - latitude) / 180 * rows, (longitude + 180) / 360 * columns
    return earth.land()[np.int64(row).clip(0, rows - 1), np.int64(column) % columns] == 1


def test_the_earth_has_its_land_where_it_belongs():
    sahara, siberia, south_pole, pacific, north_pole = on_land(
        np.array([23, 62, -89, 0, 89]), np.array([10, 100, 0, -150, 0])
    )
    assert sahara and siberia and south_pole and not (pacific or north_pole)
    weights = np.cos(np.radians(np.linspace(90, -90, len(earth.land()))))
    assert np.average(earth.land().mean(axis=1), weights=weights) == pytest.approx(0.29, abs=0.005)


def test_on_earth_people_stay_on_land_and_some_travel_far():
    journeys = 0
    for before, after in frames(Simulation(scenario("earth")), 30):
        latitude, longitude = degrees(after.positions)
        # A position has 24 bits, so one on the very coast may be read on either side of it.
        hairs = [(north, east) for north in (-1e-4, 1e-4) for east in (-1e-4, 1e-4)]
        assert np.any([on_land(latitude + n, longitude + e) for n, e in hairs], axis=0).all()
        journeys += (np.linalg.norm(after.positions - before.positions, axis=1) > 0.01).sum()
    assert journeys == pytest.approx(30 * 20_000 * 0.002, rel=0.12)
