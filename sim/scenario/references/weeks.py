"""Carrying a measure's change of a week over to the edited week.

The planner writes a week's entries anew at each edit, so their numbers mean nothing. Weeks are
compared by their events instead: an event is an entry on one of its days. The edit and the measure
both started from the same week, and are merged as version control merges two changes to a file.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import DAYS_PER_WEEK, HOURS_PER_WEEK, days_text, parse_days
from sim.scenario.references.pairing import Heirs, MeaningLost, paired
from sim.scenario.sections.groups import AWAY, Visit

Schedule = Sequence[Visit]


class Doing(NamedTuple):
    place: str | tuple[str, ...]
    activity: str = "quiet"
    round_minutes: float = 0.0


_ABSENT = Doing(AWAY)


class WeekEvent(NamedTuple):
    time: float
    """In hours from Monday's midnight."""
    doing: Doing
    entry: int

    @property
    def day(self) -> int:
        return int(self.time // HOURS_PER_DAY)


def events_of(schedule: Schedule) -> list[WeekEvent]:
    events = []
    for place, entry in enumerate(schedule):
        doing = Doing(entry.place, entry.activity, entry.round_minutes)
        for day in parse_days(entry.days):
            time = round(day * HOURS_PER_DAY + entry.hour, 9) % HOURS_PER_WEEK
            events.append(WeekEvent(time, _ABSENT if entry.place == AWAY else doing, place))
    return sorted(events, key=lambda each: each.time)


def _event_heirs(old: list[WeekEvent], new: list[WeekEvent], *, in_place: bool) -> Heirs:
    """An event is the same one if it stands as it was, has moved within its day, or has another
    place or another activity. `in_place` tells that the entries have kept their numbers."""
    return paired(
        old,
        new,
        lambda each: (each.day, each.entry) if in_place else None,
        lambda each: (each.time, each.doing),
        lambda each: (each.day, each.doing),
        lambda each: (each.time, each.doing.place),
        lambda each: (each.time, each.doing.activity),
    )


def entry_heirs(old: Schedule, new: Schedule) -> Heirs:
    """An entry lives on in the one that has most of its events."""
    before, after = events_of(old), events_of(new)
    votes = [Counter[int]() for _ in old]
    for event, heir in zip(before, _event_heirs(before, after, in_place=False), strict=True):
        if heir is not None:
            votes[event.entry][after[heir].entry] += 1
    return [each.most_common(1)[0][0] if each else None for each in votes]


def week_differences(
    one: Schedule, other: Schedule
) -> dict[tuple[float, float, Doing, Doing], list[int]]:
    """For each stretch of hours with what is done in the one and in the other, the days."""
    weeks, stretches = (events_of(one), events_of(other)), list[list[Any]]()
    for start, end in pairwise([*_turning_points(*weeks), HOURS_PER_WEEK]):
        doings = [week[_in_force(week, start)].doing if week else _ABSENT for week in weeks]
        if stretches and stretches[-1][1:] == [start, *doings] and start % HOURS_PER_DAY:
            stretches[-1][1] = end
        elif doings[0] != doings[1]:
            stretches.append([start, end, *doings])
    found = defaultdict(list)
    for start, end, was, doing in stretches:
        day = int(start // HOURS_PER_DAY)
        since, until = (round(each - day * HOURS_PER_DAY, 9) for each in (start, end))
        found[since, until, was, doing].append(day)
    return found


def differing_days(one: Schedule, other: Schedule) -> set[int]:
    return {day for days in week_differences(one, other).values() for day in days}


def days_present(schedule: Schedule) -> set[int]:
    return differing_days(schedule, ())


def _turning_points(*weeks: list[WeekEvent]) -> list[float]:
    midnights = range(0, HOURS_PER_WEEK, HOURS_PER_DAY)
    return sorted({*midnights, *(each.time for week in weeks for each in week)})


def _in_force(events: list[WeekEvent], time: float) -> int:
    """Before the week's first event, its last one holds."""
    return (bisect_right(events, time, key=lambda each: each.time) - 1) % len(events)


class _Version:
    """The week as the edit has it, or as the measure has it."""

    def __init__(self, base: list[WeekEvent], schedule: Schedule, in_place: bool) -> None:
        self.events = events_of(schedule)
        self.heirs = _event_heirs(base, self.events, in_place=in_place)
        self.cleared = {each.day for each in base if each.doing != _ABSENT} - days_present(schedule)
        self.origins = {heir: place for place, heir in enumerate(self.heirs) if heir is not None}
        for place, event in enumerate(self.events if base else ()):
            # After a meeting that was put in, the stay that it interrupted goes on.
            interrupted = _in_force(base, event.time)
            if place not in self.origins and base[interrupted].doing == event.doing != _ABSENT:
                self.origins[place] = interrupted

    def has_dropped(self, origin: int | None, doing: Doing, day: int) -> bool:
        """Whether it has taken a stay of the base week out of a day, and not just joined it up."""
        if day in self.cleared:
            return True
        if origin is None or self.heirs[origin] is not None or doing == _ABSENT:
            return False
        return all(each.doing != doing for each in self.events if each.day == day)


def merged_week(
    base: Schedule, edited: Schedule, measured: Schedule, in_place: tuple[bool, bool]
) -> tuple[Visit, ...]:
    """The `edited` week with the changes that turn `base` into `measured`.

    `in_place` tells for each of the two whether its entries have kept their numbers. Raises
    MeaningLost if both want something else at the same time.
    """
    events = events_of(base)
    edit, measure = _Version(events, edited, in_place[0]), _Version(events, measured, in_place[1])
    doings = [_merged_doing(events, place, edit, measure) for place in range(len(events))]
    _settle_times(events, edit, measure)

    def at(version: _Version, time: float) -> tuple[int | None, Doing]:
        if not version.events:
            return None, _ABSENT
        place = _in_force(version.events, time)
        origin = version.origins.get(place)
        return origin, version.events[place].doing if origin is None else doings[origin]

    merged: list[tuple[float, Doing]] = []
    own_events = {each[:2] for each in edit.events}
    for time in _turning_points(events, edit.events, measure.events):
        day, was = int(time // HOURS_PER_DAY), _ABSENT
        if events:
            was = doings[_in_force(events, time)]
        (origin, now), (wanted_origin, wanted) = at(edit, time), at(measure, time)
        if edit.has_dropped(wanted_origin, wanted, day):
            doing = now
        elif measure.has_dropped(origin, now, day) or now == was or wanted == _ABSENT != was:
            doing = wanted
        elif wanted in (was, now):
            doing = now
        else:
            raise MeaningLost
        merged.append((time, doing))
    kept = [
        event
        for before, event in pairwise([merged[-1], *merged])
        if event[1] != before[1] or event in own_events
    ]
    return _schedule_of(kept or merged[:1])


def _merged_doing(base: list[WeekEvent], place: int, edit: _Version, measure: _Version) -> Doing:
    """Where both set the place or the activity, the measure's holds, as for any value."""
    was = base[place].doing
    now, wanted = (
        was if (heir := each.heirs[place]) is None else each.events[heir].doing
        for each in (edit, measure)
    )
    if isinstance(wanted.place, tuple) and len({was.place, now.place, wanted.place}) == 3:
        raise MeaningLost  # its list of places was made from one that no longer holds
    values = zip(was, now, wanted, strict=True)
    doing = Doing._make(new if other == old else other for old, new, other in values)
    return _ABSENT if doing.place == AWAY else doing


def _settle_times(base: list[WeekEvent], edit: _Version, measure: _Version) -> None:
    """An event that both have moved gets one time in all three weeks: the measure's, unless the
    edit has gone past that. "Home at 16:30" holds for a day until 18:00, and leaves one until
    15:00 alone."""
    for place, (own, other) in enumerate(zip(edit.heirs, measure.heirs, strict=True)):
        if own is None or other is None:
            continue
        was, now, wanted = base[place].time, edit.events[own].time, measure.events[other].time
        if was in (now, wanted):
            continue
        moving = [(base, place), (edit.events, own), (measure.events, other)]
        time = now if (wanted - was) * (now - wanted) > 0 else wanted
        lengthened = base[place] if wanted < was else base[place - 1]
        if time == wanted and lengthened.doing == _ABSENT:
            # They are away for longer, and so also miss whatever the edit has put there.
            moving, time = moving[:1], now
        for events, at in moving:
            events[at] = events[at]._replace(time=time)
    if not all(map(_in_order, (base, edit.events, measure.events))):
        raise MeaningLost


def _in_order(events: list[WeekEvent]) -> bool:
    return all(one.time < later.time for one, later in pairwise(events))


def has_a_clash(schedule: Schedule) -> bool:
    """Whether two entries begin at the same time."""
    return not _in_order(events_of(schedule))


def _schedule_of(events: list[tuple[float, Doing]]) -> tuple[Visit, ...]:
    days = defaultdict(list)
    for time, doing in events:
        days[round(time % HOURS_PER_DAY, 9), doing].append(
            int(time // HOURS_PER_DAY) % DAYS_PER_WEEK
        )
    return tuple(
        Visit(hour=hour, days=days_text(tuple(on)), **doing._asdict())
        for (hour, doing), on in sorted(days.items(), key=lambda entry: entry[0][0])
    )
