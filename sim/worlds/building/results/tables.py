"""A building's tables: its curves by day, its infections, and where its cases are."""

import math
import threading
from collections.abc import Iterator

import numpy as np

from sim.engine.records import Counts
from sim.engine.states import NEW_CASES, can_kill
from sim.export.table import Table
from sim.registry import engine_of
from sim.scenario.geometry import room_names
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.worlds.building.engine.counting import counts_at, steps_at
from sim.worlds.building.engine.model import model_of
from sim.worlds.building.engine.outbreaks import Outbreaks
from sim.worlds.building.engine.runner import Batch, batches
from sim.worlds.building.engine.tables import Route
from sim.worlds.building.results.answer import OUTDOORS, ROUTES, breakdown_of
from sim.worlds.building.results.charts import size_classes
from sim.worlds.building.results.ensemble import people_at_risk
from sim.worlds.building.watching.replay import infectors_of, places_of

_CELLS_AT_ONCE = 200_000


def daily_cells(runs: Outbreaks, cancel: threading.Event | None) -> Iterator[Counts]:
    """Rows of replicate, step, time and counts, for each midnight of each run."""
    model = runs.model
    scenario = runs.scenario
    columns = engine_of(runs.scenario).columns(runs.scenario)
    days = np.minimum(np.arange(math.ceil(scenario.run.duration) + 1), scenario.run.duration)
    steps, first = steps_at(model, days * HOURS_PER_DAY), runs.replicates.start
    at_once = max(_CELLS_AT_ONCE // (steps.size * len(columns)), 1)
    for batch in batches(model, runs.replicates, cancel):
        for start in range(0, batch.runs.size, at_once):
            part = batch.runs[start : start + at_once]
            cases = batch.cases[
                slice(*np.searchsorted(batch.cases["run"], [start, start + at_once]))
            ].copy()
            cases["run"] -= start
            counts = counts_at(model, Batch(cases, part, batch.switches), steps, columns)
            numbers = (first + start + np.arange(part.size)).repeat(steps.size)
            times = np.tile(steps, part.size), np.tile(days, part.size)
            yield np.column_stack((numbers, *times, *(each.ravel() for each in counts.values())))
        first += batch.runs.size


def building_infections(scenario: Scenario, cancel: threading.Event | None) -> Table:
    def rows() -> Iterator[tuple[object, ...]]:
        model, first = model_of(scenario), 0
        rooms, groups = [*room_names(scenario), OUTDOORS, None], model.layout.timetable.groups
        for batch in batches(model, range(scenario.run.replicates), cancel):
            cases = batch.cases[batch.cases["route"] != Route.VACCINE]
            cases = cases[np.lexsort((cases["infected"], cases["run"]))]
            days = (cases["infected"] / HOURS_PER_DAY).round(6)
            for run, step, day, source, agent, place, group, room, route in zip(
                (first + cases["run"]).tolist(),
                steps_at(model, cases["infected"]).tolist(),
                days.tolist(),
                infectors_of(cases, batch.cases).tolist(),
                cases["agent"].tolist(),
                places_of(model, cases).astype(float).round(3).tolist(),
                groups[cases["person"]].tolist(),
                cases["room"].tolist(),
                cases["route"].tolist(),
                strict=True,
            ):
                who = None if source < 0 else source, agent
                where = place if room >= 0 else (None, None)
                yield (
                    run,
                    step,
                    day,
                    *who,
                    *where,
                    scenario.groups[group].name,
                    rooms[room],
                    ROUTES[route],
                )
            first += batch.runs.size

    columns = (
        "replicate",
        "step",
        "time",
        "infector",
        "infected",
        "x",
        "y",
        "group",
        "room",
        "route",
    )
    return Table(columns, rows())


def sizes_table(runs: Outbreaks) -> Table:
    counts = np.bincount(runs.outcome(NEW_CASES)).tolist()
    rows = [(size, count, count / len(runs)) for size, count in enumerate(counts) if count]
    return Table((NEW_CASES, "runs", "share"), rows)


def breakdown_table(runs: Outbreaks) -> Table:
    """A row for each group, room and route."""
    found = breakdown_of(runs)
    columns = (NEW_CASES, "people", "deaths", "peak_co2", "volume", "most_people")
    found["routes"] = {name: {NEW_CASES: cases} for name, cases in found["routes"].items()}
    rows = [
        (kind.removesuffix("s"), name, *(values.get(each) for each in columns))
        for kind, entries in found.items()
        for name, values in entries.items()
    ]
    return Table(("by", "name", *columns), rows)


def readable_breakdown(runs: Outbreaks) -> dict[str, Table]:
    """The same for people, as a table each."""
    found, total = breakdown_of(runs), float(runs.outcome(NEW_CASES).mean())
    routes, deaths = found["routes"], can_kill(runs.scenario)

    def of_all(cases: float) -> tuple[str, str]:
        return _figure(cases), f"{100 * cases / total:.0f} %" if total else "–"

    groups = []
    for (name, each), at_risk in zip(found["groups"].items(), people_at_risk(runs), strict=True):
        risk = f"{_figure(100 * each[NEW_CASES] / at_risk)} %" if at_risk else "–"
        dead = [_figure(each["deaths"])] if deaths else []
        groups.append((name, each["people"], _figure(each[NEW_CASES]), risk, *dead))
    rooms = [
        (name, *of_all(each[NEW_CASES]), f"{each['peak_co2']:.0f} ppm")
        for name, each in sorted(found["rooms"].items(), key=lambda room: -room[1][NEW_CASES])
    ]
    if routes["outdoors"]:
        rooms.append((OUTDOORS, *of_all(routes["outdoors"]), "–"))
    ways = [
        ("Room air", *of_all(routes["room_air"])),
        ("Close range", *of_all(routes["close_range"])),
    ]
    if runs.scenario.air_handlers:
        ways[:1] = [
            ("Room air", *of_all(max(routes["room_air"] - routes["ducts"], 0))),
            ("Through the ducts", *of_all(routes["ducts"])),
        ]
    if routes["outside"]:
        ways.append(("Besides, caught outside", _figure(routes["outside"]), "–"))
    of_groups = "Group", "People", "Caught here", "Risk here", *(["Deaths"] if deaths else [])
    return {
        "Rooms": Table(("Room", "New cases", "Of all", "Highest CO₂"), rooms),
        "Groups": Table(of_groups, groups),
        "Routes": Table(("Route", "New cases", "Of all"), ways),
    }


def readable_sizes(runs: Outbreaks) -> Table:
    names, shares = size_classes(runs.outcome(NEW_CASES))
    return Table(
        ("New cases", *names), [("Runs", *(f"{_figure(100 * each)} %" for each in shares))]
    )


def _figure(value: float) -> str:
    """To two digits, and never in powers of ten."""
    decimals = 0 if value == 0 else min(max(1 - math.floor(math.log10(value)), 0), 4)
    return f"{value:.{decimals}f}"
