"""Policies: when they are in force, and what they do to those who comply."""

from typing import Any, NamedTuple

import numpy as np
from numpy import float32, int64, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, inlined, part
from sim.engine.kernels.randomness import Decision, stream_key, uniform
from sim.engine.states import State
from sim.scenario.derived import most_agents, obeyed_policies, step_at, steps_in
from sim.scenario.model import Scenario
from sim.scenario.sections.policy import Policy
from sim.worlds.agents.derived import has_local_policies, is_local
from sim.worlds.agents.engine.agents import CONFINED, IN_ISOLATION, IN_QUARANTINE, NEVER, Agents
from sim.worlds.agents.engine.kernels.agents import is_alive, is_ill
from sim.worlds.agents.engine.kernels.compliance import policies_with_streams
from sim.worlds.agents.engine.kernels.disease.chances import Chances, draw_chances
from sim.worlds.agents.engine.kernels.disease.natural_history import change_agent, enter_stage
from sim.worlds.agents.engine.kernels.grid import Grid
from sim.worlds.agents.engine.kernels.listing import list_marked
from sim.worlds.agents.engine.kernels.worlds.interface import local_policies
from sim.worlds.agents.engine.tally import Count
from sim.worlds.agents.keys.policies import effects_of

_WAITING, _IN_FORCE, _DONE = range(3)
_SUSCEPTIBLE, _VACCINATED = int(State.SUSCEPTIBLE), int(State.VACCINATED)
_STATES, _POLICIES = len(State), int(Count.POLICIES)

_POLICY = np.dtype(
    [
        ("bit", "i8"),
        ("stream", "i8"),  # which stream decides who complies
        ("compliance", "f8"),
        ("is_local", "i8"),
        # Its Effects, with times in steps
        ("susceptibility", "f8"),
        ("mobility", "f8"),
        ("travel", "f8"),  # a planet sees to it
        ("sends_home", "i8"),
        ("stay_within", "f8"),
        ("immunises", "f8"),
        ("rollout", "i8"),
        ("isolates_after", "i8"),
        ("quarantines", "f8"),
        # When it is in force
        ("start", "i8"),
        ("end", "i8"),
        ("start_prevalence", "f8"),
        ("end_prevalence", "f8"),
        ("repeats", "i8"),
        # What changes during a run
        ("phase", "i8"),
        ("ill", "i8"),  # of those whom a local one covers
        ("living", "i8"),
        ("since", "i8"),
        ("has_been_above", "i8"),  # its ending prevalence, while in force
    ]
)


class Policies(NamedTuple):
    table: NDArray[Any]
    chances: Chances
    covering: NDArray[int64]
    """For each slot, the bits of the local policies that cover it; empty if none is local."""


def policies_of(scenario: Scenario, chances: Chances) -> Policies:
    table = np.zeros(len(obeyed_policies(scenario)), _POLICY)
    for row, (policy, bit, stream) in zip(table, policies_with_streams(scenario), strict=True):
        row["bit"], row["stream"] = bit, stream
        for name, value in _in_steps(scenario, policy).items():
            row[name] = value
    return Policies(
        table, chances, np.zeros(most_agents(scenario) * has_local_policies(scenario), int64)
    )


def _in_steps(scenario: Scenario, policy: Policy) -> dict[str, float]:
    def steps(time: float | None) -> int:
        return NEVER if time is None else steps_in(scenario, time) if time else 0

    effects = effects_of(policy)
    return {
        **{name: value or 0 for name, value in effects._asdict().items()},
        "stay_within": np.inf if effects.stay_within is None else effects.stay_within,
        "rollout": steps(effects.rollout),
        "isolates_after": steps(effects.isolates_after),
        "compliance": policy.compliance,
        "is_local": is_local(scenario, policy),
        "start": step_at(scenario, policy.start),
        "end": NEVER if policy.end == "never" else step_at(scenario, policy.end),
        "start_prevalence": policy.start_prevalence,
        "end_prevalence": -1 if policy.end_prevalence == "never" else policy.end_prevalence,
        "repeats": policy.repeats,
    }


@inlined
def _prevalence(tally: NDArray[int64]) -> float:
    living = ill = 0
    for state in range(_STATES):
        living += tally[state] * is_alive(state)
        ill += tally[state] * is_ill(state)
    return float(ill / max(living, 1))


@inlined
def _prevalence_for(policy: Any, overall: float) -> float:
    return float(policy.ill / max(policy.living, 1)) if policy.is_local else overall


@inlined
def _switch(policy: Any, steps_done: int, prevalence: float) -> None:
    if steps_done >= policy.end:
        policy.phase = _DONE
    elif policy.phase == _WAITING:
        if steps_done >= policy.start and prevalence >= policy.start_prevalence:
            policy.phase, policy.since, policy.has_been_above = _IN_FORCE, steps_done, False
    elif (
        policy.phase == _IN_FORCE and policy.has_been_above and prevalence <= policy.end_prevalence
    ):
        policy.phase = _WAITING if policy.repeats else _DONE
    policy.has_been_above |= prevalence > policy.end_prevalence


@part
def set_behaviour(
    policies: Policies, agents: Agents, random_key: uint64, first: int, end: int
) -> None:
    """Give a range of slots the chances and the leash that the policies in force call for."""
    draw_chances(agents, policies.chances, random_key, first, end)
    home = agents.home
    for slot in range(first, end):
        leash, sent_home = float32(np.inf), False
        for policy in policies.table:
            stream = stream_key(random_key, Decision.COMPLIANCE.value, policy.stream)
            if policy.phase != _IN_FORCE or uniform(stream, agents.id[slot]) >= policy.compliance:
                continue
            if policy.is_local and not policies.covering[slot] & policy.bit:
                continue
            agents.infection_chance[slot] *= policy.susceptibility
            agents.move_chance[slot] *= policy.mobility
            leash = min(leash, float32(policy.stay_within * policy.stay_within))
            sent_home |= policy.sends_home != 0
        if agents.sent_home.size:
            agents.sent_home[slot] = sent_home
        if home.size and leash != home[slot, 3]:
            home[slot, 0], home[slot, 1] = agents.x[slot], agents.y[slot]
            home[slot, 2], home[slot, 3] = agents.z[slot] if agents.z.size else 0, leash


@part
def _confine_marked(agents: Agents, grid: Grid, how: int) -> None:
    """`how` is IN_ISOLATION or IN_QUARANTINE; or 0, which releases them."""
    for place in range(list_marked(agents.marked, agents.in_use[0], agents.listed)):
        slot = agents.listed[place]
        held = any_int(agents.restraints[slot])
        change_agent(
            agents, grid, slot, any_int(agents.stage[slot]), held | how if how else held & ~CONFINED
        )


@part
def _vaccinate_marked(agents: Agents, grid: Grid) -> None:
    for place in range(list_marked(agents.marked, agents.in_use[0], agents.listed)):
        enter_stage(agents, grid, agents.listed[place], any_int(_VACCINATED))


@part
def _survey_places(world: Any, policies: Policies, agents: Agents, random_key: uint64) -> None:
    """Find whom the local policies cover now, and how many of those are ill."""
    for policy in policies.table:
        policy.ill = policy.living = 0
    for slot in range(agents.in_use[0]):
        bits = local_policies(world, agents, uint32(slot))
        changed, policies.covering[slot] = bits ^ policies.covering[slot], bits
        if changed & agents.tally[_POLICIES]:
            set_behaviour(policies, agents, random_key, slot, slot + 1)
        if bits and is_alive(agents.stage[slot]):
            for policy in policies.table:
                policy.living += bits & policy.bit != 0
                policy.ill += (bits & policy.bit != 0) & is_ill(agents.stage[slot])


@part
def _unmark_the_uncovered(policy: Any, covering: NDArray[int64], marked: NDArray[uint8]) -> None:
    for slot in range(covering.size * policy.is_local):
        marked[slot] &= covering[slot] & policy.bit != 0


@inlined
def _act(
    policy: Any, covering: NDArray[int64], agents: Agents, grid: Grid, stream: uint64, step: int
) -> None:
    """What a policy in force does anew in each step."""
    stage, held, marked, size = agents.stage, agents.restraints, agents.marked, agents.in_use[0]
    if policy.immunises:
        given = min((step - policy.since) / max(policy.rollout, 1), 1.0)
        share = float32(policy.compliance * policy.immunises * given)
        for slot in range(size):
            marked[slot] = (stage[slot] == _SUSCEPTIBLE) & (
                uniform(stream, agents.id[slot]) < share
            )
        _unmark_the_uncovered(policy, covering, marked)
        _vaccinate_marked(agents, grid)
    if policy.isolates_after < NEVER:
        share, latest = float32(policy.compliance), step - 1 - policy.isolates_after
        for slot in range(size):
            due = (
                is_ill(stage[slot])
                & (agents.ill_since[slot] <= latest)
                & (held[slot] & IN_ISOLATION == 0)
            )
            marked[slot] = due & (uniform(stream, agents.id[slot]) < share)
        _unmark_the_uncovered(policy, covering, marked)
        _confine_marked(agents, grid, any_int(IN_ISOLATION))
    if policy.quarantines:
        share = float32(policy.compliance * policy.quarantines)
        for slot in range(size):
            marked[slot] = (held[slot] & IN_QUARANTINE == 0) & (
                uniform(stream, agents.id[slot]) < share
            )
        _unmark_the_uncovered(policy, covering, marked)
        _confine_marked(agents, grid, any_int(IN_QUARANTINE))


@inlined
def enforce(
    world: Any, policies: Policies, agents: Agents, grid: Grid, random_key: uint64, step: int
) -> None:
    """Start and end policies by the state before this step, then vaccinate and confine."""
    tally, size = agents.tally, agents.in_use[0]
    prevalence, in_force = _prevalence(tally), 0
    if policies.covering.size:
        _survey_places(world, policies, agents, random_key)
    for policy in policies.table:
        _switch(policy, step - 1, _prevalence_for(policy, prevalence))
        in_force |= policy.bit * (policy.phase == _IN_FORCE)
    if in_force != tally[_POLICIES]:
        tally[_POLICIES] = in_force
        set_behaviour(policies, agents, random_key, any_int(0), size)
        # Whoever a policy still in force confines is taken back below.
        for slot in range(size):
            agents.marked[slot] = agents.restraints[slot] & CONFINED != 0
        _confine_marked(agents, grid, any_int(0))
    for policy in policies.table:
        if policy.phase == _IN_FORCE:
            _act(
                policy,
                policies.covering,
                agents,
                grid,
                stream_key(random_key, Decision.COMPLIANCE.value, policy.stream),
                step,
            )


@inlined
def only_paused(policies: Policies, agents: Agents) -> bool:
    """Whether an outbreak that cannot spread now might again, once a policy is lifted."""
    prevalence, will_end = _prevalence(agents.tally), False
    for policy in policies.table:
        own = _prevalence_for(policy, prevalence)
        fallen = (policy.has_been_above != 0) & (own <= policy.end_prevalence)
        will_end |= (policy.phase == _IN_FORCE) & ((policy.end < NEVER) | fallen)
    return bool(will_end and prevalence > 0 and agents.tally[_SUSCEPTIBLE] > 0)
