from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim import InputError, Simulation, State, load_scenario, save_scenario
from sim.scenario.derived import hours_per_step
from sim.scenario.edits.removal import removing
from sim.scenario.edits.reshaping import reshaping
from sim.scenario.geometry import layout_of, places_in, sides_of
from tests.helpers import finished, frames, scenario

pytestmark = pytest.mark.slow

ROOM = {"name": "Room", "x": 10, "y": 10, "width": 20, "height": 20}
coordinate = st.integers(0, 40) | st.floats(0, 40, width=32)
some_walls = st.lists(
    st.fixed_dictionaries(dict.fromkeys(("x1", "y1", "x2", "y2"), coordinate)),
    min_size=1,
    max_size=12,
)


def building(**values):
    usual = {"world__width": 40, "world__height": 40, "world__boundary": "walls"}
    return scenario(**{**usual, "population__size": 150, "run__duration": 300, **values})


def side(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def crosses(starts, ends, walls):
    """Whether each line has a wall properly across it. Near misses are settled in fractions."""
    found = np.zeros(len(starts), bool)
    p, q = starts.astype(float).T, ends.astype(float).T
    for a, b in walls.reshape(-1, 2, 2):
        near = (side(a, b, p) * side(a, b, q) <= 1e-6) & (side(p, q, a) * side(p, q, b) <= 1e-6)
        for line in np.flatnonzero(near):
            e, f, g, h = ([*map(Fraction, point)] for point in (a, b, p[:, line], q[:, line]))
            found[line] |= side(e, f, g) * side(e, f, h) < 0 and side(g, h, e) * side(g, h, f) < 0
    return found


def inside(positions, box):
    left, lower, right, upper = box.edges
    return ((positions >= (left, lower)) & (positions <= (right, upper))).all(axis=1)


@settings(max_examples=30)
@given(
    some_walls, st.sampled_from([0.01, 1, 7, 500]), st.sampled_from([0, 0.3]), st.integers(0, 99)
)
def test_nobody_crosses_a_wall_at_any_step_length(walls, step, far, seed):
    played = building(
        walls=walls,
        rooms=[ROOM],
        doors=[{"x": 10, "y": 20, "width": 3}],
        forbidden_areas=[{"x": 32, "y": 2, "width": 5, "height": 30}],
        movement__step=step,
        movement__probability=1,
        movement__probability_spread=0,
        movement__long_distance_probability=far,
        disease__radius=0.01,
        run__seed=seed,
    )
    barriers, moves = np.vstack((layout_of(played).walls, sides_of(played.forbidden_areas))), 0
    for before, after in frames(Simulation(played), 25):
        moved = (before.positions != after.positions).any(axis=1)
        assert not crosses(before.positions[moved], after.positions[moved], barriers).any()
        assert not inside(after.positions, played.forbidden_areas[0]).any()
        moves += moved.sum()
    assert moves


@settings(max_examples=25)
@given(some_walls, st.sampled_from([1, 4, 15, 100]), st.integers(0, 99))
def test_contacts_with_walls_equal_brute_force(walls, radius, seed):
    played = building(
        walls=walls,
        population__size=80,
        population__infected=5,
        disease__radius=radius,
        disease__probability=1,
        disease__probability_spread=0,
        movement__probability=0,
        movement__probability_spread=0,
        run__seed=seed,
    )
    for before, after in frames(Simulation(played), 4):
        places = before.positions.astype(float)
        well, ill = (
            np.flatnonzero(before.states == s) for s in (State.SUSCEPTIBLE, State.INFECTIOUS)
        )
        for agent in well:
            away = np.linalg.norm(places[ill] - places[agent], axis=1)
            here = np.tile(places[agent], (len(ill), 1))
            away[(away > radius) | crosses(places[ill], here, layout_of(played).walls)] = np.inf
            assert after.infectors[agent] == (ill[away.argmin()] if away.min() < np.inf else -1)


@pytest.mark.parametrize("far", [0, 0.2])
def test_a_sealed_room_keeps_the_disease_out_and_a_door_lets_it_in(far):
    sealed = building(
        rooms=[ROOM],
        population__seed_position=[3, 3],
        disease__radius=9,
        movement__long_distance_probability=far,
        run__duration=100_000,
    )
    for played, reached in (
        (sealed, False),
        (sealed.with_values({"doors": [{"x": 10, "y": 20, "width": 2}]}), True),
    ):
        within = inside(Simulation(played).frame().positions, played.rooms[0])
        run = finished(played)
        infected = run.frame().states == State.INFECTIOUS
        assert within.sum() > 20 and infected[~within].all()
        assert (infected[within] == reached).all()
        assert not run.curves().unfinished


def test_a_zone_scales_transmission_and_mobility():
    zone = {"x": 0, "y": 0, "width": 20, "height": 40, "transmission": 0.25, "mobility": 0.5}
    played = building(
        zones=[zone],
        population__size=40_000,
        disease__radius=100,
        disease__probability=0.4,
        disease__probability_spread=0,
        movement__probability=0.6,
        movement__probability_spread=0,
        movement__step=0.001,
    )
    before, after = next(frames(Simulation(played), 1))
    within = before.positions[:, 0] < 20
    caught, moved = (
        after.states == State.INFECTIOUS,
        (before.positions != after.positions).any(axis=1),
    )
    shares = [each[where].mean() for each in (caught, moved) for where in (within, ~within)]
    assert shares == pytest.approx([0.1, 0.4, 0.3, 0.6], abs=0.015)


def test_groups_keep_their_schedules_through_the_doors():
    played = load_scenario("office")
    places, walls, checked = places_in(played), layout_of(played).walls, 0
    expected = {
        9.9: ("Desks A", "Desks B"),
        12.7: ("Canteen", "Canteen"),
        15.5: ("Desks A", "Meeting room"),
        23: ("Home", "Home"),
    }
    for before, after in frames(Simulation(played), 480):
        assert not crosses(before.positions, after.positions, walls).any()
        hour = (played.run.start_hour + after.step * hours_per_step(played) + 1e-9) % 24
        for group, name in enumerate(expected.get(round(hour, 1), ())):
            assert inside(after.positions[after.groups == group], places[name]).mean() >= 0.95
            checked += 1
    assert checked == 16


def test_the_risk_on_the_way_spares_walkers_alone():
    played = scenario("office", movement__walking_transmission=0, disease__probability=0.05)
    run = Simulation(played, trace=True)
    run.advance(3000)
    spots = run.infections().places[2:]
    at_a_place = sum(
        inside(spots, box) for name, box in places_in(played).items() if name != "Office"
    )
    assert len(spots) > 50 and at_a_place.all()


@pytest.mark.parametrize(
    ("values", "words", "spot"),
    [
        ({"forbidden_areas": [{"width": 40, "height": 40}]}, "no free space", (20, 20)),
        (
            {"forbidden_areas": [{}], "population__seed_position": [3, 4]},
            "inside forbidden area 1",
            (3, 4),
        ),
        (
            {
                "rooms": [ROOM],
                "zones": [{"name": "Hall", "width": 5, "height": 5}],
                "run__time_unit": "minutes",
                "groups": [{"size": 150, "start": "Hall", "schedule": [{"place": "Room"}]}],
            },
            "Room",
            (20, 20),
        ),
        ({"walls": [{"x2": 50}]}, "outside the 40 × 40 facility", (50, 10)),
    ],
)
def test_an_impossible_plan_gets_a_message_that_points_at_the_spot(values, words, spot):
    with pytest.raises(InputError, match=words) as refusal:
        Simulation(building(**values))
    assert refusal.value.spot == spot
    assert f"{spot[0]}, {spot[1]}" in str(refusal.value)


def test_doors_go_with_their_room_unless_they_are_shared():
    played = building(
        rooms=[ROOM, {**ROOM, "name": "Next", "x": 30, "width": 10}],
        doors=[{"x": 15, "y": 10}, {"x": 30, "y": 20}],
    )
    moved = played.with_values(reshaping(played, "rooms.1", {"x": 2.0, "y": 1.0}))
    assert [(door.x, door.y) for door in moved.doors] == [(7, 1), (30, 20)]
    assert removing(played, "rooms.1").scenario.doors == played.doors[1:]


def test_a_plan_is_saved_whole(tmp_path):
    played = load_scenario("care-home")
    save_scenario(played, tmp_path / "plan.toml")
    assert load_scenario(tmp_path / "plan.toml") == played
