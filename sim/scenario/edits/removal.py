"""Removing an item, and finding another place for whoever and whatever was in it."""

from collections.abc import Collection, Iterator
from typing import Any

from sim.registry import editor_of
from sim.scenario.edits.editing import Edit, edit_of, side_effects
from sim.scenario.edits.reshaping import own_doors, placed_in
from sim.scenario.geometry import floors_of, no_place, places_in, room_names
from sim.scenario.model import Scenario, with_plain_values
from sim.scenario.references.names import NAMED_LISTS, names_in, references_to
from sim.scenario.references.pairing import Heirs
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE, AWAY, NOWHERE, Group
from sim.scenario.sections.plan import Zone
from sim.scenario.settings import PARAMETERS, changed_keys, has_key
from sim.typesetting import listed

NO_PLACE = ""
"""As a destination: the place is only struck out of the weeks."""
_STAY_AWAY = "Stay away"


def _occupants(scenario: Scenario, item_key: str) -> list[str]:
    """The groups that go to a zone, or to a room or its zones."""
    names = {*_places_lost(scenario, item_key)}
    return [each.name for each in scenario.groups if _places_of(scenario, each) & names]


def occupants_in_words(scenario: Scenario, item_key: str) -> str:
    words = f"It is used by {listed(_occupants(scenario, item_key))}."
    if zones := [scenario.zones[place].title for place in _zones_in(scenario, item_key)]:
        words += f" {listed(zones)} will go with them to another room, or else be removed."
    return words


def destinations(scenario: Scenario, item_key: str) -> dict[str, str]:
    """Where its occupants can go, each with its words; the likeliest is first."""
    if not _occupants(scenario, item_key):
        return {}
    names, found = _places_lost(scenario, item_key), {}
    entries = [e for group in scenario.groups for e in group.schedule if {*e.places} & {*names}]
    if no_place(scenario) == ANYWHERE:
        found[NO_PLACE] = "Go anywhere"
    elif entries and all({*each.places} - {*names} for each in entries):
        others = dict.fromkeys(p for each in entries for p in each.places if p not in names)
        found[NO_PLACE] = f"Spread over {listed(list(others), most=2)}"
    elif not any(_would_stay_away(group, names) for group in scenario.groups):
        found[NO_PLACE] = "Stay where they were before"
    by_size = sorted(places_in(scenario).values(), key=lambda each: -each.width * each.height)
    for place in sorted(by_size, key=lambda each: isinstance(each, Zone)):
        if place.name not in names:
            found[place.name] = f"Go to {place.name}"
    return found or {NO_PLACE: _STAY_AWAY}


def removing(scenario: Scenario, item_key: str, destination: str = NO_PLACE) -> Edit:
    """Take an item such as "policies.2" out of its list, with all that cannot do without it."""
    list_key, _, number = item_key.rpartition(".")
    item, changes = scenario[list_key][int(number) - 1], dict[str, Any]()
    gone: dict[str, set[int]] = {list_key: {int(number) - 1}}
    told, narrowed, without_air = [], {}, []
    if list_key == "centres" and len(scenario.centres) == 1:
        changes["population.layout"] = "uniform"
    if list_key in ("rooms", "walls"):
        gone["doors"] = set(own_doors(scenario, item_key))
    if list_key in NAMED_LISTS and item.name:
        for key in references_to(scenario, list_key, item.name):
            owner, owners_number, *_ = key.split(".")
            others = [each for each in names_in(scenario[key]) if each != item.name]
            if owner in ("policies", "measures", "advice") and others:
                narrowed[key] = others
            elif owner == "advice":
                changes[key] = []
                told.append(f"The advice was to protect {item.name}, and is now for everybody.")
            elif owner in ("policies", "measures", "mixing"):  # it must not come to hold for all
                gone.setdefault(owner, set()).add(int(owners_number) - 1)
            elif owner == "rooms":
                narrowed[key] = PARAMETERS.default(key)
                without_air.append(scenario.rooms[int(owners_number) - 1].title)
            elif owner == "population":
                changes[key] = ANY_GROUP
                told.append(f"The first cases were among {item.name}, and are now among everybody.")
        told += _dependants_in_words(scenario, gone, item.name)
    if without_air:
        told.append(f"Its air no longer goes to {listed(without_air)}.")
    names, zones = _places_lost(scenario, item_key), _zones_in(scenario, item_key)
    if zones and destination in room_names(scenario):
        names = [item.name]
        changes["zones"] = _zones_moved(scenario, zones, room_names(scenario).index(destination))
    elif zones:
        gone["zones"] = set(zones)
    if _occupants(scenario, item_key):
        changes["groups"] = _groups_sent(scenario, names, destination)
    known: dict[str, Heirs] = {}
    rest = with_plain_values(scenario, narrowed) if narrowed else scenario
    changes |= {key: rest[key] for key in changed_keys(scenario, rest)}
    for key, places in gone.items():
        changes[key] = [each for place, each in enumerate(rest[key]) if place not in places]
        known[key] = _heirs_without(len(scenario[key]), places)
    for place in editor_of(scenario).parts_of(scenario, item_key).get("doors", ()):
        known["doors"][place] = None  # what is left of it leads outdoors
    edit = edit_of(scenario, changes, known, told)
    note = _move_in_words(scenario, item_key, destination)
    return edit._replace(note=note or side_effects(scenario, edit.scenario, [*gone]))


def _heirs_without(count: int, gone: Collection[int]) -> Heirs:
    places = iter(range(count))
    return [None if each in gone else next(places) for each in range(count)]


def _dependants_in_words(scenario: Scenario, gone: dict[str, set[int]], name: str) -> Iterator[str]:
    for key in ("policies", "measures"):
        for place in sorted(gone.get(key, ())):
            noun, title = getattr(PARAMETERS[key], "noun", ""), scenario[key][place].title
            yield f"The {noun} “{title}” is removed, as it needs {name}."


def _move_in_words(scenario: Scenario, item_key: str, destination: str) -> str:
    zones = [scenario.zones[place].title for place in _zones_in(scenario, item_key)]
    words = []
    if _occupants(scenario, item_key):
        where = destinations(scenario, item_key).get(destination, _STAY_AWAY)
        words.append(f"Those who went there now {where[0].lower()}{where[1:]}.")
    if zones:
        fate = "Moved too" if destination in room_names(scenario) else "Removed with it"
        words.append(f"{fate}: {listed(zones)}.")
    return " ".join(words)


def _zones_in(scenario: Scenario, item_key: str) -> list[int]:
    """Where rooms are only walls, there are none: the zones stay as they are without them."""
    return editor_of(scenario).parts_of(scenario, item_key).get("zones", [])


def _places_lost(scenario: Scenario, item_key: str) -> list[str]:
    list_key, _, number = item_key.rpartition(".")
    if list_key not in ("rooms", "zones"):
        return []
    zones = (scenario.zones[place] for place in _zones_in(scenario, item_key))
    return [each.name for each in (scenario[list_key][int(number) - 1], *zones) if each.name]


def _places_of(scenario: Scenario, group: Group) -> set[str]:
    first = group.start if has_key(scenario, "groups.1.start") else group.waits_in
    return {first, *(name for entry in group.schedule for name in entry.places)}


def _would_stay_away(group: Group, names: Collection[str]) -> bool:
    """Whether they ever arrive in places that are all among these."""
    week = [entry for _, _, entry in group.week]
    lost = [not {*entry.places} - {*names} for entry in week]
    arrives = (week[place - 1].place == AWAY for place, is_lost in enumerate(lost) if is_lost)
    return any(arrives) or (bool(week) and all(lost))


def _groups_sent(scenario: Scenario, names: Collection[str], destination: str) -> list[Any]:
    nowhere = {"waits_in": NOWHERE, "start": ANYWHERE}
    groups = []
    for group in scenario.groups:
        values = dict(group)
        for field, instead in nowhere.items():
            if values[field] in names:
                values[field] = destination or instead
        values["schedule"] = []
        for entry in group.schedule:
            sent = (destination if each in names else each for each in entry.places)
            places = [each for each in sent if each != NO_PLACE]
            if not places and no_place(scenario) == ANYWHERE:
                places = [ANYWHERE]
            if places:  # without the entry, people stay where they were before it
                place = places if len(set(places)) > 1 else places[0]
                values["schedule"].append({**dict(entry), "place": place})
        groups.append(values)
    return groups


def _zones_moved(scenario: Scenario, moving: Collection[int], room: int) -> list[Zone]:
    zones = list(scenario.zones)
    for place in moving:
        zones[place] = placed_in(floors_of(scenario).shapes[room], zones[place], zones)
    return zones
