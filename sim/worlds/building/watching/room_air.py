"""The rooms through a day of one run: who is in them, their quanta and their CO₂."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.scenario.geometry import volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import DAYS_PER_WEEK
from sim.worlds.building.engine.air import Modes, Sources, concentrations, modes_of
from sim.worlds.building.engine.model import Model, model_of
from sim.worlds.building.engine.runner import Recording, recording
from sim.worlds.building.engine.tables import Rows
from sim.worlds.building.keys.activities import ACTIVITIES
from sim.worlds.building.keys.guidelines import OUTDOOR_CO2
from sim.worlds.building.ventilation import CHILD_CO2, CO2_PER_MET

_METS = np.array([each.met for each in ACTIVITIES.values()])
_SAMPLES_A_DAY = 288
_SETTLING_DAYS = 14


class Day(NamedTuple):
    stays: Rows
    """Where people really were."""
    times: Floats
    """In hours from the run's start: every five minutes, and whenever somebody comes or goes."""
    people: NDArray[np.int64]
    """Like the next two, it has a row for each time and a column for each room."""
    quanta: Floats
    """In a m³."""
    co2: Floats


class RoomAir:
    def __init__(self, model: Model, replicate: int) -> None:
        self._model, self._volumes = model, volumes_of(model.scenario)
        self._week = lru_cache(maxsize=2)(
            lambda week: recording(
                model, replicate, range(week * DAYS_PER_WEEK, (week + 1) * DAYS_PER_WEEK)
            )
        )
        self._modes: dict[tuple[int, bool], list[Modes]] = {}
        self._midnights = [np.zeros((2, self._volumes.size))]
        """The quanta, and the CO₂ above that outdoors, as each day so far began."""
        self.day = lru_cache(maxsize=2)(self._day)

    @property
    def recording(self) -> Recording:
        return self._week(0)

    def _day(self, day: int) -> Day:
        for earlier in range(len(self._midnights) - 1, day):
            self._follow(earlier, np.array([earlier, earlier + 1.0]) * HOURS_PER_DAY)
        stays, rooms = self.traced(day)[0], self._volumes.size
        samples = (day + np.arange(_SAMPLES_A_DAY + 1) / _SAMPLES_A_DAY) * HOURS_PER_DAY
        times = np.unique(np.concatenate((samples, stays["start"], stays["end"])))
        people = np.zeros((times.size, rooms + 1), np.int64)
        for edge, change in (("start", 1), ("end", -1)):
            np.add.at(people, (np.searchsorted(times, stays[edge]), stays["room"]), change)
        quanta, co2 = self._follow(day, times)
        return Day(stays, times, people.cumsum(axis=0)[:, :rooms], quanta, co2 + OUTDOOR_CO2)

    def traced(self, day: int) -> tuple[Rows, Rows]:
        """The stays of the living, and the emissions."""
        week = self._week(day // DAYS_PER_WEEK)
        trace, cases = week.trace[week.trace["start"] // HOURS_PER_DAY == day], week.batch.cases
        stays, deaths = trace[trace["agent"] >= 0], cases[cases["dies"] == 1]
        if deaths.size:
            gone = np.full(self._model.members + 1, np.inf)
            gone[np.minimum(deaths["person"], self._model.members)] = deaths["over"]
            gone[-1] = np.inf
            stays["end"] = np.minimum(
                stays["end"], gone[np.minimum(stays["person"], gone.size - 1)]
            )
        return stays[stays["start"] < stays["end"]], trace[trace["agent"] < 0]

    def _follow(self, day: int, times: Floats) -> Floats:
        """The quanta and the added CO₂ at some times, of which the first and last are midnights."""
        model, (stays, emissions) = self._model, self.traced(day)
        log = self.recording.batch.switches
        switches = np.unique(np.concatenate((times[[0, -1]], log["time"])).clip(*times[[0, -1]]))
        levels = np.zeros((2, times.size, self._volumes.size))
        for is_co2, (rows, rates) in enumerate(
            ((emissions, emissions["quanta"]), (stays, co2_sources(model, stays).rates))
        ):
            indoors, now = rows["room"] < self._volumes.size, self._midnights[day][is_co2]
            rows, rates = rows[indoors], rates[indoors]
            sources = Sources(rows["room"], rows["start"], rows["end"], rates)
            for since, until in pairwise(switches if indoors.any() or now.any() else ()):
                in_force = np.append(0, log["active"][log["time"] <= since])[-1]
                modes = self._modes_of(int(in_force), bool(is_co2))
                within = (since <= times) & (times <= until)
                asked = np.concatenate(([since], times[within], [until]))
                found = concentrations(modes, self._volumes, now, sources, asked)
                levels[is_co2, within], now = found[1:-1], found[-1]
        if len(self._midnights) == day + 1:
            self._midnights.append(levels[:, -1].copy())
        return levels

    def _modes_of(self, in_force: int, is_co2: bool) -> list[Modes]:
        model, policies = self._model, self._model.policies
        regime = in_force & policies.sets["air"]
        if (regime, is_co2) not in self._modes:
            air = policies.airflows(regime)
            air = air.for_co2() if is_co2 else air
            self._modes[regime, is_co2] = modes_of(model.scenario, model.layout, air)
        return self._modes[regime, is_co2]


def co2_sources(model: Model, stays: Rows) -> Sources:
    """In ppm·m³ an hour."""
    ages = np.array([CHILD_CO2 if each.age == "child" else 1 for each in model.scenario.groups])
    breath = _METS[stays["activity"]] * ages[model.layout.timetable.groups[stays["person"]]]
    return Sources(stays["room"], stays["start"], stays["end"], breath * CO2_PER_MET)


def _when_well(scenario: Scenario) -> tuple[RoomAir, range]:
    """A run in which nobody is ill, and as many of its days as it takes to settle."""
    model = model_of(scenario)
    rules = model.building.rules.copy()
    rules["first_cases"] = rules["prevalence"] = 0
    air = RoomAir(replace(model, building=model.building._replace(rules=rules)), 0)
    switches = np.concatenate(([0], model.policies.rows["start"], model.policies.rows["end"]))
    last_switch = switches[switches < model.hours].max() / HOURS_PER_DAY
    return air, range(math.ceil(min(scenario.run.duration, last_switch + _SETTLING_DAYS)))


def stays_when_well(scenario: Scenario) -> Rows:
    """Those indoors, as the policies leave them."""
    air, days = _when_well(scenario)
    stays = np.concatenate([air.traced(day)[0] for day in days])
    return stays[stays["room"] < len(scenario.rooms)]


@lru_cache(maxsize=16)
def peak_co2(scenario: Scenario) -> Floats:
    """Each room's highest, in ppm, while nobody is ill."""
    (air, days), end = _when_well(scenario), scenario.run.duration * HOURS_PER_DAY
    peaks = np.full(len(scenario.rooms), float(OUTDOOR_CO2))
    for day in map(air.day, days):
        peaks = np.maximum(peaks, day.co2[day.times <= end].max(axis=0))
    return peaks
