"""The check of the air in sentences."""

from collections.abc import Mapping

from sim.scenario.sections.common import AUTO
from sim.scenario.settings import Settings
from sim.typesetting import listed
from sim.worlds.building.air_quality.room_check import RoomCheck
from sim.worlds.building.derived import handlers_of
from sim.worlds.building.keys.air import USUAL_SUPPLY
from sim.worlds.building.keys.guidelines import STUFFY_CO2, Guideline
from sim.worlds.building.ventilation import is_rough

NO_CERTIFICATE = "This checks a number, and certifies nothing."


def verdict(guideline: Guideline, rooms: Mapping[str, RoomCheck]) -> str:
    used = [name for name, each in rooms.items() if each.people]
    failing = [name for name in used if not rooms[name].passes]
    if not used:
        return "Nobody uses any room, so there is nothing to check."
    if not failing:
        return f"{'Every room in use' if len(used) > 1 else used[0]} meets {guideline.title}."
    if len(failing) == 1:
        return f"{'Only ' if len(used) > 1 else ''}{failing[0]} falls short of {guideline.title}."
    if failing == used:
        every = "Both" if len(used) == 2 else f"All {len(used)}"
        return f"{every} rooms in use fall short of {guideline.title}."
    return (
        f"{len(failing)} of the {len(used)} rooms in use fall short of {guideline.title}: "
        f"{listed(failing, 3)}."
    )


def stuffy_in_words(peaks: Mapping[str, float]) -> str:
    """From the highest CO₂ of each room that is in use. Empty if none is stuffy."""
    if not (count := sum(each > STUFFY_CO2 for each in peaks.values())):
        return ""
    name = max(peaks, key=peaks.__getitem__)
    if count == 1:
        return f"{name} gets stuffy, with {peaks[name]:,.0f} ppm of CO₂."
    return f"{count} rooms get stuffy, with up to {peaks[name]:,.0f} ppm of CO₂."


def notes(scenario: Settings, guideline: Guideline, rooms: Mapping[str, RoomCheck]) -> str:
    parts = []
    peaks = {name: each.peak_co2 for name, each in rooms.items() if each.people}
    if not guideline.wants_outdoor_air and (stuffy := stuffy_in_words(peaks)):
        parts.append(f"{stuffy} That takes outdoor air: cleaners remove no CO₂.")
    pairs = zip(rooms.items(), scenario.rooms, strict=True)
    if rough := [
        name for (name, each), room in pairs if each.people and is_rough(room.air_changes)
    ]:
        parts.append(
            f"The air changes of {listed(rough, 2)} are only typical figures. "
            "A CO₂ log tells the real ones."
        )
    supplied = zip(rooms, scenario.rooms, handlers_of(scenario), strict=True)
    if assumed := [name for name, room, at in supplied if at >= 0 and room.supply == AUTO]:
        parts.append(
            f"The supply to {listed(assumed, 2)} is only assumed, at {USUAL_SUPPLY} air changes."
        )
    return " ".join(parts)


def remedies_in_words(room: RoomCheck) -> str:
    """Such as "2 × Air cleaner, or a MERV 13 filter, or at most 12 people"."""
    if room.passes:
        return "Passes" if room.people else "Not in use"
    own, ways = room.remedies, []
    if own.units:
        ways.append(f"{own.units} × {own.product}")
    if own.filter:
        ways.append(f"a {own.filter} filter")
    if own.outdoor_share:
        ways.append(f"{100 * own.outdoor_share:.0f} % outdoor air")
    if own.air_changes:
        ways.append(f"{own.air_changes:g} air changes")
    if own.people:
        ways.append(f"at most {own.people} {'people' if own.people > 1 else 'person'}")
    text = ", or ".join(ways)
    return text[0].upper() + text[1:]


def share_of_need(room: RoomCheck) -> str:
    """For the plan, which must not tell by colour alone."""
    if room.passes:
        return "passes" if room.people else ""
    return f"{min(round(100 * room.clean_air / room.needed), 99)} %"
