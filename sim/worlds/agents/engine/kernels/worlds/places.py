"""The countries and regions to which policies are limited, and trips across their borders."""

from typing import Any

import numpy as np
from numpy import float32, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import inlined, part
from sim.engine.kernels.randomness import Decision, stream_key, uniform
from sim.scenario.model import Scenario
from sim.worlds.agents import earth
from sim.worlds.agents.derived import is_local
from sim.worlds.agents.engine.kernels.compliance import policies_with_streams
from sim.worlds.agents.engine.kernels.worlds.geography import caps
from sim.worlds.agents.keys.policies import effects_of

Spot = tuple[float32, float32, float32, uint8]
"""A grid point, and the country that it is in."""

_PLACE = np.dtype(
    [
        ("bit", "i8"),
        ("is_local", "i8"),
        ("countries", "u1", 256),  # 1 for those that it names
        ("cap", "f8", 4),  # as `caps` gives it; with a radius below 0 if there is no region
        ("travel", "f8"),
        ("compliance", "f8"),
        ("stream", "i8"),
    ]
)


def places_of(scenario: Scenario) -> NDArray[Any]:
    """A row for each policy that is local, or cuts travel."""
    regions = dict(
        zip((each.name for each in scenario.regions), caps(scenario.regions), strict=True)
    )
    rows = []
    for policy, bit, stream in policies_with_streams(scenario):
        local, travel = is_local(scenario, policy), effects_of(policy).travel
        named = np.zeros(256, uint8)
        named[[earth.country_numbers()[code] for code in policy.countries]] = 1
        cap = regions.get(policy.region, (0, 0, 0, -1))
        if local or travel != 1:
            rows.append((bit, local, named, cap, travel, policy.compliance, stream))
    return np.array(rows, _PLACE)


@inlined
def _in_region(place: Any, spot: Spot) -> bool:
    dx, dy, dz = spot[0] - place.cap[0], spot[1] - place.cap[1], spot[2] - place.cap[2]
    return bool(dx * dx + dy * dy + dz * dz <= place.cap[3])


@inlined
def policies_at(places: NDArray[Any], spot: Spot) -> int:
    """The bits of the local policies that cover those who live somewhere."""
    bits = 0
    for place in places:
        bits |= place.bit * (place.countries[spot[3]] != 0 or _in_region(place, spot))
    return bits


@part
def is_cancelled(
    places: NDArray[Any],
    in_force: int,
    random_key: uint64,
    step: int,
    agent: uint32,
    start: Spot,
    end: Spot,
) -> bool:
    """Whether a policy stops a trip. Each named country closes its own border."""
    kept = 1.0
    for place in places:
        named = (place.countries[start[3]] | place.countries[end[3]]) != 0
        crosses = (named and start[3] != end[3]) or _in_region(place, start) != _in_region(
            place, end
        )
        own = uniform(stream_key(random_key, Decision.COMPLIANCE.value, place.stream), agent)
        if in_force & place.bit and (crosses or not place.is_local) and own < place.compliance:
            kept *= place.travel
    return bool(uniform(stream_key(random_key, Decision.TRIP_CANCELLED.value, step), agent) >= kept)
