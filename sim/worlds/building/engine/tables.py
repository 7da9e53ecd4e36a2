"""The tables that describe a building to its kernel, and those that the kernel fills in.

Times are in hours: from the run's start or, in a stay or a mark, from the day's midnight. A set
of policies is a number with a bit for each. An air zone is some rooms that share air, through
doors or an air handler.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.parameters.diseases import SAMPLED

Rows = NDArray[Any]
"""An array of one of the record types below."""
Starts = NDArray[np.int32]
"""For each key, where its rows start in another array; and last, where they all end."""


def record(*, whole: str = "", wide: str = "", real: str = "") -> np.dtype[Any]:
    """A record type, from the names of its 32-bit, its 64-bit and its floating-point fields."""
    kinds = (real, np.float64), (wide, np.int64), (whole, np.int32)
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def starts_of(keys: NDArray[Any], count: int) -> Starts:
    """From the key of each row, which need not be sorted yet."""
    return np.concatenate(([0], np.bincount(keys, minlength=count).cumsum())).astype(np.int32)


class Route(IntEnum):
    """How a row of cases came about."""

    FIRST_CASE = 0
    OUTSIDE = 1
    """A member caught it elsewhere."""
    CAME_INFECTIOUS = 2
    """A visitor brought it along."""
    ROOM_AIR = 3
    CLOSE_RANGE = 4
    VACCINE = 5
    """No case: the row only tells when somebody became immune."""


class Scope(IntEnum):
    """Whom a quarantine takes."""

    GROUP = 0
    CLOSE = 1
    ROOM = 2


PERSON = record(
    whole="group rank bed_room bed_seat main_room weekday always_in lives_here is_child "
    "is_protected",
    wide="identity policies",
    real="arrival susceptibility infectiousness fatality",
)
"""The members come first. Then each weekday has a row for each visitor, which is used again every
week. `identity` picks the random numbers, and `policies` are those that are meant for them.
They spend most hours in their `main_room`."""

STAY = record(
    whole="person room seat activity start_mark end_mark arrives", real="start end day_share"
)
"""It ends by midnight. The room after the last is outdoors. A stay without a seat (−1) is the time
away of somebody who lives in. `day_share` is the share of that day's attendance in an hour."""

MARK = record(whole="room", real="time")
"""A time at which somebody comes into a room or leaves it."""

NEIGHBOUR = record(whole="seat", real="weight")
"""`weight` is the concentration that is added there for each quantum an hour."""

ACTIVITY = record(whole="masked", real="emission breathing talk")
ROOM = record(whole="air_zone rank", wide="shape policies", real="volume")
"""`rank` is its place in its air zone, and `shape` is where its row starts in `Building.shapes`."""

POLICY = record(
    whole="kind start_cases cohorts scope spares_immune",
    wide="stream",
    real="start end lapses_after compliance inward outward worn every sensitivity specificity "
    "delay length efficacy rollout protects_after",
)
"""`inward` and `outward` are the shares that a mask removes at best. Where `worn`, `sensitivity` or
`efficacy` is NaN, the run's set of values has it."""

VALUE_SET = record(real=" ".join(SAMPLED))
"""One plausible set of a disease's values. Each run takes one."""

RULES = record(
    whole="members daily_visitors first_cases random_first_cases stage_shape sleeping quiet",
    wide="air masks bars rotas stay_home tests fallible_tests quarantines vaccines",
    real="hours latent infectious onset_share asymptomatic stay_home_share "
    "susceptible_share prevalence shortest_latent",
)
"""The sets of policies are those with each effect. A `stage_shape` of 0 is a fixed length."""

CASE = record(
    whole="run agent person route room seat infector dies",
    wide="through_ducts",  # so that a row has no padding, whose bytes would be left to chance
    real="infected infectious symptoms isolated over emission",
)
"""`infector` is another row of the table, or −1. What never happens has an infinite time.
`through_ducts` is set if the room's air had brought it from another room, by an air handler."""

RUN = record(whole="immune value_set", real="days_away days_off visits_lost")
"""The days away are the members'. `days_off` are the part of them that the protected have."""

SWITCH = record(whole="run", wide="active", real="time")
"""From this time on, these policies are in force."""

TRACE = record(whole="agent person room seat activity masked", real="start end quanta")
"""Where somebody really was; or, with an agent of −1, what was breathed out in a room."""


class Building(NamedTuple):
    rules: Rows
    """One row."""
    value_sets: Rows
    people: Rows
    first_case_candidates: NDArray[np.int32]
    activities: Rows
    stays: Rows
    stays_of: Starts
    """By weekday and person."""
    open_hours: Floats
    """For each weekday, when the first stay starts and the last one ends."""
    zone_stays: NDArray[np.int32]
    stays_in_zone: Starts
    """Into `zone_stays`, by weekday and air zone."""
    marks: Rows
    marks_in_zone: Starts
    """By weekday and air zone. Its marks are in the order of time."""
    seat_users: NDArray[np.int32]
    users_of_seat: Starts
    """By weekday and seat."""
    neighbours: Rows
    neighbours_of: Starts
    room_seats: NDArray[np.int32]
    seats_in_room: Starts
    """Into `room_seats`. Those outdoors are left out."""
    rooms: Rows
    zone_rooms: NDArray[np.int32]
    rooms_in_zone: Starts
    """An air zone has as many modes as rooms, so this also tells where its modes start."""
    regimes: NDArray[np.int64]
    """The sets of policies on air that can be in force together."""
    rates: Floats
    """For each regime, the rate at which each mode decays."""
    shapes: Floats
    reaches: Floats
    """Laid out like `shapes`: the steady concentration in a room from a unit source in each."""
    unducted_reaches: Floats
    """The part of each that has not been through an air handler."""
    policies: Rows
    open_days: NDArray[np.int32]
    """For each group, on how many days it has come before each weekday, and in all the week."""
