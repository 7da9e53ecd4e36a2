"""The check of the air as tables."""

from sim.export.table import Table
from sim.scenario.parameters.units import converted
from sim.scenario.settings import Settings
from sim.scenario.typed import preferred_unit
from sim.worlds.building.air_quality.check import AirCheck
from sim.worlds.building.air_quality.room_check import Remedies, RoomCheck
from sim.worlds.building.air_quality.words import remedies_in_words
from sim.worlds.building.keys.air import USES


def flow_text(scenario: Settings, flow: float) -> str:
    """In the unit that the user prefers, without its sign."""
    return f"{converted(flow, 'm³/h', preferred_unit(scenario, 'm³/h')):,.0f}"


def air_table(check: AirCheck) -> Table:
    columns = "room", *RoomCheck._fields[:-1], *(f"remedy_{each}" for each in Remedies._fields)
    return Table(
        columns, [(name, *each[:-1], *each.remedies) for name, each in check.rooms.items()]
    )


def readable_air(check: AirCheck) -> Table:
    """The rooms that fall short come first."""
    unit, rows = preferred_unit(check.scenario, "m³/h"), []
    for name, each in sorted(check.rooms.items(), key=lambda n: (n[1].passes, not n[1].people)):
        flows = (flow_text(check.scenario, flow) for flow in (each.clean_air, each.needed))
        co2, remedies = f"{each.peak_co2:,.0f}", remedies_in_words(each)
        rows.append((name, USES[each.use].label, each.people, *flows, co2, remedies))
    return Table(
        ("Room", "Use", "People", f"Has, {unit}", "Needs", "CO₂", "To pass by itself"), rows
    )
