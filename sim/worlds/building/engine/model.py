"""A scenario, turned into the tables that the kernel runs."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from sim.arrays import Floats
from sim.errors import problem_with
from sim.scenario.geometry import volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.parameters.week import DAYS_PER_WEEK
from sim.scenario.sections.groups import ANY_GROUP
from sim.worlds.building.checks.warnings import SHORTEST_LATENT_HOURS
from sim.worlds.building.derived import fatality_of
from sim.worlds.building.disease_values import value_sets
from sim.worlds.building.engine.air import Airflows, Modes, modes_of
from sim.worlds.building.engine.layout import Layout, building_layout
from sim.worlds.building.engine.policies import PolicyTables, among
from sim.worlds.building.engine.tables import (
    ACTIVITY,
    PERSON,
    ROOM,
    RULES,
    VALUE_SET,
    Building,
    Rows,
)
from sim.worlds.building.engine.timetable import ACTIVITY_NUMBERS
from sim.worlds.building.keys.activities import ACTIVITIES

_MOST_SHAPE_VALUES = 12_000_000
_building_one = threading.Lock()  # or each thread would build the same


@dataclass(frozen=True, eq=False)
class Model:
    scenario: Scenario
    layout: Layout
    policies: PolicyTables
    building: Building

    @property
    def members(self) -> int:
        return self.layout.timetable.members

    @property
    def hours(self) -> float:
        return self.scenario.run.duration * HOURS_PER_DAY

    @cached_property
    def lasting_air(self) -> Airflows:
        """With the policies that wait for no case and have no end."""
        rows = self.policies.rows
        lasting = np.flatnonzero((rows["start_cases"] == 0) & (rows["end"] >= self.hours))
        regime = self.policies.sets["air"] & sum(1 << int(bit) for bit in lasting)
        return self.policies.airflows(regime)

    def people_by_group(self) -> list[int]:
        """A group's members, or all its visitors who come within the duration."""
        table = self.layout.timetable
        weeks = np.ceil((self.hours - table.arrivals) / (DAYS_PER_WEEK * HOURS_PER_DAY))
        visits = np.nan_to_num(weeks.clip(0)) + (np.arange(weeks.size) < table.members)
        counts = np.bincount(table.groups, visits, len(self.scenario.groups))
        return [int(each) for each in counts]


def model_of(scenario: Scenario) -> Model:
    with _building_one:
        return _model(scenario)


@lru_cache(maxsize=40)  # a ranking goes round its measures again and again
def _model(scenario: Scenario) -> Model:
    layout = building_layout(scenario)
    policies = PolicyTables(scenario, layout)
    regimes, sizes = policies.regimes(), np.diff(layout.indexes["rooms_in_zone"])
    if len(regimes) * int((sizes.astype(np.int64) ** 2).sum()) > _MOST_SHAPE_VALUES:
        problem = "The policies on air start and end at too many times for so many rooms."
        raise problem_with("policies", problem)
    airflows = [policies.airflows(each) for each in regimes]
    modes = [modes_of(scenario, layout, each) for each in airflows]
    reaches = unducted = _reaches(modes)
    if scenario.air_handlers:
        unducted = _reaches([modes_of(scenario, layout, n.without_return()) for n in airflows])
    people = _people(scenario, layout, policies)
    chosen = [scenario.population.first_group in (ANY_GROUP, each.name) for each in scenario.groups]
    candidates = np.array(chosen)[people["group"][: layout.timetable.members]]
    activities = np.zeros(len(ACTIVITIES), ACTIVITY)
    for name in ACTIVITY.names or ():
        activities[name] = [getattr(each, name) for each in ACTIVITIES.values()]
    building = Building(
        rules=_rules(scenario, layout, policies),
        value_sets=set_table(value_sets(scenario)),
        people=people,
        first_case_candidates=np.flatnonzero(candidates).astype(np.int32),
        activities=activities,
        stays=layout.stays,
        rooms=_rooms(scenario, layout, policies),
        regimes=np.array(regimes, np.int64),
        rates=np.array([np.concatenate([zone.rates for zone in each]) for each in modes]),
        shapes=np.array([np.concatenate([zone.shapes.ravel() for zone in each]) for each in modes]),
        reaches=reaches,
        unducted_reaches=unducted,
        policies=policies.rows,
        open_days=_open_days(scenario, layout),
        **layout.indexes,
    )
    return Model(scenario, layout, policies, building)


def _reaches(modes: Sequence[list[Modes]]) -> Floats:
    return np.array([np.concatenate([zone.steady.ravel() for zone in each]) for each in modes])


def set_table(columns: Mapping[str, Floats]) -> Rows:
    table = np.zeros(columns["emission"].size, VALUE_SET)
    for name in VALUE_SET.names or ():
        table[name] = columns[name]
    return table


def _rules(scenario: Scenario, layout: Layout, policies: PolicyTables) -> Rows:
    disease, people, rules = scenario.disease, scenario.population, np.zeros(1, RULES)
    shapes = {"fixed": 0, "exponential": 1, "gamma": disease.stage_shape}
    for name, value in {
        "members": layout.timetable.members,
        "daily_visitors": layout.timetable.daily_visitors,
        "first_cases": people.infected,
        "random_first_cases": people.first_cases == "random",
        "stage_shape": shapes[disease.stage_lengths],
        "sleeping": ACTIVITY_NUMBERS["sleeping"],
        "quiet": ACTIVITY_NUMBERS["quiet"],
        "hours": scenario.run.duration * HOURS_PER_DAY,
        "latent": disease.exposed_time * HOURS_PER_DAY,
        "infectious": disease.infectious_time * HOURS_PER_DAY,
        "onset_share": disease.presymptomatic_time / disease.infectious_time,
        "asymptomatic": disease.asymptomatic_share,
        "stay_home_share": disease.stay_home_share,
        "susceptible_share": people.susceptible_share,
        "prevalence": people.community_prevalence,
        "shortest_latent": SHORTEST_LATENT_HOURS,
        **policies.sets,
    }.items():
        rules[name] = value
    return rules


def _people(scenario: Scenario, layout: Layout, policies: PolicyTables) -> Rows:
    table, stays, groups = layout.timetable, layout.stays, scenario.groups
    people = np.zeros(table.groups.size, PERSON)
    people["group"], people["rank"] = table.groups, table.ranks
    # Another size for one group leaves the others their random numbers.
    people["identity"] = table.groups.astype(np.int64) << 16 | table.ranks
    people["policies"], people["arrival"] = policies.of_people, table.arrivals % HOURS_PER_DAY
    for name in ("susceptibility", "infectiousness"):
        people[name] = np.array([getattr(each, name) for each in groups])[table.groups]
    people["fatality"] = np.array([fatality_of(scenario, each) for each in groups])[table.groups]
    people["is_child"] = np.array([each.age == "child" for each in groups])[table.groups]
    people["always_in"] = np.bincount(stays["person"], stays["arrives"], people.size) == 0
    beds, people["bed_seat"] = stays[layout.beds], -1
    for name, values in (("bed_seat", beds["seat"]), ("bed_room", beds["room"]), ("always_in", 1)):
        people[name][beds["person"]] = values
    protected = among(scenario.advice.protect, [each.name for each in groups])
    people["is_protected"], people["main_room"] = protected[table.groups], layout.main_rooms
    mostly_here = np.array([each.spends_most_hours_here for each in groups])[table.groups]
    people["lives_here"] = mostly_here | (people["bed_seat"] >= 0)
    return people


def _rooms(scenario: Scenario, layout: Layout, policies: PolicyTables) -> Rows:
    rooms, order = np.zeros(layout.air_zones.size + 1, ROOM), layout.indexes["zone_rooms"]
    rooms["air_zone"], rooms["policies"] = np.append(layout.air_zones, -1), policies.of_rooms
    rooms["volume"][:-1] = volumes_of(scenario)
    widths = np.diff(layout.indexes["rooms_in_zone"])[layout.air_zones[order]]
    rooms["shape"][order] = widths.cumsum() - widths
    rooms["rank"][order] = (
        np.arange(order.size) - layout.indexes["rooms_in_zone"][layout.air_zones[order]]
    )
    return rooms


def _open_days(scenario: Scenario, layout: Layout) -> Rows:
    comes = np.zeros((len(scenario.groups), DAYS_PER_WEEK + 1), np.int32)
    comes[layout.timetable.groups[layout.stays["person"]], layout.weekdays + 1] = 1
    return comes.cumsum(axis=1, dtype=np.int32)
