"""The engine against independent implementations that take short steps."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

from sim import run
from sim.engine.kernels.randomness import Decision
from sim.worlds.building.engine.tables import Route
from tests import plain_building as plain
from tests.sim.building.buildings import all_cases, random_building


def threshold(scenario, replicate, group, rank):
    key = 0
    for value in (scenario.run.seed, replicate, Decision.THRESHOLD, 0, group << 16 | rank):
        key = (key + (value + 1) * 0x9E3779B97F4A7C15) % 2**64
        key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        key = (key ^ key >> 27) * 0x94D049BB133111EB % 2**64
        key ^= key >> 31
    return -math.log(((key >> 12) + 0.5) / 2**52)


def doses(scenario, cases):
    """What each has breathed in when they catch it, or by the end, from the run's sources."""
    people = [(group, rank) for group in scenario.groups for rank in range(group.size)]
    spots, end = plain.spots_of(scenario), 24 * scenario.run.duration
    own = np.full((4, len(people)), np.inf)
    own[:, cases["person"]] = [cases[n] for n in ("infected", "infectious", "isolated", "over")]
    emission = np.zeros(len(people))
    emission[cases["person"]] = cases["emission"]
    masks, windows, closure = ((24 * p.start, 24 * p.end) for p in scenario.policies)
    times = np.union1d(np.arange(0, end + 0.1, 0.25), [*own[own < end], *masks, *windows, *closure])
    air, total, seen = np.zeros(len(scenario.rooms)), np.zeros(len(people)), {}
    for since, until in pairwise(times):
        hour = (since + until) / 2
        if (quarter := int(hour * 4) % 672) not in seen:
            places = [plain.place_of(group, rank, hour) for group, rank in people]
            points = np.array(
                [spots.get((n, place), (0, 0)) for n, (place, _) in enumerate(places)]
            )
            rooms = np.array([plain.room_at(scenario, *point) for point in points])
            there = np.array([place != "away" for place, _ in places])
            activities = np.array([plain.ACTIVITIES[entry.activity] for _, entry in places]).T
            seen[quarter] = (
                rooms,
                there,
                activities,
                plain.closeness(scenario, points, rooms, there),
            )
        rooms, there, (out, breath, masked), near = seen[quarter]
        there = there & ~((rooms == 0) & (closure[0] <= hour < closure[1]))
        masked = masked * (masks[0] <= hour < masks[1])
        rates = emission * out * (1 - 0.65 * masked) * there
        rates *= (own[1] <= hour) & (hour < np.minimum(own[2], own[3]))
        matrix, volumes = plain.air_matrix(scenario, 5 * (windows[0] <= hour < windows[1]))
        inside = 1.0 * (rooms[:, None] == range(air.size))
        steady = np.linalg.solve(matrix, rates @ inside / volumes)
        later = steady + expm(-matrix * (until - since)) @ (air - steady)
        exposure = steady * (until - since) + np.linalg.solve(matrix, air - later)
        breathed = inside @ exposure + rates @ near * (until - since)
        total += breath * (1 - 0.52 * masked) * there * (hour < own[0]) * breathed
        air = later
    return total


@pytest.mark.parametrize("seed", range(8))
def test_people_catch_it_exactly_when_their_dose_reaches_their_threshold(seed):
    policies = [
        {"kind": "masks", "worn": 1, "start": 3.3, "end": 5.1},
        {"kind": "ventilation", "air_changes": 5, "start": 4.45, "end": 7.6},
        {"kind": "closure", "room": "R0", "start": 6.52, "end": 8.4},
    ]
    scenario = random_building(seed, policies=policies, run__duration=10, disease__emission=1.5)
    if seed % 2:  # the first room and the last get air from one handler
        handler = {"name": "Unit", "outdoor_share": 0.1 * seed, "filter": 0.2}
        changes = {"air_handlers": [handler]}
        for number, flow in ((1, 40), (len(scenario.rooms), 90)):
            changes |= {f"rooms.{number}.air_handler": "Unit", f"rooms.{number}.supply": flow}
        scenario = scenario.with_values(changes)
    every = all_cases(scenario, 30)
    replicate = int(np.argsort(np.bincount(every["run"]), kind="stable")[22])
    cases = every[every["run"] == replicate]
    people = [(n, rank) for n, group in enumerate(scenario.groups) for rank in range(group.size)]
    shares = doses(scenario, cases) / [threshold(scenario, replicate, *each) for each in people]
    caught = cases["person"][cases["route"] != Route.FIRST_CASE]
    assert caught.size >= 2
    assert shares[caught] == pytest.approx(1, rel=1e-6)
    assert (np.delete(shares, cases["person"]) < 1).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_outbreaks_are_distributed_like_those_of_a_plain_implementation(seed):
    scenario = random_building(100 + seed, run__replicates=20_000)
    ours, theirs = (
        run(scenario).runs.ensemble.outcome("new_cases"),
        plain.new_cases(scenario, 3000, seed),
    )
    assert 0.5 < ours.mean() < scenario.population.size - 1.5
    assert stats.ttest_ind(ours, theirs, equal_var=False).pvalue > 0.001
    assert stats.ks_2samp(ours, theirs).pvalue > 0.001
