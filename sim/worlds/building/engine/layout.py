"""All that follows from a building's plan and weeks. A change of air or disease leaves it alone."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.geometry import floors_of, layout_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import DAYS_PER_WEEK
from sim.worlds.building.derived import handlers_of
from sim.worlds.building.engine.seats import Points, neighbours_of, seating_of
from sim.worlds.building.engine.tables import MARK, STAY, Rows, starts_of
from sim.worlds.building.engine.timetable import ACTIVITY_NUMBERS, Timetable, lives_in, timetable_of

_INTO_THE_ROOM = 0.05  # metres from a door, to tell what is on each side of it


@dataclass(frozen=True, eq=False)
class Layout:
    timetable: Timetable
    stays: Rows
    weekdays: NDArray[np.int32]
    """Of each stay."""
    points: Points
    """Of each seat."""
    beds: NDArray[np.intp]
    """For each who lives in, a stay in their bed."""
    doors: NDArray[np.int32]
    """The rooms on the two sides of each door. A door on no wall is outdoors on both."""
    air_zones: NDArray[np.int32]
    """The air zone of each room."""
    indexes: dict[str, Any]
    """The fields of `Building` that find stays, marks, seats and rooms."""

    @cached_property
    def usual_points(self) -> Points:
        """For each person, the seat of their longest stay."""
        stays = self.stays[self.stays["seat"] >= 0]
        points = np.zeros((self.timetable.groups.size, 2))
        stays = stays[np.argsort(stays["end"] - stays["start"], kind="stable")]
        points[stays["person"]] = self.points[stays["seat"]]
        return points

    @cached_property
    def main_rooms(self) -> NDArray[np.int64]:
        """For each person, the room in which they spend the most hours; outdoors counts as one."""
        stays, count = self.stays[self.stays["seat"] >= 0], self.air_zones.size + 1
        pairs, rows = np.unique(stays["person"] * count + stays["room"], return_inverse=True)
        pairs = pairs[np.argsort(np.bincount(rows, stays["end"] - stays["start"]), kind="stable")]
        rooms = np.full(self.timetable.groups.size, -1)
        rooms[pairs // count] = pairs % count
        return rooms


class _Plan:
    """A scenario that equals any other with the same layout."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._key = (
            tuple((each.name, each.outline) for each in (*scenario.rooms, *scenario.zones)),
            len(scenario.rooms),
            scenario.walls,
            tuple(handlers_of(scenario).tolist()),
            tuple((each.x, each.y, each.width, bool(each.airflow)) for each in scenario.doors),
            tuple((each.size, each.stay_minutes, each.schedule) for each in scenario.groups),
            tuple((each.waits_in, each.wait_minutes) for each in scenario.groups),
            scenario.disease.near_range,
        )

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Plan) and self._key == other._key


def building_layout(scenario: Scenario) -> Layout:
    return _layout(_Plan(scenario))


@lru_cache(maxsize=8)
def _layout(plan: _Plan) -> Layout:
    scenario = plan.scenario
    floors, outdoors = floors_of(scenario), len(scenario.rooms)
    places = {each.name: number for number, each in enumerate((*scenario.rooms, *scenario.zones))}
    table = timetable_of(scenario.groups, places)
    beds = _beds(scenario, table)
    shapes = [*floors.shapes, *(shapely.box(*each.edges) for each in scenario.zones)]
    seats, points = seating_of(table.stays, shapes, beds)
    seat_rooms, doors = floors.rooms_at(points), _rooms_beside_doors(scenario)
    zones = _air_zones(
        handlers_of(scenario), doors[[bool(each.airflow) for each in scenario.doors]]
    )

    stays, weekdays = np.zeros(seats.size, STAY), table.stays["start"] // HOURS_PER_DAY
    for name in ("person", "activity", "arrives"):
        stays[name] = table.stays[name]
    for name in ("start", "end"):
        stays[name] = np.round(table.stays[name] - weekdays * HOURS_PER_DAY, 9)
    stays["seat"], stays["room"] = seats, np.append(seat_rooms, outdoors)[seats]
    weekdays, people = weekdays.astype(np.int32), table.groups.size
    own_day, seated = weekdays * people + stays["person"], seats >= 0
    hours = np.bincount(own_day, (stays["end"] - stays["start"]) * seated)
    stays["day_share"][seated] = 1 / hours[own_day[seated]]

    users = np.unique(
        (weekdays * len(points) + seats)[seated] * np.int64(people) + stays["person"][seated]
    )
    near = neighbours_of(
        points, seat_rooms, outdoors, layout_of(scenario).walls, scenario.disease.near_range
    )
    indexes = {
        **_by_air_zone(stays, weekdays, zones),
        "stays_of": starts_of(own_day, DAYS_PER_WEEK * people),
        "open_hours": _open_hours(stays, weekdays),
        "seat_users": (users % people).astype(np.int32),
        "users_of_seat": starts_of(users // people, DAYS_PER_WEEK * len(points)),
        "neighbours": near[0],
        "neighbours_of": near[1],
        "room_seats": np.argsort(seat_rooms, kind="stable").astype(np.int32),
        "seats_in_room": starts_of(seat_rooms[seat_rooms < outdoors], outdoors + 1),
        "zone_rooms": np.argsort(zones, kind="stable").astype(np.int32),
        "rooms_in_zone": starts_of(zones, int(zones.max()) + 1),
    }
    return Layout(table, stays, weekdays, points, beds, doors, zones, indexes)


def _open_hours(stays: Rows, weekdays: NDArray[np.int32]) -> Floats:
    days = (stays[weekdays == day] for day in range(DAYS_PER_WEEK))
    return np.array(
        [(n["start"].min(initial=HOURS_PER_DAY), n["end"].max(initial=0)) for n in days]
    )


def _beds(scenario: Scenario, table: Timetable) -> NDArray[np.intp]:
    """Each resident's longest sleep."""
    stays, resident = table.stays, np.array([lives_in(each) for each in scenario.groups])
    asleep = (stays["activity"] == ACTIVITY_NUMBERS["sleeping"]) & (stays["place"] >= 0)
    sleeps = np.flatnonzero(asleep & resident[table.groups[stays["person"]]])
    sleeps = sleeps[np.argsort((stays["start"] - stays["end"])[sleeps], kind="stable")]
    return sleeps[np.unique(stays["person"][sleeps], return_index=True)[1]]


def _rooms_beside_doors(scenario: Scenario) -> NDArray[np.int32]:
    openings = layout_of(scenario).openings
    sides = np.full((len(openings), 2), len(scenario.rooms), np.int32)
    along = openings[:, 2:] - openings[:, :2]
    cut = np.linalg.norm(along, axis=1) > 0
    middles = (openings[cut, :2] + openings[cut, 2:]) / 2
    across = along[cut, ::-1] * (1, -1) / np.linalg.norm(along[cut], axis=1, keepdims=True)
    # A door goes through all walls within a quarter of its width, so two rooms need not touch.
    widths = np.array([each.width for each in scenario.doors])[cut, np.newaxis]
    for side, way in enumerate((across, -across)):
        near, far = (
            floors_of(scenario).rooms_at(middles + way * reach)
            for reach in (_INTO_THE_ROOM, _INTO_THE_ROOM + widths / 2)
        )
        sides[cut, side] = np.where(near < len(scenario.rooms), near, far)
    return sides


def _air_zones(handlers: NDArray[np.int64], doors: NDArray[np.int32]) -> NDArray[np.int32]:
    rooms = handlers.size
    zones = np.where(handlers < 0, np.arange(rooms), rooms + handlers)
    for one, other in doors[(doors < rooms).all(axis=1)]:
        zones[zones == zones[other]] = zones[one]
    return np.unique(zones, return_inverse=True)[1].astype(np.int32)


def _by_air_zone(
    stays: Rows, weekdays: NDArray[np.int32], zones: NDArray[np.int32]
) -> dict[str, Any]:
    """It also gives the stays their marks."""
    count, indoors = int(zones.max()) + 1, np.flatnonzero(stays["room"] < zones.size)
    keys = weekdays[indoors] * count + zones[stays["room"][indoors]]
    times = np.concatenate((stays["start"][indoors], stays["end"][indoors]))
    all_keys, rooms = np.tile(keys, 2), np.tile(stays["room"][indoors], 2)
    order = np.lexsort((rooms, times, all_keys))
    is_new = np.any([np.diff(each[order], prepend=-1) for each in (rooms, times, all_keys)], axis=0)
    numbers = np.empty(order.size, np.int32)
    numbers[order] = is_new.cumsum() - 1
    stays["start_mark"][indoors], stays["end_mark"][indoors] = numbers.reshape(2, -1)
    marks = np.zeros(is_new.sum(), MARK)
    marks["room"], marks["time"] = rooms[order[is_new]], times[order[is_new]]
    return {
        "zone_stays": indoors[np.argsort(keys, kind="stable")].astype(np.int32),
        "stays_in_zone": starts_of(keys, DAYS_PER_WEEK * count),
        "marks": marks,
        "marks_in_zone": starts_of(all_keys[order[is_new]], DAYS_PER_WEEK * count),
    }


def fullest(layout: Layout, where: NDArray[Any], count: int) -> NDArray[np.int64]:
    """The most people at once in each of `count` places, from the place of each stay."""
    planned, inside = layout.timetable.stays, (where >= 0) & (where < count)
    places = np.tile(where[inside], 2)
    changes = np.repeat([-1, 1], inside.sum())
    order = np.lexsort((np.concatenate((planned["end"][inside], planned["start"][inside])), places))
    most = np.zeros(count, np.int64)
    np.maximum.at(most, places[order], changes[order].cumsum())
    return most
