"""What a building adds to the user's edits."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, cast

import numpy as np
import shapely

from sim.scenario.edits.editor import Editor
from sim.scenario.edits.reshaping import own_doors
from sim.scenario.geometry import extent_of, places_in, room_at
from sim.scenario.model import Scenario
from sim.scenario.parameters.diseases import diseases
from sim.scenario.references.matching import Matches
from sim.scenario.references.names import references_to
from sim.scenario.sections.common import AUTO
from sim.scenario.sections.groups import AWAY, Visit
from sim.scenario.sections.plan import Room
from sim.scenario.settings import Settings
from sim.worlds.building.derived import is_building
from sim.worlds.building.disease_words import OUTSIDE_IN_WORDS
from sim.worlds.building.measures.editing.following import (
    followed_measures,
    loss_of_measure_in_words,
)
from sim.worlds.building.measures.editing.taking import can_be_taken
from sim.worlds.building.measures.suggestions import with_example_prices
from sim.worlds.building.templates.responses import kept_apart


class BuildingEditor(Editor):
    untitled = "My building"

    def starting_values(self, earlier: Scenario) -> dict[str, Any]:
        """Twenty people who work in one room. A facility's plan is kept, if it is in metres."""
        named = [each.name for each in earlier.rooms if each.name]
        if named and earlier.uses("rooms") and earlier.world.length_unit == "metres":
            plan = {key: earlier[key] for key in ("rooms", "doors", "walls", "zones")}
        else:
            plan, named = {"rooms": [{"name": "Room 1", "width": 12, "height": 10}]}, ["Room 1"]
        group = {"name": "Staff", "size": 20, "schedule": working_week(named[0])}
        return {**plan, "groups": [group], "policies": [], "population.infected": 1}

    def needed_by(self, scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, object]:
        """What was usual for one disease becomes usual for the next: a wave stays a wave."""
        old, new = scenario.disease.name, changes.get("disease.name")
        if not (is_building(scenario) and isinstance(new, str) and new in diseases()):
            return {}
        pairs = zip(_usual_for(old), _usual_for(new), strict=True)
        return {key: next_ for (key, was), (_, next_) in pairs if math.isclose(scenario[key], was)}

    def new_item(self, scenario: Scenario, list_key: str) -> dict[str, object]:
        if list_key == "measures":
            return {"name": f"Measure {len(scenario.measures) + 1}"}
        if list_key == "products":
            return {"name": f"Product {len(scenario.products) + 1}"}
        if list_key == "groups":
            return {"schedule": working_week(next(iter(places_in(scenario)), AWAY))}
        if list_key == "rooms":
            like = scenario.rooms[-1].model_dump(include={"ceiling", "air_changes"})
            return {"x": extent_of(scenario)[0], "y": 0, "width": 5, "height": 5, **like}
        if list_key == "doors" and not scenario.doors:
            return {"width": 0.9}
        return _next_entry(scenario[list_key]) if list_key.endswith("schedule") else {}

    def parts_of(self, scenario: Scenario, item_key: str) -> Mapping[str, list[int]]:
        list_key, _, number = item_key.rpartition(".")
        if list_key != "rooms":
            return {}
        hosts = (room_at(scenario, each.middle) for each in scenario.zones)
        zones = [place for place, host in enumerate(hosts) if host == int(number) - 1]
        return {"zones": zones, "doors": own_doors(scenario, item_key, shared_too=True)}

    def moved_with(self, scenario: Settings, item_key: str, new: Any) -> dict[str, float]:
        list_key, _, number = item_key.rpartition(".")
        return _with_its_contents(scenario, int(number) - 1, new) if list_key == "rooms" else {}

    def followed(
        self, matches: Matches, after: Scenario, *, tried: bool
    ) -> tuple[Scenario, list[str]]:
        measures, lost = followed_measures(matches)
        # Trying each measure takes milliseconds, which a slider cannot spare and does not need.
        if tried and matches.has_other_lists and not matches.only_slid:
            before = cast(Scenario, matches.before)
            old = {each.name: each for each in before.measures}
            earlier = (each for each in measures if each.changes and each.name in old)
            broken = (each for each in earlier if not can_be_taken(after, each))
            failing = [each for each in broken if can_be_taken(before, old[each.name])]
            measures, lost = [each for each in measures if each not in failing], lost + failing
        losses = [*_left_outdoors(matches), *map(loss_of_measure_in_words, lost)]
        return after.model_copy(update={"measures": tuple(measures)}), losses

    def refreshed(self, edited: Scenario, before: Scenario) -> Scenario:
        return with_example_prices(edited, before) if is_building(before) else edited


def _usual_for(name: str) -> Iterator[tuple[str, float]]:
    yield "population.susceptible_share", diseases()[name].susceptible_share
    yield "disease.stay_home_share", kept_apart(name)
    for words in OUTSIDE_IN_WORDS:
        yield "population.community_prevalence", 1 / diseases()[name].outside[words]


def working_week(place: str) -> list[dict[str, object]]:
    return [
        {"hour": 9, "days": "mon-fri", "place": place, "activity": "desk"},
        {"hour": 17, "days": "mon-fri", "place": AWAY},
    ]


def _next_entry(week: tuple[Visit, ...]) -> dict[str, object]:
    """On the days and within the hours that people are there, so that nobody stays overnight."""
    present = [each for each in week if each.place != AWAY]
    if not present:
        return {}
    first, taken = min(each.hour for each in present), {each.hour % 24 for each in week}
    last = max((each.hour for each in week if each.hour > first), default=24)
    hours = (12, 13, *(first + (last - first) * n / 256 for n in (128, 64, 192, *range(1, 256))))
    free = (hour for hour in hours if first < hour < last and hour not in taken)
    return {"hour": next(free, 0.5), "days": present[0].days, "activity": present[0].activity}


def _with_its_contents(scenario: Settings, place: int, new: Room) -> dict[str, float]:
    """Zones and partitions move with their room, and a zone is pushed in by a wall that comes
    closer. Left behind, its people would be outdoors."""
    old, changes = scenario.rooms[place], dict[str, float]()
    is_moved = np.allclose((old.width, old.height), (new.width, new.height))
    right, up = (new.x - old.x, new.y - old.y) if is_moved else (0, 0)
    for number, zone in enumerate(scenario.zones, start=1):
        if room_at(scenario, zone.middle) != place:
            continue
        values = {"x": zone.x + right, "y": zone.y + up, "width": zone.width, "height": zone.height}
        if not is_moved:
            for edge, side in (("x", "width"), ("y", "height")):
                low, length = getattr(new, edge), getattr(new, side)
                values[side] = min(values[side], length)
                values[edge] = min(max(values[edge], low), low + length - values[side])
        changes |= {f"zones.{number}.{name}": value for name, value in values.items()}
    floor = shapely.Polygon(old.outline).buffer(0.01)
    for number, wall in enumerate(scenario.walls, start=1):
        if floor.contains(shapely.multipoints([(wall.x1, wall.y1), (wall.x2, wall.y2)])):
            for name, value in wall:
                changes[f"walls.{number}.{name}"] = value + (right if name[0] == "x" else up)
    if old.area != AUTO and not is_moved:  # an area that was given grows with the drawing
        grown = shapely.Polygon(new.outline).area / shapely.Polygon(old.outline).area
        changes[f"rooms.{place + 1}.area"] = max(round(old.area * grown, 2), 0.01)
    return {key: round(max(value, 0), 6) for key, value in changes.items()}


def _left_outdoors(matches: Matches) -> Iterator[str]:
    before, after = matches.before, matches.after
    if before.rooms == after.rooms or not is_building(before):
        return
    for zone, heir in zip(before.zones, matches.heirs("zones"), strict=True):
        if heir is None or room_at(before, zone.middle) is None:
            continue
        new = after.zones[heir]
        if room_at(after, new.middle) is None and references_to(after, "zones", new.name):
            yield f"{new.name} is now outside the rooms, so its people are outdoors."
