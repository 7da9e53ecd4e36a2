"""Groups of agents, their days, and who infects whom."""

from functools import partial
from typing import Annotated, Literal

from sim.scenario.activities import ACTIVITIES
from sim.scenario.day import HOURS_PER_DAY, clock_time, time_of_day
from sim.scenario.list_parameters import References, Weekdays
from sim.scenario.parameter import Choice, Hour, Items, Number, Reference, Section, Text
from sim.scenario.sections.common import (
    BUILDING,
    FACILITY,
    GROUPED,
    OF_BUILDINGS,
    PLANNED,
    SEVERAL,
    SOME,
    WANDERING,
    Except,
    Factor,
)
from sim.scenario.stages import models_with
from sim.scenario.week import EVERY_DAY, HOURS_PER_WEEK, parse_days

ANYWHERE, ANY_GROUP, AWAY, NOWHERE = "anywhere", "any", "away", "nowhere"
MOST_STEPPED_GROUPS, _MOST_DAILY_VISITS = 12, 24
_Place = partial(Reference, among=("rooms", "zones"), instead=ANYWHERE)
_Group = partial(Reference, among=("groups",))


class Visit(Section):
    hour: Annotated[
        float, Hour(label="From", unit="hours", help="When they set off; 12.5 is 12:30.")
    ] = 12.0
    days: Annotated[
        str, Weekdays(label="On", help="The days on which this entry begins.", **OF_BUILDINGS)
    ] = EVERY_DAY
    place: Annotated[
        str | tuple[str, ...],
        References(
            label="Place",
            help="Each has a spot of its own there. In a building, a list of places is shared out "
            "evenly, or gone through in turn.",
            among=("rooms", "zones"),
            instead=ANYWHERE,
            by_world={"building": {"default": AWAY, "instead": AWAY}},
        ),
    ] = ANYWHERE
    activity: Annotated[
        str,
        Choice(
            label="Activity",
            help="It sets how much they breathe in and out. Singing emits 33 times as much as "
            "sitting quietly.",
            options={name: name.capitalize() for name in ACTIVITIES},
            only={**BUILDING, ".place": Except(AWAY)},
            since=2,
        ),
    ] = "quiet"
    round_minutes: Annotated[
        float,
        Number(
            label="Move on after",
            unit="minutes",
            help="Above 0, they go through the places in turn, as on a carer's round. At 0 each "
            "keeps to one of them.",
            low=0,
            high=1440,
            only={**BUILDING, ".place": SEVERAL},
            since=2,
        ),
    ] = 0.0

    @property
    def places(self) -> tuple[str, ...]:
        return (self.place,) if isinstance(self.place, str) else self.place

    @property
    def title(self) -> str:
        days = f"{self.days.title()} " * (self.days != EVERY_DAY)
        where = self.place if isinstance(self.place, str) else f"{len(self.place)} places"
        return f"{days}{clock_time(self.hour)} {where}"


class Group(Section):
    name: Annotated[str, Text(label="Name", help="Its curves carry this name.", longest=60)] = (
        "Group"
    )
    size: Annotated[
        int,
        Number(
            label="Size",
            unit="agents",
            help="The population is the sum of these. Changing the population scales them all.",
            low=0,
            high=1_000_000_000,
            whole=True,
            by_world={"building": {"unit": "", "help": "How many people; of visitors, each day."}},
        ),
    ] = 10
    age: Annotated[
        str,
        Choice(
            label="Age",
            help="A child breathes out 0.7 of an adult's CO₂.",
            options={"adult": "Adults", "child": "Children"},
            **OF_BUILDINGS,
        ),
    ] = "adult"
    stay_minutes: Annotated[
        float,
        Number(
            label="Visitors, who stay",
            unit="minutes",
            help="Above 0, these are new people each day. They arrive evenly through the hours of "
            "their week, stay this long and never return.",
            low=0,
            high=1440,
            **OF_BUILDINGS,
        ),
    ] = 0.0
    waits_in: Annotated[
        str,
        _Place(
            label="They first wait in",
            help="Where each visit begins, before the place that the week gives.",
            instead=NOWHERE,
            only={**BUILDING, ".stay_minutes": SOME},
            since=2,
        ),
    ] = NOWHERE
    wait_minutes: Annotated[
        float,
        Number(
            label="for",
            unit="minutes",
            help="How much of their stay they wait. They are quiet meanwhile.",
            low=0,
            high=1440,
            only={**BUILDING, ".waits_in": Except(NOWHERE)},
            since=2,
        ),
    ] = 15.0
    start: Annotated[
        str, _Place(label="Starts in", help="A room or a zone of the floor plan.", only=FACILITY)
    ] = ANYWHERE
    susceptibility: Annotated[
        float, Factor(label="Susceptibility", help="Multiplies its members' chance of catching it.")
    ] = 1.0
    infectiousness: Annotated[
        float,
        Factor(label="Infectiousness", help="Multiplies the chance of catching it from them."),
    ] = 1.0
    mobility: Annotated[
        float,
        Factor(label="Mobility", help="Multiplies its members' chance of moving.", only=WANDERING),
    ] = 1.0
    fatality: Annotated[
        float | Literal["same"],
        Number(
            label="Chance of dying",
            help="Its own, where that differs from the disease's.",
            low=0,
            high=1,
            instead="same",
            only=models_with("fatal"),
        ),
    ] = "same"
    schedule: Annotated[
        tuple[Visit, ...],
        Items(
            label="Daily schedule",
            noun="visit",
            help="The rooms and zones that they go to.",
            most=200,
            only=PLANNED,
            drawn=True,
            by_world={
                "facility": {"most": _MOST_DAILY_VISITS},
                "building": {
                    "label": "Week",
                    "noun": "entry",
                    "help": "Where they are, and from when. An entry holds until the next.",
                },
            },
        ),
    ] = ()

    @property
    def title(self) -> str:
        return f"{self.name} ({self.size}{' a day' * bool(self.stay_minutes)})"

    @property
    def waiting_hours(self) -> float:
        """Of a visitor's stay."""
        return min(self.wait_minutes, self.stay_minutes) / 60 * (self.waits_in != NOWHERE)

    @property
    def spends_most_hours_here(self) -> bool:
        """Over three quarters of a building's week, which no shift or school day comes near."""
        hours = sum(end - start for start, end, entry in self.week if entry.place != AWAY)
        return hours > 0.75 * HOURS_PER_WEEK and not self.stay_minutes

    @property
    def day(self) -> list[tuple[float, float, str]]:
        """Its visits from midnight on: when each begins, how many hours it lasts, and where."""
        visits = sorted((time_of_day(each.hour), each.places[0]) for each in self.schedule)
        ends = [hour for hour, _ in visits[1:]] + [hour + HOURS_PER_DAY for hour, _ in visits[:1]]
        return [(hour, end - hour, place) for (hour, place), end in zip(visits, ends, strict=True)]

    @property
    def week(self) -> list[tuple[float, float, Visit]]:
        """In a building: when each entry begins and ends, in hours from Monday's midnight.

        The last one ends in the week after.
        """
        entries = sorted(
            (
                (round(day * HOURS_PER_DAY + each.hour, 9) % HOURS_PER_WEEK, each)
                for each in self.schedule
                for day in parse_days(each.days)
            ),
            key=lambda entry: entry[0],
        )
        starts = [start for start, _ in entries]
        ends = starts[1:] + [start + HOURS_PER_WEEK for start in starts[:1]]
        return [(start, end, each) for (start, each), end in zip(entries, ends, strict=True)]


class Mixing(Section):
    source: Annotated[str, _Group(label="From", help="The group of the infectious agent.")] = (
        "Group"
    )
    target: Annotated[str, _Group(label="To", help="The group of the susceptible agent.")] = "Group"
    factor: Annotated[
        float, Factor(label="Factor", help="Multiplies the chance of infection; 0 is never.")
    ] = 1.0


GROUPS = Items(
    label="Groups",
    noun="group",
    help="Kinds of agent, such as staff and visitors, each with its own traits and curves.",
    most=1000,
    group="Groups",
    only=GROUPED,
    by_world={
        "facility": {"most": MOST_STEPPED_GROUPS},
        "planet": {"most": MOST_STEPPED_GROUPS},
        "swarm": {"most": MOST_STEPPED_GROUPS},
    },
)
MIXING = Items(
    label="Who infects whom",
    noun="pair",
    help="A factor on the chance of infection for each pair of groups. Pairs left out have 1.",
    most=MOST_STEPPED_GROUPS**2,
    group="Who infects whom",
    only={**WANDERING, "groups": SOME},
)
