"""The size of each of a building's rooms, and how full it gets."""

from typing import NamedTuple

from sim.scenario.geometry import areas_of, room_names, volumes_of
from sim.scenario.model import Scenario
from sim.scenario.typed import length_in_words
from sim.worlds.building.engine.layout import building_layout, fullest


class RoomFacts(NamedTuple):
    name: str
    area: float
    """In m²."""
    volume: float
    most_people: int
    """At one time in a week without illness or policies."""


def room_facts(scenario: Scenario) -> list[RoomFacts]:
    layout = building_layout(scenario)
    most = fullest(layout, layout.stays["room"], len(scenario.rooms))
    columns = areas_of(scenario).round(2), volumes_of(scenario).round(2), most
    return [*map(RoomFacts, room_names(scenario), *(each.tolist() for each in columns))]


def room_in_words(scenario: Scenario, place: int) -> str:
    """Such as "48 m² · 120 m³ · up to 26 people"."""
    _, area, volume, most = room_facts(scenario)[place]
    people = {0: "nobody goes here", 1: "1 person at most"}.get(most, f"up to {most} people")
    return (
        f"{length_in_words(scenario, area, 2)} · {length_in_words(scenario, volume, 3)} · {people}"
    )
