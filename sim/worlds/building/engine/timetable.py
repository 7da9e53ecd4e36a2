"""From the groups' weeks to everybody's stays."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import DAYS_PER_WEEK, HOURS_PER_WEEK
from sim.scenario.sections.groups import AWAY, Group, Visit
from sim.worlds.building.engine.tables import Rows, record
from sim.worlds.building.keys.activities import ACTIVITIES

ACTIVITY_NUMBERS = {name: number for number, name in enumerate(ACTIVITIES)}
NO_PLACE = -1

PLANNED = record(whole="person place activity arrives", real="start end")
"""A stay, with its times from Monday's midnight."""

_WAITING = Visit(activity="quiet")
_DEAD_OF_NIGHT = 3
_DIGITS = 9  # times that are meant to be equal have to be equal


class Timetable(NamedTuple):
    stays: Rows
    """None goes past midnight. They are sorted by weekday, person and time."""
    groups: NDArray[np.int32]
    """Of each person."""
    ranks: NDArray[np.int32]
    """Each person's number within the group, or among its visitors of a day."""
    arrivals: Floats
    """A visitor's time in the week; NaN for a member, and on a day without visits."""
    members: int
    daily_visitors: int


def lives_in(group: Group) -> bool:
    """Whether its members sleep in the building, and so have no home to stay in."""
    return not group.stay_minutes and any(
        each.activity == "sleeping"
        and each.place != AWAY
        and (_DEAD_OF_NIGHT - start) % HOURS_PER_DAY < end - start
        for start, end, each in group.week
    )


def timetable_of(groups: tuple[Group, ...], places: dict[str, int]) -> Timetable:
    sizes = np.array([each.size for each in groups])
    visiting = np.array([bool(each.stay_minutes) for each in groups])
    members, visitors = (np.repeat(np.arange(sizes.size), sizes * k) for k in (~visiting, visiting))
    ranks = [np.arange(each.size) - np.searchsorted(each, each) for each in (members, visitors)]
    everybody = np.concatenate((members, *[visitors] * DAYS_PER_WEEK)).astype(np.int32)
    arrivals, parts = np.full(everybody.size, np.nan), [np.zeros(0, PLANNED)]
    for number, group in enumerate(groups):
        if group.size and not group.stay_minutes:
            first = int(np.searchsorted(members, number))
            parts += _of_members(group, first + np.arange(group.size), places)
        for day in range(DAYS_PER_WEEK if group.size and group.stay_minutes else 0):
            first = members.size + day * visitors.size + int(np.searchsorted(visitors, number))
            parts += _of_visitors(group, first + np.arange(group.size), day, places, arrivals)
    in_group = np.concatenate((ranks[0], *[ranks[1]] * DAYS_PER_WEEK)).astype(np.int32)
    stays = _day_by_day(np.concatenate(parts))
    return Timetable(stays, everybody, in_group, arrivals, members.size, visitors.size)


def _of_members(group: Group, people: NDArray[Any], places: dict[str, int]) -> Iterator[Rows]:
    week, resident = group.week, lives_in(group)
    for (start, end, entry), before in zip(week, [*week[-1:], *week], strict=False):
        if entry.place == AWAY:
            if resident:  # being kept in their room takes up this time too
                yield _rows(people, NO_PLACE, entry, start, end, arrives=False)
            continue
        numbers = np.array([places[name] for name in entry.places])
        own = np.arange(people.size) * numbers.size // people.size
        hours = _hours_in_each(entry) or end - start
        for turn in range(math.ceil((end - start) / hours - 1e-9)):
            where, since = numbers[(own + turn) % numbers.size], start + turn * hours
            arrives = turn == 0 and before[2].place == AWAY
            yield _rows(people, where, entry, since, min(since + hours, end), arrives=arrives)


def _of_visitors(
    group: Group, people: NDArray[Any], day: int, places: dict[str, int], arrivals: Floats
) -> Iterator[Rows]:
    """They arrive evenly, and early enough to have left when the hours end."""
    stay, hours = group.stay_minutes / 60, list(_arrival_hours(group, day))
    if not hours:
        return
    lengths = np.array([end - start for start, end, _ in hours])
    # Where a stay fills the opening hours, everybody comes when they begin.
    weights = lengths if lengths.any() else np.ones(len(hours))
    along = (np.arange(people.size) + 0.5) / people.size * weights.sum()
    within = np.searchsorted(weights.cumsum(), along)
    for number, (start, _, entry) in enumerate(hours):
        who = people[within == number]
        times = start + (along[within == number] - weights[:number].sum()) * lengths.any()
        arrivals[who] = times
        numbers = np.array([places[name] for name in entry.places])
        in_turn, wait = _hours_in_each(entry), group.waiting_hours
        if wait:
            yield _rows(who, places[group.waits_in], _WAITING, times, times + wait, arrives=True)
        for turn in range(math.ceil((stay - wait) / (in_turn or stay) - 1e-9)):
            where = numbers[(turn if in_turn else who - people[0]) % numbers.size]
            since, until = wait + turn * in_turn, min(wait + (turn + 1) * (in_turn or stay), stay)
            yield _rows(who, where, entry, times + since, times + until, arrives=not since)


def _arrival_hours(group: Group, day: int) -> Iterator[tuple[float, float, Visit]]:
    """The stretches of a day in which a visit can begin, each with its entry."""
    week, midnight = group.week, day * HOURS_PER_DAY
    closings = [start for start, _, each in week if each.place == AWAY]
    for place, (start, end, entry) in enumerate(week):
        if entry.place == AWAY:
            continue
        closes = start + min(((each - start) % HOURS_PER_WEEK for each in closings), default=np.inf)
        last = min(end, closes - group.stay_minutes / 60)
        if last <= start and week[place - 1][2].place != AWAY:
            continue
        for shift in (0, HOURS_PER_WEEK):
            since = max(start - shift, midnight)
            until = min(max(last, start) - shift, midnight + HOURS_PER_DAY)
            if since < until or (last <= start and since == until < midnight + HOURS_PER_DAY):
                yield since, until, entry


def _hours_in_each(entry: Visit) -> float:
    """On a round; otherwise 0."""
    return entry.round_minutes / 60 * (len(entry.places) > 1)


def _rows(people: Any, place: Any, entry: Visit, start: Any, end: Any, *, arrives: bool) -> Rows:
    rows = np.zeros(len(people), PLANNED)
    rows["person"], rows["place"], rows["arrives"] = people, place, arrives
    rows["activity"] = ACTIVITY_NUMBERS[entry.activity]
    rows["start"], rows["end"] = np.round(start, _DIGITS), np.round(end, _DIGITS)
    return rows


def _day_by_day(stays: Rows) -> Rows:
    first = (stays["start"] // HOURS_PER_DAY).astype(int)
    days = np.ceil(stays["end"] / HOURS_PER_DAY).astype(int) - first
    cut = stays.repeat(days)
    later = np.arange(cut.size) - (days.cumsum() - days).repeat(days)
    day = first.repeat(days) + later
    cut["arrives"] &= later == 0
    for end in ("start", "end"):
        in_the_day = (cut[end] - day * HOURS_PER_DAY).clip(0, HOURS_PER_DAY)
        cut[end] = np.round(day % DAYS_PER_WEEK * HOURS_PER_DAY + in_the_day, _DIGITS)
    cut = cut[cut["start"] < cut["end"]]
    return cut[np.lexsort((cut["start"], cut["person"], cut["start"] // HOURS_PER_DAY))]
