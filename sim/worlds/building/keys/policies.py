"""The policies for a building. The engine knows their effects, and no kind by its name."""

from functools import partial
from typing import Literal, NamedTuple

from sim.scenario.parameters.list_parameters import References
from sim.scenario.parameters.parameter import TIME, Choice, Number, Section
from sim.scenario.sections.common import AUTO, Share, Time
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE, Group
from sim.scenario.sections.policy_kind import (
    MASKS_POLICY,
    VACCINATION_POLICY,
    PolicyKind,
    kinds_using,
)
from sim.worlds.building.keys.activities import MASKS
from sim.worlds.building.keys.air import Filter


class BuildingEffects(NamedTuple):
    """What a policy does to those who comply. Each is off at its default."""

    air_changes: float = 0
    """The least that a room gets."""
    cleaner: float = 0
    outdoor_air: float = 0
    """In m³/h, on top of what a room has."""
    uv: float = 0
    """In air changes an hour that would remove as much."""
    filter: float = 0
    """Like the next, the least that a room's air handler gets."""
    outdoor_share: float = 0
    inward: float = 0
    """The share that is removed of what is breathed in, at best."""
    outward: float = 0
    bars: bool = False
    """Whether they may not come."""
    cohorts: int = 0
    """Of so many cohorts, one is let in each day."""
    keeps_the_ill_away: bool = False
    tests_every: float = 0
    quarantines_for: float = 0
    immunises: float = 0

    @property
    def is_on_a_handler(self) -> bool:
        return bool(self.filter or self.outdoor_share)

    @property
    def is_on_air(self) -> bool:
        in_the_room = self.air_changes, self.cleaner, self.outdoor_air, self.uv
        return self.is_on_a_handler or any(in_the_room)


BUILDING_POLICIES = {
    "masks": MASKS_POLICY(
        keys=("mask", "worn"),
        effects=lambda policy: BuildingEffects(
            inward=MASKS[policy.mask].inward, outward=MASKS[policy.mask].outward
        ),
    ),
    "vaccination": VACCINATION_POLICY(
        help="It makes a share of those who take it immune, on top of the usual immunity.",
        keys=("efficacy", "rollout", "protects_after"),
        effects=lambda policy: BuildingEffects(immunises=policy.efficacy),
    ),
    "ventilation": PolicyKind(
        id=6,
        label="Ventilation",
        help="Rooms get at least so many air changes an hour.",
        colour=("#1F6FC5", "#5CA6F2"),
        keys=("air_changes",),
        effects=lambda policy: BuildingEffects(air_changes=policy.air_changes),
    ),
    "air_cleaner": PolicyKind(
        id=7,
        label="Air cleaner",
        help="Each room gets a cleaner. It removes no CO₂.",
        colour=("#008561", "#2EC79B"),
        keys=("cleaner",),
        effects=lambda policy: BuildingEffects(cleaner=policy.cleaner),
    ),
    "ventilation_unit": PolicyKind(
        id=16,
        label="Ventilation unit",
        help="Each room gets so much more outdoor air.",
        colour=("#2A5A8C", "#8CB8E6"),
        keys=("outdoor_air",),
        effects=lambda policy: BuildingEffects(outdoor_air=policy.outdoor_air),
    ),
    "uv": PolicyKind(
        id=14,
        label="Upper-room UV",
        help="Lamps above people's heads kill germs in the air. They remove no CO₂.",
        colour=("#7B3FC4", "#B995F0"),
        keys=("uv",),
        effects=lambda policy: BuildingEffects(uv=policy.uv),
    ),
    "air_handler": PolicyKind(
        id=15,
        label="Air handler",
        help="Air handlers get at least this filter, and this share of outdoor air.",
        colour=("#56731B", "#A3C75A"),
        keys=("filter", "outdoor_share"),
        effects=lambda policy: BuildingEffects(
            filter=policy.filter, outdoor_share=policy.outdoor_share
        ),
    ),
    "stay_home": PolicyKind(
        id=8,
        label="Stay home when ill",
        help="Those with symptoms stay away. Those who live in stay in their bedroom.",
        colour=("#882255", "#C4477F"),
        effects=lambda _: BuildingEffects(keeps_the_ill_away=True),
    ),
    "testing": PolicyKind(
        id=9,
        label="Testing",
        help="People are tested on arrival, and those who test positive stay away.",
        colour=("#B8568C", "#E597C2"),
        keys=("every", "sensitivity", "specificity", "delay"),
        effects=lambda policy: BuildingEffects(tests_every=policy.every),
    ),
    "quarantine": PolicyKind(
        id=10,
        label="Quarantine",
        help="When a case becomes known, it and its contacts stay away.",
        colour=("#9A6700", "#E3B341"),
        keys=("length", "scope"),
        effects=lambda policy: BuildingEffects(quarantines_for=policy.length),
    ),
    "closure": PolicyKind(
        id=11,
        label="Closure",
        help="Those whom it is for stay away or, if they live in, in their bedroom.",
        colour=("#B3261E", "#F2867E"),
        effects=lambda _: BuildingEffects(bars=True),
    ),
    "rota": PolicyKind(
        id=12,
        label="Rota",
        help="One cohort comes on each day in turn, and keeps its seats.",
        colour=("#5A6675", "#A0AAB8"),
        keys=("cohorts",),
        effects=lambda policy: BuildingEffects(cohorts=policy.cohorts),
    ),
}


_used_by = partial(kinds_using, BUILDING_POLICIES)
_ByDisease = partial(Number, instead=AUTO)
LEFT_TO_THE_DISEASE = "efficacy", "protects_after", "sensitivity", "length", "worn"
"""The values of a policy that can be "auto"."""
KINDS_OF_FORMAT_3 = "ventilation_unit", "uv", "air_handler"


class BuildingPolicyValues(Section):
    """Those of a `Policy` that only a building uses."""

    air_changes: float = Number(
        label="Air changes",
        unit="per hour",
        help="A room that has more keeps them. Open windows give about 2.",
        high=1000,
        slider=(0, 12),
        only=_used_by("air_changes"),
        since=2,
    ).with_default(4.0)
    cleaner: float = Number(
        label="Clean air",
        unit="m³/h",
        help="The clean-air delivery rate (CADR) that each room gains. 1 cfm is 1.7 m³/h.",
        high=1_000_000,
        slider=(0, 2000),
        only=_used_by("cleaner"),
        since=2,
    ).with_default(400.0)
    outdoor_air: float = Number(
        label="Outdoor air",
        unit="m³/h",
        help="What each room gains.",
        high=1_000_000,
        slider=(0, 2000),
        only=_used_by("outdoor_air"),
        since=3,
    ).with_default(600.0)
    uv: float = Number(
        label="As air changes",
        unit="per hour",
        help="So many would remove as much. 12 to 30 are reported for well-mixed rooms.",
        high=1000,
        slider=(0, 30),
        only=_used_by("uv"),
        since=3,
    ).with_default(12.0)
    filter: float = Filter(
        label="Filter",
        help="A handler that has a better one keeps it.",
        only=_used_by("filter"),
        since=3,
    ).with_default(0.77)
    outdoor_share: float = Share(
        label="Outdoor air",
        help="Its share of the air that is supplied. A handler that has more keeps it.",
        only=_used_by("outdoor_share"),
        since=3,
    ).with_default(0.0)
    mask: str = Choice(
        label="Mask",
        help="It comes off for eating and sleeping.",
        options={name: each.label for name, each in MASKS.items()},
        only=_used_by("mask"),
        since=2,
    ).with_default("surgical")
    worn: float | Literal["auto"] = _ByDisease(
        label="Worn well",
        unit="share",
        help="How much of a mask's best protection is left by gaps, and by the times when it is "
        "down. At “auto” it is as people really wear them, and less for children.",
        high=1,
        only=_used_by("worn"),
        since=3,
    ).with_default(1.0)
    protects_after: float | Literal["auto"] = _ByDisease(
        label="Protects after",
        unit=TIME,
        help="From the first dose. At “auto” it is the disease's, but a vaccination on day 0 with "
        "no rollout counts as done beforehand.",
        high=1e12,
        only=_used_by("protects_after"),
        since=3,
    ).with_default(0.0)
    every: float = Time(
        label="Every",
        help="Each is tested on the first arrival after a test falls due.",
        low=0.01,
        only=_used_by("every"),
        since=2,
    ).with_default(3.5)
    sensitivity: float | Literal["auto"] = _ByDisease(
        label="Sensitivity",
        help="The chance that somebody infectious tests positive. At “auto” it is that of the "
        "disease's rapid test, and lower without symptoms.",
        high=1,
        only=_used_by("sensitivity"),
        since=2,
    ).with_default(0.8)
    specificity: float = Share(
        label="Specificity",
        help="The chance that anybody else tests negative. A false positive stays away for "
        "the disease's infectious time.",
        slider=None,
        only=_used_by("specificity"),
        since=2,
    ).with_default(1.0)
    length: float | Literal["auto"] = Time(
        label="For",
        help="How long they stay away. At “auto” it is what is usual for the disease.",
        instead=AUTO,
        only=_used_by("length"),
        since=2,
    ).with_default(7.0)
    scope: str = Choice(
        label="Contacts are",
        help="The case's whole group; those who spend most of their time in the same room, such as "
        "its class; or those who sit within close range of it.",
        options={
            "group": "The whole group",
            "room": "Those in its room",
            "close": "Those who sit near",
        },
        only=_used_by("scope"),
        since=2,
    ).with_default("group")
    cohorts: int = Number(
        label="Cohorts",
        help="Each group is split into so many.",
        low=1,
        high=100,
        whole=True,
        only=_used_by("cohorts"),
        since=2,
    ).with_default(2)
    group: str | tuple[str, ...] = References(
        label="Only for",
        help="Some groups. For air, the rooms that they use.",
        among=("groups",),
        instead=ANY_GROUP,
        since=2,
    ).with_default(ANY_GROUP)
    room: str | tuple[str, ...] = References(
        label="Only in",
        help="Some rooms, for air, masks and a closure; or their air handlers. For other "
        "measures, those who use them.",
        among=("rooms",),
        instead=ANYWHERE,
        since=2,
    ).with_default(ANYWHERE)

    @property
    def groups(self) -> tuple[str, ...]:
        """The names of those that it is only for; none if it is for all."""
        return _only(self.group, ANY_GROUP)

    @property
    def rooms(self) -> tuple[str, ...]:
        return _only(self.room, ANYWHERE)

    def is_for(self, group: Group) -> bool:
        return not self.groups or group.name in self.groups


def _only(value: str | tuple[str, ...], anything: str) -> tuple[str, ...]:
    names = (value,) if isinstance(value, str) else value
    return () if anything in names else names
