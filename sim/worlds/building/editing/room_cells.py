"""A building's rooms as the cells of a table: what each shows, and what typing there means."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from sim.errors import InputError
from sim.scenario.geometry import areas_of, room_names, volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.parameter import Number
from sim.scenario.parameters.units import SHORT_UNITS, converted
from sim.scenario.sections.common import AUTO
from sim.scenario.settings import PARAMETERS, parameter_in
from sim.scenario.typed import preferred_unit, shown, typed_for
from sim.worlds.building.air_quality.uses import uses_of
from sim.worlds.building.derived import handlers_of, supplies_of
from sim.worlds.building.editing.room_edits import unused_name
from sim.worlds.building.keys.air import NO_HANDLER, USES
from sim.worlds.building.ventilation import IN_WORDS, air_changes_meant, is_rough

HEADINGS = {
    "name": "Room",
    "use": "Use",
    "area": "Area",
    "ceiling": "Height",
    "air_changes": "Air changes",
    "air_handler": "Air handler",
    "supply": "Supply",
    "cleaner": "Cleaners",
}
"""By the keys of a room that they show."""
NEW_HANDLER = "A new air handler"

_GUESS, _NOTHING = "Guess it", "–"
_BLANKS = "", "-", _NOTHING, "n/a"
_ALWAYS_GIVEN = "name", "ceiling", "air_changes"


class RoomCell(NamedTuple):
    text: str
    is_given: bool = True
    """False if the program has guessed it or worked it out."""


def unit_of(scenario: Scenario, name: str) -> str:
    """Its short sign; empty for a column that needs none."""
    unit = preferred_unit(scenario, parameter_in(scenario, f"rooms.1.{name}").unit)
    return SHORT_UNITS.get(unit, "") if name != "air_changes" else ""


def room_cells(scenario: Scenario) -> list[dict[str, RoomCell]]:
    """For each room, by the keys in HEADINGS."""
    try:
        uses = [USES[each].label for each in uses_of(scenario)]
    except InputError:  # the results say what is wrong
        uses = [USES[each.use].label if each.use in USES else "" for each in scenario.rooms]
    worked_out = {"area": areas_of(scenario), "supply": supplies_of(scenario)}
    rows = []
    for place, (room, handler) in enumerate(
        zip(scenario.rooms, handlers_of(scenario), strict=True)
    ):
        row = {
            "name": RoomCell(room_names(scenario)[place] if not room.name else room.name),
            "use": RoomCell(uses[place], room.use != AUTO),
            "air_handler": RoomCell(room.air_handler),
        }
        for name in ("area", "ceiling", "air_changes", "supply", "cleaner"):
            number, value = parameter_in(scenario, f"rooms.1.{name}"), getattr(room, name)
            assert isinstance(number, Number)
            unit = preferred_unit(scenario, number.unit)
            if value == AUTO:
                amount = converted(worked_out[name][place], number.unit, unit)
                row[name] = RoomCell(f"{amount:.{1 if name == 'area' else 0}f}", False)
            else:
                row[name] = RoomCell(
                    shown(number, value, unit)[0], not (name == "air_changes" and is_rough(value))
                )
        if room.air_handler in (NO_HANDLER, ""):
            row["air_handler"] = RoomCell(_NOTHING, False)
        if handler < 0 and room.supply == AUTO:
            row["supply"] = RoomCell(_NOTHING, False)
        if not room.cleaner:
            row["cleaner"] = RoomCell(_NOTHING, False)
        rows.append(row)
    return rows


def offered_for(scenario: Scenario, name: str) -> list[str]:
    """What a column's cells can be chosen from. Other texts can be typed."""
    handlers = [each.name for each in scenario.air_handlers]
    return {
        "use": [_GUESS, *(each.label for each in USES.values())],
        "air_changes": list(IN_WORDS),
        "air_handler": [NO_HANDLER.capitalize(), *handlers, NEW_HANDLER],
    }.get(name, [])


def typed_into(scenario: Scenario, texts: Mapping[tuple[int, str], str]) -> dict[str, Any]:
    """The changes for some cells, each by its room's place and its key.

    A cell that gets the text that it shows stays as it is, so a copy can be pasted back.
    An air handler that is not yet there is added.
    """
    cells, handlers = room_cells(scenario), [each.name for each in scenario.air_handlers]
    fresh, changes = unused_name("Air handler", handlers), dict[str, Any]()
    for (place, name), text in texts.items():
        text, key = text.strip(), f"rooms.{place + 1}.{name}"
        if text == cells[place][name].text:
            continue
        try:
            if text.lower() in _BLANKS or text == _GUESS:
                changes |= {} if name in _ALWAYS_GIVEN else {key: PARAMETERS.default(key)}
            elif name == "air_handler":
                changes[key] = _handler(fresh if text == NEW_HANDLER else text, handlers)
            else:
                changes[key] = _value(scenario, place, key, text)
        except InputError as error:
            where = f"{cells[place]['name'].text}, {HEADINGS[name].lower()}"
            raise InputError(f"{where}: {error.brief}", key=key) from None
    for number, name in [*enumerate(handlers, start=1)][len(scenario.air_handlers) :]:
        changes[f"air_handlers.{number}.name"] = name
    return changes


def _handler(name: str, handlers: list[str]) -> str:
    """A new one is added to the `handlers`."""
    if name.lower() in ("no", "0") and name not in handlers:
        return NO_HANDLER
    known = [each for each in (*handlers, NO_HANDLER) if each.casefold() == name.casefold()]
    if not known:
        handlers.append(name)
    return name if name in handlers else known[0]


def _value(scenario: Scenario, place: int, key: str, text: str) -> object:
    # Text is left to the scenario, which knows the room's volume once the other cells are in.
    volume = float(volumes_of(scenario)[place])
    if key.endswith("air_changes") and air_changes_meant(text, volume) is not None:
        return text
    try:
        return PARAMETERS[key].check(typed_for(scenario, key, text))
    except InputError:
        raise
    except ValueError as error:
        raise InputError(str(error)) from None
