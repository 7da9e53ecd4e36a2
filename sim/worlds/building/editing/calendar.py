"""A group's week as blocks in a calendar, and the edits that are made there."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import DAYS_PER_WEEK, days_text
from sim.scenario.references.weeks import Doing
from sim.scenario.sections.groups import AWAY, Group

_DIGITS = 9


class Block(NamedTuple):
    """A stay within one day. One that goes past midnight is two blocks."""

    day: int
    start: float
    end: float
    doing: Doing


Week = tuple[Block, ...]
"""In order of time, and without overlaps. In the gaps the group is away."""


def week_of(group: Group) -> Week:
    blocks = []
    for start, end, entry in group.week:
        doing = Doing(entry.place, entry.activity, entry.round_minutes)
        for day in range(int(start // HOURS_PER_DAY), math.ceil(end / HOURS_PER_DAY)):
            since, until = (
                round(min(max(hour - day * HOURS_PER_DAY, 0), HOURS_PER_DAY), _DIGITS)
                for hour in (start, end)
            )
            blocks.append(Block(day % DAYS_PER_WEEK, since, until, doing))
    return _sorted(each for each in blocks if each.doing.place != AWAY)


def schedule_of(week: Week) -> list[dict[str, Any]]:
    """The fewest entries that give this week, in order of the hour."""
    starts = {(each.day, each.start): each.doing for each in week}
    changes: dict[tuple[int, float], Doing] = {}
    for block in week:
        day, hour = divmod(block.day * HOURS_PER_DAY + block.end, HOURS_PER_DAY)
        end = int(day) % DAYS_PER_WEEK, round(hour, _DIGITS)
        changes[end] = starts.get(end, Doing(AWAY))
    for (day, hour), doing in starts.items():
        changes[day, hour] = doing
    for block in week:
        next_midnight = (block.day + 1) % DAYS_PER_WEEK, 0
        carries_on = block.end == HOURS_PER_DAY and changes.get(next_midnight) == block.doing
        if carries_on and len(changes) > 1:
            del changes[next_midnight]
    days: dict[tuple[float, Doing], list[int]] = {}
    for (day, hour), doing in sorted(changes.items(), key=lambda change: change[0][::-1]):
        days.setdefault((hour, doing), []).append(day)
    return [
        {"hour": hour, "days": days_text(tuple(on)), **doing._asdict()}
        for (hour, doing), on in days.items()
    ]


def repeats_of(week: Week, block: Block) -> list[Block]:
    """The block, and the same one on other days."""
    return [each for each in week if each[1:] == block[1:]]


def with_block(week: Week, block: Block) -> Week:
    """The block takes its time from whatever was there."""
    kept = [each for each in week if each.day != block.day]
    for each in (each for each in week if each.day == block.day):
        kept.append(each._replace(end=min(each.end, block.start)))
        kept.append(each._replace(start=max(each.start, block.end)))
    return _sorted([*kept, block])


def without_block(week: Week, block: Block) -> Week:
    """What the block interrupted goes on: without its lunch, a day at the desk is whole again."""
    before, after = _neighbours(week, block)
    others = _sorted(each for each in week if each != block)
    if before and after and before.doing == after.doing:
        return with_block(others, before._replace(end=after.end))
    return others


def with_moved(week: Week, block: Block, moved: Block) -> Week:
    """A block whose one end is dragged takes its neighbour's end along, and so leaves no gap."""
    if moved.day != block.day or (moved.start != block.start and moved.end != block.end):
        return with_block(without_block(week, block), moved)
    before, after = _neighbours(week, block)
    week = _sorted(each for each in week if each != block)
    if before and moved.start > block.start:
        week = with_block(week, before._replace(end=moved.start))
    if after and moved.end < block.end:
        week = with_block(week, after._replace(start=moved.end))
    return with_block(week, moved)


def with_day_copied(week: Week, day: int, targets: Iterable[int]) -> Week:
    replaced = set(targets) - {day}
    copies = (each._replace(day=other) for each in week if each.day == day for other in replaced)
    return _sorted([*(each for each in week if each.day not in replaced), *copies])


def _neighbours(week: Week, block: Block) -> tuple[Block | None, Block | None]:
    same_day = [each for each in week if each.day == block.day]
    return (
        next((each for each in same_day if each.end == block.start), None),
        next((each for each in same_day if each.start == block.end), None),
    )


def _sorted(blocks: Iterable[Block]) -> Week:
    return tuple(sorted((each for each in blocks if each.start < each.end), key=lambda b: b[:2]))
