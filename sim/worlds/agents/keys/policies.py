"""The policies for agents. The engine knows their effects, and no kind by its name."""

from typing import Any, NamedTuple, cast

from sim.scenario.parameters.parameter import LENGTH, Number, Reference, Section
from sim.scenario.sections.common import Share
from sim.scenario.sections.groups import ANYWHERE
from sim.scenario.sections.policy_kind import (
    MASKS_POLICY,
    VACCINATION_POLICY,
    PolicyKind,
    kinds_using,
)
from sim.worlds.agents.keys.country_lists import Countries


class Effects(NamedTuple):
    """What a policy does to those who comply."""

    susceptibility: float = 1
    """A factor on the chance of infection."""
    mobility: float = 1
    """A factor on the chance of moving."""
    travel: float = 1
    """A factor on the trips across the border of its place or, without a place, on all."""
    sends_home: bool = False
    """Whether a group with a schedule goes to where it starts."""
    stay_within: float | None = None
    immunises: float | None = None
    """The share of the susceptible who become immune, evenly over the time `rollout`."""
    rollout: float = 0
    isolates_after: float | None = None
    """How long an agent is infectious before it is confined for the rest of its illness."""
    quarantines: float | None = None
    """The share who are confined whatever their stage, so that they neither catch nor pass it."""


AGENT_POLICIES = {
    "lockdown": PolicyKind(
        id=0,
        label="Lockdown",
        help="Those who comply do not move. With a schedule, they first go to where they start.",
        colour=("#B3261E", "#F2867E"),
        effects=lambda _: Effects(mobility=0, sends_home=True),
    ),
    "shelter": PolicyKind(
        id=1,
        label="Shelter in place",
        help="Those who comply stay near where they were or, with a schedule, where they start.",
        colour=("#9A6700", "#E3B341"),
        keys=("radius",),
        effects=lambda policy: Effects(stay_within=policy.radius, sends_home=True),
    ),
    "mobility": PolicyKind(
        id=2,
        label="Less mobility",
        help="Those who comply move less often.",
        colour=("#5A6675", "#A0AAB8"),
        keys=("factor",),
        effects=lambda policy: Effects(mobility=policy.factor),
    ),
    "masks": MASKS_POLICY(
        keys=("factor",), effects=lambda policy: Effects(susceptibility=policy.factor)
    ),
    "vaccination": VACCINATION_POLICY(
        keys=("efficacy", "rollout"),
        effects=lambda policy: Effects(immunises=policy.efficacy, rollout=policy.rollout),
    ),
    "isolation": PolicyKind(
        id=5,
        label="Isolation",
        help="Infectious people who comply stop moving and infecting, after a delay.",
        colour=("#882255", "#C4477F"),
        keys=("delay",),
        effects=lambda policy: Effects(isolates_after=policy.delay),
    ),
    "travel": PolicyKind(
        id=13,
        label="Less travel",
        help="Fewer trips cross the borders of its countries or region; a factor of 0 closes them. "
        "With neither, all trips are cut.",
        colour=("#1F6FC5", "#5CA6F2"),
        keys=("factor",),
        effects=lambda policy: Effects(travel=policy.factor),
    ),
}


class AgentPolicyValues(Section):
    """Those of a `Policy` that only these worlds use."""

    factor: float = Share(
        label="Factor",
        symbol="×",
        help="What the chance of moving, of a trip or, for masks, of infection is multiplied "
        "by. 0.1 is a cut of 90 %.",
        only=kinds_using(AGENT_POLICIES, "factor"),
    ).with_default(0.5)
    radius: float = Number(
        label="Stay within",
        unit=LENGTH,
        help="A move that would end further than this from home is dropped.",
        high=1_000_000,
        only=kinds_using(AGENT_POLICIES, "radius"),
    ).with_default(5.0)
    countries: tuple[str, ...] = Countries(
        label="For countries",
        help="It covers those who live there, and its thresholds follow their share ill.",
        only={"world.surface": ("earth",)},
        since=2,
    ).with_default(())
    region: str = Reference(
        label="For a region",
        help="It covers those who live there, besides those of any countries that it names.",
        among=("regions",),
        instead=ANYWHERE,
        since=2,
    ).with_default(ANYWHERE)


def effects_of(policy: Any) -> Effects:
    return cast(Effects, AGENT_POLICIES[policy.kind].effects(policy))
