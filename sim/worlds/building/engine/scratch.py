"""What the kernel works on while it does runs, and the room that it is given for that."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.parameters.week import DAYS_PER_WEEK
from sim.worlds.building.engine.tables import CASE, RUN, SWITCH, TRACE, Building, Rows, record

_CLOCK = record(
    whole="run day weekday regime known next_trigger full events changes pieces contacts "
    "candidates sources kept diverted airy cases switches traced solved_zone value_set",
    wide="key window active emissions first_emission knots",
    real="now until midnight next_switch last_known solved_time trace_from trace_until "
    "days_away days_off visits_lost",
)
"""The present window is from `now` to `until`, and `window` numbers it. Most whole numbers count
the rows in use of the table of the same name. `full` is set when a table has run out of room."""

_PERSON = record(
    whole="agent day case immune known is_kept first_piece last_piece",
    wide="identity complies bound listed diverted exposed last_contact",
    real="dose_left latent outside vaccinated missed",
)
"""`dose_left` is infinite for all who cannot catch it. Of the policies that they comply with, those
in `bound` bind them today. `listed`, `diverted` and `exposed` are the windows in which their pieces
were listed, they were off their timetable, and they got their last contact."""

_EVENT = record(whole="kind who", real="time value")
_PIECE = record(
    whole="room seat activity start_mark end_mark arrives masked",
    real="start end intake output talk",
)
"""The part of a stay that really takes place in the window. It may be in bed instead. `talk` is
like `output`, for what is breathed out at a companion."""

_POLICY = record(whole="known_before", real="started")
"""The cases that were known before the present outbreak do not count towards starting it."""

_CONTACT = record(whole="source earlier", real="start end rate")
_EMISSION = record(whole="source room", wide="earlier earlier_here", real="start end rate")
"""It is linked to the one before it in its air zone, and in its room."""

_ROOM = record(wide="last_emission", real="emitted taken_in")
"""`emitted` is the rate of its sources, and `taken_in` that which `Scratch.inputs` stands for."""

_ZONE = record(whole="airy knots", wide="last_emission first_knot")


EARLIER_FROM, EARLIER_UNTIL, AWAY_FROM, AWAY_UNTIL, FOREVER = range(1, 6)
"""The columns of `absences`."""


class Scratch(NamedTuple):
    clock: Rows
    """One row."""
    people: Rows
    absences: Floats
    """For each person: −∞, the start and end of their last two times of being kept away, and ∞."""
    next_tests: Floats
    events: Rows
    changes: Rows
    """Like `events` a heap; of the sources of one air zone."""
    pieces: Rows
    contacts: Rows
    emissions: Rows
    """A ring that keeps the latest, to tell whose air somebody breathed."""
    candidates: NDArray[np.int32]
    """Those who may have caught it in this window."""
    sources: NDArray[np.int32]
    kept: NDArray[np.int32]
    diverted: NDArray[np.int32]
    air_zones: Rows
    airy: NDArray[np.int32]
    """The air zones that have quanta in their air."""
    rooms: Rows
    modes: Floats
    inputs: Floats
    """Of the modes, at the last knot. Most sources go on from one window into the next."""
    recent: Floats
    """For each room, in the order of the modes: a bound on what its sources still amount to."""
    knots: Floats
    """One for each change of an air zone's sources. kernels/air.py tells how they are packed."""
    solved: Floats
    """The modes and their integrals, for the air zone and time that were last asked for."""
    sums: Floats
    """Space for the parts of a long sum."""
    exposures: Floats
    """At each mark, the integral of the room's concentration since the window began."""
    latest: Floats
    """For each room, that at the window's end."""
    cases: Rows
    runs: Rows
    switches: Rows
    policies: Rows
    trace: Rows


def scratch_for(building: Building, runs: int, room: int, traced_days: int = 0) -> Scratch:
    """`room` multiplies the size of the tables whose need cannot be told in advance."""
    people, zones = len(building.people), len(building.rooms_in_zone) - 1
    rooms, members = len(building.zone_rooms), int(building.rules["members"][0])
    stays = room * (len(building.stays) // DAYS_PER_WEEK + 64)

    def rows(count: int, kind: object) -> Rows:
        return np.zeros(count, kind)  # type: ignore[call-overload,no-any-return]

    return Scratch(
        clock=rows(1, _CLOCK),
        people=rows(people, _PERSON),
        absences=np.zeros((people, FOREVER + 1)),
        next_tests=np.zeros((len(building.policies), members)),
        events=rows(room * (4 * members + 64), _EVENT),
        changes=rows(6 * stays, _EVENT),
        pieces=rows(3 * stays, _PIECE),
        contacts=rows(8 * stays, _CONTACT),
        emissions=rows(8 * stays, _EMISSION),
        candidates=rows(2 * people, np.int32),
        sources=rows(2 * people, np.int32),
        kept=rows(people, np.int32),
        diverted=rows(people, np.int32),
        air_zones=_without_emissions(rows(zones, _ZONE)),
        airy=rows(zones, np.int32),
        rooms=_without_emissions(rows(rooms, _ROOM)),
        modes=np.zeros(rooms),
        inputs=np.zeros(rooms),
        recent=np.zeros(rooms),
        knots=np.zeros(room * 128 * (3 * rooms + zones)),
        solved=np.zeros(2 * rooms),
        sums=np.zeros(rooms),
        exposures=np.zeros(len(building.marks)),
        latest=np.zeros(rooms),
        cases=rows(room * (20_000 + 2 * people), CASE),
        runs=rows(runs, RUN),
        switches=rows(room * runs * (2 * len(building.policies) + 1), SWITCH),
        policies=rows(len(building.policies), _POLICY),
        trace=rows(4 * traced_days * stays, TRACE),
    )


def _without_emissions(places: Rows) -> Rows:
    places["last_emission"] = -1
    return places
