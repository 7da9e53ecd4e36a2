"""Rewriting measures after an edit, so that they do what they did before it."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from sim.scenario.geometry import PLAN_LISTS, room_at, rooms_beside
from sim.scenario.parameters.parameter import Items, Reference, Section
from sim.scenario.parameters.week import parse_days
from sim.scenario.references.genes import key_exists
from sim.scenario.references.matching import COORDINATES, LISTS, Matches
from sim.scenario.references.names import names_in
from sim.scenario.references.pairing import MeaningLost
from sim.scenario.references.positions import on_the_plan, shift_at, shifted
from sim.scenario.references.weeks import (
    days_present,
    differing_days,
    events_of,
    has_a_clash,
    merged_week,
)
from sim.scenario.sections.groups import AWAY, Visit
from sim.scenario.settings import PARAMETERS, Settings
from sim.worlds.building.keys.measures import Measure
from sim.worlds.building.measures.editing.changes import (
    Change,
    change_text,
    differences,
    list_after,
    list_changes,
    parse_change,
)

_PLACES = ("rooms", "zones")
_SHAPE = (*COORDINATES, "width", "height", "corners")
_GONE = "\0"  # stands for the name of a place that is no more


def followed_measures(matches: Matches) -> tuple[list[Measure], list[Measure]]:
    """The edited scenario's, and those that are lost. Any that the edit wrote are left alone."""
    before, after = matches.before, matches.after
    if not (any(each.changes for each in after.measures) and matches.has_other_lists):
        return [*after.measures], []
    measures, lost = [], []
    for measure in after.measures:
        same = (each for each in before.measures if each.changes == measure.changes)
        carried_over = any(
            each.name == measure.name or matches.in_place("measures") for each in same
        )
        try:
            measures.append(followed_measure(matches, measure) if carried_over else measure)
        except MeaningLost:
            lost.append(measure)
    return measures, lost


def with_policies_followed(matches: Matches, measure: Measure) -> Measure:
    """For a measure that was not in the scenario while that was edited. Raises MeaningLost."""
    policies = tuple(_followed_item(matches, "policies", each) for each in measure.policies)
    return measure.model_copy(update={"policies": policies})


def followed_measure(matches: Matches, measure: Measure) -> Measure:
    """Raises MeaningLost. A measure that could not be taken before is left for its ranking."""
    sections = defaultdict(list)
    try:
        for text in measure.changes:
            change = parse_change(matches.before, text)
            sections[change.section].append(_with_items(matches.before, change))
    except (ValueError, TypeError):
        return measure
    try:
        changes = [
            each for name, own in sections.items() for each in _of_section(matches, name, own)
        ]
        texts = [_text_for(matches.after, each, measure.changes) for each in changes]
        if sorted(texts) == sorted(measure.changes):
            return measure
        return Measure(**{**dict(measure), "changes": texts})
    except (ValueError, TypeError):
        raise MeaningLost from None


def _with_items(scenario: Settings, change: Change) -> Change:
    """A list's items are read, so that they can be compared."""
    if not isinstance(PARAMETERS[change.key], Items):
        return change
    return change._replace(value=list_after(scenario, change.key, [change._replace(adds=False)]))


def _text_for(scenario: Settings, change: Change, texts: Sequence[str]) -> str:
    """What the user wrote stays, if it still says the same."""
    for text in texts:
        with suppress(ValueError, TypeError):
            old = parse_change(scenario, text)
            if old.key == change.key and _with_items(scenario, old) == change:
                return text
    return change_text(scenario, change)


def _of_section(matches: Matches, section: str, changes: list[Change]) -> list[Change]:
    before, removed = matches.before, list[int]()
    if any(each.replaces(section) for each in changes) and section in LISTS:
        # A whole list would undo every later edit, so it stands for what differs in it.
        removed, changes = list_changes(
            section, before[section], list_after(before, section, changes)
        )
    weeks, new = defaultdict(list), []
    for change in changes:
        group, week, _ = change.key.partition(".schedule")
        if week and key_exists(before, group + week):
            weeks[group + week].append(change)
        else:
            new.append(_followed_change(matches, change))
    for key, own in weeks.items():
        new += _of_week(matches, key, own)
    if not removed:
        return new
    heirs = matches.heirs(section)
    gone = {heirs[place] for place in removed}
    if None in gone or any(heirs.count(each) > 1 for each in gone):
        raise MeaningLost
    for place in removed if section in ("policies", "doors") else ():
        _check_that_it_serves_the_same(matches, section, place)
    items = enumerate(list_after(matches.after, section, new))
    return [Change(section, tuple(item for place, item in items if place not in gone))]


def _followed_change(matches: Matches, change: Change) -> Change:
    if (key := matches.key(change.key)) is None:
        raise MeaningLost
    if isinstance(PARAMETERS[key], Items):
        items = tuple(_followed_item(matches, key, each) for each in change.value)
        return Change(key, items, change.adds)
    if change.section in ("policies", "doors") and key_exists(matches.before, change.key):
        _check_that_it_serves_the_same(matches, change.section, int(change.key.split(".")[1]) - 1)
    value, name = _with_new_names(matches, key, change.value), key.rpartition(".")[2]
    is_of_the_plan = change.section in PLAN_LISTS and name in (*_SHAPE, "cleaner")
    if is_of_the_plan and key_exists(matches.before, change.key):
        value = on_the_plan(matches, change.key, key, value)
    return Change(key, value)


def _check_that_it_serves_the_same(matches: Matches, list_key: str, place: int) -> None:
    """A policy can become another kind, and a door can be left leading nowhere."""
    before, after = matches.before, matches.after
    old, new = before[list_key][place], after[list_key][matches.heirs(list_key)[place]]
    if list_key == "policies" and old.kind != new.kind:
        raise MeaningLost
    if list_key == "doors" and len(rooms_beside(before, old)) > 1 >= len(rooms_beside(after, new)):
        raise MeaningLost


def _with_new_names(matches: Matches, key: str, value: Any) -> Any:
    declared = PARAMETERS[key]
    if not isinstance(declared, Reference):
        return value
    names = [matches.name(declared.among, each) for each in names_in(value)]
    if None in names:
        raise MeaningLost
    return names[0] if isinstance(value, str) else type(value)(names)


def _followed_item(matches: Matches, list_key: str, item: Section) -> Section:
    """One that a measure adds. On the plan, it moves with the room that it is in."""
    values = {}
    for name, value in item:
        key = f"{list_key}.1.{name}"
        if isinstance(PARAMETERS[key], Items):
            values[name] = tuple(_followed_item(matches, key, each) for each in value)
        else:
            values[name] = _with_new_names(matches, key, value)
    if hasattr(item, "middle"):
        shift = shift_at(matches, item.middle)
        values = {name: shifted(name, value, shift) for name, value in values.items()}
        spots = (matches.before, item.middle), (matches.after, tuple(np.add(item.middle, shift)))
        was_outdoors, is_outdoors = (room_at(*each) is None for each in spots)
        if was_outdoors != is_outdoors:
            raise MeaningLost
    return type(item)(**values)


def _of_week(matches: Matches, key: str, changes: list[Change]) -> list[Change]:
    if (new_key := matches.key(key)) is None:
        raise MeaningLost
    base, measured = (
        [_renamed(matches, each) for each in week]
        for week in (matches.before[key], list_after(matches.before, key, changes))
    )
    edited = matches.after[new_key]
    in_place = matches.in_place(key), not any(each.replaces(key) for each in changes)
    merged = merged_week(base, edited, measured, in_place)
    if differing_days(base, measured) and not differing_days(edited, merged):
        raise MeaningLost  # what it changed is gone, or is that way already
    if any(_GONE in each.places for each in merged):
        raise MeaningLost
    if in_place[1]:
        with suppress(MeaningLost, ValueError):
            same = [_followed_change(matches, each) for each in changes]
            week = list_after(matches.after, new_key, same)
            new_days = _days_gained(matches, key, changes)
            if not has_a_clash(week) and differing_days(week, merged) <= new_days:
                return same
    return differences(new_key, edited, merged)


def _days_gained(matches: Matches, key: str, changes: list[Change]) -> set[int]:
    """A measure that changes some entries on all their days holds on their new days too."""
    if any(each.adds or each.key.endswith(".days") for each in changes):
        return set()
    base, edited = matches.before[key], matches.after[matches.key(key) or key]
    gained, events = days_present(edited) - days_present(base), events_of(base)
    # Other entries can join by chance, as when two meetings come to end at the same hour.
    comings_and_goings = {
        event.entry
        for place, event in enumerate(events)
        if AWAY in (event.doing.place, events[place - 1].doing.place)
    }
    for change in changes:
        entry = int(change.key.split(".")[-2]) - 1
        heir = matches.heirs(key)[entry] if entry < len(base) else None
        if heir is not None and (matches.in_place(key) or entry in comings_and_goings):
            new_days = {*parse_days(edited[heir].days)} - {*parse_days(base[entry].days)}
            gained |= new_days & differing_days(base, edited)
    return gained


def _renamed(matches: Matches, entry: Visit) -> Visit:
    names = tuple(matches.name(_PLACES, each) or _GONE for each in entry.places)
    return entry.model_copy(update={"place": names if len(set(names)) > 1 else names[0]})


def loss_of_measure_in_words(measure: Measure) -> str:
    return f"The measure “{measure.name}” is removed, as it can no longer do what it did."
