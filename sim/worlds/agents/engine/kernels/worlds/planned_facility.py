"""A facility with a floor plan. Every move is one straight line that touches no wall."""

import math
import zlib
from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np
from numpy import float32, float64, int64, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, implements, inlined, kernel, part
from sim.engine.kernels.randomness import Decision, nth, stream_key, uniform
from sim.errors import InputError, problem_with
from sim.scenario.derived import hours_per_step
from sim.scenario.geometry import places_in
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY, ROUNDING_HOURS
from sim.scenario.parameters.parameter import RANDOM
from sim.scenario.sections.groups import Group
from sim.scenario.sections.plan import Place
from sim.worlds.agents.engine.agents import NOBODY, NOT_REWOUND, ON_THE_WAY, Agents
from sim.worlds.agents.engine.kernels.agents import group_of, is_free
from sim.worlds.agents.engine.kernels.grid import Grid
from sim.worlds.agents.engine.kernels.listing import BATCH, list_marked
from sim.worlds.agents.engine.kernels.walls import Walls, blocked, may_be_blocked, walls_of
from sim.worlds.agents.engine.kernels.worlds import facility, interface
from sim.worlds.agents.engine.kernels.worlds.boxes import Boxes, boxes_of, in_box, point_in_box
from sim.worlds.agents.engine.kernels.worlds.facility import Facility, propose_moves, strays
from sim.worlds.agents.engine.kernels.worlds.floor import Zones, factor_at, zones_of
from sim.worlds.agents.engine.kernels.worlds.paths import Paths, destinations_of, way_in, waypoint
from sim.worlds.agents.engine.sealed_regions import region_numbers, sealed_regions

_ATTEMPTS_AT_A_SPOT = 5000


class DailyVisits(NamedTuple):
    start_hour: float
    hours_per_step: float
    hours: NDArray[float64]
    """When each group sets off, in order; filled up with infinity."""
    paths: NDArray[int64]
    """The path that it then takes, or NOBODY to roam."""
    homeward: NDArray[int64]
    """The path to where each group starts, or NOBODY if it has no schedule."""
    now: NDArray[int64]
    """Scratch: each group's path in this step."""


class PlannedFacility(NamedTuple):
    facility: Facility
    walls: Annotated[Walls, NOT_REWOUND]
    forbidden: Boxes
    zones: Zones
    paths: Annotated[Paths, NOT_REWOUND]
    timetable: DailyVisits
    walking_step: float
    boxes: Boxes
    """The place at the end of each path, then the one where each group starts."""
    spot_streams: NDArray[int64]
    """By each place's name, so that drawing another room leaves everybody's desk alone."""


def settle(
    scenario: Scenario, agents: Agents, random_key: uint64, check_cancel: Callable[[], None]
) -> tuple[PlannedFacility, Grid]:
    empty, grid = facility.settle(scenario, agents, random_key, check_cancel)
    walls, places = walls_of(scenario, for_moves=True), places_in(scenario)
    paths, names, path_of, homeward = destinations_of(scenario, walls)
    groups = scenario.groups or (Group(name="People"),)
    hours = np.full((len(groups), max(1, *(len(each.schedule) for each in groups))), np.inf)
    taken = np.full(hours.shape, NOBODY, int64)
    for number, group in enumerate(groups):
        for turn, (hour, _, place) in enumerate(group.day):
            hours[number, turn], taken[number, turn] = hour, path_of.get((number, place), NOBODY)
    floor = Place(name="the facility", width=scenario.world.width, height=scenario.world.height)
    boxes = [places.get(name, floor) for name in (*names, *(each.start for each in groups))]
    planned = PlannedFacility(
        facility=empty,
        walls=walls,
        forbidden=boxes_of(scenario.forbidden_areas),
        zones=zones_of(scenario, "mobility"),
        paths=paths,
        timetable=DailyVisits(
            start_hour=scenario.run.start_hour,
            hours_per_step=hours_per_step(scenario),
            hours=hours,
            paths=taken,
            homeward=np.array([homeward.get(n, NOBODY) for n in range(len(groups))], int64),
            now=taken.max(axis=1),
        ),
        walking_step=scenario.movement.walking_step,
        boxes=boxes_of(boxes),
        spot_streams=np.array(
            [NOBODY if each is floor else zlib.crc32(each.name.encode()) for each in boxes], int64
        ),
    )
    people = scenario.population
    placed = 0 if people.seed_position == RANDOM else people.infected
    if (slot := _scatter(planned, agents, random_key, placed)) != NOBODY:
        number = int(agents.group[slot]) if agents.group.size else 0
        raise _nowhere(scenario, groups[number], boxes[len(names) + number], slot < placed)
    if agents.region.size:
        agents.region[:] = region_numbers(sealed_regions(scenario), agents.x, agents.y)
    return planned, grid


def _nowhere(scenario: Scenario, group: Group, start: Place, first_case: bool) -> InputError:
    if first_case and (spot := scenario.population.seed_position) != RANDOM:
        problem = (
            f"From {spot[0]:g}, {spot[1]:g} the first cases cannot reach the places in the "
            f"schedule of {group.name}. Move them, or add a door."
        )
        return problem_with("population.seed_position", problem, spot)
    problem = (
        f"There is no free space for {group.name} to start in: forbidden areas cover all or nearly "
        f"all of {start.name}, around {start.middle[0]:g}, {start.middle[1]:g}. Shrink one."
    )
    return problem_with("forbidden_areas", problem, start.middle)


def positions(
    planned: PlannedFacility, agents: Agents, slots: NDArray[np.intp]
) -> NDArray[float32]:
    return facility.positions(planned.facility, agents, slots)


@part
def _may_stand(planned: PlannedFacility, path: int, x: float32, y: float32) -> bool:
    for area in range(len(planned.forbidden)):
        if in_box(planned.forbidden, area, x, y):
            return False
    if path != NOBODY:
        return way_in(planned.paths, planned.walls, path, x, y) != NOBODY
    return not blocked(planned.walls, x, y, x, y)


@part
def _own_spot(
    planned: PlannedFacility, box: int, path: int, random_key: uint64, agent: uint32
) -> tuple[bool, float32, float32]:
    """Whether there is room in a box, on a path if one is given; and an agent's spot there."""
    boxes, named = planned.boxes, planned.spot_streams[box]
    x = y = float32(0)
    for attempt in range(_ATTEMPTS_AT_A_SPOT):
        along_x = stream_key(random_key, Decision.START_X.value, attempt)
        along_y = stream_key(random_key, Decision.START_Y.value, attempt)
        if named != NOBODY:
            stream = stream_key(random_key, Decision.OWN_SPOT.value, named)
            along_x, along_y = nth(stream, 2 * attempt), nth(stream, 2 * attempt + 1)
        x, y = point_in_box(boxes, box, uniform(along_x, agent), uniform(along_y, agent))
        if _may_stand(planned, path, x, y):
            return True, x, y
    return False, x, y


@kernel
def _scatter(planned: PlannedFacility, agents: Agents, random_key: uint64, placed: int) -> int:
    """Place all but the first `placed`. Returns an agent for whom there is no place, or NOBODY."""
    for slot in range(agents.in_use[0]):
        group = group_of(agents, slot)
        path, start = planned.timetable.now[group], len(planned.paths.towards) + group
        if slot < placed:
            found = _may_stand(planned, path, agents.x[slot], agents.y[slot])
        else:
            found, x, y = _own_spot(planned, start, path, random_key, agents.id[slot])
            agents.x[slot], agents.y[slot] = x, y
        if not found:
            return slot
    return NOBODY


@inlined
def _read_the_clock(timetable: DailyVisits, step: int) -> None:
    hours = timetable.start_hour + (step - 1) * timetable.hours_per_step
    hour = (hours + ROUNDING_HOURS) % HOURS_PER_DAY
    for group in range(len(timetable.hours)):
        # Before the day's first visit, yesterday's last goes on.
        until = hour if timetable.hours[group, 0] <= hour else HOURS_PER_DAY
        for turn in range(timetable.hours.shape[1]):
            if timetable.hours[group, turn] <= until:
                timetable.now[group] = timetable.paths[group, turn]


@inlined
def _path_of(timetable: DailyVisits, agents: Agents, slot: int) -> int:
    paths = timetable.homeward if agents.sent_home[slot] else timetable.now
    return int(paths[agents.group[slot]])


@inlined
def _walk(
    planned: PlannedFacility, agents: Agents, slot: uint32, path: int, random_key: uint64
) -> None:
    found, spot_x, spot_y = _own_spot(planned, path, path, random_key, agents.id[slot])
    if not found:
        return
    x, y = agents.x[slot], agents.y[slot]
    to_x, to_y = waypoint(planned.paths, planned.walls, path, x, y, spot_x, spot_y)
    share = planned.walking_step / math.hypot(to_x - x, to_y - y)
    if share < 1:
        to_x, to_y = float32(x + share * (to_x - x)), float32(y + share * (to_y - y))
        if blocked(planned.walls, x, y, to_x, to_y):  # rounding has put a grazing line on a corner
            to_x, to_y = waypoint(planned.paths, planned.walls, path, x, y, spot_x, spot_y)
    agents.x[slot], agents.y[slot], agents.marked[slot] = to_x, to_y, True
    agents.settled[slot] = path if to_x == spot_x and to_y == spot_y else ON_THE_WAY
    if agents.home.size:  # whoever walks while sheltering is going home, and shelters there
        agents.home[slot, 0], agents.home[slot, 1] = to_x, to_y


@inlined
def _stop_at_walls(planned: PlannedFacility, agents: Agents, batch: NDArray[uint32]) -> None:
    """Take back those of the proposed moves that touch a wall."""
    xs, ys = planned.facility.batch_x, planned.facility.batch_y
    doubtful = planned.facility.batch_id
    count = uint64(0)
    for place in range(batch.size):
        x, y, doubtful[count] = agents.x[batch[place]], agents.y[batch[place]], place
        count += uint64(may_be_blocked(planned.walls, x, y, xs[place], ys[place]))
    for each in doubtful[:count]:
        x, y = agents.x[batch[each]], agents.y[batch[each]]
        if blocked(planned.walls, x, y, xs[each], ys[each]):
            xs[each], ys[each] = x, y


@implements(interface.move, PlannedFacility)
def _move(planned: PlannedFacility, agents: Agents, random_key: uint64, step: int) -> None:
    size, floor, zones = agents.in_use[0], planned.facility, planned.zones
    if zones.boxes.size:
        turn = stream_key(random_key, Decision.MOVE.value, step)
        for slot in range(size):
            draw, chance = uniform(turn, agents.id[slot]), agents.move_chance[slot]
            if draw < chance * zones.most and is_free(agents, slot):
                agents.marked[slot] = draw < chance * factor_at(
                    zones, agents.x[slot], agents.y[slot]
                )
    if agents.settled.size:
        _read_the_clock(planned.timetable, step)
        for slot in range(size):
            path = _path_of(planned.timetable, agents, slot)
            if agents.settled[slot] != path:
                agents.settled[slot] = NOBODY
                agents.marked[slot] &= path == NOBODY
    movers = list_marked(agents.marked, size, agents.listed)
    for start in range(0, movers, BATCH):
        batch = agents.listed[start : min(start + BATCH, movers)]
        propose_moves(floor, agents, batch, random_key, step)
        _stop_at_walls(planned, agents, batch)
        for place in range(batch.size):
            mover, x, y = batch[place], floor.batch_x[place], floor.batch_y[place]
            stopped = strays(floor, agents.home, mover, x, y)
            if agents.settled.size and agents.settled[mover] != NOBODY:
                stopped |= not in_box(planned.boxes, agents.settled[mover], x, y)
            if not stopped:
                agents.x[mover], agents.y[mover] = x, y
    for slot in range(min(size, agents.settled.size)):
        path = _path_of(planned.timetable, agents, slot)
        if agents.settled[slot] != path and is_free(agents, slot):
            _walk(planned, agents, uint32(slot), any_int(path), random_key)


@implements(interface.place_child, PlannedFacility)
def _place_child(
    planned: PlannedFacility,
    agents: Agents,
    child: uint32,
    parent: uint32,
    radius: float,
    stream: uint64,
) -> None:
    x, y = agents.x[parent], agents.y[parent]
    interface.place_child(planned.facility, agents, child, parent, radius, stream)
    if blocked(planned.walls, x, y, agents.x[child], agents.y[child]):
        agents.x[child], agents.y[child] = x, y
