"""Measures against the outbreak: each kind, declared once, and when a policy is in force."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple

from sim.scenario.activities import MASKS
from sim.scenario.country_lists import Countries
from sim.scenario.parameter import (
    LENGTH,
    Choice,
    Items,
    Number,
    Reference,
    Section,
    Switch,
)
from sim.scenario.sections.common import (
    BUILDING,
    NEVER,
    OF_BUILDINGS,
    PLANET,
    RADII,
    STEPPED,
    Share,
    Time,
)
from sim.scenario.sections.effects import BuildingEffects, Effects
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE


class Kind(NamedTuple):
    id: int
    """It picks the random numbers that decide who complies. Never change or reuse one."""
    label: str
    help: str
    colour: tuple[str, str]
    """On a light ground, and on a dark one."""
    keys: tuple[str, ...]
    """The values of a Policy that it uses, besides those that all kinds share."""
    effects: Callable[["Policy"], Effects] | None = None
    """None if it is not for the papers' worlds."""
    in_building: Callable[["Policy"], BuildingEffects] | None = None
    only_on_planets: bool = False


KINDS = {
    "lockdown": Kind(
        id=0,
        label="Lockdown",
        help="Those who comply do not move. With a schedule, they first go to where they start.",
        colour=("#B3261E", "#F2867E"),
        keys=(),
        effects=lambda _: Effects(mobility=0, sends_home=True),
    ),
    "shelter": Kind(
        id=1,
        label="Shelter in place",
        help="Those who comply stay near where they were or, with a schedule, where they start.",
        colour=("#9A6700", "#E3B341"),
        keys=("radius",),
        effects=lambda policy: Effects(stay_within=policy.radius, sends_home=True),
    ),
    "mobility": Kind(
        id=2,
        label="Less mobility",
        help="Those who comply move less often.",
        colour=("#5A6675", "#A0AAB8"),
        keys=("factor",),
        effects=lambda policy: Effects(mobility=policy.factor),
    ),
    "masks": Kind(
        id=3,
        label="Masks",
        help="Those who comply are less likely to catch it and, in a building, to pass it on.",
        colour=("#00838F", "#4DD0E1"),
        keys=("factor", "mask"),
        effects=lambda policy: Effects(susceptibility=policy.factor),
        in_building=lambda policy: BuildingEffects(
            inward=1 - MASKS[policy.mask].inward, outward=1 - MASKS[policy.mask].outward
        ),
    ),
    "vaccination": Kind(
        id=4,
        label="Vaccination",
        help="Susceptible people who comply become immune for good.",
        colour=("#4B3FA6", "#8F84F0"),
        keys=("efficacy", "rollout"),
        effects=lambda policy: Effects(immunises=policy.efficacy, rollout=policy.rollout),
        in_building=lambda policy: BuildingEffects(immunises=policy.efficacy),
    ),
    "isolation": Kind(
        id=5,
        label="Isolation",
        help="Infectious people who comply stop moving and infecting, after a delay.",
        colour=("#882255", "#C4477F"),
        keys=("delay",),
        effects=lambda policy: Effects(isolates_after=policy.delay),
    ),
    "travel": Kind(
        id=13,
        label="Less travel",
        help="Fewer trips cross the borders of its countries or region; a factor of 0 closes them. "
        "With neither, all trips are cut.",
        colour=("#1F6FC5", "#5CA6F2"),
        keys=("factor",),
        effects=lambda policy: Effects(travel=policy.factor),
        only_on_planets=True,
    ),
    "ventilation": Kind(
        id=6,
        label="Ventilation",
        help="Rooms get at least so many air changes an hour.",
        colour=("#1F6FC5", "#5CA6F2"),
        keys=("air_changes",),
        in_building=lambda policy: BuildingEffects(air_changes=policy.air_changes),
    ),
    "air_cleaner": Kind(
        id=7,
        label="Air cleaner",
        help="Each room gets a cleaner. It removes no CO₂.",
        colour=("#008561", "#2EC79B"),
        keys=("cleaner",),
        in_building=lambda policy: BuildingEffects(cleaner=policy.cleaner),
    ),
    "stay_home": Kind(
        id=8,
        label="Stay home when ill",
        help="Those with symptoms stay away. Those who live in stay in their bedroom.",
        colour=("#882255", "#C4477F"),
        keys=(),
        in_building=lambda _: BuildingEffects(keeps_the_ill_away=True),
    ),
    "testing": Kind(
        id=9,
        label="Testing",
        help="People are tested on arrival, and those who test positive stay away.",
        colour=("#B8568C", "#E597C2"),
        keys=("every", "sensitivity", "specificity", "delay"),
        in_building=lambda policy: BuildingEffects(tests_every=policy.every),
    ),
    "quarantine": Kind(
        id=10,
        label="Quarantine",
        help="When a case becomes known, it and its contacts stay away.",
        colour=("#9A6700", "#E3B341"),
        keys=("length", "scope"),
        in_building=lambda policy: BuildingEffects(quarantines_for=policy.length),
    ),
    "closure": Kind(
        id=11,
        label="Closure",
        help="People stay away, and no visitors come. Those who live in stay in their bedroom.",
        colour=("#B3261E", "#F2867E"),
        keys=(),
        in_building=lambda _: BuildingEffects(bars=True),
    ),
    "rota": Kind(
        id=12,
        label="Rota",
        help="One cohort comes on each day in turn, and keeps its seats.",
        colour=("#5A6675", "#A0AAB8"),
        keys=("cohorts",),
        in_building=lambda policy: BuildingEffects(cohorts=policy.cohorts),
    ),
}


def kinds_in(world: str) -> dict[str, Kind]:
    return {
        name: kind
        for name, kind in KINDS.items()
        if (kind.in_building if world == "building" else kind.effects)
        and (world == "planet" or not kind.only_on_planets)
    }


def _options_in(world: str) -> dict[str, dict[str, str]]:
    return {"options": {name: kind.label for name, kind in kinds_in(world).items()}}


def _kinds_with(key: str) -> dict[str, tuple[str, ...]]:
    return {".kind": tuple(name for name, kind in KINDS.items() if key in kind.keys)}


_When = partial(Time, low=0)
_Prevalence = partial(Number, unit="share of the living", low=0, high=1, only=STEPPED)


def _of_building_kinds(key: str) -> dict[str, Any]:
    return {"only": {**BUILDING, **_kinds_with(key)}, "since": 2}


class Policy(Section):
    kind: Annotated[
        str,
        Choice(
            label="Measure",
            help="What is done.",
            options={name: kind.label for name, kind in KINDS.items()},
            explanations={name: kind.help for name, kind in KINDS.items()},
            by_world={
                **{world: _options_in(world) for world in STEPPED["world.kind"]},
                "building": {"default": "masks", **_options_in("building")},
            },
        ),
    ] = "lockdown"
    compliance: Annotated[
        float,
        Share(
            label="Share who comply",
            help="Each agent decides once whether it complies. For ventilation and air cleaners, "
            "it is the share of the added air that is delivered.",
        ),
    ] = 1.0
    factor: Annotated[
        float,
        Share(
            label="Factor",
            symbol="×",
            help="What the chance of moving, of a trip or, for masks, of infection is multiplied "
            "by. 0.1 is a cut of 90 %.",
            only={**STEPPED, **_kinds_with("factor")},
        ),
    ] = 0.5
    radius: Annotated[
        float,
        Number(
            label="Stay within",
            unit=LENGTH,
            help="A move that would end further than this from home is dropped.",
            low=0,
            high=1_000_000,
            only=_kinds_with("radius"),
            by_world={"planet": {"default": 0.005, "unit": RADII}},
        ),
    ] = 5.0
    efficacy: Annotated[
        float,
        Share(
            label="Efficacy",
            help="The share of the vaccinated in whom it works. The others stay susceptible.",
            only=_kinds_with("efficacy"),
        ),
    ] = 1.0
    rollout: Annotated[
        float,
        _When(
            label="Rollout takes",
            help="The doses are spread evenly over this time; at 0 all are given at once.",
            only=_kinds_with("rollout"),
        ),
    ] = 0.0
    delay: Annotated[
        float,
        _When(
            label="After a delay of",
            help="How long an agent has been infectious when it is isolated.",
            only=_kinds_with("delay"),
            by_world={
                "planet": {"default": 2},
                "building": {
                    "default": 0,
                    "label": "Result after",
                    "help": "How long a test's result takes. At 0, a positive never comes in.",
                },
            },
        ),
    ] = 100.0
    air_changes: Annotated[
        float,
        Number(
            label="Air changes",
            unit="per hour",
            help="A room that has more keeps them. Open windows give about 2.",
            low=0,
            high=1000,
            slider=(0, 12),
            **_of_building_kinds("air_changes"),
        ),
    ] = 4.0
    cleaner: Annotated[
        float,
        Number(
            label="Clean air",
            unit="m³/h",
            help="The clean-air delivery rate (CADR) that each room gains. 1 cfm is 1.7 m³/h.",
            low=0,
            high=1_000_000,
            slider=(0, 2000),
            **_of_building_kinds("cleaner"),
        ),
    ] = 400.0
    mask: Annotated[
        str,
        Choice(
            label="Mask",
            help="It comes off for eating and sleeping.",
            options={name: each.label for name, each in MASKS.items()},
            **_of_building_kinds("mask"),
        ),
    ] = "surgical"
    every: Annotated[
        float,
        Time(
            label="Every",
            help="Each is tested on the first arrival after a test falls due.",
            low=0.01,
            **_of_building_kinds("every"),
        ),
    ] = 3.5
    sensitivity: Annotated[
        float,
        Share(
            label="Sensitivity",
            help="The chance that somebody infectious tests positive.",
            **_of_building_kinds("sensitivity"),
        ),
    ] = 0.8
    specificity: Annotated[
        float,
        Share(
            label="Specificity",
            help="The chance that anybody else tests negative. A false positive stays away for "
            "the disease's infectious time.",
            slider=None,
            **_of_building_kinds("specificity"),
        ),
    ] = 1.0
    length: Annotated[
        float, Time(label="For", help="How long they stay away.", **_of_building_kinds("length"))
    ] = 7.0
    scope: Annotated[
        str,
        Choice(
            label="Contacts are",
            help="The case's whole group, or those who sit within close range of it.",
            options={"group": "The whole group", "close": "Those who sit near"},
            **_of_building_kinds("scope"),
        ),
    ] = "group"
    cohorts: Annotated[
        int,
        Number(
            label="Cohorts",
            help="Each group is split into so many.",
            low=1,
            high=100,
            whole=True,
            **_of_building_kinds("cohorts"),
        ),
    ] = 2
    group: Annotated[
        str,
        Reference(
            label="Only for",
            help="One group. For air, the rooms that it uses.",
            among=("groups",),
            instead=ANY_GROUP,
            **OF_BUILDINGS,
        ),
    ] = ANY_GROUP
    room: Annotated[
        str,
        Reference(
            label="Only in",
            help="One room, for air, masks and a closure. For other measures, those who use it.",
            among=("rooms",),
            instead=ANYWHERE,
            **OF_BUILDINGS,
        ),
    ] = ANYWHERE
    countries: Annotated[
        tuple[str, ...],
        Countries(
            label="For countries",
            help="It covers those who live there, and its thresholds follow their share ill.",
            only={**PLANET, "world.surface": ("earth",)},
            since=2,
        ),
    ] = ()
    region: Annotated[
        str,
        Reference(
            label="For a region",
            help="It covers those who live there, besides those of any countries that it names.",
            among=("regions",),
            instead=ANYWHERE,
            only=PLANET,
            since=2,
        ),
    ] = ANYWHERE
    start: Annotated[float, _When(label="Starts at time", help="It starts no sooner.")] = 0.0
    start_cases: Annotated[
        int,
        Number(
            label="if known cases reach",
            help="It waits until so many have had symptoms or a positive test.",
            low=0,
            high=1_000_000,
            whole=True,
            **OF_BUILDINGS,
        ),
    ] = 0
    start_prevalence: Annotated[
        float,
        _Prevalence(
            label="if share ill reaches",
            help="It waits until at least this share of the living is infectious or isolated. If "
            "it is for countries or a region, only those who live there count.",
        ),
    ] = 0.0
    end: Annotated[
        float | Literal["never"],
        _When(label="Ends at time", help="It ends no later.", instead=NEVER),
    ] = "never"
    end_prevalence: Annotated[
        float | Literal["never"],
        _Prevalence(
            label="or if share falls to",
            help="It ends once the share that is infectious or isolated has come down to this.",
            instead=NEVER,
        ),
    ] = "never"
    repeats: Annotated[
        bool,
        Switch(
            label="Starts again if cases return",
            help="After a fall in cases has ended it, it starts again at the starting share.",
            only=STEPPED,
        ),
    ] = False

    @property
    def title(self) -> str:
        places = [*self.countries, *[self.region] * (self.region != ANYWHERE)]
        where = ", ".join(places) if len(places) <= 4 else f"{len(places)} places"
        return KINDS[self.kind].label + f" ({where})" * bool(places)

    @property
    def effects(self) -> Effects:
        effects = KINDS[self.kind].effects
        return effects(self) if effects else Effects()

    @property
    def in_building(self) -> BuildingEffects:
        effects = KINDS[self.kind].in_building
        return effects(self) if effects else BuildingEffects()


POLICIES = Items(
    label="Policies",
    noun="policy",
    help="Measures that start and end at a time or at a share of ill people.",
    most=40,
    group="Policies",
    by_world={"building": {"help": "Measures that start on a day, or at a number of known cases."}},
)
