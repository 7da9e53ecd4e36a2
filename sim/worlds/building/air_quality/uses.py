"""What each room is used for: as given, or else by its name, or else by what people do there."""

import re

import numpy as np

from sim.importers.tables.vocabulary import folded
from sim.scenario.model import Scenario
from sim.scenario.sections.common import AUTO
from sim.worlds.building.engine.layout import building_layout
from sim.worlds.building.keys.activities import ACTIVITIES

# The first that fits counts, so "dining hall" and "sports hall" come before "hall". They are
# matched at a word's start, in English, German, French, Spanish, Italian and Dutch. German and
# Dutch put the telling part anywhere in a word, which "\w*" allows.
_WORDS = {
    "health-care waiting room": r"waiting warte \w*attente \w*espera \w*attesa wacht",
    "food and drink": r"dining breakfast canteen caf(?:e|f) kitchen restaurant bar\b lunch refect "
    r"tea\b mensa kantine speise \w*kuche "
    r"cantine cuisine comedor cocina cucina keuken eetzaal",
    "gym": r"gym(?!nasial) sport fitness exercise dance pe\b "
    r"turn(?:halle|raum|saal) gimnas palestra",
    "lecture hall": r"lecture horsaal amphi collegezaal",
    "worship": r"church chapel mosque synagog temple worship prayer nave "
    r"kirche kapel eglise iglesia",
    "group treatment": r"group.(?:treatment|therapy) physio rehab dialysis",
    "exam room": r"treatment exam(?!s?.hall) consult surgery dental operatory nurse first.aid "
    r"behandl sprech untersuch spreekkamer",
    "patient room": r"ward\b patient",
    "office": r"office open.plan meeting conference board admin head\w*teacher principal \w*buro "
    r"besprechung sekretariat bureau oficina despacho ufficio kantoor vergader",
    "common room": r"staff common lounge break(?:\b|room) sitting living day.?room activity "
    r"lehrerzimmer aufenthalt gemeinschaft salon huiskamer",
    "classroom": r"class seminar lab(?:oratory|or)?\b science art\b music library nursery "
    r"kindergarten teaching year.\d grade.\d klass unterricht biblio clase aula.\d klas lokaal",
    "resident room": r"bed(?:room|s|\b|\d) resident dorm schlaf bewohner chambre habitacion slaap",
    "warehouse": r"warehouse stor(?:e|age) archive plant lager almacen magazzino magazijn",
    "packing": r"packing sorting",
    "manufacturing": r"workshop factory production werkstatt atelier taller",
    "retail": r"shop retail sales laden magasin tienda negozio winkel",
    "museum": r"museum gallery exhibit",
    "auditorium": r"auditorium theat cinema assembly (?:main|school|exams?|concert).hall aula",
    "lobby": r"lobby foyer reception corridor entrance hallway stair flur empfang couloir pasillo",
}
_PATTERNS = {use: re.compile(rf"\b(?:{'|'.join(each.split())})") for use, each in _WORDS.items()}
_BY_ACTIVITY = {
    "sleeping": "resident room",
    "eating": "food and drink",
    "exercise": "gym",
    "light work": "manufacturing",
    "singing": "auditorium",
    "talking": "common room",
}


def use_by_name(name: str) -> str:
    """Empty if the name does not tell."""
    words = folded(name).replace("_", " ")
    return next((use for use, pattern in _PATTERNS.items() if pattern.search(words)), "")


def uses_of(scenario: Scenario) -> list[str]:
    layout = building_layout(scenario)
    stays, rooms = layout.stays, len(scenario.rooms) + 1
    hours, by_activity = stays["end"] - stays["start"], np.zeros((rooms, len(ACTIVITIES)))
    np.add.at(by_activity, (stays["room"], stays["activity"]), hours)
    is_child = np.array([each.age == "child" for each in scenario.groups])[layout.timetable.groups]
    children = np.bincount(stays["room"], hours * is_child[stays["person"]], rooms)

    def by_people(place: int) -> str:
        own, usual = by_activity[place], "office"
        activity = list(ACTIVITIES)[int(own.argmax())] if own.any() else ""
        if children[place] > own.sum() / 2:
            usual, activity = "classroom", "" if activity == "talking" else activity
        return _BY_ACTIVITY.get(activity, usual)

    return [
        room.use if room.use != AUTO else use_by_name(room.name) or by_people(place)
        for place, room in enumerate(scenario.rooms)
    ]
